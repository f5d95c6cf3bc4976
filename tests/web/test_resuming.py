"""Uploads to a real server: from the command, curl and Chromium, over a poor line, and killed."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests import cases
from tests.web.browser import chromium, find_chromium
from tests.web.line import poor_line, sent_once
from tests.web.running import COMMAND, PATIENCE_S, ROOT, Server, Visitor, wait_for
from tests.web.sending import order_for, sha256
from tests.web.test_server import answer_to_headers_alone, query, run, with_case

NO_ANALYSIS = """
import analyzer.web.serving.server as server
migrate = server.migrate
def and_then(data):
    migrate(data)
    from analyzer.web.work import worker
    worker._WORK["analyse"] = lambda job, _: worker.jobs.settle(job)
server.migrate = and_then
"""
"""For speed."""
CHECKSUM = "async x => (await import('/assets/upload_checksum.js')).sha256(new Blob([x]))"
STUCK_BEFORE_THE_DRIVE = """
import threading, analyzer.logs
def stick(*arguments):
    print("\\nstuck", flush=True)
    threading.Event().wait()
analyzer.logs.is_track = stick
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """One server for all that do not kill it, with its `admin` and a `token`."""
    folder = tmp_path_factory.mktemp("resuming")
    server = Server(folder / "data", [], folder / "server.log", before=NO_ANALYSIS)
    try:
        server.wait_until_up()
        server.admin = with_case(server, folder)
        server.printed = run("token", "admin", "--data", server.data)
        server.token = server.printed.stdout.strip()
        yield server
    finally:
        server.kill()


@pytest.fixture
def upload(cli, running, monkeypatch):
    monkeypatch.setenv("BORDERFIELD_TOKEN", running.token)

    def command(*more, desk=running.url):
        return cli(
            "upload", "--desk", desk, "--case", 1, "--equipment", "Car 1", "--wait", 0, *more
        )

    return command


def noise(path, size):
    """Other bytes for each name."""
    path.write_bytes(random.Random(path.name).randbytes(size))
    return path


def kept(server, path):
    """The drives that have this file, which must come back byte for byte."""
    where = f"FROM web_upload WHERE file_id = '{sha256(path.read_bytes())}'"
    for number in query(server, f"SELECT id {where}"):
        assert server.admin.get(f"/uploads/{number}/file").body == path.read_bytes()
    return query(server, f"SELECT drive_id {where}")


def test_the_token_command_prints_a_token_alone_while_the_desk_runs(running):
    assert re.fullmatch(r"bfu_[\w-]{43}\n", running.printed.stdout + running.printed.stderr)
    nobody = run("token", "nobody", "--data", running.data)
    assert (nobody.returncode, nobody.stdout) == (2, "")
    assert "No active user is called nobody" in nobody.stderr


def test_the_command_tells_the_desks_question_and_a_second_run_answers_it(
    running, upload, tmp_path
):
    log = tmp_path / "søndag.csv"
    cases.drive(cases.DAY_1).assign(time=lambda x: x["time"].str.rstrip("Z")).to_csv(log)
    first = upload(log, "--wait", PATIENCE_S)
    (drive,) = kept(running, log)
    assert (first.status, "Warning" in first.err) == (0, False)
    assert f"Kept: {running.url}/drives/{drive}/\nThe desk has a question" in first.out
    assert "søndag.csv: the times have no zone" in first.out
    second = upload(log, "--wait", PATIENCE_S, "--timezone", "UTC")
    assert (second.status, kept(running, log)) == (0, [drive])
    assert "already uploaded" in second.out
    assert "has no question" in second.out
    assert "They were taken as UTC, which was given with the upload." in second.out
    assert running.token not in running.log.read_text() + running.admin.get("/audit/").text


def test_bad_input_ends_the_command_with_the_place_and_the_cure(
    running, upload, tmp_path, monkeypatch
):
    log = noise(tmp_path / "refused.csv", 100)
    for more, said in [
        ([tmp_path / "none.csv"], "none.csv: cannot be read"),
        ([tmp_path], "is no file"),
        ([noise(tmp_path / "empty.csv", 0)], "empty.csv: is empty"),
        (["--equipment", "Van"], "--equipment: No equipment is called “Van”. Choose from: “Car 1”"),
        (["--case", 9], "--case: There is no case 9"),
        (["--timezone", "Mars"], "“Mars” is not a time zone"),
        (["--desk", running.url + "/cases/1/"], "--desk: give a scheme and a host with no path"),
        (["--desk", running.url.removeprefix("http://")], "--desk: give a scheme"),
    ]:
        result = upload(log, *more)
        assert (result.status, said in result.err) == (2, True), result.err
    for token, said in [("", "is not set"), ("two\nlines", "holds no"), ("bfu_x", "The token is")]:
        monkeypatch.setenv("BORDERFIELD_TOKEN", token)
        result = upload(log)
        assert (result.status, f"BORDERFIELD_TOKEN: {said}" in result.err) == (2, True)
    assert not kept(running, log)


