import runpy
from pathlib import Path

import numpy as np
import pytest
import rasterio

import analyzer
from analyzer.report.pdf import render_report
from analyzer.resources import SAMPLE_CASE
from tests.report.reading import layout_faults, pages


@pytest.fixture(scope="module")
def sample():
    return analyzer.analyze(SAMPLE_CASE / "case.toml", robustness=True)


def test_the_sample_shows_every_verdict_and_accuses_one_cell(sample):
    table = sample.findings
    foreign = table[table["origin"] == "SE"]
    assert set(foreign["verdict"]) == {"exceeded", "exceeded_once", "within", "insufficient"}
    assert set(table["pci"][table["supports_complaint"]]) == {200}
    assert set(table["pci"][table["wrong_pci"]]) == {120}
    assert set(table["pci"][table["origin"] == "NO"]) == {42}
    assert sample.complaint_firm
    assert len(sample.occasions) == 2
    assert sample.warnings == ()


def test_the_samples_scanner_hears_no_cell_far_under_another(sample):
    scans = sample.readings.groupby(["file", "time"], observed=True)["level"]
    assert (scans.max() - scans.min()).max() <= 20


def test_the_samples_report_is_complete_and_stamped_on_every_page(sample):
    pdf = render_report(sample)
    texts = pages(pdf)
    assert all("MADE-UP DATA" in page for page in texts)
    assert not any("not provided" in page for page in texts)
    assert "© OpenStreetMap contributors" in texts[0]
    for expected in ("Foreign cells on Norway's PCIs", "Terrain Sea Ray", "connector was found"):
        assert expected in " ".join(texts)
    assert layout_faults(pdf) == []


def test_the_script_writes_the_sample_that_is_shipped(tmp_path):
    script = Path(__file__).resolve().parents[2] / "scripts" / "make_sample.py"
    runpy.run_path(str(script))["main"](tmp_path)
    for shipped in (SAMPLE_CASE / "logs").iterdir():
        assert (tmp_path / "logs" / shipped.name).read_bytes() == shipped.read_bytes()
    name = "terrain/iddefjord.tif"
    with rasterio.open(tmp_path / name) as made, rasterio.open(SAMPLE_CASE / name) as shipped:
        # Versions of GEOS simplify the shore differently in a few places.
        assert np.mean(made.read() != shipped.read()) < 0.001
