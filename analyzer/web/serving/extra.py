"""The desk's own dependencies are optional: say so before an import fails."""

from importlib.util import find_spec

from analyzer.errors import InputError

_PACKAGES = ("django", "waitress", "filelock", "js_lib_leaflet")


def require_web() -> None:
    if missing := [name for name in _PACKAGES if find_spec(name) is None]:
        raise InputError(
            f"The desk needs the extra `web`, and {missing[0]} is not installed. "
            'In the checkout, run: python -m pip install ".[web]"'
        )
