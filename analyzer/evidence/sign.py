"""Writing a signed copy of a PDF or a bundle."""

import os
import shutil
import zipfile
from collections.abc import Callable
from pathlib import Path

from analyzer.errors import InputError
from analyzer.evidence import manifest, members
from analyzer.evidence.archive import add_member, open_archive
from analyzer.evidence.signed import check_signed_copy, read_file, read_pdf, starts_as_pdf
from analyzer.output import whole_file, write_whole
from analyzer.signing import certificates
from analyzer.signing.certificates import Certificate
from analyzer.signing.cms import sign_detached
from analyzer.signing.key import Key, read_key
from analyzer.signing.pdf import sign_pdf
from analyzer.words import printable


def sign_file(path: Path, key_file: Path, out: Path, password: Callable[[], str]) -> Certificate:
    """Give the signer's certificate. `password` is called only where the key has one."""
    for source in (path, key_file):
        if os.path.realpath(out) == os.path.realpath(source):
            raise InputError(f"{source}: would be overwritten. Give --out another name.")
    is_pdf = starts_as_pdf(path)
    if not is_pdf and os.path.isfile(path) and not zipfile.is_zipfile(path):  # noqa: PTH113
        raise InputError(f"{path}: is neither a PDF nor a bundle. Only those can be signed.")
    content = read_pdf(path, path) if is_pdf else _sound_manifest(path)
    if out.suffix.lower() != (suffix := ".pdf" if is_pdf else ".zip"):
        raise InputError(f"--out {out}: is a signed copy of {path}. End the name in {suffix}.")
    key = read_key(read_file(key_file, key_file, certificates.MAX_BYTES), str(key_file), password)
    if is_pdf:
        write_whole(out, sign_pdf(content, key, str(path)))
    else:
        _sign_bundle(path, content, key, out)
    return Certificate.of(key.signing_cert)


def _sound_manifest(path: Path) -> bytes:
    with open_archive(path, path) as archive:
        contents = members.read_manifest(archive, path)
        if manifest.SIGNATURE in archive.names:
            raise InputError(
                f"{path}: is signed already, and a bundle takes one signature. "
                "Sign the bundle as it was before."
            )
        _, faults = members.check_hashes(archive, contents, archive.sha256)
        if faults:
            raise InputError(
                f"{path}: is not signed, as it does not match its manifest. "
                f"{printable(faults[0])} Make the bundle again."
            )
        return archive.read_index(manifest.MANIFEST)


def _sign_bundle(path: Path, index: bytes, key: Key, out: Path) -> None:
    with whole_file(out) as copy:
        shutil.copyfile(path, copy)
        add_member(copy, manifest.SIGNATURE, sign_detached(index, key), like=manifest.MANIFEST)
        outcome = check_signed_copy(copy, path, ())
        if not outcome.ok:
            raise InputError(f"{path}: is not signed, as it would fail `verify`. {outcome.text}")
