"""Signatures on PDFs and bundles."""
