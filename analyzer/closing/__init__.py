"""The close of a complaint: the same roads, before and after the change."""

from analyzer.closing.as_json import closing_document
from analyzer.closing.close import Closing, close_case
from analyzer.closing.files import closing_files

__all__ = ["Closing", "close_case", "closing_document", "closing_files"]
