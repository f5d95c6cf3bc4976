"""A made-up desk as each release backed it up. These files are never made again."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from django.db import connection

from analyzer.web.models import Attachment, Case, Drive, Filing, KeptFile, User
from analyzer.web.serving.startup import migrate
from analyzer.web.work import worker
from tests.web.desk import pdf_text, unzip
from tests.web.pages import shown

BACKUPS = sorted(Path(__file__).with_name("releases").glob("*.zip"))


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_the_backup_of_a_release_opens_whole_and_its_work_goes_on(desk, cli, backup):
    connection.close()
    shutil.rmtree(desk.data.root)
    assert cli("restore", backup, "--data", desk.data.root).status == 0
    desk.data.create()
    migrate(desk.data)
    assert not any(user.has_usable_password() for user in User.objects.all())
    desk.admin.force_login(User.objects.get(username="admin"))
    assert all(desk.data.store.is_intact(file.sha256) for file in KeptFile.objects.all())

    worker.resume()
    desk.work()
    states = ["ready", "ready", "ready", "question", "ready"]
    assert list(Drive.objects.values_list("state", flat=True)) == states
    summary = desk.summary(Case.objects.get())
    assert "5.0 dB over 40" in summary["headline"][2]
    assert len(summary["occasions"]) == 3
    for path, expected in {
        "/cases/1/setup/": "The case has stations.csv",
        "/cases/1/report/details/": "Calls drop at Sør-Åsen",
        "/drives/1/": "101 readings",
        "/drives/3/": "Loose cable",
        "/drives/4/": "Time zone of the logger's clock",
        "/equipment/2/": "gain.csv",
        "/register/": "Agreed level 40",
        "/filings/1/": "By e-mail",
        "/users/": "field",
        "/audit/": "Excluded a drive",
    }.items():
        assert expected in desk.read(path), path

    stored = Case.objects.values().get(), list(Attachment.objects.values())
    for page in ("/cases/1/setup/", "/cases/1/agreement/"):
        desk.do(page, **shown(desk, page))
    assert (Case.objects.values().get(), list(Attachment.objects.values())) == stored

    revision, first = Filing.objects.all()
    assert revision.reference == f"{first.reference}-R2"
    assert first.practice
    assert revision.practice
    assert "Loose cable" in pdf_text(desk.filed(revision, "report.pdf"))
    assert hashlib.sha256(desk.filed(first, "report.pdf")).hexdigest() == first.report_id
    frozen = unzip(desk.filed(first, "folder.zip"), desk.folder / "frozen")
    assert json.loads(cli("analyze", frozen, "--json").out)["complaint_supported"]

    desk.do("/cases/1/report/details/", nature="Calls still drop")
    desk.work()
    assert desk.file(Case.objects.get()).reference == f"{first.reference}-R3"
