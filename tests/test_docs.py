"""Every example in the manual runs in an empty folder, as for one who installed with pip."""

import contextlib
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FROM_NOTHING = ROOT / "docs" / "another-border.md"
BLOCK = re.compile(r"(?:`([\w/]+\.(?:csv|toml))`:\n\n)?```(\w*)\n(.*?)```", re.DOTALL)
NEED_A_DESK = ("serve", "recover", "backup", "restore", "token", "upload")
"""These run in `tests/web`."""


def examples(page):
    """In the page's order: a file's name and text, the words of a command, or a program."""
    for name, kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            yield "file", (name, text)
        elif kind == "python" and text.startswith("import"):
            yield "program", text
        elif kind in ("", "sh"):
            lines = [x for x in text.splitlines() if x.startswith(("borderfield ", "cp "))]
            commands = [shlex.split(line, comments=True) for line in lines]
            yield from (("command", words) for words in commands if words[1] not in NEED_A_DESK)


def follow(page, cli):
    """Returns all that the commands print."""
    printed = ""
    for kind, step in examples(page):
        if kind == "file":
            Path(step[0]).write_text(step[1], encoding="utf-8")
        elif kind == "program":
            exec(step, {})
        elif step[0] == "cp":
            shutil.copy(*step[1:])
        else:
            words = step[1 : step.index(">")] if ">" in step else step[1:]
            words = [x for word in words for x in (Path().glob(word) if "*" in word else [word])]
            before = set(Path().rglob("*.*"))
            run = cli(*words)
            assert run.status == 0, (words, run.err)
            for new in set(Path().rglob("*.*")) - before:
                assert re.search(f"Wrote .*{new}", run.out + run.err), words
            printed += run.out
    return printed


@pytest.mark.parametrize(
    "page", [x for x in PAGES if any(examples(x)) and x != FROM_NOTHING], ids=lambda x: x.name
)
def test_its_examples_run_and_name_the_files_that_they_write(page, cli, tmp_path):
    with contextlib.chdir(tmp_path):
        assert "Wrote borderfield-demo/case.toml" in cli("demo").out
        follow(page, cli)


def test_the_worked_example_goes_from_nothing_to_the_complaint_that_it_promises(cli, tmp_path):
    with contextlib.chdir(tmp_path):
        assert "Andorra (AD) is on its left" in follow(FROM_NOTHING, cli)
        result = json.loads(cli("analyze", "pas", "--json").out)
    assert result["complaint_firm"] and result["comparisons"]
    # -82 dBm + 20 log 806 + 77.22 + 24.77 dB, against 59.
    assert all(x["margin_db"] == pytest.approx(19.1, abs=2) for x in result["findings"])


def test_every_link_between_the_pages_leads_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]
                assert anchor in anchors, (page.name, name, anchor)


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", PAGES[0].read_text("utf-8")))
    assert linked == {page.name for page in PAGES[1:]}


def test_the_pictures_that_are_shown_are_those_that_are_kept():
    shown = {
        page.parent / name
        for page in PAGES
        for name in re.findall(r'<img src="(.+?)"', page.read_text("utf-8"))
    }
    assert shown == set((ROOT / "docs").rglob("*.png"))


def test_the_wording_that_is_given_can_be_used_as_it_is(cli, tmp_path, monkeypatch):
    cli("wording", "--out", tmp_path / "wording.toml")
    monkeypatch.setenv("BORDERFIELD_WORDING", str(tmp_path / "wording.toml"))
    assert cli("demo", "--out", tmp_path).status == 0


def test_plan_names_its_gpx(cli, tmp_path):
    run = cli("plan", ROOT / "sample_drives", "--gpx", tmp_path / "plan.gpx")
    assert run.out.endswith(f"Wrote {tmp_path / 'plan.gpx'}\n")
