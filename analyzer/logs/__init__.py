"""From a log in any known format to the readings table."""

from analyzer.logs.reader import read_log
from analyzer.logs.recognise import is_track

__all__ = ["is_track", "read_log"]
