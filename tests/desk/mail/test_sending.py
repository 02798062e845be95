import base64
import email
import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from aiosmtpd.smtp import AuthResult

from noticegen import NoticeError
from noticegen.desk.mail.smtp import Server
from tests.mail_server import DROP, attachments, free_port, mail_server
from tests.samples import write_members

SEND = ("send", "1", "--as", "drafter")
FIRMS = [f"firm{number}@example.com" for number in range(500)]


def state(desk):
    return json.loads(desk("show", 1, "--json").stdout)["state"]


def sender():
    return subprocess.Popen([sys.executable, "-m", "noticegen", "desk", *SEND], stderr=subprocess.DEVNULL)


def test_two_senders_give_500_firms_one_message_each_and_a_backup_meanwhile_audits_clean(
    desk, approve, server, tmp_path
):
    desk("members", write_members(tmp_path, 500))
    approve()
    backup = [sys.executable, "-m", "noticegen", "desk", "backup", "copy"]
    server.after_data = lambda: len(server.envelopes) == 200 and subprocess.run(backup)
    assert [process.wait() for process in (sender(), sender())] == [0, 0]
    assert server.counts() == dict.fromkeys(FIRMS, 1)

    desk("export", 1, "-o", "export")
    approved = (tmp_path / "export/nasdaq-12-24.pdf").read_bytes()
    for envelope in server.envelopes:
        message = email.message_from_bytes(envelope.content)
        assert [message["To"]] == envelope.rcpt_tos
        assert message.get_payload(1).get_payload(decode=True) == approved
    desk("audit", "--desk", "copy")
    assert json.loads(desk("show", 1, "--json", "--desk", "copy").stdout)["state"] == "sending"


def test_killed_sender_misses_no_firm_and_mails_none_twice(desk, approve, server, statuses, tmp_path):
    desk("members", write_members(tmp_path, 500))
    approve()
    process = sender()
    server.after_data = lambda: len(server.envelopes) == 137 and (process.kill(), process.wait())
    assert process.wait() != 0
    assert "unknown: firm136@example.com" in desk(*SEND, status=1).stderr
    assert server.counts() == dict.fromkeys(FIRMS, 1)
    assert [address for address, status in statuses().items() if status != "sent"] == [FIRMS[136]]

    desk(*SEND, "--retry-unknown")
    first, again = (email.message_from_bytes(e.content) for e in server.envelopes if e.rcpt_tos == [FIRMS[136]])
    assert first["Message-ID"] == again["Message-ID"]
    desk("audit")


def test_message_reads_as_text_and_as_html(desk, approve, server):
    approve()
    desk(*SEND)
    message = server.messages()[0]
    assert message["Subject"] == "[SPECIMEN] Exchange Notice 12/24: Adjustment in Example Fjord ASA due to dividend"
    assert (
        "A = (VWAP_cum − DIV) / VWAP_cum = (85.50 − 2.00) / 85.50 = 0.9766082"
        in message.get_body("plain").get_content()
    )
    assert "(VWAPcum − DIV) / VWAPcum" in re.sub("<.*?>", "", message.get_body("html").get_content())
    assert list(attachments(message)) == ["nasdaq-12-24.pdf", "nasdaq-12-24-annex.csv", "nasdaq-12-24.fixml"]
    assert FIRMS[1].encode() not in server.envelopes[0].content


@pytest.mark.parametrize(
    "title",
    ["Å\r\nBcc: other@example.com", f"=?utf-8?b?{base64.b64encode(b'x' + bytes([13, 10]) + b'Bcc: a@b.c').decode()}?="],
)
def test_title_cannot_add_a_header(desk, approve, server, title):
    approve(title=title)
    desk(*SEND)
    message = server.messages()[0]
    assert message["Subject"].endswith(" ".join(title.split()))
    assert sorted(message.keys()) == ["Content-Type", "Date", "From", "MIME-Version", "Message-ID", "Subject", "To"]


@pytest.mark.parametrize(
    ("stage", "replies", "status", "copies"),
    [
        ("at_rcpt", ["451 Later", "421 Closing"], "sent", 1),
        ("at_data", ["452 Full"], "sent", 1),
        ("at_rcpt", [DROP], "sent", 1),
        ("at_rcpt", ["450 Later"] * 3, "pending", 0),
        ("at_rcpt", ["550 No such user"], "failed", 0),
        ("at_data", ["554 Refused"], "failed", 0),
        ("at_data", ["500 Refused"], "failed", 0),
        ("at_data", ["552 5.2.2 Mailbox full"], "failed", 0),
        ("at_data", ["400 Later"] * 3, "pending", 0),
        ("at_data", [DROP], "unknown", 1),
    ],
)
def test_one_firms_trouble_delays_no_other(desk, approve, server, statuses, stage, replies, status, copies):
    approve()
    getattr(server, stage)[FIRMS[0]] = list(replies)
    desk(*SEND, status=int(status != "sent"))
    assert statuses() == {FIRMS[0]: status, FIRMS[1]: "sent", FIRMS[2]: "sent"}
    assert [server.counts()[firm] for firm in FIRMS[:3]] == [copies, 1, 1]

    if status in ("failed", "unknown"):
        desk(*SEND, status=1)
        assert server.counts()[FIRMS[0]] == copies
    desk(*SEND, "--retry-failed", "--retry-unknown")
    assert [server.counts()[firm] for firm in FIRMS[:3]] == [copies + (status != "sent"), 1, 1]
    assert state(desk) == "sent"


