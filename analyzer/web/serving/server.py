"""The desk under waitress."""

import copy
import signal
import socket
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.http import parse_cookie
from waitress import create_server
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error

from analyzer.errors import InputError
from analyzer.web.serving import interface
from analyzer.web.serving.hosting import Hosting
from analyzer.web.serving.startup import migrate, open_desk
from analyzer.web.storage import disk
from analyzer.web.storage.data_folder import DataFolder

_THREADS = 12
_MOST_CONNECTIONS = 400
_DESCRIPTORS_A_CONNECTION = 2
"""Its socket, and the file that holds its request or its answer."""
_OWN_DESCRIPTORS = 130
"""Each thread's database and files."""


def serve(data: DataFolder, hosting: Hosting, *, demo: bool, say: Callable[[str], None]) -> None:
    """Run until interrupted."""
    with data.held(), _listen(hosting) as listener:
        hosting = replace(hosting, port=listener.getsockname()[1])
        tempfile.tempdir = str(data.scratch)  # where waitress holds what it is receiving
        open_desk(data, hosting)
        migrate(data)

        from analyzer.web.serving import access
        from analyzer.web.storage import accounts, sample, transfers
        from analyzer.web.work import worker

        transfers.tidy()
        if demo:
            sample.load_sample()
        server = create_server(
            get_wsgi_application(),
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_room_for_connections(),
            asyncore_use_poll=True,  # select() fails from descriptor 1024 on
            ident="Borderfield",
            recv_bytes=1 << 16,
            max_request_header_size=1 << 15,
            max_request_body_size=access.upload_bytes() + 1,
            **_behind_proxy(hosting),
        )
        server.channel_class = _Channel
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        worker.start()
        if link := accounts.first_link():
            say(f"Make the first administrator at this one-time link:\n  {hosting.url}{link}")
        say(f"Open {hosting.url}/")
        say(f"The desk listens on {hosting.host}:{hosting.port}, with its data in {data.root}")
        server.run()


def _room_for_connections() -> int:
    """So many that the descriptors never run out. Others wait their turn."""
    if sys.platform == "win32":
        return _MOST_CONNECTIONS
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OWN_DESCRIPTORS + _MOST_CONNECTIONS * _DESCRIPTORS_A_CONNECTION
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard)
            )
        soft = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
        return max(_THREADS, (soft - _OWN_DESCRIPTORS) // _DESCRIPTORS_A_CONNECTION)
    return _MOST_CONNECTIONS


def _listen(hosting: Hosting) -> socket.socket:
    family = socket.AF_INET6 if ":" in hosting.host else socket.AF_INET
    try:
        return socket.create_server((hosting.host, hosting.port), family=family)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {hosting.host}, port {hosting.port}: {error.strerror}. "
            "Choose another --port or --host."
        ) from error


def _behind_proxy(hosting: Hosting) -> dict[str, Any]:
    if not hosting.public_url:
        return {}
    return {
        "url_scheme": "https" if hosting.uses_tls else "http",
        "trusted_proxy": hosting.proxy,
        "trusted_proxy_headers": {"x-forwarded-for"},
    }


class _Parser(HTTPRequestParser):
    """Waitress stores a whole body before Django sees it. Strangers get no room for one."""

    adj: Any
    body_rcv: Any
    error: Error | None
    expect_continue: bool
    path = ""
    _is_stranger = False

    def parse_header(self, header_plus: bytes) -> None:
        from analyzer.web.serving.access import STRANGER_BYTES

        super().parse_header(header_plus)
        is_large = self.chunked or self.content_length > STRANGER_BYTES
        if is_large and not self._is_known():
            self._is_stranger = True
            self.adj = copy.copy(self.adj)
            self.adj.max_request_body_size = STRANGER_BYTES + 1
        if self.body_rcv is not None:
            self.body_rcv.buf = _Body(self.adj.inbuf_overflow)
        if self.content_length >= self.adj.max_request_body_size:
            self.expect_continue = False  # or waitress would ask for the body that it refuses

    def _is_known(self) -> bool:
        from analyzer.web.storage import tokens

        secret = tokens.offered(self.headers.get("AUTHORIZATION", ""))
        if secret is not None and interface.is_interface(self.path):
            return tokens.find_token(secret) is not None
        return _is_signed_in(self.headers.get("COOKIE", ""))

    def received(self, data: bytes) -> int:
        consumed = self._take_in(data)
        if self.error and interface.is_interface(self.path):
            self.error = _InJson(401 if self._is_stranger else self.error.code)
        return consumed

    def _take_in(self, data: bytes) -> int:
        try:
            consumed = super().received(data)
        except Exception as error:  # in looking up the session
            if not disk.is_disk_full(error):
                raise
            self.completed, self.error = True, _NoRoom(disk.FULL)
            return len(data)
        if self.completed and self.body_rcv is not None and self.body_rcv.buf.is_lost:
            self.error = _NoRoom(disk.FULL)
        return consumed


class _Body(OverflowableBuffer):
    """On a full disk the rest is taken in and dropped, or the sender would not hear the answer."""

    is_lost = False

    def append(self, data: bytes) -> None:
        try:
            if not self.is_lost:
                super().append(data)
        except OSError as error:
            if not disk.is_disk_full(error):
                raise
            self.is_lost = True
            self.close()

    def close(self) -> None:
        with suppress(OSError):  # it tries once more to write what did not fit
            super().close()


class _NoRoom(Error):
    code, reason = 507, "Insufficient Storage"


class _InJson(Error):
    def __init__(self, code: int) -> None:
        super().__init__("")
        self.code = code

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        answer = interface.plain_refusal(self.code)
        return f"{self.code} {answer.reason_phrase}", list(answer.items()), answer.content


class _Channel(HTTPChannel):
    parser_class = _Parser


def _is_signed_in(cookies: str) -> bool:
    from django.contrib.auth import SESSION_KEY
    from django.contrib.sessions.backends.db import SessionStore

    from analyzer.web.models import User

    user_id = SessionStore(parse_cookie(cookies).get(settings.SESSION_COOKIE_NAME)).get(SESSION_KEY)
    return user_id is not None and User.objects.filter(pk=user_id, is_active=True).exists()
