"""Which cell each level belongs to: its technology, channel, PCI, beam and country code."""

import re

import numpy as np
import pyarrow as pa

from analyzer.errors import InputError
from analyzer.logs.draft import (
    LTE,
    NR,
    OTHER,
    POWER,
    RSRP,
    SS_RSRP,
    UNSTATED,
    Draft,
    Reason,
    whole_numbers,
)
from analyzer.logs.levels import Values, stated_quantity
from analyzer.logs.options import LogOptions
from analyzer.logs.readings import NONE
from analyzer.logs.slots import CHANNEL_ROLES, Slot, technology_of
from analyzer.tables.channels import (
    FIRST_NR_ARFCN,
    arfcn_mhz,
    gscn_mhz,
    legacy_mhz,
    technology_named,
)
from analyzer.tables.decoding import Text
from analyzer.tables.names import Column, key_of
from analyzer.tables.numbers import distinct, number_and_unit, to_floats, to_numbers, ungrouped
from analyzer.tables.questions import cure, listed, question, quoted
from analyzer.tables.units import MHZ_PER, bandwidth_unit, frequency_unit

_CODES = {None: UNSTATED, "LTE": LTE, "NR": NR, "other": OTHER}
_TRUE = {"true", "1", "yes", "y", "serving", "primary", "sann", "sant", "wahr"}
_FALSE = {"false", "0", "no", "n", "usann", "falskt", "falsch"}
_UNKNOWN_IDENTITIES = (2**16 - 1, 2**28 - 1, 2**31 - 1, 2**32 - 1)
_NOMINAL_MHZ = np.array(
    [1.4, 3, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 200, 400]
)


def identify(text: Text, slot: Slot, values: Values, draft: Draft, options: LogOptions) -> None:
    """Fill in the cell of each reading in `draft`, whose level and quantity are known."""
    if "pci" in values:
        draft.pci, draft.beam = _pci_and_beam(values["pci"])
    elif (draft.quantity <= RSRP).all():
        text.warnings.append(
            f"{text.name}: no column is known to hold the PCI of {quoted(slot.level.name)}, so its "
            f"readings name no cell. {cure('columns.pci', 'its name')}"
        )
    if "beam" in values:
        draft.beam = whole_numbers(to_numbers(values["beam"])[0], 0, 63)
    _set_network(slot, values, draft)
    _set_signal(values, draft)
    arfcn = _channel_numbers(values["arfcn"]) if "arfcn" in values else None
    _set_technology(text, slot, values, draft, arfcn, options)
    _set_frequency(text, slot, values, draft, arfcn)
    if slot.beside and slot.technology == "NR":
        _flag_anchors_columns(text, slot, slot.beside)
    if "bandwidth_mhz" in values:
        draft.bandwidth_mhz = _bandwidths(
            slot.columns["bandwidth_mhz"], values["bandwidth_mhz"], draft
        )


def _flag_anchors_columns(text: Text, slot: Slot, anchor: Column) -> None:
    nouns = {"pci": "PCI", "frequency_mhz": "frequency"}
    unmarked = [
        noun
        for role, noun in nouns.items()
        if role in slot.columns and not technology_of(slot.columns[role])
    ]
    if unmarked:
        text.warnings.append(
            f"{text.name}: {quoted(slot.level.name)} stands beside LTE's {quoted(anchor.name)}, so "
            f"the {' and the '.join(unmarked)} may be the LTE anchor's, and not the NR cell's. "
            "Check that against a scanner."
        )


def _set_network(slot: Slot, values: Values, draft: Draft) -> None:
    if "mcc" in values:
        draft.mcc = whole_numbers(to_numbers(values["mcc"])[0], 200, 999)
    if "cell_id" in values:
        number = to_numbers(values["cell_id"])[0]
        is_identity = (number > 0) & (number < 2**36 - 1) & ~np.isin(number, _UNKNOWN_IDENTITIES)
        draft.cell_id = np.where(is_identity, number, NONE).astype(np.int64)
    if "serving" in values:
        words, codes = distinct(values["serving"])
        is_reversed = slot.columns["serving"].key.startswith("neighbo")
        serves = _FALSE if is_reversed else _TRUE
        marks = [int(key_of(word) in serves) if key_of(word) else NONE for word in words]
        draft.serving = np.array(marks, np.int8)[codes]
        # On a neighbour's row, a phone repeats its own network's codes.
        draft.mcc[draft.serving != 1] = NONE
        draft.cell_id[draft.serving != 1] = NONE


def _set_signal(values: Values, draft: Draft) -> None:
    if "scs_khz" in values:
        draft.scs_khz = whole_numbers(to_numbers(values["scs_khz"])[0], 15, 120).astype(np.int8)
    for role in {"sinr_db", "rsrq_db"} & set(values):
        ratio_db = to_numbers(values[role])[0]
        setattr(draft, role, np.where(abs(ratio_db) <= 60, ratio_db, np.nan).astype(np.float32))


