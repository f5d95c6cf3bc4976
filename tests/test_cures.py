"""Each cure is worded in one place, for every medium."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer import cures

NAMED = {name: x for name, x in vars(cures).items() if isinstance(x, cures.Cure)}
VALUE = st.from_regex(r"[A-Za-z0-9_./\\{}-]{1,12}", fullmatch=True)


@given(st.sampled_from(sorted(NAMED)), st.sampled_from(["desk", "python", "answer"]), st.data())
def test_a_cure_is_reworded_within_any_message_and_keeps_its_figures(name, medium, data):
    cure = NAMED[name]
    values = {key: data.draw(VALUE) for key in cure.pattern.groupindex}
    expected = (getattr(cure, medium) or cure.in_a_file).format(**values)
    assert (
        cures.reworded(f"A fault: {cure(**values)} More.", medium) == f"A fault: {expected} More."
    )


@pytest.mark.parametrize("name", NAMED)
def test_the_desk_is_never_sent_to_a_case_file(name):
    assert not re.search(r"case\.toml|\[\w+\]|borderfield ", NAMED[name].desk)


def test_each_cure_is_given_somewhere():
    source = "".join(x.read_text("utf-8") for x in Path(cures.__file__).parent.rglob("*.py"))
    assert [name for name in NAMED if f"cures.{name}(" not in source] == []
