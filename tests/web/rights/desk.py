"""What test_roles.py expects of the routes in routes/desk.py."""

OPEN = {"sign-in", "welcome", "style"}
"""Open to anyone."""
FIELD = {"asset", "sign-out", "password", "glossary"}
"""Open to a field team."""
VALUES = {"asset": {"name": "map.js"}}
"""For a route, the values in its address, where 1 will not do."""
