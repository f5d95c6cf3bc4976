"""The steps from a file to its readings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from analyzer.errors import InputError
from analyzer.logs import faults
from analyzer.logs.draft import OTHER, Draft, Reason
from analyzer.logs.formats import nemo_nmf, nmea_levels, sweep
from analyzer.logs.layout import find_layout
from analyzer.logs.options import LogOptions
from analyzer.logs.readings import Log
from analyzer.logs.recognise import Kind, Nature, leading, part_nature, text_nature
from analyzer.logs.several import as_one_log
from analyzer.logs.table_log import read_table_log
from analyzer.logs.tracks.join import join_tracks
from analyzer.logs.tracks.nmea import is_nmea
from analyzer.logs.tracks.zone import somewhere_on, tracks_for
from analyzer.memo import Source, once
from analyzer.tables.containers import Part, read_parts
from analyzer.tables.decoding import Text
from analyzer.tables.questions import listed, question, quoted
from analyzer.tables.zones import NO_TIME, SECOND_US

_MANY_READINGS = 2_000_000
"""Beyond these, the memory that parsing took is worth handing back."""


def read_log(
    path: Path, options: LogOptions, *, tracks: Sequence[Path] = (), name: str | None = None
) -> Log:
    """Read a log in any known format. Messages call it `name`.

    Readings without a position of their own take it from `tracks`, by time.
    """
    name = name or str(path)
    sources: list[Source] = [name, path, options.for_reading()]
    sources += [*tracks, *(track.name for track in tracks)]
    parse = partial(_read_file, path, options, tracks, name)
    return once(name, "parsed", sources, parse, Log.restored, Log.as_plain)


def _read_file(path: Path, options: LogOptions, tracks: Sequence[Path], name: str) -> Log:
    parts = read_parts(path, name)
    if len(parts) == 1:
        text = parts.pop()[1]()  # a large log's bytes are let go of while it is read
        return _read_text(text, options, tracks, zipped=[])

    natures = {
        label: part_nature(partial(_named, load, f"{name}/{label}"), options)
        for label, load in parts
    }
    has_tracks = any(nature.kind is Kind.TRACK for nature in natures.values())
    read = partial(_read_text, options=options, tracks=tracks, zipped=[path] * has_tracks)
    chosen = _chosen(parts, natures, name, options)
    if len(chosen) == 1:
        log = read(chosen[0][1]())
    else:
        log = as_one_log(name, {x: read(_named(load, f"{name}/{x}")) for x, load in chosen})
    log.used.add("part")
    if options.part is None:
        log.warnings += _left_out(name, {x: y for x, y in natures.items() if x not in dict(chosen)})
    return log


def _named(load: Callable[[], Text], name: str) -> Text:
    return replace(load(), name=name)


def _chosen(
    parts: list[Part], natures: dict[str, Nature], name: str, options: LogOptions
) -> list[Part]:
    """Of several sheets or zipped files: the one that the user names, or all that are logs."""
    if options.part is not None:
        if options.part not in natures:
            cause = f"{name}: holds nothing called {quoted(options.part)}."
            raise question(cause, "part", choices=list(natures))
        return [part for part in parts if part[0] == options.part]
    likeliest = leading(natures.values()).kind
    chosen = [part for part in parts if natures[part[0]].kind is likeliest]
    if refusal := natures[chosen[0][0]].refusal:
        raise refusal
    if likeliest is not Kind.LOG and len(chosen) > 1:
        cause = f"{name}: holds several sheets or files, and none is recognised as a log."
        raise question(cause, "part", choices=[label for label, _ in chosen])
    return chosen


def _left_out(name: str, natures: dict[str, Nature]) -> list[str]:
    closed = {x: y.refusal for x, y in natures.items() if y.kind is Kind.CLOSED}
    others = [x for x, y in natures.items() if y.kind is not Kind.TRACK and x not in closed]
    warnings = [f"A zipped file was left out. {refusal}" for refusal in closed.values()]
    if others:
        warnings.append(f"{name}: not recognised as a log, and left out: {listed(others, 5)}.")
    return warnings


def _parse(
    text: Text, options: LogOptions, tracks: Sequence[Path], zipped: list[Path]
) -> tuple[Draft, str, dict[str, str]]:
    """The readings, the format's name, and where each of our columns came from."""
    if not text.data[:4096].strip() and not text.data.strip():
        raise InputError(f"{text.name}: is empty. Export the log again, or leave it out.")
    if refusal := text_nature(text, options).refusal:
        raise refusal
    near = partial(somewhere_on, tracks or zipped, options)
    if nemo_nmf.is_nmf(text):
        return nemo_nmf.read_nmf(text, options, near), nemo_nmf.NAME, dict(nemo_nmf.COLUMNS)
    if sweep.is_sweep(text):
        return sweep.read_sweep(text, options, near), sweep.NAME, dict(sweep.COLUMNS)
    header = nmea_levels.as_table(text) if is_nmea(text) else None
    layout = find_layout(text, options, header)
    if not (tracks or zipped) and not {"lat", "easting"} & set(layout.columns):
        raise _no_position(text.name)
    draft = read_table_log(text, layout, options, near)
    return draft, nmea_levels.NAME if header else layout.format, layout.names()


