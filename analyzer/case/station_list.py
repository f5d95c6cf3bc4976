"""Station lists, as operators send them and as Borderfield writes them."""

import csv
import dataclasses
import datetime
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from analyzer import cures
from analyzer.case.agreement import Range
from analyzer.case.coordination import Coordination
from analyzer.case.folder import CaseFolder
from analyzer.case.other_technologies import (
    is_of_another_technology,
    left_out_warning,
    names_both,
    other_rows,
)
from analyzer.case.station import OtherRow, Station, StationList
from analyzer.case.station_columns import COLUMNS, EXAMPLE, STATUSES, YES_OR_NO, check_columns
from analyzer.errors import InputError
from analyzer.geometry.border import Border
from analyzer.tables.channels import arfcn_mhz, technology_named
from analyzer.tables.coordinates import CRS_HINT, Axis, from_projection, on_earth, parse_degrees
from analyzer.tables.dates import UnclearDateError, parse_dates
from analyzer.tables.formulas import as_text, from_text
from analyzer.tables.names import key_of
from analyzer.tables.numbers import is_missing, ungrouped
from analyzer.tables.records import Records, read_records
from analyzer.tables.units import METRES_PER, MHZ_PER, bandwidth_unit

STATION_FIELDS = [
    f.name for f in dataclasses.fields(Station) if f.name not in ("country", "coordination")
]
_RECORD_FIELDS = [f.name for f in dataclasses.fields(Coordination)]
_DATE_FIELDS = ("request_received", "reminder_sent", "valid_from", "valid_until")
_DIPOLE_DBI = 2.15
_HIGHEST_LTE_PCI = 503
_FAR_M = 500_000


def read_station_list(
    path: Path,
    folder: CaseFolder,
    border: Border | None,
    band_mhz: Range | None = None,
    *,
    crs: str | None = None,
) -> StationList:
    """Without a `border`, the stations' countries are left empty. `band_mhz` is the agreement's."""
    records = read_table(path)
    others = other_rows(records)
    if records.lines or not others:
        check_columns(records)
    stations = _stations(records, folder, border, crs) if records.lines else ()
    warnings = [*records.warnings, *left_out_warning(str(path), others, band_mhz)]
    warnings += [f"{path}: lists no station."] * (not stations)
    named = (warning.replace(str(path), folder.name(path), 1) for warning in warnings)
    return StationList(stations, others, tuple(named))


def read_stations(
    path: Path, folder: CaseFolder, border: Border | None, *, crs: str | None = None
) -> tuple[tuple[Station, ...], list[str]]:
    """The stations and the warnings alone."""
    listed = read_station_list(path, folder, border, crs=crs)
    return listed.stations, list(listed.warnings)


def read_table(path: Path) -> Records:
    return read_records(path, COLUMNS, EXAMPLE, is_of_another_technology)


