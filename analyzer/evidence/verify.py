"""Checking a bundle, with nothing but the zip."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from analyzer.case.case import Case, load_case
from analyzer.chain import analyze, measure, without_prediction
from analyzer.errors import InputError
from analyzer.evidence import (
    compare,
    earlier,
    manifest,
    members,
    provenance,
    signed,
    statements,
    whereabouts,
    work,
)
from analyzer.evidence.archive import Archive, open_archive
from analyzer.evidence.manifest import Manifest
from analyzer.evidence.map_excerpt import FILES as MAP_FILES
from analyzer.evidence.names import NamedFolder
from analyzer.evidence.report_check import check_report, text_lines
from analyzer.findings import Findings, Input
from analyzer.progress import Progress, silent
from analyzer.report.answer import blind_spots, doubts, headline
from analyzer.report.as_json import findings_document
from analyzer.report.exports import export_bytes
from analyzer.report.hashing import sha256_of
from analyzer.report.inputs import for_the_recipient
from analyzer.report.pdf import render_report
from analyzer.report.wording import load_wording
from analyzer.scratch import scratch_folder
from analyzer.signing.certificates import Certificate
from analyzer.signing.signature import Signature
from analyzer.words import printable

MAX_FINDINGS_BYTES = 1_000_000_000
MAX_REPORT_BYTES = signed.MAX_PDF_BYTES


@dataclass(frozen=True)
class Verification:
    """Every text in it is safe to print."""

    differences: tuple[str, ...]
    answer: tuple[str, ...]
    """The recomputed finding in plain words; empty if it could not be recomputed."""
    report_confirmed: bool
    """Whether the PDF is, byte for byte, the one that the inputs give, but for any signature."""
    report: tuple[str, ...]
    """What can be told of the PDF, beyond any difference."""
    notes: tuple[str, ...]
    side_by_side: tuple[str, ...] = ()
    """For a bundle by an earlier method: what it states, beside what today's method gives."""
    findings: Findings | None = field(default=None, repr=False, compare=False)
    """As recomputed, if they could be. The files that they name are gone, and their text is the
    sender's: see `printable`."""
    contents: Manifest | None = field(default=None, repr=False, compare=False)
    signature: Signature | None = None
    """That on the manifest. One that fails is also among the differences."""

    @property
    def ok(self) -> bool:
        return not self.differences

    def text(self) -> str:
        count = len(self.differences)
        outcome = f"NOT VERIFIED: {count:,} difference{'s' * (count > 1)}."
        if self.ok and self.side_by_side:
            outcome = (
                "Verified by today's method: every hash matches, the bundle agrees with itself, "
                "and each accused cell is still accused, with a stated margin at most "
                f"{earlier.TOLERANCE_DB:g} dB above today's."
            )
        elif self.ok:
            outcome = (
                f"Verified{'' if self.report_confirmed else ' in substance'}: "
                "every hash matches, and the inputs give the stated findings "
                f"(within {compare.TOLERANCE_DB:g} dB and {compare.TOLERANCE_M:g} m)."
            )
        sections = [[outcome, *self.differences]]
        if self.signature and self.signature.ok:
            sections.append(["Signature", self.signature.text])
        if self.side_by_side:
            sections.append(["The bundle was made by an earlier method", *self.side_by_side])
        if self.report:
            sections.append(list(self.report))
        if self.answer:
            sections.append(["Recomputed", *self.answer])
        sections.append(["Notes", *self.notes])
        return "\n\n".join("\n  ".join(section) for section in sections)


def verify_bundle(
    path: Path,
    progress: Progress = silent,
    *,
    label: Path | None = None,
    limited: bool = True,
    trusted: Sequence[Certificate] = (),
) -> Verification:
    """Check a bundle, or raise `InputError` if it is none or is unsafe to unpack.

    `label` is what messages call the file. If `limited`, it may ask for only so much work.
    If any certificate is `trusted`, the bundle needs a signature that one of them vouches for.
    """

    def safe_progress(stage: str, done: int, total: int) -> None:
        progress(printable(stage), done, total)

    label = label or path
    try:
        with open_archive(path, label) as archive, scratch_folder() as folder:
            contents = members.read_manifest(archive, label)
            bounded = label if limited else None
            return _verify(
                archive, contents, sha256_of(path), folder, safe_progress, bounded, trusted
            )
    except work.TooMuchWorkError:
        raise
    except MemoryError as error:
        raise InputError(f"{label}: cannot be checked in the memory that there is.") from error
    except OSError as error:
        raise InputError(
            f"{label}: cannot be unpacked ({error.strerror}). "
            "Set TMPDIR to a folder that you may write to and that has room."
        ) from error
    except InputError as error:
        raise InputError(printable(str(error))) from error


