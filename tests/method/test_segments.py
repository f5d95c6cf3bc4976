"""The properties of segments, checked against a slow and literal reading of the rule."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.method.s09_segments.coverage import Rule, Visit, counting
from analyzer.method.s09_segments.cutting import Cutter
from tests.cases import DAY_1, DAY_2, DAY_3, drive, every, live_days, two_days


@st.composite
def passes(draw, spacings=(2, 7, 12, 25, 45)):
    """The chainages of one occasion's readings: uneven, and perhaps with a hole."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    start_m, length_m = draw(st.integers(1000, 1200)), draw(st.integers(60, 600))
    gaps_m = draw(st.sampled_from(spacings)) * random.uniform(0.6, 1.2, 400)
    if draw(st.booleans()):
        gaps_m[random.integers(40)] += 45
    along_m = start_m + np.cumsum(gaps_m)
    return along_m[along_m < start_m + length_m + 110]


campaigns = st.lists(passes(), min_size=2, max_size=4)


def visit(along_m):
    """One occasion on a road that runs straight along the border."""
    steps = pd.Series(along_m).groupby((along_m // 5).astype(int))
    first_m, last_m = steps.min().tolist(), steps.max().tolist()
    run = np.cumsum(np.append(0, np.subtract(first_m[1:], last_m[:-1]) > 50))
    ends = np.searchsorted(run, run).tolist(), (np.searchsorted(run, run, "right") - 1).tolist()
    return Visit(
        Rule(100, 10, 50, 5), steps.min().index.tolist(), first_m, last_m, first_m, last_m, *ends
    )


def cut(occasions):
    """The start and end of each piece in metres, and the occasions that count in it."""
    visits = [visit(along_m) for along_m in occasions]
    pieces = Cutter(visits, required=2, shift_m=0).cut(may_count=True)
    return [(5 * a, 5 * (b + 1), set(counting(visits, a, b))) for a, b in pieces]


def covers(along_m, start_m, end_m):
    """The first and last reading in the stretch if they cover it, else None."""
    inside = along_m[(along_m >= start_m) & (along_m < end_m)]
    if len(set(inside // 5)) < 10 or inside[-1] - inside[0] < 100:
        return None
    return (inside[0], inside[-1]) if np.diff([start_m, *inside, end_m]).max() <= 50 else None


def in_common(ranges):
    return (
        all(ranges) and min(last for _, last in ranges) - max(first for first, _ in ranges) >= 100
    )


def two_cover(occasions, start_m, end_m):
    ranges = [covers(along_m, start_m, end_m) for along_m in occasions]
    return any(in_common(pair) for pair in itertools.combinations(ranges, 2))


@given(campaigns)
def test_every_occasion_that_covers_counts_unless_it_shares_too_little(occasions):
    for start_m, end_m, counted in cut(occasions):
        ranges = [covers(along_m, start_m, end_m) for along_m in occasions]
        own = [ranges[occasion] for occasion in counted]
        assert not own or in_common(own)
        assert not any(in_common([*own, r]) for i, r in enumerate(ranges) if i not in counted)


@given(campaigns)
def test_segments_do_not_overlap_and_hold_every_reading(occasions):
    holders = pd.IntervalIndex.from_tuples([piece[:2] for piece in cut(occasions)], closed="left")
    assert holders.is_non_overlapping_monotonic
    assert (holders.get_indexer(np.concatenate(occasions)) >= 0).all()


@given(campaigns)
def test_no_stretch_that_two_occasions_cover_lies_between_segments(occasions):
    found = [piece for piece in cut(occasions) if len(piece[2]) >= 2]
    lows_m, highs_m = [1000, *(x[1] for x in found)], [*(x[0] for x in found), 1920]
    for low_m, high_m in zip(lows_m, highs_m, strict=True):
        for start_m in np.arange(low_m, high_m - 100, 15):
            ends_m = np.arange(high_m, start_m + 100, -25)
            assert not any(two_cover(occasions, start_m, end_m) for end_m in ends_m)


@given(st.lists(passes(spacings=(2, 4, 7)), min_size=2, max_size=4))
def test_dense_drives_give_short_segments(occasions):
    lengths_m = [end_m - start_m for start_m, end_m, counted in cut(occasions) if len(counted) >= 2]
    assert all(100 <= length_m <= 100 + 50 + 120 for length_m in lengths_m)


@pytest.mark.parametrize("seed", range(3))
def test_levels_and_the_order_of_files_and_rows_move_no_boundary(run, seed):
    random = np.random.default_rng(seed)
    along_m = [np.cumsum(random.uniform(2, 20, 90)) + random.uniform(1000, 1300) for _ in range(3)]

    def logs(seed):
        days = zip((DAY_1, DAY_2, DAY_3), along_m, strict=True)
        return [
            live_days(
                x,
                50 + 3 * np.sin(x),
                70,
                days=[day],
                seed=seed + len(x) + int(x[0]),
                spread_db=None,
            )[0]
            for day, x in days
        ]

    findings = run(logs(0))
    pd.testing.assert_frame_equal(findings.segments, run(logs(1)).segments)
    shuffled = [log.sample(frac=1, random_state=1) for log in logs(0)[::-1]]
    pd.testing.assert_frame_equal(findings.findings, run(shuffled).findings)


def test_a_long_even_drive_is_cut_at_the_least_length(run):
    segments = run(two_days(every(5, 1000, 3095))).segments
    assert segments["road_m"][1:-1].tolist() == pytest.approx([105] * 18, abs=0.02)


def test_the_order_of_files_changes_nothing(run):
    logs = [drive(day, field=np.linspace(25, 40, 101)) for day in (DAY_1, DAY_2, DAY_3)]
    pd.testing.assert_frame_equal(run(logs).findings, run(logs[::-1]).findings)


def test_two_short_drives_are_not_lost_among_long_ones(run):
    short = [drive(day, every(4, 1152, 1260)) for day in (DAY_3, "2026-05-10T08:00:00Z")]
    assert run([*two_days(field=20), *short]).complaint_supported


def test_a_third_occasion_a_little_sparser_still_counts_everywhere(run):
    findings = run([drive(DAY_1), drive(DAY_2, field=20), drive(DAY_3, every(13, 1003, 1400))])
    assert set(findings.findings["verdict"]) == {"exceeded"}
