"""An answer in words, for our own administration. They may name any of our stations."""

import numpy as np
import pandas as pd

from analyzer.case.agreement import P452
from analyzer.case.other_technologies import names_of
from analyzer.evidence.provenance import departures
from analyzer.propagation.model import listed
from analyzer.reply.answer import Answer, Option, Remedy
from analyzer.reply.change import describe
from analyzer.reply.fit import Fit
from analyzer.reply.source import Identified, on_its_channel
from analyzer.reply.study import Effect, Study
from analyzer.reply.survey import allowed_dbuv_m
from analyzer.words import capitalised, cell_name, counted, length

_SUSPECT_DB = 10.0
_NEXT_TO_NOTHING = 0.05


def source(answer: Answer, cell: Identified) -> list[str]:
    """Which station it is, and why."""
    said = _among_stations(answer, cell)
    if others := answer.other_sources(cell):
        said.append(f"It may also come from what is neither LTE nor NR: {names_of(others)}.")
    return said


def _among_stations(answer: Answer, cell: Identified) -> list[str]:
    name, fits = cell_name(cell.heard), [_fit(answer, x) for x in cell.fits]
    if cell.is_sure:
        rest = (
            f"By the same prediction, the others alone would leave it {cell.rest_db:.1f} dB above "
            "the limit. A cure of this one may not be enough."
        )
        return [f"{capitalised(name)} is {cell.could_be[0]}.", *fits, *[rest] * (cell.rest_db > 0)]
    settle = "Settle it, as by switching a station off for a drive, and name the source."
    if len(cell.could_be) > 1:
        verdict = (
            f"{capitalised(name)} could be {' or '.join(cell.could_be)}: the measurements do not "
            f"tell them apart. The cures are for {cell.could_be[0]}, the likeliest."
        )
        return [verdict, *fits, settle]
    if cell.could_be:
        verdict = f"{capitalised(name)} could be {cell.could_be[0]}, but that is in doubt."
        return [verdict, *fits, *_others(answer, cell), settle]
    return [f"None of our listed stations can be {name}.", *fits, *_others(answer, cell)]


def _others(answer: Answer, cell: Identified) -> list[str]:
    tried = {x.station.id for x in cell.fits}
    carriers = on_its_channel(cell.heard, answer.grounds) if answer.grounds else []
    if not (others := [x for x in carriers if x.id not in tried]):
        return ["None within range carries that frequency."] * (not tried)
    strongest = ", ".join(f"{x.id} ({x.technology} PCI {x.pci})" for x in others[:3])
    return [
        f"The strongest on the channel with another identity: {strongest}. "
        "Check that the list is up to date."
    ]


def _fit(answer: Answer, fit: Fit) -> str:
    where = f"{fit.station.id} is {length(round(fit.distances_m.min(), -1))} away"
    if answer.grounds and fit.station.id in answer.grounds.astray:
        where += ", just across the border as it is drawn"
    if not fit.has_levels:
        return f"{where}, and no median is at hand to fit it to."
    side = "above" if fit.difference_db > 0 else "under"
    level = f"the measurements lie {abs(fit.difference_db):.1f} dB {side} its prediction"
    if not fit.is_possible:
        return f"{where} and is ruled out: {level}, which is more than it can give."
    check = " Check its listed power and antenna." * (fit.difference_db > _SUSPECT_DB)
    return f"{where}: {level}, with a spread of {fit.spread_db:.1f} dB.{check}"


def own_limit(answer: Answer, remedy: Remedy) -> str:
    """Where our records allow the station more than the complaint does. Fit for the reply."""
    accused = [x.segments[x.segments["counts"]] for x in remedy.cells if x.is_accused]
    if not (answer.grounds and accused):
        return ""
    case, station, segments = answer.grounds.case, remedy.station, pd.concat(accused)
    theirs, measured_on = segments["limit_dbuv_m"].to_numpy(), list(segments["time"].dt.date)
    for days, then in (([answer.day] * len(theirs), False), (measured_on, True)):
        ours = allowed_dbuv_m(case, station, segments["line_km"], days)
        row = np.argmax(ours - theirs)
        if ours[row] <= theirs[row] + 1e-6:
            continue
        status, _ = station.standing(days[row], case.agreement.coordination)
        cause = {"coordinated": status, "arrangement": "under an approved arrangement"}.get(status)
        cause = cause or (
            "synchronised"
            if station.synchronised and case.agreement.has_regimes
            else "under another regime or text of the agreement"
        )
        allowed = f"{ours[row]:g} {case.agreement.unit}" if np.isfinite(ours[row]) else "any level"
        verb, ended = (
            ("was", f" That was so on {days[row]}, and is no longer.") if then else ("is", "")
        )
        return (
            f"By our records {station.id} {verb} {cause}, and {verb} allowed {allowed} where the "
            f"complaint holds it to {theirs[row]:g}.{ended}"
        )
    return ""


