"""A bundle's members against its manifest."""

from collections.abc import Callable
from pathlib import Path

from analyzer.errors import InputError
from analyzer.evidence import manifest
from analyzer.evidence.archive import Archive, DamagedError
from analyzer.evidence.manifest import Manifest
from analyzer.progress import Progress, silent


def read_manifest(archive: Archive, label: Path) -> Manifest:
    if manifest.MANIFEST not in archive.names:
        raise InputError(
            f"{label}: is not a bundle, as it has no {manifest.MANIFEST} at its top. "
            "Give the zip as `borderfield bundle` wrote it."
        )
    try:
        return manifest.read_manifest(archive.read_index(manifest.MANIFEST), label)
    except DamagedError as error:
        raise InputError(
            f"{label}: its {manifest.MANIFEST} is damaged. Ask the sender for it again."
        ) from error


def check_hashes(
    archive: Archive, contents: Manifest, sha256: Callable[[str], str], progress: Progress = silent
) -> tuple[dict[str, str], list[str]]:
    """The hashes of the members that are listed, and the faults. `sha256` reads no other member."""
    hashes = {}
    absent = {*contents.files, *manifest.REQUIRED}.difference(archive.names)
    faults = [f"{name}: is missing." for name in sorted(absent)]
    for done, name in enumerate(archive.names):
        progress("Checking hashes", done, len(archive.names))
        if name in (manifest.MANIFEST, manifest.SIGNATURE):
            continue
        if name not in contents.files:
            faults.append(f"{name}: is not listed in the manifest.")
            continue
        try:
            hashes[name] = sha256(name)
        except DamagedError:
            faults.append(f"{name}: is damaged, and cannot be unpacked.")
            continue
        if hashes[name] != contents.files[name]:
            faults.append(f"{name}: has been changed: its SHA-256 hash is not the manifest's.")
    return hashes, faults
