"""What test_roles.py expects of the routes in routes/drives.py."""

FIELD = {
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
