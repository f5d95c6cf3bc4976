"""What the tests of letters share: the accused side's case, and a complaint to answer."""

import email.policy
import functools
import tempfile
from pathlib import Path

import analyzer
from analyzer.evidence.bundle import write_bundle
from analyzer.evidence.sign import sign_file
from tests.reply.world import SHORT_BORDER, complaint, drives, sector
from tests.signing.keys import PASSWORD
from tests.web.running import named

SWEDEN = {"direction": "no-se-3600-2018 SE"}
MARKUP = "<script>alert(1)</script>"


@functools.cache
def evidence():
    """13 dB over, from PCI 200. All that its sender may word is markup."""
    with tempfile.TemporaryDirectory() as name:
        report = {
            "reference": MARKUP,
            "contact": f"{MARKUP} them@example.org",
            "date": "2026-05-11",
        }
        case = complaint(Path(name), drives(45), corners=SHORT_BORDER, report=report)
        write_bundle(analyzer.analyze(case), Path(name, "evidence.zip"))
        return Path(name, "evidence.zip").read_bytes()


def take_in(desk, *files, case=1, received="2026-05-12", may_fail=False):
    """The address of its page, once it is checked."""
    page = desk.do(f"/cases/{case}/letters/", files=files, received=received).url
    desk.work(may_fail)
    return page


def accused(desk, stations=None):
    """Sweden's case, with the complaint taken in."""
    desk.new_case(stations or [sector()], **SWEDEN)
    return take_in(desk, named("evidence.zip", evidence()))


def mail_of(content):
    return email.message_from_bytes(content, policy=email.policy.default)


def attachments(content):
    return {
        x.get_filename(): x.get_payload(decode=True) for x in mail_of(content).iter_attachments()
    }


def signed(folder, name, content, key):
    (folder / name).write_bytes(content)
    sign_file(folder / name, key, folder / f"signed-{name}", lambda: PASSWORD)
    return named(name, (folder / f"signed-{name}").read_bytes())
