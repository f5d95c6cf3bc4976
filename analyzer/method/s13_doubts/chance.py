"""Could a compliant cell have given this, by fading and the error of calibration?

Some segment always comes out high. Were the cell exactly at the limit everywhere, each segment's
mean of medians would be the limit, plus one error of calibration for them all, plus its own
fading. The chance is that of the highest of all that were searched reaching what was measured.
"""

import math

import numpy as np

from analyzer.arrays import Floats

FIRM_BELOW = 0.005
"""Half of the 1 in 100 that is promised, as real fading is not quite normal."""

_ERRORS = np.linspace(-4, 4, 41)
"""Of calibration, in standard uncertainties."""
_WEIGHTS = np.exp(-(_ERRORS**2) / 2) / np.exp(-(_ERRORS**2) / 2).sum()
_Z = np.linspace(-8, 9, 1701)
_LOG_BELOW = np.log([math.erfc(-z / math.sqrt(2)) / 2 for z in _Z])
"""The logarithm of the normal distribution function."""


def chance_of(
    excess_db: Floats, fading_db: Floats, uncertainty_db: Floats, searched: Floats
) -> Floats:
    """`fading_db` is the standard error of the excess; `uncertainty_db` is expanded (95 %)."""
    chance = np.zeros(len(excess_db))
    for error, weight in zip(_ERRORS, _WEIGHTS, strict=True):
        z = (excess_db - error * uncertainty_db / 2) / fading_db
        all_lower = searched * np.interp(z, _Z, _LOG_BELOW)
        chance -= weight * np.expm1(all_lower)
    return chance
