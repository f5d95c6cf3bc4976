"""The terrain from a station to the place of measurement, with the ray."""

from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm

from analyzer.compared import Profile
from analyzer.report import prediction
from analyzer.report.pdf import style
from analyzer.report.pdf.axes import Axes, padded
from analyzer.report.pdf.pen import Figure, Pen, box_sample, line_sample

HEIGHT = 46 * mm
_GROUND = HexColor("#e2ded3")
_LINES = {
    "sea": (style.NAVY, 2.6, ()),
    "clutter": (style.GREY, 0.7, (0.7, 1.2)),
    "ray": (style.RED, 1.1, ()),
    "fresnel": (style.GREY, 0.5, (2, 1.5)),
}


def profile_chart(profile: Profile) -> Figure:
    section = prediction.section(profile)
    heights_m = padded(section.low_m, section.high_m, 0.12, 5)
    axes = Axes(padded(0, section.length_km, 0.01, 0), heights_m, top=HEIGHT - 3)

    def paint(pen: Pen) -> None:
        axes.draw_y(pen, prediction.HEIGHT_AXIS)
        drawn = {
            kind: [axes.points(*line) for line in trace.lines]
            for kind, trace in section.traces.items()
        }
        (surface,), (ray,) = drawn.pop("ground"), drawn["ray"]
        base = [(surface[-1][0], axes.bottom), (surface[0][0], axes.bottom)]
        pen.area([surface + base], _GROUND)
        pen.line(surface, style.GREY, 0.6)
        with pen.clipped(axes.left, axes.bottom, axes.right - axes.left, HEIGHT):
            for kind, lines in drawn.items():
                pen.lines(lines, *_LINES[kind])
        for end in (0, -1):
            pen.line([surface[end], ray[end]], style.INK, 1.3)
            pen.marker(*ray[end], "circle", 1.6, style.INK, style.INK)
        axes.draw_x(pen, prediction.DISTANCE_AXIS)

    samples = {kind: line_sample(*look) for kind, look in _LINES.items()}
    samples["ground"] = box_sample(_GROUND, style.GREY)
    return Figure(HEIGHT, paint, [(x.label, samples[kind]) for kind, x in section.traces.items()])
