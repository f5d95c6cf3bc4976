"""The last section: method, equipment, the account of the readings, and the files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Table

from analyzer.case.agreement import Agreement
from analyzer.case.case import Case
from analyzer.case.drive import Drive
from analyzer.case.method import Method
from analyzer.errors import InputError
from analyzer.findings import Findings, Input
from analyzer.ground import naming
from analyzer.report import answer, labels
from analyzer.report.hashing import sha256_of
from analyzer.report.inputs import without_paths
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.context import Report
from analyzer.report.pdf.style import LABEL, Story
from analyzer.report.pdf.tables import Cell, in_two_columns, table
from analyzer.report.wording import Wording
from analyzer.version import __version__
from analyzer.words import capitalised

MOST_NOTES = 40
MOST_OCCASIONS = 40

_REGIMES = {True: "synchronised or downlink-only", False: "not synchronised"}
_ORDERS = "add|ask|check|correct|export|give|leave|measure|name|remove|retype|save|set|use|write"
_ADVICE = re.compile(
    rf"(?<=\.) (?:If [^.]*?[,:] (?:and )?)?(?i:{_ORDERS}) .*|: (?:{_ORDERS}) .*?(?=\.$)", re.DOTALL
)
"""What a warning tells those who measure to do."""
_UNITS = {"_km_h": "km/h", "_km": "km", "_m": "m", "_h": "h", "_db": "dB"}


def story(report: Report) -> Story:
    findings, words, agreement = report.findings, report.words, report.case.agreement
    applied = text_applied(agreement, words)
    occasions = answer.counted(agreement.complaint.min_occasions, "occasion")
    credits = list(dict.fromkeys([*report.credits, *findings.credits, *naming.credits(findings)]))
    credits = [x for x in credits if not any(other.endswith(f": {x}") for other in credits)]
    return [
        *report.heading("method.heading"),
        style.text(f"{applied} {_limits(report)}"),
        style.text(words("method.steps")),
        style.text(words("method.conversion", reference=f"{agreement.reference_bandwidth_mhz:g}")),
        style.text(words("method.verdicts", occasions=occasions)),
        *style.subheading("Settings", 60 * mm),
        _settings(report.case),
        *style.subheading("Drives and equipment", 35 * mm),
        _drives(findings),
        *_occasions(findings),
        *style.subheading("Readings", 40 * mm),
        _readings(findings),
        *_notes("Assumptions", findings.assumptions, findings),
        *_notes("Cautions", _cautions(report), findings),
        *style.subheading("Files", 35 * mm),
        style.text(words("method.files_intro", software=f"Borderfield {__version__}")),
        files_table(report.findings, report.words, report.hashes),
        *_notes("Data credits", credits, findings),
    ]


def text_applied(agreement: Agreement, words: Wording) -> str:
    in_force = phrases.long_date(agreement.in_force)
    if not agreement.ends:
        return words("method.agreement", in_force=in_force)
    return words(
        "method.agreement_until", in_force=in_force, ends=phrases.long_date(agreement.ends)
    )


def _regime(case: Case) -> str:
    others = [
        "{:g} to {:g} MHz".format(*x.block_mhz)
        for x in case.settings.blocks
        if x.synchronised != case.synchronised
    ]
    others += [
        x.id
        for x in case.stations
        if x.synchronised is (not case.synchronised) and x.country == case.neighbour
    ]
    but = f", except {phrases.listed(others, 10)}" if others else ""
    return f"The networks are stated to be {_REGIMES[case.synchronised]}{but}."


def _limits(report: Report) -> str:
    """Each that can hold for a cell of the neighbour, with its conditions."""
    case = report.case
    limits = []
    for x in case.agreement.limits:
        if x.synchronised in (None, *case.regimes) and x.party in (None, case.neighbour):
            words = f"{phrases.exact(x.dbuv_m)} {report.unit}"
            words += f" at {answer.line_name(x.distance_km, report.line)} or beyond"
            if x.technology:
                words += f" for {x.technology}"
            if x.block_mhz:
                words += f" in {x.block_mhz[0]:g} to {x.block_mhz[1]:g} MHz"
            if x.preferential_pci is not None:
                words += f" for a {'' if x.preferential_pci else 'non-'}preferential PCI"
            if x.synchronised is not None and len(case.regimes) > 1:
                words += f" if {_REGIMES[x.synchronised]}"
            limits.append(words + phrases.clause(x.clause))
    regime = [_regime(case)] if case.agreement.has_regimes else []
    sentences = [*regime, f"The limit is {phrases.listed(limits, 20, '; ') or 'not set'}."]
    if case.agreement.has_limits_by_technology:
        sentences.append(report.words("method.technology"))
    if len(case.lines_km) > 1:
        sentences.append(report.words("method.deepest_line"))
    return " ".join(sentences)


def _settings(case: Case) -> Table:
    """In two columns; a setting that the case changed stands out, with its default."""
    pairs: list[list[Cell]] = []
    for key, field in Method.model_fields.items():
        if key == "tdd_db" and not case.has_tdd_share:
            continue
        value = getattr(case.method, key)
        unit = next((unit for suffix, unit in _UNITS.items() if key.endswith(suffix)), "")
        own, usual = (x if isinstance(x, str) else phrases.exact(x) for x in (value, field.default))
        changed = (f"{own} {unit} (default {usual})", style.STRONG)
        pairs.append([(field.title or key, LABEL), f"{own} {unit}" if own == usual else changed])
    rows = in_two_columns(pairs)
    return table([("", 66), ("", 19), ("", 66), ("", 19)], rows, padding=1.8)


def _drives(findings: Findings) -> Table:
    rows: list[list[Cell]] = []
    counts = findings.logs.groupby("drive")[["used", "total"]].sum()
    counts = counts.reindex(range(len(findings.case.settings.drives)), fill_value=0)
    for index, drive in enumerate(findings.case.settings.drives):
        logs = findings.logs[findings.logs["drive"] == index]
        about = "\n".join(filter(None, [drive.name, phrases.listed(logs["file"], 3)]))
        used = f"{counts['used'][index]:,} of {counts['total'][index]:,}"
        outcome = (f"Excluded: {drive.exclude}", style.ALERT) if drive.exclude else used
        rows.append([str(index + 1), about, _equipment(drive), outcome])
    return table([("Drive", 10), ("Logs", 50), ("Equipment", 72), ("Readings used", 38)], rows)


def _equipment(drive: Drive) -> str:
    def figure(label: str, value: float | str | None, unit: str) -> str:
        if isinstance(value, str):
            return f"{label} from a calibration table"
        return "" if value is None else f"{label} {phrases.exact(value)} {unit}"

    parts = [
        drive.receiver,
        drive.antenna,
        figure("height", drive.antenna_height_m, "m"),
        figure("gain", drive.antenna_gain_dbi, "dBi"),
        figure("antenna factor", drive.antenna_factor_db_m, "dB/m"),
        figure("cable loss", drive.cable_loss_db, "dB"),
        figure("preamplifier", drive.preamplifier_gain_db or None, "dB"),
        f"{drive.polarisation} polarisation" if drive.polarisation else "",
        figure("bandwidth", drive.bandwidth_mhz, "MHz"),
        figure("subcarrier spacing", drive.subcarrier_spacing_khz, "kHz"),
        figure("noise floor", drive.noise_floor_dbm, "dBm"),
        figure("noise floor", drive.noise_floor_dbuv_m, "dB(µV/m)"),
        f"band power ascribed to {drive.source}" if drive.source else "",
        f"times without a zone read as {drive.timezone}" if drive.timezone else "",
        f"a track's times without a zone read as {drive.track_timezone}"
        if drive.track_timezone
        else "",
        figure("a sweep's offset to dBm", drive.level_offset_db, "dB"),
        figure("clock corrected by", drive.clock_offset_s or None, "s"),
        figure("uncertainty", drive.uncertainty_db, "dB"),
        f"calibrated {drive.calibration_date}" if drive.calibration_date else "",
    ]
    words = "; ".join(filter(None, parts))
    return words if drive.receiver or drive.antenna else capitalised(words)


def _occasions(findings: Findings) -> Story:
    occasions = findings.occasions
    if occasions.empty:
        return []
    rows = [
        [str(row.id), phrases.moment(row.start), phrases.moment(row.end), f"{row.readings:,}"]
        for row in occasions.head(MOST_OCCASIONS).itertuples()
    ]
    if len(later := occasions.iloc[MOST_OCCASIONS:]):
        times = phrases.moment(later["start"].min()), phrases.moment(later["end"].max())
        ids = phrases.span(later["id"], "")
        rows.append([ids, *times, f"{later['readings'].sum():,}"])
    columns = [("Occasion", 25), ("From, UTC", 45), ("To, UTC", 45), (">Readings used", 55)]
    return [*style.subheading("Occasions"), table(columns, rows, padding=1.8)]


def _readings(findings: Findings) -> Table:
    total, set_aside = len(findings.readings), findings.set_aside
    rows: list[list[Cell]] = [["Used", f"{total - sum(set_aside.values()):,}"]]
    rows += [[labels.set_aside(reason), f"{count:,}"] for reason, count in set_aside.items()]
    rows.append([("In the logs", style.STRONG), (f"{total:,}", style.STRONG)])
    return table([("", 140), (">", 30)], rows, padding=1.8)


def _cautions(report: Report) -> list[str]:
    """The recipient is told what was noticed, and not what the sender was advised."""
    return [_ADVICE.sub("", warning) for warning in report.findings.cautions]


def _notes(title: str, notes: Sequence[str], findings: Findings) -> Story:
    shown = [without_paths(note, findings) for note in notes[:MOST_NOTES]]
    if len(notes) > MOST_NOTES:
        shown.append(f"The software lists {len(notes) - MOST_NOTES:,} more when the case is run.")
    return [*style.subheading(title, 22 * mm), *style.bullets(shown)] if shown else []


def files_table(findings: Findings, words: Wording, hashes: Mapping[Path, str]) -> Table:
    """An input that has its SHA-256 in `hashes` is not opened."""
    inputs = list(findings.inputs)
    if own := words.own_file:
        inputs.append(Input("wording", own.name, own))
    rows: list[list[Cell]] = [
        [(x.role, LABEL), x.name, (hashes.get(x.path) or _sha256(x), style.SMALL)] for x in inputs
    ]
    return table([("Role", 18), ("File", 55), ("SHA-256", 97)], rows, padding=1.8)


def _sha256(source: Input) -> str:
    """Of the file that was analysed, or none at all."""
    sha256 = sha256_of(source.path)
    if source.changed():
        raise InputError(f"{source.path}: has changed since it was analysed. Run the case again.")
    return sha256
