"""All routes, and the pages for what goes wrong."""

from analyzer.web.pages.views import site
from analyzer.web.serving.routes import cases, desk, drives, exchange, filing, maps

urlpatterns = [
    route for group in (desk, cases, maps, drives, filing, exchange) for route in group.ROUTES
]

handler400, handler403 = site.bad_request, site.forbidden
handler404, handler500 = site.not_found, site.fault
