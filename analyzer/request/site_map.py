"""The letter's map: the border, the stations asked for, and where their fields are highest."""

from analyzer.maps.sheets import request_panel
from analyzer.report.pdf.map import LEGEND_ROOM
from analyzer.report.pdf.map_figure import MapFigure
from analyzer.request.prepare import Request


def site_map(request: Request, height: float) -> MapFigure:
    peaks = [
        (check.station, limit.line_km, limit.lon, limit.lat)
        for check in request.checks
        for limit in check.limits
    ]
    panel = request_panel(request.case, request.stations, peaks)
    return MapFigure(request.case, [panel], height + LEGEND_ROOM)
