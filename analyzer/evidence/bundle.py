"""Writing a bundle."""

import datetime
from pathlib import Path

from analyzer.errors import InputError
from analyzer.evidence import manifest
from analyzer.evidence.archive import write_zip
from analyzer.evidence.manifest import Manifest, Source
from analyzer.evidence.names import portable_part
from analyzer.evidence.portable import PortableCase
from analyzer.evidence.report_check import OTHER_REPORT
from analyzer.evidence.signed import check_pdf_bytes, read_pdf
from analyzer.evidence.verify import Verification, verify_bundle
from analyzer.evidence.work import TooMuchWorkError
from analyzer.findings import Findings
from analyzer.maps.backdrop import has_backdrop
from analyzer.maps.drawn import recording
from analyzer.output import whole_file
from analyzer.progress import Progress, silent
from analyzer.report.as_json import findings_json
from analyzer.report.exports import write_export
from analyzer.report.hashing import sha256_of
from analyzer.report.inputs import for_the_recipient, refuse_an_input
from analyzer.report.pdf import render_report
from analyzer.report.wording import own_wording
from analyzer.scratch import scratch_folder

_DIFFERENCES_SHOWN = 5


def write_bundle(
    findings: Findings,
    path: Path,
    *,
    date: datetime.date | None = None,
    report: bytes | None = None,
    signed_report: Path | None = None,
    progress: Progress = silent,
) -> tuple[str, ...]:
    """Write the bundle, once it has passed `verify`, and give the warnings about it.

    `report` is the PDF, if it has been rendered already from these findings and this `date`.
    `signed_report` is a signed copy of that PDF, to pack in its place.
    """
    date = date or findings.case.settings.report.date or datetime.datetime.now(datetime.UTC).date()
    _check_unchanged(findings)
    refuse_an_input(findings, path)

    with whole_file(path) as packed, scratch_folder() as scratch:
        hashes = _hashes([x.path for x in findings.inputs], progress)
        with recording() as drawn:
            if report is None or has_backdrop(findings.case) or findings.case.settings.roads:
                progress("Writing the report", 0, 1)
                rendered = render_report(findings, date=date, hashes=hashes)
                report = report or rendered
        case = PortableCase(findings, scratch, drawn)
        hashes |= _hashes([x for x in case.members.values() if x not in hashes], silent)
        if signed_report:
            report = _signed_copy(signed_report, report, date)
        results = _write_results(findings, report, date, scratch)
        wording = None
        if own_file := own_wording():
            wording = f"{manifest.WORDING_FOLDER}/{portable_part(own_file.name)}"
            results[wording] = own_file
        hashes |= _hashes(list(results.values()), silent)
        members = case.members | results
        contents = Manifest(
            method=manifest.METHOD,
            date=date,
            screening=findings.screening,
            robustness=findings.robustness is not None,
            prediction_failed=bool(findings.prediction_failure),
            report_reproducible=True,
            wording=wording,
            software=manifest.software(),
            inputs=[
                Source(
                    role=x.role,
                    name=x.name.encode(errors="replace").decode(),
                    sha256=hashes[x.path],
                    original=case.original.get(x.path),
                    used=case.used.get(x.path),
                )
                for x in findings.inputs
            ],
            map_parts=case.map_parts,
            files={name: hashes[members[name]] for name in sorted(members)},
        )

        def pack() -> None:
            (scratch / manifest.MANIFEST).write_bytes(contents.text().encode())
            index = {manifest.MANIFEST: scratch / manifest.MANIFEST}
            write_zip(members | index, packed, date, progress)
            _check_unchanged(findings)

        pack()
        try:
            verification = verify_bundle(packed, progress, label=path)
        except TooMuchWorkError as error:
            case.warnings.append(
                f"The recipient must verify it with --unlimited, as {error.cause}."
            )
            verification = verify_bundle(packed, progress, label=path, limited=False)
        if verification.differences == (OTHER_REPORT,):  # the same in substance, but not in bytes
            contents.report_reproducible = False
            pack()
            case.warnings.append(
                f"The bundle's contents do not give the very same {manifest.REPORT}, so `verify` "
                "will confirm what it states but not its bytes."
            )
        else:
            _check(verification, path)
    return tuple(case.warnings)


def _signed_copy(path: Path, report: bytes, date: datetime.date) -> bytes:
    content = read_pdf(path, path)
    if not content.startswith(report):
        raise InputError(
            f"{path}: does not start with the report that this case gives for {date}. Give the "
            "report's own --date, or write the report again and sign it without saving it first."
        )
    signature = check_pdf_bytes(content, (), report)
    if not signature.ok:
        raise InputError(f"{path}: is not packed. {signature.text} Sign the report afresh.")
    return content


def _check_unchanged(findings: Findings) -> None:
    for source in findings.inputs:
        if source.changed():
            raise InputError(f"{source.path}: has changed since the analysis. Run it again.")


def _hashes(paths: list[Path], progress: Progress) -> dict[Path, str]:
    hashes = dict.fromkeys(paths, "")
    for done, path in enumerate(hashes):
        progress("Hashing", done, len(hashes))
        hashes[path] = sha256_of(path)
    return hashes


def _write_results(
    findings: Findings, report: bytes, date: datetime.date, scratch: Path
) -> dict[str, Path]:
    contents = {
        manifest.REPORT: report,
        manifest.README: manifest.readme(findings),
        manifest.FINDINGS_JSON: findings_json(for_the_recipient(findings), date).encode() + b"\n",
    }
    for name, content in contents.items():
        (scratch / name).write_bytes(content)
    write_export(findings, "findings.csv", scratch / manifest.FINDINGS_CSV)
    return {name: scratch / name for name in (*contents, manifest.FINDINGS_CSV)}


def _check(verification: Verification, path: Path) -> None:
    if not verification.ok:
        raise InputError(
            f"{path}: is not written, because it would fail `verify`:\n  "
            + "\n  ".join(verification.differences[:_DIFFERENCES_SHOWN])
            + "\nIf an input has changed since the analysis, run it again."
        )
