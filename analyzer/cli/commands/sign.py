import getpass
import os
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import wrote
from analyzer.errors import InputError

_VARIABLE = "BORDERFIELD_KEY_PASSWORD"


def command(
    file: Annotated[Path, typer.Argument(help="The PDF or the bundle.")],
    key: Annotated[
        Path, typer.Option(metavar="FILE.p12", help="Your private key with its certificate.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the signed copy.")],
) -> None:
    """Sign a PDF or a bundle.

    The key's password is asked for, or taken from BORDERFIELD_KEY_PASSWORD.
    """
    from analyzer.evidence.sign import sign_file

    signer = sign_file(file, key, out, partial(_password, key))
    wrote(out)
    print(f'Signed by "{signer.name}", whose certificate is valid until {signer.valid_until}.')
    print(f"The certificate's SHA-256: {signer.sha256}")


def _password(key: Path) -> str:
    if _VARIABLE in os.environ:
        return os.environ[_VARIABLE]
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(
            f"{key}: has a password, and there is no terminal to ask on. Put it in {_VARIABLE}."
        )
    return getpass.getpass(f"Password for {key}: ")
