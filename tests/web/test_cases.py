import csv
import io
import json
import tomllib
from collections import Counter

import gpxpy
import pytest

from analyzer.case.agreement import built_in_agreements
from analyzer.resources import SAMPLE_CASE
from analyzer.web.models import Attachment, Case, Drive
from analyzer.web.storage import sample
from tests import cases
from tests.web.desk import case_form, content, log_file, pdf_text, unzip, words
from tests.web.running import named

MARKUP = "<script>alert(1)</script><b>&"


def downloaded(desk, case):
    return unzip(content(desk.admin.get(f"/cases/{case.id}/folder.zip")), desk.folder / "download")


def exported(desk, case):
    text = content(desk.admin.get(f"/cases/{case.id}/exports/findings.csv")).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_the_downloaded_folder_gives_the_same_findings_on_the_command_line(desk, cli):
    case = desk.supported_case([cases.station()])
    desk.upload(case, log_file("bad.csv", cases.drive(cases.DAY_3, field=70.0)))
    desk.do("/drives/3/exclude/", reason="Loose cable")
    entry = {"station": "S1", "party": "SE", "valid_from": "2026-01-01", "agreed_dbuv_m": 40}
    desk.do("/register/new/", status="coordinated", **entry)
    desk.work()

    theirs = json.loads(cli("analyze", downloaded(desk, case), "--json").out)
    assert theirs["readings"]["set_aside"] == {"drive excluded": 101}
    ours = exported(desk, case)
    assert len(ours) == len(theirs["findings"]) > 0
    for row, finding in zip(ours, theirs["findings"], strict=True):
        assert (row["verdict"], finding["verdict"]) == ("exceeded", "exceeded")
        assert float(row["margin_db"]) == pytest.approx(5, abs=0.01) == finding["margin_db"]
        for key in ("start_m", "end_m", "predicted_10_dbuv_m"):
            assert float(row[key]) == pytest.approx(finding[key], abs=0.06)


def test_the_sample_has_the_same_findings_on_the_desk_and_loads_once(desk, cli):
    sample.load_sample()
    sample.load_sample()
    desk.work()
    assert set(Drive.objects.values_list("state", flat=True)) == {"ready"}
    paths = (downloaded(desk, Case.objects.get()), SAMPLE_CASE)
    ours, theirs = (json.loads(cli("analyze", path, "--json").out) for path in paths)
    assert ours["findings"] == theirs["findings"]
    assert "Made-up data" in desk.read("/cases/1/")


def test_the_real_south_bend_logs_give_the_same_findings_on_the_desk(desk, cli, shared):
    folder = shared / "cases" / "south-bend"
    table = tomllib.loads((folder / "case.toml").read_text())

    def file(name):
        return named(name, (folder / name).read_bytes())

    fields = {key: file(table[key]) for key in ("agreement", "border", "stations")}
    fields |= table.get("method", {}) | table.get("propagation", {})
    regime = "synchronised" if table["synchronised"] else "unsynchronised"
    own = {"direction": "own", "complainant": table["complainant"], "regime": regime}
    desk.do("/cases/new/", title="South Bend", **own, **fields)
    case, (drive,) = Case.objects.get(), table["drives"]
    desk.equipment = desk.add_equipment(**drive | {"name": "Phones"})
    for log in sorted(folder.glob("logs/*.csv")):
        desk.upload(case, file(f"logs/{log.name}"))
    paths = (downloaded(desk, case), folder)
    ours, theirs = (json.loads(cli("analyze", path, "--json").out) for path in paths)
    assert ours["findings"] == theirs["findings"]
    assert len(exported(desk, case)) == len(theirs["findings"]) > 0


def test_a_segment_shows_its_occasions_and_readings(desk):
    case = desk.supported_case()
    overview = desk.admin.get("/cases/1/")
    assert "support a complaint against Sweden" in words(overview)
    seen = 0
    for row in overview.context["segments"]:
        page = desk.admin.get(row["url"])
        seen += page.context["page"].paginator.count
        assert "1: 2026-05-04 08:0" in words(page)
        assert "45.0 32 Yes" in words(page)
        assert "drives/1/day1.csv" in words(page)
    assert seen == 202

    desk.upload(case, log_file("more.csv", cases.drive(cases.DAY_3)))
    assert desk.admin.get(row["url"]).url == "/cases/1/"


