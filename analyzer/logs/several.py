"""The logs in one zip file or workbook, as one."""

from itertools import pairwise

import pandas as pd

from analyzer.logs.readings import Log
from analyzer.tables.questions import question, quoted


def as_one_log(name: str, logs: dict[str, Log]) -> Log:
    """They must follow each other in time, as a log is one receiver's path."""
    spans = []
    for label, log in logs.items():
        time = log.readings["time"][log.readings["set_aside"].isna()]
        spans.append((time.min(), time.max(), label))
    for (earlier, end, one), (start, _, other) in pairwise(sorted(spans)):
        if start < end or start == earlier:
            raise question(
                f"{name}: holds several logs, and {quoted(one)} and {quoted(other)} overlap in "
                "time. If they are not copies of each other, unpack them or give each as a drive.",
                "part",
                choices=list(logs),
            )

    tables, starts, lines = [], [], 0
    for label, log in logs.items():
        tables.append(log.readings.assign(line=log.readings["line"] + lines))
        starts.append(f"{quoted(label)} from {lines + 1:,}")
        lines = int(tables[-1]["line"].max())
    note = f"{name}: its logs were read as one, with the lines counted on: {', '.join(starts)}."
    return Log(
        " and ".join(dict.fromkeys(log.format for log in logs.values())),
        pd.concat(tables, ignore_index=True),
        {role: names for log in logs.values() for role, names in log.columns.items()},
        [note, *dict.fromkeys(warning for log in logs.values() for warning in log.warnings)],
        {option for log in logs.values() for option in log.used},
    )
