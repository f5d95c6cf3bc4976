"""The accused side's desk."""

import io
import shutil
import zipfile

import pytest

from analyzer.web.models import Incoming, KeptFile, Letter, Paper
from tests.reply.world import sector
from tests.signing.keys import make_key
from tests.web.desk import ADDRESSES, case_form, pdf_text, words
from tests.web.exchange import MARKUP, SWEDEN, accused, attachments, evidence, signed, take_in
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only", "first_of_june", "checks_here")


def reply(desk, page, **fields):
    desk.do(f"{page}reply/", **{"change_date": "2026-06-15"} | ADDRESSES | fields)
    desk.work()
    return pdf_text(desk.get(f"/letters/{Letter.objects.latest('id').id}/files/reply.pdf"))


def test_the_other_sides_text_stays_text(desk):
    page = accused(desk)
    assert MARKUP in reply(desk, page)
    assert MARKUP in desk.read(page)
    assert 'value="them@example.org"' in desk.admin.get(f"{page}reply/").content.decode()
    for path in (
        page,
        f"{page}reply/",
        f"{page}stations/0/",
        "/cases/1/letters/",
        "/letters/1/",
        "/audit/",
    ):
        assert MARKUP not in desk.admin.get(path).content.decode(), path
    desk.do("/letters/1/attach/", kind="returned", file=named("page.html", MARKUP))
    for path in ("/papers/1/file", f"{page}files/evidence.zip"):
        response = desk.admin.get(path)
        assert response["Content-Type"] == "application/octet-stream"
        assert response["Content-Disposition"].startswith("attachment")
        response.close()


def test_trying_a_change_computes_no_path(desk, monkeypatch):
    page = accused(desk, [sector(), sector(id="SE-2", pci=201)])
    monkeypatch.setattr("predict.site.basic_loss", None)
    for query, expected in {
        "eirp_dbm=44": "This cures it. With e.i.r.p. from 60 dBm to 44 dBm. Every measured",
        "eirp_dbm=46": "This falls short of the margin of 3 dB.",
        "eirp_dbm=50": "would still be 3.0 dB above the limit",
        "azimuth_deg=350": "It would move the excess to about km",
    }.items():
        assert expected in desk.read(f"{page}stations/0/?{query}")
    for query, fault in {
        "pci=5": "not of our own set",
        "pci=201": "A neighbour has",
        "eirp_dbm=nan": "Enter a number",
    }.items():
        assert fault in words(desk.admin.get(f"{page}stations/0/?{query}"))
    assert desk.admin.get(f"{page}stations/1/").status_code == 404


def test_a_reply_says_so_where_the_chosen_change_is_too_small_or_none(desk):
    page = accused(desk)
    desk.do(f"{page}stations/0/", eirp_dbm=50)
    assert "would still be 3.0 dB above the limit" in reply(desk, page)
    desk.do(f"{page}stations/0/", eirp_dbm=60)
    letter = reply(desk, page, grounds="It was off the air.")
    assert "We dispute the report" in letter
    assert "SE-1" not in letter
    assert "stations.csv" not in Letter.objects.first().files


def test_a_reply_is_not_written_on_a_choice_that_its_page_did_not_show(desk):
    page = accused(desk)
    shown = desk.admin.get(f"{page}reply/").context["shown"]
    desk.do(f"{page}stations/0/", eirp_dbm=30)
    desk.do(f"{page}reply/", shown=shown, change_date="2026-06-15", **ADDRESSES)
    desk.work()
    assert not Letter.objects.exists()


def test_two_that_could_be_are_settled_by_naming_one(desk):
    page = accused(desk, [sector(), sector(id="SE-2", inside_m=-2200)])
    assert "SE-" not in reply(desk, page)
    desk.do(page, known="SE-2", margin_db=6)
    desk.work()
    assert "e.i.r.p. from 60 dBm to 41 dBm" in desk.read(page)
    assert "our station SE-2" in reply(desk, page)


def test_a_check_stands_until_it_is_asked_for_again_and_outlasts_the_cache(desk):
    page = accused(desk)
    desk.do(
        "/register/new/", station="SE-1", party="SE", status="coordinated", valid_from="2026-01-01"
    )
    shutil.rmtree(desk.data.cache)
    desk.read(page)
    desk.work()
    assert "have changed since it was checked" in desk.read(page)
    assert "Recommended" in desk.read(page)
    desk.do(page)
    desk.work()
    assert "By our records SE-1 is coordinated" in desk.read(page)
    assert "have changed since" not in desk.read(page)


def test_with_their_certificate_a_complaint_must_be_signed_under_it(desk, tmp_path):
    theirs, other = make_key(tmp_path), make_key(tmp_path, "Made-up stranger")
    desk.do("/certificates/", party="NO", file=named("no.pem", theirs[1].read_bytes()))
    assert "The bundle is not signed" in desk.read(accused(desk))
    assert "could not be verified" in reply(desk, "/incoming/1/")
    assert "does not verify" in desk.read(
        take_in(desk, signed(tmp_path, "a.zip", evidence(), other[0]))
    )
    assert "The bundle verifies" in desk.read(
        take_in(desk, signed(tmp_path, "b.zip", evidence(), theirs[0]))
    )
    assert b"not signed" in desk.get("/letters/1/files/reply.eml")
    desk.do("/incoming/2/", unvouched="on")
    desk.do("/certificates/1/delete")
    desk.do("/incoming/1/")
    desk.work()
    assert "The bundle verifies" in desk.read("/incoming/1/")
    assert "without a trusted signature. " in desk.read("/incoming/2/")
    assert "The bundle verifies" in desk.read("/incoming/2/")