def _read_text(text: Text, options: LogOptions, tracks: Sequence[Path], zipped: list[Path]) -> Log:
    """The tracks `zipped` with it serve a log that has no positions and no other `tracks`."""
    name = text.name
    draft, format_name, columns = _parse(text, options, tracks, zipped)
    if len(draft.line) > _MANY_READINGS:
        pa.default_memory_pool().release_unused()

    faults.check_levels(draft)
    if offset_us := round(options.clock_offset_s * SECOND_US):
        draft.time = np.where(draft.time == NO_TIME, NO_TIME, draft.time + offset_us)
    faults.check_times(text, draft)
    _locate(text, draft, tracks, zipped, options)
    _complete_channels(text, draft, options)
    faults.flag_frozen_level(text, draft)
    faults.flag_frozen_clock(text, draft)
    log = Log(format_name, draft.table(), columns, list(dict.fromkeys(text.warnings)), text.used)
    if not draft.usable.any():
        counts = log.readings.groupby("set_aside", observed=True)["line"].agg(["size", "min"])
        causes = [
            f"{reason} ({n:,}, first on line {line})" for reason, n, line in counts.itertuples()
        ]
        raise InputError(
            "".join(f"{warning}\n" for warning in log.warnings[:3])
            + f"{name}: holds no usable reading: {'; '.join(causes)}. Export it again, or "
            "leave it out."
        )
    return log


def _locate(
    text: Text, draft: Draft, given: Sequence[Path], zipped: list[Path], options: LogOptions
) -> None:
    lacking = np.isnan(draft.lat) & draft.usable
    has_own = bool((draft.usable & ~lacking).any())
    paths = given or ([] if has_own else zipped)
    if lacking.any() and not has_own and not paths:
        raise _no_position(text.name)
    if has_own:
        draft.set_aside(lacking & (not paths), Reason.NO_POSITION)
    if lacking.any() and paths:
        tracks = tracks_for(text, paths, options, draft.time[lacking])
        text.warnings += [x for track in tracks if given for x in track.unread_warnings]
        join_tracks(text, draft, tracks, options, required=not has_own)
    if has_own:
        faults.flag_frozen_position(text, draft)


def _complete_channels(text: Text, draft: Draft, options: LogOptions) -> None:
    unknown = np.isnan(draft.frequency_mhz) & (draft.technology != OTHER)  # 2G and 3G never count
    if unknown.any() and (lost := unknown & draft.usable).any():
        draft.set_aside(lost, Reason.NO_CHANNEL)
        text.warnings.append(
            f"{text.name}, line {draft.line[np.argmax(lost)]}: a cell has no channel. Such "
            f"readings were set aside, {lost.sum():,} in all. Export the channels too; if a column "
            "of cells has none and they share one, give frequency_mhz."
        )
    if options.frequency_mhz and not (abs(draft.frequency_mhz - options.frequency_mhz) <= 50).any():
        text.used.add("frequency_mhz")  # it has been spoken of
        text.warnings.append(
            f"{text.name}: gives channels of its own, which were used. None of them is near "
            f"frequency_mhz = {options.frequency_mhz:g}."
        )
    draft.frequency_mhz = np.round(draft.frequency_mhz, 3)
    if options.bandwidth_mhz:
        unstated = np.isnan(draft.bandwidth_mhz)
        draft.bandwidth_mhz[unstated] = min(options.bandwidth_mhz, 1e9)
        text.used |= {"bandwidth_mhz"} if (unstated & draft.usable).any() else set()


def _no_position(name: str) -> InputError:
    cause = f"{name}: holds no position, and no track is given. A GPS track can supply it."
    return question(cause, "track")
