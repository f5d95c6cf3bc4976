"""Throw-away keys, with names that are plainly made up."""

import datetime
import secrets

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12

NAME = "Made-up Test Signer"
PASSWORD = "made-up password"


def make_key(
    folder,
    name=NAME,
    password=PASSWORD,
    *,
    rsa_bits=0,
    issuer=None,
    ca=False,
    days=(-1, 30),
    extensions=(),
):
    """Write a key and its certificate, and give the paths of the .p12 and the .pem.

    It is an EC key unless it has `rsa_bits`. `issuer` is another key's .p12, with the usual
    password; without one it is self-signed. It is valid between `days`, counted from now.
    """
    key = (
        rsa.generate_private_key(65537, rsa_bits)
        if rsa_bits
        else ec.generate_private_key(ec.SECP256R1())
    )
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    issuer_key, chain = key, []
    if issuer:
        issuer_key, parent, above = pkcs12.load_key_and_certificates(
            issuer.read_bytes(), PASSWORD.encode()
        )
        chain = [parent, *above]
    start, end = (datetime.datetime.now(datetime.UTC) + datetime.timedelta(x) for x in days)
    builder = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(chain[0].subject if chain else subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(end)
        .add_extension(x509.BasicConstraints(ca=ca, path_length=None), critical=True)
    )
    for extension in extensions:
        builder = builder.add_extension(extension, critical=False)
    certificate = builder.sign(issuer_key, hashes.SHA256())
    lock = (
        serialization.BestAvailableEncryption(password.encode())
        if password
        else serialization.NoEncryption()
    )
    folder.mkdir(parents=True, exist_ok=True)
    p12 = folder / f"made-up-{secrets.token_hex(4)}.p12"
    p12.write_bytes(
        pkcs12.serialize_key_and_certificates(b"made-up", key, certificate, chain, lock)
    )
    pem = p12.with_suffix(".pem")
    pem.write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    return p12, pem
