"""The map, described once. The PDF and the desk each draw it."""
