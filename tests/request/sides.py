"""Two made-up administrations at the straight border of `tests.cases`. Norway asks."""

import csv
import io
from email import message_from_bytes, policy

import pandas as pd
import pypdf

from tests.cases import NORWEGIAN_PCI, station, write_case
from tests.prediction.world import CLIMATE, FAR_ALONG_M

SMALL_SEARCH = CLIMATE | {"search_range_km": 3, "search_depth_km": 0.3, "search_step_m": 300}


def norwegian(name, inside_m=1000, **keys):
    """Far above the limit, unless it is given less power."""
    return station(FAR_ALONG_M, inside_m, **({"id": name, "pci": NORWEGIAN_PCI} | keys))


def side(folder, party, stations=(), **keys):
    """The path of that party's case, which has no drive."""
    keys = {"complainant": party, "drives": None, "propagation": SMALL_SEARCH} | keys
    return write_case(folder, (), stations=stations, **keys)


def write_list(folder, stations):
    folder.mkdir(exist_ok=True)
    pd.DataFrame(stations).to_csv(folder / "stations.csv", index=False)
    return folder / "stations.csv"


def write_pattern(path, side_db, header="NAME Made-up panel"):
    """So many dB down everywhere but within 10° of boresight."""
    path.parent.mkdir(parents=True, exist_ok=True)
    across = [f"{angle} {side_db * (10 < angle < 350)}" for angle in range(360)]
    upright = [f"{angle} 0" for angle in range(360)]
    path.write_text("\n".join([header, "HORIZONTAL 360", *across, "VERTICAL 360", *upright]))


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def pages_of(pdf):
    return [" ".join(x.extract_text().split()) for x in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def mail_of(content):
    """The message, and its text on one line."""
    message = message_from_bytes(content, policy=policy.default)
    return message, " ".join(message.get_body().get_content().split())
