"""A made-up poor line to a test's own server, on the loopback."""

import threading
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Line(ThreadingHTTPServer):
    """Passes requests on. `fate(method, offset)` may say otherwise of each:

    "cut" breaks it half-way, "unanswered" loses its answer, "garbled" turns its bytes round,
    and a status with headers is given in the server's place.
    """

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.behind, self.url = server, f"http://127.0.0.1:{self.server_port}"
        self.fate = lambda method, offset: None
        self.pieces = []
        """The offset and the size of each piece that reached the server whole."""


class _Relay(BaseHTTPRequestHandler):
    def relay(self):
        line, offset = self.server, int(self.headers.get("Upload-Offset", -1))
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fate = line.fate(self.command, offset)
        if isinstance(fate, tuple):
            return self.answer(*fate, b"")
        onward = HTTPConnection("127.0.0.1", line.behind.port)
        sent = {"cut": body[: len(body) // 2], "garbled": body[::-1]}.get(fate, body)
        with suppress(OSError):
            onward.request(self.command, self.path, sent, dict(self.headers))
            if fate != "cut":
                response = onward.getresponse()
                line.pieces += [(offset, len(body))] * (self.command == "PATCH")
                if fate != "unanswered":
                    self.answer(response.status, response.getheaders(), response.read())
        return onward.close()

    def answer(self, status, headers, body):
        self.send_response_only(status)
        for name, value in headers:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = do_PATCH = relay


@contextmanager
def poor_line(server):
    with Line(server) as line:
        threading.Thread(target=line.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield line
        finally:
            line.shutdown()


def sent_once(pieces, size):
    """Whether they make up a file of that size, with no byte twice."""
    ends = [offset + length for offset, length in pieces]
    return [offset for offset, _ in pieces] == [0, *ends[:-1]] and ends[-1] == size