def test_a_letter_that_comes_along_is_checked_and_again_once_its_signer_is_known(desk, tmp_path):
    theirs, stranger = make_key(tmp_path), make_key(tmp_path, "Made-up stranger")
    report = zipfile.ZipFile(io.BytesIO(evidence())).read("report.pdf")
    letters = [
        signed(tmp_path, f"{n}.pdf", report, key[0]) for n, key in enumerate((theirs, stranger))
    ]
    desk.new_case([sector()], **SWEDEN)
    page = take_in(desk, named("evidence.zip", evidence()), *letters)
    assert desk.read(page).count("Signer not vouched for") == 2
    desk.do("/certificates/", party="NO", file=named("no.pem", theirs[1].read_bytes()))
    desk.work()
    assert "0.pdf Signature holds" in desk.read(page)
    assert "1.pdf Signature fails" in desk.read(page)


def test_a_change_is_dated_after_the_excess_and_goes_into_todays_list(desk):
    page = accused(desk)
    for day, fault in (
        ("2026-05-05", "still measured on 2026-05-06"),
        ("2062-06-15", "Check the year"),
    ):
        assert fault in words(desk.admin.post(f"{page}reply/", {"change_date": day, **ADDRESSES}))
    stations = [sector(), sector(id="SE-NEW", pci=201)]
    desk.do("/cases/1/setup/", **case_form(desk.folder / "source", stations, **SWEDEN))
    assert "that has changed" in desk.read(f"{page}reply/")
    reply(desk, page)
    assert b"SE-NEW" in desk.get("/letters/1/files/stations.csv")


def test_a_signed_copy_is_sent_only_if_it_adds_nothing_and_is_ours(desk, tmp_path):
    page, ours, other = accused(desk), make_key(tmp_path), make_key(tmp_path, "Made-up stranger")
    desk.do("/certificates/", party="SE", file=named("se.pem", ours[1].read_bytes()))
    reply(desk, page, reference="first")
    reply(desk, page, reference="second")
    pdf, another = (desk.get(f"/letters/{n}/files/reply.pdf") for n in (1, 2))
    good = signed(tmp_path, "good.pdf", pdf, ours[0]).read()
    for bad in (
        named("unsigned.pdf", pdf),
        named("added.pdf", good + b"\n1 0 obj\n<<>>\nendobj\n"),
        signed(tmp_path, "another.pdf", another, ours[0]),
        signed(tmp_path, "stranger.pdf", pdf, other[0]),
    ):
        desk.do("/letters/1/attach/", kind="signed", file=bad)
        desk.work()
        paper = Paper.objects.latest("id")
        assert paper.sound is False
        assert paper.verdict in desk.read("/letters/1/")
    assert attachments(desk.get("/letters/1/files/reply.eml")) == {"reply.pdf": pdf}
    desk.do("/letters/1/attach/", kind="signed", file=named("good.pdf", good))
    desk.work()
    assert attachments(desk.get("/letters/1/files/reply.eml")) == {"reply.pdf": good}
    assert desk.get("/letters/1/files/reply.pdf") == pdf


def test_no_form_keeps_a_private_key(desk, tmp_path):
    reply(desk, accused(desk))
    key, kept = make_key(tmp_path)[0].read_bytes(), KeptFile.objects.count()
    for path, form in {
        "/certificates/": {"party": "SE", "file": named("key.pem", key)},
        "/letters/1/attach/": {"kind": "returned", "file": named("key.p12", key)},
        "/cases/1/letters/": {
            "received": "2026-05-12",
            "files": [named("a.zip", "x"), named("key.p12", key)],
        },
    }.items():
        assert "holds a private key" in words(desk.admin.post(path, form)), path
    assert KeptFile.objects.count() == kept


def test_what_cannot_be_answered_says_why_and_is_kept(desk):
    desk.new_case(title="Bare", **SWEDEN)
    form = {"received": "2026-05-12"}
    for file, cure in (
        (named("evidence.zip", evidence()), "Give their list under Set-up"),
        (named("mail.eml", "x"), "save its attachments"),
    ):
        assert cure in words(desk.admin.post("/cases/1/letters/", form | {"files": file}))
    assert not Incoming.objects.exists()

    desk.new_case([sector(inside_m=2000)], title="Norway's own")
    page = take_in(desk, named("evidence.zip", evidence()), case=2, may_fail=True)
    assert "the complaint is addressed to the party 'SE'" in desk.read(page)
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("holiday.txt", "")
    page = take_in(desk, named("photos.zip", other.getvalue()), case=2, may_fail=True)
    assert "It could not be checked. photos.zip: is not a bundle" in desk.read(page)
    assert desk.get(f"{page}files/photos.zip") == other.getvalue()
    assert take_in(desk, named("photos.zip", other.getvalue()), case=2, may_fail=True) == page
