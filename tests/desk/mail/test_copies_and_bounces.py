"""The desk records who has a notice, after further copies, confirmations and bounces."""

import base64
import json
import mailbox
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from tests.mail_server import DROP, free_port, report
from tests.samples import write_members

SEND = ("send", "1", "--as", "drafter")


def test_sent_notice_goes_to_one_address_again_or_for_the_first_time(desk, approve, server, tmp_path):
    approve()
    desk(*SEND, "--to", "firm1@example.com")
    assert json.loads(desk("show", 1, "--json").stdout)["state"] == "sending"
    desk(*SEND)
    assert "not on the member list" in desk(*SEND, "--to", "firm3@example.com", status=1).stderr
    desk("members", write_members(tmp_path, 5))
    for arguments in ((), ("--to", "firm3@example.com"), ("--to", "FIRM1@example.com")):
        desk(*SEND, *arguments)
    assert [server.counts()[f"firm{number}@example.com"] for number in range(5)] == [1, 2, 1, 1, 0]
    assert len({message["Message-ID"] for message in server.messages()}) == 5
    shown = json.loads(desk("show", 1, "--json").stdout)
    assert shown["state"] == "sent"
    assert all(delivery["changed_at"] for delivery in shown["deliveries"])
    desk("audit")


def test_firm_confirms_an_unknown_delivery(desk, approve, server, statuses):
    approve()
    server.at_data["firm0@example.com"] = [DROP]
    desk(*SEND, status=1)
    desk("confirm", 1, "--as", "drafter", "--to", "firm1@example.com", status=1)
    desk("confirm", 1, "--as", "drafter", "--to", "firm0@example.com")
    desk(*SEND)
    assert {*statuses().values()} == {"sent"}


@pytest.mark.parametrize("kind", [mailbox.mbox, mailbox.Maildir, None])
def test_bounce_is_read_once(desk, approve, server, statuses, tmp_path, kind):
    approve()
    desk(*SEND)
    first, second, _ = (message["Message-ID"] for message in server.messages())
    if kind:
        box = kind(tmp_path / "box")
        for text in (report(first), report(second, "delayed"), report("<other@example.com>"), "Subject: Away\n\nHello"):
            box.add(text)
        box.close()
    else:
        (tmp_path / "box").write_text(report(first))
    assert desk("bounces", "box").stdout == "bounced: firm0@example.com (notice 1): 550 No such user\n"
    assert list(statuses().values()) == ["bounced", "sent", "sent"]
    desk(*SEND, "--retry-failed")
    assert desk("bounces", "box").stdout == ""
    assert list(statuses().values()) == ["sent"] * 3
    desk("audit")


def test_member_list_can_be_previewed_and_undone(desk, tmp_path):
    write_members(tmp_path, 2)
    assert "Removed: Firm 2" in desk("members", "members.csv", "--dry-run").stderr
    assert "2 (0 added, 1 removed)" in desk("members", "members.csv").stderr
    assert "3 (1 added, 0 removed)" in desk("members", "--undo").stderr
    (tmp_path / "odd.csv").write_text("firm,email,Venues it trades on\nA,a@example.com,lse\n")
    assert "may be the venues" in desk("members", "odd.csv", status=1).stderr


