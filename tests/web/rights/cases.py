"""What test_roles.py expects of the routes in routes/cases.py."""

FIELD = {"cases", "status", "plan", "plan-gpx"}
"""Open to a field team."""
VALUES = {"export": {"name": "findings.csv"}}
"""For a route, the values in its address, where 1 will not do."""
