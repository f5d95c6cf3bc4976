"""PAdES signatures on a PDF: making one, and checking those that it has."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from analyzer.errors import InputError
from analyzer.signing.additions import check_additions
from analyzer.signing.certificates import Certificate
from analyzer.signing.cms import DIGEST, Signer, check_detached
from analyzer.signing.key import Key
from analyzer.signing.revisions import SignedRange, before_signing, signed_ranges
from analyzer.signing.signature import AdditionError, Signature, SignatureError, failed
from analyzer.signing.trust import judge

MAX_SIGNATURES = 20
_HEXADECIMAL = re.compile(rb"<[0-9a-fA-F]*+>")


class _Signed(NamedTuple):
    signer: Signer
    boxed_pages: list[int]


def sign_pdf(content: bytes, key: Key, label: str) -> bytes:
    """The same bytes, and after them an invisible signature (PAdES B-B)."""
    try:
        writer = IncrementalPdfFileWriter(io.BytesIO(content), strict=False)
        if writer.prev.encrypted:
            raise ValueError("it is locked with a password")
        taken = {name for name, *_ in fields.enumerate_sig_fields(writer.prev)}
        names = (f"Signature{number}" for number in range(1, len(taken) + 2))
        settings = signers.PdfSignatureMetadata(
            field_name=next(name for name in names if name not in taken),
            md_algorithm=DIGEST,
            subfilter=fields.SigSeedSubFilter.PADES,
        )
        signed = io.BytesIO()
        signers.sign_pdf(writer, settings, key, output=signed)
    except Exception as error:  # pyHanko has no one class for a file that it cannot take
        raise InputError(
            f"{label}: cannot be signed ({ascii(str(error))[1:-1]:.200}). Write the PDF again."
        ) from error
    outcome = check_pdf(signed.getvalue(), (), content)
    if not outcome.ok:
        raise InputError(f"{label}: is not signed, as it would fail `verify`. {outcome.text}")
    return signed.getvalue()


def check_pdf(
    content: bytes, trusted: Sequence[Certificate], original: bytes | None = None
) -> Signature:
    """With `original`, the signatures must be all that is added to it, and only the new ones count.

    Every signature must be whole, and one must be vouched for if any certificate is trusted.
    """
    try:
        signatures = _whole_signatures(content, original)
    except SignatureError as error:
        return failed(str(error), error.signer)
    outcomes = [judge(x.signer, trusted) for x in signatures]
    chosen = max((n for n, x in enumerate(outcomes) if x.vouched), default=0)
    outcome = outcomes[chosen]
    for later, other in zip(signatures[chosen + 1 :], outcomes[chosen + 1 :], strict=True):
        if outcome.vouched and later.boxed_pages:
            return failed(
                f'After "{outcome.signer}" signed, "{other.signer}" put a box on page '
                f"{later.boxed_pages[0]}, and no trusted certificate vouches for that signer.",
                outcome.signer,
            )
    remarks = [
        f'Also signed by "{x.signer}"{"" if x.vouched else ", who is not vouched for"}.'
        for x in outcomes
        if x is not outcome
    ]
    if pages := sorted({page for x in signatures for page in x.boxed_pages}):
        remarks.append(
            f"What a signature's box says is its signer's own (page {', '.join(map(str, pages))})."
        )
    return replace(outcome, text=" ".join([outcome.text, *remarks]))


def _whole_signatures(content: bytes, original: bytes | None) -> list[_Signed]:
    ranges = signed_ranges(content)
    if len(ranges) > MAX_SIGNATURES:
        raise SignatureError(f"The PDF has more than the limit of {MAX_SIGNATURES} signatures.")
    made_by = {x: _signer(content, x) for x in ranges}
    new = [x for x in ranges if x.end > len(original or b"")]
    people = [made_by[x].certificate.name for x in new if not made_by[x].is_timestamp]
    if not people:
        beyond = " beyond those of the original" if original and ranges != new else ""
        raise SignatureError(f"The PDF has no signature that can be read{beyond}.")
    if original is not None and not content.startswith(original):
        raise SignatureError(
            "The signed PDF does not start with the original's bytes: it is another document, or "
            "the signing program wrote it anew. Sign the original itself, without saving it first.",
            people[0],
        )
    before = before_signing(content) if original is None else original
    signatures, name = [], people[0]
    for signed in new:
        signer, after = made_by[signed], content[: signed.end]
        when = f'with the signature of "{signer.certificate.name}"'
        pages = _additions(before, after, signed, when, name) if before else []
        if signer.is_timestamp and pages:
            raise SignatureError(f"A timestamp puts a box on page {pages[0]}.", name)
        if not signer.is_timestamp:
            signatures.append(_Signed(signer, pages))
        before = after
    if content[new[-1].end :].strip():
        _additions(content[: new[-1].end], content, None, f'after "{people[-1]}" signed', name)
    return signatures


def _signer(content: bytes, signed: SignedRange) -> Signer:
    gap = content[signed.gap_start : signed.gap_end]
    if signed.end > len(content) or len(gap) % 2 or not _HEXADECIMAL.fullmatch(gap):
        raise SignatureError("The PDF has been changed, saved anew or cut off since it was signed.")
    covered = content[: signed.gap_start] + content[signed.gap_end : signed.end]
    return check_detached(bytes.fromhex(gap[1:-1].decode()), covered, "The PDF")


def _additions(
    before: bytes, after: bytes, signed: SignedRange | None, when: str, signer: str
) -> list[int]:
    try:
        return check_additions(before, after, signed)
    except AdditionError as error:
        raise SignatureError(f"Content was added {when}: {error}.", signer) from error
    except Exception as error:  # a stranger's file may break the reader in any way
        raise SignatureError(
            f"What was added {when} cannot be read, so it may be more than a signature.", signer
        ) from error
