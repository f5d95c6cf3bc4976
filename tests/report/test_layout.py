import io
import re

import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph

from analyzer.report.pdf import style
from analyzer.report.pdf.axes import ticks
from analyzer.report.pdf.typeface import load_fonts, markup
from tests.report import scenarios
from tests.report.reading import layout_faults, pages, text


@pytest.mark.parametrize("scenario", scenarios.ALL, ids=lambda scenario: scenario.__name__)
def test_no_text_is_clipped_or_overlaps(rendered, scenario):
    assert layout_faults(rendered(scenario)) == []


def test_the_layout_check_sees_both_faults():
    output = io.BytesIO()
    canvas = Canvas(output)
    canvas.drawString(500, 700, "runs into the margin")
    canvas.drawString(100, 400, "one text")
    canvas.drawString(110, 403, "on another")
    canvas.save()
    assert len(layout_faults(output.getvalue())) == 2


@pytest.mark.parametrize("scenario", scenarios.ALL, ids=lambda scenario: scenario.__name__)
def test_every_map_has_a_scale_north_and_both_countries(rendered, scenario):
    mapped = [page for page in pages(rendered(scenario)) if "Centre " in page]
    assert all(re.search(r" 0 [125]0* k?m N ", page) for page in mapped)
    page = mapped[0]
    assert "Kilometre of the" in page
    assert "NORWAY" in page
    assert "SWEDEN" in page


@pytest.mark.parametrize("scenario", scenarios.ALL, ids=lambda scenario: scenario.__name__)
def test_no_missing_value_is_printed_raw(rendered, scenario):
    assert not re.search(r"\b(nan|NaT|inf|<NA>)\b", text(rendered(scenario)))


def test_pages_are_a4_numbered_and_use_embedded_fonts_alone(rendered):
    pdf = rendered(scenarios.synchronised)
    document = pypdf.PdfReader(io.BytesIO(pdf))
    for number, (page, words) in enumerate(zip(document.pages, pages(pdf), strict=True), 1):
        assert [round(x * 25.4 / 72) for x in page.mediabox.upper_right] == [210, 297]
        assert re.search(rf"Page {number} of ?{len(document.pages)}\b", words)
        assert all(
            "/FontFile2" in x["/FontDescriptor"] for x in page["/Resources"]["/Font"].values()
        )


def test_nordic_and_sami_letters_can_be_searched(rendered):
    assert scenarios.LETTERS in text(rendered(scenarios.long_text))


def test_users_markup_stays_text(rendered):
    assert scenarios.MARKUP in text(rendered(scenarios.long_text))


def test_a_character_that_the_font_lacks_is_shown_by_its_code(rendered):
    assert "[U+4E2D][U+0007]" in text(rendered(scenarios.long_text))


def test_a_row_longer_than_a_page_loses_nothing(rendered):
    assert text(rendered(scenarios.long_text)).count("entry") == 120


@given(st.text("<>&;/\"'=#bipara ÁŊ1$%{}\n\t", max_size=60))
def test_any_text_comes_through_a_paragraph(words):
    load_fonts()
    printed = Paragraph(markup(words), style.BODY).getPlainText()
    assert "".join(printed.split()) == "".join(words.split())


@given(st.floats(-2000, 2000), st.floats(0.01, 2000))
def test_an_axis_has_a_few_true_ticks(low, span):
    marks = ticks(low, low + span, 8)
    assert 2 <= len(marks) <= 9
    for value, label in marks:
        assert float(label.replace("−", "-").replace(",", "")) == pytest.approx(value, abs=1e-9)
        assert low - 1e-6 <= value <= low + span + 1e-6


def test_the_readings_are_mapped_for_the_occasions_that_carry_the_finding(rendered):
    said = text(rendered(scenarios.many_occasions))
    # The level is highest on every ninth day.
    assert re.findall(r"Occasion (\d+), [\d-]+ (?:0|Single)", said)[:3] == ["9", "18", "27"]
    assert "Of the 45 occasions that count there, the highest are shown." in said
    assert "A single reading over the limit is no exceedance" in said


def test_a_far_station_is_named_with_its_distance(rendered):
    first = pages(rendered(scenarios.synchronised))[0]
    assert all(words in first for words in ("Overview", "Detail", "8.2 km to S1"))
