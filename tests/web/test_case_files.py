"""Roads, base map and the practice mark in a case's set-up."""

import tomllib

import pytest

from analyzer.web.models import Attachment, Case, Filing
from tests import scenery
from tests.web.desk import case_form, content, unzip, words
from tests.web.running import named

SETUP = {"title": "Straight", "direction": "no-se-3600-2018 NO", "regime": "unsynchronised"}


def sent(path):
    return named(path.name, path.read_bytes())


def new_case(desk, **fields):
    return desk.admin.post("/cases/new/", case_form(desk.folder / "source", **fields))


def test_roads_and_a_base_map_go_into_the_cases_folder(desk, tmp_path):
    roads, tiles = scenery.roads(tmp_path / "r.geojson"), scenery.mbtiles(tmp_path / "m.mbtiles")
    assert new_case(desk, roads=sent(roads), base_map=sent(tiles)).status_code == 302
    case = Case.objects.get()
    desk.do(
        f"/cases/{case.id}/setup/", **SETUP, base_map=sent(scenery.base_map(tmp_path / "m.tif"))
    )
    path = unzip(content(desk.admin.get(f"/cases/{case.id}/folder.zip")), tmp_path / "download")
    table = tomllib.loads(path.read_text())
    assert (table["roads"], table["base_map"]) == ("roads/r.geojson", "base_map/m.tif")
    assert Attachment.objects.count() == 3


@pytest.mark.parametrize(
    ("role", "name", "make", "said"),
    [
        ("base_map", "m.mbtiles", lambda x: scenery.mbtiles(x, format="pbf"), "holds vector tiles"),
        ("roads", "r.geojson", lambda x: x.write_text("roads"), "r.geojson"),
    ],
)
def test_a_faulty_file_is_refused_beside_its_field(role, name, make, said, desk, tmp_path):
    make(tmp_path / name)
    response = new_case(desk, **{role: sent(tmp_path / name)})
    assert said in response.context["form"].errors[role][0]
    assert str(desk.data.root) not in words(response)
    assert not Case.objects.exists()


def test_a_practice_case_stays_one_once_it_has_a_filing(desk, answers_only):
    case = desk.supported_case(made_up="on")
    setup = f"/cases/{case.id}/setup/"
    desk.do(setup, **SETUP)
    assert "made_up" not in Case.objects.get().settings
    desk.do(setup, **SETUP, made_up="on")
    desk.work()
    desk.file(Case.objects.get())
    desk.do(setup, **SETUP)
    assert Case.objects.get().settings["made_up"] is True
    assert Filing.objects.get().practice
