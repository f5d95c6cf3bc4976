"""The form of Appendix 10, once for each interfering cell."""

import math
from typing import Any, NamedTuple

import pandas as pd
from reportlab.platypus import PageBreak, Table

from analyzer.case.details import VICTIM_ITEMS
from analyzer.case.station import Station
from analyzer.report import answer
from analyzer.report.pdf import listed, phrases, style
from analyzer.report.pdf.context import Interferer, Report
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.tables import Cell, table
from analyzer.words import capitalised

MOST_IN_BODY = 5
_MOST_OCCASIONS = 4
_PARTS = {"interferer": "abcdefghi", "victim": "jklmnop", "receiver": "qrstuvwx"}


class Item(NamedTuple):
    letter: str
    label: str
    text: str
    """Empty where it is not provided."""


class Form(NamedTuple):
    subject: str
    parts: list[tuple[str, list[Item]]]
    """Each with its title."""


def filled(report: Report, indexes: range | None = None) -> list[Form]:
    """The text of the forms, by default of all. The PDF and the desk only lay it out."""
    words, details = report.words, listed.details_of(report.case, report.words)
    stated = {letter: getattr(details, key) for letter, key in VICTIM_ITEMS.items()}
    forms = []
    for index in range(len(report.interferers)) if indexes is None else indexes:
        texts = _measured_items(report, report.interferers[index]) | stated
        texts["x"] = action_requested(report)
        parts = [
            (words(f"form.{part}"), [Item(x, words(f"item.{x}"), texts[x]) for x in letters])
            for part, letters in _PARTS.items()
        ]
        forms.append(Form(_subject(report, index), parts))
    return forms


def story(report: Report) -> Story:
    interferers = report.interferers
    if not interferers:
        return []
    parts = report.heading("form.heading")
    if (in_body := _in_body(report)) < len(interferers):
        parts.append(style.text(report.words("form.annexed", total=f"{len(interferers):,}")))
    return parts + _pages(report, range(in_body))


def annex(report: Report) -> Story:
    """The forms that would keep the reader from the evidence, after a list of them all."""
    rest = range(_in_body(report), len(report.interferers))
    if not rest:
        return []
    return [
        PageBreak(),
        style.text(report.words("form.annex_heading"), style.HEADING),
        _contents(report),
        PageBreak(),
        *_pages(report, rest)[:-1],
    ]


def action_requested(report: Report) -> str:
    standard = [report.words("complaint.action")]
    if report.findings.stretches["wrong_pci"].any():
        standard.append(report.words("complaint.action_pci"))
    return report.case.settings.report.action_requested or " ".join(standard)


def _in_body(report: Report) -> int:
    return len(report.interferers) if len(report.interferers) <= MOST_IN_BODY else 1


def _pages(report: Report, indexes: range) -> Story:
    parts: Story = []
    for form in filled(report, indexes):
        parts += [style.text(form.subject, style.FORM_TITLE), _table(report, form), PageBreak()]
    return parts


def _contents(report: Report) -> Table:
    rows = []
    for number, interferer in enumerate(report.interferers, 1):
        finding = interferer.gravest
        station = report.case.station(finding.station)
        rows.append(
            [
                str(number),
                phrases.short_cell(finding),
                station.id if station else phrases.DASH,
                phrases.chainage(finding),
                phrases.margin(finding.margin_db),
                answer.length(answer.covered_m(interferer.findings)),
            ]
        )
    columns = [
        (">Form", 10), ("Cell, MHz", 38), ("Station", 42), ("Gravest segment, km", 34),
        (">Margin, dB", 20), (">Exceeded along", 26),
    ]  # fmt: skip
    return table(columns, rows, padding=1.8)


def _table(report: Report, form: Form) -> Table:
    absent = (report.words("page.not_provided"), style.ABSENT)
    rows: list[list[Cell]] = []
    bands = []
    for title, items in form.parts:
        corners = (0, len(rows)), (-1, len(rows))
        bands += [("SPAN", *corners), ("BACKGROUND", *corners, style.TINT)]
        rows.append([(title, style.STRONG), "", ""])
        rows += [
            [(x.letter, style.STRONG), (x.label, style.LABEL), x.text or absent] for x in items
        ]
    return table([("", 5), ("", 60), ("", 105)], rows, padding=2.8, extra=bands)


def _subject(report: Report, index: int) -> str:
    finding, total = report.interferers[index].gravest, len(report.interferers)
    cell = answer.cell_name(finding)
    if station := report.case.station(finding.station):
        cell += f", station {station.id}"
    return report.words("form.subject", number=index + 1, total=total, cell=cell)


