"""What the map asks for. A field team sees all of it, as it sees every drive."""

from analyzer.web.pages.views import maps
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import CASE, DRIVE, SHOW, routes

_MAP = CASE + "map/<int:version>/"

ROUTES = [
    *routes(
        Open.SIGNED_IN,
        (CASE + "map", "map", maps.whole, SHOW),
        (_MAP + "start", "map-start", maps.first_view, SHOW),
        (_MAP + "view", "map-view", maps.view, SHOW),
        (_MAP + "backdrop", "map-backdrop", maps.backdrop, SHOW),
        (_MAP + "reading", "map-reading", maps.reading, SHOW),
        (_MAP + DRIVE + "levels", "drive-levels", maps.drive_levels, SHOW),
    ),
]
