"""A bundle's signature, and a signed report inside a bundle."""

import hashlib
import re
import ssl

import pytest

from analyzer.evidence.signed import check_signed_copy
from analyzer.evidence.verify import verify_bundle
from analyzer.signing.certificates import read_certificates
from tests.cases import write_case
from tests.evidence.bundles import edited, fading_days, members_of, rehashed, with_json, zip_of
from tests.signing import pdfs
from tests.signing.keys import NAME, make_key
from tests.signing.pdfs import signed_elsewhere, tool, updated

LOG, SIGNATURE = "case/logs/0.csv", "manifest.json.p7s"


@pytest.fixture
def key(tmp_path):
    return make_key(tmp_path, password="")


@pytest.fixture
def original(members, tmp_path):
    return zip_of(members, tmp_path / "original.zip")


@pytest.fixture
def signed(original, key, cli, tmp_path):
    run = cli("sign", original, "--key", key[0], "--out", tmp_path / "signed.zip")
    assert (run.status, run.err) == (0, "")
    return tmp_path / "signed.zip"


@pytest.mark.parametrize("rsa_bits", [0, 2048], ids=["EC", "RSA"])
def test_openssl_verifies_the_signature_as_the_manual_says(rsa_bits, original, cli, tmp_path):
    p12, pem = make_key(tmp_path, password="", rsa_bits=rsa_bits)
    cli("sign", original, "--key", p12, "--out", tmp_path / "signed.zip")
    found = members_of(tmp_path / "signed.zip")
    (tmp_path / SIGNATURE).write_bytes(found.pop(SIGNATURE))
    assert found == members_of(original)

    def openssl(manifest):
        (tmp_path / "manifest.json").write_bytes(manifest)
        files = ("-in", tmp_path / SIGNATURE, "-content", tmp_path / "manifest.json")
        trust = ("-CAfile", pem, "-no-CApath", "-no-CAstore", "-partial_chain", "-purpose", "any")
        return tool("openssl", "cms", "-verify", "-binary", "-inform", "DER", *files, *trust)

    assert "Verification successful" in openssl(found["manifest.json"]).stderr
    assert openssl(found["manifest.json"] + b" ").returncode != 0


def test_trust_decides_whether_a_whole_signature_is_enough(signed, key, cli, tmp_path):
    stranger = make_key(tmp_path, "Made-up Stranger")[1]
    der = tmp_path / "signer.cer"
    der.write_bytes(ssl.PEM_cert_to_DER_cert(key[1].read_text()))
    run = cli("verify", signed)
    assert run.status == 0
    assert re.search(
        f"{NAME}.*not vouched for.*{hashlib.sha256(der.read_bytes()).hexdigest()}", run.out
    )
    run = cli("verify", signed, "--trust", stranger)
    assert run.status == 1
    assert "its certificate is not trusted" in run.out
    run = cli("verify", signed, "--trust", stranger, "--trust", der)
    assert run.status == 0
    assert "That certificate is trusted" in run.out


def test_an_unsigned_bundle_verifies_only_without_trust(original, key):
    plain = verify_bundle(original)
    assert (plain.ok, plain.signature) == (True, None)
    assert "This bundle has no signature" in plain.text()
    asked = verify_bundle(original, trusted=read_certificates(key[1].read_bytes(), "it"))
    assert asked.differences == ("The bundle is not signed, so no certificate can vouch for it.",)


def last_byte_changed(members, name):
    return members | {name: members[name][:-1] + bytes([members[name][-1] ^ 1])}


