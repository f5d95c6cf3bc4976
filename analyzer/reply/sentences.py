"""An answer in words, for our own administration. They may name any of our stations."""

import numpy as np

from analyzer.evidence.provenance import departures
from analyzer.logs.readings import NONE
from analyzer.prediction.model import listed
from analyzer.reply.answer import Answer, Option, Remedy
from analyzer.reply.change import describe
from analyzer.reply.source import Candidate, Identified, on_its_channel
from analyzer.reply.study import Effect, Study
from analyzer.report.pdf.phrases import capitalised
from analyzer.words import cell_name, counted, length

_SUSPECT_DB = 10.0


def source(answer: Answer, cell: Identified) -> list[str]:
    """Which station it is, and why."""
    name, could_be = cell_name(cell.heard), [x.id for x in cell.could_be]
    fits = [_fit(x) for x in cell.candidates]
    if len(could_be) == 1:
        return [f"{capitalised(name)} is {could_be[0]}.", *fits]
    if could_be:
        return [
            f"{capitalised(name)} could be {' or '.join(could_be)}: the measurements do not tell "
            f"them apart. The cures are for {could_be[0]}, which fits best.",
            *fits,
            "Settle it, as by switching one off for a drive, and name the source.",
        ]
    verdict = f"None of our listed stations can be {name}."
    if fits:
        return [verdict, *fits]
    others = on_its_channel(cell.heard, answer.grounds) if answer.grounds else []
    if not others or cell.heard.pci == NONE:
        return [verdict, "None within range carries that frequency."]
    nearest = ", ".join(f"{x.id} ({x.technology} PCI {x.pci})" for x in others[:3])
    return [
        verdict,
        f"None within range has that identity. The strongest on the channel: {nearest}. "
        "Check that the list is up to date.",
    ]


def _fit(candidate: Candidate) -> str:
    where = f"{candidate.station.id} is {length(round(candidate.distance_m, -1))} away"
    if candidate.difference_db is None:
        return f"{where}, and no median is at hand to fit it to."
    side = "above" if candidate.difference_db > 0 else "under"
    level = f"the measurements lie {abs(candidate.difference_db):.1f} dB {side} its prediction"
    if not candidate.possible:
        return f"{where} and is ruled out: {level}, which is more than it can give."
    check = " Check its listed power and antenna." * (candidate.difference_db > _SUSPECT_DB)
    return f"{where}: {level}, with a spread of {candidate.spread_db:.1f} dB.{check}"


def own_limit(answer: Answer, remedy: Remedy) -> str:
    """Where our records allow the station more than the complaint does. Fit for the reply."""
    stated = [x.segments[x.segments["counts"]] for x in remedy.cells if x.is_accused]
    theirs = np.concatenate([[], *(x["limit_dbuv_m"] for x in stated)])
    ours = remedy.study.measured.limit_dbuv_m
    if not (answer.grounds and (ours > theirs + 1e-6).any()):
        return ""
    station, agreement = remedy.station, answer.grounds.case.agreement
    days = {answer.day, *(day for x in stated for day in x["time"].dt.date)}
    if status := max(station.standing(day, agreement.coordination)[0] for day in days):
        cause = "coordinated" if status == "coordinated" else "under an approved arrangement"
    elif station.synchronised:
        cause = "synchronised"
    else:
        cause = "under another regime or text of the agreement"
    row = np.argmax(ours - theirs)
    allowed = f"{ours[row]:g} {agreement.unit}" if np.isfinite(ours[row]) else "any level"
    return (
        f"By our records {station.id} is {cause}, and is allowed {allowed} where the complaint "
        f"holds it to {theirs[row]:g}."
    )


