"""What an analysis says of the files that only its maps and names rest on."""

from analyzer.case.case import Case
from analyzer.ground import roads


def map_warnings(case: Case) -> list[str]:
    """Why the case's `roads` or `base_map` is left out, with the cure."""
    if not case.settings.base_map:
        return roads.warnings(case)
    from analyzer.ground import base_map  # which takes a while to import

    return [*roads.warnings(case), *base_map.warnings(case)]
