"""What test_roles.py expects of the routes in routes/drives.py."""

TOKEN = {"transfers", "transfer", "transfer-file"}
"""Open to an upload token."""
FIELD = TOKEN | {
    "tokens",
    "token-revoke",
    "transfer-discard",
    "upload-withdraw",
    "log",
    "drive",
    "drives",
    "upload-file",
    "drive-withdraw",
    "drive-equipment",
    "drive-add",
    "drive-read",
}
"""Open to a field team."""
VALUES = {}
"""For a route, the values in its address, where 1 will not do."""