def test_an_excluded_drive_does_not_count_and_the_report_prints_why(desk):
    case = desk.supported_case()
    assert desk.admin.post("/drives/2/exclude/", {"reason": " "}).status_code == 400
    desk.do("/drives/2/exclude/", reason=f"Loose cable {MARKUP}")
    desk.do("/cases/1/report/preview")
    desk.work()
    assert not desk.summary(case)["complaint_supported"]
    preview = content(desk.admin.get("/cases/1/report/preview.pdf"))
    assert f"Loose cable {MARKUP}" in pdf_text(preview)
    desk.do("/drives/2/include")
    assert desk.admin.get("/cases/1/report/preview.pdf").status_code == 404
    desk.work()
    assert desk.summary(case)["complaint_supported"]


def test_one_log_of_an_upload_is_excluded_and_the_others_still_count(desk):
    case = desk.new_case()
    logs = [*cases.two_days(), cases.drive(cases.DAY_3, field=20.0)]
    desk.upload(case, *(log_file(f"day{day}.csv", log) for day, log in enumerate(logs, 1)))
    assert desk.read("/drives/1/").count("Exclude this log") == 3
    assert "Exclude" not in desk.read("/drives/1/", desk.field)

    desk.do("/uploads/2/exclude/", reason="Mast was down")
    desk.do("/uploads/2/", clock_offset_s=1)  # which must not bring it back in
    desk.do("/cases/1/report/preview")
    desk.work()
    summary = desk.summary(case)
    assert [one["start"][:10] for one in summary["occasions"]] == [
        cases.DAY_1[:10],
        cases.DAY_3[:10],
    ]
    assert not summary["complaint_supported"]
    assert "Mast was down" in pdf_text(content(desk.admin.get("/cases/1/report/preview.pdf")))
    assert "day2.csv: Mast was down" in desk.read("/audit/")
    case_file = unzip(content(desk.admin.get("/cases/1/folder.zip")), desk.folder / "download")
    tables = tomllib.loads(case_file.read_text(encoding="utf-8"))["drives"]
    assert [(table["name"], table.get("exclude")) for table in tables] == [
        ("day1.csv and 2 more", None),
        ("day2.csv", "Mast was down"),
    ]

    desk.do("/uploads/2/include")
    desk.work()
    assert desk.summary(case)["complaint_supported"]


def test_an_excluded_drive_asks_no_more_questions(desk):
    desk.upload(desk.new_case(), named("a.csv", "when,level\nnever,1\n"))
    assert "The upload is kept" in desk.read("/drives/1/")
    desk.do("/drives/1/exclude/", reason="No log")
    page = desk.read("/drives/1/")
    assert ("The upload is kept" in page, "Withdraw" in page) == (False, False)


def test_old_findings_are_marked_and_not_handed_out(desk):
    desk.supported_case()
    desk.do("/drives/2/exclude/", reason="Loose cable")
    assert "from before the last change" in desk.read("/cases/1/")
    assert desk.admin.get("/cases/1/status").json()["busy"]
    for name in ("exports/findings.csv", "plan.gpx"):
        assert desk.admin.get(f"/cases/1/{name}").status_code == 404


def test_the_regime_and_the_method_reach_the_analysis(desk):
    case = desk.supported_case()
    form = {"title": "x", "direction": "no-se-3600-2018 NO"}
    for fields in ({"regime": "synchronised"}, {"regime": "unsynchronised", "occasion_gap_h": 99}):
        desk.do("/cases/1/setup/", **form, **fields)
        desk.work()
        assert not desk.summary(case)["complaint_supported"]


def test_the_plan_does_not_call_the_driving_done_before_it_has_begun(desk):
    desk.new_case()
    assert "No stretch can be named yet." in desk.read("/cases/1/plan/", desk.field)


