"""What `inspect` prints of each file."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from analyzer.case.folder import CaseFolder
from analyzer.case.station import Station
from analyzer.case.station_list import read_stations, write_stations
from analyzer.cli.console import warn
from analyzer.errors import InputError
from analyzer.logs import read_log, summary
from analyzer.logs.options import LogOptions, idle_warnings
from analyzer.logs.readings import Log
from analyzer.logs.recognise import Kind, file_nature
from analyzer.logs.tracks.reader import read_track
from analyzer.logs.tracks.track import Track

_MOST_STATIONS = 40

Found = Log | Track | tuple[Station, ...]


def inspect_files(
    paths: Sequence[Path], tracks: Sequence[Path], options: LogOptions, *, as_csv: bool
) -> None:
    """A track among the files serves the logs. A file that is refused does not stop the others."""
    kinds = {path: file_nature(path, str(path), options).kind for path in paths}
    among = [path for path, kind in kinds.items() if kind is Kind.TRACK]
    is_alone = len(among) == len(kinds)
    found: list[Found] = []
    used: set[str] = set()
    refusals = []
    for path, kind in kinds.items():
        try:
            if kind is Kind.STATIONS:
                one: Found = _stations(path, options, used)
            elif kind is Kind.TRACK:
                one = _track(path, options, used, is_alone=is_alone)
            else:
                one = _log(path, options, [*tracks, *among], used)
        except InputError as error:
            refusals.append(str(error))
            continue
        if as_csv:
            found.append(one)
        else:
            heading = [f"== {path}"] if len(kinds) > 1 else []
            _print([*heading, *_describe(one, options), *[""] * len(heading)])
    if refusals:
        raise InputError("\n".join(refusals))
    warn(idle_warnings("inspect", options, used, tracks=bool(tracks)))
    if as_csv:
        sys.stdout.writelines(_as_csv(found, CaseFolder(paths[0].parent)))


def _log(path: Path, options: LogOptions, tracks: list[Path], used: set[str]) -> Log:
    log = read_log(path, options, tracks=tracks)
    warn([*log.warnings, *summary.jump_warnings(log, str(path))])
    used |= log.used
    return log


def _track(path: Path, options: LogOptions, used: set[str], *, is_alone: bool) -> Track:
    """Beside logs, `timezone` is theirs."""
    track = read_track(path, options, "timezone" if is_alone else "track_timezone")
    warn([*track.warnings, *track.unread_warnings])
    used |= track.used | {"track_gap_s"}
    return track


def _stations(path: Path, options: LogOptions, used: set[str]) -> tuple[Station, ...]:
    stations, warnings = read_stations(path, CaseFolder(path.parent), None, crs=options.crs)
    warn(warnings)
    used.add("crs")
    return stations


def _print(lines: Iterable[str]) -> None:
    print(*lines, sep="\n", flush=True)


def _describe(found: Found, options: LogOptions) -> Iterator[str]:
    if isinstance(found, Log):
        return summary.describe_log(found)
    if isinstance(found, Track):
        return summary.describe_track(found, options.track_gap_s)
    return _describe_stations(found)


def _describe_stations(stations: Sequence[Station]) -> Iterator[str]:
    yield "Format:    station list"
    yield f"Stations:  {len(stations):,}"
    width = max([2, *(len(x.id) for x in stations[:_MOST_STATIONS])])
    yield (
        f"\n  {'Id':<{width}}  Latitude  Longitude  Height m        PCI       MHz  Width  "
        "e.i.r.p. dBm  Azimuth"
    )
    for x in stations[:_MOST_STATIONS]:
        azimuth = "omni" if x.azimuth_deg is None else f"{x.azimuth_deg:g}"
        yield (
            f"  {x.id:<{width}}{x.lat:>10.5f}{x.lon:>11.5f}{x.height_m:>10.4g}  {x.technology:<4}"
            f"{'' if x.pci is None else x.pci:>5}{x.frequency_mhz:>10.7g}{x.bandwidth_mhz:>7.4g}"
            f"{x.eirp_dbm:>14.1f}{azimuth:>9}"
        )
    if len(stations) > _MOST_STATIONS:
        yield f"  and {len(stations) - _MOST_STATIONS:,} more"


def _as_csv(found: list[Found], folder: CaseFolder) -> Iterable[str]:
    """One table: of the logs, else of the tracks, else of the stations."""
    logs = [x for x in found if isinstance(x, Log)]
    tracks = [x for x in found if isinstance(x, Track)]
    lists = [x for x in found if isinstance(x, tuple)]
    if lists and (logs or tracks):
        raise InputError("--csv prints one table. Give the station list by itself.")
    if logs:
        return summary.logs_as_csv(logs)
    if tracks:
        return summary.tracks_as_csv(tracks)
    return [write_stations([station for stations in lists for station in stations], folder)]
