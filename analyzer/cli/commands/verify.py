from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar
from analyzer.errors import InputError

_DIFFERS = 1


def command(
    bundle: Annotated[Path, typer.Argument(help="The zip file or a signed PDF, as received.")],
    unlimited: Annotated[
        bool,
        typer.Option("--unlimited", help="Do whatever work it asks for. For a sender you trust."),
    ] = False,
    trust: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="CERT.pem",
            help="Require a signature that this certificate vouches for. May be repeated.",
        ),
    ] = None,
    original: Annotated[
        Path | None,
        typer.Option(metavar="FILE.pdf", help="Require that a PDF only adds signatures to this."),
    ] = None,
) -> None:
    """Check a bundle's hashes and recompute its findings. Exit 1 if anything differs.

    The signature is checked too, of a bundle or of a PDF.
    """
    from analyzer.cli.watchdog import watched
    from analyzer.evidence import signed, work
    from analyzer.evidence.verify import verify_bundle

    trusted = signed.read_trusted(trust or ())
    suffix = bundle.suffix.lower()
    is_pdf = suffix == ".pdf" or (suffix != ".zip" and signed.starts_as_pdf(bundle))
    if original and not is_pdf:
        raise InputError(f"{bundle}: is not a PDF, and --original is for PDFs. Leave it out.")
    limits = watched(*work.allowance(bundle), partial(work.TooMuchWorkError, bundle))
    with nullcontext() if unlimited else limits, progress_bar() as progress:
        if is_pdf:
            before = signed.read_pdf(original, original) if original else None
            signature = signed.check_pdf_bytes(signed.read_pdf(bundle, bundle), trusted, before)
            ok, text = signature.ok, _about_a_pdf(signature.ok, signature.text, original)
        else:
            verification = verify_bundle(bundle, progress, limited=not unlimited, trusted=trusted)
            ok, text = verification.ok, verification.text()
    print(text)
    if not ok:
        raise typer.Exit(_DIFFERS)


def _about_a_pdf(ok: bool, signature: str, original: Path | None) -> str:
    if not ok:
        return f"NOT VERIFIED.\n  {signature}"
    only = f", and nothing else is added to {original}" if original else ""
    return f"Verified: the signature is whole{only}. No finding is checked.\n  {signature}"
