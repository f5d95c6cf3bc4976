"""The answering administration's stations and ground, as a case."""

import glob
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from analyzer import cures
from analyzer.case.case import Case, load_case
from analyzer.case.details import ReportDetails
from analyzer.case.folder import CaseFolder
from analyzer.case.method import Method
from analyzer.case.other_technologies import names_of
from analyzer.case.propagation import Propagation
from analyzer.case.station_list import read_station_list
from analyzer.errors import InputError
from analyzer.reply.rays import ASTRAY_M


def own_side(
    theirs: Case, path: Path, terrain: Sequence[Path] = (), crs: str | None = None
) -> Case:
    """From a case file of our own, or from a station list under the complaint's agreement."""
    for one in terrain:
        if not glob.glob(str(one)) and not one.exists():  # noqa: PTH207 - it may be a pattern
            raise InputError(f"{one}: does not exist. Give --terrain a file or a folder.")
    case = (
        load_case(path) if path.suffix == ".toml" or path.is_dir() else _listed(theirs, path, crs)
    )
    names = [*(str(x.absolute()) for x in terrain), *case.settings.terrain]
    return replace(case, settings=case.settings.model_copy(update={"terrain": names}))


def _listed(theirs: Case, path: Path, crs: str | None) -> Case:
    """Of the sender's inputs to the prediction, only the climate is taken over."""
    folder, stated = CaseFolder(path.parent), theirs.settings.propagation
    try:
        listed = read_station_list(
            path, folder, theirs.frontier, theirs.agreement.band_mhz, crs=crs
        )
    except InputError as error:
        raise InputError(cures.reworded(str(error), "answer")) from error
    delta_n, n0 = next(iter(stated.refractivity.values()), (stated.delta_n, stated.n0))
    own = {
        "complainant": theirs.neighbour,
        "terrain": [],
        "drives": [],
        "propagation": Propagation.model_validate({"delta_n": delta_n, "n0": n0}),
        "method": Method.model_validate({}),
        "report": ReportDetails.model_validate({}),
    }
    return replace(
        theirs,
        path=path,
        folder=folder,
        settings=theirs.settings.model_copy(update=own),
        stations=listed.stations,
        stations_path=path,
        other_rows=listed.other_rows,
        warnings=listed.warnings,
        own_warnings=(),
    )


def check_is_addressed(theirs: Case, ours: Case) -> None:
    """A denial on another party's list, or on none, would be a false one."""
    home = ours.agreement.country(ours.complainant)
    if theirs.neighbour != ours.complainant:
        raise InputError(
            f"{ours.path}: the case is {home}'s, and the complaint is addressed to the party "
            f"{theirs.neighbour!r:.40}. Answer it from a case whose complainant is that party."
        )
    lat, lon = [x.lat for x in ours.stations], [x.lon for x in ours.stations]
    if not (lat and ours.frontier.depth_m(ours.complainant, lat, lon).max() > -ASTRAY_M):
        others = f" These are neither LTE nor NR: {names_of(ours.other_rows)}."
        raise InputError(
            f"{ours.stations_path or ours.path}: lists no station in {home}, to which the "
            "complaint is addressed. Give that country's station list."
            + others
            * bool(ours.other_rows)
        )
