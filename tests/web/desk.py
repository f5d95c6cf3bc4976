"""A desk in the test's own process, used through its pages."""

import html
import io
import re
import zipfile
from unittest import mock

import numpy as np
import rasterio
from django.conf import settings
from django.db import connection
from django.test import Client
from pypdf import PdfReader

from analyzer.web.models import Case, Drive, Equipment, Filing, Job, User
from analyzer.web.storage.results import latest_results
from analyzer.web.work import filing, jobs, worker
from tests import cases
from tests.web.running import PASSWORD, named

ADDRESSES = {"sender": "us@example.org", "recipient": "them@example.org"}
EQUIPMENT = {"name": "Car 1", "antenna_height_m": 3, "antenna_gain_dbi": 0}


def log_file(name, log):
    return named(name, log.to_csv(index=False))


def terrain_of_elsewhere():
    """A tile in the Pyrenees, which covers no path of `tests.cases`."""
    return raster("elsewhere.tif", 900, west=1.0, north=43.0)


def raster(name, value, west, north, kind="float32"):
    """A made-up GeoTIFF of one value, half a degree square."""
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.005, 0, west, 0, -0.005, north)}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", width=100, height=100, count=1, dtype=kind, **place) as x:
            x.write(np.full((1, 100, 100), value, kind))
        return named(name, memory.read())


def case_form(folder, stations=(), **fields):
    """The fields of the form for a case on the straight border of `tests.cases`."""
    cases.write_case(folder, [], stations=stations)
    form = {"title": "Straight", "direction": "no-se-3600-2018 NO", "regime": "unsynchronised"}
    form["border"] = named("line.geojson", (folder / "line.geojson").read_bytes())
    if stations:
        form["stations"] = named("stations.csv", (folder / "stations.csv").read_bytes())
        form |= {"delta_n": 39, "n0": 319, "search_range_km": 3}
    return form | fields


def words(response):
    """What a person reads on the page."""
    page = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def point_keys(page):
    """Of the boxes to tick on the filing page."""
    return re.findall(r'name="acknowledged" value="(\w+)"', page)


def content(response):
    assert response.status_code == 200
    body = b"".join(response.streaming_content)
    response.close()
    return body


def pdf_text(pdf):
    return " ".join(" ".join(x.extract_text() for x in PdfReader(io.BytesIO(pdf)).pages).split())


def unzip(archive, folder):
    """The case file in a downloaded folder."""
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    (case_file,) = folder.glob("*/case.toml")
    return case_file


class Desk:
    def __init__(self, data, folder):
        self.data, self.folder = data, folder
        self.enter()
        self.admin = self.user("admin", User.Role.ADMINISTRATOR)
        self.field = self.user("field", User.Role.FIELD)
        self.equipment = self.add_equipment()

    def enter(self):
        """Make it the desk that is in use."""
        connection.close()
        connection.settings_dict["NAME"], settings.DATA = self.data.database, self.data

    def sign_in_again(self):
        self.admin.force_login(User.objects.get(username="admin"))
        self.field.force_login(User.objects.get(username="field"))

    def get(self, path):
        return content(self.admin.get(path))

    def user(self, username, role):
        user = User(username=username, role=role)
        user.set_password(PASSWORD)
        user.save()
        client = self.stranger()
        client.force_login(user)
        return client

    def stranger(self, **options):
        return Client(SERVER_NAME="localhost", **options)

    def work(self, may_fail=False):
        while any(worker.run_next(lane) for lane in jobs.LANES):
            pass
        errors = list(Job.objects.values_list("error", flat=True))
        assert may_fail or not errors, errors

    def do(self, path, client=None, **fields):
        """Send a form that must be accepted."""
        response = (client or self.admin).post(path, fields)
        assert response.status_code == 302, words(response)
        return response

    def read(self, path, client=None):
        response = (client or self.admin).get(path)
        assert response.status_code == 200
        return words(response)

    def add_equipment(self, **fields):
        self.do("/equipment/new/", **EQUIPMENT | fields)
        return Equipment.objects.latest("id")

    def new_case(self, stations=(), **fields):
        self.do("/cases/new/", **case_form(self.folder / "source", stations, **fields))
        self.work()
        return Case.objects.latest("id")

    def send(self, case, *files, client=None, **fields):
        form = {"files": files, "equipment": self.equipment.id} | fields
        return (client or self.field).post(f"/cases/{case.id}/drives/", form)

    def upload(self, case, *files, **fields):
        response = self.send(case, *files, **fields)
        assert response.status_code == 302, words(response)
        self.work()
        return Drive.objects.latest("id")

    def supported_case(self, stations=(), **fields):
        """45 dB(µV/m) from a Swedish cell on two days, along 400 m."""
        self.do("/cases/new/", **case_form(self.folder / "source", stations, **fields))
        case = Case.objects.latest("id")
        for number, log in enumerate(cases.two_days(), 1):
            assert self.send(case, log_file(f"day{number}.csv", log)).status_code == 302
        self.work()
        return case

    def summary(self, case):
        case.refresh_from_db()
        results = latest_results(case.id)
        assert results.version == case.version
        return results.summary

    def filing_page(self, case):
        """Once its draft is written. For speed, that has no real PDF unless one was there."""
        page = self.admin.get(f"/cases/{case.id}/report/file/")
        if job := jobs.owed(case.id).filter(kind=Job.Kind.PREVIEW).first():
            with mock.patch.object(filing, "render_report", return_value=b"%PDF"):
                while jobs.owed(case.id).filter(pk=job.pk).exists():
                    assert worker.run_next((job.kind,))
            page = self.admin.get(f"/cases/{case.id}/report/file/")
        return page

    def ask_to_file(self, case, **fields):
        """With every point of the filing page ticked."""
        keys = point_keys(self.filing_page(case).content.decode())
        case.refresh_from_db()
        form = {"version": case.version, "acknowledged": keys, **ADDRESSES} | fields
        return self.admin.post(f"/cases/{case.id}/report/file/", form)

    def file(self, case):
        response = self.ask_to_file(case)
        assert response.status_code == 302, words(response)
        self.work()
        return Filing.objects.latest("id")

    def filed(self, one, name):
        return content(self.admin.get(f"/filings/{one.id}/{name}"))
