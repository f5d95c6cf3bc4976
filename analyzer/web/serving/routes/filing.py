"""The report, and its filing."""

from analyzer.web.pages.views import (
    filing,
    reports,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import (
    CASE,
    DO,
    FILING,
    FORM,
    SHOW,
    routes,
)

ROUTES = [
    *routes(
        Open.ADMINISTRATORS,
        (CASE + "report/", "report", reports.overview, FORM),
        (CASE + "report/details/", "details", reports.details, FORM),
        (CASE + "report/file/", "file", filing.check_and_file, FORM),
        (CASE + "report/preview", "preview", reports.order_preview, DO),
        (CASE + "report/preview.pdf", "preview-pdf", reports.preview, SHOW),
        ("filings/", "filings", reports.filings, SHOW),
        (FILING, "filing", reports.filing, FORM),
        (FILING + "<str:name>", "filing-file", reports.filed_file, SHOW),
    ),
]
