"""What the map and a drive's chart ask for. They name the version that their page shows."""

import json
from typing import Any

import numpy as np
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.gzip import gzip_page

from analyzer import maps
from analyzer.arrays import Floats
from analyzer.web.maps import chart, layers, picture
from analyzer.web.maps.dots import Choice, chosen_readings
from analyzer.web.maps.kept import KeptMap, reopen
from analyzer.web.maps.reading import about_dot
from analyzer.web.maps.scale import MOST_ZOOM, Window
from analyzer.web.maps.start import all_cells, start
from analyzer.web.pages.forms.maps import MapQuery
from analyzer.web.pages.views.common import CaseState
from analyzer.web.storage.results import latest_results
from analyzer.web.work.map_layers import map_layers

_LONGEST_CREDIT = 300


class _Asked:
    """A request, and the map that it is about."""

    def __init__(self, request: HttpRequest, case_id: int, version: int) -> None:
        self._form = MapQuery(request.GET)
        if not self._form.is_valid():
            raise BadRequest
        self.query: dict[str, Any] = self._form.cleaned_data
        if not (results := latest_results(case_id)):
            raise Http404
        self._plan = results.summary.get("plan", {})
        try:
            self.kept = reopen(results.folder.with_name(str(version)))
        except OSError as error:
            raise Http404("The case has changed. Load the page again.") from error

    @property
    def window(self) -> Window:
        """By default the first view, as finely as it is ever sent."""
        bounds, zoom = self._form.sides, self.query["zoom"]
        if None in bounds:
            bounds = maps.first_view(self.kept.case, self.kept.findings).overview
        return Window(bounds, MOST_ZOOM if zoom is None else zoom).within_a_screen()

    @property
    def choice(self) -> Choice:
        cells, index = self.kept.once(all_cells), self.query["cell"]
        if index is not None and index >= len(cells):
            raise Http404
        cell = None if index is None else cells[index]
        return Choice(cell, self.query["occasion"], self.query["drive"])

    @property
    def routes(self) -> list[Floats]:
        routes = self._plan.get("routes", []) if self.query["tasks"] else []
        return [np.array(route * 2 if len(route) == 1 else route)[:, ::-1] for route in routes]


@gzip_page
def first_view(request: HttpRequest, case_id: int, version: int) -> HttpResponse:
    asked = _Asked(request, case_id, version)
    segments = [int(x) for x in asked.query["segments"].split(",") if x]
    drive, stretch = asked.query["drive"], asked.query["stretch"]
    return JsonResponse(start(asked.kept, drive, stretch, segments, asked.routes))


@gzip_page
def view(request: HttpRequest, case_id: int, version: int) -> HttpResponse:
    asked = _Asked(request, case_id, version)
    shown = layers.Shown(asked.query["colour"], asked.choice, asked.query["readings"], asked.routes)
    return HttpResponse(layers.view_json(asked.kept, shown, asked.window), "application/json")


def backdrop(request: HttpRequest, case_id: int, version: int) -> HttpResponse:
    asked = _Asked(request, case_id, version)
    image, credits = picture.picture(asked.kept.case, asked.window)
    about = json.dumps([credit[:_LONGEST_CREDIT] for credit in credits])
    return HttpResponse(image, picture.MEDIA_TYPE, headers={"X-Credits": about})


def reading(request: HttpRequest, case_id: int, version: int) -> HttpResponse:
    asked = _Asked(request, case_id, version)
    kept, dot, zoom = _with_readings(asked.kept), asked.query["dot"] or 0, asked.query["zoom"]
    chosen = kept.once(chosen_readings, asked.choice)
    if dot >= len(chosen.reading):
        raise Http404
    zoom = MOST_ZOOM if zoom is None else zoom
    return JsonResponse(about_dot(kept, chosen, dot, zoom, asked.query["number"]))


@gzip_page
def drive_levels(request: HttpRequest, case_id: int, version: int, drive_id: int) -> HttpResponse:
    asked = _Asked(request, case_id, version)
    if drive_id not in asked.kept.drive_ids:
        raise Http404
    choices = (asked.query[x] for x in ("cell", "start_s", "end_s"))
    return JsonResponse(chart.chart(_with_readings(asked.kept), drive_id, *choices))


@gzip_page
def whole(request: HttpRequest, case_id: int) -> HttpResponse:
    """All of the map at once, for scripts. The pages do not use it."""
    if not (results := CaseState(case_id).results):
        raise Http404
    kept = reopen(results.folder)
    return JsonResponse(map_layers(kept.case, kept.findings, kept.drive_ids))


def _with_readings(kept: KeptMap) -> KeptMap:
    if not kept.findings:
        raise Http404
    return kept
