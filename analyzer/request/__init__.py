"""Asking the other side to coordinate a station (clauses 4.1 and 4.2)."""