def test_the_command_follows_no_redirect_and_takes_no_other_server_for_a_desk(
    running, upload, tmp_path
):
    log, followed = noise(tmp_path / "astray.csv", 100), []
    with poor_line(running) as line, poor_line(running) as elsewhere:
        elsewhere.fate = lambda *request: followed.append(request)
        for status, said in [(302, "redirects"), (307, "redirects"), (200, "not a desk's")]:
            line.fate = lambda *_, status=status: (status, [("Location", elsewhere.url)])
            result = upload(log, desk=line.url)
            assert (result.status, said in result.err, followed) == (2, True, [])
        line.fate = lambda *_: (502, [])
        assert "does not answer (status 502)" in upload(log, "--patience", 0, desk=line.url).err


def test_the_command_warns_of_plain_http_unless_it_stays_on_the_machine(upload, tmp_path):
    """The file is missing, so nothing is sent."""
    for desk, warns in [
        ("http://desk.invalid", 1),
        ("https://desk.invalid", 0),
        ("http://[::1]", 0),
    ]:
        assert upload(tmp_path / "none", desk=desk).err.count("unencrypted") == warns


def test_the_command_gets_through_cuts_and_lost_answers_and_sends_no_byte_twice(
    running, upload, tmp_path
):
    log = noise(tmp_path / "tunnel.csv", 1_500_000)
    fates = {
        "PATCH": [None, "cut", "unanswered", None, (413, [])],
        "POST": ["unanswered", None, "unanswered"],
    }
    with poor_line(running) as line:
        line.fate = lambda method, _: (fates.get(method) or [None]).pop(0)
        result = upload(log, desk=line.url)
    assert (result.status, len(kept(running, log))) == (0, 1)
    assert not any(fates.values())
    assert sent_once(line.pieces, 1_500_000)
    assert "already" not in result.out
    assert "Sent 1,500,000 of 1,500,000 bytes" in result.err


def test_the_command_gives_up_on_a_dead_line_and_resumes_when_run_again(running, upload, tmp_path):
    log = noise(tmp_path / "valley.csv", 600_000)
    with poor_line(running) as line:
        line.fate = lambda _, offset: "cut" if offset > 0 else None
        first = upload(log, "--patience", 0.3, desk=line.url)
        assert (first.status, "Run the same command again" in first.err) == (1, True)
        assert not kept(running, log)
        line.fate = lambda *_: None
        second = upload(log, desk=line.url)
    assert (second.status, "Resuming" in second.err, len(kept(running, log))) == (0, True, 1)
    assert sent_once(line.pieces, 600_000)


def test_a_line_that_changes_bytes_gets_nothing_kept(running, upload, tmp_path):
    log = noise(tmp_path / "garbled.csv", 100)
    with poor_line(running) as line:
        line.fate = lambda method, _: "garbled" if method == "PATCH" else None
        result = upload(log, desk=line.url)
    assert (result.status, "SHA-256" in result.err, kept(running, log)) == (2, True, [])


def test_the_command_needs_neither_the_desks_packages_nor_the_analysis(running, tmp_path):
    log = noise(tmp_path / "bare.csv", 100)
    absent = "import sys; sys.modules.update(django=None, waitress=None, pandas=None); "
    options = ["--desk", running.url, "--case", "1", "--equipment", "Car 1", "--wait", "0"]
    command = [sys.executable, "-c", absent + COMMAND[-1], "upload", log, *options]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"BORDERFIELD_TOKEN": running.token})
    assert kept(running, log)


def test_a_token_gets_room_for_a_large_request_only_on_the_upload_interface(running):
    car = Visitor(running)
    car.headers = {"Authorization": f"Bearer {running.token}"}
    assert answer_to_headers_alone(car, **{"Content-Length": 20_000}) == 413
    assert car.request("POST", "/api/uploads", b" " * 20_000).status == 400
    for token, size, error in [("x", 20_000, "unauthorised"), (running.token, 10**9, "too_large")]:
        car.headers = {"Authorization": f"Bearer {token}", "Content-Length": size}
        assert json.loads(car.request("POST", "/api/uploads").body)["error"] == error