def test_fixed_address_replaces_the_failed_one_but_the_notice_cannot_change(desk, approve, server, tmp_path):
    approve()
    server.at_rcpt[FIRMS[0]] = ["550 No such user"]
    desk(*SEND, status=1)
    assert "cannot change" in desk("submit", "event.yaml", "--as", "drafter", "--revises", 1, status=1).stderr
    members = tmp_path / "members.csv"
    members.write_text(members.read_text().replace("firm0@", "mended@"))
    desk("members", members)
    assert "firm0@example.com (failed) is no longer on the member list" in desk(*SEND).stderr
    assert server.counts() == dict.fromkeys([*FIRMS[1:3], "mended@example.com"], 1)
    assert json.loads(desk("show", 1, "--json").stdout)["deliveries"][0]["status"] == "dropped"


def test_only_the_venues_members_get_it_and_each_address_once(desk, approve, server, tmp_path):
    rows = "Firm;E-mail;Trading venue\nÅ;a@example.com;LSE\nÅ;A@example.com;Nasdaq\n"
    rows += "B;b@example.com;lse, eurex\nC;c@example.com;\n"
    (tmp_path / "members.csv").write_bytes(rows.encode("cp1252"))
    desk("members", "members.csv")
    approve()
    desk(*SEND)
    assert server.counts() == {"a@example.com": 1, "c@example.com": 1}


@pytest.mark.parametrize(
    "row",
    [
        "B,b@example",
        'B,"b@example.com, c@example.com"',
        'B,"b@example.com\nBcc: c"',
        "B,",
        "B,b@example.com,nasdak",
        "B,b@example.com,moon",
        "B,A@example.com",
    ],
)
def test_bad_member_is_refused_with_its_row(desk, tmp_path, row):
    (tmp_path / "bad.csv").write_text(f"firm,email,venues\nA,a@example.com\n{row}\n")
    assert "bad.csv:3" in desk("members", "bad.csv", status=1).stderr


def test_notice_is_not_sent_after_its_correction(desk, approve, server, write):
    approve(name="first.yaml")
    desk("submit", write(number="next", corrects="first.yaml", reason="A mistake.", price="86"), "--as", "drafter")
    desk("approve", 2, "--as", "reviewer")
    desk("send", 2, "--as", "drafter")
    assert "correction 13/24 has gone out" in desk(*SEND, status=1).stderr


def test_unapproved_notice_is_not_sent(desk, write, server):
    desk("submit", write(), "--as", "drafter")
    assert "not approved" in desk(*SEND, status=1).stderr
    desk(*SEND, "--dry-run", "mail", status=1)
    assert not server.envelopes


def test_without_a_server_nothing_is_marked_as_sent(desk, approve, tmp_path):
    approve()
    assert "NOTICEGEN_SMTP_URL: is not set" in desk(*SEND, status=1).stderr
    absent = {"NOTICEGEN_SMTP_URL": f"smtp://127.0.0.1:{free_port()}"}
    assert "cannot be reached" in desk(*SEND, status=1, env=absent).stderr
    desk(*SEND, "--dry-run", "mail")
    assert (
        sorted(email.message_from_bytes(path.read_bytes())["To"] for path in tmp_path.glob("mail/*.eml")) == FIRMS[:3]
    )
    assert state(desk) == "approved"


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_login_over_starttls_works_and_its_password_is_not_stored(desk, approve, tls, tmp_path):
    def authenticator(server, session, envelope, mechanism, login):
        return AuthResult(success=login == (b"desk", b"s3cret#"), handled=False)

    approve()
    with mail_server(tls_context=tls, require_starttls=True, auth_required=True, authenticator=authenticator) as box:
        url = f"smtp://desk:s3cret%23@127.0.0.1:{box.port}"
        refused = desk(*SEND, status=1, env={"NOTICEGEN_SMTP_URL": url.replace("%23", "")}).stderr
        desk(*SEND, env={"NOTICEGEN_SMTP_URL": url})
    assert "refuses the user and password" in refused
    assert len(box.envelopes) == 3
    assert b"s3cret" not in refused.encode() + (tmp_path / "desk/desk.sqlite3").read_bytes()


@pytest.mark.parametrize(("scheme", "option"), [("smtp", "tls_context"), ("smtps", "ssl_context")])
def test_server_off_loopback_needs_verified_tls(tls, tmp_path, monkeypatch, scheme, option):
    def as_if_remote(url):
        return replace(Server.parse(url), needs_verified_tls=True)

    assert Server.parse(f"{scheme}://mail.example.com").needs_verified_tls
    with mail_server() as box, pytest.raises(NoticeError, match="TLS"):
        as_if_remote(f"{scheme}://127.0.0.1:{box.port}").connect()
    with mail_server(**{option: tls}) as box:
        server = as_if_remote(f"{scheme}://127.0.0.1:{box.port}")
        with pytest.raises(NoticeError, match="no valid certificate"):
            server.connect()
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert server.connect().quit()[0] == 221