def test_the_plan_is_a_table_and_the_gpx_of_the_command_line(desk, cli):
    case = desk.new_case([cases.station()])
    assert "A first drive" in desk.read("/cases/1/plan/", desk.field)
    desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1)))
    page = desk.read("/cases/1/plan/", desk.field)
    assert "Another occasion" in page
    assert "2026-05-04 14:02 UTC" in page
    gpx = content(desk.field.get("/cases/1/plan.gpx"))
    assert gpxpy.parse(gpx.decode()).tracks[0].length_2d() >= 400
    assert cli("plan", downloaded(desk, case), "--gpx", desk.folder / "plan.gpx").status == 0
    assert gpx == (desk.folder / "plan.gpx").read_bytes()


def test_a_case_may_have_its_own_agreement(desk):
    text = (
        built_in_agreements()["no-se-3600-2018"].read_text().replace("dbuv_m = 32", "dbuv_m = 40")
    )
    own = {"direction": "own", "complainant": "NO", "agreement": named("ours.toml", text)}
    assert "5.0 dB over 40" in desk.summary(desk.supported_case(**own))["headline"][2]


def own_agreement_with_border(border):
    text = built_in_agreements()["no-se-3600-2018"].read_text()
    text = text.replace("../borders/no-se.geojson", border)
    return {
        "direction": "own",
        "complainant": "NO",
        "agreement": named("a.toml", text),
        "border": "",
    }


def stations_with_pattern(path):
    row = cases.station(azimuth_deg=0, pattern_file=path)
    return {"stations": named("s.csv", f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (lambda _: {"stations": named("s.csv", "id,lat\nA,59\n")}, "s.csv"),
        (lambda _: {"border": named("b.geojson", "{")}, "not valid JSON"),
        (lambda _: {"regime": ""}, "required"),
        (lambda _: {"direction": "../agreement.toml NO"}, "valid choice"),
        (lambda _: {"direction": "own"}, "Give the agreement's file"),
        (lambda _: {"step_m": 0}, "greater than or equal to 1"),
        (lambda _: {"delta_n": 40}, "both “Refractivity lapse rate ΔN” and"),
        (lambda _: {"n0_map": named("N050.TXT", "1")}, "both of the ITU's maps"),
        (lambda _: {"stations_crs": "+proj=utm +nadgrids=grid.tif"}, "valid value"),
        (lambda _: {"terrain": named("dem.vrt", "<VRTDataset/>")}, "is no GeoTIFF"),
        (lambda _: {"pattern": named("case.toml", "x")}, "already uses that name"),
        (
            lambda _: own_agreement_with_border("../../../../source/line.geojson"),
            "outside the case",
        ),
        (lambda _: stations_with_pattern("../../secret.key"), "outside the case"),
        (lambda folder: stations_with_pattern(f"{folder}/source/case.toml"), "outside the case"),
    ],
)
def test_a_faulty_case_is_refused_whole_with_the_cause(desk, fields, cause):
    response = desk.admin.post(
        "/cases/new/", case_form(desk.folder / "source") | fields(desk.folder)
    )
    assert response.status_code == 400
    assert cause in words(response)
    assert str(desk.data.root) not in words(response)
    assert not Case.objects.exists()
    assert not Attachment.objects.exists()


def test_terrain_that_points_at_another_file_is_not_followed(desk):
    virtual = (
        '<VRTDataset rasterXSize="9" rasterYSize="9"><SRS>EPSG:4326</SRS>'
        "<GeoTransform>11,0.1,0,59.5,0,-0.1</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename>'
        f"{next(SAMPLE_CASE.rglob('*.tif'))}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    case = desk.new_case([cases.station()], terrain=named("dem.tif", virtual))
    drive = desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1)))
    assert drive.state == "ready"
    page = desk.read("/cases/1/")
    assert "The prediction cannot be made" in page
    assert "terrain/dem.tif" in page
    assert str(desk.data.root) not in page


