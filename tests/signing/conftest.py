import socket

import pytest

from tests.signing.keys import PASSWORD, make_key
from tests.signing.pdfs import made_up_pdf


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    """Attempts are recorded, as the checks would take an exception for a bad signature."""
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise OSError("no network")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    yield
    assert not attempts


@pytest.fixture(autouse=True)
def password(monkeypatch):
    monkeypatch.setenv("BORDERFIELD_KEY_PASSWORD", PASSWORD)


@pytest.fixture
def key(tmp_path):
    """The paths of a .p12 and of its certificate."""
    return make_key(tmp_path)


@pytest.fixture
def pdf(tmp_path):
    (tmp_path / "letter.pdf").write_bytes(made_up_pdf())
    return tmp_path / "letter.pdf"


@pytest.fixture
def sign(cli, tmp_path):
    """Run `sign`, and give the signed copy."""

    def run(path, p12):
        out = tmp_path / f"signed-{path.name}"
        done = cli("sign", path, "--key", p12, "--out", out)
        assert (done.status, done.err) == (0, "")
        return out

    return run
