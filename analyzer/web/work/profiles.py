"""Each prediction as the findings page shows it, in the report's words and figures."""

import itertools
from typing import Any

import numpy as np

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.compared import Comparison
from analyzer.findings import CELL
from analyzer.report import prediction
from analyzer.report.wording import Wording
from analyzer.web.wording import for_the_page

_MOST_POINTS = 200


def about_comparison(one: Comparison, case: Case, words: Wording) -> dict[str, Any]:
    section = prediction.section(one.profile)
    figures = zip(prediction.headings(case), prediction.in_figures(one, case), strict=True)
    has_range = one.predicted_50_cluttered_dbuv_m is not None
    return {
        "cell": {key: getattr(one, key) for key in CELL} | {"station": one.station.id},
        "finding": int(one.finding),
        "title": prediction.title(one),
        "text": for_the_page(" ".join(one.sentences)),
        "figures": [(name, list(itertools.islice(figures, n))) for name, n in prediction.GROUPS],
        "notes": [words("prediction.summary_note"), *[words("prediction.range_note")] * has_range],
        "caption": prediction.caption(one, words, case.agreement.line),
        "inputs": one.inputs,
        "terms": [(x.label, x.symbol, prediction.term_value(x), x.unit) for x in one.terms],
        "section": vars(section)
        | {
            "axes": [prediction.DISTANCE_AXIS, prediction.HEIGHT_AXIS],
            "traces": {
                kind: {"label": trace.label, "lines": [thinned(*line) for line in trace.lines]}
                for kind, trace in section.traces.items()
            },
        },
    }


def thinned(km: Floats, height_m: Floats) -> list[list[float]]:
    """Few enough points for a page. The ends stay, and each summit, since that is what blocks."""
    pieces = np.array_split(np.arange(len(km)), min(len(km), _MOST_POINTS))
    kept = np.unique([0, *(piece[height_m[piece].argmax()] for piece in pieces), len(km) - 1])
    return np.column_stack([km[kept].round(3), height_m[kept].round(1)]).tolist()