def _verify(
    archive: Archive,
    contents: Manifest,
    sha256: str,
    folder: Path,
    progress: Progress,
    bounded: Path | None,
    trusted: Sequence[Certificate],
) -> Verification:
    """`bounded` is what a refusal calls the bundle, where its work is limited."""
    unpack = partial(archive.unpack, folder=folder)
    hashes, differences = members.check_hashes(archive, contents, unpack, progress)
    signature = signed.check_manifest(archive, differences, trusted)
    if signature and not signature.ok:
        differences.append(signature.text)
    elif trusted and not signature:
        differences.append("The bundle is not signed, so no certificate can vouch for it.")
    checked = Verification((), (), False, (), ())
    try:
        if bounded:
            work.check_before_loading(folder, bounded, archive.limit_bytes)
        case = _case(contents, folder)
        if bounded:
            work.check_stations(case, bounded)
        stated = _stated(hashes, folder) if contents.method < manifest.METHOD else None
        if earlier.is_earlier(stated):
            checked = _by_an_earlier_method(case, stated, contents, hashes, folder, progress)
        else:
            checked = _by_this_method(case, contents, hashes, folder, progress, trusted)
        differences += checked.differences
    except (work.TooMuchWorkError, MemoryError):
        raise
    except InputError as error:
        differences.append(f"The findings cannot be checked. {error}".replace("\n", " "))
    except Exception as error:  # a stranger's files: no fault of ours may pass them
        differences.append(f"The findings cannot be checked: {error!r:.300}")
    notes = [*checked.notes, f"Dated {contents.date}, made by {_release(contents)}."]
    if signature:
        notes.append(f"The zip's SHA-256: {sha256}")
    else:
        notes.append(f"This bundle has no signature. Have the sender confirm its SHA-256: {sha256}")

    def shown(texts: Iterable[str]) -> tuple[str, ...]:
        return tuple(printable(text.replace(f"{folder}{os.sep}", "")) for text in texts)

    return Verification(
        shown(differences),
        shown(checked.answer),
        checked.report_confirmed,
        shown(checked.report),
        shown(notes),
        shown(checked.side_by_side),
        checked.findings,
        contents,
        signature,
    )


def _by_this_method(
    case: Case,
    contents: Manifest,
    hashes: dict[str, str],
    folder: Path,
    progress: Progress,
    trusted: Sequence[Certificate],
) -> Verification:
    findings = (measure if contents.prediction_failed else analyze)(
        case, screening=contents.screening, robustness=contents.robustness, progress=progress
    )
    notes, confirmed = provenance.notes_on(case, contents), False
    if contents.prediction_failed:
        findings = without_prediction(findings, "The sender's could not be made.")
        notes.append("The sender's prediction could not be made, so there is none to check.")
    elif findings.prediction_failure:
        notes.append(f"The prediction could not be recomputed. {findings.prediction_failure}")
    document = findings_document(for_the_recipient(findings), contents.date)
    stated = {
        name: _read(folder, name, MAX_FINDINGS_BYTES)
        for name in (manifest.FINDINGS_JSON, manifest.FINDINGS_CSV)
        if name in hashes
    }
    renamed = compare.name_differences(stated, document)
    in_report: list[str] = []
    report: list[str] = []
    if manifest.REPORT in hashes:
        progress("Writing the report again", 0, 1)
        ours = _own_report(findings, contents, hashes, folder)
        theirs = _read(folder, manifest.REPORT, MAX_REPORT_BYTES)
        theirs, signature = signed.split_report(theirs, ours, trusted)
        if signature and not signature.ok:
            in_report = [f"{manifest.REPORT}: {signature.text}"]
        else:
            confirmed, excuse = theirs == ours, whereabouts.OTHER_NAMES * bool(renamed)
            in_report, report = check_report(theirs, ours, findings, contents, excuse)
            if signature:
                report.append(f"It is compared as it was before signing. {signature.text}")
    progress("Comparing", 0, 1)
    verbatim = confirmed and not renamed
    differences = _findings_differences(findings, document, stated, verbatim=verbatim)
    differences += provenance.input_differences(contents, hashes, findings, folder)
    differences += in_report
    (differences if confirmed else notes).extend(_unchecked_members(findings, contents, hashes))
    own = whereabouts.by_built_in_places(findings)
    notes = [*whereabouts.notes_on(case, own, renamed), *notes]
    return Verification(
        tuple(differences), _answer(own), confirmed, tuple(report), tuple(notes), (), own
    )


