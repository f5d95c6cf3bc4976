"""`borderfield serve` as a process: under load, killed, and restored."""

import hashlib
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPException
from threading import Barrier

import pytest

from tests import cases
from tests.web.desk import ADDRESSES, EQUIPMENT, case_form, log_file, pdf_text, point_keys
from tests.web.running import COMMAND, PASSWORD, PATIENCE_S, ROOT, Visitor, named


def query(server, sql):
    with closing(sqlite3.connect(server.data / "desk.sqlite3")) as database:
        return [row[0] for row in database.execute(sql)]


def with_case(server, tmp_path):
    admin = server.first_administrator()
    assert admin.post("/equipment/new/", **EQUIPMENT).status == 302
    assert admin.post("/cases/new/", **case_form(tmp_path / "source")).status == 302
    return admin


def log_of_day(day):
    return log_file(f"day{day}.csv", cases.drive(f"2026-05-{day:02}T08:00:00Z", cases.every(1)))


def upload(user, file):
    return user.post("/cases/1/drives/", files=[file], equipment=1)


def ask_to_file(admin):
    admin.wait_until_idle()
    admin.get("/cases/1/report/file/")  # which has the draft written
    admin.wait_until_idle()
    (version,) = query(admin.server, "SELECT version FROM web_case")
    ticks = point_keys(admin.get("/cases/1/report/file/").text)
    answer = admin.post("/cases/1/report/file/", version=version, acknowledged=ticks, **ADDRESSES)
    assert answer.status == 302


def run(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, cwd=ROOT)


def test_ten_users_upload_at_once(serve, tmp_path):
    server = serve()
    admin = with_case(server, tmp_path)
    users = [Visitor(server) for _ in range(10)]
    for number, user in enumerate(users):
        page = admin.post("/users/new/", username=f"car{number}", role="field", is_active="on").text
        link = page.split("readonly>")[1].split("<")[0]
        assert user.post(link, password=PASSWORD, again=PASSWORD).status == 302
    together = Barrier(10, timeout=PATIENCE_S)

    def drive(number):
        file = log_of_day(number + 1)
        together.wait()
        return upload(users[number], file).status

    with ThreadPoolExecutor(10) as pool:
        assert list(pool.map(drive, range(10))) == [302] * 10
    admin.wait_until_idle()
    assert query(server, "SELECT state FROM web_drive") == ["ready"] * 10
    assert "Occasion 10" in admin.get("/cases/1/").text
    assert "Traceback" not in server.log.read_text()


def test_a_kill_during_uploads_loses_nothing_acknowledged(serve, tmp_path):
    server = serve(stuck_in="analyzer.chain.judge_drives")
    admin, acknowledged = with_case(server, tmp_path), []

    def drive(day):
        file = log_of_day(day)
        sha256 = hashlib.sha256(file.file.getvalue()).hexdigest()
        with suppress(OSError, HTTPException):
            if upload(admin, file).status == 302:
                acknowledged.append(sha256)
                if len(acknowledged) >= 4:
                    server.wait_until_stuck()
                    server.process.kill()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(drive, range(1, 25)))
    server.kill()
    assert 4 <= len(acknowledged) < 24
    assert {"running", "waiting"} == set(query(server, "SELECT state FROM web_job"))

    admin.server = server = serve()
    assert server.link is None
    admin.wait_until_idle()
    kept = query(server, "SELECT file_id FROM web_upload ORDER BY id")
    assert set(kept) >= set(acknowledged)
    for number, sha256 in zip(
        query(server, "SELECT id FROM web_upload ORDER BY id"), kept, strict=True
    ):
        assert hashlib.sha256(admin.get(f"/uploads/{number}/file").body).hexdigest() == sha256
    assert query(server, "SELECT state FROM web_drive") == ["ready"] * len(kept)
    assert f"Occasion {len(kept)}" in admin.get("/cases/1/").text


