"""Cases, their findings and their plans."""

from analyzer.web.pages.views import (
    agreements,
    cases,
    findings,
    home,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import (
    CASE,
    DO,
    FORM,
    SHOW,
    routes,
)

ROUTES = [
    *routes(
        Open.SIGNED_IN,
        ("", "cases", home.home, SHOW),
        (CASE + "status", "status", cases.status, SHOW),
        (CASE + "plan/", "plan", findings.plan, SHOW),
        (CASE + "plan.gpx", "plan-gpx", findings.plan_gpx, SHOW),
    ),
    *routes(
        Open.ADMINISTRATORS,
        ("cases/new/", "case-new", cases.setup, FORM),
        (CASE, "findings", findings.overview, SHOW),
        (CASE + "setup/", "setup", cases.setup, FORM),
        ("agreements/new/", "agreement-new", agreements.edit, FORM),
        (CASE + "agreement/", "agreement", agreements.edit, FORM),
        (CASE + "agreement.toml", "agreement-file", agreements.file, SHOW),
        (CASE + "sides", "swap-sides", cases.swap_sides, DO),
        (CASE + "analyse", "analyse", cases.analyse_again, DO),
        (CASE + "folder.zip", "case-folder", cases.folder, SHOW),
        (CASE + "<int:version>/segments/<int:segment>/", "segment", findings.segment, SHOW),
        (CASE + "exports/<str:name>", "export", findings.export, SHOW),
    ),
]
