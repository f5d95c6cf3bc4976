"""What a column of levels measures, and in which unit. The file's word goes before an option."""

import numpy as np
import pyarrow as pa

from analyzer.errors import InputError
from analyzer.logs.draft import FIELD, RSRP, SS_RSRP
from analyzer.logs.formats.plain import quantity_named
from analyzer.logs.options import LogOptions
from analyzer.logs.readings import NONE, OF_A_SUBCARRIER, QUANTITIES
from analyzer.logs.slots import Slot
from analyzer.tables.decoding import Text
from analyzer.tables.names import column, unit_of
from analyzer.tables.numbers import distinct, to_numbers
from analyzer.tables.questions import listed, question, quoted
from analyzer.tables.units import FIELD_UNITS, POWER_UNITS, level_in_db

Values = dict[str, pa.ChunkedArray]
"""A slot's columns, by role."""

_QUANTITIES = list(QUANTITIES.categories)
_SIGN_LOST = "-dBm"
_ONLY_A_LOST_SIGN = 75
"""As dBµV or as Android's ASU, a median RSRP above this would be hardly possible."""


def read_levels(
    text: Text, slot: Slot, values: Values, lines: np.ndarray, options: LogOptions
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's level, in dBm or dB(µV/m), and the code of its quantity."""
    numbers, units = to_numbers(values["level"])
    if np.isnan(numbers).all():
        text.warnings.append(
            f"{text.name}, line {lines[0]}: {quoted(values['level'][0])} in "
            f"{quoted(slot.level.name)} is not a number, and no row has one."
        )
        return numbers, np.full(len(numbers), SS_RSRP, np.int8)
    place = f"{text.name}, column {quoted(slot.level.name)}"
    logged = _logged_unit(place, slot, values, units)
    unit = _unit(text, place, logged, numbers, options)

    if "quantity" in values:
        words, codes = distinct(values["quantity"])
        named = [_code(quantity_named(column(0, word).key)) for word in words]
        quantity = np.array(named, np.int8)[codes]
    else:
        name = _quantity(text, place, slot, values, unit, options)
        quantity = np.full(len(numbers), _code(name), np.int8)

    is_field = quantity == FIELD
    if unit is None and is_field.any() and np.nanmax(np.where(is_field, numbers, 0)) < 10:
        raise question(f"{place}: the unit is not stated.", "level_unit", choices=FIELD_UNITS)
    if unit and (is_field != (unit in FIELD_UNITS))[quantity != NONE].any():
        cause = (
            f"{place}: {unit} is not a unit of what it measures. RSRP and power are read in "
            "dBm or dBµV at the receiver's input, and field strength in dBµV/m or V/m."
        )
        if unit == logged:
            raise InputError(f"{cause} Export it in such a unit, or correct what is wrong.")
        raise question(cause, "level_unit", choices=FIELD_UNITS if is_field.all() else POWER_UNITS)
    if unit == _SIGN_LOST:
        return -np.abs(numbers), quantity
    if unit in (None, "dBm") and _is_positive(np.where(is_field, np.nan, numbers)):
        raise _positive_dbm(place, numbers, lines, unit, bool((quantity <= RSRP).all()))
    return level_in_db(numbers, unit or "dBm"), quantity


def stated_quantity(slot: Slot, options: LogOptions) -> str | None:
    """What the user says that the level is."""
    return slot.called if slot.called in _QUANTITIES else options.quantity


def correction_warning(name: str, setting: str) -> str:
    return (
        f"{name}: the logger was set up with {setting}. If its levels already allow for the "
        "antenna and the cable, give antenna_gain_dbi = 0 and cable_loss_db = 0, or they count "
        "twice."
    )


def _code(quantity: str | None) -> int:
    return _QUANTITIES.index(quantity) if quantity else NONE


def _logged_unit(place: str, slot: Slot, values: Values, beside: set[str]) -> str | None:
    """The unit that stands `beside` the numbers, or in a column of its own, or in the header."""
    if "unit" in values:
        beside |= {unit for word in distinct(values["unit"])[0] if (unit := unit_of(word))}
    units = (beside or {slot.level.unit or slot.cells.unit or ""}) - {"", "dB"}
    if not units and "quantity" in values:
        in_words = {column(0, word).unit for word in distinct(values["quantity"])[0]}
        units = {unit for unit in in_words if unit}
        units = units - {"dBm", "dBuV/m"} if len(units) > 1 else units
    if len(units) > 1:
        raise InputError(
            f"{place}: mixes the units {listed(sorted(units))}. Export it in one unit."
        )
    unit = min(units, default=None)
    if unit not in (None, *FIELD_UNITS, *POWER_UNITS):
        raise InputError(f"{place}: {unit} is not read as a unit of level. Export it in dBm.")
    return unit


def _unit(
    text: Text, place: str, logged: str | None, numbers: np.ndarray, options: LogOptions
) -> str | None:
    """The option holds where the file names no unit, or dBm for numbers that cannot be that."""
    stated = options.level_unit
    if stated is None or stated == logged:
        return logged
    text.used.add("level_unit")
    is_positive = _is_positive(numbers)
    if stated == _SIGN_LOST and logged in (None, "dBm") and not is_positive:
        text.warnings.append(f"{place}: has its minus signs, so level_unit had no effect.")
        return "dBm"
    if logged is None or (logged == "dBm" and is_positive):
        if logged and stated != _SIGN_LOST:
            text.warnings.append(
                f"{place}: is called dBm but is positive. It was read as {stated}."
            )
        return stated
    text.warnings.append(f"{place}: is in {logged} by its own word, so level_unit had no effect.")
    return logged


def _quantity(
    text: Text, place: str, slot: Slot, values: Values, unit: str | None, options: LogOptions
) -> str:
    """Only a column's own name makes it SS-RSRP. Else each row's technology decides that."""
    if "csi" in slot.level.key:
        text.warnings.append(
            f"{place}: CSI-RSRP is not SS-RSRP, and may differ by the beam's gain."
        )
    named, stated = slot.cells.quantity or _named_quantity(slot), stated_quantity(slot, options)
    stated = "rsrp_dbm" if stated in OF_A_SUBCARRIER else stated
    if unit in FIELD_UNITS and not options.level_unit and stated != "rsrp_dbm":
        named = named or "field_dbuv_m"
    if stated and (named is None or (named == "power_dbm" and slot.called)):
        text.used.add("quantity")  # some loggers call RSRP "Power" or "RSSI"
        return stated
    if named:
        if stated and stated != ("rsrp_dbm" if named in OF_A_SUBCARRIER else named):
            text.used.add("quantity")
            text.warnings.append(
                f"{place}: is {named} by its own word, and was not read as {stated}."
            )
        return named
    if unit in FIELD_UNITS:
        return "field_dbuv_m"
    if "pci" in values and slot.called:
        text.warnings.append(f"{place}: was taken as RSRP, as it has a PCI. If not, give quantity.")
        return "rsrp_dbm"
    if unit and "pci" not in values:
        text.warnings.append(
            f"{place}: was taken as band power, as it has no PCI. If not, give quantity."
        )
        return "power_dbm"
    cause = f"{place}: it is not clear what this level is."
    if "pci" in values and {"technology", "arfcn", "gscn"} & set(values):
        cause += " If it is each cell's RSRP, the file tells LTE's from NR's."
        raise question(cause, "quantity", "rsrp_dbm", _QUANTITIES)
    raise question(cause, "quantity", choices=_QUANTITIES)


def _named_quantity(slot: Slot) -> str | None:
    key = slot.level.key
    if named := quantity_named(key):
        return named
    if "rsrp" in key and not any(other in key for other in ("pci", "rsrq", "sinr")):
        return "ss_rsrp_dbm" if "ssrsrp" in key or "ssbrsrp" in key else "rsrp_dbm"
    return None


def _is_positive(numbers: np.ndarray) -> bool:
    positive = np.count_nonzero(numbers > 0)
    return bool(positive and ((numbers > 0) & (numbers <= 160)).sum() > (numbers < 0).sum())


def _positive_dbm(
    place: str, numbers: np.ndarray, lines: np.ndarray, unit: str | None, is_rsrp: bool
) -> InputError:
    positive = (numbers > 0) & (numbers <= 160)
    first, median = np.argmax(positive), np.median(numbers[positive])
    cause = (
        f"{place}, line {lines[first]}: {numbers[first]:g} is positive, which no received level "
        "in dBm is."
    )
    if (is_rsrp and median >= _ONLY_A_LOST_SIGN) or (unit == "dBm" and median >= 44):
        return question(f"{cause} It has lost its minus sign.", "level_unit", choices=[_SIGN_LOST])
    cause += " It may be in another unit, or have lost its minus sign. Android's ASU is not read."
    return question(cause, "level_unit", choices=(_SIGN_LOST, "dBuV"))
