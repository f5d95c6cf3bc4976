"""Whether a trusted certificate vouches for a signer, today and with what is at hand."""

import asyncio
from collections.abc import Sequence

from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathBuildingError

from analyzer.signing.certificates import Certificate, out_of_date, unfit_to_sign
from analyzer.signing.cms import Signer
from analyzer.signing.signature import Signature, failed

_MOST_ISSUERS = 10
"""The search for a chain grows steeply with their number."""


def judge(signer: Signer, trusted: Sequence[Certificate]) -> Signature:
    """The outcome for a signature that is whole."""
    own = signer.certificate
    whole = f'Signed by "{own.name}", and unchanged since.'
    if not trusted:
        text = (
            f"{whole} The name is not vouched for: have the signer confirm the certificate's "
            f"SHA-256, {own.sha256}."
        )
        return Signature(ok=True, vouched=False, signer=own.name, text=text)
    try:
        voucher = _voucher(signer, trusted)
    except _UnvouchedError as cause:
        return failed(f'The signature of "{own.name}" is whole, but {cause}.', own.name)
    by = "That certificate is trusted."
    if voucher != own:
        by = f'The trusted certificate of "{voucher.name}" vouches for the signer.'
    return Signature(ok=True, vouched=True, signer=own.name, text=f"{whole} {by}")


class _UnvouchedError(Exception):
    pass


def _voucher(signer: Signer, trusted: Sequence[Certificate]) -> Certificate:
    own = signer.certificate
    cause = f"its certificate is not trusted, nor issued by one that is (SHA-256 {own.sha256})"
    try:
        if fault := unfit_to_sign(own.parsed()):
            raise _UnvouchedError(f"its certificate {fault}")
    except ValueError as error:
        raise _UnvouchedError("its certificate is damaged") from error
    if own in trusted:
        return own
    for authority in trusted:
        try:
            if not _issued(authority, signer):
                continue
        except Exception as error:  # a stranger's certificates may break the check in any way
            cause = f'its chain to the trusted "{authority.name}" fails ({error!s:.200})'
            continue
        if fault := out_of_date(authority.parsed()):
            cause = f'the trusted certificate of "{authority.name}" {fault}'
            continue
        return authority
    raise _UnvouchedError(cause)


def _issued(authority: Certificate, signer: Signer) -> bool:
    """By the path validation of RFC 5280, which takes any trusted certificate for an authority."""
    root = authority.parsed()
    if not root.ca:
        return False
    context = ValidationContext(trust_roots=[root], allow_fetching=False)
    issuers = signer.issuers[:_MOST_ISSUERS]
    validator = CertificateValidator(signer.certificate.parsed(), issuers, context)
    try:
        asyncio.run(validator.async_validate_path())
    except Exception as error:
        if isinstance(error, PathBuildingError) or signer.certificate.parsed().self_issued:
            return False
        raise
    return True
