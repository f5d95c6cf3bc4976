"""A border of very many points gives a report or a stated limit."""

import numpy as np
import pytest

from analyzer.case.case import load_case
from analyzer.geometry import nearest
from tests import capped
from tests.cases import live_days, position, write_case


def winding(points, length_m, jagged_m=0.0):
    along_m = np.linspace(0, length_m, points)
    noise_m = np.random.default_rng(1).normal(0, jagged_m, points)
    return np.column_stack([along_m, 20 * np.sin(along_m / 150) + noise_m]).tolist()


@pytest.mark.parametrize(
    ("points", "length_m", "jagged_m", "status", "said"),
    [
        (1_000_000, 1_000_000, 0, 0, "support a complaint"),
        (7_000, 3_000, 100, 0, "support a complaint"),
        (200_000, 1_000_000, 5, 2, "The limit is 100,000"),
    ],
)
def test_under_caps(points, length_m, jagged_m, status, said, tmp_path):
    corners = winding(points, length_m, jagged_m)
    logs = live_days(inside_m=500, field=80)
    case = write_case(tmp_path, logs, corners=corners, synchronised=True)
    result = capped.run("report", case, "--out", tmp_path / "r.pdf")
    assert result[0] == status and said in result[1]


def test_thinning_moves_the_line_by_half_a_metre_at_most(tmp_path):
    corners = winding(120_000, 30_000)
    line = load_case(write_case(tmp_path, [], corners=corners)).border.line
    assert len(line.lat) < 5_000
    assert np.abs(line.locate(*position(*np.array(corners).T)).left_m).max() <= 0.5


def test_the_nearest_edge_is_the_same_in_small_batches(tmp_path, monkeypatch):
    line = load_case(write_case(tmp_path, [], corners=winding(900, 9_000, 10))).border.line
    places = position(*np.random.default_rng(2).uniform(-2000, 9000, (2, 3000)))
    whole = line.locate(*places)
    monkeypatch.setattr(nearest, "_MOST_PAIRS", 200)
    assert np.array_equal(line.locate(*places).chainage_m, whole.chainage_m)
