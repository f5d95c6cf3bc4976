"""From drive-test logs to a cross-border interference complaint.

    import borderfield

    findings = borderfield.analyze("case.toml")
    print(findings.summary())
    findings.write_report("report.pdf")

`analyze` judges a case, and `help(borderfield.Findings)` describes the tables that it gives.
`read_log` reads one log, and `basic_loss` is ITU-R P.452-18. Bad input raises `InputError`.
"""

import importlib
from typing import TYPE_CHECKING

try:
    from analyzer.shadowing import refuse_another_predict
except ImportError as _error:
    raise ImportError(
        "A module of your own called analyzer hides the package of that name, which Borderfield "
        "needs. Rename yours, and start Python again."
    ) from _error

from analyzer.errors import InputError
from analyzer.version import __version__ as __version__

refuse_another_predict()

__all__ = ["Findings", "InputError", "analyze", "basic_loss", "read_log"]

if TYPE_CHECKING:
    from analyzer.library.analysis import analyze
    from analyzer.library.findings import Findings
    from analyzer.library.logs import read_log
    from predict import basic_loss
else:
    _HOMES = {
        "Findings": "analyzer",
        "analyze": "analyzer",
        "basic_loss": "predict",
        "read_log": "analyzer.library.logs",
    }

    def __getattr__(name: str) -> object:
        """Load pandas and the compiled code only when they are needed."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
