"""Signatures on a PDF: ours, those of other programs, and all else that can come with them."""

import io
import re
from functools import partial

import pypdf
import pytest
from pyhanko.sign import fields, signers, timestamps
from pyhanko.sign.validation import DocumentSecurityStore

from analyzer.evidence.signed import check_signed_copy, check_signed_pdf
from analyzer.signing.certificates import read_certificates
from tests.signing import pdfs
from tests.signing.keys import NAME, PASSWORD, make_key
from tests.signing.pdfs import BLANK, made_up_pdf, signed_elsewhere, tool, updated


@pytest.fixture
def check(pdf, key, tmp_path):
    """Check these bytes as a signed copy of `pdf`, trusting `key`."""

    def run(content):
        (tmp_path / "received.pdf").write_bytes(content)
        trusted = read_certificates(key[1].read_bytes(), "trusted")
        return check_signed_copy(tmp_path / "received.pdf", pdf, trusted)

    return run


@pytest.mark.parametrize("rsa_bits", [0, 2048], ids=["EC", "RSA"])
def test_poppler_calls_our_signature_valid(rsa_bits, pdf, sign, cli, tmp_path):
    p12, pem = make_key(tmp_path, rsa_bits=rsa_bits)
    signed = sign(pdf, p12)
    said = tool("pdfsig", "-nocert", signed).stdout
    for words in ("Signature is Valid", "Total document signed", "ETSI.CAdES.detached", NAME):
        assert words in said
    run = cli("verify", signed, "--trust", pem, "--original", pdf)
    assert (run.status, run.err) == (0, "")
    assert f'Signed by "{NAME}"' in run.out


def test_a_pdf_that_poppler_signed_is_accepted_and_can_be_signed_again(pdf, sign, cli, tmp_path):
    p12, pem = make_key(tmp_path, rsa_bits=2048)
    keys, signed = f"sql:{tmp_path}", tmp_path / "poppler.pdf"
    tool("certutil", "-N", "-d", keys, "--empty-password")
    tool("pk12util", "-i", p12, "-d", keys, "-W", PASSWORD)
    tool("pdfsig", "-nssdir", keys, "-add-signature", "-nick", "made-up", pdf, signed)
    assert cli("verify", signed, "--trust", pem, "--original", pdf).status == 0
    twice = sign(signed, make_key(tmp_path, "Made-up Second")[0])
    run = cli("verify", twice, "--trust", pem, "--original", pdf)
    assert run.status == 0
    assert 'Also signed by "Made-up Second", who is not vouched for' in run.out


def test_one_changed_byte_fails_wherever_it_is(pdf, key, sign, check):
    content = sign(pdf, key[0]).read_bytes()
    gap = re.search(rb"/Contents <(\w+)>", content).span(1)
    used_end = gap[0] + len(content[slice(*gap)].rstrip(b"0"))
    in_the_signature = [gap[0], used_end - 10, gap[1] - 1]
    for place in [*range(0, gap[0], 37), *in_the_signature, *range(gap[1], len(content), 7)]:
        other = b"2" if content[place] == ord("1") else b"1"
        assert not check(content[:place] + other + content[place + 1 :]).ok, place
    changed = check(content.replace(b"595.2756", b"595.2757", 1))
    assert changed.text == f'The PDF has been changed since "{NAME}" signed it.'
    assert changed.signer == NAME


CHANGES = {
    "text": (pdfs.new_text, "page 2 is changed"),
    "font": (pdfs.new_font, "page 1 is changed"),
    "crop": (pdfs.cropped, "page 1 is changed"),
    "pages": (pdfs.page_removed, "pages are added or removed"),
    "note": (pdfs.annotated, "an annotation is added to page 1"),
    "empty field": (
        partial(pdfs.annotated, entries="/Subtype /Widget /FT /Sig /T (Empty)"),
        "an annotation is added to page 1",
    ),
    "link": (pdfs.link_removed, "an annotation on page 1 is changed or removed"),
    "script": (pdfs.in_the_catalogue("/OpenAction", "<< /S /JavaScript /JS (1) >>"), "scripts"),
    "title": (pdfs.retitled, "title or description is changed"),
}


