"""What we decide to reply, and that in the sentences that the letter and its e-mail share.

Only a station that is changed, or on whose record we rely, is named.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.reply import sentences
from analyzer.reply.answer import Answer, Option, Remedy, assess
from analyzer.reply.change import Setup
from analyzer.reply.source import Identified
from analyzer.report.pdf.phrases import long_date
from analyzer.report.wording import Wording, load_wording, own_wording
from analyzer.words import capitalised, cell_name, counted


@dataclass(frozen=True)
class Decision:
    date: datetime.date
    changes: Mapping[str, Setup] = field(default_factory=dict)
    """The new settings of each station that is changed, by its id."""
    change_date: datetime.date | None = None
    grounds: str = ""
    """Our own words, for disputing the complaint or a part of it."""
    reference: str = ""
    contact: str = ""
    signatory: str = ""
    sender: str = ""
    recipient: str = ""


def unfit_date(day: datetime.date, last_excess: datetime.date | None, today: datetime.date) -> str:
    """Why a change cannot be announced for that day, if it cannot."""
    if last_excess and day < last_excess:
        return f"The excess was still measured on {last_excess}. Give a later day."
    return "That is over two years ahead. Check the year." * ((day - today).days > 730)


def advised(answer: Answer, kind: str = "") -> dict[str, Setup]:
    """For each station, the recommended change, or its cure of this kind with any new PCI."""
    changes = {}
    for name, remedy in answer.remedies.items():
        if not (advice := remedy.advice):
            continue
        changes[name] = advice.setup
        if kind and remedy.study.reduction_db > 0:
            kinds = {x.kind: x.setup for x in remedy.options if x.kind != "pci"}
            if kind not in kinds:
                raise InputError(
                    f"station {name}: has no cure of the kind {kind}. Take {' or '.join(kinds)}."
                )
            changes[name] = kinds[kind]._replace(pci=advice.setup.pci)
    return changes


@dataclass(frozen=True, eq=False)
class Reply:
    answer: Answer
    decision: Decision
    case: Case
    """The complaint's; or where that cannot be read, ours with the parties turned round."""

    @cached_property
    def words(self) -> Wording:
        return load_wording(self.case, own_wording())

    @cached_property
    def measures(self) -> list[tuple[Remedy, Option]]:
        """None for a station that may not be the source."""
        answer, measures = self.answer, []
        for name, remedy in answer.remedies.items():
            setup = self.decision.changes.get(name, remedy.study.now)
            if name in answer.sure and setup != remedy.study.now and answer.grounds:
                option = next((x for x in remedy.options if x.setup == setup), None) or assess(
                    remedy.station, remedy.study, setup, answer.grounds, answer.day
                )
                measures.append((remedy, option))
        return measures

    def cells_of(self, remedy: Remedy) -> list[Identified]:
        return [
            cell
            for cell in self.answer.cells
            if cell.is_sure and cell.could_be[0] == remedy.station.id
        ]

    @cached_property
    def unmet(self) -> list[Identified]:
        """The cells for which no change is announced."""
        met = [cell for remedy, _ in self.measures for cell in self.cells_of(remedy)]
        return [cell for cell in self.answer.cells if cell not in met]

    def acknowledgement(self) -> str:
        contents = self.answer.verification.contents
        date = long_date(contents.date) if contents else "unknown date"
        if self.their_reference:
            return self.words("reply.acknowledgement", reference=self.their_reference, date=date)
        return self.words("reply.acknowledgement_without_reference", date=date)

    @property
    def their_reference(self) -> str:
        return " ".join(self.case.settings.report.reference.split())[:200]

    def verdict(self) -> list[str]:
        """What we do, and what we ask."""
        words, stations = self.words, counted(len(self.measures), "station")
        if not self.answer.grounds:
            return [words("reply.unverified"), words("reply.send_again")]
        if not self.answer.cells:
            return [words("reply.no_complaint")]
        if not self.measures:
            is_open = not self.decision.grounds and all(
                (x.could_be or self.answer.other_sources(x)) and not x.is_sure for x in self.unmet
            )
            return [words("reply.open" if is_open else "reply.disputed")]
        day, key = self.decision.change_date, "measures_in_part" if self.unmet else "measures"
        occasions = counted(self.case.agreement.complaint.min_occasions, "occasion")
        return [
            words(f"reply.{key}", stations=stations, cells=counted(len(self.unmet), "other cell")),
            words("reply.change_date", date=long_date(day))
            if day
            else words("reply.no_change_date"),
            words("reply.measure_again", occasions=occasions),
        ]

    def expected(self, remedy: Remedy, option: Option) -> list[str]:
        """Of a change's effect, with no promise that another station would break."""
        if option.kind == "pci":
            return []
        shared = [
            x.heard for x in self.cells_of(remedy) if x.rest_db > 0 or self.answer.other_sources(x)
        ]
        said = [sentences.outcome(option.effect), sentences.moved(remedy.study, option.effect)]
        said += [self.words("reply.not_alone", cell=cell_name(heard)) for heard in shared[:1]]
        return list(filter(None, said))

    def grounds(self) -> list[str]:
        """Why nothing, or less than was asked, is changed."""
        said = [self._why_unmet(cell) for cell in self.unmet]
        said += [sentences.own_limit(self.answer, remedy) for remedy, _ in self.measures]
        return list(filter(None, dict.fromkeys([self.decision.grounds, *said])))

    def _why_unmet(self, cell: Identified) -> str:
        name, count = capitalised(cell_name(cell.heard)), len(cell.could_be)
        if count > 1:
            return self.words("reply.several", cell=name, stations=counted(count, "station"))
        if not cell.could_be and self.answer.other_sources(cell):
            return self.words("reply.other_technology", cell=name)
        if not (remedy := self.answer.remedy(cell)):
            return self.words("reply.too_strong" if cell.fits else "reply.none", cell=name)
        if not cell.is_sure:
            return self.words("reply.unsure", cell=name)
        record = sentences.own_limit(self.answer, remedy)
        return f"{self.words('reply.unchanged', cell=name)} {record}".strip()
