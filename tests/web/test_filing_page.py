"""Nothing is filed that its sender has not seen and acknowledged."""

import re

import pytest

from analyzer.case.details import VICTIM_ITEMS
from analyzer.web.models import AuditEntry, Filing, Job
from tests import cases
from tests.web.desk import ADDRESSES, log_file, pdf_text, point_keys, terrain_of_elsewhere, words
from tests.web.exchange import mail_of
from tests.web.pages import Shown, shown
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only", "first_of_june")

PAGE, DETAILS = "/cases/1/report/file/", "/cases/1/report/details/"


def as_release_1(desk, case):
    """The whole POST of 0.1.0."""
    case.refresh_from_db()
    return desk.admin.post("/cases/1/report/", {"version": case.version, **ADDRESSES})


def is_ordered():
    return Job.objects.filter(kind=Job.Kind.FILE).exists()


def test_each_point_is_shown_must_be_ticked_and_is_kept_with_the_filing(desk):
    case = desk.supported_case()
    desk.upload(case, log_file("loose.csv", cases.drive(cases.DAY_3)))
    desk.do("/drives/3/exclude/", reason="Loose <b>cable")
    desk.upload(case, named("junk.csv", "junk"))
    assert as_release_1(desk, case).status_code == 400

    page = desk.filing_page(case)
    text, keys = words(page), point_keys(page.content.decode())
    assert Shown(page).values["recipient"] == ADDRESSES["recipient"]
    assert re.findall(r"Item (\w) is empty", text) == list("dfjklmnopqrstuvw")
    assert "rests on the PCI sets alone. Decode its MCC" in text
    assert "is excluded: Loose <b>cable" in text
    assert "“junk.csv” is not in the report" in text
    assert "case.toml" not in text
    assert f'{DETAILS}?back=file#id_nature"' in page.content.decode()
    assert len(keys) == 16 + 3
    for left in (0, 1, 2, -1):
        ticked = [key for key in keys if key != keys[left]]
        assert "Not acknowledged: 1 of 19" in words(desk.ask_to_file(case, acknowledged=ticked))
    assert not is_ordered()

    filing = desk.file(case)
    mail = mail_of(desk.filed(filing, "letter.eml"))
    body = mail.get_body().get_content().replace(filing.bundle_id, "[computed on filing]")
    assert " ".join(body.split()) in text
    assert mail["Subject"] in text
    assert all(part.get_filename() in text for part in mail.iter_attachments())
    report = pdf_text(desk.filed(filing, "report.pdf"))
    assert report.count("not provided") >= text.count("not provided") == 16
    assert re.search(r"Mobile, in Norway, on .*?° E", text)[0] in report

    assert len(filing.acknowledged) == 19
    entry = AuditEntry.objects.get(action="acknowledged before filing")
    assert entry.who == "admin"
    for kept in (entry.detail, desk.read("/filings/1/")):
        assert "Item u is empty: Nature of the interference." in kept
        assert "Loose <b>cable" in kept


def test_a_case_that_changed_is_shown_again_with_what_was_typed(desk):
    case = desk.supported_case()
    page = desk.filing_page(case)
    sent = Shown(page).values | ADDRESSES | {"acknowledged": point_keys(page.content.decode())}
    desk.do("/drives/2/exclude/", reason="Loose cable")
    desk.upload(case, log_file("day3.csv", cases.drive(cases.DAY_3)))
    assert "changed after you opened" in words(desk.admin.post(PAGE, sent))

    page = desk.filing_page(case)
    assert Shown(page).values.items() >= ADDRESSES.items()
    unticked = re.findall(r"required> <span>(.*?)<", page.content.decode())
    assert unticked == ["The log day2.csv is excluded: Loose cable"]
    assert (
        desk.admin.post(PAGE, sent | {"version": Shown(page).values["version"]}).status_code == 400
    )

    # A drive that cannot be read changes no version, and is a new point all the same.
    sent = Shown(page).values | {"acknowledged": point_keys(page.content.decode())}
    desk.upload(case, named("junk.csv", "junk"))
    assert "Not acknowledged: 1 of" in words(desk.admin.post(PAGE, sent))
    assert not is_ordered()


@pytest.mark.parametrize("polarisation", ["vertical", ""])
def test_the_post_of_release_1_files_only_with_nothing_to_acknowledge(desk, polarisation):
    desk.equipment = desk.add_equipment(name="Car 2", polarisation=polarisation)
    case = desk.supported_case([cases.station()])
    desk.do(DETAILS, **dict.fromkeys(VICTIM_ITEMS.values(), "Stated"))
    desk.work()
    assert as_release_1(desk, case).status_code == 302
    desk.work(may_fail=True)
    if polarisation:
        assert Filing.objects.get().acknowledged == []
    else:  # only the report itself shows that item f is empty
        assert not Filing.objects.exists()
        assert "points to acknowledge" in desk.read("/cases/1/report/")


def test_the_list_fills_in_items_to_check_and_keeps_what_is_typed(desk):
    case = desk.new_case([cases.station(), cases.station(inside_m=900, id="N1", pci=42)])
    assert "S1" not in desk.read(DETAILS)
    typed = shown(desk, DETAILS) | {"victim_name": "Mast 7", "nature": "Drops", "fill": 1}
    assert "Choose the station" in words(desk.admin.post(DETAILS, typed))
    assert desk.admin.post(DETAILS, typed | {"station": "S1"}).status_code == 400

    replaced = desk.admin.post(DETAILS, typed | {"station": "N1", "replace": "on"})
    assert Shown(replaced).values["victim_name"] == "N1, NR PCI 42"
    assert "It was: Mast 7" in words(replaced)
    page = desk.admin.post(DETAILS, typed | {"station": "N1"})
    assert "Your text is kept. The list has: N1, NR PCI 42" in words(page)
    case.refresh_from_db()
    assert not case.settings.get("report")

    assert desk.do(f"{DETAILS}?back=file", **Shown(page).values).url == PAGE
    case.refresh_from_db()
    assert case.settings["report"].pop("victim_location").startswith("Norway, ")
    assert case.settings["report"] == {
        "victim_name": "Mast 7",
        "victim_frequency_assigned": "3600 MHz (the channel's centre)",
        "victim_emission_class": "100MW7W (assumed)",
        "victim_bandwidth": "100 MHz (estimated: as listed)",
        "nature": "Drops",
    }


def test_no_warning_names_the_case_file(desk):
    case = desk.supported_case([cases.station()], terrain=terrain_of_elsewhere())
    pages = [words(desk.filing_page(case)), desk.read(f"/filings/{desk.file(case).id}/")]
    Filing.objects.update(warnings=["The prediction is missing. case.toml: station S1: no height."])
    pages.append(desk.read("/filings/1/"))  # as release 0.1.0 stored it
    for text in pages:
        assert "The prediction is missing" in text
        assert "case.toml" not in text
