"""The parts of a stage that look at one log alone. The desk keeps what they give (see `memo`)."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from analyzer.memo import Plain, Source, once
from analyzer.method import ledger
from analyzer.method.ledger import column
from analyzer.method.s01_read import log_rows
from analyzer.threads import side_by_side

T = TypeVar("T")


def each_log(
    readings: pd.DataFrame,
    logs: pd.DataFrame | None,
    work: Callable[..., T],
    *settings: object,
    columns: Sequence[str],
    restore: Callable[[Plain], T],
) -> Iterator[tuple[slice, T]]:
    """The rows of each log, and `work(its readings, *settings)`.

    The work sees these `columns` and which readings are usable, and nothing of any other log. So
    it cannot rest on more than its result is kept under. A setting's `repr` must say all of it.
    Without `logs`, the readings are taken as one log, and nothing is kept.
    """
    if logs is None:
        return iter([(slice(0, len(readings)), work(readings, *settings))])
    table = readings[list(columns)]
    table = ledger.with_columns(table, set_aside=np.minimum(column(readings, "set_aside"), 0))
    stated = repr(settings)

    def of_log(log: tuple[str, slice]) -> tuple[slice, T]:
        name, rows = log
        own = table.iloc[rows]
        if not ledger.usable(own).any():
            return rows, work(own, *settings)
        sources: list[Source] = [stated, *(column(own, x) for x in own)]
        return rows, once(name, work.__name__, sources, lambda: work(own, *settings), restore)

    named = zip(logs["file"], log_rows(logs), strict=True)
    return side_by_side(of_log, named, rows=max(logs["total"]))
