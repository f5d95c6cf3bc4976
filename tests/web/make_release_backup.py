"""Write a made-up desk's backup to releases/VERSION.zip. Run it once for each release:

python -m tests.web.make_release_backup
"""

import tempfile
from pathlib import Path

from django.conf import settings
from django.utils import timezone

import tests.web.conftest  # noqa: F401  (sets Django up)
from analyzer.version import __version__
from analyzer.web.models import User
from analyzer.web.serving.startup import migrate
from analyzer.web.storage.backup import write_backup
from analyzer.web.work import letter
from tests import cases
from tests.web.desk import Desk, log_file
from tests.web.running import named


def fill(desk):
    """A case with all that it can have, and a filing and an upload that are still owed."""
    sheet = named("gain.csv", "frequency_mhz,antenna_gain_dbi\n3400,0\n3800,0\n")
    desk.equipment = desk.add_equipment(
        name="Made-up car", antenna_gain_dbi="", table_antenna_gain_dbi=sheet
    )
    case = desk.supported_case([cases.station()], title="Made-up case", corridor_m=800)
    case.refresh_from_db()
    case.settings["made_up"] = True
    case.save()
    entry = {"station": "S1", "party": "SE", "valid_from": "2026-01-01", "agreed_dbuv_m": 40}
    desk.do("/register/new/", status="arrangement", **entry)
    desk.do("/cases/1/report/details/", nature="Calls drop at Sør-Åsen", reference="26/1")
    desk.work()
    letter.MAX_EXTRA_BYTES = 0  # keeps the backup small
    desk.file(case)
    desk.do("/filings/1/", step="sent", date=timezone.now().date(), note="By e-mail")

    desk.upload(case, log_file("loose.csv", cases.drive(cases.DAY_3, field=70.0)))
    desk.do("/drives/3/exclude/", reason="Loose cable")
    zoneless = cases.drive("2026-05-10T08:00:00Z").assign(time=lambda x: x["time"].str.rstrip("Z"))
    desk.upload(case, log_file("zoneless.csv", zoneless))
    assert desk.ask_to_file(case).status_code == 302
    desk.send(case, log_file("unread.csv", cases.drive("2026-05-12T08:00:00Z")))

    User.objects.update(password="!")  # no password fits


if __name__ == "__main__":
    migrate(settings.DATA)
    with tempfile.TemporaryDirectory() as folder:
        fill(Desk(settings.DATA, Path(folder)))
    write_backup(settings.DATA, Path(__file__).with_name("releases") / f"{__version__}.zip")
