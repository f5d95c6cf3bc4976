"""The receiver's side: a stranger's list, predicted with our own case."""

import json

import pytest

from analyzer.case.case import load_case
from analyzer.errors import InputError
from analyzer.request import recheck_request
from tests.cases import SWEDISH_PCI
from tests.prediction.world import free_space_dbuv_m
from tests.request.sides import norwegian, side, write_list, write_pattern

AT_THE_BORDER_DBUV_M = free_space_dbuv_m(60 - 13.01, 1000)


@pytest.fixture
def recheck(tmp_path):
    def run(*stations, **keys):
        case = load_case(side(tmp_path / "sweden", "SE", [norwegian("OURS", -500)], **keys))
        result = recheck_request(case, write_list(tmp_path / "inbox", stations))
        return json.loads(json.dumps(result, allow_nan=False))

    return run


def stating(name, dbuv_m):
    return norwegian(name, line1_km=0, line1_predicted_dbuv_m=round(dbuv_m, 2))


def test_a_stated_field_is_remarked_on_where_it_is_over_1_db_off(recheck):
    result = recheck(
        stating("CLOSE", AT_THE_BORDER_DBUV_M - 0.6),
        stating("LOW", AT_THE_BORDER_DBUV_M - 1.4),
        stating("HIGH", AT_THE_BORDER_DBUV_M + 1.4),
        norwegian("SILENT"),
    )
    close, low, high, silent = result["stations"]
    assert close["remarks"] == silent["remarks"] == []
    assert "dB more than the stated" in low["remarks"][0]
    assert "dB less than the stated" in high["remarks"][0]
    assert silent["lines"] == [
        {
            "line_km": 0,
            "limit_dbuv_m": 32,
            "stated_dbuv_m": None,
            "predicted_dbuv_m": pytest.approx(AT_THE_BORDER_DBUV_M, abs=0.3),
        }
    ]
    assert any(x.endswith("1 dB: HIGH, LOW.") for x in result["sentences"])
    assert result["unit"] == "dB(µV/m)/5 MHz"


def test_the_sender_cannot_clear_itself_with_a_record(recheck):
    (station,) = recheck(norwegian("A", coordination="coordinated"))["stations"]
    assert station["needs_coordination"]
    assert "counts for nothing" in station["remarks"][0]


@pytest.mark.parametrize(
    ("claim", "ours", "limits", "is_remarked"),
    [("yes", False, [32], True), ("no", True, [32], True), ("yes", True, [67, 49], False)],
)
def test_it_takes_both_sides_to_be_synchronised(recheck, claim, ours, limits, is_remarked):
    between = norwegian("A", eirp_dbm=25, synchronised=claim)  # 46.8 dB(µV/m) at the border
    (station,) = recheck(between, synchronised=ours)["stations"]
    assert [line["limit_dbuv_m"] for line in station["lines"]] == limits
    assert station["needs_coordination"] == bool(station["remarks"]) == is_remarked


def test_a_claim_does_not_reach_a_block_that_is_unsynchronised_here(recheck):
    blocks = [{"block_mhz": [3640, 3700], "synchronised": False}]
    result = recheck(norwegian("A", synchronised="yes"), synchronised=True, blocks=blocks)
    assert result["stations"][0]["lines"][0]["limit_dbuv_m"] == 32
    assert "only part of its channel" in result["stations"][0]["remarks"][0]


def test_our_pci_and_our_side_of_the_border_are_named(recheck):
    result = recheck(norwegian("A", pci=SWEDISH_PCI), norwegian("B", -1000, pci=SWEDISH_PCI))
    borrower, trespasser = result["stations"]
    assert borrower["remarks"] == ["NR PCI 200 is of Sweden's set, and not of Norway's."]
    assert trespasser["country"] == "SE"
    assert "our own side" in trespasser["remarks"][0]
    assert "On our own side of the border, in Sweden: B." in result["sentences"]


@pytest.mark.parametrize("name", ["../panel.msi", "{root}/panel.msi", "link.msi"])
def test_a_pattern_outside_the_lists_folder_is_not_read(recheck, tmp_path, name):
    write_pattern(tmp_path / "panel.msi", 7)
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "link.msi").symlink_to(tmp_path / "panel.msi")
    with pytest.raises(InputError, match="lies outside"):
        recheck(norwegian("A", pattern_file=name.format(root=tmp_path)))


@pytest.mark.parametrize(
    ("stations", "message"),
    [
        ([norwegian("A", pattern_file="lost.msi")], "lost.msi, which is not beside the list"),
        ([norwegian("A") | {"id": f"S{n}"} for n in range(501)], "501 stations, and at most 500"),
        ([norwegian("A" * 501)], "over 500 characters"),
        ([norwegian(x, notes="x" * 900_000) for x in "ABC"], "too much for a request"),
        ([stating("A", 1e30)], "line 2: line1_predicted_dbuv_m"),
        ([norwegian("A", line1_predicted_dbuv_m=40)], "distance from the border as line1_km"),
        ([stating("A", 40), stating("A", 50)], "line 3: .* a second figure"),
    ],
)
def test_a_list_that_cannot_be_checked_is_refused_with_the_cause(recheck, stations, message):
    with pytest.raises(InputError, match=message):
        recheck(*stations)


def test_the_other_sides_text_is_printable(recheck):
    result = recheck(stating("A\x1b[2J\u202e\ue000", 10) | {"odd\ue000": "x"})
    assert result["stations"][0]["id"] == r"A[2J\ue000"
    assert "odd" in result["warnings"][0]
    assert all(text.isprintable() for text in result["sentences"] + result["warnings"])


def test_predict_shows_the_stated_figure_beside_its_own(cli, tmp_path):
    path = write_list(tmp_path / "inbox", [stating("A", 55.5), norwegian("B", frequency_mhz=2600)])
    run = cli("predict", side(tmp_path / "sweden", "SE"), "--stations", path)
    head, row = (line.split() for line in run.out.splitlines()[2:4])
    cells = dict(zip(head, row, strict=False))
    assert float(cells["Highest"]) == pytest.approx(AT_THE_BORDER_DBUV_M, abs=0.3)
    assert (cells["Stated"], cells["Limit"]) == ("55.5", "32.0")
    assert "than the stated 55.5" in run.out


def test_the_e_mail_in_the_lists_place_is_named_as_such(cli, tmp_path):
    (tmp_path / "request.eml").write_text("Subject: Request, made up\n\nDear colleagues,")
    run = cli("predict", side(tmp_path, "SE"), "--stations", tmp_path / "request.eml")
    assert (run.status, "Save its attachments" in run.err) == (2, True)
