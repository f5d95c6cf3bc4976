"""Made-up cases that release 0.1.0 judged wrongly, with the results that came with them."""

import pytest

import analyzer
from tests.method.outcomes import margin_db

NOT_SUPPORTED = [
    "placeholder-level", "own-cell-mcc-from-the-phone-in-the-cab", "far-above-the-named-station",
    "at-the-reporting-floor", "lone-cell-empty-scans-left-out", "held-value",
    "slowing-at-a-hot-spot", "stop-with-a-wandering-fix", "best-of-four-fading-beams",
    "rounded-copy", "one-operator-is-synchronised", "masked-by-the-own-cell", "clean-and-weak",
]  # fmt: skip
MARGINS_DB = {
    "back-by-an-inland-road": 13,
    "beams-stamped-1-ms-apart": 13,
    "scanner-beside-a-phone": 18,
    "a-second-team-fills-the-pause": 13,
    "3600-48-one-day-and-3600-5-the-next": 13,
    "straight-road-beside-a-river-border": 18,
    "spacing-stated-in-the-log": 1.5,
}


@pytest.fixture
def judge(shared):
    return lambda name: analyzer.analyze(shared / "faults" / "verdicts" / name)


@pytest.mark.parametrize("name", NOT_SUPPORTED)
def test_no_complaint_is_supported(judge, name):
    assert not judge(name).complaint_supported


@pytest.mark.parametrize("name", MARGINS_DB)
def test_the_complaint_is_supported_by_its_margin(judge, name):
    assert margin_db(judge(name)) == pytest.approx(MARGINS_DB[name], abs=0.5)


def test_only_the_clean_case_is_firm(judge):
    firm = [judge(name).complaint_firm for name in ("ghost-pci", "cured-since", "clean-and-strong")]
    assert firm == [False, False, True]


def test_only_the_masked_case_has_a_blind_spot(judge):
    assert "masked" in set(judge("masked-by-the-own-cell").blind_spots["kind"])
    assert judge("clean-and-weak").blind_spots.empty
