"""Which limit holds: by station or block, at its line or beyond, and alike for `predict`."""

import pytest

from analyzer import InputError
from analyzer.case.agreement import built_in_agreements
from analyzer.case.limits import limits_on
from tests.cases import live_days, station


def limits(findings):
    return set(findings.findings["limit_dbuv_m"])


@pytest.mark.parametrize(
    ("case", "block", "listed", "limit"),
    [
        (False, None, "yes", 67),
        (True, None, "no", 32),
        (True, None, "", 67),
        (False, True, "", 67),
        (False, True, "no", 32),
        (True, False, "", 32),
    ],
)
def test_synchronisation_is_the_stations_else_the_blocks_else_the_cases(
    run, case, block, listed, limit
):
    blocks = None if block is None else [{"block_mhz": [3550, 3650], "synchronised": block}]
    findings = run(
        live_days(), synchronised=case, blocks=blocks, stations=[station(synchronised=listed)]
    )
    assert limits(findings) == {limit}
    assert limits_on(findings.case, findings.case.stations[0])[0].dbuv_m == limit


def test_a_limit_holds_at_its_line_or_beyond(run):
    stations = [station(synchronised="yes"), station(id="S2", pci=201)]
    logs = [
        *live_days(inside_m=6200, field=40),
        *live_days(inside_m=6200, field=40, pci=201, seed=1),
    ]
    table = run(logs, stations=stations).findings
    assert dict(table[["pci", "limit_dbuv_m"]].to_numpy()) == {200: 49, 201: 32}


def test_a_channel_that_spans_two_blocks_is_held_to_the_stricter_in_both_commands(run, tmp_path):
    text = built_in_agreements()["no-se-3600-2018"].read_text()
    text += "[[limits]]\nparty = 'SE'\nsynchronised = false\ndistance_km = 0\n"
    text += "dbuv_m = 20\nblock_mhz = [3640, 3800]\n"
    (tmp_path / "blocks.toml").write_text(text)
    findings = run(live_days(), agreement="../blocks.toml", stations=[station()])
    assert (
        limits(findings) == {limits_on(findings.case, findings.case.stations[0])[0].dbuv_m} == {20}
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stations": [station(synchronised="maybe")]}, "line 2.*Write yes or no"),
        ({"blocks": [{"block_mhz": [3600, 3500], "synchronised": True}]}, r"\[lowest, highest\]"),
        (
            {"blocks": [{"block_mhz": [3400, x], "synchronised": True} for x in (3500, 3600)]},
            "overlap",
        ),
    ],
)
def test_a_bad_statement_of_synchronisation_is_refused_with_its_cure(run, keys, words):
    with pytest.raises(InputError, match=words):
        run(live_days(), **keys)
