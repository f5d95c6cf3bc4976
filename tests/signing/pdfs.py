"""A made-up PDF, and what other programs or a forger may append to one."""

import io
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.stamp import AnnotAppearances
from reportlab.pdfgen.canvas import Canvas

from tests.signing.keys import PASSWORD

AP = generic.NameObject("/AP")
ON_THE_TEXT, ON_THE_DRAWING, BLANK = (60, 690, 300, 720), (80, 520, 160, 560), (300, 80, 500, 140)


def made_up_pdf(text="Made up: the limit is exceeded by 3 dB."):
    """Two pages of A4, with a line at 700 points and a grey square from 500 to 600."""
    file = io.BytesIO()
    canvas = Canvas(file, invariant=True)
    for _ in range(2):
        canvas.drawString(72, 700, text)
        canvas.setFillGray(0.8)
        canvas.rect(72, 500, 100, 100, stroke=0, fill=1)
        canvas.linkAbsolute("", "start", (400, 400, 450, 420), thickness=0)
        canvas.bookmarkPage("start")
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def tool(*words):
    """Run an independent program."""
    if not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not installed")
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=60)


def signer_of(p12):
    return signers.SimpleSigner.load_pkcs12(p12, passphrase=PASSWORD.encode())


def signed_elsewhere(
    content, p12, *, change=None, box=None, look=None, name="Other", stamp=None, **settings
):
    """Signed with pyHanko's own defaults. `change` is made in the revision of the signature.

    `look` is the drawing and the entries of an appearance to give the box.
    """
    writer = IncrementalPdfFileWriter(io.BytesIO(content), strict=False)
    if box:
        fields.append_signature_field(writer, fields.SigFieldSpec(name, box=box))
    if change:
        change(writer)
    style = None
    if look:
        made = SimpleNamespace(as_appearances=lambda: AnnotAppearances(stream(writer, *look)))
        made.apply_appearance = lambda x: x.update({AP: made.as_appearances().as_pdf_object()})
        style = SimpleNamespace(create_stamp=lambda *_, **__: made)
    meta = signers.PdfSignatureMetadata(field_name=name, **settings)
    program = signers.PdfSigner(meta, signer_of(p12), timestamper=stamp, stamp_style=style)
    return program.sign_pdf(writer).getvalue()


def updated(content, change):
    writer, file = IncrementalPdfFileWriter(io.BytesIO(content)), io.BytesIO()
    change(writer)
    writer.write(file)
    return file.getvalue()


def parsed(writer, text):
    return generic.read_object(io.BytesIO(text.encode() + b" "), generic.Reference(0, 0, writer))


def page(writer, index=0):
    reference, _ = writer.find_page_for_modification(index)
    writer.mark_update(reference)
    return reference.get_object()


def stream(writer, data, entries="<< >>"):
    return writer.add_object(generic.StreamObject(parsed(writer, entries), stream_data=data))


def new_text(writer):
    page(writer, 1)["/Contents"] = stream(writer, b"BT /F1 12 Tf 72 700 Td (By 30 dB.) Tj ET")


def new_font(writer):
    font = page(writer)["/Resources"]["/Font"].raw_get("/F1")
    font.get_object()["/BaseFont"] = generic.NameObject("/Symbol")
    writer.mark_update(font)


def cropped(writer):
    page(writer)["/CropBox"] = parsed(writer, "[0 0 595 600]")


def page_removed(writer):
    pages = writer.root["/Pages"]
    del pages["/Kids"][1]
    pages["/Count"] = generic.NumberObject(1)
    writer.update_container(pages)


def annotated(writer, entries="/Subtype /FreeText /Contents (By 30 dB.)"):
    annotation = parsed(writer, f"<< /Type /Annot /Rect [300 200 400 220] {entries} >>")
    page(writer)["/Annots"].append(writer.add_object(annotation))


def link_removed(writer):
    del page(writer)["/Annots"][0]


def in_the_catalogue(key, value):
    def change(writer):
        writer.root[key] = parsed(writer, value)
        writer.update_root()

    return change


def retitled(writer):
    info = writer.trailer.raw_get("/Info")
    info.get_object()["/Title"] = generic.TextStringObject("Withdrawn")
    writer.mark_update(info)
