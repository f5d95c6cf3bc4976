"""Telling a full disk from other faults."""

import errno
import re

FULL = (
    "The desk's disk is full, so this may not have been stored. Tell whoever runs the desk, and "
    "do it again once there is room. What was stored before is safe."
)

_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SAID = re.compile("no space left|disk is full|disk i/o error|quota exceeded|file too large", re.I)
"""By SQLite, Arrow and GDAL, which give no error number. SQLite has an I/O error for a full disk
where it cannot make its journal."""


def is_disk_full(error: BaseException | None) -> bool:
    """Whether that is what lies behind `error`, however often it has been reworded."""
    for _ in range(50):
        if error is None:
            break
        if isinstance(error, OSError) and error.errno in _CODES:
            return True
        is_a_librarys = type(error).__module__.partition(".")[0] in (
            "sqlite3",
            "rasterio",
            "pyarrow",
        )
        is_unnumbered = isinstance(error, OSError) and error.errno is None
        if (is_a_librarys or is_unnumbered) and _SAID.search(str(error)):
            return True
        error = error.__cause__ or error.__context__
    return False
