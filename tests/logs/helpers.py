"""Reading made-up logs."""

from pathlib import Path

import pynmea2
import pytest

from analyzer.errors import InputError
from analyzer.logs import read_log
from analyzer.logs.options import LogOptions

FIXTURES = Path(__file__).parent / "fixtures"
HEADER = "time,lat,lon,frequency_mhz,pci,ss_rsrp_dbm"


def save(folder, content, name="log.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, tracks=(), **options):
    paths = [save(folder, track, f"track{n}") for n, track in enumerate(tracks)]
    return read_log(save(folder, content), LogOptions(**options), tracks=paths, name="log.csv")


def refusal(folder, content, tracks=(), **options):
    with pytest.raises(InputError) as refused:
        read(folder, content, tracks, **options)
    return refused.value


def usable(log):
    return log.readings[log.readings["set_aside"].isna()].reset_index(drop=True)


def set_aside(log):
    """The reason for each line that was set aside."""
    rows = log.readings.dropna(subset="set_aside")
    return dict(zip(rows["line"], rows["set_aside"], strict=True))


def times(log):
    return [
        time.strftime("%Y-%m-%d %H:%M:%S.%f").rstrip("0").rstrip(".")
        for time in usable(log)["time"]
    ]


def table(header, *rows):
    return "".join(f"{line}\n" for line in (header, *rows))


def stamp(second):
    return f"2026-05-04T08:{second // 60:02}:{second % 60:02}Z"


def row(second, level=-90.5, lat=None, pci=200):
    """A row under HEADER, driving north at 11 m/s."""
    lat = f"{59 + second / 10_000:.5f}" if lat is None else lat
    return f"{stamp(second)},{lat},11.4,3600,{pci},{level}"


def sentence(body):
    return f"${body}*{pynmea2.NMEASentence.checksum(body):02X}"


def gga(second, fix=1):
    """At 59° N and then north, as `row`."""
    return sentence(f"GPGGA,0800{second:02},5900.{second * 6:03},N,01124.0,E,{fix},8,1,5,M,-40,M,,")


def gpx(*segments):
    """Each segment is a list of (time, lat)."""
    point = '<trkpt lat="{1}" lon="11.4"><time>{0}</time></trkpt>\n'
    body = "".join(f"<trkseg>\n{''.join(point.format(*p) for p in s)}</trkseg>" for s in segments)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1"><trk>{body}</trk></gpx>\n'
