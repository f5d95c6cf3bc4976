"""A stranger's bundle can ask for only so much work, and leaves nothing behind."""

import gzip
import os
import signal
import sys
import time
import tomllib

import pandas as pd
import pytest
import tomli_w

from analyzer.evidence import work
from tests import capped
from tests.cases import station, write_case
from tests.evidence.bundles import bundle, fading_days, rehashed, zip_of

CASE, AGREEMENT = "case/case.toml", "case/no-se-3600-2018.toml"


def with_keys(name, change):
    def edit(members):
        table = tomllib.loads(members[name].decode())
        return {name: tomli_w.dumps(table | change(table)).encode()}

    return edit


def with_stations(rows):
    return lambda _: {"case/stations.csv": pd.DataFrame(rows).to_csv(index=False).encode()}


def limits(**each):
    ((key, values),) = each.items()
    rows = [{"synchronised": False, "distance_km": 0, "dbuv_m": 30, key: x} for x in values]
    return with_keys(AGREEMENT, lambda _: {"limits": rows})


def in_drive(**keys):
    return with_keys(CASE, lambda case: {"drives": [case["drives"][0] | keys]})


ASKED = {
    "501 drives": with_keys(CASE, lambda case: {"drives": case["drives"] * 501}),
    "read already": in_drive(files=["logs/0.csv"] * 60),
    "wildcards": in_drive(files=["**/**/**/**/*"]),
    "201 limits": limits(block_mhz=[[3400 + n, 3401 + n] for n in range(201)]),
    "9 lines": limits(distance_km=range(0, 90, 10)),
    "segments are under 10 m": with_keys(
        AGREEMENT, lambda table: {"complaint": table["complaint"] | {"min_range_m": 0.001}}
    ),
    "stations with one PCI": with_stations([station(id=n) for n in range(201)]),
    "coordination records": with_stations(
        [station(coordination="coordinated", agreed_dbuv_m=n / 10) for n in range(201)]
    ),
    "bytes of stations": lambda _: {"case/stations.csv": gzip.compress(bytes(6_000_000))},
    "no GeoTIFF": with_keys(CASE, lambda _: {"terrain": ["tiles.zip"]}),
    "of logs and tracks": lambda _: {
        f"case/logs/{n}.csv": gzip.compress(gzip.compress(bytes(51_000_000), 1)) for n in (0, 1)
    },
}


@pytest.mark.parametrize("cause", ASKED)
def test_too_much_is_refused_before_a_log_is_read(cause, members, verify, monkeypatch):
    monkeypatch.setattr("analyzer.chain.read_drives", lambda *_: pytest.exit("a log was read"))
    run = verify(rehashed(members | ASKED[cause](members)))
    assert run.status == 2
    assert cause in run.err and "--unlimited" in run.err


def test_ten_thousand_drives_are_refused_under_caps(shared, tmp_path):
    many = shared / "faults" / "cases" / "many-drives.zip"
    status, printed = capped.run("verify", many, env=os.environ | {"TMPDIR": str(tmp_path)})
    assert (status, "10,001 drives" in printed, list(tmp_path.iterdir())) == (2, True, [])


def test_a_sender_is_told_of_a_bundle_over_the_limits_which_still_verifies(
    cli, tmp_path, monkeypatch
):
    monkeypatch.setattr(work, "MAX_LOGS", 1)
    (warning,) = bundle(write_case(tmp_path, fading_days()), tmp_path / "b.zip")
    assert "must verify it with --unlimited" in warning
    assert cli("verify", tmp_path / "b.zip").status == 2
    assert cli("verify", tmp_path / "b.zip", "--unlimited").status == 0


def endless(step, *more):
    """The command, with a reading of logs that never ends."""
    program = f"""
import analyzer.chain, analyzer.evidence.work as work, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
def read(*_, held=[]):
    print("reading", flush=True)
    while True:
        {step}
analyzer.chain.read_drives = read
{"; ".join(more)}
{capped.COMMAND[-1]}
"""
    return [sys.executable, "-c", program]


@pytest.fixture
def received(members, tmp_path):
    (tmp_path / "tmp").mkdir()
    return zip_of(members, tmp_path / "b.zip"), os.environ | {"TMPDIR": str(tmp_path / "tmp")}


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_no_folder_is_left_when_it_is_stopped(stop, received, tmp_path):
    path, env = received
    with capped.start("verify", path, command=endless("time.sleep(0.05)"), env=env) as process:
        assert process.stdout.readline() == "reading\n"
        assert list((tmp_path / "tmp").glob("*/case"))
        process.send_signal(stop)
    for _ in range(3000 if stop == signal.SIGKILL else 0):  # its sweeper outlives it
        time.sleep(0.02 * any((tmp_path / "tmp").iterdir()))
    assert not list((tmp_path / "tmp").iterdir())


@pytest.mark.parametrize(
    ("step", "limit", "cause"),
    [
        ("pass", "work._BASE_S = 0", "takes over"),
        ("held.append(b'x' * 10**7)", "pass", "GB of memory"),
    ],
)
def test_work_that_no_count_foresaw_is_ended(step, limit, cause, received, tmp_path):
    path, env = received
    status, printed = capped.run("verify", path, command=endless(step, limit), env=env)
    assert (status, cause in printed) == (2, True)
    assert not list((tmp_path / "tmp").iterdir())


def test_the_memory_of_the_program_that_starts_it_adds_nothing_to_the_allowance(received):
    path, env = received
    step = "held.append(b'x' * 10**7); time.sleep(0.02); assert len(held) < 40"
    command = endless(step, "work._BASE_BYTES = 10**8")
    large = "import os, sys; held = b'x' * 10**9; os.execv(sys.argv[1], sys.argv[1:])"
    status, printed = capped.run(
        "verify", path, command=[sys.executable, "-c", large, *command], env=env
    )
    assert (status, "GB of memory" in printed) == (2, True)
