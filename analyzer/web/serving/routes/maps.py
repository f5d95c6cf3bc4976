"""What the map asks for."""

from analyzer.web.pages.views import (
    findings,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import (
    CASE,
    SHOW,
    routes,
)

ROUTES = [
    *routes(
        Open.SIGNED_IN,
        (CASE + "map", "map", findings.map_data, SHOW),
    ),
]
