"""The desk: sending, the preview and the board."""

import os
import shutil
import sys

from tests.benchmark.rendering import NOTICEGEN
from tests.benchmark.timing import run, side_by_side, verdict
from tests.mail_server import mail_server
from tests.samples import NOTICES, PASSWORD, write_members

REFERENCE = NOTICES / "lse-2014-065.yaml"
BARE_LOOP = """
import pathlib, smtplib, sys
with smtplib.SMTP("127.0.0.1", int(sys.argv[1])) as server:
    for path in sorted(pathlib.Path(sys.argv[2]).iterdir()):
        server.sendmail("desk@example.com", path.stem.partition("-")[2], path.read_bytes())
"""


def _desk(folder, *arguments, **settings):
    environment = {"NOTICEGEN_PASSWORD": PASSWORD, "NOTICEGEN_MAIL_FROM": "desk@example.com", **settings}
    return run((*NOTICEGEN, "desk", "--desk", folder, *arguments), env=os.environ | environment)


def _new_desk(folder):
    _desk(folder, "init")
    for role in ("drafter", "reviewer"):
        _desk(folder, "add-user", role, "--role", role)
    return folder


def sending(folder, runs):
    """The reference notice to 500 addresses, through aiosmtpd on loopback"""
    desk = _new_desk(folder / "desk")
    _desk(desk, "members", write_members(folder, 500))
    _desk(desk, "submit", REFERENCE, "--as", "drafter")
    _desk(desk, "approve", 1, "--as", "reviewer")
    _desk(desk, "send", 1, "--as", "drafter", "--dry-run", folder / "mail")
    with mail_server() as box:

        def ours():
            shutil.rmtree(folder / "copy", ignore_errors=True)
            copy = shutil.copytree(desk, folder / "copy")
            return _desk(copy, "send", 1, "--as", "drafter", NOTICEGEN_SMTP_URL=f"smtp://127.0.0.1:{box.port}")

        bare = (sys.executable, "-c", BARE_LOOP, box.port, folder / "mail")
        sent, loop = side_by_side({"noticegen desk send": ours, "bare smtplib loop": lambda: run(bare)}, runs).values()
    assert len(box.envelopes) == 1000 * runs
    return [verdict("time against the bare loop", sent.seconds / loop.seconds, most=3)]


BENCHMARKS = (sending,)