@pytest.mark.parametrize(
    ("change", "cause", "as_a_copy"),
    [
        (lambda x: last_byte_changed(x, LOG), f"{LOG}: has been changed", None),
        (lambda x: x | {"extra.txt": b"1"}, "extra.txt: is not listed", None),
        (lambda x: last_byte_changed(x, SIGNATURE), "not made with the key of", None),
        (lambda x: x | {SIGNATURE: b""}, "The signature is damaged", None),
        (
            lambda x: rehashed({n: x[n] for n in x if n != SIGNATURE}) | {SIGNATURE: x[SIGNATURE]},
            f'manifest has been changed since "{NAME}" signed it',
            "its manifest is another",
        ),
    ],
)
def test_a_change_after_signing_fails_even_without_trust(
    change, cause, as_a_copy, signed, original, tmp_path
):
    received = zip_of(change(members_of(signed)), tmp_path / "received.zip")
    verification = verify_bundle(received)
    assert not verification.signature.ok
    assert cause in verification.signature.text
    assert verification.signature.text in verification.differences
    copy = check_signed_copy(received, original, ())
    assert not copy.ok
    assert (as_a_copy or cause) in copy.text


def test_a_signed_copy_is_the_original_with_a_signature(signed, original, key, tmp_path):
    trusted = read_certificates(key[1].read_bytes(), "it")
    outcome = check_signed_copy(signed, original, trusted)
    assert (outcome.ok, outcome.vouched, outcome.signer) == (True, True, NAME)
    assert check_signed_copy(original, original, trusted).text == "The bundle is not signed."
    assert "is not a zip" in check_signed_copy(key[1], original, trusted).text


def test_only_a_sound_and_unsigned_bundle_is_signed(members, signed, key, cli, tmp_path):
    changed = zip_of(edited(members, "README.txt", "Evidence", "Proof"), tmp_path / "changed.zip")
    other = zip_of({"a.txt": b"1"}, tmp_path / "other.zip")
    causes = {changed: "README.txt: has been changed", other: "not a bundle", signed: "already"}
    for path, cause in causes.items():
        run = cli("sign", path, "--key", key[0], "--out", tmp_path / "out.zip")
        assert (run.status, (tmp_path / "out.zip").exists()) == (2, False)
        assert cause in run.err


def test_a_signed_report_is_packed_and_still_confirmed(cli, tmp_path):
    case, (p12, _) = write_case(tmp_path, fading_days(), made_up=True), make_key(tmp_path)
    report, out = tmp_path / "report.pdf", tmp_path / "b.zip"
    cli("report", case, "--out", report, "--date", "2026-06-01")
    unsigned = report.read_bytes()

    def bundle(content, date="2026-06-01"):
        report.write_bytes(content)
        return cli("bundle", case, "--out", out, "--date", date, "--report", report)

    sound = signed_elsewhere(unsigned, p12)
    assert "report's own --date" in bundle(sound, "2026-06-02").err
    assert "page 2 is changed" in bundle(signed_elsewhere(unsigned, p12, change=pdfs.new_text)).err
    assert not out.exists()
    assert bundle(sound).status == 0
    assert members_of(out)["report.pdf"] == sound
    verification = verify_bundle(out)
    assert (verification.ok, verification.report_confirmed) == (True, True)
    assert f'Signed by "{NAME}"' in verification.text()


@pytest.mark.parametrize("release", [None, "0.0"], ids=["this software", "other software"])
def test_a_reports_signature_excuses_nothing_else(release, members, verify, tmp_path):
    p12, _ = make_key(tmp_path)
    if release:  # whose PDF has other bytes
        members = edited(members, "report.pdf", "ReportLab Generated", "ReportLab GENERATED")
        members = with_json(members, "manifest.json", lambda x: x["software"].update(build=release))
    sound = signed_elsewhere(members["report.pdf"], p12)
    covered = signed_elsewhere(members["report.pdf"], p12, box=(50, 600, 300, 750))
    assert verify(rehashed(members | {"report.pdf": sound})).status == 0
    for report, cause in ((covered, "covers"), (updated(sound, pdfs.new_text), "page 2 is")):
        run = verify(rehashed(members | {"report.pdf": report}))
        assert run.status == 1
        assert re.search(f"report.pdf: Content was added .*{cause}", run.out)