@pytest.fixture
def postfix():
    """An instance of its own on loopback, which delivers to Maildirs and has no way out of the machine."""
    program = shutil.which("postfix", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not program or os.geteuid():
        pytest.skip("This needs Postfix, and root to start it.")
    with tempfile.TemporaryDirectory() as name:
        home, port = Path(name), free_port()
        home.chmod(0o755)
        for folder, owner in {"etc": "root", "queue": "root", "data": "postfix", "mail": "nobody"}.items():
            (home / folder).mkdir(0o755)
            shutil.chown(home / folder, owner)
        nobody = (home / "mail").stat().st_uid
        (home / "etc/main.cf").write_text(
            f"""compatibility_level = 3.6
queue_directory = {home}/queue
data_directory = {home}/data
maillog_file = {home}/data/log
maillog_file_prefixes = {home}
myhostname = relay.example.com
inet_interfaces = 127.0.0.1
inet_protocols = ipv4
mynetworks = 127.0.0.1
mydestination =
alias_maps =
smtpd_peername_lookup = no
default_transport = error
relay_transport = error
smtpd_reject_unlisted_recipient = no
virtual_mailbox_domains = example.com
virtual_mailbox_base = {home}/mail
virtual_mailbox_maps = inline:{{desk@example.com=desk/, firm0@example.com=firms/, firm1@example.com=firms/}}
virtual_uid_maps = static:{nobody}
virtual_gid_maps = static:{nobody}
"""
        )
        services = [
            f"127.0.0.1:{port} inet n - n - - smtpd",
            "cleanup unix n - n - 0 cleanup",
            "qmgr unix n - n 300 1 qmgr",
        ]
        services += ["rewrite unix - - n - - trivial-rewrite", "virtual unix - n n - - virtual"]
        services += [f"{one} unix - - n - 0 bounce" for one in ("bounce", "defer", "trace")]
        services += [f"{one} unix - - n - - {one}" for one in ("error", "anvil", "proxymap")]
        (home / "etc/master.cf").write_text("\n".join([*services, "postlog unix-dgram n - n - 1 postlogd", ""]))
        if subprocess.run([program, "-c", home / "etc", "start"]).returncode:
            pytest.skip("Postfix does not start on this machine.")
        yield port, home / "mail"
        subprocess.run([program, "-c", home / "etc", "stop"], check=True)


def test_real_postfix_delivers_and_its_own_bounce_is_read_back(desk, approve, statuses, postfix):
    port, mail = postfix
    approve()
    desk(*SEND, env={"NOTICEGEN_SMTP_URL": f"smtp://127.0.0.1:{port}"})
    for _ in range(600):
        if len(list(mail.glob("*/new/*"))) == 3:
            break
        time.sleep(0.1)
    assert sorted(one["To"] for one in mailbox.Maildir(mail / "firms")) == ["firm0@example.com", "firm1@example.com"]
    assert "unknown user" in desk("bounces", mail / "desk").stdout
    assert list(statuses().values()) == ["sent", "sent", "bounced"]


@pytest.mark.parametrize(
    "reply",
    [
        "550 5.4.5 Daily user sending limit exceeded",
        "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException; Failed to process message",
        "550 5.1.90 Your message can't be sent because you've reached your daily limit for message recipients",
    ],
)
def test_our_own_quota_stops_the_run_and_blames_no_firm(desk, approve, server, statuses, reply):
    approve()
    server.at_data["firm1@example.com"].append(reply)
    assert "the rest are pending" in desk(*SEND, status=1).stderr
    assert list(statuses().values()) == ["sent", "pending", "pending"]


@pytest.mark.parametrize("is_encoded", [False, True])
def test_international_bounce_is_read(desk, approve, server, statuses, tmp_path, is_encoded):
    approve()
    desk(*SEND)
    text = report(server.messages()[0]["Message-ID"]).replace("No such", "Ukjent mottaker på")
    status = re.search(r"(?s)message/delivery-status\n\n(.*?)\n--B", text)
    body = f"Content-Transfer-Encoding: base64\n\n{base64.encodebytes(status[1].encode()).decode()}"
    part = "message/global-delivery-status\n" + (body if is_encoded else f"\n{status[1]}")
    (tmp_path / "bounce.eml").write_text(text.replace(status[0], f"{part}\n--B"), "utf-8")
    assert "550 Ukjent mottaker på user" in desk("bounces", "bounce.eml").stdout
    assert statuses()["firm0@example.com"] == "bounced"


def test_failed_copy_does_not_change_the_first_delivery(desk, approve, server, statuses, tmp_path):
    approve()
    desk(*SEND)
    server.at_rcpt["firm0@example.com"].append("550 Mailbox full")
    assert "the first delivery stands" in desk(*SEND, "--to", "firm0@example.com", status=1).stderr
    desk(*SEND, "--to", "firm0@example.com")
    (tmp_path / "bounce.eml").write_text(report(server.messages()[-1]["Message-ID"]))
    assert "a further copy to firm0" in desk("bounces", "bounce.eml").stdout
    assert "New bounces: 0" in desk("bounces", "bounce.eml").stderr
    (tmp_path / "members.csv").write_text("firm,email\nFirm 1,firm1@example.com\nLate,late@example.com\n")
    desk("members", "members.csv")
    assert "late@example.com (Late) has joined the member list since" in desk(*SEND).stderr
    assert set(statuses().values()) == {"sent"}
    assert [copy["status"] for copy in json.loads(desk("show", 1, "--json").stdout)["copies"]] == ["failed", "bounced"]
    desk("audit")
