import email
import email.policy
import hashlib
import json
import shutil
from datetime import timedelta

import pytest
from django.utils import timezone

from analyzer.web.models import Filing, Job, Upload
from analyzer.web.work import filing as filing_module
from analyzer.web.work import jobs, letter, worker
from tests import cases
from tests.web.desk import log_file, pdf_text, unzip, words
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only", "first_of_june")

FROZEN = ("report.pdf", "letter.eml", "evidence.zip", "findings.json", "findings.csv")


def letter_of(desk, filing):
    return email.message_from_bytes(desk.filed(filing, "letter.eml"), policy=email.policy.default)


def test_a_filing_holds_the_report_the_letter_and_evidence_that_verifies(desk, cli):
    case = desk.supported_case()
    assert "14 are still empty" in desk.read("/cases/1/report/")
    own = {"victim_name": "Mast 7", "reference": "26/0412-3"}
    desk.do("/cases/1/report/details/", nature="Áŋŧ <b>drops</b>\r\nå ä ø", **own)
    desk.work()
    filing = desk.file(case)
    assert filing.reference == "NO-2026-0001"
    assert "Get the e-mail" in desk.read("/cases/1/report/")

    report = desk.filed(filing, "report.pdf")
    for expected in (filing.reference, "Áŋŧ <b>drops</b> å ä ø", "Mast 7", "26/0412-3"):
        assert expected in pdf_text(report)

    message = letter_of(desk, filing)
    assert (message["From"], message["To"]) == ("us@example.org", "them@example.org")
    assert f"{filing.reference} (our ref. 26/0412-3)" in message["Subject"]
    assert "26/0412-3" in desk.read("/filings/")
    evidence = desk.filed(filing, "evidence.zip")
    assert [part.get_content() for part in message.iter_attachments()] == [report, evidence]
    assert hashlib.sha256(evidence).hexdigest() in message.get_body().get_content()

    (desk.folder / "evidence.zip").write_bytes(evidence)
    assert cli("verify", desk.folder / "evidence.zip").status == 0
    frozen = unzip(desk.filed(filing, "folder.zip"), desk.folder / "frozen")
    assert cli("report", frozen, "--out", desk.folder / "again.pdf").status == 0
    assert (desk.folder / "again.pdf").read_bytes() == report


def test_a_later_drive_makes_a_revision_and_changes_nothing_filed(desk):
    case = desk.supported_case()
    first = desk.file(case)
    before = [desk.filed(first, name) for name in FROZEN]
    assert "Nothing has changed" in words(desk.ask_to_file(case))

    desk.upload(case, log_file("day3.csv", cases.drive(cases.DAY_3)))
    second = desk.file(case)
    assert second.reference == f"{first.reference}-R2"
    assert (
        f"replaces our report {first.reference}" in letter_of(desk, second).get_body().get_content()
    )
    assert len(json.loads(desk.filed(second, "findings.json"))["occasions"]) == 3
    shutil.rmtree(desk.data.cache)
    assert [desk.filed(first, name) for name in FROZEN] == before
    assert second.reference in desk.read(f"/filings/{first.id}/")
    with pytest.raises(TypeError):
        first.save()

    assert desk.file(desk.supported_case(title="Another")).reference.endswith("-0002")


def test_what_is_filed_is_what_stood_when_it_was_asked_for(desk):
    case = desk.supported_case()
    assert desk.ask_to_file(case).status_code == 302
    assert desk.ask_to_file(case).status_code == 400
    desk.do("/drives/1/exclude/", reason="Found out later")
    desk.work()
    filing = Filing.objects.get()
    assert json.loads(desk.filed(filing, "findings.json"))["complaint_supported"]
    assert "Found out later" not in pdf_text(desk.filed(filing, "report.pdf"))

    withdrawal = desk.file(case)
    assert "The report supports no complaint, and says so." in withdrawal.acknowledged
    assert "no longer support" in letter_of(desk, withdrawal).get_body().get_content()


def test_nothing_is_filed_that_the_administrator_has_not_seen(desk):
    case = desk.supported_case()
    case.refresh_from_db()
    seen = case.version
    desk.send(case, log_file("day3.csv", cases.drive(cases.DAY_3)))
    assert "still being read" in words(desk.ask_to_file(case))
    worker.run_next(jobs.LANES[0])
    assert "not up to date" in words(desk.ask_to_file(case))
    desk.work()
    assert "changed after you opened" in words(desk.ask_to_file(case, version=seen))
    desk.work()
    assert not Filing.objects.exists()


def test_findings_that_support_no_complaint_cannot_be_filed(desk):
    case = desk.new_case()
    assert "no findings" in words(desk.ask_to_file(case))
    desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1)))
    assert "support no complaint" in words(desk.ask_to_file(case))
    assert not Job.objects.exists()


def test_a_drive_cannot_drop_out_of_a_filing_without_a_printed_reason(desk):
    case = desk.supported_case()
    desk.upload(case, log_file("weak.csv", cases.drive(cases.DAY_3, field=20.0)))
    desk.do("/drives/3/add/", files=named("junk.csv", "junk"))
    desk.work()
    assert "Mend it, or exclude it" in words(desk.ask_to_file(case))
    desk.do("/uploads/4/withdraw")
    desk.work()
    assert desk.ask_to_file(case).status_code == 302


