"""Technologies by name, and channel numbers as downlink frequencies (NaN where there is none)."""

import re

import numpy as np

from analyzer.tables.names import key_of

FIRST_NR_ARFCN = 100_000
"""Channel numbers of NR bands lie above this, and those of LTE below."""

# 3GPP TS 36.101 table 5.7.3-1. Band: lowest frequency in MHz, first and last EARFCN.
_LTE_BANDS = {
    1: (2110, 0, 599), 2: (1930, 600, 1199), 3: (1805, 1200, 1949), 4: (2110, 1950, 2399),
    5: (869, 2400, 2649), 6: (875, 2650, 2749), 7: (2620, 2750, 3449), 8: (925, 3450, 3799),
    9: (1844.9, 3800, 4149), 10: (2110, 4150, 4749), 11: (1475.9, 4750, 4949),
    12: (729, 5010, 5179), 13: (746, 5180, 5279), 14: (758, 5280, 5379), 17: (734, 5730, 5849),
    18: (860, 5850, 5999), 19: (875, 6000, 6149), 20: (791, 6150, 6449), 21: (1495.9, 6450, 6599),
    22: (3510, 6600, 7399), 23: (2180, 7500, 7699), 24: (1525, 7700, 8039), 25: (1930, 8040, 8689),
    26: (859, 8690, 9039), 27: (852, 9040, 9209), 28: (758, 9210, 9659), 29: (717, 9660, 9769),
    30: (2350, 9770, 9869), 31: (462.5, 9870, 9919), 32: (1452, 9920, 10359),
    33: (1900, 36000, 36199), 34: (2010, 36200, 36349), 35: (1850, 36350, 36949),
    36: (1930, 36950, 37549), 37: (1910, 37550, 37749), 38: (2570, 37750, 38249),
    39: (1880, 38250, 38649), 40: (2300, 38650, 39649), 41: (2496, 39650, 41589),
    42: (3400, 41590, 43589), 43: (3600, 43590, 45589), 44: (703, 45590, 46589),
    45: (1447, 46590, 46789), 46: (5150, 46790, 54539), 47: (5855, 54540, 55239),
    48: (3550, 55240, 56739), 49: (3550, 56740, 58239), 50: (1432, 58240, 59089),
    51: (1427, 59090, 59139), 52: (3300, 59140, 60139), 53: (2483.5, 60140, 60254),
    65: (2110, 65536, 66435), 66: (2110, 66436, 67335), 67: (738, 67336, 67535),
    68: (753, 67536, 67835), 69: (2570, 67836, 68335), 70: (1995, 68336, 68585),
    71: (617, 68586, 68935), 72: (461, 68936, 68985), 73: (460, 68986, 69035),
    74: (1475, 69036, 69465), 75: (1432, 69466, 70315), 76: (1427, 70316, 70365),
    85: (728, 70366, 70545), 87: (420, 70546, 70595), 88: (422, 70596, 70645),
}  # fmt: skip

_BANDS_MHZ = {
    n: (low, low + (last + 1 - first) / 10) for n, (low, first, last) in _LTE_BANDS.items()
}
_BANDS_MHZ |= {77: (3300, 4200), 78: (3300, 3800), 79: (4400, 5000)}  # TS 38.104 table 5.2-1
_BANDS_MHZ |= dict.fromkeys(range(257, 264), (24250, 71000))

# Each raster: first and last number, the first's frequency and the step, in MHz.
_LTE = [(first, last, low_mhz, 0.1) for low_mhz, first, last in _LTE_BANDS.values()]
_NR = [
    (FIRST_NR_ARFCN, 599_999, 500, 0.005),
    (600_000, 2_016_666, 3000, 0.015),
    (2_016_667, 3_279_165, 24250.08, 0.06),
]
_GSCN = [(7499, 22255, 3000, 1.44), (22256, 26639, 24250.08, 17.28)]
_GSM = [
    (0, 124, 935, 0.2),
    (128, 251, 869.2, 0.2),
    (512, 885, 1805.2, 0.2),
    (975, 1023, 925.2, 0.2),
]
_UMTS = [
    (1537, 1738, 2112.4, 0.2),
    (2937, 3088, 927.4, 0.2),
    (4357, 4458, 871.4, 0.2),
    (9662, 10838, 1932.4, 0.2),
]

_BAND_WORD = re.compile(r"(?:(?:band|lte|nr|5g|4g)[ _]?)*[nbl]?(\d{1,4})(?: ?mhz)?(?: ?[-(].*)?")

_TECHNOLOGIES = {
    "other": "^([23]5?g|gsm|gprs|edge|umts|w?cdma|tds|hs[du]?pa|utra|evdo|wifi|i?wlan|other)",
    "NR": "nr|5g|endc|nsa|^sa$",
    "LTE": "lte|4g|eutra",
}


def technology_named(word: str) -> str | None:
    """`NR`, `LTE` or `other` for such words as `5G NSA`, `4G+` and `UMTS`."""
    key = key_of(word.replace("4.5G", "4G"))
    return next((name for name, words in _TECHNOLOGIES.items() if re.search(words, key)), None)


def band_mhz(word: str) -> tuple[float, float] | None:
    """The edges of the band that a word names: `n28`, `Band 3 - 1800`, `78` or `L1800`."""
    match = _BAND_WORD.fullmatch(word.strip().lower())
    if not match:
        return None
    if (number := int(match[1])) >= 400:  # named for its frequency
        return 0.85 * number, 1.15 * number
    return _BANDS_MHZ.get(number)


def names_nr_band(word: str) -> bool:
    return re.search(r"(?<![a-z])(nr? ?|5g ?)\d", word.lower()) is not None


def arfcn_mhz(numbers: np.ndarray) -> np.ndarray:
    """For EARFCNs and NR-ARFCNs, which do not overlap."""
    return _on_raster(numbers, _LTE + _NR)


def gscn_mhz(numbers: np.ndarray) -> np.ndarray:
    return _on_raster(numbers, _GSCN)


def legacy_mhz(numbers: np.ndarray) -> np.ndarray:
    """For the common GSM and UMTS bands. GSM 1900 has the numbers of 1800, and reads as it."""
    return _on_raster(numbers, _GSM + _UMTS)


def _on_raster(numbers: np.ndarray, rasters: list) -> np.ndarray:
    first, last, start_mhz, step_mhz = np.array(rasters, float).T
    index = np.searchsorted(first, numbers, "right") - 1
    inside = (index >= 0) & (numbers <= last[index]) & (numbers == np.rint(numbers))
    return np.where(inside, start_mhz[index] + step_mhz[index] * (numbers - first[index]), np.nan)