def test_users_text_stays_text_on_every_page_and_in_the_csv(desk):
    name = f"=1+1{MARKUP}"
    desk.equipment = desk.add_equipment(name=MARKUP, receiver=MARKUP)
    case = desk.supported_case([cases.station(id=name)], title=MARKUP)
    desk.upload(case, named("<b>&.csv", f"{MARKUP},b\n1,2\n"), name=MARKUP)
    desk.do("/drives/3/exclude/", reason=MARKUP)
    desk.do("/register/new/", station=name, party="SE", status="refused", note=MARKUP)
    desk.do("/cases/1/report/details/", nature=MARKUP)
    desk.do("/users/2/", name=MARKUP, role="field", is_active="on")
    desk.work()
    desk.file(case)
    desk.do("/filings/1/", step="sent", date=case.created.date(), note=MARKUP)
    in_case = ["", "drives/", "plan/", "report/", "report/details/", "setup/"]
    others = ["", "drives/3/", "drives/3/add/", "uploads/3/", "filings/", "filings/1/", "audit/"]
    others += ["register/", "register/1/", "equipment/", "equipment/2/", "users/", "users/2/"]
    in_case.append(f"{case.version}/segments/0/")
    for path in [f"cases/1/{x}" for x in in_case] + others:
        page = desk.admin.get(f"/{path}").content.decode()
        assert "&lt;b&gt;&amp;" in page, path
        assert "<b>" not in page, path
        assert "<script>alert" not in page, path
    assert exported(desk, case)[0]["station"] == f"'{name}"
    merged = downloaded(desk, case).with_name("stations-with-register.csv").read_text()
    assert merged.splitlines()[1].startswith("'=1+1")


def test_the_desk_shows_the_doubts_and_asks_for_their_cure(desk):
    desk.supported_case()
    segment = desk.admin.get("/cases/1/").context["segments"][0]["url"]
    assert "but it is not firm. Origin (NR PCI 200" in desk.read("/cases/1/")
    for path in ("/cases/1/", "/cases/1/report/", "/cases/1/plan/", segment):
        assert "rests on the PCI sets alone. Decode its MCC" in desk.read(path), path


def test_the_desk_shows_blind_spots_and_a_teams_map_agrees_with_its_answer(desk):
    case = desk.new_case()
    first, second = (
        cases.drive(cases.DAY_1, pci=100),
        cases.drive(cases.DAY_2, cases.every(4, 1000, 1200), pci=100),
    )
    drive = desk.upload(case, log_file("a.csv", first))
    desk.upload(case, log_file("b.csv", second))
    assert "Blind spots On 400 m of road" in desk.read("/cases/1/")
    drawn_m = Counter()
    case.refresh_from_db()
    view = {"west": 11.49, "east": 11.51, "south": 59.0, "north": 59.02, "zoom": 15}
    view |= {"colour": "cover", "drive": drive.id}
    layers = desk.field.get(f"/cases/{case.id}/map/{case.version}/view", view).json()["layers"]
    for layer in (x for x in layers if "occasions" in x["symbol"]["group"]):
        for piece in layer["features"]:
            lon, lat = zip(*piece["lon_lat"], strict=True)
            assert lon == pytest.approx([cases.position(1200, 50)[1]] * len(lon), abs=1e-5)
            drawn_m[layer["symbol"]["key"]] += cases.GEOD.line_length(lon, lat)
    assert drawn_m == pytest.approx({"enough": 200, "some": 200}, abs=7)
    assert f"{drawn_m['some']:.0f} m of this drive still need one more" in desk.read(
        f"/drives/{drive.id}/"
    )


def test_a_block_of_frequencies_may_be_under_the_other_regime(desk):
    refused = desk.admin.post("/cases/new/", case_form(desk.folder / "source", blocks="3700-3500"))
    assert "Write blocks that do not overlap" in words(refused)
    case = desk.supported_case(blocks="3550-3650")
    assert not desk.summary(case)["complaint_supported"]
    assert 'value="3550-3650"' in desk.admin.get("/cases/1/setup/").content.decode()
