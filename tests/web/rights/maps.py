"""What test_roles.py expects of the routes in routes/maps.py."""

FIELD = {"map"}
"""Open to a field team."""
VALUES = {}
"""For a route, the values in its address, where 1 will not do."""
