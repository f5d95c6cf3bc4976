"""No cure is reported while the desk holds drives that could overturn it."""

import pytest

from analyzer.web.models import Letter
from tests.closing.scenes import LOUD, QUIET, later
from tests.web.desk import ADDRESSES, log_file, pdf_text, words


@pytest.fixture
def cured(desk):
    case = desk.supported_case()
    desk.upload(case, *(log_file(f"{n}.csv", x) for n, x in enumerate(later(QUIET, QUIET))))
    desk.do("/cases/1/close/", received="2026-05-20", changed="2026-06-01")
    desk.work()
    assert "The interference is cured." in desk.read("/cases/1/close/")
    return case


def test_a_drive_that_waits_for_an_answer_holds_the_report_back(desk, cured):
    (log,) = later(LOUD, first=3)
    desk.upload(cured, log_file("zoneless.csv", log.assign(time=log["time"].str.rstrip("Z"))))
    assert "zoneless" in desk.read("/cases/1/close/")
    assert "could change the outcome" in words(desk.admin.post("/cases/1/close/write/", ADDRESSES))
    desk.work()
    assert not Letter.objects.exists()


def test_a_report_that_is_overtaken_says_so_and_an_exclusion_is_printed(desk, cured):
    desk.do("/cases/1/close/write/", **ADDRESSES)
    desk.work()
    assert "has changed since" not in desk.read("/letters/1/")
    drive = desk.upload(
        cured, *(log_file(f"{n}.csv", x) for n, x in enumerate(later(LOUD, LOUD, first=3)))
    )
    assert "The interference is not cured" in desk.read("/cases/1/close/")
    assert "The case has changed since this was written" in desk.read("/letters/1/")

    desk.do(f"/drives/{drive.id}/exclude/", reason="The preamplifier was left on.")
    desk.work()
    desk.do("/cases/1/close/write/", **ADDRESSES)
    desk.work()
    assert "is excluded: The preamplifier was left on." in pdf_text(
        desk.get("/letters/2/files/closing.pdf")
    )
