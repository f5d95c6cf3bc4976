"""Both administrations, from the first upload to the closing report. Only e-mail passes."""

import hashlib
import io
from datetime import UTC, datetime

import pandas as pd

from tests import cases
from tests.reply.world import ROAD_M, clutter_for, field, sector
from tests.signing.keys import make_key
from tests.web.desk import ADDRESSES, log_file, pdf_text
from tests.web.exchange import SWEDEN, attachments, mail_of, signed, take_in
from tests.web.running import named

STATION = sector(vertical_beamwidth_deg=7, electrical_tilt_deg=2)
CLUTTER_DB = clutter_for(STATION, 13)


def drive(desk, case, station, day):
    level = field(station, clutter_db=CLUTTER_DB)
    (log,) = cases.live_days(
        ROAD_M, field=level, days=[f"{day}T08:00:00Z"], seed=int(day[-2:]), mcc=240
    )
    desk.upload(case, log_file(f"{day}.csv", log))


def test_a_complaint_ends_in_a_cure_that_is_measured(new_desk, tmp_path, monkeypatch):
    def on(month, day):
        now = datetime(2026, month, day, 12, tzinfo=UTC)
        monkeypatch.setattr("django.utils.timezone.now", lambda: now)
        for desk in (sweden, norway):  # sessions last for two weeks
            desk.enter()
            desk.sign_in_again()

    sweden, norway = new_desk(tmp_path / "se"), new_desk(tmp_path / "no")
    keys = {x: make_key(tmp_path, f"Made-up signer for {x}") for x in ("NO", "SE")}

    on(5, 11)
    case = norway.new_case()
    drive(norway, case, STATION, "2026-05-04")
    drive(norway, case, STATION, "2026-05-06")
    filing = norway.file(case)
    assert filing.headline[0].endswith("and it is firm.")
    copy = signed(tmp_path, "evidence.zip", norway.filed(filing, "evidence.zip"), keys["NO"][0])
    norway.do("/filings/1/attach/", kind="signed", file=copy)
    norway.work()
    complaint = norway.filed(filing, "signed.eml")
    evidence = attachments(complaint)["NO-2026-0001-evidence.zip"]
    assert hashlib.sha256(evidence).hexdigest() in mail_of(complaint).get_body().get_content()

    on(5, 12)
    sweden.enter()
    sweden.new_case([STATION, sector(id="SECRET", pci=201, azimuth_deg=90)], **SWEDEN)
    sweden.do("/certificates/", party="NO", file=named("no.pem", keys["NO"][1].read_bytes()))
    page = take_in(sweden, *(named(*x) for x in attachments(complaint).items()))
    for expected in (
        "The bundle verifies",
        "Made-up signer for NO",
        "PCI 200 on 3600 MHz is SE-1.",
    ):
        assert expected in sweden.read(page)
    assert "This is no cure." in sweden.read(f"{page}stations/0/?electrical_tilt_deg=5")
    assert "This cures it." in sweden.read(f"{page}stations/0/?electrical_tilt_deg=5&eirp_dbm=46")
    sweden.do(f"{page}stations/0/", electrical_tilt_deg=5, eirp_dbm=46)
    sweden.do(f"{page}reply/", change_date="2026-05-20", reference="PTS-7", **ADDRESSES)
    sweden.work()
    copy = signed(tmp_path, "reply.pdf", sweden.get("/letters/1/files/reply.pdf"), keys["SE"][0])
    sweden.do("/letters/1/attach/", kind="signed", file=copy)
    sweden.work()
    sweden.do("/letters/1/", sent="2026-05-12")
    (reply,) = attachments(sweden.get("/letters/1/files/reply.eml")).values()
    for expected in ("NO-2026-0001", "SE-1", "46 dBm", "20 May 2026"):
        assert expected in pdf_text(reply)
    assert "SECRET" not in pdf_text(reply)
    listed = pd.read_csv(io.BytesIO(sweden.get("/letters/1/files/stations.csv")))
    changed = listed.iloc[0].to_dict()

    on(5, 13)
    norway.do("/certificates/", party="SE", file=named("se.pem", keys["SE"][1].read_bytes()))
    norway.do("/filings/1/attach/", kind="returned", file=named("reply.pdf", reply))
    norway.do("/cases/1/close/", received="2026-05-13", changed="2026-05-20", reference="PTS-7")
    norway.work()
    assert "Made-up signer for SE" in norway.read("/filings/1/")
    assert norway.read("/filings/1/").count("Signature holds") == 1
    assert "the same road again" in norway.read("/cases/1/plan/", norway.field).lower()

    on(5, 27)
    drive(norway, case, changed, "2026-05-22")
    assert norway.summary(case)["closing"]["outcome"] == "not_shown"
    drive(norway, case, changed, "2026-05-26")
    closing = norway.summary(case)["closing"]
    assert closing["outcome"] == "cured"
    assert closing["sentences"][0] in norway.read("/cases/1/close/")
    assert norway.summary(case)["plan"]["tasks"] == []
    norway.do("/cases/1/close/write/", reference=filing.reference, **ADDRESSES)
    norway.work()
    (report,) = attachments(norway.get("/letters/1/files/closing.eml")).values()
    assert "is cured" in pdf_text(report)
    assert "NO-2026-0001" in pdf_text(report)
