"""The process that opens a stranger's file. A small program stands in for a wild file."""

import socket
import subprocess
import sys
import threading

import psutil
import pytest

from analyzer.web.exchange import isolation
from analyzer.web.models import Job
from analyzer.web.work import jobs, worker
from tests import cases
from tests.reply.world import sector
from tests.web.desk import log_file
from tests.web.exchange import SWEDEN, take_in
from tests.web.running import named, wait_for

pytestmark = pytest.mark.usefixtures("answers_only")

PROGRAM = """
import os, pathlib, socket, threading
from analyzer.errors import InputError
from analyzer.web.exchange import tasks

def wild(order):
    desk = pathlib.Path(order["desk"])
    try:
        {}
    except PermissionError as error:
        raise InputError(f"Stopped: {{error}}")
    raise InputError("It got through.")

tasks.TASKS["complaint"] = wild
tasks.main()
"""


@pytest.fixture
def wild(desk, monkeypatch):
    desk.new_case([sector()], **SWEDEN)

    def behave(statement, most_s=60, most_bytes=3e8):
        monkeypatch.setattr(
            isolation, "_COMMAND", [sys.executable, "-c", PROGRAM.format(statement)]
        )
        monkeypatch.setattr("analyzer.evidence.work.allowance", lambda _: (most_s, most_bytes))
        return named("evidence.zip", statement)

    return behave


@pytest.mark.parametrize(
    ("statement", "most_s", "said"),
    [
        ("sum(range(10**12))", 2, "Its check was ended, as it took over 2 s"),
        ("threading.Event().wait()", 1, "Its check was ended, as it took over 1 s"),
        ("held = b'x' * 600_000_000; threading.Event().wait()", 60, "over 0.3 GB of memory"),
        ("b'x' * 20_000_000_000", 60, "cannot be checked in the memory"),
        ("os._exit(9)", 60, "a fault of its own"),
        ("(desk / 'desk.sqlite3').read_bytes()", 60, "Stopped: A check may not reach outside"),
        ("pathlib.Path('../../left.txt').write_text('')", 60, "Stopped: A check may not reach"),
        ("os.listdir(desk / 'files')", 60, "Stopped: A check may not reach"),
        ("pathlib.Path('received/evidence.zip').read_bytes()", 60, "It got through."),
    ],
)
def test_a_check_is_ended_at_its_limits_and_leaves_nothing(desk, wild, statement, most_s, said):
    page = take_in(desk, wild(statement, most_s), may_fail=True)
    assert said in desk.read(page)
    assert list(desk.data.scratch.iterdir()) == []
    assert not (desk.data.root / "left.txt").exists()


def test_a_check_has_no_network(desk, wild):
    with socket.create_server(("127.0.0.1", 0)) as own:
        file = wild(f"socket.socket().connect({own.getsockname()})")
        assert "may not use the network" in desk.read(take_in(desk, file, may_fail=True))


def test_the_desk_works_on_beside_a_check(desk, wild):
    file = wild("pathlib.Path('begun').touch(); threading.Event().wait()")
    desk.do("/cases/1/letters/", files=file, received="2026-05-12")
    *others, own = jobs.LANES
    checking = threading.Thread(target=worker.run_next, args=[own])
    checking.start()
    (begun,) = wait_for(lambda: list(desk.data.scratch.glob("*/begun")), "the check")
    desk.send(Job.objects.get().case, log_file("a.csv", cases.drive(cases.DAY_1)))
    while any(worker.run_next(lane) for lane in others):
        pass
    assert "101 readings" in desk.read("/drives/1/")
    assert checking.is_alive()
    (process,) = (
        x
        for x in psutil.Process().children()
        if x.status() != "zombie" and x.cwd() == str(begun.parent)
    )
    process.kill()
    checking.join()


def test_a_check_ends_when_the_desk_does(tmp_path):
    (tmp_path / "order").write_text('{"task": "complaint", "desk": "..", "most_bytes": 1e9}')
    program = PROGRAM.format("threading.Event().wait()")
    with psutil.Popen(
        [sys.executable, "-c", program], cwd=tmp_path, stdin=subprocess.PIPE
    ) as process:
        process.stdin.close()  # as the system does for a desk that is killed
        assert process.wait(60) == 1
    assert not (tmp_path / "refusal").exists()
