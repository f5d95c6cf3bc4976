"""Migrations, restarts, backups and the commands around the server."""

import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest
from django.core.management import call_command
from django.db import connection

from analyzer.errors import InputError
from analyzer.web.models import Drive, Job, Upload
from analyzer.web.serving import extra
from analyzer.web.serving.hosting import Hosting
from analyzer.web.serving.startup import migrate
from analyzer.web.storage import results
from analyzer.web.work import jobs, worker
from tests import cases
from tests.web.desk import log_file

pytestmark = pytest.mark.usefixtures("answers_only")


def test_the_migrations_make_the_models(desk):
    call_command("makemigrations", "web", check=True, dry_run=True, verbosity=0)


def test_a_database_of_a_newer_version_is_left_alone(desk):
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO django_migrations VALUES (999, 'web', '9999_next', '2030-01-01')"
        )
    with pytest.raises(InputError, match="newer Borderfield"):
        migrate(desk.data)


def test_an_upgrade_keeps_a_copy_of_the_database_as_it_was(desk):
    call_command("migrate", "sessions", "zero", verbosity=0)
    migrate(desk.data)
    (copy,) = desk.data.root.glob("desk-before-*.sqlite3")
    with closing(sqlite3.connect(copy)) as earlier:
        assert earlier.execute("SELECT count(*) FROM web_user").fetchone() == (2,)
    assert "django_session" in connection.introspection.table_names()


def test_results_of_other_software_are_computed_again(desk, monkeypatch):
    case = desk.supported_case()
    worker.resume()
    assert not Job.objects.exists()
    monkeypatch.setattr(results, "_software", lambda: "upgraded")
    worker.resume()
    assert not list(desk.data.cache.iterdir())
    desk.work()
    assert desk.summary(case)["complaint_supported"]


@pytest.mark.parametrize(("stops", "state"), [(1, "ready"), (jobs.MAX_ATTEMPTS, "unreadable")])
def test_work_cut_short_is_resumed_unless_it_keeps_stopping_the_desk(desk, stops, state):
    desk.send(desk.new_case(), log_file("a.csv", cases.drive(cases.DAY_1)))
    for _ in range(stops):
        jobs.begin(jobs.due(jobs.LANES[0])[0])
        worker.resume()
    desk.work()
    assert Drive.objects.get().state == state


def test_a_failure_is_forgotten_once_the_next_analysis_succeeds(desk, monkeypatch):
    desk.new_case()

    def fail_as_the_case_changes(job, progress):
        jobs.case_changed(job.case_id)
        raise InputError("a passing fault")

    desk.do("/cases/1/analyse")
    with monkeypatch.context() as patch:
        patch.setitem(worker._WORK, "analyse", fail_as_the_case_changes)
        worker.run_next(jobs.LANES[1])
    desk.work(may_fail=True)
    assert "a passing fault" not in desk.read("/cases/1/")


def test_the_page_shows_how_far_the_work_is(desk, monkeypatch):
    desk.new_case()
    seen = []

    def work(job, progress):
        progress("Reading logs", 2, 5)
        seen.append(desk.field.get("/cases/1/status").json())
        jobs.settle(job)

    monkeypatch.setitem(worker._WORK, "analyse", work)
    desk.do("/cases/1/analyse")
    desk.work()
    after = desk.field.get("/cases/1/status").json()
    assert seen[0].items() > {"busy": True, "stage": "Reading logs", "done": 2, "total": 5}.items()
    assert not after["busy"]
    assert after["mark"] != seen[0]["mark"]


@pytest.fixture
def backup(desk, cli, tmp_path):
    desk.upload(desk.new_case(), log_file("a.csv", cases.drive(cases.DAY_1)))
    assert cli("backup", tmp_path / "backup.zip", "--data", desk.data.root).status == 0
    return tmp_path / "backup.zip"


def test_a_backup_holds_no_key_to_a_live_session(desk, backup):
    key = desk.admin.session.session_key.encode()
    assert key in b"".join(path.read_bytes() for path in desk.data.root.glob("desk.sqlite3*"))
    with zipfile.ZipFile(backup) as archive:
        assert key not in archive.read("desk.sqlite3")


def test_a_restore_overwrites_nothing(desk, cli, backup):
    run = cli("restore", backup, "--data", desk.data.root)
    assert (run.status, "not empty" in run.err) == (2, True)


@pytest.mark.parametrize("harm", ["cut", "changed", "dropped", "newer"])
def test_a_damaged_backup_restores_nothing(cli, backup, tmp_path, harm):
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    last = list(members)[-1]
    members |= {"changed": {last: b"other"}, "newer": {"backup.json": '{"format": 2}'}}.get(
        harm, {}
    )
    with zipfile.ZipFile(backup, "w") as archive:
        for name in members.keys() - ({last} if harm == "dropped" else set()):
            archive.writestr(name, members[name])
    if harm == "cut":
        backup.write_bytes(backup.read_bytes()[:-500])
    run = cli("restore", backup, "--data", tmp_path / "new")
    assert (run.status, "backup.zip" in run.err) == (2, True)
    assert not list((tmp_path / "new").iterdir())


def test_no_name_in_a_backup_becomes_a_path(cli, backup, tmp_path):
    with zipfile.ZipFile(backup, "a") as archive:
        archive.writestr("../../escaped", "x")
    assert cli("restore", backup, "--data", tmp_path / "a" / "new").status == 0
    assert not list(tmp_path.rglob("escaped"))


def test_a_damaged_file_is_not_backed_up_over_a_good_backup(desk, cli, backup):
    good = backup.read_bytes()
    Upload.objects.get().file.path.write_bytes(b"rot")
    run = cli("backup", backup, "--data", desk.data.root)
    assert (run.status, "damaged" in run.err) == (2, True)
    assert backup.read_bytes() == good


def test_a_folder_without_a_desk_is_named(cli, tmp_path):
    for command in (["backup", tmp_path / "b.zip"], ["recover", "admin"]):
        run = cli(*command, "--data", tmp_path / "none")
        assert (run.status, "holds no desk" in run.err) == (2, True)
    assert not list(tmp_path.iterdir())


def test_without_the_extra_the_commands_say_how_to_install_it(cli, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    for command in (["serve"], ["recover", "admin"]):
        run = cli(*command)
        assert (run.status, "pip install" in run.err) == (2, True)


@pytest.mark.parametrize(
    "url", ["desk.example.org", "https://example.org/desk", "ftp://x", "http://["]
)
def test_a_public_url_is_an_origin(url):
    with pytest.raises(InputError, match="--public-url"):
        Hosting(public_url=url)


def test_a_lost_cache_breaks_no_page(desk):
    desk.supported_case()
    shutil.rmtree(desk.data.cache)
    for page in ("", "drives/", "plan/", "report/"):
        assert desk.admin.get(f"/cases/1/{page}").status_code == 200
    desk.work()
    assert "support a complaint" in desk.read("/cases/1/")