@pytest.mark.parametrize(("change", "cause"), CHANGES.values(), ids=CHANGES)
def test_content_added_after_signing_fails(change, cause, pdf, key, sign, cli):
    signed = sign(pdf, key[0])
    signed.write_bytes(updated(signed.read_bytes(), change))
    run = cli("verify", signed)
    assert run.status == 1
    assert f'Content was added after "{NAME}" signed' in run.out
    assert cause in run.out


@pytest.mark.parametrize(("change", "cause"), CHANGES.values(), ids=CHANGES)
def test_content_that_comes_with_the_signature_fails(change, cause, key, check, tmp_path):
    outcome = check(signed_elsewhere(made_up_pdf(), key[0], change=change))
    assert (outcome.ok, outcome.vouched) == (False, False)
    assert cause in outcome.text
    assert check_signed_pdf(tmp_path / "received.pdf", ()) == outcome


def test_a_change_between_the_original_and_the_signing_fails(key, check):
    outcome = check(signed_elsewhere(updated(made_up_pdf(), pdfs.new_text), key[0]))
    assert "page 2 is changed" in outcome.text


def test_a_form_that_a_viewer_would_show_instead_fails(key, check):
    def change(writer):
        writer.root["/AcroForm"]["/XFA"] = pdfs.stream(writer, b"<xdp/>")

    outcome = check(signed_elsewhere(made_up_pdf(), key[0], box=BLANK, change=change))
    assert "a form is added or changed" in outcome.text


@pytest.mark.parametrize("tail", [b"x", b"% more\n%%EOF\n", b"9 0 obj\n<< >>\nendobj\n"])
def test_loose_bytes_after_the_signature_fail(tail, key, check):
    outcome = check(signed_elsewhere(made_up_pdf(), key[0]) + tail)
    assert not outcome.ok
    assert f'added after "{NAME}" signed' in outcome.text


@pytest.mark.parametrize("generation", [None, 1], ids=["not indexed", "a later generation"])
def test_a_page_that_only_some_viewers_would_read_fails(generation, key, check):
    original = made_up_pdf()
    number = pypdf.PdfReader(io.BytesIO(original)).pages[0].raw_get("/Contents").idnum
    tail = b"%d %d obj\n<< /Length 0 >>\nstream\n\nendstream\nendobj\n" % (number, generation or 0)
    index = b"%d 1\n%010d 00001 n \n" % (number, len(original)) if generation else b""
    trailer, start = re.search(rb"(?s)trailer\n(.*)>>\nstartxref\n(\d+)", original).groups()
    end = len(original + tail)
    tail += b"xref\n0 1\n0000000000 65535 f \n%strailer\n%s/Prev %s>>\n" % (index, trailer, start)
    content = original + tail + b"startxref\n%d\n%%%%EOF\n" % end
    outcome = check(signed_elsewhere(content, key[0]))
    assert ("viewers read them differently" if generation else "no signature") in outcome.text
    assert not outcome.ok


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        (pdfs.ON_THE_TEXT, "covers text or a drawing"),
        (pdfs.ON_THE_DRAWING, "covers text or a drawing"),
        ((390, 390, 500, 440), "covers an annotation"),
        ((50, 50, 550, 350), "takes more than a tenth of the page"),
    ],
)
def test_a_signatures_box_may_hide_nothing(box, cause, key, check):
    outcome = check(signed_elsewhere(made_up_pdf(), key[0], box=box))
    assert not outcome.ok
    assert f"box on page 1 {cause}" in outcome.text


@pytest.mark.parametrize(
    ("drawing", "frame", "ok"),
    [
        (b"q 0 0 9 9 re f Q", "/BBox [0 0 200 60]", True),
        (b"Q Q 1 g 0 0 999 999 re f", "/BBox [0 0 200 60]", False),
        (b"1 g -999 -999 2000 2000 re f", "", False),
        (b"1 g -999 -999 2000 2000 re f", "/BBox [0 0 0 0]", False),
    ],
)
def test_a_signatures_appearance_must_be_cut_off_at_its_box(drawing, frame, ok, key, check):
    look = drawing, f"<< /Subtype /Form {frame} >>"
    outcome = check(signed_elsewhere(made_up_pdf(), key[0], box=BLANK, look=look))
    assert (outcome.ok, "can draw outside its frame" in outcome.text) == (ok, not ok)


