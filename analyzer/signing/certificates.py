"""Certificates, as files give them."""

import datetime
import hashlib
from dataclasses import dataclass, field

from asn1crypto import pem, pkcs12, x509

from analyzer.errors import InputError
from analyzer.words import printable

MAX_BYTES = 1_000_000
"""For a file of certificates, or a key."""
_NAME_LENGTH = 100


@dataclass(frozen=True)
class Certificate:
    name: str
    """Its holder, with the organisation. Safe to print, but anyone can write any name."""
    sha256: str
    valid_until: datetime.date
    pem: bytes = field(repr=False)

    @classmethod
    def of(cls, parsed: x509.Certificate) -> "Certificate":
        der = parsed.dump()
        return cls(
            _name(parsed.subject),
            hashlib.sha256(der).hexdigest(),
            parsed.not_valid_after.date(),
            pem.armor("CERTIFICATE", der),
        )

    def parsed(self) -> x509.Certificate:
        return x509.Certificate.load(pem.unarmor(self.pem)[2])


def read_certificates(content: bytes, label: str) -> list[Certificate]:
    """Those of a PEM or DER file, which must hold no private key. `label` names the file."""
    cure = "Give the certificate alone, as a PEM or DER file (.pem, .crt or .cer)."
    if len(content) > MAX_BYTES:
        raise InputError(f"{label}: is too large to be a certificate. {cure}")
    if b"PRIVATE KEY-----" in content or is_pkcs12(content):
        raise InputError(f"{label}: holds a private key, which must stay with its owner. {cure}")
    try:
        blocks = [content]
        if pem.detect(content):
            armoured = pem.unarmor(content.removeprefix(b"\xef\xbb\xbf"), multiple=True)
            blocks = [der for kind, _, der in armoured if kind == "CERTIFICATE"]
        found = [Certificate.of(x509.Certificate.load(der, strict=True)) for der in blocks]
    except Exception:  # a stranger's file may break the parser in any way
        found = []
    if not found:
        raise InputError(f"{label}: holds no certificate that can be read. {cure}")
    return list(dict.fromkeys(found))


def out_of_date(certificate: x509.Certificate) -> str | None:
    """Why it is not valid now, as the end of a sentence."""
    now = datetime.datetime.now(datetime.UTC)
    if now > certificate.not_valid_after:
        return f"expired on {certificate.not_valid_after:%Y-%m-%d}"
    if now < certificate.not_valid_before:
        return f"is not valid before {certificate.not_valid_before:%Y-%m-%d %H:%M} UTC"
    return None


def unfit_to_sign(certificate: x509.Certificate) -> str | None:
    """Why its key may not sign now, as the end of a sentence."""
    usage = certificate.key_usage_value
    if usage is not None and not usage.native & {"digital_signature", "non_repudiation"}:
        return "is not issued for signing"
    return out_of_date(certificate)


def is_pkcs12(content: bytes) -> bool:
    try:
        return pkcs12.Pfx.load(content)["version"].native == "v3"
    except Exception:
        return False


def _name(subject: x509.Name) -> str:
    parts = []
    for key in ("common_name", "organization_name"):
        value = subject.native.get(key, [])
        parts += value if isinstance(value, list) else [value]
    name = ", ".join(dict.fromkeys(map(str, parts))) or subject.human_friendly or "no name"
    return printable(name)[:_NAME_LENGTH]
