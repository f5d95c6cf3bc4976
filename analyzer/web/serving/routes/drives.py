"""Drives, and their uploads."""

from analyzer.web.pages.views import (
    drives,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.routes.table import (
    CASE,
    DO,
    DRIVE,
    FORM,
    SHOW,
    routes,
)

ROUTES = [
    *routes(
        Open.SIGNED_IN,
        (CASE + "drives/", "drives", drives.listing, FORM),
        (DRIVE, "drive", drives.detail, FORM),
        (DRIVE + "add/", "drive-add", drives.add_files, FORM),
        (DRIVE + "withdraw", "drive-withdraw", drives.withdraw, DO),
        (DRIVE + "read", "drive-read", drives.read_again, DO),
        (DRIVE + "equipment/", "drive-equipment", drives.change_equipment, FORM),
        ("uploads/<int:upload_id>/", "log", drives.log_settings, FORM),
        ("uploads/<int:upload_id>/file", "upload-file", drives.original, SHOW),
        ("uploads/<int:upload_id>/withdraw", "upload-withdraw", drives.withdraw_upload, DO),
    ),
    *routes(
        Open.ADMINISTRATORS,
        (DRIVE + "exclude/", "exclude", drives.exclude, FORM),
        (DRIVE + "include", "include", drives.include, DO),
        ("uploads/<int:upload_id>/exclude/", "log-exclude", drives.exclude_log, FORM),
        ("uploads/<int:upload_id>/include", "log-include", drives.include_log, DO),
    ),
]
