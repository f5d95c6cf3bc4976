"""The columns of a station list, and the names that operators give them."""

import difflib
import re

from analyzer.errors import InputError
from analyzer.tables.coordinates import POSITION_COLUMNS
from analyzer.tables.names import column, key_of
from analyzer.tables.questions import listed, quoted
from analyzer.tables.records import Records

COLUMNS = {
    "id": "id stationid|station cellname sectorid|sectorname cellid|cell name|navn|namn "
    "siteid|site|sitename",
    **POSITION_COLUMNS,
    "height_m": "(?:antenna|ant)height(?:agl)? height(?:agl)?|høyde|höjd|antennehøyde|antennhöjd",
    "technology": "technology|teknologi tech|rat|system",
    "pci": "pci|physicalcellid(?:entity)?",
    "frequency_mhz": "(?:cent(?:er|re)|carrier)freq(?:uency)? (?:dl|tx)?freq(?:uency)?|frekvens",
    "arfcn": "(?:nr|e)?arfcn(?:dl)?",
    "bandwidth_mhz": "(?:channel)?(?:bandwidth|bw)|båndbredde|bandbredd",
    "eirp_dbm": "(?:max)?eirp (?:max)?erp",
    "azimuth_deg": "azimuth|azimut|asimut az|azi|bearing|direction",
    "mechanical_tilt_deg": "(?:mechanical|mech|m)(?:down)?tilt (?:down)?tilt",
    "electrical_tilt_deg": "(?:electrical|elec|el|e)(?:down)?tilt|ret",
    "horizontal_beamwidth_deg": "(?:horizontal|hor|h|azimuth)beamwidth|hbw|beamwidthh beamwidth",
    "vertical_beamwidth_deg": "(?:vertical|ver|vert|v|elevation)beamwidth|vbw|beamwidthv",
    "pattern_file": "(?:antenna)?pattern(?:file)?|msi(?:file)?",
    "polarisation": "polari[sz]ation|pol",
    "operator": "operator|operatør|operatör|licensee",
    "synchronised": "synchroni[sz]ed|synkronisert|synkroniserad",
    "coordination": "coordination(?:status)?|coordinated|coordstatus",
    "agreed_dbuv_m": "agreed(?:level|field|fieldstrength)?",
    "request_received": "requestreceived",
    "reminder_sent": "remindersent",
    "valid_from": "validfrom",
    "valid_until": "valid(?:until|to)",
}

REQUIRED = (
    "id",
    "lat",
    "lon",
    "height_m",
    "technology",
    "frequency_mhz",
    "bandwidth_mhz",
    "eirp_dbm",
)
EXAMPLE = "id,lat,lon,height_m,technology,pci,frequency_mhz,bandwidth_mhz,eirp_dbm,azimuth_deg"

STATUSES = {
    **dict.fromkeys(("", "no", "false", "0", "none", "na", "notcoordinated", "uncoordinated")),
    **dict.fromkeys(("coordinated", "yes", "true", "1"), "coordinated"),
    **dict.fromkeys(("requested", "pending"), "requested"),
    **dict.fromkeys(("refused", "rejected"), "refused"),
    **dict.fromkeys(("arrangement", "operatorarrangement", "approvedarrangement"), "arrangement"),
}

YES_OR_NO = {
    **dict.fromkeys(("", "na", "unknown")),
    **dict.fromkeys(("yes", "y", "true", "1", "ja", "sann", "sant", "synchronised"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nei", "nej", "usann", "falskt"), False),
    "unsynchronised": False,
}

STATED = re.compile(r"line([1-9]\d?)(|limit|predicted|peaklat|peaklon)")
"""The keys of the columns in which a coordination request states its predictions."""

_STANDS_FOR = {"lat": "northing", "lon": "easting", "frequency_mhz": "arfcn"}
_MEANT_FOR_US = ("coordinat", "koordiner", "agreed", "arrangement", "tilt", "beamwidth", "azim")


def check_columns(records: Records) -> None:
    """Refuse what is missing or misspelt, and say what else is not read."""
    place = f"{records.name}, line {records.header_line}"
    for found in list(records.unknown):
        statuses = {key_of(cell) for cell in records.cells[found.index]}
        # A column called status may as well say whether the station is on the air.
        if found.key == "status" and statuses & {
            "coordinated",
            "requested",
            "refused",
            "arrangement",
        }:
            records.columns.setdefault("coordination", found)
    unknown = [
        c
        for c in records.unknown
        if c not in records.columns.values() and not STATED.fullmatch(c.key)
    ]

    absent = {column(0, role).key: role for role in COLUMNS if role not in records.columns}
    absent.pop("synchronised", None)  # a column called synchronisation may name the clock's source
    for found in unknown:
        nearest = difflib.get_close_matches(found.key, absent, n=1, cutoff=0.8)
        is_ours = (
            any(word in found.key for word in _MEANT_FOR_US) and "coordinates" not in found.key
        )
        if is_ours:
            nearest = nearest or difflib.get_close_matches(found.key, absent, n=1, cutoff=0)
        if nearest and any(records.cells[found.index]):
            raise InputError(
                f"{place}: the column {quoted(found.name)} is not known. Did you mean "
                f"{absent[nearest[0]]}? If it is not to be read, name it notes or remove it."
            )

    missing = [r for r in REQUIRED if not {r, _STANDS_FOR.get(r)} & set(records.columns)]
    if missing:
        powers = [c.name for c in unknown if "power" in c.key]
        advice = (
            f" {listed(powers)} cannot stand for the e.i.r.p., which is over the whole channel and "
            "includes the antenna's gain: ask the operator for it."
        )
        raise InputError(
            f"{place}: lists {len(records.lines):,} cells, but has no column for "
            f"{', '.join(missing)}."
            f"{advice if powers and 'eirp_dbm' in missing else ''} Add what is missing, as "
            f"in: {EXAMPLE}"
        )
    if unread := [c.name for c in unknown if c.key not in ("notes", "note", "comment")]:
        records.warnings.append(f"{place}: these columns are not read: {listed(unread)}.")
    if "azimuth_deg" not in records.columns:
        records.warnings.append(
            f"{place}: has no azimuth_deg, so all antennas are taken as omnidirectional."
        )
    if "pci" not in records.columns:
        records.warnings.append(f"{place}: has no pci, so no logged cell is matched to a station.")
