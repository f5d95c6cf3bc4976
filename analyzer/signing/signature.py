"""The outcome of checking a signature."""

from dataclasses import dataclass

from analyzer.words import printable


@dataclass(frozen=True)
class Signature:
    """Every text in it is safe to print."""

    ok: bool
    """It is whole, adds nothing else, and is vouched for if any certificate was trusted."""
    vouched: bool
    signer: str
    """The name in the signer's certificate; empty if none can be read."""
    text: str
    """Who signed, or why the signature fails."""


class SignatureError(Exception):
    """A signature fails. The message is a sentence with the cause."""

    def __init__(self, cause: str, signer: str = "") -> None:
        super().__init__(cause)
        self.signer = signer


class AdditionError(Exception):
    """A revision of a PDF does more than sign. The message says what: "page 2 is changed"."""


def failed(cause: str, signer: str = "") -> Signature:
    return Signature(ok=False, vouched=False, signer=signer, text=printable(cause))
