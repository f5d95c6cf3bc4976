"""A private key and its certificates, from a PKCS #12 file."""

from collections.abc import Callable

from asn1crypto import keys, x509
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)
from pyhanko.sign.signers import SimpleSigner
from pyhanko_certvalidator.registry import SimpleCertificateStore

from analyzer.errors import InputError
from analyzer.signing.certificates import is_pkcs12, unfit_to_sign

Key = SimpleSigner


def read_key(content: bytes, label: str, password: Callable[[], str]) -> Key:
    """`password` is called only where the key has one. `label` names the file."""
    cure = "Export the key together with its certificate, as a .p12 or .pfx file."
    if not is_pkcs12(content):
        raise InputError(f"{label}: is not a PKCS #12 file. {cure}")
    opened = _opened(content, "") or _opened(content, password())
    if opened is None:
        raise InputError(f"{label}: the password is wrong, or the file is damaged. Try it again.")
    if opened.key is None:
        raise InputError(f"{label}: holds no private key. {cure}")
    if opened.cert is None:
        raise InputError(f"{label}: holds no certificate for its key. {cure}")
    if not isinstance(opened.key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise InputError(f"{label}: is neither an RSA nor an EC key. Use one of those.")
    own, *issuers = (
        x509.Certificate.load(x.certificate.public_bytes(Encoding.DER))
        for x in (opened.cert, *opened.additional_certs)
    )
    if fault := unfit_to_sign(own):
        raise InputError(f"{label}: its certificate {fault}. Ask its issuer for another.")
    private = opened.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    store = SimpleCertificateStore.from_certs(issuers)
    return SimpleSigner(own, keys.PrivateKeyInfo.load(private), store)


def _opened(content: bytes, password: str) -> pkcs12.PKCS12KeyAndCertificates | None:
    try:
        return pkcs12.load_pkcs12(content, password.encode(errors="surrogateescape") or None)
    except ValueError:
        return None
