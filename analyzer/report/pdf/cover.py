"""The first page: who writes to whom, the finding, the map, and what is asked."""

from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, PageBreak, Spacer

from analyzer.logs.readings import NONE, OF_A_SUBCARRIER
from analyzer.report.answer import BASIS_WORDS, blind_spots, counted, doubts, headline, missing
from analyzer.report.pdf import letter, phrases, robustness, style
from analyzer.report.pdf.context import Report
from analyzer.report.pdf.form import action_requested
from analyzer.report.pdf.map import LEGEND_ROOM, site_map
from analyzer.report.pdf.style import Story

_MAP_HEIGHTS = (58 * mm, 115 * mm)
_MAP_HEIGHT_ON_TWO_PAGES = 85 * mm
_MOST_BLIND_SPOTS = 12


def story(report: Report) -> Story:
    """The map takes the room that the text leaves, so that all is on one page if it can be."""
    words, details = report.words, report.case.settings.report
    to = "To" if report.interferers else "Other party"
    subtitle = "measurement.screening" if report.findings.screening else f"{report.kind}.subtitle"
    lacking = [] if report.interferers else missing(report.findings, report.date)
    verdict, *particulars = (x for x in headline(report.findings, report.date) if x not in lacking)
    above = [
        style.text(words(f"{report.kind}.title"), style.TITLE),
        style.text(words(subtitle), style.SUBTITLE),
        letter.addresses(words, details.reference, report.date, details.contact, to=to),
        style.text(words("cover.finding_heading"), style.SUBHEADING),
        style.text(verdict, style.VERDICT),
        *_doubts(report),
        style.text(" ".join(particulars), style.LEAD),
    ]
    request, signature = [], []
    if report.interferers:
        above.append(style.text(_reservations(report), style.NOTE))
        title = style.text(words("complaint.action_heading"), style.SUBHEADING)
        request = [title, style.text(action_requested(report))]
        signature = letter.signature(words("complaint.signature"), details.signatory)
    else:
        title = style.text(words("measurement.missing_heading"), style.SUBHEADING)
        above += [title, *style.bullets(lacking), *_blind_spots(report), Spacer(0, 4)]
    room = style.HEIGHT - style.height(above + request + signature) - LEGEND_ROOM
    least, most = _MAP_HEIGHTS
    site = site_map(report, min(room, most) if room >= least else _MAP_HEIGHT_ON_TWO_PAGES)
    return [*above, Spacer(0, 4), site, *request, KeepTogether(signature), PageBreak()]


def _doubts(report: Report) -> Story:
    """Where the complaint is not firm, in the type of the sentence that says so."""
    if report.findings.complaint_firm:
        return []
    return style.bullets((doubt.text for doubt in doubts(report.findings)), style.DOUBT)


def _blind_spots(report: Report) -> Story:
    spots = blind_spots(report.findings)
    if not spots:
        return []
    shown = [spot.text for spot in spots[:_MOST_BLIND_SPOTS]]
    if len(spots) > len(shown):
        shown.append(f"The software lists {len(spots) - len(shown):,} more when the case is run.")
    title = style.text(report.words("measurement.blind_heading"), style.SUBHEADING)
    return [title, *style.bullets(shown)]


def _reservations(report: Report) -> str:
    """What the finding does not say, and what the other side would first object."""
    words, supporting = report.words, report.supporting
    bases = supporting["origin_basis"].unique()
    doubtful = int((~supporting["firm"]).sum()) if report.findings.complaint_firm else 0
    excluded = sum(bool(drive.exclude) for drive in report.case.settings.drives)
    noted = {"excluded drive": excluded, "caution": len(report.findings.cautions)}
    notes = " and ".join(counted(number, noun) for noun, number in noted.items() if number)
    sentences = [
        words("complaint.depth", depth=_depths(report)),
        words("complaint.scaled") if _is_scaled(report) else "",
        words("complaint.origin", bases="; ".join(BASIS_WORDS[basis] for basis in bases)),
        words("complaint.origin_pci") if "pci" in bases else "",
        words("complaint.band_power") if (supporting["pci"] == NONE).any() else "",
        words("complaint.others_in_doubt", count=f"{doubtful:,}", total=f"{len(supporting):,}")
        if doubtful
        else "",
        robustness.in_brief(report),
        words("complaint.noted", notes=notes) if notes else "",
        words("complaint.harmful"),
    ]
    return " ".join(filter(None, sentences))


def _depths(report: Report) -> str:
    """How far from the border the votes behind the complaint were cast, line by line."""
    steps = report.findings.steps
    used = steps["counts"] & steps["segment"].isin(report.supporting["segment"])
    depth_m = steps["depth_m"][used].clip(lower=0).round(-1)
    spans = (phrases.span([x.min(), x.max()], "m") for _, x in depth_m.groupby(steps["line_km"]))
    return f"about {' and '.join(spans)}"


def _is_scaled(report: Report) -> bool:
    readings = report.findings.readings
    of_subcarrier = readings["quantity"].isin(OF_A_SUBCARRIER)
    accused = readings["pci"].isin(report.supporting["pci"])
    return bool((of_subcarrier & accused & readings["set_aside"].isna()).any())
