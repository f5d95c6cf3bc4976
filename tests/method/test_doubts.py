"""Each doubt, beside the clean drive that is firm."""

import datetime
import json

import numpy as np
import pytest

import analyzer
from analyzer.doubts import BLIND_SPOTS, DOUBTS
from tests.cases import (
    DAY_1,
    DAY_2,
    DAY_3,
    NORWEGIAN_PCI,
    as_quantity,
    drive,
    every,
    live_days,
    one_receiver,
    rayleigh_db,
    station,
    write_case,
)
from tests.method.outcomes import blind_spots, doubts

DAYS = (DAY_1, DAY_2, DAY_3, "2026-05-10T08:00:00Z", "2026-05-12T08:00:00Z")


@pytest.mark.parametrize("evidence", [{"mcc": 240}, {}])
@pytest.mark.parametrize("spacing_m", [2, 22])
def test_a_clean_drive_well_over_the_limit_has_no_doubt(run, evidence, spacing_m):
    logs = live_days(every(spacing_m, 1000, 2000), spread_db=None, **evidence)
    findings = run(logs, stations=() if evidence else [station()])
    assert findings.findings["firm"].all()
    assert findings.doubts.empty


def test_chance_grows_with_the_segments_searched_and_the_uncertainty(run):
    def firm(end_m, uncertainty_db):
        along_m = every(10, 1000, end_m)
        logs = live_days(along_m, field=np.where(along_m < 1105, 37, 20), spread_db=0.1, mcc=240)
        return run(logs, equipment={"uncertainty_db": uncertainty_db}).complaint_firm

    # 5 dB is 3.5 standard errors of 1.43 dB: 1 in 4,000 for one segment, 1 in 45 for 90.
    assert firm(1100, 1)
    assert not firm(11_000, 1)
    assert not firm(1100, 4)


def test_where_sparse_scans_are_the_cause_the_doubt_does_not_blame_the_uncertainty(run):
    def cause(excess_db):
        logs = live_days(every(22, 1000, 6000), field=32 + excess_db, spread_db=0.1, mcc=240)
        return doubts(run(logs))

    assert cause(7.3) == {"few scans"}
    assert cause(3) == {"uncertainty"}


def test_origin_on_the_pci_sets_alone_is_a_doubt(run):
    assert doubts(run(live_days())) == {"pci alone"}
    assert doubts(run(live_days(pci=NORWEGIAN_PCI), stations=[station(pci=NORWEGIAN_PCI)])) == {
        "domestic pci"
    }
    assert doubts(run([*live_days(), drive(DAY_1, every(4, 8000, 8020), mcc=240)])) == {"far mcc"}


def test_a_reused_pci_that_decodes_as_two_cells_is_a_doubt(run):
    first, second = live_days(mcc=240, cell_id=4711)
    assert run([first, second]).complaint_firm
    seldom = np.where(second.index == 50, 9000, np.nan)
    findings = run([first, second.assign(cell_id=seldom)])
    assert doubts(findings) == {"identities"} and not findings.complaint_firm


@pytest.mark.parametrize(
    ("field", "mcc", "origin", "note"),
    [
        (70, None, "SE", "above free space"),
        (100, None, None, "too strong for its station"),
        (100, 240, "SE", "above free space"),
        (60, None, "SE", ""),
    ],
)
def test_a_level_above_the_named_stations_free_space_field_is_not_its(
    run, field, mcc, origin, note
):
    stations = [station(inside_m=-60_000, eirp_dbm=62)]  # 58 dB(µV/m) in free space
    findings = run(live_days(field=field, mcc=mcc), stations=stations)
    assert set(findings.findings["origin"].fillna("")) == {origin or ""}
    assert set(findings.findings["origin_note"]) == {note}
    assert findings.complaint_firm == (not note)


@pytest.mark.parametrize(("field", "supported"), [(120, False), (105, True)])
def test_no_station_across_the_border_gives_just_any_level(run, field, supported):
    findings = run(live_days(inside_m=900, field=field))
    assert findings.complaint_supported == supported
    assert supported or "origin" in blind_spots(findings)


