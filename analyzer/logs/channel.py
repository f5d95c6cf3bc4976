"""`frequency_mhz`, for the cells to which a log gives no channel at all."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from analyzer.errors import InputError
from analyzer.logs.draft import FIELD, LTE, NR, UNSTATED, Draft, Reason
from analyzer.logs.options import LogOptions
from analyzer.tables.channels import band_mhz, names_nr_band
from analyzer.tables.decoding import Text
from analyzer.tables.numbers import distinct
from analyzer.tables.questions import question

USUAL_MHZ = 3600.0
"""The middle of the band that 5G has at Europe's borders."""

_ANY_BAND = (0.0, np.inf)


def bands_mhz(values: pa.ChunkedArray | None, count: int, *, nr_alone: bool) -> np.ndarray:
    """The edges of the band that each row names. With `nr_alone`, LTE's bands are an anchor's."""
    if values is None:
        return np.broadcast_to(_ANY_BAND, (count, 2))
    words, codes = distinct(values)
    edges = [band_mhz(word) if names_nr_band(word) or not nr_alone else None for word in words]
    return np.array([x or _ANY_BAND for x in edges])[codes]


def give_channel(
    text: Text, drafts: Sequence[Draft], bands: Sequence[np.ndarray], options: LogOptions
) -> None:
    """One frequency cannot be both NR's and its LTE anchor's, nor lie outside a row's band."""
    lacking = [
        (draft, band)
        for draft, band in zip(drafts, bands, strict=True)
        if np.isnan(draft.frequency_mhz).all()
    ]
    if not lacking:
        return
    has_nr = any(NR in draft.technology for draft in drafts)
    meant = LTE if options.technology == "LTE" or not has_nr else NR
    if has_nr and meant == LTE:
        text.used.add("technology")
    named, mhz = [], options.frequency_mhz
    for draft, band in lacking:
        is_meant = np.isin(draft.technology, (meant, UNSTATED)) | (draft.quantity == FIELD)
        named.append(band[is_meant & draft.usable])
        if mhz:
            draft.set_aside((mhz < band[:, 0]) | (mhz > band[:, 1]), Reason.OTHER_BAND)
            draft.frequency_mhz = np.where(is_meant, mhz, np.nan)
            text.used |= {"frequency_mhz"} if is_meant.any() else set()
        draft.set_aside((draft.technology == LTE) & (meant == NR), Reason.ANCHOR)
    edges = np.concatenate(named)
    if mhz and len(edges) and not any(draft.usable.any() for draft in drafts):
        cause = f"{text.name}: its rows name another band than that of {mhz:g} MHz."
        raise question(f"{cause} Give the channel that was measured.", "frequency_mhz")
    others = [d.frequency_mhz[(d.technology == NR) | (meant != NR)] for d in drafts]
    if len(edges) and all(np.isnan(x).all() for x in others):
        raise _no_channel(text.name, meant == NR, np.unique(edges[edges[:, 0] > 0], axis=0))


def _no_channel(name: str, is_nr: bool, bands: np.ndarray) -> InputError:
    cause = f"{name}: gives no channel or frequency{' for NR' * is_nr}."
    usual = [(low, high) for low, high in bands if low <= USUAL_MHZ <= high]
    if usual or len(bands) == 1:
        low, high = usual[0] if usual else bands[0]
        cause += f" It names a band from {low:.0f} to {high:.0f} MHz: give the channel in it."
        return question(cause, "frequency_mhz", USUAL_MHZ if usual else round((low + high) / 2, 1))
    if is_nr and not len(bands):
        cause += f" If the receiver was locked to one, such as {USUAL_MHZ:g} MHz, state it."
        return question(cause, "frequency_mhz", USUAL_MHZ)
    return question(f"{cause} If the receiver was locked to one, state it.", "frequency_mhz")
