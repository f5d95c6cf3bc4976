"""Names in a bundle. They decide nothing, so they fail no check, and are never taken on trust.

Positions are checked as figures. What `verify` itself calls them comes from the built-in places
alone, which the sender cannot reach.
"""

from dataclasses import replace

from analyzer.case.case import Case
from analyzer.findings import Findings
from analyzer.ground.naming import with_names
from analyzer.report.pdf.phrases import position

OTHER_NAMES = "The names of places or roads are not those that the bundle gives here"


def by_built_in_places(findings: Findings) -> Findings:
    """With nothing of the sender's roads and base map."""
    case = findings.case
    settings = case.settings.model_copy(update={"roads": None, "base_map": None})
    bare = replace(case, settings=settings)
    table, stretches = with_names(findings.findings, findings.stretches, bare, findings.roads)
    return replace(findings, case=bare, findings=table, stretches=stretches)


def notes_on(case: Case, own: Findings, renamed: list[str]) -> list[str]:
    """`own` are named by built-in places. `renamed` tells of each name that is stated otherwise."""
    notes = []
    if renamed:
        more = f" So do {len(renamed) - 1:,} more." * (len(renamed) > 1)
        notes.append(f"A stated name DIFFERS, which no finding rests on. {renamed[0]}{more}")
    if case.settings.roads:
        notes.append(
            "The roads on the maps, their names and those of small places are the sender's own, "
            "and are unchecked. The recomputed finding names only built-in places."
        )
    if (renamed or case.settings.roads) and own.complaint_supported:
        gravest = own.findings[own.findings["stretch"] == 0].nlargest(1, "margin_db").iloc[0]
        where = [position(gravest["road_lat"], gravest["road_lon"]), gravest["near"]]
        notes.append(f"The gravest finding was measured at {', '.join(filter(None, where))}.")
    if case.settings.base_map:
        notes.append("The base map or relief under the maps is the sender's own, and is unchecked.")
    return notes