def _stations(
    records: Records, folder: CaseFolder, border: Border | None, crs: str | None
) -> tuple[Station, ...]:
    """Rows that differ only in their coordination are one station."""
    lat, lon = _positions(records, crs or records.crs)
    fields = {
        "id": _names(records, "id"),
        "lat": lat.tolist(),
        "lon": lon.tolist(),
        "country": border.side(lat, lon) if border else [""] * len(lat),
        "operator": _names(records, "operator"),
        "synchronised": _synchronised(records),
        **_radio(records),
        **_antenna(records, folder),
    }
    records.check("id", np.array([not name for name in fields["id"]]), "Give each cell a name.")
    if border and (far := np.abs(border.line.locate(lat, lon).left_m) > _FAR_M).any():
        records.warnings.append(
            f"{records.name}, line {records.lines[np.argmax(far)]}: the station is over "
            f"{_FAR_M // 1000} km "
            "from the border. Check that latitude and longitude are not swapped."
        )

    if any(is_shared := [names_both(text) for text in records.texts("technology")]):
        records.warnings.append(
            f"{records.name}, line {records.lines[is_shared.index(True)]}: a row that names both "
            "LTE and NR is taken as a cell of each. If their PCIs differ, give each a row."
        )

    stations: dict[str, Station] = {}
    their_records: dict[str, dict[Coordination | None, None]] = {}
    for row, record in enumerate(_coordination(records)):
        station = Station(**{name: values[row] for name, values in fields.items()})
        if stations.setdefault(station.id, station) != station:
            cause = (
                f"is also on line {records.lines[fields['id'].index(station.id)]}, with other data"
            )
            raise records.fault(row, "id", cause, "Give each cell an id of its own.")
        their_records.setdefault(station.id, {})[record] = None
        if is_shared[row] and (station.pci or 0) <= _HIGHEST_LTE_PCI:
            twin = dataclasses.replace(station, id=f"{station.id} (LTE)", technology="LTE")
            stations.setdefault(twin.id, twin)
            their_records[twin.id] = their_records[station.id]
    return tuple(
        dataclasses.replace(station, coordination=tuple(filter(None, their_records[name])))
        for name, station in stations.items()
    )


def write_stations(
    stations: Sequence[Station], folder: CaseFolder, others: Sequence[OtherRow] = ()
) -> str:
    """CSV that `read_station_list` reads back the same."""
    is_stated = any(station.synchronised is not None for station in stations)
    fields = [name for name in STATION_FIELDS if is_stated or name != "synchronised"]

    def cell(value: object) -> object:
        value = folder.name(value) if isinstance(value, Path) else value
        return as_text(value) if isinstance(value, str) else value

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*fields, "coordination", *_RECORD_FIELDS[1:]])
    for station in stations:
        own = [cell(getattr(station, name)) for name in fields]
        for record in station.coordination or (None,):
            writer.writerow([*own, *(getattr(record, name, None) for name in _RECORD_FIELDS)])
    for row in others:
        writer.writerow([cell(getattr(row, name, None)) for name in (*fields, *_RECORD_FIELDS)])
    return out.getvalue()


def _names(records: Records, role: str) -> list[str]:
    names = [from_text(text) for text in records.texts(role)]
    if damaged := next((name for name in names if "\ufffd" in name), None):
        records.warnings.append(
            f'{records.name}: "{damaged}" has a damaged letter. Retype it, and save as UTF-8.'
        )
    elif records.code_page and (odd := next((name for name in names if not name.isascii()), None)):
        records.warnings.append(
            f"{records.name}: is not Unicode, and was read as {records.code_page}. "
            f'If "{odd}" is misspelt, save the file as UTF-8.'
        )
    return names


def _synchronised(records: Records) -> list[bool | None]:
    words = [key_of(text) for text in records.texts("synchronised")]
    unknown = np.array([word not in YES_OR_NO for word in words])
    records.check("synchronised", unknown, "Write yes or no, or leave it empty.")
    return [YES_OR_NO[word] for word in words]


def _positions(records: Records, crs: str | None) -> tuple[np.ndarray, np.ndarray]:
    def degrees(axis: Axis) -> np.ndarray:
        values = np.array([parse_degrees(text, axis) for text in records.texts(axis)])
        records.check(axis, np.isnan(values), "Give degrees, like 59.125 or 59°07'30\"N.")
        return values

    roles = ("lat", "lon") if {"lat", "lon"} <= set(records.columns) else ("northing", "easting")
    if roles[0] == "lat":
        north, east = degrees("lat"), degrees("lon")
    else:
        north, east = (records.scaled(role, METRES_PER, "m") for role in roles)
    if roles[0] != "lat" or (np.abs(north) > 1000).all():
        advice = f"{CRS_HINT} {cures.NAME_THE_SYSTEM()}"
        if crs is None:
            raise InputError(
                f"{records.name}: the positions are not latitudes and longitudes. {advice}"
            )
        try:
            north, east = from_projection(east, north, crs)
        except ValueError as error:
            raise InputError(f"{records.name}: {error} {advice}") from None
    records.check(roles[1], np.abs(east) > 180, "Give the station's position.")
    records.check(roles[0], ~on_earth(north, east), "Give the station's position.")
    return north, east


