"""The findings as JSON."""

import datetime
import json
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from analyzer.findings import CELL, PREDICTED, Findings
from analyzer.ground import naming
from analyzer.logs.readings import NONE
from analyzer.report.answer import blind_spots, headline, missing, origin_question, with_cures_left

FORMAT = 1

FINDING_COLUMNS = [
    "line_km", "start_m", "end_m", *CELL, "origin", "origin_basis", "station", "limit_dbuv_m",
    "verdict", "reason", "margin_db", "beyond_uncertainty", "coordination", "supports_complaint",
    "wrong_pci", *PREDICTED, "lat", "lon", "firm", "road", "road_m", "depth_m",
    *naming.NAMES,
]  # fmt: skip
_MEDIAN = [
    "id",
    "median_dbuv_m",
    "range_m",
    "votes",
    "detected",
    "limit_dbuv_m",
    "upper_dbuv_m",
    "measurements",
    "held",
]
_DECIMALS = 6


def findings_json(findings: Findings, on: datetime.date | None = None) -> str:
    """One key, and one finding, a line: fit to be read, searched and compared as text.

    `on` is the day for which it advises, by default today.
    """
    table = findings.findings
    wrong_pci = table[table["wrong_pci"]].drop_duplicates(CELL)
    lists = {
        "occasions": _objects(findings.occasions),
        "wrong_pcis": _objects(wrong_pci[[*CELL, "origin", "origin_basis", "station"]]),
        "comparisons": [json.dumps(x.as_dict(), allow_nan=False) for x in findings.comparisons],
        "findings": _findings(findings, on),
    }
    lines = [f' "{key}": {json.dumps(value)}' for key, value in _summary(findings, on).items()]
    lines += [
        f' "{key}": [\n  ' + ",\n  ".join(objects) + "\n ]" if objects else f' "{key}": []'
        for key, objects in lists.items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}"


def findings_document(findings: Findings, on: datetime.date | None = None) -> dict[str, Any]:
    return json.loads(findings_json(findings, on))


def _summary(findings: Findings, on: datetime.date | None) -> dict[str, Any]:
    case = findings.case
    return {
        "format": FORMAT,
        "complaint_supported": findings.complaint_supported,
        "complaint_firm": findings.complaint_firm,
        "blind_spots": [
            {"kind": x.kind, "text": x.text, "cure": x.cure} for x in blind_spots(findings, on)
        ],
        "since": findings.since and findings.since.isoformat(),
        "screening": findings.screening,
        "made_up": case.settings.made_up,
        "agreement": case.agreement.name,
        "line": case.agreement.line,
        "complainant": case.complainant,
        "synchronised": case.settings.synchronised,
        "answer": headline(findings, on),
        "missing": missing(findings, on),
        "warnings": list(findings.warnings),
        "assumptions": list(findings.assumptions),
        "prediction_applies": case.agreement.prescribes_p452,
        "prediction_failed": bool(findings.prediction_failure),
        "credits": [*findings.credits, *naming.credits(findings)],
        "method": case.method.model_dump(),
        "readings": {
            "total": len(findings.readings),
            "used": int(findings.logs["used"].sum()),
            "set_aside": findings.set_aside,
        },
    }


def _findings(findings: Findings, on: datetime.date | None) -> list[str]:
    medians = findings.medians.rename(columns={"occasion": "id"})
    table = findings.findings
    nested = {
        "doubts": with_cures_left(findings.doubts, findings, on)[
            ["finding", "kind", "text", "cure"]
        ],
        "occasions": medians.loc[medians["counts"], ["finding", *_MEDIAN]],
        "other_occasions": medians.loc[~medians["counts"], ["finding", *_MEDIAN]],
    }
    if findings.robustness is not None:
        nested["robustness"] = findings.robustness.sort_values("finding", kind="stable")
    questions = {
        x.origin_note: origin_question(x) for x in table.drop_duplicates("origin_note").itertuples()
    }
    objects = _objects(
        table[FINDING_COLUMNS].assign(origin_question=table["origin_note"].map(questions))
    )
    paths = [
        json.dumps(x.tolist(), separators=(",", ":")) for x in findings.paths(findings.segments)
    ]
    objects = [
        f'{x[:-1]},"path":{paths[n]}}}' for x, n in zip(objects, table["segment"], strict=True)
    ]
    for key, rows in nested.items():
        inner = _objects(rows.drop(columns="finding"))
        bounds = rows["finding"].searchsorted(np.arange(len(objects) + 1)).tolist()
        objects = [
            f'{outer[:-1]},"{key}":[{",".join(inner[first:last])}]}}'
            for outer, (first, last) in zip(objects, pairwise(bounds), strict=True)
        ]
    return objects


def _objects(table: pd.DataFrame) -> list[str]:
    """Each row as a JSON object, with null for whatever is missing, empty or not applicable."""
    if table.empty:
        return []
    plain = pd.DataFrame({name: _plain(column) for name, column in table.items()})
    array = plain.to_json(orient="records", double_precision=_DECIMALS)
    opening = f'{{"{plain.columns[0]}":'  # no text holds this, as its quotes would be escaped
    return array[1:-1].replace(f",{opening}", f"\n{opening}").split("\n")


def _plain(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        return column.map(lambda time: time.isoformat().replace("+00:00", "Z"))
    if column.name == "pci":
        return column.astype(object).mask(column == NONE)
    return column.mask(column == "") if column.dtype == "str" else column
