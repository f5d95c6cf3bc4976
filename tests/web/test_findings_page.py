"""The findings page says what the report says."""

import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.web.work.profiles import thinned
from tests import cases
from tests.web.desk import log_file, pdf_text, words


def test_robustness_and_the_prediction_have_the_words_and_figures_of_the_report(desk, answers_only):
    """A road 700 m inside is out of a corridor of 500 m."""
    case = desk.new_case([cases.station()])
    logs = cases.two_days(inside_m=700, field=44.98)
    desk.upload(case, *(log_file(f"{n}.csv", log) for n, log in enumerate(logs)))
    page = desk.admin.get("/cases/1/")
    prediction, report = (
        page.context["prediction"],
        pdf_text(desk.filed(desk.file(case), "report.pdf")),
    )
    count = len(page.context["segments"])
    for text in (
        f"Findings that hold under every other choice of method that was tried: 0 of {count}.",
        "Corridor halved to 500 m: too few readings or occasions are left to judge any finding.",
        f"Plain median of all readings {count} of {count} +13.0 0.0",
        "+13.0 +13.0 fails +13.0 +13.0",
        "The case gives no terrain, so the path is taken over a smooth earth.",
        prediction["caption"],
    ):
        assert text in words(page)
        assert text in report
    figures = dict(pair for _, group in prediction["figures"] for pair in group)
    assert (figures["Measured"], figures["Reduction needed, dB"]) == ("45.0", "13.0")
    assert " ".join(figures.values()) in report
    assert [x["label"] in report for x in prediction["section"]["traces"].values()] == [True] * 3


def test_a_cell_with_no_listed_station_has_no_profile_and_the_page_says_why(desk, answers_only):
    desk.supported_case()
    page = desk.read("/cases/1/")
    assert "No listed station is matched to this cell" in page
    assert "Every finding holds under every other choice" in page
    assert re.search(r"segments on the road 50 m from the border, \d+ km [a-z-]+ of \w+", page)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(1, 5000), st.floats(0, 1))
def test_a_thinned_profile_keeps_its_ends_and_a_ridge_one_point_wide(count, where):
    km, height_m = np.arange(count) * 0.03, np.zeros(count)
    height_m[ridge := int(where * (count - 1))] = 300
    points = thinned(km, height_m)
    assert len(points) <= 202
    assert [round(km[ridge], 3), 300] in points
    assert (points[0][0], points[-1][0]) == (0, round(km[-1], 3))
