"""Equipment remembers its time zone. The logs start at 08:00 by their clock, in May."""

import pytest

from analyzer.web.models import AuditEntry, Equipment, Upload
from analyzer.web.storage.snapshot import take_snapshot
from tests import cases
from tests.cases import DAY_1, DAY_2, DAY_3
from tests.web.desk import EQUIPMENT, log_file
from tests.web.sending import bearing, deliver, token_for
from tests.web.test_uploads import answer, zoneless

pytestmark = pytest.mark.usefixtures("answers_only")


def hours():
    return [x.understood.get("start", "")[11:13] for x in Upload.objects.order_by("id")]


def test_an_answer_is_remembered_for_later_logs_that_have_no_zone(desk):
    case = desk.new_case()
    first = desk.upload(case, log_file("a.csv", zoneless(DAY_1)))
    assert "Otherwise “Car 1” remembers it" in desk.read("/drives/1/", desk.field)
    answer(desk, first, timezone="Europe/Oslo")
    assert "“Car 1” now remembers Europe/Oslo" in desk.read("/drives/1/", desk.field)
    assert AuditEntry.objects.get(action__contains="remember").who == "field"
    assert b'value="Europe/Oslo" autocomplete' in desk.admin.get("/equipment/1/").content

    desk.upload(case, log_file("b.csv", zoneless(DAY_2)), log_file("c.csv", cases.drive(DAY_3)))
    assert hours() == ["06", "06", "08"]
    page = desk.read("/drives/2/", desk.field)
    assert page.count("They were taken as Europe/Oslo, the zone of the equipment “Car 1”.") == 1
    assert "no effect" not in page + str(desk.summary(case))
    tables = take_snapshot(case.id).table["drives"]
    assert [table.get("timezone") for table in tables] == ["Europe/Oslo", "Europe/Oslo", None]

    desk.do("/equipment/1/", **EQUIPMENT, timezone="UTC")
    desk.do("/uploads/1/", timezone="Europe/Oslo")
    desk.do("/uploads/3/")
    desk.work()
    assert hours() == ["06", "06", "08"]

    desk.do("/drives/2/equipment/", equipment=1)
    desk.work()
    assert hours() == ["06", "08", "08"]
    desk.do("/uploads/2/", timezone="Europe/Helsinki")
    desk.work()
    assert hours() == ["06", "05", "08"]
    assert "were taken as" not in desk.read("/drives/2/")


def test_a_wrong_zone_or_one_for_this_drive_alone_is_not_remembered(desk):
    drive = desk.upload(desk.new_case(), log_file("a.csv", zoneless(DAY_1)))
    assert answer(desk, drive, timezone="Europe/Olso").status_code == 400
    assert desk.admin.post("/equipment/1/", EQUIPMENT | {"timezone": "Mars"}).status_code == 400
    answer(desk, drive, timezone="UTC", only_now="on")
    assert drive.state == "ready"
    assert "timezone" not in Equipment.objects.get().settings


def test_the_hour_that_comes_twice_is_still_asked_about_and_its_offset_not_remembered(desk):
    desk.do("/equipment/1/", **EQUIPMENT, timezone="Europe/Oslo")
    drive = desk.upload(desk.new_case(), log_file("a.csv", zoneless("2026-10-25T02:30:00Z")))
    assert "this hour comes twice" in drive.problem["message"]
    answer(desk, drive, timezone="+01:00")
    assert hours() == ["01"]
    assert Equipment.objects.get().settings["timezone"] == "Europe/Oslo"


def test_a_zone_given_with_an_upload_goes_first_and_answers_a_drive_that_waits(desk):
    desk.new_case()
    car = bearing(desk, token_for(desk.field))
    first, second = (zoneless(day).to_csv(index=False).encode() for day in (DAY_1, DAY_2))
    deliver(car, a=first)
    desk.do("/equipment/1/", **EQUIPMENT, timezone="UTC")
    desk.work()
    assert hours() == [""]
    deliver(car, {"timezone": "Europe/Oslo"}, a=first)
    deliver(car, {"timezone": "Europe/Helsinki"}, b=second)
    desk.work()
    assert hours() == ["06", "05"]
    assert "Europe/Helsinki, which was given with the upload" in desk.read("/drives/2/")
    assert (
        "UTC was not given to that drive"
        in deliver(car, {"timezone": "UTC"}, a=first)["notices"][1]
    )
