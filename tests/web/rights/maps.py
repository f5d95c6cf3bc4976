"""What test_roles.py expects of the routes in routes/maps.py."""

FIELD = {"map", "map-start", "map-view", "map-backdrop", "map-reading", "drive-levels"}
"""Open to a field team."""
VALUES = {"drive-levels": {"drive_id": 1}}
"""For a route, the values in its address, where 1 will not do."""