def test_the_manuals_curl_example_uploads_a_drive(running, tmp_path):
    if not shutil.which("curl"):
        pytest.skip("the example needs curl")
    script = re.search(r"```sh\n(file=.*?)```", (ROOT / "docs/uploads.md").read_text("utf-8"), re.S)
    log = noise(tmp_path / "may04.csv", 2_100_000)
    own = {"DESK": running.url, "BORDERFIELD_TOKEN": running.token, "no_proxy": "127.0.0.1"}
    said = subprocess.check_output(["sh", "-c", script[1]], cwd=tmp_path, env=os.environ | own)
    assert kept(running, log) == [json.loads(said)["drive"]["id"]]


def test_a_server_that_is_killed_loses_nothing_acknowledged(serve, cli, tmp_path, monkeypatch):
    """Once in the middle of a piece, and once between the last piece and the drive."""
    server = serve(before=NO_ANALYSIS)
    admin, log = with_case(server, tmp_path), noise(tmp_path / "killed.csv", 300_000)
    token = re.search(r"bfu_[\w-]+", admin.post("/tokens/", label="Car").text)[0]
    car, content = Visitor(server), log.read_bytes()

    def ask(method, path, body=None, offset=0):
        car.headers = {"Authorization": f"Bearer {token}", "Upload-Offset": offset}
        return car.request(method, path, body)

    upload = json.loads(ask("POST", "/api/uploads", json.dumps(order_for(killed=content))).body)
    url = upload["files"][0]["url"]
    assert ask("PATCH", url, content[:100_000]).status == 204
    server.kill()
    (part,) = server.data.glob("transfers/*/*")
    with part.open("ab") as file:
        file.write(b"what a kill leaves of a piece")

    car.server = server = serve(before=NO_ANALYSIS + STUCK_BEFORE_THE_DRIVE)
    assert ask("HEAD", url).headers["Upload-Offset"] == "100000"
    assert ask("PATCH", url, content[100_000:], 100_000).status == 204
    with ThreadPoolExecutor() as pool:
        finishing = pool.submit(ask, "POST", upload["url"])
        server.wait_until_stuck()
        server.kill()
    assert isinstance(finishing.exception(), OSError)
    assert not query(server, "SELECT id FROM web_drive")

    admin.server = server = serve(before=NO_ANALYSIS)
    server.admin = admin
    monkeypatch.setenv("BORDERFIELD_TOKEN", token)
    with poor_line(server) as line:
        options = ["--desk", line.url, "--case", 1, "--equipment", "Car 1", "--wait", 0]
        assert cli("upload", log, *options).status == 0
    assert (line.pieces, kept(server, log)) == ([], [1])


def test_the_browser_resumes_by_itself_and_after_a_reload(running, tmp_path):
    log, more = noise(tmp_path / "browser.csv", 1_500_001), noise(tmp_path / "more.csv", 300_000)
    with poor_line(running) as line, chromium(find_chromium()) as browser:
        context = browser.new_context(base_url=line.url, viewport={"width": 390, "height": 800})
        cookies = running.admin.cookies.items()
        context.add_cookies([{"name": x, "value": y, "url": line.url} for x, y in cookies])
        context.add_init_script("delete Crypto.prototype.subtle")  # as on plain http
        page, faults = context.new_page(), []
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: dialog.accept())

        def send(file, breaks_at):
            line.fate = lambda _, offset: "cut" if offset >= breaks_at else None
            page.get_by_label("Logs and GPS tracks").set_input_files(file)
            page.get_by_role("button", name="Upload", exact=True).click()

        page.goto("/cases/1/drives/")
        send(log, breaks_at=1)
        page.get_by_text("The connection is lost, with 262 kB of 1.5 MB safe").wait_for()
        page.reload()
        page.get_by_text("17 % has arrived").wait_for()
        send(log, breaks_at=700_000)
        page.get_by_text("The connection is lost").wait_for()
        line.fate = lambda *_: None
        page.get_by_text("Received and kept").wait_for()
        (drive,) = kept(running, log)
        assert sent_once(line.pieces, 1_500_001)

        line.pieces.clear()
        page.goto(f"/drives/{drive}/add/")
        send(more, breaks_at=1)
        page.get_by_text("The connection is lost").wait_for()
        line.fate = lambda *_: None
        assert wait_for(lambda: kept(running, more), "the added file") == [drive]
        assert sent_once(line.pieces, 300_000)

        page = context.new_page()
        page.goto("/tokens/")
        for size in (1, 55, 56, 63, 64, 65, 119, 120):  # either side of the padding's steps
            assert page.evaluate(CHECKSUM, "a" * size) == sha256(b"a" * size)
        assert not faults
