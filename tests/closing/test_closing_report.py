import datetime
import email
import email.policy
import hashlib
import json

import pytest

from analyzer.closing import closing_files
from tests.cases import every
from tests.closing.scenes import (
    LOUD,
    QUIET,
    REPLY,
    case_with,
    closed,
    complaint,
    floor_at,
    later,
    scanner,
)
from tests.report.reading import layout_faults, pages, text

DATE = datetime.date(2026, 6, 20)


def test_close_prints_the_outcome_and_writes_the_report_and_its_mail(tmp_path, cli):
    reply = REPLY | {"reference": "26-1234", "measure": "Off the air <b>for good</b> & $all"}
    keys = {"made_up": True, "report": {"reference": "2026/17"}, "equipment": floor_at(15)}
    case = case_with(tmp_path, scanner(), reply=reply, **keys)
    run = cli("close", case, "--json", "--out", tmp_path / "out", "--date", DATE)
    assert (run.status, json.loads(run.out)["cured"]) == (0, True)
    assert f"Wrote {tmp_path / 'out' / 'closing.eml'}" in run.err

    pdf = (tmp_path / "out" / "closing.pdf").read_bytes()
    assert all("MADE-UP DATA" in page for page in pages(pdf))
    for words in (
        "Outcome The interference is cured.",
        "Received 20 May 2026 Their reference 26-1234 Date of the change 1 June 2026",
        reply["measure"],
        "counts neither as before nor as after",
        "≤15.0, ≤15.0 Cured",
        "NR 3600 15.0 stated",
        hashlib.sha256((tmp_path / "logs" / "3.csv").read_bytes()).hexdigest(),
    ):
        assert words in text(pdf)
    assert str(tmp_path) not in text(pdf)

    raw = (tmp_path / "out" / "closing.eml").read_bytes()
    mail = email.message_from_bytes(raw, policy=email.policy.default)
    assert "2026/17" in mail["Subject"]
    assert "The interference is cured." in mail.get_body().get_content()
    assert [x.get_content() for x in mail.iter_attachments()] == [pdf]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ([LOUD, LOUD], ["The interference is not cured.", "asked to take further steps"]),
        ([], ["A cure is not shown.", "What is lacking", "driven on two more occasions"]),
    ],
)
def test_an_open_complaint_is_not_called_closed(tmp_path, fields, words):
    closing = closed(tmp_path, later(*fields))
    pdf, again = (closing_files(closing, date=DATE, reference="F-9")["closing.pdf"] for _ in "12")
    assert pdf == again
    first = pages(pdf)[0]
    assert all(x in first for x in [*words, "Complaint F-9"])
    assert "closed" not in first


def test_a_long_road_and_a_long_reply_fit_their_pages(tmp_path):
    along_m = every(9, 500, 19_500)
    reply = REPLY | {"reference": "R" * 600, "measure": "Tilted by 4°.\n" * 300}
    closing = closed(
        tmp_path, later(QUIET, QUIET, along_m=along_m), complaint(along_m), reply=reply
    )
    pdf = closing_files(closing, date=DATE)["closing.pdf"]
    assert text(pdf).count(" Cured") > 160
    assert text(pdf).count("Tilted by 4°.") == 300
    assert not layout_faults(pdf)


def test_the_report_and_its_mail_appear_together_or_not_at_all(tmp_path, cli):
    (tmp_path / "out" / "closing.pdf").mkdir(parents=True)
    run = cli("close", case_with(tmp_path, []), "--out", tmp_path / "out")
    assert run.status == 2
    assert "closing.pdf" in run.err
    assert [x.name for x in (tmp_path / "out").iterdir()] == ["closing.pdf"]
