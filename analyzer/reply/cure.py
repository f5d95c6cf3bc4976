"""The least change of power, tilt and azimuth that cures every measured segment."""

import math
from collections.abc import Iterable
from functools import cache
from itertools import product

import numpy as np

from analyzer.reply.change import Setup, kind_of
from analyzer.reply.study import Study

POWER_STEP_DB = 0.1
TILT_STEP_DEG = 0.5
TURN_STEP_DEG = 1
MOST_ELECTRICAL_DEG, MOST_MECHANICAL_DEG = 12.0, 10.0
WORTH_A_MIX = 0.01
"""The share of the coverage that a mix must save to be worth its second change."""

_COARSE_TURN, _COARSE_TILT = 10, 4  # steps

Move = tuple[int, int]
"""Steps of turn, clockwise, and of downtilt."""


class Search:
    """For any setting of the antenna, the power that is still to be cut follows at once."""

    def __init__(self, study: Study) -> None:
        self.study, self._tilts = study, _tilt_ladder(study)
        self._most_turn = 0 if study.now.azimuth_deg is None else 180 // TURN_STEP_DEG
        self._lacking_db = cache(lambda move: study.lacking_db(self._aimed(move)))
        self._kept = cache(lambda move: study.coverage_kept(self._setup(move)))

    def options(self) -> list[Setup]:
        """The least change of each kind that cures alone, and a mix if one is worth it."""
        tilts = ((0, tilt) for tilt in range(1, len(self._tilts)))
        turns = [self._first_without_a_cut(self._turns(way)) for way in (1, -1)]
        turn = max(filter(None, turns), key=self._kept, default=None)
        moves = [(0, 0), *filter(None, [self._first_without_a_cut(tilts), turn])]
        mix = self._trimmed(self._best())
        saves_power = self._cut_db(mix) < self._cut_db((0, 0))
        if saves_power and self._kept(mix) > self._kept((0, 0)) + WORTH_A_MIX and mix not in moves:
            moves.append(mix)
        return [self._setup(move) for move in moves]

    def tempting_turn(self) -> Setup | None:
        """The least turn that cures the measured roads, if it only moves the excess."""
        turns = sorted([*self._turns(1), *self._turns(-1)], key=lambda move: abs(move[0]))
        curing = [move for move in turns if self._lacking_db(move)[0] <= 0]
        least = [move for move in curing if abs(move[0]) == abs(curing[0][0])]
        return self._aimed(least[0]) if least and all(map(self._cut_db, least)) else None

    def _turns(self, way: int) -> Iterable[Move]:
        return ((way * turn, 0) for turn in range(1, self._most_turn + 1))

    def _first_without_a_cut(self, moves: Iterable[Move]) -> Move | None:
        return next((move for move in moves if not self._cut_db(move)), None)

    def _best(self) -> Move:
        """The most coverage: on a coarse grid, and then uphill from the best of each way."""
        turns = range(-self._most_turn, self._most_turn + 1, _COARSE_TURN)
        grid = list(product(turns, range(0, len(self._tilts), _COARSE_TILT)))
        halves = [[move for move in grid if way * move[0] >= 0] for way in (1, -1)]
        return max((self._uphill(max(half, key=self._kept)) for half in halves), key=self._kept)

    def _uphill(self, move: Move) -> Move:
        while True:
            near = [
                (move[0] + turn, move[1] + tilt)
                for turn, tilt in product((0, -1, 1, -4, 4), (0, -1, 1, -2, 2))
                if abs(move[0] + turn) <= self._most_turn and 0 <= move[1] + tilt < len(self._tilts)
            ]
            if (best := max(near, key=self._kept)) == move:
                return move
            move = best

    def _trimmed(self, move: Move) -> Move:
        """Without any step of turn or tilt that the cure does not need."""
        turn, tilt = move
        for less in ((turn - int(np.sign(turn)), tilt), (turn, max(tilt - 1, 0))):
            if less != move and self._cut_db(less) <= self._cut_db(move):
                return self._trimmed(less)
        return move

    def _cut_db(self, move: Move) -> float:
        return math.ceil(round(max(self._lacking_db(move)) / POWER_STEP_DB, 6)) * POWER_STEP_DB

    def _aimed(self, move: Move) -> Setup:
        now, (electrical_deg, mechanical_deg) = self.study.now, self._tilts[move[1]]
        if move[0] and now.azimuth_deg is not None:
            now = now._replace(
                azimuth_deg=round((now.azimuth_deg + move[0] * TURN_STEP_DEG) % 360, 6)
            )
        return now._replace(electrical_tilt_deg=electrical_deg, mechanical_tilt_deg=mechanical_deg)

    def _setup(self, move: Move) -> Setup:
        aimed, cut_db = self._aimed(move), self._cut_db(move)
        return aimed._replace(eirp_dbm=round(aimed.eirp_dbm - cut_db, 6)) if cut_db else aimed


def recommended(study: Study, options: list[Setup]) -> Setup:
    """That which keeps most of the coverage."""

    def merit(option: Setup) -> float:
        return study.coverage_kept(option) - WORTH_A_MIX * (kind_of(study.now, option) == "mixed")

    return max(options, key=merit)


def _tilt_ladder(study: Study) -> list[tuple[float, float]]:
    """Electrical and mechanical downtilt, from today's on. Electrical comes first: no climb."""
    antenna = study.antenna
    electrical_deg, mechanical_deg = antenna.electrical_tilt_deg, antenna.mechanical_tilt_deg
    ladder = [(electrical_deg, mechanical_deg)]
    if not antenna.shaped_in_elevation:
        return ladder
    start_deg = electrical_deg or (antenna.pattern.tilt_deg if antenna.pattern else 0)
    ladder += [(tilt, mechanical_deg) for tilt in _steps(start_deg, MOST_ELECTRICAL_DEG)]
    if antenna.azimuth_deg is not None:  # an omnidirectional antenna would only lean
        ladder += [(ladder[-1][0], tilt) for tilt in _steps(mechanical_deg, MOST_MECHANICAL_DEG)]
    return ladder


def _steps(start_deg: float, most_deg: float) -> list[float]:
    count = math.floor((most_deg - start_deg) / TILT_STEP_DEG + 1e-9)
    return [round(start_deg + step * TILT_STEP_DEG, 6) for step in range(1, count + 1)]
