"""What the desk's analysis publishes, and that what it keeps between jobs changes no result."""

import pandas as pd
import pytest

import analyzer
from analyzer.web.storage.results import latest_results
from analyzer.web.storage.snapshot import opened, take_snapshot

pytestmark = pytest.mark.usefixtures("answers_only")


def fresh(case, **options):
    """As on the command line: outside any job, nothing is taken from the cache."""
    with opened(take_snapshot(case.id)) as loaded:
        return analyzer.analyze(loaded.path, **options)


def test_the_robustness_follows_the_answer_and_is_that_of_the_report(desk):
    case = desk.supported_case()
    assert desk.summary(case)["robustness"] is True
    published = latest_results(case.id).table("robustness")
    assert len(published)
    pd.testing.assert_frame_equal(published, fresh(case, robustness=True).robustness)