def _measured_items(report: Report, interferer: Interferer) -> dict[str, str]:
    """Items a to i, from the cell's gravest segment."""
    case, finding = report.case, interferer.gravest
    details, station = case.settings.report, case.station(finding.station)
    most = max(_MOST_OCCASIONS, case.agreement.complaint.min_occasions)
    medians, occasions = report.counted(finding.Index, most)
    steps = report.steps(finding.segment)
    times = [f"{phrases.moment(time)} UTC" for time in medians["time"]]
    levels = [
        f"{phrases.occasion_median(row)} {report.unit}, {time}"
        for row, time in zip(medians.itertuples(), times, strict=True)
    ]
    bandwidth_mhz, bandwidth = _bandwidth(report, interferer, steps)
    emission = listed.emission_bandwidth(bandwidth_mhz) if bandwidth_mhz else ""
    emission += report.words("form.emission_class")
    polarisations = [drive.polarisation for drive in report.drives(steps) if drive.polarisation]

    def assumed(value: str) -> str:
        return report.words("form.assumed", value=value) if finding.technology else ""

    return {
        "a": _identity(report, interferer),
        "b": f"{_frequency(finding, station)}; {'; '.join(times)}",
        "c": details.emission_class or assumed(emission),
        "d": bandwidth,
        "e": "\n".join([*levels, _about_levels(report, interferer, len(medians), occasions)]),
        "f": f"Measuring antenna: {phrases.listed(polarisations, 3)}" if polarisations else "",
        "g": details.station_class or assumed(report.words("form.station_class")),
        "h": listed.location(case, finding.origin, station)
        if station
        else f"{phrases.country(case, finding.origin)}; position not known"
        + f"; heard {finding.near}" * bool(finding.near),
        "i": _measured_from(report, finding),
    }


def _measured_from(report: Report, finding: Any) -> str:
    home = f"in {report.words.common['complainant_country']}"
    named = ", ".join(filter(None, [finding.road_name, finding.near.removeprefix(f"{home}, ")]))
    return f"Mobile, {home}, on {report.road(finding)}" + f": {named}" * bool(named)


def _about_levels(report: Report, interferer: Interferer, shown: int, occasions: int) -> str:
    finding = interferer.gravest
    which = "the medians" if shown == occasions else f"the highest of {occasions} medians"
    words = f"These are {which} at {answer.place(finding, report.line)}, "
    words += f"where the limit is {phrases.exact(finding.limit_dbuv_m)}."
    above = int(report.counted(finding.Index, occasions)[0]["above"].sum())
    if above < occasions:
        words += f" They are above it on {above} of {occasions} occasions."
    receivers = report.findings.receivers.iloc[report.medians(finding.Index)["receiver"]]
    if (receivers["ceiling_dbuv_m"] < math.inf).any():  # only RSRP has a highest reported level
        words += (
            " Each is scaled from the power of one subcarrier to that of the channel at full load."
        )
    doubts = " ".join(report.doubts(finding.Index)["text"])
    return (
        f"{words} The limit is exceeded in {answer.counted(len(interferer.findings), 'segment')}, "
        f"{answer.length(answer.covered_m(interferer.findings))} in all. "
        + (f"This finding is not firm. {doubts}" if doubts else "This finding is firm.")
    )


def _frequency(finding: Any, station: Station | None) -> str:
    """An NR log gives the SSB's frequency, which lies in the channel but need not be its centre."""
    logged = f"{finding.frequency_mhz:.10g} MHz"
    if finding.technology != "NR":
        return logged + " (the channel's centre)" * bool(finding.technology)
    centre = f"{station.frequency_mhz:.10g} MHz as listed" if station else "not known"
    return f"{logged} (the SSB, as logged; the channel's centre is {centre})"


def _identity(report: Report, interferer: Interferer) -> str:
    finding = interferer.gravest
    names = [capitalised(answer.cell_name(finding))]
    if station := report.case.station(finding.station):
        names.append(
            f"listed as {station.id}" + (f" ({station.operator})" * bool(station.operator))
        )
    bases = phrases.listed(
        (answer.BASIS_WORDS[x] for x in interferer.findings["origin_basis"]), 4, "; "
    )
    origin = phrases.country(report.case, finding.origin)
    identity = f"{', '.join(names)}. Origin: {origin} (basis: {bases})."
    if finding.wrong_pci:
        identity += f" The PCI is preferential for {report.words.common['complainant_country']}."
    return identity


def _bandwidth(report: Report, interferer: Interferer, steps: pd.DataFrame) -> tuple[float, str]:
    """The emission's bandwidth and item d; 0 and nothing where it is not known."""
    finding = interferer.gravest
    if station := report.case.station(finding.station):
        return station.bandwidth_mhz, listed.bandwidth(station)
    if not finding.technology:  # the bandwidth of band power is the receiver's
        return 0, ""
    readings = report.findings.readings
    rows = (readings["pci"].to_numpy() == finding.pci).nonzero()[0]
    own = readings[["frequency_mhz", "chainage_m", "bandwidth_mhz"]].iloc[rows]
    here = own["chainage_m"].between(finding.start_m, finding.end_m)
    logged = set(
        own["bandwidth_mhz"][here & (own["frequency_mhz"] == finding.frequency_mhz)].dropna()
    )
    widths = logged or {drive.bandwidth_mhz or 0 for drive in report.drives(steps)}
    if len(widths) != 1 or not (bandwidth_mhz := float(min(widths))):
        return 0, ""
    source = "as logged" if logged else "as stated for the drives"
    return bandwidth_mhz, f"{bandwidth_mhz:g} MHz (estimated: {source})"
