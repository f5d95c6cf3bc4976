"""Detached CMS signatures (RFC 5652). A bundle has one on its manifest, and a PDF on its bytes."""

import asyncio
import hashlib
from dataclasses import dataclass

from asn1crypto import cms, parser, x509
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from analyzer.signing.certificates import Certificate
from analyzer.signing.key import Key
from analyzer.signing.signature import SignatureError

DIGEST = "sha256"
_FORGEABLE = ("md2", "md5", "sha1")
_LEAST_RSA_BITS = 2048


@dataclass(frozen=True)
class Signer:
    """The maker of a signature that is whole."""

    certificate: Certificate
    issuers: tuple[x509.Certificate, ...]
    """The other certificates that came with the signature."""
    is_timestamp: bool
    """It only dates the content, and does not stand for it."""


def sign_detached(content: bytes, key: Key) -> bytes:
    """The signature, in DER."""
    return asyncio.run(key.async_sign_general_data(content, DIGEST, use_cades=True)).dump()


def check_detached(signature: bytes, content: bytes, what: str) -> Signer:
    """Raise `SignatureError` unless it is whole. `what` names the content: "The PDF"."""
    try:
        return _check(signature, content, what)
    except SignatureError:
        raise
    except Exception as error:  # a stranger's file may break the parser in any way
        raise SignatureError("The signature is damaged, or of an unknown kind.") from error


def _check(signature: bytes, content: bytes, what: str) -> Signer:
    envelope = cms.ContentInfo.load(signature)
    if signature[parser.peek(signature) :].strip(b"\0"):  # a PDF pads it with zeros
        raise ValueError("bytes follow the signature")
    signed = envelope["content"]
    certificates = extract_certificate_info(signed)
    own = Certificate.of(certificates.signer_cert)
    (info,) = signed["signer_infos"]
    digest = info["digest_algorithm"]["algorithm"].native
    public = certificates.signer_cert.public_key
    if digest in _FORGEABLE or (public.algorithm == "rsa" and public.bit_size < _LEAST_RSA_BITS):
        raise SignatureError(
            f'The signature of "{own.name}" is too weak to rely on: it needs SHA-256 or better, '
            f"and an RSA key at least {_LEAST_RSA_BITS} bits.",
            own.name,
        )
    inner = signed["encap_content_info"]
    is_timestamp, dated = inner["content_type"].native == "tst_info", True
    if is_timestamp:  # RFC 3161: what is signed is a token that holds the content's digest
        imprint = inner["content"].parsed["message_imprint"]
        ours = hashlib.new(imprint["hash_algorithm"]["algorithm"].native, content).digest()
        dated, content = ours == imprint["hashed_message"].native, bytes(inner["content"])
    unchanged, genuine = validate_sig_integrity(
        info,
        certificates.signer_cert,
        "tst_info" if is_timestamp else "data",
        hashlib.new(digest, content).digest(),
    )
    if not (unchanged and dated):
        raise SignatureError(f'{what} has been changed since "{own.name}" signed it.', own.name)
    if not genuine:
        raise SignatureError(
            f'The signature is damaged, or was not made with the key of "{own.name}".', own.name
        )
    return Signer(own, tuple(certificates.other_certs), is_timestamp)
