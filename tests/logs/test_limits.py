import contextlib
import gzip
import io
import random
import tracemalloc

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.errors import InputError
from analyzer.logs import read_log, summary
from analyzer.logs.options import LogOptions
from analyzer.tables import limits
from tests.logs.helpers import FIXTURES, HEADER, gga, gpx, read, refusal, row, stamp, table, usable
from tests.logs.resaving import workbook, zipped

LOG = table(HEADER, row(0), row(1))
LEVELS = LOG.replace("lat,lon", "a,b")


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as sparse:
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_log(tmp_path / "huge", LogOptions())


@pytest.mark.parametrize("pack", [gzip.compress, lambda raw: zipped(log=raw)])
def test_an_archive_that_unpacks_too_far_is_refused(pack, tmp_path):
    assert "unpacks to more" in str(
        refusal(tmp_path, pack(bytes(limits.ALWAYS_UNPACKED_BYTES + 1)))
    )


def test_archives_nested_too_deep_are_refused(tmp_path):
    content = LOG.encode()
    for _ in range(5):
        content = gzip.compress(content)
    assert "Unpack it first" in str(refusal(tmp_path, content))


def test_a_line_or_a_header_over_the_limit_is_refused(tmp_path):
    assert "line 4: is longer" in str(refusal(tmp_path, LOG + "x" * (limits.MAX_LINE_BYTES + 1)))
    assert "columns" in str(refusal(tmp_path, HEADER + ",x" * limits.MAX_COLUMNS + "\n"))


def test_a_sheet_with_one_far_cell_is_refused(tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(saved)
    assert "a sheet spans" in str(refusal(tmp_path, saved.getvalue()))


def test_xml_entities_are_refused(tmp_path):
    track = gpx([(stamp(0), "&a;")]).replace("<gpx", '<!DOCTYPE gpx [<!ENTITY a "59">]><gpx')
    assert "entities" in str(refusal(tmp_path, LEVELS, [track]))


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match=r"cannot be read|not a file"):
            read_log(path, LogOptions())


SAMPLES = [path.read_bytes() for path in sorted(FIXTURES.iterdir())]
SAMPLES += [gzip.compress(LOG.encode(), mtime=0), zipped(log=LOG), workbook(log=LOG)]
SAMPLES += [
    table("#gps level(dBm)", f"{gga(0)} -70", f"{gga(1)} -71").encode(),
    table(*["2026-05-04, 10:00:00, 3595000000, 3605000000, 5000000.00, 20, -70, -71"] * 2).encode(),
]
SPLINTERS = st.binary(max_size=4) | st.sampled_from(
    [
        b",",
        b";",
        b"\t",
        b'"',
        b"\n",
        b"\r",
        b"-",
        b".",
        b"/",
        b" ",
        b"e99",
        b"9" * 30,
        b"nan",
        "²−٣".encode(),
    ]
)


@st.composite
def mangled(draw):
    content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        content = (
            content[:at]
            + draw(SPLINTERS)
            + content[at + draw(st.sampled_from([0, 1, 3, 20, 9999])) :]
        )
    return content


@pytest.mark.filterwarnings("error")
@settings(max_examples=400)
@given(content=mangled())
def test_mangled_bytes_give_readings_or_our_own_error(tmp_path_factory, content):
    folder = tmp_path_factory.getbasetemp()
    options = {"timezone": "Europe/Oslo", "date": "2026-05-24", "frequency_mhz": 3600}
    options |= {"level_offset_db": 1, "bandwidth_mhz": 5}
    for log_and_tracks in ((content,), (LEVELS, [content])):
        with contextlib.suppress(InputError):
            log = read(folder, *log_and_tracks, **options)
            assert (
                usable(log)[["time", "lat", "lon", "frequency_mhz", "quantity", "level"]]
                .notna()
                .all(axis=None)
            )
            assert [*summary.describe_log(log), *summary.logs_as_csv([log])]


def test_a_gzip_file_that_expands_hugely_is_refused_before_much_of_it_is_held(tmp_path):
    padding = gzip.compress(random.Random(1).randbytes(12_000_000), 1)  # which raises its allowance
    (tmp_path / "bomb.gz").write_bytes(padding + gzip.compress(bytes(1 << 24)) * 110)
    tracemalloc.start()
    with pytest.raises(InputError, match="200 times its packed size"):
        read_log(tmp_path / "bomb.gz", LogOptions())
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 200_000_000