def remarks(answer: Answer, remedy: Remedy) -> list[str]:
    """What is needed of the station, and what was not offered."""
    station, study, said = remedy.station, remedy.study, [own_limit(answer, remedy)]
    if study.reduction_db > 0:
        said.append(
            f"Its highest median is {study.reduction_db:.1f} dB above the limit. Each cure takes "
            f"that off, and {study.margin_db:g} dB more."
        )
        if not study.antenna.shaped_in_elevation:
            said.append("No tilt was tried: list its vertical beamwidth or its pattern.")
    elif any(cell.is_accused for cell in remedy.cells):
        said.append("So no change of its level is called for.")
    if turn := remedy.tempting_turn:
        said.append(
            f"Changing only the {describe(study.now, turn)} is no cure. {moved(study.effect(turn))}"
        )
    if remedy.has_their_pci:
        offer = f"PCI {remedy.new_pci} is ours, and no listed neighbour has it."
        said.append(f"PCI {station.pci} is of the other side's set.")
        said.append("Its neighbours have all of ours." if remedy.new_pci is None else offer)
    return list(filter(None, said))


def moved(effect: Effect) -> str:
    if effect.moved_to_m is None:
        return ""
    return f"It would move the excess to about km {effect.moved_to_m / 1000:.1f} of the border."


def outcome(effect: Effect) -> str:
    """On the measured roads."""
    if not np.isfinite(effect.spare_db):
        return ""
    if effect.spare_db < 0:
        return f"The highest median would still be {-effect.spare_db:.1f} dB above the limit."
    return f"Every measured segment would be at least {effect.spare_db:.1f} dB under the limit."


def trial(study: Study, effect: Effect) -> list[str]:
    """The effect of a change that is being tried, the verdict first."""
    verdict = "This cures it."
    if not len(effect.after_dbuv_m):
        verdict = "No level of this station is complained of."
    elif not effect.cures and effect.spare_db >= 0:
        verdict = f"This falls short of the margin of {study.margin_db:g} dB."
    elif not effect.is_sound:
        verdict = "This is no cure."
    clause_2 = "No place that was sampled calls for coordination. The reply makes the full search."
    if (excess_db := effect.clause_2_excess_db or 0) > 0:
        clause_2 = (
            f"It would still need coordination: its prediction is at least {excess_db:.1f} dB "
            "above the limit."
        )
    kept = f"It keeps {effect.coverage_kept:.0%} of the station's coverage."
    return list(filter(None, [verdict, outcome(effect), moved(effect), kept, clause_2]))


def coordination(option: Option) -> str:
    """Clause 2, which limits the prediction and not the measurement."""
    if option.needs_coordination is None:
        return "Whether it would still need coordination cannot be told on the terrain at hand."
    if not (option.needs_coordination and option.check):
        return "It would need no coordination."
    excess_db = max(limit.margin_db for limit in option.check.limits)
    return (
        f"It would still need coordination: its prediction is {excess_db:.1f} dB above the limit."
    )


def warnings(answer: Answer) -> list[str]:
    if not (grounds := answer.grounds):
        return []
    said = []
    if findings := answer.verification.findings:
        is_our_own = grounds.case.agreement is not findings.case.agreement
        said = departures(findings.case, grounds.case if is_our_own else None)
    said += [*grounds.case.warnings, *grounds.model.warnings()]
    if grounds.without_terrain:
        said.append(
            f"The terrain does not reach from {listed(grounds.without_terrain)} to the measured "
            "roads, so a smooth earth is taken there. A tilt is then the less certain."
        )
    return said


def summary(answer: Answer) -> str:
    if not answer.grounds:
        return "The bundle does not verify, so no station was looked for."
    if not answer.cells:
        return "The bundle verifies. It supports no complaint, and names no cell."
    counts = [len(cell.could_be) for cell in answer.cells]
    parts = {
        "traced to our stations": counts.count(1),
        "that several of our stations could be": sum(count > 1 for count in counts),
        "that none of our stations can be": counts.count(0),
    }
    cells = [f"{counted(count, 'cell')} {words}" for words, count in parts.items() if count]
    return f"The bundle verifies. It names {', and '.join(cells)}."
