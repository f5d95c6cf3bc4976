"""From a receiver's level to field strength, at 50 Ω."""

import numpy as np
from numpy.typing import ArrayLike

from analyzer.arrays import Floats

DBM_TO_DBUV = 106.99
SUBCARRIERS_PER_BLOCK = 12

LTE_BLOCKS = {1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}
NR_BLOCKS: dict[int, dict[float, int]] = {
    15: {5: 25, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 35: 188, 40: 216, 45: 242, 50: 270},
    30: {5: 11, 10: 24, 15: 38, 20: 51, 25: 65, 30: 78, 35: 92, 40: 106, 45: 119, 50: 133,
         60: 162, 70: 189, 80: 217, 90: 245, 100: 273},
}  # fmt: skip
"""Resource blocks by channel width in MHz; for NR, by subcarrier spacing in kHz first."""


ONE_DBM_AT_ONE_METRE_DBUV_M = 104.77
"""The field in free space from an e.i.r.p. of 0 dBm."""

RAYLEIGH_MEDIAN_ERROR_DB = 6.3
"""Over √n, the standard error of the median of n independent samples under Rayleigh fading."""


def band_spacing_khz(frequency_mhz: float) -> int:
    """NR's usual subcarrier spacing: 15 kHz in the FDD bands, 30 kHz in the TDD bands."""
    return 15 if frequency_mhz < 2300 or 2620 <= frequency_mhz <= 2690 else 30


def block_correction_db(bandwidth_mhz: ArrayLike, reference_mhz: float) -> Floats:
    """How much more a block this wide may carry than the reference block (clause 2.4)."""
    return 10 * np.log10(np.asarray(bandwidth_mhz, dtype=np.float64) / reference_mhz)


def antenna_factor_db_m(frequency_mhz: ArrayLike, gain_dbi: ArrayLike) -> Floats:
    """Field strength in dB(µV/m) less the voltage in dB(µV) at the antenna's terminals."""
    return 20 * np.log10(frequency_mhz) - np.asarray(gain_dbi) - 29.77


def full_load_db(blocks: int, bandwidth_mhz: float, reference_mhz: float) -> float:
    """From the power of one subcarrier (RSRP) to that of a full channel per reference block."""
    channel_db = 10 * np.log10(SUBCARRIERS_PER_BLOCK * blocks)
    return float(channel_db - block_correction_db(bandwidth_mhz, reference_mhz))
