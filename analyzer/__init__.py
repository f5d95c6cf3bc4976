"""From drive logs to findings.

`analyze`, `Findings` and `InputError` are public, here and in `borderfield`. The modules below this
one are not.
"""

from typing import TYPE_CHECKING, Any

from analyzer.errors import InputError

if TYPE_CHECKING:
    from analyzer.library.analysis import analyze
    from analyzer.library.findings import Findings

__all__ = ["Findings", "InputError", "analyze"]

_LAZY = {"analyze": "analyzer.library.analysis", "Findings": "analyzer.library.findings"}


def __getattr__(name: str) -> Any:
    """Load pandas only when it is needed, so that the command line starts at once."""
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import importlib

    return getattr(importlib.import_module(_LAZY[name]), name)
