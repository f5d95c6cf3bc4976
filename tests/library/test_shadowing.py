"""A user's own predict.py stands before our package on Python's path."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from analyzer.resources import SAMPLE_CASE
from tests import cases

ROOT = Path(__file__).resolve().parents[2]


def run_beside(folder, name, program):
    (folder / name).write_text("print('their script ran')\n")
    (folder / "script.py").write_text(program)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [sys.executable, "script.py"], cwd=folder, env=environment, capture_output=True, text=True
    )


def test_the_import_names_their_file_and_does_not_run_it(tmp_path):
    run = run_beside(tmp_path, "predict.py", "import borderfield")
    assert f"{tmp_path / 'predict.py'}: hides Borderfield's own package" in run.stderr
    assert run.stdout == ""


def test_so_with_their_own_analyzer(tmp_path):
    run = run_beside(tmp_path, "analyzer.py", "import borderfield")
    assert "called analyzer hides the package" in run.stderr.splitlines()[-1]


@pytest.mark.parametrize("needs_it", [False, True])
def test_a_program_for_the_first_release_is_stopped_only_where_it_needs_ours(tmp_path, needs_it):
    case = SAMPLE_CASE if needs_it else cases.write_case(tmp_path / "case", cases.two_days())
    program = f"import analyzer; print(analyzer.analyze({str(case)!r}).complaint_supported)"
    run = run_beside(tmp_path, "predict.py", program)
    assert ("predict.py: hides Borderfield's own package" in run.stderr) == needs_it
    assert "No module named" not in run.stderr
    assert run.stdout.endswith("True\n") != needs_it