def test_a_box_on_blank_paper_is_accepted_and_mentioned(key, check):
    outcome = check(signed_elsewhere(made_up_pdf(), key[0], box=BLANK, certify=True))
    assert (outcome.ok, outcome.vouched, outcome.signer) == (True, True, NAME)
    assert "(page 1)" in outcome.text


def test_a_box_is_found_on_a_turned_page(key, pdf, check):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(made_up_pdf()))
    writer.pages[0].rotate(90)
    writer.write(pdf)
    assert check(signed_elsewhere(pdf.read_bytes(), key[0], box=BLANK)).ok
    covering = signed_elsewhere(pdf.read_bytes(), key[0], box=pdfs.ON_THE_TEXT)
    assert "covers text" in check(covering).text


def test_a_field_may_be_placed_first_and_signed_later(key, check):
    field = fields.SigFieldSpec("Other", box=BLANK)
    prepared = updated(made_up_pdf(), lambda x: fields.append_signature_field(x, field))
    assert check(signed_elsewhere(prepared, key[0])).ok


def test_a_stranger_may_countersign_but_not_write_on_the_page(key, check, tmp_path):
    ours = signed_elsewhere(made_up_pdf(), key[0])
    stranger, _ = make_key(tmp_path, "Made-up Stranger")
    assert check(signed_elsewhere(ours, stranger, name="Second")).signer == NAME
    assert check(signed_elsewhere(ours, stranger, name="Second")).ok
    boxed = check(signed_elsewhere(ours, stranger, name="Second", box=BLANK))
    assert not boxed.ok
    assert '"Made-up Stranger" put a box on page 1' in boxed.text


def test_timestamps_and_validation_data_may_be_added(key, check, tmp_path):
    clock = pdfs.signer_of(make_key(tmp_path, "Made-up Clock", rsa_bits=2048)[0])
    stamp = timestamps.DummyTimeStamper(clock.signing_cert, clock.signing_key)

    def dated(content):
        writer = pdfs.IncrementalPdfFileWriter(io.BytesIO(content))
        return signers.PdfTimeStamper(stamp).timestamp_pdf(writer, "sha256").getvalue()

    file = io.BytesIO(signed_elsewhere(made_up_pdf(), key[0], stamp=stamp))
    DocumentSecurityStore.add_dss(file, None, certs=[clock.signing_cert])
    assert b"/DSS" in file.getvalue()
    assert check(file.getvalue()).ok
    outcome = check(dated(file.getvalue()))
    assert (outcome.ok, outcome.signer) == (True, NAME)
    assert "no signature" in check(dated(made_up_pdf())).text


def test_a_signed_copy_of_another_document_fails(key, check):
    outcome = check(signed_elsewhere(made_up_pdf("Made up: by 30 dB."), key[0]))
    assert not outcome.ok
    assert "does not start with the original's bytes" in outcome.text


def test_a_forgeable_signature_fails(key, check, tmp_path):
    short, _ = make_key(tmp_path, rsa_bits=1024)
    assert "too weak" in check(signed_elsewhere(made_up_pdf(), short)).text
    assert "too weak" in check(signed_elsewhere(made_up_pdf(), key[0], md_algorithm="sha1")).text


def test_an_unsigned_pdf_has_no_signature_and_does_not_verify(pdf, check, cli):
    assert check_signed_pdf(pdf, ()) is None
    assert check(made_up_pdf()).text == "The PDF is not signed."
    assert cli("verify", pdf).status == 1


@pytest.mark.parametrize("content", [b"", b"PK", b"%PDF-1.4 /ByteRange [0 1 2 99999999]", None])
def test_a_bad_file_fails_and_raises_nothing(content, pdf, tmp_path):
    path = tmp_path / "bad.pdf"
    if content is not None:
        path.write_bytes(content)
    assert not check_signed_pdf(path, ()).ok
    assert not check_signed_copy(path, pdf, ()).ok
    assert not check_signed_copy(pdf, path, ()).ok
