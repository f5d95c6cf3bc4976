"""Why a file is not valid TOML, in terms of what its writer did."""

import re
import unicodedata

_LINE = re.compile(r"\(at line (\d+), column (\d+)\)")
_QUOTED = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'""")
_SLIPS = {
    r"[“”„‘’«»]": 'has a curly quotation mark. Write straight ones: "like this".',
    r"[−–]\s*\d": "has a dash for a minus sign. Type a hyphen: -3.",
    r"=\s*(True|TRUE)\s*$": "has {0}, which TOML writes in lower case: true.",
    r"=\s*(False|FALSE)\s*$": "has {0}, which TOML writes in lower case: false.",
    r"=\s*((?i:yes|no|on|off))\s*$": 'has {0}. Write true or false, or text in quotes: "{0}".',
    r"=\s*(None|null|)\s*$": "gives no value. Give one, or remove the line.",
    r"=\s*(-?\d+,\d+)\s*$": "has a decimal comma in {0}. Write a point.",
    r"=\s*(-?\.\d+|-?\d+\.)\s*$": "has {0}, which needs a digit on each side of the point.",
    r"=\s*-?[\d.]+ ?([A-Za-z°%]\S*)\s*$": "has the unit {0} after a number. Leave it out.",
    r"=\s*(\d\d?[./]\d\d?[./]\d{2,4})\s*$": "has the date {0}. Write it like 2026-05-04.",
    r"=\s*\[?\s*([^\W\d][^=\[\]]*?)\s*\]?\s*$": 'has text without quotes. Write "{0}".',
    r"^\s*\w+\s*:": "has a colon after its key. Write key = value.",
}
_BY_THE_PARSERS_WORDS = {
    "Cannot overwrite": "gives a key that this table already has. Keep one, or if it is of "
    "another drive, start that with a [[drives]] line.",
    "Cannot declare": "starts a table that the file already has. Move its keys to the first; a "
    "further drive starts with [[drives]], in double brackets.",
}


def hidden_character(text: str) -> str:
    """A sentence on the first character that cannot be seen for what it is, if there is one."""
    odd = next((c for c in text if not c.isascii() and unicodedata.category(c) in ("Zs", "Cf")), "")
    if not odd:
        return ""
    return (
        f" It holds a {unicodedata.name(odd, 'hidden character').lower()} (U+{ord(odd):04X}), "
        "as text pasted from a document or a web page may. Delete it, or type a plain space."
    )


def explain_syntax(place: str, text: str, error: Exception) -> str:
    general = (
        f'{place}: is not valid TOML: {error}. Write text in straight "quotes", '
        "numbers with a decimal point, and paths with forward slashes."
    )
    lines = text.rstrip("\n").split("\n")
    if match := _LINE.search(str(error)):
        number = min(int(match[1]), len(lines))
    elif "end of document" in str(error):
        number = len(lines)
    else:
        return general
    line, place = lines[number - 1][:1000], f"{place}, line {number}"
    bare = _QUOTED.sub('""', line).partition("#")[0]
    if hidden := hidden_character(bare):
        return f"{place}: is not valid TOML.{hidden}"
    if re.search("Unescaped|hex value", str(error)) and "\\" in line:
        return f"{place}: has a backslash, which TOML reads as an escape. Write paths with /."
    for words, cause in _BY_THE_PARSERS_WORDS.items():
        if words in str(error):
            return f"{place}: {cause}"
    for pattern, cause in _SLIPS.items():
        if found := re.search(pattern, bare):
            return f"{place}: {cause.format(*found.groups())}"
    return general
