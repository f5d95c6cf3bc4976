"""The layout of a bundle, format 1. Later releases may add keys and files, and change none."""

import datetime
import hashlib
import json
import platform
import zlib
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Annotated, Any, Literal

import shapely
from pydantic import BaseModel, Field, StrictBool, ValidationError

from analyzer.errors import InputError
from analyzer.findings import Findings
from analyzer.ground import naming
from analyzer.report.hashing import sha256_of
from analyzer.resources import DATA, TEMPLATES
from analyzer.version import __version__

FORMAT = 1
METHOD = 2
"""Goes up when the same inputs give other findings. That of release 0.1.0 is 1."""

MANIFEST = "manifest.json"
SIGNATURE = "manifest.json.p7s"
README = "README.txt"
REPORT = "report.pdf"
FINDINGS_JSON = "findings.json"
FINDINGS_CSV = "findings.csv"
CASE_FOLDER = "case"
CASE = f"{CASE_FOLDER}/case.toml"
ORIGINALS_FOLDER = "originals"
WORDING_FOLDER = "wording"
REQUIRED = (REPORT, FINDINGS_JSON, FINDINGS_CSV, CASE)

_LIBRARIES = (
    "font-roboto", "numba", "numpy", "pandas", "pillow", "pyarrow", "pyproj", "rasterio",
    "reportlab", "scipy", "shapely",
)  # fmt: skip

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class Source(BaseModel):
    """One input, as the report lists it."""

    role: str
    name: str
    sha256: Sha256
    original: str | None = None
    """The member that holds it byte for byte, if any does."""
    used: str | None = None
    """The member that the bundled case reads for it: that same one, or one with new file names."""


class MapPart(BaseModel):
    """The part of the sender's roads, or base map and relief, that the report shows."""

    key: str
    """That of the bundled case which names it."""
    member: str
    credits: list[str]
    cut_from: str | None = None
    cut_from_sha256: Sha256 | None = None
    """The sender's whole file, which is not passed on."""


class Manifest(BaseModel):
    format: Literal[1] = 1
    method: int = 1
    date: datetime.date
    screening: StrictBool
    robustness: StrictBool
    prediction_failed: StrictBool = False
    """The sender's prediction could not be made, so there is none to check."""
    report_reproducible: StrictBool
    """Whether the bundle's own contents gave the very same PDF when it was made."""
    wording: str | None = None
    """The member that holds the sender's own text for the report, if there is one."""
    software: dict[str, str]
    inputs: list[Source]
    map_parts: list[MapPart] = Field(default_factory=list)
    files: dict[str, Sha256]
    """Every member but the manifest and its signature."""

    def text(self) -> str:
        return self.model_dump_json(indent=1) + "\n"


def read_manifest(content: bytes, bundle: Path) -> Manifest:
    cure = "Ask the sender for the file that `borderfield bundle` wrote."
    try:
        document = strict_json(content)
        number = document["format"]
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"{bundle}: its {MANIFEST} is not a bundle's. {cure}") from error
    if isinstance(number, int) and number > FORMAT:
        raise InputError(
            f"{bundle}: is in format {number}, and this release reads up to {FORMAT}. "
            "Install a newer Borderfield."
        )
    try:
        return Manifest.model_validate(document)
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        raise InputError(
            f"{bundle}: its {MANIFEST} is not a bundle's ({key:.200}: {fault['msg']}). {cure}"
        ) from error


def strict_json(content: bytes) -> Any:
    """JSON that every reader takes the same way: no key twice, no NaN. Else ValueError."""

    def table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise ValueError("a key is given twice")
        return found

    def constant(name: str) -> None:
        raise ValueError(f"{name} is not a number")

    try:
        return json.loads(content, object_pairs_hook=table, parse_constant=constant)
    except RecursionError as error:
        raise ValueError("it is nested too deeply") from error


def readme(findings: Findings) -> bytes:
    text = Path(__file__).with_name("readme.txt").read_text(encoding="utf-8")
    if findings.case.settings.made_up:
        text = f"THE DATA IN THIS BUNDLE IS MADE UP.\n\n{text}"
    if credits := [*findings.credits, *naming.credits(findings)]:
        text += "\nData credits\n" + "".join(f"  {credit}\n" for credit in credits)
    return text.encode()


def software() -> dict[str, str]:
    """All that the last digit of a figure, or a byte of the report, can depend on."""
    return {
        "borderfield": __version__,
        "build": _build(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "geos": shapely.geos_version_string,
        "zlib": zlib.ZLIB_RUNTIME_VERSION,
        **{name: metadata.version(name) for name in _LIBRARIES},
    }


@cache
def _build() -> str:
    """A digest of the code, data and report text, which can differ under one version number."""
    analyzer = DATA.parent
    paths = [*DATA.rglob("*"), *TEMPLATES.glob("report/*")]
    paths += [*analyzer.rglob("*.py"), *(analyzer.parent / "predict").rglob("*.py")]
    hashes = sorted(sha256_of(path) for path in paths if path.is_file())
    return hashlib.sha256("".join(hashes).encode()).hexdigest()[:16]
