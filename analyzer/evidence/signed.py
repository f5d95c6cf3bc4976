"""Checking a signed PDF or bundle. A bad file gives a failing `Signature`, and no error.

pyHanko is imported only where there is a signature to check.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from analyzer.errors import InputError
from analyzer.evidence import manifest, members
from analyzer.evidence.archive import Archive, DamagedError, open_archive
from analyzer.signing.certificates import MAX_BYTES, Certificate, read_certificates
from analyzer.signing.revisions import before_signing, claims_a_signature, is_pdf
from analyzer.signing.signature import Signature, SignatureError, failed

MAX_PDF_BYTES = 100_000_000


def read_trusted(paths: Iterable[Path]) -> list[Certificate]:
    return [
        x for path in paths for x in read_certificates(read_file(path, path, MAX_BYTES), str(path))
    ]


def check_signed_pdf(path: Path, trusted: Sequence[Certificate]) -> Signature | None:
    """None if the PDF has no signature."""
    try:
        content = read_pdf(path, Path(path.name))
    except InputError as error:
        return failed(str(error))
    return check_pdf_bytes(content, trusted) if claims_a_signature(content) else None


def check_signed_copy(signed: Path, original: Path, trusted: Sequence[Certificate]) -> Signature:
    """Whether `signed` is `original`, a PDF or a bundle, with a signature and nothing else."""
    copy, source = Path("The signed file"), Path("The original")
    try:
        if starts_as_pdf(original):
            return check_pdf_bytes(read_pdf(signed, copy), trusted, read_pdf(original, source))
        with open_archive(original, source) as ours, open_archive(signed, copy) as theirs:
            return _check_bundle_copy(theirs, ours, trusted)
    except InputError as error:
        return failed(str(error))
    except DamagedError as error:
        return failed(f"The bundle's {error} is damaged, and cannot be unpacked.")


def check_pdf_bytes(
    content: bytes, trusted: Sequence[Certificate], original: bytes | None = None
) -> Signature:
    from analyzer.signing.pdf import check_pdf

    if not claims_a_signature(content):
        return failed("The PDF is not signed.")
    return check_pdf(content, trusted, original)


def check_manifest(
    archive: Archive, faults: Sequence[str], trusted: Sequence[Certificate]
) -> Signature | None:
    """None if the bundle is not signed. `faults` are those of its members against the manifest."""
    if manifest.SIGNATURE not in archive.names:
        return None
    from analyzer.signing.cms import check_detached
    from analyzer.signing.trust import judge

    try:
        signature, index = map(archive.read_index, (manifest.SIGNATURE, manifest.MANIFEST))
        signer = check_detached(signature, index, "The bundle's manifest")
    except DamagedError:
        return failed("The signature is damaged, and cannot be unpacked.")
    except SignatureError as error:
        return failed(str(error), error.signer)
    name = signer.certificate.name
    if signer.is_timestamp:
        return failed("The bundle has a timestamp in place of a signature.", name)
    if faults:
        return failed(f'The bundle is not as "{name}" signed it. {faults[0]}', name)
    return judge(signer, trusted)


def split_report(
    theirs: bytes, ours: bytes, trusted: Sequence[Certificate]
) -> tuple[bytes, Signature | None]:
    """A bundle's report as it was before any signing, and its signature.

    The manifest's signer answers for the bundle, so the report's need not be vouched for.
    """
    if theirs == ours or not claims_a_signature(theirs):
        return theirs, None
    unsigned = ours if theirs.startswith(ours) else before_signing(theirs) or ours
    signature = check_pdf_bytes(theirs, trusted, unsigned)
    if trusted and not signature.ok:
        signature = check_pdf_bytes(theirs, (), unsigned)
    return unsigned, signature


def starts_as_pdf(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return is_pdf(file.read(8))
    except OSError:
        return False


def read_pdf(path: Path, label: Path) -> bytes:
    content = read_file(path, label, MAX_PDF_BYTES)
    if not is_pdf(content):
        raise InputError(f"{label}: is not a PDF. Give the PDF itself.")
    return content


def read_file(path: Path, label: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{label}: cannot be read ({error.strerror}). Check the path.") from error
    if len(content) > most_bytes:
        raise InputError(f"{label}: is over the limit of {most_bytes:,} bytes. Check the path.")
    return content


def _check_bundle_copy(theirs: Archive, ours: Archive, trusted: Sequence[Certificate]) -> Signature:
    contents = members.read_manifest(ours, Path("The original"))
    if manifest.MANIFEST not in theirs.names or (
        theirs.sha256(manifest.MANIFEST) != ours.sha256(manifest.MANIFEST)
    ):
        return failed("The signed file is not this bundle: its manifest is another.")
    _, faults = members.check_hashes(theirs, contents, theirs.sha256)
    return check_manifest(theirs, faults, trusted) or failed("The bundle is not signed.")
