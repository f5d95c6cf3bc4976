"""Drives, their uploads, and the tokens that can upload."""

from analyzer.web.pages.views import (
    drives,
    tokens,
    transfers,
)
from analyzer.web.serving.access import Open
from analyzer.web.serving.interface import ROOT
from analyzer.web.serving.routes.table import (
    CASE,
    DO,
    DRIVE,
    FORM,
    SHOW,
    routes,
)

TRANSFER = ROOT + "/<slug:transfer_id>"

ROUTES = [
    *routes(
        Open.UPLOADERS,
        (ROOT, "transfers", transfers.begin, DO),
        (TRANSFER, "transfer", transfers.whole, (*FORM, "DELETE")),
        (TRANSFER + "/<slug:sha256>", "transfer-file", transfers.one_file, (*SHOW, "PATCH")),
    ),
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
        ("unfinished/<slug:transfer_id>/discard", "transfer-discard", transfers.discard, DO),
        ("tokens/", "tokens", tokens.listing, FORM),
        ("tokens/<int:token_id>/revoke", "token-revoke", tokens.revoke, DO),
    ),
    *routes(
        Open.ADMINISTRATORS,
        (DRIVE + "exclude/", "exclude", drives.exclude, FORM),
        (DRIVE + "include", "include", drives.include, DO),
        ("uploads/<int:upload_id>/exclude/", "log-exclude", drives.exclude_log, FORM),
        ("uploads/<int:upload_id>/include", "log-include", drives.include_log, DO),
    ),
]
