import hashlib

import pytest

from analyzer.report.wording import WORDING_VARIABLE
from tests.report import scenarios
from tests.report.reading import text


@pytest.fixture
def reworded(tmp_path, monkeypatch, cli):
    def run(wording):
        (tmp_path / "ours.toml").write_text(wording, encoding="utf-8")
        monkeypatch.setenv(WORDING_VARIABLE, str(tmp_path / "ours.toml"))
        return cli("report", scenarios.supported(tmp_path), "--out", tmp_path / "r.pdf")

    return run


def test_a_key_of_release_0_1_0_that_is_no_longer_printed_is_accepted(reworded):
    assert reworded('[complaint]\nuncertain = "Uncertain: $count of $total."').status == 0


def test_an_administration_may_reword_some_texts(tmp_path, reworded):
    wording = '[complaint]\ntitle = "Melding <til> $neighbour_country"\n[item]\nq = "Stasjon"'
    assert reworded(wording).status == 0
    words = text((tmp_path / "r.pdf").read_bytes())
    assert "Melding <til> Sweden" in words
    assert "q Stasjon not provided r Location/position/area" in words
    assert hashlib.sha256((tmp_path / "ours.toml").read_bytes()).hexdigest() in words


@pytest.mark.parametrize(
    ("wording", "cure"),
    [
        ('[complaint]\ntitel = "x"', "Did you mean complaint.title?"),
        ('[complaint]\ntitle = "$cell"', "$neighbour_country"),
        ('[complaint]\ntitle = "5 $"', "Write $$"),
        ('[page]\nmade_up = ""', "is empty"),
        ("[complaint]\ntitle = 5", "complaint.title"),
        ('title = "x"', "title"),
        ("[complaint", "not valid TOML"),
    ],
)
def test_a_faulty_wording_is_refused_with_its_cure(tmp_path, reworded, wording, cure):
    run = reworded(wording)
    assert run.status == 2
    assert "ours.toml" in run.err
    assert cure in run.err
    assert not (tmp_path / "r.pdf").exists()
