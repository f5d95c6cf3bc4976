"""Strict settings from TOML, with errors that name the key and the cure."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError

from analyzer.errors import InputError
from analyzer.lists import and_more
from analyzer.toml_faults import explain_syntax, hidden_character

MAX_TOML_BYTES = 4_000_000
_MOST_FAULTS = 30


class Settings(BaseModel):
    """A table of settings. A field's `description` is the hint shown when it is missing."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


S = TypeVar("S", bound=Settings)


def read_text(path: Path, max_bytes: int, warnings: list[str] | None = None) -> str:
    """A text file as editors save it: UTF-8, UTF-16 with its byte-order mark, or a code page."""
    try:
        with path.open("rb") as file:
            raw = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if len(raw) > max_bytes:
        raise InputError(
            f"{path}: is over the limit of {max_bytes:,} bytes. Check that it is the right file."
        )
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raw = raw.decode("utf-16", errors="replace").encode()
    if b"\0" in raw:
        raise InputError(f"{path}: is not plain text. Save the file again as UTF-8.")
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = _from_code_page(raw.removeprefix(codecs.BOM_UTF8), path, warnings)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(raw: bytes, path: Path, warnings: list[str] | None) -> str:
    from analyzer.tables.decoding import from_code_page

    recoded, code_page = from_code_page(raw)
    text = recoded.decode()
    settings = "\n".join(line for line in text.splitlines() if not line.lstrip().startswith("#"))
    if warnings is not None and (word := re.search(r"\w{0,30}[^\0-\x7f]\w{0,30}", settings)):
        warnings.append(
            f"{path.name}: is not Unicode, and was read as {code_page or 'damaged UTF-8'}. "
            f'If "{word[0]}" is misspelt, save the file as UTF-8.'
        )
    return text


def read_settings(path: Path, model: type[S], warnings: list[str] | None = None) -> S:
    text = read_text(path, MAX_TOML_BYTES, warnings)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(explain_syntax(str(path), text, error)) from error
    return check_settings(table, model, str(path))


def check_settings(table: Mapping[str, Any], model: type[S], place: str) -> S:
    """`table` as a `model`, or one error that lists every fault."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        faults = error.errors()
        strays = {x["loc"][-1] for x in faults if x["type"] == "extra_forbidden"}
        faults = [x for x in faults if x["type"] != "missing" or x["loc"][-1] not in strays]
        lines = [f"{place}: {_explain(fault, model)}" for fault in faults[:_MOST_FAULTS]]
        more = and_more(len(faults) - _MOST_FAULTS)
        raise InputError("\n".join(dict.fromkeys(lines)) + more) from error


def _explain(fault: Mapping[str, Any], model: type[BaseModel]) -> str:
    location = fault["loc"]
    key = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in location).lstrip(".")
    fields = _model_at(model, location[:-1]).model_fields
    if fault["type"] == "extra_forbidden":
        if homes := _homes(str(location[-1]), model):
            tables = [part for part in location[:-1] if isinstance(part, str)]
            where = f"under {_heading(model, tables[0])}" if tables else "at the top of the file"
            return (
                f"{location[-1]} stands {where}, but belongs {' or '.join(homes)}. Move it there."
            )
        nearest = difflib.get_close_matches(str(location[-1]), fields, n=1, cutoff=0.5)
        cure = f"Did you mean {nearest[0]}?" if nearest else f"Use one of: {', '.join(fields)}."
        return f"unknown key {key}. {cure}{hidden_character(key)}"
    if fault["type"] == "missing":
        hint = fields[location[-1]].description if location[-1] in fields else None
        return f"the key {key} is missing. {hint or 'Add it.'}"
    if fault["type"] == "value_error":
        cause = fault["msg"].removeprefix("Value error, ")
        return f"{key}: {cause}" if key else cause
    cause = fault["msg"].replace("Input", "it", 1)
    if fault["type"] == "bool_type":
        cause = "it should be a boolean. Write true or false, in lower case and without quotes"
    if fault["type"] == "list_type" and isinstance(fault["input"], dict):
        return f"[{key}] needs double brackets, as there may be several: [[{key}]]."
    hidden = hidden_character(fault["input"]) if isinstance(fault["input"], str) else ""
    return f"{key} = {fault['input']!r:.60}: {cause}.{hidden}"


def _homes(key: str, model: type[BaseModel]) -> list[str]:
    """Where in the file a key is known. It belongs to the last table heading above it."""
    homes = ["at the top of the file, above the first [table]"] * (key in model.model_fields)
    for name in model.model_fields:
        inner = _model_at(model, (name,))
        if inner is not model and key in inner.model_fields:
            homes.append(f"under {_heading(model, name)}")
    return homes


def _heading(model: type[BaseModel], name: str) -> str:
    is_list = get_origin(model.model_fields[name].annotation) is list
    return f"[[{name}]]" if is_list else f"[{name}]"


def _model_at(model: type[BaseModel], location: tuple[Any, ...]) -> type[BaseModel]:
    """The nested model that a fault's location leads to."""
    for part in location:
        if part in model.model_fields:
            annotation = model.model_fields[part].annotation
            for inner in (annotation, *get_args(annotation)):
                if isinstance(inner, type) and issubclass(inner, BaseModel):
                    model = inner
    return model
