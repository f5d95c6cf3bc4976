import atexit
import contextlib
import json
import shutil
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import pytest
from django.conf import settings
from django.db import connection
from django.test import override_settings
from django.test.utils import setup_test_environment, teardown_test_environment

from analyzer.web.serving.hosting import Hosting
from analyzer.web.serving.startup import migrate, open_desk
from analyzer.web.storage.data_folder import DataFolder
from tests.web.running import Server


def _set_up_django():
    """Test modules import models, so this cannot wait for a fixture."""
    folder = tempfile.mkdtemp(prefix="borderfield-tests-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    open_desk(DataFolder(Path(folder)), Hosting())
    return settings.DATA


_BLANK = _set_up_django()


@pytest.fixture(scope="session")
def blank_database():
    migrate(_BLANK)
    connection.close()
    return _BLANK.database


@pytest.fixture
def new_desk(blank_database):
    """Makes desks in this process, with real commits. One is in use at a time: see `Desk.enter`."""
    from tests.web.desk import Desk

    def make(folder):
        data = DataFolder(folder / "data")
        data.create()
        shutil.copyfile(blank_database, data.database)
        return Desk(data, folder)

    quick = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    setup_test_environment()  # responses get their `context`
    with override_settings(PASSWORD_HASHERS=quick):
        yield make
    teardown_test_environment()
    connection.close()
    connection.settings_dict["NAME"] = _BLANK.database


@pytest.fixture
def desk(new_desk, tmp_path):
    """A new desk. Its jobs run when `desk.work()` is called."""
    return new_desk(tmp_path)


@pytest.fixture
def checks_here(monkeypatch):
    """For speed: a stranger's file is checked in this process, and not in one of its own."""
    from analyzer.web.exchange import tasks

    def run(folder, *_):
        with contextlib.chdir(folder):
            tasks.perform(json.loads(Path(tasks.ORDER).read_bytes()))

    monkeypatch.setattr("analyzer.web.exchange.isolation._run", run)


@pytest.fixture
def answers_only(monkeypatch):
    """For speed: an analysis writes no plan and no exports, which are tested elsewhere."""
    monkeypatch.setattr("analyzer.web.work.analysis.about_plan", lambda *_: {})
    monkeypatch.setattr("analyzer.web.work.analysis.EXPORTS", {})


@pytest.fixture
def first_of_june(monkeypatch):
    """The desk's clock stands at noon on 1 June 2026, a month after the tests' drives."""
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(2026, 6, 1, 12, tzinfo=UTC))


@pytest.fixture
def serve(tmp_path):
    """Start `borderfield serve` as a process of its own, on a free port of the loopback."""
    servers = []

    def start(*options, data=tmp_path / "served", **more):
        servers.append(Server(data, options, tmp_path / f"server-{len(servers)}.log", **more))
        servers[-1].wait_until_up()
        return servers[-1]

    yield start
    for server in servers:
        server.kill()
