"""A case's own files."""

from collections.abc import Collection

from analyzer.case.agreement import Agreement
from analyzer.errors import InputError
from analyzer.ground import roads
from analyzer.ground.coast import Coast
from analyzer.web.models import Case, KeptFile
from analyzer.web.storage import agreements, audit
from analyzer.web.storage.agreements import agreement_of
from analyzer.web.storage.snapshot import (
    CASE_FILE,
    COMPANION_ROLES,
    MERGED_STATIONS,
    SEVERAL,
    Snapshot,
    opened,
    take_snapshot,
)

MAP_ROLES = ("roads", "base_map")

_RESERVED = (CASE_FILE, MERGED_STATIONS, "drives", "calibration")


def attach(case: Case, role: str, name: str, file: KeptFile) -> bool:
    """Give the case a file. True if it takes the place of another with its role or its name."""
    same_role = case.attachments.filter(role=role)
    former = same_role.filter(name__iexact=name) if role in SEVERAL else same_role
    replaces = former.exclude(file=file).exists()
    former.delete()
    case.attachments.filter(role=COMPANION_ROLES.get(role)).delete()
    own = f"{name}/".casefold()
    taken = [
        f"{x}/".casefold() for x in (*_RESERVED, *case.attachments.values_list("name", flat=True))
    ]
    if any(own.startswith(other) or other.startswith(own) for other in taken):
        raise InputError(f"{name}: the case already uses that name. Rename the file.")
    case.attachments.create(role=role, name=name, file=file)
    return replaces


def put_under(case: Case, key: str, before: Agreement | None) -> str:
    """Give the case that agreement, and save it. Says what has changed, for the audit log."""
    if key in agreements.built_in():
        case.attachments.filter(role="agreement").delete()
        case.settings["agreement"] = key
    else:
        if not case.attachments.filter(role="agreement", file=key).exists():
            attach(case, "agreement", agreements.ATTACHED_AS, KeptFile.objects.get(pk=key))
        case.settings["agreement"] = agreements.OWN
    after = agreement_of(case)
    if not after.has_regimes:
        case.settings.pop("synchronised", None)
        case.settings.pop("blocks", None)
    case.save()
    if before is None:
        return f"agreement {key}: {after.name}"
    old, new = agreements.as_table(before), agreements.as_table(after)
    return f"agreement {key}: {audit.differences(old, new)}"


def border_facts(case: Case) -> list[object]:
    """All on which its sides rest."""
    files = case.attachments.filter(role__in=("agreement", "border", COMPANION_ROLES["border"]))
    return [*map(case.settings.get, ("border", "border_left")), [x.file_id for x in files]]


def neighbour_of(case: Case) -> str:
    return agreement_of(case).other(case.settings["complainant"])


def check_map_files(snapshot: Snapshot, roles: Collection[str]) -> None:
    """Raise what an analysis would only warn of. A large extract takes a while."""
    from analyzer.ground.base_map import check_base_map

    with opened(snapshot) as loaded:
        if "base_map" in roles:
            check_base_map(loaded)
        if "roads" in roles and (fault := roads.extract_of(loaded).fault):
            raise InputError(fault)


def check_loads(case: Case) -> None:
    """Raise what the command line would say of the case, its drives apart."""
    with opened(take_snapshot(case.id, drives=[])) as loaded:
        if loaded.settings.propagation.sea:
            _ = Coast(loaded).credit  # which reads its file
        for station in loaded.stations:
            if (path := station.pattern_file) and not path.is_file():
                raise InputError(
                    f"The pattern {loaded.folder.name(path)} of station {station.id} does not "
                    "exist. Give it under “More about the stations”."
                )