def _pci_and_beam(values: pa.ChunkedArray) -> tuple[np.ndarray, np.ndarray]:
    """From `52` or `52/0`."""
    if not pa.types.is_floating(values.type):
        words, codes = distinct(values)
        halves = [
            pa.chunked_array([[w.partition("/")[n] for w in words]], pa.string()) for n in (0, 2)
        ]
        pci = whole_numbers(_channel_numbers(halves[0]), 0, 1007)
        return pci[codes], whole_numbers(to_numbers(halves[1])[0], 0, 63)[codes]
    return whole_numbers(_channel_numbers(values), 0, 1007), np.full(len(values), NONE, np.int16)


def _channel_numbers(values: pa.ChunkedArray) -> np.ndarray:
    return ungrouped(to_numbers(values)[0])


def _set_technology(
    text: Text,
    slot: Slot,
    values: Values,
    draft: Draft,
    arfcn: np.ndarray | None,
    options: LogOptions,
) -> None:
    """By the level's name, else the row's word, else its channel, and last by the options."""
    technology = np.full(len(draft.line), _CODES[slot.technology], np.int8)
    is_stated = slot.technology is not None
    if "technology" in values and not is_stated:
        words, codes = distinct(values["technology"])
        technology = np.array([_CODES[technology_named(word)] for word in words], np.int8)[codes]
        is_stated = bool(technology.any())
        if not is_stated and len(unknown := sorted(set(filter(None, words)))) > 1:
            is_stated = True  # its rows differ, so no one option fits them all
            text.warnings.append(
                f"{text.name}, column {quoted(slot.columns['technology'].name)}: "
                f"{listed(unknown, 5)} are not known as technologies. Write LTE or NR there."
            )
    if slot.beside and slot.technology is None:  # the row says 5G of the other level
        technology[(technology == NR) | (technology == UNSTATED)] = LTE
    if (
        slot.technology is None
        and values.keys().isdisjoint((*CHANNEL_ROLES, "quantity"))
        and ((technology == NR) & (draft.quantity == RSRP)).any()
    ):
        text.warnings.append(
            f"{text.name}: the rows marked 5G have no channel. In non-standalone mode, a phone "
            f"may give the LTE anchor's level or PCI there: check {quoted(slot.level.name)}."
        )
    is_ss = (draft.quantity == SS_RSRP) & ~np.isnan(draft.level)
    if "quantity" in values:
        draft.set_aside(is_ss & (technology != NR) & (technology != UNSTATED), Reason.TECHNOLOGY)
    technology[is_ss] = NR  # a phone calls itself LTE while NR rides on an anchor

    is_open = (technology == UNSTATED) & (draft.quantity == RSRP)
    if is_open.any():
        if "gscn" in values:
            technology[is_open & (to_numbers(values["gscn"])[0] > 0)] = NR
        if arfcn is not None:
            known = is_open & ~np.isnan(arfcn_mhz(arfcn))
            technology[known & (arfcn >= FIRST_NR_ARFCN)] = NR
            if not technology[~is_open].any():  # else it may be a GSM or UMTS channel
                technology[known & (arfcn < FIRST_NR_ARFCN)] = LTE
        is_open &= (technology == UNSTATED) & ~np.isnan(draft.level)
        names_lte = "quantity" in values or slot.level.name.lower() == "rsrp_dbm"
        if is_open.any() and (names_lte or not is_stated):
            technology[is_open] = _technology_of_rsrp(
                text, slot, draft, is_open, options, names_lte
            )
    draft.technology = technology
    is_rsrp = draft.quantity == RSRP
    if is_rsrp.any():
        is_called_nr = stated_quantity(slot, options) == "ss_rsrp_dbm" and not slot.cells.technology
        if is_called_nr and (lte := (is_rsrp & (technology == LTE)).sum()):
            text.warnings.append(
                f"{text.name}: {lte:,} of its rows are LTE by its own word, so ss_rsrp_dbm had no "
                f"effect on their {quoted(slot.level.name)}."
            )
        draft.set_aside(
            is_rsrp & (technology == UNSTATED) & ~np.isnan(draft.level), Reason.TECHNOLOGY
        )
        draft.quantity[is_rsrp & (technology == NR)] = SS_RSRP
        draft.quantity[is_rsrp & (technology == OTHER)] = POWER  # RxLev or RSCP