def test_an_mcc_from_a_phone_at_another_height_tells_the_country(run):
    mast = {"files": ["logs/0.csv", "logs/1.csv"], "antenna_height_m": 3, "antenna_gain_dbi": 0}
    drives = [mast, mast | {"files": "logs/2.csv", "antenna_height_m": 1.5}]
    for mcc, centre_mhz in ((242, 3600), (242, 3620), (240, 3600)):
        findings = run(
            [*live_days(), drive(DAY_1, mcc=mcc, frequency_mhz=centre_mhz)], drives=drives
        )
        assert findings.complaint_supported == findings.complaint_firm == (mcc == 240)


def test_an_mcc_against_the_station_list_is_a_doubt_if_near_and_a_conflict_if_far(run):
    stations = [station(inside_m=2000)]
    assert doubts(run(live_days(mcc=240), stations=stations)) == {"list contradicts mcc"}
    far = run([*live_days(), drive(DAY_1, every(4, 8000, 8020), mcc=240)], stations=stations)
    assert not far.complaint_supported
    assert "Decode its MCC on this road" in " ".join(far.blind_spots["cure"])


@pytest.mark.parametrize(("own", "supported"), [(58, False), (40, True)])
def test_band_power_that_a_domestic_cell_accounts_for_is_not_the_neighbours(run, own, supported):
    meter = [as_quantity(x, "field_dbuv_m", 60, pci=None, bandwidth_mhz=5) for x in live_days()]
    equipment = {"source": "SE", "noise_floor_dbuv_m": 20}
    findings = run([*meter, *live_days(field=own, pci=NORWEGIAN_PCI)], equipment=equipment)
    assert findings.complaint_supported == supported


def test_a_level_that_follows_a_far_stronger_cell_is_a_ghost(run):
    own = live_days(field=80, pci=NORWEGIAN_PCI, spread_db=None, seed=1)
    ghost = [
        x.assign(pci=200, mcc=240, ss_rsrp_dbm=x["ss_rsrp_dbm"] - 25 + rayleigh_db(101, n) / 5)
        for n, x in enumerate(own)
    ]
    findings = run(one_receiver(own, ghost))
    assert doubts(findings) == {"follows"} and not findings.complaint_firm
    real = live_days(field=62, spread_db=None, mcc=240)
    assert doubts(run(one_receiver(own, real))) == set()
    assert doubts(run(live_days(mcc=240, sinr_db=-27))) == {"low sinr"}


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ([50, 54], set()),
        ([70, 45], {"differ"}),
        ([70, 45, 46], set()),
        ([20, 50, 50], set()),
        ([50, 50, 20], {"since within"}),
        ([20, 20, 20, 50, 50], {"outnumbered"}),
    ],
)
def test_occasions_that_disagree_are_a_doubt(run, levels, expected):
    logs = [
        live_days(field=x, days=[day], seed=n, mcc=240)[0]
        for n, (day, x) in enumerate(zip(DAYS, levels, strict=False))
    ]
    findings = run(logs)
    assert findings.complaint_supported
    assert doubts(findings) == expected


def test_occasions_over_a_year_apart_are_a_doubt(run):
    assert doubts(run(live_days(days=["2025-04-01T08:00:00Z", DAY_1], mcc=240))) == {"years apart"}
    assert doubts(run(live_days(days=["2025-06-01T08:00:00Z", DAY_1], mcc=240))) == set()


def test_since_judges_the_later_readings_alone(cli, tmp_path):
    case = write_case(tmp_path, [*live_days(mcc=240), *live_days(field=20, days=DAYS[2:4], seed=1)])
    document = json.loads(cli("analyze", case, "--json", "--since", "2026-05-08").out)
    assert {x["verdict"] for x in document["findings"]} == {"within"}
    assert document["readings"]["set_aside"] == {"before the date asked for": 202}
    assert "from 2027-01-01 or later" in cli("analyze", case, "--since", "2027-01-01").out
    assert analyzer.analyze(case, since=datetime.date(2026, 5, 4)).complaint_supported


def test_every_kind_of_doubt_and_blind_spot_is_in_the_manual(request):
    manual = (request.config.rootpath / "docs" / "method.md").read_text(encoding="utf-8")
    for cause in (*DOUBTS.values(), *BLIND_SPOTS.values()):
        assert f"| `{cause.kind}` |" in manual
