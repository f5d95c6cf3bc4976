"""Every example in the manual runs in an empty folder, as for one who installed with pip."""

import contextlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`(\w+\.csv)`:\n\n)?```(\w*)\n(.*?)```", re.DOTALL)
NEED_A_DESK = ("serve", "recover", "backup", "restore")
"""These run in `tests/web`."""


def examples(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    lines = [
        shlex.split(x, comments=True)
        for _, kind, text in blocks
        if kind in ("", "sh")
        for x in text.splitlines()
        if x.startswith(("borderfield ", "cp "))
    ]
    programs = [text for _, kind, text in blocks if kind == "python" and text.startswith("import")]
    files = {name: text for name, _, text in blocks if name}
    return files, [words for words in lines if words[1] not in NEED_A_DESK], programs


@pytest.mark.parametrize("page", [x for x in PAGES if any(examples(x))], ids=lambda x: x.name)
def test_its_examples_run_and_name_the_files_that_they_write(page, cli, tmp_path):
    files, commands, programs = examples(page)
    with contextlib.chdir(tmp_path):
        assert "Wrote borderfield-demo/case.toml" in cli("demo").out
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        for program, *words in commands:
            if program == "cp":
                shutil.copy(*words)
                continue
            words = words[: words.index(">")] if ">" in words else words
            words = [x for word in words for x in (Path().glob(word) if "*" in word else [word])]
            before = set(Path().rglob("*.*"))
            run = cli(*words)
            assert run.status == 0, (words, run.err)
            for new in set(Path().rglob("*.*")) - before:
                assert re.search(f"Wrote .*{new}", run.out + run.err), words
        for program in programs:
            exec(program, {})


def test_the_wording_that_is_given_can_be_used_as_it_is(cli, tmp_path, monkeypatch):
    cli("wording", "--out", tmp_path / "wording.toml")
    monkeypatch.setenv("BORDERFIELD_WORDING", str(tmp_path / "wording.toml"))
    assert cli("demo", "--out", tmp_path).status == 0


def test_plan_names_its_gpx(cli, tmp_path):
    run = cli("plan", ROOT / "sample_drives", "--gpx", tmp_path / "plan.gpx")
    assert run.out.endswith(f"Wrote {tmp_path / 'plan.gpx'}\n")
