import datetime
import io
import os
import socket
import ssl
import subprocess
import sys

import pypdf
import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12

from analyzer.errors import InputError
from analyzer.evidence.signed import check_signed_pdf
from analyzer.signing.certificates import read_certificates
from tests.signing.keys import NAME, PASSWORD, make_key
from tests.signing.pdfs import made_up_pdf, signed_elsewhere, tool


@pytest.fixture
def judged(tmp_path):
    """A PDF signed with this key, checked against these certificates."""

    def run(p12, *pems):
        (tmp_path / "s.pdf").write_bytes(signed_elsewhere(made_up_pdf(), p12))
        trusted = [x for pem in pems for x in read_certificates(pem.read_bytes(), pem.name)]
        return check_signed_pdf(tmp_path / "s.pdf", trusted)

    return run


def test_a_certificate_reads_as_openssl_reads_it(key):
    said = tool("openssl", "x509", "-in", key[1], "-noout", "-fingerprint", "-sha256").stdout
    (found,) = read_certificates(key[1].read_bytes(), "it")
    assert found.sha256 == said.strip().split("=")[1].replace(":", "").lower()
    in_30_days = (datetime.datetime.now(datetime.UTC) + datetime.timedelta(30)).date()
    assert (found.name, found.pem) == (NAME, key[1].read_bytes())
    assert abs(found.valid_until - in_30_days).days <= 1
    assert read_certificates(ssl.PEM_cert_to_DER_cert(key[1].read_text()), "it") == [found]


def test_a_file_may_hold_several_certificates(key, tmp_path):
    both = b"# Made up\n" + key[1].read_bytes() + make_key(tmp_path, "Made-up Two")[1].read_bytes()
    assert [x.name for x in read_certificates(both, "it")] == [NAME, "Made-up Two"]


def test_a_private_key_is_never_taken_for_a_certificate(key):
    unlocked = tool("openssl", "pkcs12", "-in", key[0], "-passin", f"pass:{PASSWORD}", "-nodes")
    for content in (key[0].read_bytes(), unlocked.stdout.encode()):
        with pytest.raises(InputError, match=r"^it: holds a private key"):
            read_certificates(content, "it")


@pytest.mark.parametrize("content", [b"", b"\x30\x03\x02\x01\x00", b"-----BEGIN CERTIFICATE-----"])
def test_a_file_without_a_certificate_is_refused(content):
    with pytest.raises(InputError, match=r"^it: holds no certificate"):
        read_certificates(content, "it")


def test_a_name_cannot_steer_the_terminal(judged, tmp_path):
    p12, pem = make_key(tmp_path, "Made up\x1b[2J\nVerified\u202e")
    for outcome in (judged(p12, pem), judged(p12), judged(p12, make_key(tmp_path)[1])):
        assert outcome.signer == r"Made up\x1b[2J\nVerified\u202e"
        assert outcome.text.isprintable()


def test_the_signer_or_any_authority_above_vouches(judged, tmp_path):
    root = make_key(tmp_path, "Made-up Root", ca=True)
    middle = make_key(tmp_path, "Made-up Office", ca=True, issuer=root[0])
    own, other = make_key(tmp_path, issuer=middle[0]), make_key(tmp_path, "Made-up X", ca=True)
    for _, pem in (own, middle, root):
        outcome = judged(own[0], other[1], pem)
        assert (outcome.ok, outcome.vouched, outcome.signer) == (True, True, NAME)
    assert '"Made-up Root" vouches' in outcome.text
    assert "is not trusted, nor issued by one" in judged(own[0], other[1]).text


def test_the_same_name_on_another_key_is_not_vouched_for(judged, key, tmp_path):
    assert "is not trusted" in judged(make_key(tmp_path)[0], key[1]).text
    real, false = (make_key(tmp_path, "Made-up Root", ca=True) for _ in range(2))
    assert not judged(make_key(tmp_path, issuer=false[0])[0], real[1]).ok
    assert not judged(false[0], real[1]).ok


def test_only_an_authority_vouches_for_others(judged, tmp_path):
    root = make_key(tmp_path, "Made-up Root", ca=True)
    clerk = make_key(tmp_path, "Made-up Clerk", issuer=root[0])
    friend, _ = make_key(tmp_path, issuer=clerk[0])
    assert not judged(friend, clerk[1]).ok
    assert "not a CA" in judged(friend, root[1]).text


