"""Sending logs to a desk, by the interface of docs/uploads.md. It needs no extra."""
