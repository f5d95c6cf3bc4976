"""Slips in a case file get their true cause, and built-in files can be had and used."""

import shutil

import pytest

from analyzer import analyze
from analyzer.case.agreement import built_in_agreements
from analyzer.case.case import load_case
from analyzer.evidence.verify import verify_bundle
from analyzer.resources import SAMPLE_CASE
from tests.cases import two_days, write_case
from tests.evidence.bundles import bundle

TOP = 'format = 1\nagreement = "no-se-3600-2018"\ncomplainant = "NO"\n'
WHOLE = f"{TOP}synchronised = false\n"
DRIVE = '[[drives]]\nfiles = ["a.csv"]\nantenna_height_m = 3\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f'{WHOLE}[method]\nstations = "s.csv"', "stands under [method], but belongs at the top"),
        (f"{TOP}{DRIVE}synchronised = false", "stands under [[drives]], but belongs at the top"),
        (f"{WHOLE}corridor_m = 5", "stands at the top of the file, but belongs under [method]"),
        (f'{WHOLE}{DRIVE}[report]\ntimezone = "UTC"', "belongs under [[drives]]"),
        (f"{TOP}synchronised = False", "line 4: has False, which TOML writes in lower case: false"),
        (f"{TOP}synchronised = TRUE  # yes", "lower case: true"),
        (f"{TOP}synchronised = no", "Write true or false"),
        (f"{TOP}synchronised\xa0= false", "line 4: is not valid TOML. It holds a no-break space"),
        (f"\u200b{WHOLE}", "line 1: is not valid TOML. It holds a zero width space"),
        (WHOLE.replace('"NO"', '"NO\xa0"'), "no-break space"),
        (f'{WHOLE}stations = "my\xa0list.csv"', "no-break space"),
        (WHOLE.replace('"NO"', "“NO”"), "line 3: has a curly quotation mark"),
        (WHOLE.replace('"NO"', "Norge"), 'Write "Norge"'),
        (f"{WHOLE}{DRIVE}cable_loss_db = 1,5", "line 8: has a decimal comma"),
        (f"{WHOLE}{DRIVE}cable_loss_db = 2 dB", "has the unit dB"),
        (f"{WHOLE}{DRIVE}date = 04.05.2026", "Write it like 2026-05-04"),
        (f'{WHOLE}stations = "C:\\Users\\s.csv"', "has a backslash"),
        (f"{WHOLE}{DRIVE}antenna_height_m = 2\n", "already has"),
        (WHOLE + DRIVE.replace("[[drives]]", "[drives]"), "needs double brackets"),
    ],
)
def test_a_slip_gets_its_true_cause_and_no_other(text, cause, cli, tmp_path):
    (tmp_path / "case.toml").write_text(text, encoding="utf-8")
    run = cli("analyze", tmp_path)
    assert run.status == 2
    assert cause in run.err and run.err.count("\n") == 1


@pytest.mark.parametrize(
    ("code_page", "name"), [("cp1252", "Ørje – Töcksfors"), ("cp1251", "Измерения вдоль границы")]
)
def test_a_case_file_in_a_legacy_code_page_is_read(code_page, name, tmp_path):
    case = write_case(tmp_path, two_days(), equipment={"name": name})
    case.write_bytes(case.read_text(encoding="utf-8").encode(code_page))
    loaded = load_case(case)
    assert loaded.settings.drives[0].name == name
    assert f"was read as {code_page}" in loaded.warnings[0]
    bundle(case, tmp_path / "b.zip")
    assert verify_bundle(tmp_path / "b.zip").report_confirmed


def test_the_built_in_agreement_works_as_a_copy_and_is_never_overwritten(cli, tmp_path):
    own = tmp_path / "own.toml"
    assert cli("agreement", "--out", own).out == f"Wrote {own}\n"
    assert own.read_bytes() == built_in_agreements()["no-se-3600-2018"].read_bytes()
    assert cli("agreement", "--out", own).status == 2
    border = load_case(write_case(tmp_path, [], agreement="own.toml", border=None)).border
    assert border.line.length_m == pytest.approx(1_712_900, abs=100)


def test_readings_on_the_other_side_of_ones_own_border_point_at_its_sides(cli, tmp_path):
    case = write_case(tmp_path, two_days(inside_m=-200))
    assert not analyze(case).complaint_supported
    assert "the border's sides are swapped" in cli("analyze", case).out


@pytest.mark.parametrize("border", ["", 'border = "no-se"'])
def test_the_built_in_borders_sides_are_not_doubted_here_or_in_a_bundle(border, cli, tmp_path):
    case = tmp_path / "case.toml"
    shutil.copy(SAMPLE_CASE / "logs" / "may04.csv", tmp_path / "a.csv")
    equipment = "antenna_gain_dbi = 5\ncable_loss_db = 2\n"
    case.write_text(f"{WHOLE.replace('NO', 'SE')}{border}\n{DRIVE}{equipment}")
    said = cli("analyze", case).out
    assert "The readings lie on the other side" in said
    assert "swapped" not in said
    bundle(case, tmp_path / "b.zip")
    assert verify_bundle(tmp_path / "b.zip").report_confirmed
