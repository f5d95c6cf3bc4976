"""Roads, base map and names in a bundle."""

import hashlib
import json
import sys

import numpy as np
import pytest

from analyzer import analyze
from analyzer.ground.roads import extract
from analyzer.report.pdf import render_report
from tests import scenery
from tests.cases import write_case
from tests.evidence.bundles import DATE, bundle, edited, fading_days, members_of, rehashed

ROADS, BACKDROPS = "case/map/roads.geojson", "case/map/backdrops.tif"


@pytest.fixture(scope="module")
def sender(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sender")
    scenery.roads(
        folder / "roads.geojson",
        scenery.road([-3000, 1050, 6000], [4000, 200, 3000], name="Skråveien"),
        scenery.road([18_000, 19_000], [50, 50], name="Fjernveien"),
        scenery.road([2900, 2950], [50, 90], name="Fjernsvingen"),
        scenery.village("Prøveby", 1050, 6050),
        scenery.village("Fjernby", 18_000, 500),
    )
    scenery.mbtiles(folder / "map.mbtiles", attribution="Made-up tiles")
    scenery.terrain(folder / "hills.tif", 100 + 20 * np.sin(np.mgrid[:100, :200].sum(axis=0)))
    keys = {"roads": "roads.geojson", "base_map": "map.mbtiles", "terrain": "hills.tif"}
    assert bundle(write_case(folder, fading_days(), **keys), folder / "sent.zip") == ()
    return folder


@pytest.fixture(scope="module")
def sent(sender):
    return members_of(sender / "sent.zip")


def test_it_holds_what_the_report_shows_with_credits_and_hashes(sender, sent):
    roads = sent[ROADS].decode()
    assert all(name in roads for name in ("Grenseveien", "Skråveien", "Prøveby"))
    assert "Fjern" not in roads
    assert not [name for name in sent if name.endswith(".mbtiles")]
    manifest = json.loads(sent["manifest.json"])
    parts = {x["member"]: x for x in manifest["map_parts"]}
    assert parts[BACKDROPS]["credits"] == ["Base map: Made-up tiles"]
    assert "OpenStreetMap contributors, under the ODbL" in parts[ROADS]["credits"][0]
    for member, name in ((ROADS, "roads.geojson"), (BACKDROPS, "map.mbtiles")):
        assert manifest["files"][member] == hashlib.sha256(sent[member]).hexdigest()
        whole = hashlib.sha256((sender / name).read_bytes()).hexdigest()
        assert parts[member]["cut_from_sha256"] == whole


def test_it_verifies_without_the_gis_extra_and_names_by_built_in_places(sent, verify, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    monkeypatch.setattr(extract, "_kept", {})
    run = verify(sent)
    assert run.status == 0
    assert "byte for byte" in run.out
    assert "Prøveby" in sent["findings.json"].decode("unicode_escape")
    assert "Prøveby" not in run.out
    assert "was measured at 59.009" in run.out
    assert "14 km south-east of Halden" in run.out
    assert "DIFFERS, which" not in run.out


def test_the_unpacked_case_gives_the_same_first_page(sent, tmp_path):
    import pypdfium2

    for name, content in sent.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    again = render_report(analyze(tmp_path / "case", robustness=True), date=DATE)
    ours, theirs = (
        pypdfium2.PdfDocument(x)[0].render(rev_byteorder=True).to_numpy().astype(int)
        for x in (again, sent["report.pdf"])
    )
    assert (ours == theirs).all()
    assert ((ours[..., 2] - ours[..., 0]) > 100).mean() > 0.05, "the base map's blue"


@pytest.mark.parametrize(
    ("member", "old", "new"),
    [
        ("findings.json", "6 km east of Pr\\u00f8veby", "in Oslo"),
        ("findings.csv", "Grenseveien (22)", "Oslo gate"),
        (ROADS, "Prøveby", "Oslo"),
    ],
)
def test_another_name_fails_nothing_and_does_not_pass_unnoticed(member, old, new, sent, verify):
    run = verify(rehashed(edited(sent, member, old, new)))
    assert run.status == 0, run.out
    assert "Oslo" in next(x for x in run.out.splitlines() if "A stated name DIFFERS" in x)
    assert "14 km south-east of Halden" in run.out


def test_another_name_excuses_no_other_figure(sent, verify):
    changed = edited(sent, "findings.csv", "Grenseveien (22)", "Oslo gate")
    changed = edited(changed, "findings.json", '"lat":59.0', '"lat":59.9')
    run = verify(rehashed(changed))
    assert run.status == 1
    assert "lat is stated as 59.9" in run.out
