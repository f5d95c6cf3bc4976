"""The sender's PDF against the one that the inputs give: by bytes, else by text."""

import io
import logging
import re

from analyzer.evidence import manifest
from analyzer.evidence.manifest import REPORT, Manifest
from analyzer.evidence.statements import unstated_in_report
from analyzer.findings import Findings

OTHER_REPORT = f"{REPORT}: is not the report that the inputs give."

_MOST_LINES = 10
_PAGE_NUMBER = re.compile(r"Page \d+ of \d+")


def check_report(
    theirs: bytes, ours: bytes, findings: Findings, contents: Manifest, excuse: str = ""
) -> tuple[list[str], list[str]]:
    """The differences, and what else can be told of the PDF.

    Other libraries may change its bytes, and another release its words. The manifest is only the
    sender's word on that, so nothing in it excuses the PDF from stating the finding.
    `excuse` is a further cause for which its bytes may differ.
    """
    if theirs == ours:
        return [], [f"{REPORT} is, byte for byte, the report that these findings give."]
    their_lines, our_lines = text_lines(theirs), text_lines(ours)
    if not their_lines:
        return [OTHER_REPORT, f"{REPORT}: has no text that can be read."], []
    faults = [
        f"{REPORT}: does not state {words}."
        for words in unstated_in_report(their_lines, findings, contents)
    ]
    changes = _only_in("the sender's", their_lines, our_lines)
    changes += _only_in("the recomputed", our_lines, their_lines)
    others = [key for key, x in manifest.software().items() if contents.software.get(key) != x]
    may_differ = {"borderfield", "build"}.intersection(others) if changes else others
    changes = changes or ["It has the same lines of text."]
    if faults or (contents.report_reproducible and not (may_differ or excuse)):
        return [OTHER_REPORT, *faults], [f"{REPORT}, beside the recomputed report", *changes]
    cause = excuse or "The manifest says that the bundle does not give the very same PDF"
    if others:
        cause = f"The manifest names other software than this ({', '.join(others)})"
    return [], [
        f"{REPORT} states the recomputed finding, but its bytes are NOT CONFIRMED. {cause}. To "
        f"rely on all of it, unpack the zip and write your own: borderfield report {manifest.CASE} "
        "--out own.pdf",
        *changes,
    ]


def text_lines(pdf: bytes) -> list[str]:
    """Each line of its text but the page numbers; none if it cannot be read."""
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        text = "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages)
    except Exception:  # a stranger's file may break the reader in any way
        return []
    lines = (" ".join(line.split()) for line in _PAGE_NUMBER.sub("", text).splitlines())
    return [line for line in lines if line]


def _only_in(whose: str, lines: list[str], others: list[str]) -> list[str]:
    shared = set(others)
    own = [line for line in dict.fromkeys(lines) if line not in shared]
    shown = [f"Only in {whose}: {line:.200}" for line in own[:_MOST_LINES]]
    return shown + [f"and {len(own) - _MOST_LINES:,} more lines"] * (len(own) > _MOST_LINES)