def remarks(answer: Answer, remedy: Remedy) -> list[str]:
    """What is needed of the station, and what was not offered."""
    station, study, said = remedy.station, remedy.study, [own_limit(answer, remedy)]
    if study.reduction_db > 0:
        said.append(
            f"Its highest median is {study.reduction_db:.1f} dB above the limit. Each cure takes "
            f"that off, and {study.margin_db:g} dB more."
        )
        if study.has_other_ways:
            said.append(
                "At some segments the direct path over our ground gives far less than was "
                "measured, so the signal may come another way there. Only a cut in power is sure "
                "to lower that."
            )
        if remedy.advice and remedy.advice.effect.coverage_kept < _NEXT_TO_NOTHING:
            said.append(
                "The best cure is little short of switching it off. Consider another site, or a "
                "request for coordination."
            )
        if not study.antenna.shaped_in_elevation:
            said.append("No tilt was tried: list its vertical beamwidth or its pattern.")
    elif any(cell.is_accused for cell in remedy.cells):
        said.append("So no change of its level is called for.")
    if turn := remedy.tempting_turn:
        why = moved(study, study.effect(turn))
        said.append(f"Changing only the {describe(study.now, turn)} is no cure. {why}")
    if remedy.has_their_pci:
        offer = f"PCI {remedy.new_pci} is ours, and no listed neighbour has it."
        said.append(f"PCI {station.pci} is of the other side's set.")
        said.append("Its neighbours have all of ours." if remedy.new_pci is None else offer)
    return list(filter(None, said))


def moved(study: Study, effect: Effect) -> str:
    if effect.moved_to_m is None:
        return ""
    return (
        f"It would move the excess to about km {effect.moved_to_m / 1000:.1f} of the {study.line}."
    )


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
    if study.other_model:
        clause_2 = _not_told(study)
    elif (excess_db := effect.clause_2_excess_db or 0) > 0:
        clause_2 = (
            f"It would still need coordination: its prediction is at least {excess_db:.1f} dB "
            "above the limit."
        )
    kept = f"It keeps {effect.coverage_kept:.0%} of the station's coverage."
    return list(filter(None, [verdict, outcome(effect), moved(study, effect), kept, clause_2]))


def _not_told(study: Study) -> str:
    return f"Whether it would still need coordination is for {study.other_model} to tell."


def coordination(study: Study, option: Option) -> str:
    """Clause 2, which limits the prediction and not the measurement."""
    if study.other_model:
        return _not_told(study)
    if option.needs_coordination is None:
        return "Whether it would still need coordination cannot be told on the terrain at hand."
    if not (option.needs_coordination and option.check):
        return "It would need no coordination."
    excess_db = max(limit.margin_db for limit in option.check.limits)
    return (
        f"It would still need coordination: its prediction is {excess_db:.1f} dB above the limit."
    )


def assumptions(answer: Answer) -> list[str]:
    if not (grounds := answer.grounds):
        return []
    agreement = grounds.case.agreement
    other_model = (
        f"The agreement prescribes {agreement.propagation_model}. {P452} is used here only to find "
        "the station and to weigh a change. The cut in dB rests on the measurements."
    )
    return [*[other_model] * (not agreement.prescribes_p452), *grounds.model.assumptions()]


def warnings(answer: Answer) -> list[str]:
    if not (grounds := answer.grounds):
        return []
    said = []
    if findings := answer.verification.findings:
        is_our_own = grounds.case.agreement is not findings.case.agreement
        said = departures(findings.case, grounds.case if is_our_own else None)
    said += [*grounds.case.warnings, *grounds.model.warnings()]
    said += grounds.case.agreement.not_in_force(answer.day)
    if grounds.without_terrain:
        settings = grounds.model.settings
        files = (
            "terrain, or what covers it," if settings.land_cover or settings.clutter else "terrain"
        )
        said.append(
            f"The {files} does not reach from {listed(grounds.without_terrain)} to the measured "
            "roads, so a smooth earth is taken there. A tilt is then the less certain."
        )
    return said


def summary(answer: Answer) -> str:
    if not answer.grounds:
        return "The bundle does not verify, so no station was looked for."
    if not answer.cells:
        return "The bundle verifies. It supports no complaint, and names no cell."
    sure = sum(x.is_sure for x in answer.cells)
    none = sum(not (x.could_be or answer.other_sources(x)) for x in answer.cells)
    parts = {
        "traced to our stations": sure,
        "whose source is still to be settled": len(answer.cells) - sure - none,
        "that none of our stations can be": none,
    }
    cells = [f"{counted(count, 'cell')} {words}" for words, count in parts.items() if count]
    return f"The bundle verifies. It names {', and '.join(cells)}."