def _radio(records: Records) -> dict[str, list[Any]]:
    technology = [technology_named(text) for text in records.texts("technology")]
    cure = "Write LTE or NR. A row of another technology, such as GSM, is left out."
    records.check("technology", np.array([t not in ("LTE", "NR") for t in technology]), cure)
    pci = ungrouped(records.numbers("pci")[0])
    highest = np.where(np.array(technology) == "LTE", _HIGHEST_LTE_PCI, 1007)
    wrong = (pci < 0) | (pci > highest) | (pci % 1 > 0)
    records.check("pci", wrong, "A PCI is a whole number up to 503 for LTE and 1007 for NR.")

    role = "frequency_mhz" if "frequency_mhz" in records.columns else "arfcn"
    mhz = (
        records.frequencies_mhz(role)
        if role != "arfcn"
        else arfcn_mhz(ungrouped(records.numbers(role)[0])).round(3)
    )
    records.check(role, ~((mhz >= 100) & (mhz <= 50_000)), "Give the channel's centre in MHz.")
    width = records.scaled(
        "bandwidth_mhz", MHZ_PER, bandwidth_unit(records.numbers("bandwidth_mhz")[0])
    )
    records.check(
        "bandwidth_mhz", ~((width > 0.1) & (width <= 2000)), "Give the channel's width in MHz."
    )
    return {
        "technology": technology,
        "pci": [None if math.isnan(number) else int(number) for number in pci],
        "frequency_mhz": mhz.tolist(),
        "bandwidth_mhz": width.round(6).tolist(),
        "eirp_dbm": _eirp_dbm(records).tolist(),
    }


def _eirp_dbm(records: Records) -> np.ndarray:
    values, units = records.numbers("eirp_dbm")
    for row, (unit, text) in enumerate(zip(units, records.texts("eirp_dbm"), strict=True)):
        if unit == "W" and re.match(r"[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", text):
            cause = "is ambiguous: the mark may be decimal or stand between thousands"
            raise records.fault(row, "eirp_dbm", cause, "Write it without grouping, or in dBm.")
        if unit in ("W", "kW"):
            values[row] = 10 * math.log10(values[row]) if values[row] > 0 else math.nan
        elif unit not in ("dBm", "dBW") and not math.isnan(values[row]):
            raise records.fault(
                row,
                "eirp_dbm",
                "has no unit of power",
                "Name the column eirp_dbm, eirp_dbw or eirp_w.",
            )
        values[row] += {"dBW": 30, "W": 30, "kW": 60}.get(unit or "", 0)
    if "eirp" not in records.columns["eirp_dbm"].key:
        values += _DIPOLE_DBI
    records.check(
        "eirp_dbm",
        ~((values >= -50) & (values <= 110)),
        "Give the e.i.r.p. over the whole channel.",
    )
    return values


