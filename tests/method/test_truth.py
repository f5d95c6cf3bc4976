"""A few trials of `benchmarks/truth.py`, whose full table is in the manual."""

import pytest

from benchmarks.truth import Scenario, trial


@pytest.mark.parametrize("shadowing_db", [0, 6])
@pytest.mark.parametrize(("excess_db", "firm"), [(0, False), (20, True)])
def test_a_compliant_cell_is_not_firm_and_a_far_too_strong_one_is(shadowing_db, excess_db, firm):
    scenario = Scenario("", "firm", "", excess_db, length_m=2000)
    assert [trial(scenario, shadowing_db, [seed])["firm"] for seed in range(4)] == [firm] * 4