def test_a_kill_during_filing_half_files_nothing_and_a_backup_restores_it_all(serve, tmp_path):
    server = serve(stuck_in="analyzer.evidence.bundle.write_bundle")
    admin = with_case(server, tmp_path)
    for day in (4, 6):
        upload(admin, log_of_day(day))
    uploads = query(server, "SELECT sha256 FROM web_keptfile")
    ask_to_file(admin)
    # Once just after the answer, and once with some of the filing's files already in the store.
    server.kill()
    server = serve(stuck_in="analyzer.evidence.bundle.write_bundle")
    server.wait_until_stuck()
    server.kill()
    assert len(query(server, "SELECT sha256 FROM web_keptfile")) >= len(uploads) + 2
    assert query(server, "SELECT reference FROM web_filing") == []
    assert query(server, "SELECT kind FROM web_job") == ["file"]

    admin.server = server = serve()
    admin.wait_until_idle()
    (reference,) = query(server, "SELECT reference FROM web_filing")
    assert reference.endswith("-0001")
    assert query(server, "SELECT who FROM web_auditentry WHERE action = 'filed'") == ["admin"]
    names = ("report.pdf", "letter.eml", "evidence.zip")
    frozen = [admin.get(f"/filings/1/{name}").body for name in names]
    assert reference in pdf_text(frozen[0])

    assert run("backup", tmp_path / "backup.zip", "--data", server.data).returncode == 0
    server.kill()
    assert run("restore", tmp_path / "backup.zip", "--data", tmp_path / "restored").returncode == 0
    admin = Visitor(serve(data=tmp_path / "restored"))
    assert admin.post("/sign-in/", username="admin", password=PASSWORD).status == 302
    assert [admin.get(f"/filings/1/{name}").body for name in names] == frozen
    admin.wait_until_idle()
    assert "support a complaint against Sweden" in admin.get("/cases/1/").text


def answer_to_headers_alone(user, **headers):
    connection = user.connect()
    with closing(connection):
        connection.putrequest("POST", "/cases/1/drives/")
        for name, value in (user.all_headers() | headers).items():
            connection.putheader(name, value)
        connection.endheaders()
        return connection.getresponse().status


def test_a_body_that_is_too_large_is_refused_before_it_is_received(serve, tmp_path):
    server = serve("--max-upload-mb", "1")
    admin, stranger = with_case(server, tmp_path), Visitor(server)
    stranger.cookies["borderfield_session"] = "a" * 32
    for expect in ({}, {"Expect": "100-continue"}):
        assert answer_to_headers_alone(admin, **{"Content-Length": 2_000_000}, **expect) == 413
        assert answer_to_headers_alone(stranger, **{"Content-Length": 20_000}, **expect) == 413
    for user, size in ((admin, 1_260_000), (stranger, 17_000)):
        with suppress(ConnectionError):  # with no length given, it is cut off at the limit
            assert user.request("POST", "/cases/1/drives/", iter([b"x" * size])).status == 413
    assert upload(admin, named("fits.csv", b"x" * 1_000_000)).status == 302


def test_a_folder_and_a_port_have_one_server_and_a_locked_out_user_gets_back_in(serve, tmp_path):
    server = serve()
    server.first_administrator()
    for options, cause in [
        (["--data", server.data, "--port", "0"], "another desk is running"),
        (["--data", tmp_path / "other", "--port", str(server.port)], "Cannot listen"),
    ]:
        second = run("serve", *options)
        assert (second.returncode, cause in second.stderr) == (2, True)

    (tmp_path / "other" / "desk.sqlite3").write_text("This is no database at all.")
    damaged = run("recover", "admin", "--data", tmp_path / "other")
    assert (damaged.returncode, "Restore the last backup" in damaged.stderr) == (2, True)
    assert "administrators are: admin" in run("recover", "nobody", "--data", server.data).stderr
    link = run("recover", "admin", "--data", server.data).stdout.split()[-1]
    user = Visitor(server)
    assert user.post(link, password=PASSWORD * 2, again=PASSWORD * 2).status == 302
    assert user.get("/users/").status == 200
    server.process.terminate()
    assert server.process.wait(PATIENCE_S) == 0


@pytest.mark.parametrize(
    ("proxy", "address"), [("127.0.0.1", "127.0.0.7"), ("127.0.0.9", "127.0.0.1")]
)
def test_behind_tls_cookies_are_secure_and_only_the_proxy_names_the_client(serve, proxy, address):
    server = serve("--public-url", "https://desk.example.org", "--proxy", proxy)
    assert "https://desk.example.org/welcome/" in server.log.read_text()
    user = Visitor(server)
    user.headers = {"Host": "desk.example.org", "Origin": "https://desk.example.org"}
    user.headers["X-Forwarded-For"] = "127.0.0.7"
    answer = user.post(server.link, username="admin", password=PASSWORD, again=PASSWORD)
    assert answer.status == 302
    assert ["Secure" in cookie for cookie in answer.headers.get_all("Set-Cookie")] == [True, True]
    assert "max-age" in answer.headers["Strict-Transport-Security"]
    assert query(server, "SELECT address FROM web_auditentry") == [address]
    user.headers["Host"] = "other.example.org"
    assert user.get("/").status == 400
