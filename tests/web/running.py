"""A real server on the loopback, and a user of it."""

import re
import subprocess
import sys
import time
from dataclasses import dataclass
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from pathlib import Path
from urllib.parse import urlsplit

from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

PASSWORD = "a long made-up phrase"
PATIENCE_S = 600
"""Only a test that fails waits this long."""
COMMAND = [sys.executable, "-c", "from analyzer.cli.main import main; main()"]
ROOT = Path(__file__).resolve().parents[2]
_STICK = """
import threading, {0}
def stick(*arguments, **options):
    print("\\nstuck", flush=True)
    threading.Event().wait()
{0}.{1} = stick
"""


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return result


def named(name, content):
    return ContentFile(content if isinstance(content, bytes) else content.encode(), name)


class Server:
    def __init__(self, data, options, log, stuck_in=None, before=""):
        """`stuck_in` names a function that never returns, so that a kill comes at a known place.

        `before` is a program that the server's process runs first.
        """
        self.data, self.log = data, log
        python = COMMAND[:-1]
        program = (
            before + (_STICK.format(*stuck_in.rsplit(".", 1)) if stuck_in else "") + COMMAND[-1]
        )
        with log.open("wb") as output:
            command = [*python, program, "serve", "--data", data, "--port", "0", *options]
            self.process = subprocess.Popen(command, stdout=output, stderr=output, cwd=ROOT)

    def wait_until_up(self):
        def announced():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"listens on 127\.0\.0\.1:(\d+)", self.log.read_text())

        self.port = int(wait_for(announced, "the server")[1])
        self.url = f"http://127.0.0.1:{self.port}"
        link = re.search(r"/welcome/\S+", self.log.read_text())
        self.link = link and link[0]

    def wait_until_stuck(self):
        wait_for(lambda: "stuck" in self.log.read_text().splitlines(), "the work to get under way")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def first_administrator(self):
        user = Visitor(self)
        answer = user.post(self.link, username="admin", password=PASSWORD, again=PASSWORD)
        assert answer.status == 302, answer.text
        return user


@dataclass
class Answer:
    status: int
    headers: object
    body: bytes

    @property
    def text(self):
        return self.body.decode()


class Visitor:
    """Keeps cookies and sends forms as a browser does. Set `server` anew after a restart."""

    def __init__(self, server):
        self.server, self.cookies, self.headers = server, {}, {}

    def connect(self):
        return HTTPConnection("127.0.0.1", self.server.port, timeout=PATIENCE_S)

    def all_headers(self):
        cookie = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        token = self.cookies.get("borderfield_csrf", "")
        own = {"Cookie": cookie, "X-CSRFToken": token, "Content-Type": MULTIPART_CONTENT}
        return own | self.headers

    def request(self, method, path, body=None):
        connection = self.connect()
        try:
            connection.request(method, urlsplit(path).path, body, self.all_headers())
            response = connection.getresponse()
            for header in response.headers.get_all("Set-Cookie", ()):
                self.cookies |= {name: one.value for name, one in SimpleCookie(header).items()}
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path):
        return self.request("GET", path)

    def post(self, path, **fields):
        if "borderfield_csrf" not in self.cookies:
            self.get("/sign-in/")
        return self.request("POST", path, encode_multipart(BOUNDARY, fields))

    def wait_until_idle(self, case=1):
        wait_for(lambda: b'"busy": false' in self.get(f"/cases/{case}/status").body, "the jobs")
