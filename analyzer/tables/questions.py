"""Refusals that one setting of a drive settles."""

import json
import shlex
from collections.abc import Sequence

from analyzer import cures
from analyzer.errors import InputError
from analyzer.lists import first_few

BLANK = "..."
"""Stands for the example where the file gives no ground for one: a guess would be copied."""

_UNIT_ENDINGS = ("_mhz", "_db", "_s")


def cure(setting: str, example: str | float = BLANK) -> str:
    """How to give `setting`, both in the case file and on the command line."""
    is_bare = example == BLANK and setting.endswith(_UNIT_ENDINGS) and "." not in setting
    value = BLANK if is_bare else json.dumps(example, ensure_ascii=False)
    key, _, role = setting.partition(".")
    flag = f"--{key.replace('_', '-')} {shlex.quote(str(example))}"
    if role:
        value, flag = f"{{ {role} = {value} }}", f"--column {shlex.quote(f'{role}={example}')}"
    return cures.ADD_TO_THE_DRIVE(key=key, value=value, flag=flag)


def question(
    cause: str, setting: str, example: str | float | None = None, choices: Sequence[str] = ()
) -> InputError:
    """The refusal for `cause`. Give an example only where it is right for this very file."""
    if example is None:
        example = choices[0] if len(choices) == 1 else BLANK
    advice = cure(setting, example)
    if len(choices) > 1:
        cause += f" The choices are: {listed(choices)}."
    return InputError(f"{cause} {advice}", setting=setting, choices=choices)


def listed(names: Sequence[str], most: int = 20) -> str:
    return first_few([quoted(name) for name in names], most)


def quoted(value: object) -> str:
    """A value from a file, short and harmless to a terminal."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[:81])
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'