def _technology_of_rsrp(
    text: Text, slot: Slot, draft: Draft, rows: np.ndarray, options: LogOptions, names_lte: bool
) -> int:
    """For RSRP of which the file does not say whether it is LTE's or NR's."""
    if stated_quantity(slot, options) == "ss_rsrp_dbm":
        text.used.add("quantity")
        return NR
    if options.technology:
        text.used.add("technology")
        return _CODES[options.technology]
    place = f"{text.name}, column {quoted(slot.level.name)}"
    if (draft.pci[rows] > 503).any() or (draft.beam[rows] > 0).any():
        cause = f"{place}: RSRP is LTE's, but the PCIs or beams are NR's."
        raise question(cause, "technology", "NR", ("NR", "LTE"))
    if not names_lte:
        text.warnings.append(f'{place}: was taken as LTE. If it is NR, give technology = "NR".')
    return LTE


def _set_frequency(
    text: Text, slot: Slot, values: Values, draft: Draft, arfcn: np.ndarray | None
) -> None:
    sources = []
    if "frequency_mhz" in values:
        sources.append(_frequencies(text, slot.columns["frequency_mhz"], values["frequency_mhz"]))
    if arfcn is not None:
        mhz = np.where(draft.technology == OTHER, legacy_mhz(arfcn), arfcn_mhz(arfcn))
        mhz[(draft.technology == LTE) & (arfcn >= FIRST_NR_ARFCN)] = np.nan
        of_anchor = (draft.technology == NR) & (arfcn < FIRST_NR_ARFCN)
        if sources:
            of_anchor &= np.isnan(sources[0])
        # Channel 0 is also what phones write for "unknown".
        if (anchored := of_anchor & (arfcn > 0) & ~np.isnan(mhz) & (abs(draft.level) < 200)).any():
            draft.set_aside(anchored, Reason.ANCHOR)
            text.warnings.append(
                f"{text.name}, line {draft.line[np.argmax(anchored)]}: a 5G row has the channel of "
                "its LTE anchor, so its NR cell is not known. Such readings were set aside, "
                f"{anchored.sum():,} in all. Measure with a scanner, or in standalone mode."
            )
        sources.append(np.where(of_anchor, np.nan, mhz))
    if "gscn" in values:
        sources.append(gscn_mhz(to_numbers(values["gscn"])[0]))
    for index, mhz in enumerate(sources):
        known = draft.frequency_mhz
        draft.frequency_mhz = np.where(np.isnan(known), mhz, known) if index else mhz


def _frequencies(text: Text, column: Column, values: pa.ChunkedArray) -> np.ndarray:
    numbers, units = to_numbers(values)
    place = f"{text.name}, column {quoted(column.name)}"
    if len(units) > 1 or not units <= set(MHZ_PER):
        raise InputError(f"{place}: does not hold frequencies in one unit. Export it in MHz.")
    unit = next(iter(units), column.unit if column.unit in MHZ_PER else None)
    by_size = frequency_unit(numbers[:: 1 + len(numbers) // 10_000])
    if by_size is None and unit in (None, "MHz"):
        cause = f"{place}: its values look like channel numbers, and not like MHz."
        raise question(cause, "columns.arfcn", column.name)
    if unit == "MHz" and by_size and by_size != unit:  # 3,600 with grouped digits comes here too
        text.warnings.append(
            f"{place}: the values are no radio frequencies in MHz. They were read as {by_size}."
        )
        unit = by_size
    mhz = numbers if (unit or by_size) == "MHz" else numbers * MHZ_PER[unit or by_size or ""]
    is_radio = (mhz >= 10) & (mhz < 100_000)
    return mhz if is_radio.all() else np.where(is_radio, mhz, np.nan)


def _bandwidths(column: Column, values: pa.ChunkedArray, draft: Draft) -> np.ndarray:
    def parse(text: str) -> float:
        named = re.fullmatch(r"MHZ_(\d+)(?:_(\d))?", text)  # as Network Survey writes it
        value, unit = number_and_unit(f"{named[1]}.{named[2] or 0}" if named else text)
        return value * MHZ_PER.get(unit or "MHz", np.nan)

    numbers = to_floats(values, parse)
    unit = bandwidth_unit(numbers[:: 1 + len(numbers) // 10_000])
    if column.unit in ("Hz", "kHz", "GHz") and not to_numbers(values[:100])[1]:
        unit = column.unit
    mhz = numbers * MHZ_PER[unit]
    mhz[~((mhz > 0) & (mhz <= 2000))] = np.nan
    # A cell's width may be logged as what its subcarriers occupy: 58.32 of 60 MHz.
    odd = np.flatnonzero(
        (draft.quantity <= RSRP) & (mhz != np.rint(mhz)) & (mhz < _NOMINAL_MHZ[-1])
    )
    nominal = _NOMINAL_MHZ[np.searchsorted(_NOMINAL_MHZ, mhz[odd] - 1e-6)]
    mhz[odd] = np.where(mhz[odd] > 0.75 * nominal, nominal, np.nan)
    return mhz.astype(np.float32)
