"""What the report and the desk say of the other choices of method."""

from string import ascii_uppercase
from typing import NamedTuple

import pandas as pd

from analyzer.report import figures
from analyzer.report.wording import Wording

HEADINGS = ("Choice", "Findings that hold", "Least margin, dB", "Largest change, dB")


class Choice(NamedTuple):
    """A row under `HEADINGS`, and the letter that stands for it."""

    letter: str
    name: str
    holding: str
    least_margin_db: str
    largest_change_db: str


class Trial(NamedTuple):
    """One finding under one choice."""

    holds: bool
    text: str


class Reruns:
    """Rows of `Findings.robustness`: all of them, or those of some findings."""

    def __init__(self, table: pd.DataFrame) -> None:
        choices = list(dict.fromkeys(table["choice"]))
        self.holds, self.margins_db = (
            table.pivot(index="finding", columns="choice", values=name)[choices]
            for name in ("holds", "margin_db")
        )
        self.steady = self.holds.all(axis="columns")
        """By finding: whether it holds under every choice."""

    def in_brief(self, words: Wording) -> str:
        if self.steady.all():
            return words("robustness.all_hold")
        steady, total = f"{self.steady.sum():,}", f"{len(self.steady):,}"
        return words("robustness.some_fail", steady=steady, total=total)

    def outcome(self, words: Wording) -> str:
        """`in_brief`, and each choice under which nothing holds."""
        sentences = [self.in_brief(words)]
        for choice in self.holds.columns[~self.holds.any()]:
            key = "none_holds" if self.margins_db[choice].notna().any() else "none_judged"
            sentences.append(words(f"robustness.{key}", choice=choice))
        return " ".join(sentences)

    def by_choice(self, reported_db: pd.Series) -> list[Choice]:
        """`reported_db` is the findings' own margin, by finding."""
        return [
            Choice(
                letter,
                choice,
                f"{self.holds[choice].sum():,} of {len(self.holds):,}",
                figures.margin(self.margins_db[choice].min()),
                figures.number((self.margins_db[choice] - reported_db).abs().max()),
            )
            for letter, choice in zip(ascii_uppercase, self.holds, strict=False)
        ]

    def of_finding(self, finding: int) -> list[Trial]:
        trials = []
        for holds, db in zip(self.holds.loc[finding], self.margins_db.loc[finding], strict=True):
            failure = "fails" if pd.isna(db) else f"fails {figures.margin(db)}"
            trials.append(Trial(bool(holds), figures.margin(db) if holds else failure))
        return trials
