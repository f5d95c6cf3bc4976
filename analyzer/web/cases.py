"""A case's own files."""

from functools import lru_cache
from pathlib import Path

from analyzer.case.agreement import Agreement, built_in_agreements
from analyzer.errors import InputError
from analyzer.schema import read_settings
from analyzer.web.models import Case, KeptFile
from analyzer.web.snapshot import CASE_FILE, MERGED_STATIONS, SEVERAL, opened, take_snapshot

_RESERVED = (CASE_FILE, MERGED_STATIONS, "drives", "calibration")


def attach(case: Case, role: str, name: str, file: KeptFile) -> bool:
    """Give the case a file. True if it takes the place of another with its role or its name."""
    same_role = case.attachments.filter(role=role)
    former = same_role.filter(name__iexact=name) if role in SEVERAL else same_role
    replaces = former.exclude(file=file).exists()
    former.delete()
    own = f"{name}/".casefold()
    taken = [
        f"{x}/".casefold() for x in (*_RESERVED, *case.attachments.values_list("name", flat=True))
    ]
    if any(own.startswith(other) or other.startswith(own) for other in taken):
        raise InputError(f"{name}: the case already uses that name. Rename the file.")
    case.attachments.create(role=role, name=name, file=file)
    return replaces


def agreement_of(case: Case) -> Agreement:
    """Without loading its border or its stations."""
    own = case.attachments.filter(role="agreement").first()
    path = own.file.path if own else built_in_agreements()[case.settings["agreement"]]
    return _agreement_at(path)


@lru_cache(maxsize=64)
def _agreement_at(path: Path) -> Agreement:
    """A kept file never changes, and neither does a built-in one."""
    return read_settings(path, Agreement)


def neighbour_of(case: Case) -> str:
    return agreement_of(case).other(case.settings["complainant"])


def check_loads(case: Case) -> None:
    """Raise what the command line would say of the case, its drives apart."""
    with opened(take_snapshot(case.id, drives=[])) as loaded:
        for station in loaded.stations:
            if (path := station.pattern_file) and not path.is_file():
                raise InputError(
                    f"The pattern {loaded.folder.name(path)} of station {station.id} does not "
                    "exist. Give it under “More about the stations”."
                )
