"""Every route, with who may open it and by which methods."""

from django.urls import URLPattern, path
from django.views.decorators.http import require_http_methods

from analyzer.web.access import Open, View
from analyzer.web.views import accounts, cases, drives, equipment, findings, register, reports, site

SHOW, FORM, DO = ("GET", "HEAD"), ("GET", "HEAD", "POST"), ("POST",)


def _routes(audience: Open, *rows: tuple[str, str, View, tuple[str, ...]]) -> list[URLPattern]:
    patterns = []
    for route, name, view, methods in rows:
        guarded = require_http_methods(methods)(view)
        guarded.audience = audience
        patterns.append(path(route, guarded, name=name))
    return patterns


_CASE, _DRIVE, _FILING = (
    "cases/<int:case_id>/",
    "drives/<int:drive_id>/",
    "filings/<int:filing_id>/",
)

urlpatterns = [
    *_routes(
        Open.ANYONE,
        ("sign-in/", "sign-in", accounts.sign_in, FORM),
        ("welcome/<slug:token>/", "welcome", accounts.welcome, FORM),
        ("desk.css", "style", site.style, SHOW),
    ),
    *_routes(
        Open.SIGNED_IN,
        ("", "cases", cases.listing, SHOW),
        ("assets/<str:name>", "asset", site.asset, SHOW),
        ("sign-out/", "sign-out", accounts.sign_out, DO),
        ("password/", "password", accounts.change_password, FORM),
        (_CASE + "status", "status", cases.status, SHOW),
        (_CASE + "map", "map", findings.map_data, SHOW),
        (_CASE + "drives/", "drives", drives.listing, FORM),
        (_CASE + "plan/", "plan", findings.plan, SHOW),
        (_CASE + "plan.gpx", "plan-gpx", findings.plan_gpx, SHOW),
        (_DRIVE, "drive", drives.detail, FORM),
        (_DRIVE + "add/", "drive-add", drives.add_files, FORM),
        (_DRIVE + "withdraw", "drive-withdraw", drives.withdraw, DO),
        (_DRIVE + "read", "drive-read", drives.read_again, DO),
        (_DRIVE + "equipment/", "drive-equipment", drives.change_equipment, FORM),
        ("uploads/<int:upload_id>/", "log", drives.log_settings, FORM),
        ("uploads/<int:upload_id>/file", "upload-file", drives.original, SHOW),
        ("uploads/<int:upload_id>/withdraw", "upload-withdraw", drives.withdraw_upload, DO),
    ),
    *_routes(
        Open.ADMINISTRATORS,
        ("cases/new/", "case-new", cases.setup, FORM),
        (_CASE, "findings", findings.overview, SHOW),
        (_CASE + "setup/", "setup", cases.setup, FORM),
        (_CASE + "analyse", "analyse", cases.analyse_again, DO),
        (_CASE + "folder.zip", "case-folder", cases.folder, SHOW),
        (_CASE + "<int:version>/segments/<int:segment>/", "segment", findings.segment, SHOW),
        (_CASE + "exports/<str:name>", "export", findings.export, SHOW),
        (_CASE + "report/", "report", reports.overview, FORM),
        (_CASE + "report/details/", "details", reports.details, FORM),
        (_CASE + "report/preview", "preview", reports.order_preview, DO),
        (_CASE + "report/preview.pdf", "preview-pdf", reports.preview, SHOW),
        (_DRIVE + "exclude/", "exclude", drives.exclude, FORM),
        (_DRIVE + "include", "include", drives.include, DO),
        ("uploads/<int:upload_id>/exclude/", "log-exclude", drives.exclude_log, FORM),
        ("uploads/<int:upload_id>/include", "log-include", drives.include_log, DO),
        ("filings/", "filings", reports.filings, SHOW),
        (_FILING, "filing", reports.filing, FORM),
        (_FILING + "<str:name>", "filing-file", reports.filed_file, SHOW),
        ("register/", "register", register.listing, SHOW),
        ("register/new/", "entry-new", register.edit, FORM),
        ("register/<int:entry_id>/", "entry", register.edit, FORM),
        ("register/<int:entry_id>/delete", "entry-delete", register.delete, DO),
        ("equipment/", "equipment", equipment.listing, SHOW),
        ("equipment/new/", "equipment-new", equipment.edit, FORM),
        ("equipment/<int:equipment_id>/", "equipment-edit", equipment.edit, FORM),
        ("users/", "users", accounts.users, SHOW),
        ("users/new/", "user-new", accounts.edit_user, FORM),
        ("users/<int:user_id>/", "user", accounts.edit_user, FORM),
        ("users/<int:user_id>/link", "user-link", accounts.password_link, DO),
        ("audit/", "audit", site.audit_log, SHOW),
    ),
]

handler400, handler403 = site.bad_request, site.forbidden
handler404, handler500 = site.not_found, site.fault
