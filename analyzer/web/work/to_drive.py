"""What one more drive would settle, for the home page. The plan has the roads."""

from typing import Any

import pandas as pd

from analyzer.doubts import ANOTHER_OCCASION, DOUBTS
from analyzer.findings import CELL, Findings
from analyzer.report.answer import on_the_ground
from analyzer.words import cell_name, counted

_SOURCE = [*CELL, "station"]


def worth_a_drive(findings: Findings) -> dict[str, dict[str, Any]]:
    """Under `doubts` and `once`, where there are any: a `text`, and whether it is `decisive`,
    in that the complaint hangs on it."""
    found = {
        "doubts": (
            _in_doubt(findings),
            "supports the complaint, but is not firm",
            not findings.complaint_firm,
        ),
        "once": (_seen_once(findings), "was above the limit", not findings.complaint_supported),
    }
    return {
        kind: {"text": _about(rows, state, findings.case.agreement.line), "decisive": decisive}
        for kind, (rows, state, decisive) in found.items()
        if len(rows)
    }


def _in_doubt(findings: Findings) -> pd.DataFrame:
    """Findings with no doubt but those that a drive lifts, of cells that have no firm one."""
    table, doubts = _of_cells_without(findings.findings, "firm"), findings.doubts
    needs = pd.Series([DOUBTS[x].needs for x in doubts["cause"]], doubts["finding"], dtype=object)
    liftable = table.index.isin(needs.index) & ~table.index.isin(needs.index[needs == ""])
    wanted = needs.groupby(level=0).agg(lambda own: " and ".join(dict.fromkeys(own)))
    return table[liftable].assign(needs=wanted.reindex(table.index[liftable]))


def _seen_once(findings: Findings) -> pd.DataFrame:
    """Of cells that are not the complainant's own, not excused, and not yet accused."""
    table, medians = _of_cells_without(findings.findings, "supports_complaint"), findings.medians
    unexcused = table.index.isin(medians["finding"][medians["above"] & ~medians["excused"]])
    is_domestic = table["origin"] == findings.case.complainant
    once = table[(table["verdict"] == "exceeded_once") & unexcused & ~is_domestic]
    return once.assign(needs=ANOTHER_OCCASION)


def _of_cells_without(table: pd.DataFrame, flag: str) -> pd.DataFrame:
    cells = table.groupby(_SOURCE, dropna=False, observed=True)
    return table[~cells[flag].transform("any").astype(bool)]


def _about(rows: pd.DataFrame, state: str, line: str) -> str:
    first = next(rows.sort_values("margin_db", ascending=False, kind="stable").itertuples())
    others = len(rows[_SOURCE].drop_duplicates()) - 1
    likewise = f" A drive is also wanted for {counted(others, 'other cell')}." if others else ""
    where = f"On {on_the_ground(first, line)}, at km {first.start_m / 1000:.3f}"
    return f"{where}, {cell_name(first)} {state}. It needs {first.needs}.{likewise}"
