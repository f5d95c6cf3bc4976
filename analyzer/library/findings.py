"""The findings as a script gets them: each table says where and when, and they write reports."""

import ast
import datetime
import inspect
import json
import logging
import textwrap
from dataclasses import fields, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Self

from analyzer import chain, cures, findings, shadowing
from analyzer.errors import InputError
from analyzer.library.given import as_day
from analyzer.words import counted

_log = logging.getLogger("borderfield")


class Findings(findings.Findings):
    """What `analyze` found: the answer, and pandas tables from the readings to the verdicts.

    Begin with `summary()`, `complaint_supported`, `complaint_firm` and the table `findings`.

    Levels are in dB(µV/m) per the agreement's reference bandwidth, positions in WGS 84 and times in
    UTC. A cell is `technology`, `frequency_mhz` and `pci`; `pci` is -1 for band power.

    To be plotted without a join, `votes` also have their reading's `time`, `lat` and `lon`, and
    `medians` their finding's `lat`, `lon`, `road_lat` and `road_lon`.
    `findings` and `stretches` have `first_time` and `last_time`: when their first and their last
    occasion began there.
    """

    @classmethod
    def of(cls, found: findings.Findings) -> Self:
        table, medians = found.findings, found.medians
        times = medians.groupby("finding")["time"].agg(first_time="min", last_time="max")
        table = table.join(times)
        spans = table.groupby("stretch").agg({"first_time": "min", "last_time": "max"})
        place = ["lat", "lon", "road_lat", "road_lon"]
        voting = found.readings[["time", "lat", "lon"]].iloc[found.votes["reading"]]
        located = {
            "findings": table,
            "stretches": found.stretches.join(spans),
            "medians": medians.join(table[place], on="finding"),
            "votes": found.votes.assign(**{name: voting[name].array for name in voting}),
        }
        return cls(**{x.name: getattr(found, x.name) for x in fields(found)} | located)

    def __repr__(self) -> str:
        verdict = "not firm" if self.complaint_supported else "not supported"
        if self.screening:
            verdict = "a screening"
        doubts, spots = (len({*x.get("cause", ())}) for x in (self.doubts, self.blind_spots))
        parts = [
            "firm" if self.complaint_firm else verdict,
            f"{self.findings['supports_complaint'].sum():,} of {len(self.findings):,} findings "
            "support it",
            *[counted(doubts, "doubt")] * bool(doubts),
            *[counted(spots, "blind spot")] * bool(spots),
            *[counted(len(self.warnings), "warning")] * bool(self.warnings),
            *["made-up data"] * self.case.settings.made_up,
        ]
        return f"<Findings: complaint against {self.case.neighbour} {'; '.join(parts)}>"

    def summary(self) -> str:
        """The answer in words, as `borderfield analyze` prints it, and then the warnings."""
        from analyzer.report.answer import answer_text

        answer = cures.reworded(answer_text(self), "python")
        return "\n\n".join([answer, *(f"Warning: {x}" for x in self.warnings)])

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The findings as GeoJSON, each a line along its road, for GeoPandas, folium and others."""
        table = self.findings.reset_index(names="finding")
        rows = json.loads(table.to_json(orient="records", date_format="iso"))
        features = [
            {
                "type": "Feature",
                "id": row["finding"],
                "geometry": {"type": "LineString", "coordinates": path.round(7).tolist()},
                "properties": row | {"made_up": self.case.settings.made_up},
            }
            for row, path in zip(rows, self.paths(table), strict=True)
        ]
        return {"type": "FeatureCollection", "features": features}

    def write_report(
        self, path: str | PathLike[str], *, date: datetime.date | str | None = None
    ) -> Path:
        """Write the PDF that `borderfield report` does, and give its path.

        A long report has its full table beside it, as CSV. `date` is by default the case's, or
        today. What the report still lacks is logged as a warning.
        """
        path, date = Path(path), as_day(date, "date")
        if path.suffix.lower() != ".pdf":
            raise InputError(f"{path}: the report is a PDF. Give a name that ends in .pdf.")
        if changed := [x.name for x in self.inputs if x.changed()]:
            raise InputError(
                f"{changed[0]}: has changed or gone since it was analysed, and the report must "
                "name what it rests on. Call analyze again."
            )
        with shadowing.explained():
            from analyzer.report.files import reminders, write_report

            write_report(self._with_robustness(), path, date)
        for reminder in reminders(self, date):
            _log.warning(reminder.replace(str(self.case.path), "the case"))
        return path

    def _with_robustness(self) -> Self:
        if self.robustness is not None or not self.complaint_supported:
            return self
        again = chain.measure(self.case, robustness=True, since=self.since)
        return replace(self, robustness=again.robustness)


def _described_tables() -> str:
    """Python keeps no docstring of a field, so `help` gets them from the source."""
    (definition,) = ast.parse(inspect.getsource(findings.Findings)).body
    return "".join(
        f"\n{ast.unparse(one.target)}\n"
        + textwrap.indent(inspect.cleandoc(ast.literal_eval(words.value)), "    ")
        + "\n"
        for one, words in pairwise(getattr(definition, "body", ()))
        if isinstance(one, ast.AnnAssign) and isinstance(words, ast.Expr)
    )


Findings.__doc__ = f"{inspect.cleandoc(Findings.__doc__ or '')}\n{_described_tables()}"