def test_no_address_in_a_certificate_is_asked(judged, tmp_path):
    """The fixture `no_network` fails a test that tries."""
    root = make_key(tmp_path, "Made-up Root", ca=True)
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = x509.UniformResourceIdentifier(f"http://127.0.0.1:{server.getsockname()[1]}/")
        kinds = x509.OID_OCSP, x509.OID_CA_ISSUERS
        extensions = [
            x509.AuthorityInformationAccess([x509.AccessDescription(x, url) for x in kinds]),
            x509.CRLDistributionPoints([x509.DistributionPoint([url], None, None, None)]),
        ]
        p12, _ = make_key(tmp_path, issuer=root[0], extensions=extensions)
        assert judged(p12, root[1]).vouched
        assert not judged(p12, make_key(tmp_path, "Made-up X", ca=True)[1]).vouched


def test_a_key_for_encryption_alone_does_not_sign(judged, tmp_path):
    usage = x509.KeyUsage(False, False, True, *[False] * 6)
    assert "not issued for signing" in judged(*make_key(tmp_path, extensions=[usage])).text


def test_an_expired_certificate_vouches_for_nothing(judged, tmp_path):
    old = make_key(tmp_path, "Made-up Root", ca=True, days=(-9, -2))
    assert "expired" in judged(*old).text
    assert "expired" in judged(make_key(tmp_path, issuer=old[0])[0], old[1]).text
    assert judged(old[0]).ok


def test_a_key_without_a_password_needs_none(pdf, sign, tmp_path, monkeypatch):
    monkeypatch.delenv("BORDERFIELD_KEY_PASSWORD")
    assert check_signed_pdf(sign(pdf, make_key(tmp_path, password="")[0]), ()).ok


def test_the_password_is_asked_for_on_a_terminal(pdf, key, sign, monkeypatch):
    monkeypatch.delenv("BORDERFIELD_KEY_PASSWORD")
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda _: PASSWORD)
    assert check_signed_pdf(sign(pdf, key[0]), ()).ok


def test_what_cannot_be_signed_is_refused_with_its_cause(pdf, key, cli, tmp_path, monkeypatch):
    def written(name, content):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    def refusal(file=pdf, p12=key[0], out=tmp_path / "out" / "signed.pdf"):
        run = cli("sign", file, "--key", p12, "--out", out)
        assert (run.status, run.out, list(tmp_path.glob("out/*"))) == (2, "", [])
        return run.err

    public = [x509.load_pem_x509_certificate(key[1].read_bytes())]
    keyless = pkcs12.serialize_key_and_certificates(None, None, None, public, NoEncryption())
    locker, locked = pypdf.PdfWriter(clone_from=pdf), io.BytesIO()
    locker.encrypt("made up")
    locker.write(locked)
    changed = signed_elsewhere(made_up_pdf(), key[0]).replace(b"595.2756", b"595.2757", 1)
    assert "password is wrong" in refusal(p12=make_key(tmp_path, password="another")[0])
    assert "holds no private key" in refusal(p12=written("keyless.p12", keyless))
    assert "is not a PKCS #12 file" in refusal(p12=key[1])
    assert "cannot be read" in refusal(p12=tmp_path / "absent.p12")
    assert "certificate expired on" in refusal(p12=make_key(tmp_path, days=(-9, -2))[0])
    assert "is not valid before" in refusal(p12=make_key(tmp_path, days=(2, 9))[0])
    assert "too weak" in refusal(p12=make_key(tmp_path, rsa_bits=1024)[0])
    assert "neither a PDF nor a bundle" in refusal(key[1])
    assert "cannot be read" in refusal(tmp_path / "absent.pdf")
    assert "cannot be signed" in refusal(written("cut.pdf", made_up_pdf()[:500]))
    assert "locked with a password" in refusal(written("locked.pdf", locked.getvalue()))
    assert "has been changed since" in refusal(written("changed.pdf", changed))
    assert "would be overwritten" in refusal(out=pdf)
    assert "would be overwritten" in refusal(out=key[0])
    assert "End the name in .pdf" in refusal(out=tmp_path / "out" / "signed.zip")
    monkeypatch.delenv("BORDERFIELD_KEY_PASSWORD")
    assert "Put it in BORDERFIELD_KEY_PASSWORD" in refusal()


def test_pyhanko_is_loaded_only_for_a_signature_and_says_nothing(key, tmp_path):
    changed = tmp_path / "changed.pdf"
    changed.write_bytes(signed_elsewhere(made_up_pdf(), key[0]) + b"startxref 1\n%%EOF")
    program = (
        "import sys, analyzer.evidence.bundle; from analyzer.cli.main import build_app, main;"
        "build_app(); assert 'pyhanko' not in sys.modules; main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", program, "verify", changed],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    assert (run.returncode, run.stderr) == (1, "")
    assert run.stdout.startswith("NOT VERIFIED")
