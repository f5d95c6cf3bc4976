"""`predict` is a common name for a script, and Python finds the user's own before ours."""

import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from analyzer.errors import InputError

_OURS = Path(__file__).resolve().parents[1] / "predict" / "__init__.py"


class ShadowedError(InputError, ImportError):
    pass


def refuse_another_predict() -> None:
    """Without running it."""
    if "predict" in sys.modules:
        found = getattr(sys.modules["predict"], "__file__", None)
    else:
        spec = importlib.util.find_spec("predict")
        found = spec.origin if spec else None
    if found and Path(found).resolve() != _OURS:
        own = Path(found).parent if Path(found).name == "__init__.py" else found
        raise ShadowedError(
            f"{own}: hides Borderfield's own package, which is also called predict. "
            "Rename yours, and start Python again."
        ) from None


@contextmanager
def explained() -> Iterator[None]:
    """For work that may not need `predict`, and so may succeed beside the user's own."""
    try:
        yield
    except ImportError:
        refuse_another_predict()
        raise