def _antenna(records: Records, folder: CaseFolder) -> dict[str, list[Any]]:
    def angles(
        role: str, lowest: float, highest: float, default: float | None
    ) -> list[float | None]:
        values, units = records.numbers(role, blanks=("omni", "omnidirectional", "nd"))
        wrong = (
            (values < lowest) | (values > highest) | [unit not in (None, "deg") for unit in units]
        )
        records.check(
            role, wrong, f"Give degrees from {lowest:g} to {highest:g}, or leave it empty."
        )
        return [default if math.isnan(value) else value for value in values.tolist()]

    height_m = records.scaled("height_m", METRES_PER, "m")
    records.check(
        "height_m", ~((height_m > 0) & (height_m <= 1000)), "Give metres above the ground."
    )
    azimuths = angles("azimuth_deg", -180, 360, None)
    advice = "Leave it empty for an omnidirectional antenna, or write 359."
    records.check("azimuth_deg", np.array([a == -1 for a in azimuths]), advice)
    places = [f"{records.name}, line {line}" for line in records.lines]
    patterns = [
        None if is_missing(text) else folder.named(from_text(text), place)
        for text, place in zip(records.texts("pattern_file"), places, strict=True)
    ]
    return {
        "height_m": height_m.tolist(),
        "azimuth_deg": [a and a % 360 for a in azimuths],
        "mechanical_tilt_deg": angles("mechanical_tilt_deg", -90, 90, 0.0),
        "electrical_tilt_deg": angles("electrical_tilt_deg", -90, 90, 0.0),
        "horizontal_beamwidth_deg": angles("horizontal_beamwidth_deg", 0.1, 360, 65.0),
        "vertical_beamwidth_deg": angles("vertical_beamwidth_deg", 0.1, 180, None),
        "pattern_file": patterns,
        "polarisation": _polarisations(records),
    }


def _polarisations(records: Records) -> list[str]:
    keys = [key_of(text) for text in records.texts("polarisation")]
    is_dual = [
        re.fullmatch(r"x|xpol|m|cross.*|dual.*|slant.*|mixed|(45)+", key) is not None
        for key in keys
    ]
    is_single = [key in ("", "v", "h", "vertical", "horizontal") for key in keys]
    records.check(
        "polarisation", ~np.logical_or(is_dual, is_single), "Write vertical, horizontal or cross."
    )
    if any(is_dual):
        records.warnings.append(
            f"{records.name}: cross-polarised antennas are predicted as vertical."
        )
    return ["horizontal" if key.startswith("h") else "vertical" for key in keys]


def _coordination(records: Records) -> list[Coordination | None]:
    statuses = [key_of(text) for text in records.texts("coordination")]
    choices = "Write coordinated, requested, refused or arrangement, or leave it empty."
    for row, status in enumerate(statuses):
        if status not in STATUSES:
            raise records.fault(row, "coordination", "is not a known status", choices)
    agreed, units = records.numbers("agreed_dbuv_m")
    wrong = (agreed < -50) | (agreed > 200) | [unit not in (None, "dBuV/m") for unit in units]
    records.check("agreed_dbuv_m", wrong, "Give the agreed field strength in dB(µV/m).")
    details: dict[str, list[Any]] = {role: _dates(records, role) for role in _DATE_FIELDS}
    details["agreed_dbuv_m"] = [None if math.isnan(level) else level for level in agreed.tolist()]

    found: list[Coordination | None] = []
    for row, word in enumerate(statuses):
        given = {role: values[row] for role, values in details.items() if values[row] is not None}
        known: Any = STATUSES[word]
        if given and not known:
            raise records.fault(
                row, next(iter(given)), "stands without a coordination status", choices
            )
        if given.get("valid_from", datetime.date.min) > given.get("valid_until", datetime.date.max):
            raise records.fault(
                row, "valid_until", "is before valid_from", "Correct the one that is wrong."
            )
        if known == "requested" and "request_received" not in given:
            records.warnings.append(
                f"{records.name}, line {records.lines[row]}: the request has no request_received, "
                "so silence never makes it coordinated."
            )
        found.append(Coordination(known, **given) if known else None)
    return found


def _dates(records: Records, role: str) -> list[datetime.date | None]:
    texts = records.texts(role)
    cure = "Write dates like 2026-05-04."
    try:
        dates = parse_dates(texts)
    except UnclearDateError as error:
        raise records.fault(
            error.index, role, "is ambiguous: day first or month first", cure
        ) from None
    records.check(
        role,
        np.array([not d and not is_missing(t) for d, t in zip(dates, texts, strict=True)]),
        cure,
    )
    return dates
