"""Limits on input, well above real use: 10 million readings in the plain log are under 1 GB."""

MAX_FILE_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_PACKING_RATIO = 200
"""Logs pack 5 to 50 times. Checked only beyond `ALWAYS_UNPACKED_BYTES`."""
ALWAYS_UNPACKED_BYTES = 50_000_000
MAX_ZIP_MEMBERS = 1_000
MAX_SHEET_CELLS = 100_000_000
MAX_LINE_BYTES = 1_000_000
MAX_COLUMNS = 5_000
MAX_PREAMBLE_LINES = 20_000
MAX_PREAMBLE_BYTES = 4_000_000
MAX_TITLE_LINES = 200
"""Above the header of a station list or a calibration table."""