def _by_an_earlier_method(
    case: Case,
    stated: Any,
    contents: Manifest,
    hashes: dict[str, str],
    folder: Path,
    progress: Progress,
) -> Verification:
    """Without a prediction: the bundle holds terrain along the earlier method's paths alone."""
    # There, a track without a zone had that of its log.
    drives = [
        x.model_copy(update={"track_timezone": x.track_timezone or x.timezone})
        for x in case.settings.drives
    ]
    zoned = replace(case, settings=case.settings.model_copy(update={"drives": drives}))
    findings = replace(measure(zoned, screening=contents.screening, progress=progress), case=case)
    findings = whereabouts.by_built_in_places(findings)
    table = _read(folder, manifest.FINDINGS_CSV, MAX_FINDINGS_BYTES)
    lines = text_lines(_read(folder, manifest.REPORT, MAX_REPORT_BYTES))
    compared = earlier.compare_methods(stated, table, lines, findings, contents)
    differences = [
        *compared.faults,
        *provenance.input_differences(contents, hashes, findings, folder),
    ]
    differences += compared.overturned
    changed = (
        f"The method has changed since {_release(contents)}, which is the release that reproduces "
        "this bundle."
    )
    if compared.overturned:
        differences[-1] += f" {changed}"
    report = (
        f"{manifest.REPORT} and the predictions are NOT CONFIRMED. {changed} To rely on today's "
        f"method, unpack the zip and write your own: borderfield report {manifest.CASE} "
        "--out own.pdf",
    )
    notes = [*provenance.notes_on(case, contents), *_unchecked_members(findings, contents, hashes)]
    return Verification(
        tuple(differences),
        _answer(findings),
        False,
        report,
        tuple(notes),
        tuple(compared.side_by_side),
        findings,
    )


def _answer(findings: Findings) -> tuple[str, ...]:
    remarks = [*doubts(findings), *blind_spots(findings)]
    return *headline(findings), *(remark.text for remark in remarks)


def _release(contents: Manifest) -> str:
    return f"Borderfield {contents.software.get('borderfield', 'of unknown version'):.40}"


def _stated(hashes: dict[str, str], folder: Path) -> Any:
    """The stated findings, if they can be read. If not, comparing them will say why."""
    if not set(manifest.REQUIRED) <= set(hashes):
        return None
    try:
        return manifest.strict_json(_read(folder, manifest.FINDINGS_JSON, MAX_FINDINGS_BYTES))
    except ValueError:
        return None


def _case(contents: Manifest, folder: Path) -> Case:
    case = load_case(folder / manifest.CASE, confined=True)
    names = {
        folder / x.used: x.name for x in contents.inputs if x.used in contents.files and x.used
    }
    # Maps are read only in the two forms that a bundle has.
    others = {key: None for key, x in MAP_FILES.items() if getattr(case.settings, key) != x}
    return replace(
        case,
        folder=NamedFolder(case.folder.root, confined=True, names=names),
        settings=case.settings.model_copy(update=others),
    )


def _read(folder: Path, name: str, most_bytes: int) -> bytes:
    if (folder / name).stat().st_size > most_bytes:
        raise InputError(f"{name}: is over the limit of {most_bytes:,} bytes.")
    return (folder / name).read_bytes()


def _findings_differences(
    findings: Findings, document: compare.Record, files: dict[str, bytes], *, verbatim: bool
) -> list[str]:
    """Software that writes the very same report words the findings the same: `verbatim`."""
    differences = []
    if (stated := files.get(manifest.FINDINGS_JSON)) is not None:
        differences = compare.json_differences(stated, document, verbatim=verbatim)
        if not differences:
            answer = manifest.strict_json(stated).get("answer")
            differences = [
                f"{manifest.FINDINGS_JSON}: its answer does not state {words}."
                for words in statements.unstated_in_answer(answer, findings)
            ]
    if (stated := files.get(manifest.FINDINGS_CSV)) is not None:
        table = export_bytes(findings, "findings.csv")
        in_table = compare.csv_differences(stated, table, verbatim=verbatim)
        if differences and in_table:  # as a rule the same ones over again
            in_table = [f"{manifest.FINDINGS_CSV}: differs too, in {len(in_table):,} of its rows."]
        differences += in_table
    return differences


def _unchecked_members(findings: Findings, contents: Manifest, hashes: dict[str, str]) -> list[str]:
    """Members that a reader could take for evidence, though nothing recomputed vouches for them."""
    known = {*manifest.REQUIRED, manifest.README, contents.wording}
    known |= {name for source in contents.inputs for name in (source.original, source.used)}
    propagation = findings.case.settings.propagation
    ground = [*findings.case.settings.terrain, *propagation.clutter, *propagation.land_cover]
    settings = findings.case.settings
    ground += filter(None, [propagation.sea, settings.roads, settings.base_map])
    known |= {f"{manifest.CASE_FOLDER}/{name}" for name in ground}
    lines = [f"{name}: is no input and no result." for name in hashes if name not in known]
    own_readme = hashlib.sha256(manifest.readme(findings)).hexdigest()
    if hashes.get(manifest.README, own_readme) != own_readme:
        lines.append(f"{manifest.README}: is not the one that this release writes.")
    return lines


def _own_report(
    findings: Findings, contents: Manifest, hashes: dict[str, str], folder: Path
) -> bytes:
    def unpacked(member: str | None) -> Path | None:
        return folder / member if member and member in hashes else None

    listed = [
        (Input(x.role, x.name, unpacked(x.used) or folder / f"absent {number}"), x.sha256)
        for number, x in enumerate(contents.inputs)
    ]
    return render_report(
        replace(findings, inputs=tuple(source for source, _ in listed)),
        date=contents.date,
        hashes={source.path: sha256 for source, sha256 in listed},
        wording=load_wording(findings.case, unpacked(contents.wording)),
    )