def test_a_filing_that_fails_leaves_nothing_and_uses_no_number(desk, monkeypatch):
    case = desk.supported_case()

    def fault(*arguments):
        raise OSError(f"{desk.data.root}: permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(filing_module, "write_letter", fault)
        desk.ask_to_file(case)
        desk.work(may_fail=True)
    page = desk.read("/cases/1/report/")
    assert "It was not filed" in page
    assert str(desk.data.root) not in page
    assert not Filing.objects.exists()
    assert desk.file(case).reference.endswith("-0001")


def test_a_log_that_changed_on_the_disk_is_not_filed_and_an_upload_mends_it(desk):
    case = desk.supported_case()
    path = Upload.objects.first().file.path
    original = path.read_bytes()
    path.write_bytes(original.replace(b"-125.", b"-115."))
    desk.ask_to_file(case)
    desk.work(may_fail=True)
    assert "day1.csv: the desk's copy is missing or damaged" in desk.read("/cases/1/report/")
    desk.send(case, named("day1.csv", original))
    assert desk.file(case).complaint_supported


@pytest.mark.parametrize(
    "title",
    ["A\r\nBcc: x@example.org", "A\u2028Bcc: x", "=?utf-8?q?=0D=0ABcc:_x?=", "Å & <ø> " * 20],
)
def test_a_title_adds_no_header_to_the_letter(desk, tmp_path, title):
    (tmp_path / "file").write_bytes(b"content")
    facts = {"sender": "a@example.org", "recipient": "b@example.org", "reference": "R-1"}
    facts |= {"title": title, "filed": timezone.now()}
    raw = letter.write_letter(facts, tmp_path / "file", None, tmp_path / "file")
    message = email.message_from_bytes(raw, policy=email.policy.default)
    assert sorted(message) == sorted(
        ["From", "To", "Subject", "Date", "X-Unsent", "MIME-Version", "Content-Type"]
    )
    assert message["Subject"].replace(" ", "").endswith("".join(title.split()))


def test_an_address_is_one_plain_address(desk):
    case = desk.supported_case()
    for address in (
        "a@example.org\r\nBcc: b@example.org",
        "a@example.org, b@example.org",
        "=?x?=@example.org",
    ):
        assert desk.ask_to_file(case, recipient=address).status_code == 400


def test_large_evidence_stays_with_the_filing_but_out_of_the_letter(desk, monkeypatch):
    monkeypatch.setattr(letter, "MAX_EXTRA_BYTES", 1000)
    message = letter_of(desk, desk.file(desk.supported_case()))
    assert [part.get_content_type() for part in message.iter_attachments()] == ["application/pdf"]
    assert "too large for e-mail" in message.get_body().get_content()


def test_a_summarised_report_goes_with_its_table(desk, monkeypatch):
    monkeypatch.setattr("analyzer.report.pdf.segments.MOST_SEGMENTS", 1)
    filing = desk.file(desk.supported_case())
    _, table, _ = letter_of(desk, filing).iter_attachments()
    assert table.get_payload(decode=True) == desk.filed(filing, "findings.csv")


def test_a_filing_with_register_entries_and_warnings_can_be_reproduced(desk):
    case = desk.supported_case([cases.station(colour="green")])
    entry = {"station": "S1", "party": "SE", "valid_from": "2026-01-01", "agreed_dbuv_m": 40}
    desk.do("/register/new/", status="arrangement", **entry)
    cut_off = cases.drive(cases.DAY_3).to_csv(index=False)[:-40]
    desk.upload(case, named("cut.csv", cut_off))
    warnings = " ".join(desk.summary(case)["warnings"])
    assert "colour" in warnings
    assert "cut.csv" in warnings
    filing = desk.file(case)
    assert filing.warnings == []
    for text in (pdf_text(desk.filed(filing, "report.pdf")), desk.filed(filing, "findings.json")):
        assert "cut.csv" in str(text)
        assert "scratch" not in str(text)


def test_sent_acknowledged_and_resolved_are_dated_and_in_order(desk):
    filing = desk.file(desk.supported_case())
    today = timezone.now().date()
    Filing.objects.update(filed=timezone.now() - timedelta(days=30))

    def record(step, days_ago):
        form = {"step": step, "date": today - timedelta(days_ago)}
        return desk.admin.post(f"/filings/{filing.id}/", form).status_code == 302

    assert not record("acknowledged", 10)
    assert not record("sent", 40)
    assert not record("sent", -5)
    assert record("sent", 20)
    assert not record("acknowledged", 25)
    assert record("acknowledged", 10)
    assert record("resolved", 0)
    assert not record("sent", 5)
    assert record("sent", 21)
    steps = f"Sent {today - timedelta(21)} Acknowledged {today - timedelta(10)} Resolved {today}"
    assert steps in desk.read("/filings/")
