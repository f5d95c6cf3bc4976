"""A case on any border: its line, its sides and its ground, set up on the desk."""

import json
import re
import shutil

import numpy as np
import pytest
import shapely
from django.db import connection

from analyzer.case.built_in_borders import built_in_borders
from analyzer.evidence.verify import verify_bundle
from analyzer.web.models import Case, Job
from tests import cases
from tests.web import abroad
from tests.web.abroad import drive_twice, new_case, straight_border, write_agreement, zipped
from tests.web.desk import ADDRESSES, pdf_text, raster, unzip, words
from tests.web.exchange import take_in
from tests.web.pages import shown
from tests.web.running import named

SETUP = "/cases/1/setup/"
ANDORRA_FRANCE = abroad.parties(("AD", "Andorra"), ("FR", "France"))
PAGES = ("", "drives/", "plan/", "report/", "letters/", "setup/")


def station_list(**keys):
    row = {key: value for key, value in cases.station(**keys).items() if value is not None}
    return named("stations.csv", f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")


def files_of(case):
    return set(case.attachments.exclude(role="agreement").values_list("name", flat=True))


def in_pas_de_la_casa():
    """Made-up drives, 600 m from south to north through the Andorran town."""
    lat = np.linspace(42.5400, 42.5454, 151)
    return [x.assign(lat=lat, lon=1.7320) for x in cases.two_days(cases.every(4, 0, 600))]


def test_from_an_empty_desk_by_a_built_in_border_to_a_filed_report(desk):
    assert "Enter an agreement" in desk.read("/cases/new/")
    address, key = write_agreement(desk, **ANDORRA_FRANCE)
    page = desk.read(address)
    assert "Andorra complains of stations in France" in page
    assert "only Norway-Sweden has been held against a national survey" in page
    desk.do(address, **shown(desk, address) | {"title": "Pas", "direction": f"{key} AD"})
    case = drive_twice(desk, Case.objects.get(), in_pas_de_la_casa())

    assert "support a complaint against France" in desk.read("/cases/1/")
    assert "only Norway-Sweden has been held" in desk.read("/cases/1/")
    assert "Swap the sides" not in desk.read("/cases/1/")
    for path in PAGES:
        assert not re.search("(?i)synchron|regime", desk.read(f"/cases/1/{path}")), path
    filing = desk.file(case)
    assert filing.reference.startswith("AD-")
    text = pdf_text(desk.filed(filing, "report.pdf"))
    assert "4.0 dB over 41" in text
    assert "Eastern Radio Office" in text
    assert verify_bundle(filing.bundle.path).report_confirmed


def test_from_a_shapefile_to_a_filed_report_a_backup_and_the_command_line(desk, cli):
    case = drive_twice(desk, new_case(desk))
    filing = desk.file(case)
    assert "4.0 dB over 41" in pdf_text(desk.filed(filing, "report.pdf"))

    assert cli("backup", desk.folder / "b.zip", "--data", desk.data.root).status == 0
    connection.close()
    shutil.rmtree(desk.data.root)
    assert cli("restore", desk.folder / "b.zip", "--data", desk.data.root).status == 0
    desk.data.create()
    desk.sign_in_again()
    folder = unzip(desk.get("/cases/1/folder.zip"), desk.folder / "download")
    assert json.loads(cli("analyze", folder, "--json").out)["complaint_supported"]


def test_a_bundle_with_a_shapefile_and_a_sea_is_verified_in_the_isolated_process(desk):
    ground = {"stations": station_list(along_m=17_200), "search_range_km": 6}
    case = new_case(desk, {"line": "coast"}, sea=abroad.strait(desk), **ground)
    drive_twice(desk, case, cases.two_days(cases.every(4, 17_000, 17_400), inside_m=3050))
    page = desk.read("/cases/1/")
    assert "support a complaint against Eastland" in page
    assert "of the coast" in page
    assert "of the border" not in page
    segment = desk.read(desk.admin.get("/cases/1/").context["segments"][0]["url"])
    assert ("From the coast" in segment, "of the border" in segment) == (True, False)
    evidence = named("evidence.zip", desk.filed(desk.file(case), "evidence.zip"))

    ground = {"stations": station_list(along_m=17_200), "sea": zipped(abroad.strait(desk))}
    new_case(desk, {"line": "coast"}, party="E", title="Accused", search_range_km=6, **ground)
    result = desk.admin.get(take_in(desk, evidence, case=2)).context["result"]
    assert (result["verified"], result["cells"][0]["station"]) == (True, "S1")
    assert result["cells"][0]["reduction_db"] == pytest.approx(45 - 41, abs=0.1)


def test_a_request_under_a_typed_agreement_is_written_and_checked(desk, checks_here, answers_only):
    coast = {"line": "coast"}
    ours = {"party": "E", "stations": station_list(along_m=17_200), "search_range_km": 6}
    new_case(desk, coast, sea=abroad.strait(desk), **ours)
    desk.do("/cases/1/letters/request/", **ADDRESSES)
    desk.work()
    text = pdf_text(desk.get("/letters/1/files/request.pdf"))
    assert "Western Radio Office" in text
    assert not re.search("(?i)synchron|65 days", text)

    new_case(desk, coast, title="Asked", sea=abroad.strait(desk), search_range_km=6)
    listed = named("stations.csv", desk.get("/letters/1/files/stations.csv"))
    page = desk.read(take_in(desk, listed, case=2))
    assert re.search(r"at the coast They state [\d.]+ The limit is 41", page)
    assert "Needs coordination" in page
    assert not re.search("(?i)synchron", page)


def test_a_complaint_is_answered_under_another_model(desk, checks_here, answers_only):
    other = {"propagation_model": "HCM"}
    filing = desk.file(drive_twice(desk, new_case(desk, other)))
    new_case(desk, other, party="E", title="Accused", stations=station_list(), search_range_km=3)
    address = take_in(desk, named("evidence.zip", desk.filed(filing, "evidence.zip")), case=2)
    assert desk.admin.get(address).context["result"]["cells"][0]["station"] == "S1"
    assert "HCM" in desk.read(address)


@pytest.mark.usefixtures("answers_only")
class TestSettingUp:
    def test_the_sides_are_shown_and_swapped_once(self, desk):
        case = drive_twice(desk, new_case(desk, border_left="E"))
        assert "Eastland (E) is on its left, to the west" in desk.read("/cases/1/")
        assert not desk.summary(case)["complaint_supported"]
        button = shown(desk, "/cases/1/")
        for _ in range(2):
            desk.do("/cases/1/sides", **button)
            desk.work()
        page = desk.read("/cases/1/")
        assert "Westland (W) is on its left, to the west" in page
        assert "border_left" not in page
        assert desk.summary(case)["complaint_supported"]
        assert desk.read("/audit/").count("Swapped the sides") == 1

    def test_a_kmz_and_a_geopackage_are_borders_too(self, desk):
        lat, lon = cases.position([0, 20_000], 0)
        line = f"<coordinates>{lon[0]},{lat[0]} {lon[1]},{lat[1]}</coordinates>"
        kml = f"<kml><Placemark><LineString>{line}</LineString></Placemark></kml>"
        kmz = named("b.kmz", zipped([named("doc.kml", kml)]).read())
        package = abroad.gis_files(desk.folder / "gis", "b.gpkg", shapely.linestrings(lon, lat))
        for number, files in enumerate((kmz, package)):
            case = new_case(desk, title=f"Case {number}", border=files)
            assert "20.0 km north, from 59.0000 N 11.5000 E" in desk.summary(case)["sides"][0]

    def test_a_side_that_the_file_tells_is_not_swapped(self, desk):
        case = desk.new_case()
        assert desk.admin.post("/cases/1/sides", {"left": "SE"}).status_code == 409
        assert desk.admin.post("/cases/1/sides", {"left": "FI"}).status_code == 400
        assert Case.objects.get().settings == case.settings

    def test_another_line_does_not_inherit_the_sides(self, desk):
        case = new_case(desk)
        form = shown(desk, SETUP)
        refused = desk.admin.post(SETUP, form | {"border": straight_border(desk, "other")})
        assert (
            "Say so under “On the left of its line”" in refused.context["form"].errors["border"][0]
        )
        desk.do(SETUP, **form | {"border": zipped(straight_border(desk)), "border_left": "W"})
        assert files_of(case) == {"border/packed.zip"}

    def test_a_built_in_border_takes_the_place_of_all_a_shapefiles_files(self, desk):
        case = new_case(desk, abroad.parties(("W", "Norway"), ("E", "Sweden")))
        assert {"border/line.shp", "border/line.prj"} < files_of(case)
        desk.do(SETUP, **shown(desk, SETUP) | {"border_name": "no-se"})
        desk.work()
        assert files_of(case) == set()
        assert not desk.summary(case)["sides_are_stated"]

    def test_a_stale_page_does_not_replace_the_others_border_unasked(self, desk):
        new_case(desk, abroad.parties(("W", "Norway"), ("E", "Sweden")))
        built_in = {"border_name": "no-se"}
        for theirs, ours in ((self.own(desk, "b"), built_in), (built_in, self.own(desk, "c"))):
            old = shown(desk, SETUP)
            desk.do(SETUP, **old | theirs)
            assert "Someone else has changed this" in words(desk.admin.post(SETUP, old | ours))

    @staticmethod
    def own(desk, name):
        lat, lon = cases.position([0, 15_000], 0)
        line = shapely.linestrings(lon, lat)
        files = abroad.gis_files(desk.folder / "gis", f"{name}.shp", line)
        return {"border": files, "border_left": "W"}

    def test_every_built_in_border_is_offered_and_anothers_is_refused(self, desk):
        address, key = write_agreement(desk, **ANDORRA_FRANCE)
        form = {"title": "x", "direction": f"{key} AD", "border_name": "fi-se"}
        refused = desk.admin.post(address, form)
        assert "The built-in border fi-se is a border of Finland" in words(refused)
        offered = dict(refused.context["form"].fields["border_name"].choices)
        assert set(offered) == {"", *built_in_borders()}

    @pytest.mark.parametrize(
        ("name", "files", "cause"),
        [
            ("border", lambda x: [one for one in x if one.name != "line.shp"], "all its files"),
            ("border", lambda x: [one for one in x if one.name != "line.shx"], ".shx"),
            ("border", lambda x: [*x, named("b.kml", "<kml/>")], "separate files"),
            ("border", lambda _: named("b.gpkg", "junk"), "b.gpkg"),
            ("sea", lambda x: x, "polygon"),
        ],
    )
    def test_a_faulty_gis_file_is_refused_at_its_field(self, desk, name, files, cause):
        address, key = write_agreement(desk)
        form = {"title": "x", "direction": f"{key} W", "border_left": "W"}
        form |= {"border": straight_border(desk)} | {name: files(straight_border(desk))}
        refused = desk.admin.post(address, form)
        assert cause in refused.context["form"].errors[name][0]
        assert not Case.objects.exists()

    @pytest.mark.parametrize(
        ("text", "cause"),
        [("10", "class = metres"), ("10 = 1, 10 = 2", "once"), ("10 = 101", "equal to 100")],
    )
    def test_a_faulty_table_of_heights_is_refused_at_its_field(self, desk, text, cause):
        new_case(desk)
        refused = desk.admin.post(SETUP, shown(desk, SETUP) | {"land_cover_m": text})
        assert cause in refused.context["form"].errors["land_cover_m"][0]

    def test_the_prediction_is_a_range_until_land_cover_is_given(self, desk):
        drive_twice(desk, new_case(desk, stations=station_list()))
        row = desk.admin.get("/cases/1/").context["chart"][0]
        bare, built_up = row["predicted_50_dbuv_m"], row["predicted_50_cluttered_dbuv_m"]
        assert f"from {built_up:.1f} over built-up ground to {bare:.1f}" in desk.read(row["url"])

        cover = [raster(f"{x}.tif", 50, x, 59.3, "uint8") for x in (11.0, 11.5)]
        desk.do(SETUP, **shown(desk, SETUP) | {"land_cover": cover, "land_cover_m": "50 = 20 m"})
        desk.work()
        row = desk.admin.get("/cases/1/").context["chart"][0]
        assert row["predicted_50_dbuv_m"] < bare - 10
        assert "built-up ground" not in desk.read(row["url"])
        assert shown(desk, SETUP)["land_cover_m"] == "50 = 20"

    def test_under_another_model_pages_say_so_and_no_request_is_made(self, desk):
        case = new_case(desk, {"propagation_model": "HCM"}, stations=station_list())
        drive_twice(desk, case)
        for path in ("", "plan/", "report/", "letters/", "letters/request/"):
            page = desk.read(f"/cases/1/{path}")
            assert "The agreement prescribes HCM for predictions" in page, path
            assert "cannot be made" not in page
        assert desk.admin.post("/cases/1/letters/request/", ADDRESSES).status_code == 409
        theirs = {"files": station_list(), "received": "2026-01-05"}
        assert "Its clock runs all the same" in words(desk.admin.post("/cases/1/letters/", theirs))
        assert not Job.objects.exists()

    def test_an_agreement_is_said_to_have_ended_after_its_last_day(self, desk, first_of_june):
        new_case(desk, {"ends": "2026-05-31"})
        new_case(desk, {"ends": "2026-06-01"}, title="Still")
        assert "The agreement ended on 2026-05-31" in desk.read("/cases/1/drives/", desk.field)
        assert "ended on" not in desk.read("/cases/2/")

    def test_the_register_takes_the_parties_and_the_clock_of_a_typed_agreement(self, desk):
        clock = {"reply_days": "10", "reminder_days": "5", "silence_days": "30"}
        new_case(desk, clock, stations=station_list())
        entry = {"station": "S1", "party": "E", "request_received": "2026-01-01"}
        desk.do("/register/new/", status="requested", **entry)
        assert "Coordinated by silence since 2026-01-31" in desk.read("/register/")
