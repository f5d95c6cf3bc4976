"""The desk with few descriptors, on a full disk, and after a fault that has passed."""

import datetime
import email
import email.policy
import errno
import hashlib
import resource
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.report.mail import write_mail
from analyzer.web.models import Drive, Job
from analyzer.web.work import jobs, reading
from tests import cases
from tests.web.desk import log_file, words
from tests.web.running import named, wait_for
from tests.web.test_server import log_of_day, query, upload, with_case


def test_the_largest_uploads_at_once_need_few_descriptors(serve, tmp_path):
    server = serve()
    admin = with_case(server, tmp_path)
    resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (256, 256))
    contents = [[f"{n} of {part}\n".encode() * 800 for n in range(500)] for part in range(3)]

    def send(part):
        files = [named(f"{n}.csv", content) for n, content in enumerate(part)]
        return admin.post("/cases/1/drives/", files=files, equipment=1).status

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(send, contents)) == [302] * 3
    sent = {hashlib.sha256(content).hexdigest() for part in contents for content in part}
    assert set(query(server, "SELECT file_id FROM web_upload")) == sent


def test_the_server_answers_on_descriptors_past_1023(serve):
    program = """
import os, resource
resource.setrlimit(resource.RLIMIT_NOFILE, (2048, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
held = [os.dup(2) for _ in range(1100)]
"""
    server = serve(before=program)
    with ExitStack() as idle:
        for _ in range(20):
            idle.enter_context(socket.create_connection(("127.0.0.1", server.port)))
        assert server.first_administrator().get("/").status == 200


def fill(server, is_full):
    """No file of the server's can grow, which is how a full disk looks to it."""
    most = 0 if is_full else resource.RLIM_INFINITY
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, resource.RLIM_INFINITY))


def test_on_a_full_disk_it_says_so_and_then_recovers_unaided(serve, tmp_path):
    gate = tmp_path / "go"
    program = f"""
import os, time, analyzer.chain as chain
def wait(*arguments, read=chain.read_drives):
    while not os.path.exists({str(gate)!r}):
        time.sleep(0.02)
    return read(*arguments)
chain.read_drives = wait
"""
    server = serve(before=program)
    admin = with_case(server, tmp_path)
    assert upload(admin, log_of_day(4)).status == 302
    wait_for(
        lambda: query(server, "SELECT id FROM web_job WHERE kind = 'read' AND state = 'running'"),
        "work",
    )
    fill(server, True)
    gate.touch()
    wait_for(lambda: "disk is full" in admin.get("/cases/1/status").text, "the notice")
    for file in (log_of_day(6), named("large.csv", b"x" * 3_000_000)):
        refused = upload(admin, file)
        assert (refused.status, "disk is full" in refused.text) == (507, True)

    fill(server, False)
    assert upload(admin, log_of_day(6)).status == 302
    admin.wait_until_idle()
    assert query(server, "SELECT state FROM web_drive") == ["ready"] * 2
    assert "support a complaint" in admin.get("/cases/1/").text


def test_a_filing_that_meets_a_full_disk_waits_and_holds_up_no_other_job(desk, monkeypatch):
    def no_room(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    case = desk.supported_case()
    monkeypatch.setattr(jobs, "_put_off", {})
    monkeypatch.setattr(jobs.time, "monotonic", lambda: 0)
    with monkeypatch.context() as patch:
        patch.setattr("analyzer.web.work.filing.write_letter", no_room)
        desk.ask_to_file(case)
        desk.do("/cases/1/analyse")
        desk.work(may_fail=True)
    assert [job.kind for job in Job.objects.all()] == ["file"]
    assert "disk is full" in desk.read("/cases/1/report/")
    monkeypatch.setattr(jobs.time, "monotonic", lambda: 60)
    desk.work()
    assert case.filings.get().reference.endswith("-0001")


def test_a_failed_reading_can_be_tried_again(desk, monkeypatch, answers_only):
    case = desk.new_case()
    with monkeypatch.context() as patch:
        patch.setattr(reading, "read_log", lambda *_, **__: 1 / 0)
        drive = desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1)))
    assert "Try again" in desk.read(f"/drives/{drive.id}/", desk.field)
    desk.do(f"/drives/{drive.id}/read", desk.field)
    desk.work()
    assert Drive.objects.get().state == "ready"


@pytest.mark.parametrize(
    ("content", "what"), [(b"%PDF-1.7", "is a PDF"), ('[{"time": 1,\n"rsrp": -90}]', "is JSON")]
)
def test_what_is_no_log_is_named_and_asks_no_question(desk, answers_only, content, what):
    drive = desk.upload(desk.new_case(), named("a.csv", content))
    assert drive.state == "unreadable"
    assert what in words(desk.field.get(f"/drives/{drive.id}/"))


@given(
    st.lists(
        st.sampled_from(["Ørje", "–", "Töcksfors", "Report", "of", "NO-2026-0001"]),
        min_size=1,
        max_size=30,
    )
)
def test_the_subject_keeps_its_spaces(parts):
    mail = write_mail(" ".join(parts), "", {}, date=datetime.date(2026, 6, 1))
    assert email.message_from_bytes(mail, policy=email.policy.default)["Subject"] == " ".join(parts)
    assert mail.isascii() and max(map(len, mail.splitlines())) <= 78
