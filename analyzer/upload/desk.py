"""One request to a desk, and what its failure means."""

import ipaddress
import json
import re
import ssl
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from analyzer.errors import InputError
from analyzer.version import __version__
from analyzer.words import one_line

TOKEN_VARIABLE = "BORDERFIELD_TOKEN"
TIMEOUT_S = 60.0
_MOST_ANSWER_BYTES = 2_000_000
_PASSING = (408, 413, 429)
"""From a proxy, as the 5xx are: it may do better later, or with a smaller piece."""
_PLACES = {
    "unauthorised": TOKEN_VARIABLE,
    "unknown_case": "--case",
    "unknown_equipment": "--equipment",
    "equipment_retired": "--equipment",
}


class BrokenError(Exception):
    """No answer came from the desk itself. Asking again may help."""


class RefusedError(InputError):
    def __init__(self, message: str, code: str) -> None:
        super().__init__(message)
        self.code = code


class _NoRedirects(HTTPRedirectHandler):
    """The token goes to the address that the user gave, and to no other."""

    def redirect_request(self, *_: Any) -> None:
        return None


class Desk:
    def __init__(self, url: str, token: str) -> None:
        self.url, host = _origin(url)
        self._token = _checked(token)
        is_local = _is_loopback(host)
        self.is_exposed = self.url.startswith("http:") and not is_local
        self._opener = build_opener(_NoRedirects, ProxyHandler({} if is_local else None))

    def ask(self, method: str, path: str, order: Any = None) -> dict[str, Any]:
        body = None if order is None else json.dumps(order).encode()
        answer = _parsed(self._send(method, path, body, {"Content-Type": "application/json"}))
        if not {"id", "files", "finished"} <= answer.keys():
            raise self._no_desk("its answer is not a desk's")
        return answer

    def send_piece(self, path: str, offset: int, piece: bytes) -> None:
        headers = {"Content-Type": "application/offset+octet-stream", "Upload-Offset": str(offset)}
        self._send("PATCH", path, piece, headers)

    def _send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> bytes:
        own = {"Authorization": f"Bearer {self._token}", "User-Agent": f"borderfield/{__version__}"}
        request = Request(self.url + path, body, headers | own, method=method)
        try:
            try:
                response = self._opener.open(request, timeout=TIMEOUT_S)
            except HTTPError as error:
                response = error
            with response:
                content = response.read(_MOST_ANSWER_BYTES)
                if response.length and len(content) < _MOST_ANSWER_BYTES:
                    raise BrokenError("the answer was cut short")
        except (OSError, HTTPException) as error:
            raise self._failure(getattr(error, "reason", None), error) from error
        if response.status >= 300:
            raise self._refusal(response.status, response.headers.get("Location", ""), content)
        return content

    def _failure(self, reason: object, error: Exception) -> Exception:
        if isinstance(reason, ssl.SSLCertVerificationError):
            return InputError(
                f"--desk {self.url}: its certificate is not trusted ({reason.verify_message}). "
                "Check the address, or name your authority's certificate in SSL_CERT_FILE."
            )
        cause = reason if isinstance(reason, Exception) else error
        return BrokenError(one_line(getattr(cause, "strerror", None) or str(cause))[:200])

    def _refusal(self, status: int, location: str, content: bytes) -> Exception:
        if status < 400:
            return InputError(
                f"--desk {self.url}: redirects to {one_line(location):.200}, and the token follows "
                "no redirect. Give the desk's own address, with https if it has that."
            )
        answer = _parsed(content)
        if not {"error", "message"} <= answer.keys():
            if status >= 500 or status in _PASSING:
                return BrokenError(f"status {status}")
            return self._no_desk(f"it answers with status {status}")
        code, message = str(answer["error"]), one_line(str(answer["message"]))
        if code == "fault":
            return BrokenError(message.rstrip("."))
        return RefusedError(f"{_PLACES.get(code, self.url)}: {message}", code)

    def _no_desk(self, cause: str) -> InputError:
        return InputError(
            f"--desk {self.url}: {cause}. Check the address, that no network's sign-in page is "
            "in the way, and that the desk is newer than 0.1.0."
        )


def _parsed(content: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}


def _origin(url: str) -> tuple[str, str]:
    """The address, and its host. A refusal does not repeat it, as it may hold a secret."""
    try:
        parts = urlsplit(url.strip())
        extra = parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc
        host = parts.hostname or ""
        is_plain = re.fullmatch(r"[\w.:%-]+", host.encode("idna").decode()) and parts.port != 0
        if parts.scheme in ("http", "https") and is_plain and not extra:
            return f"{parts.scheme}://{parts.netloc}", host
    except ValueError:
        pass
    raise InputError(
        "--desk: give a scheme and a host with no path, such as https://desk.example.org"
    )


def _checked(token: str) -> str:
    if re.fullmatch(r"[!-~]{1,500}", token.strip()):
        return token.strip()
    raise InputError(
        f"{TOKEN_VARIABLE}: {'holds no token' if token else 'is not set'}. Put in it a token from "
        "the desk's page /tokens/, or from `borderfield token`."
    )


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
