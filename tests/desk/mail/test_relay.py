"""These tests send through a relay that needs a login, has limits, or fails."""

import json
import os
import random
import smtplib
import socket
import ssl
import subprocess
import sys
import threading
import time
import urllib.parse
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from cryptography import x509

from noticegen import NoticeError
from noticegen.desk.mail import delivering
from noticegen.desk.mail.login import TokenEndpoint
from noticegen.desk.mail.smtp import Server
from tests.mail_server import DROP, Mailbox, mail_server
from tests.samples import write_members

SEND = ("send", "1", "--as", "drafter")
FIRMS = [f"firm{number}@example.com" for number in range(40)]
pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data")


@pytest.mark.parametrize("without", ["PLAIN", "LOGIN"])
def test_password_may_have_letters_beyond_ascii(desk, approve, tls, without):
    def authenticator(server, session, envelope, mechanism, login):
        return AuthResult(success=login == (b"desk", "blåbær".encode()), handled=False)

    approve()
    options = {"tls_context": tls, "auth_required": True, "auth_exclude_mechanism": [without]}
    with mail_server(authenticator=authenticator, **options) as box:
        desk(*SEND, env={"NOTICEGEN_SMTP_URL": f"smtp://desk:blåbær@127.0.0.1:{box.port}"})
    assert len(box.envelopes) == 3


@contextmanager
def token_endpoint():
    class Endpoint(BaseHTTPRequestHandler):
        def do_POST(self):
            form = dict(urllib.parse.parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
            wanted = {"grant_type": "client_credentials", "client_id": "id", "client_secret": "s&cret", "scope": "mail"}
            self.send_response(200 if form == wanted else 401)
            self.end_headers()
            self.wfile.write(
                json.dumps({"access_token": "T"} if form == wanted else {"error": "invalid_client"}).encode()
            )

    with HTTPServer(("127.0.0.1", 0), Endpoint) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/token"
        server.shutdown()


def test_client_secret_is_not_sent_unencrypted_through_a_proxy(monkeypatch):
    with token_endpoint() as url, socket.socket() as proxy:
        proxy.bind(("127.0.0.1", 0))  # it does not listen, so a request that went there would fail
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{proxy.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "")
        assert TokenEndpoint(url, "id", "mail", "s&cret").token() == "T"


def test_desk_logs_in_with_an_oauth_token(desk, approve, tls):
    class Relay(Mailbox):
        async def auth_XOAUTH2(self, server, arguments):
            answer = await server.challenge_auth(b"")
            return AuthResult(success=answer == b"user=desk@example.com\1auth=Bearer T\1\1", handled=False)

    approve()
    with token_endpoint() as url, mail_server(Relay, tls_context=tls, auth_required=True) as box:
        names = ("URL", "TOKEN_URL", "CLIENT_ID", "SCOPE", "CLIENT_SECRET")
        values = (f"smtp://desk%40example.com@127.0.0.1:{box.port}", url, "id", "mail", "s&cret")
        settings = {f"NOTICEGEN_SMTP_{name}": value for name, value in zip(names, values, strict=True)}
        assert "invalid_client" in desk(*SEND, status=1, env=settings | {"NOTICEGEN_SMTP_CLIENT_SECRET": "no"}).stderr
        other_user = {"NOTICEGEN_SMTP_URL": values[0].replace("desk", "other")}
        assert "user and token (535" in desk(*SEND, status=1, env=settings | other_user).stderr
        desk(*SEND, env=settings)
    assert len(box.envelopes) == 3


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("at_mail", "553 Not your address"),
        ("at_rcpt", "553 5.7.1 Sender address rejected: not owned by user"),
        ("at_rcpt", "530 5.7.0 Log in first"),
        ("at_data", "552 5.3.4 Message too big"),
        ("at_data", "554 5.2.252 SendAsDenied"),
    ],
)
def test_refusal_of_the_desk_stops_the_run_and_the_notice_can_still_change(
    desk, approve, server, statuses, stage, reply
):
    approve()
    (server.at_mail if stage == "at_mail" else getattr(server, stage)[FIRMS[0]]).append(reply)
    assert reply in desk(*SEND, status=1).stderr
    assert list(statuses().values()) == ["pending"] * 3
    if "big" in reply:
        desk("submit", "event.yaml", "--revises", 1, "--as", "drafter")
        desk("approve", 1, "--as", "reviewer")
    desk(*SEND, env={"NOTICEGEN_MAIL_FROM": "notices@example.com"})
    assert [envelope.mail_from for envelope in server.envelopes] == ["notices@example.com"] * 3
    desk("audit")


def test_server_at_its_limit_is_not_hammered_and_a_rate_spaces_the_messages(
    desk, approve, server, tmp_path, monkeypatch
):
    desk("members", write_members(tmp_path, 40))
    approve()
    server.at_mail = ["421 4.4.2 Too many messages"] * 200
    assert "NOTICEGEN_SMTP_RATE" in desk(*SEND, status=1).stderr
    assert server.connections == 9
    server.at_mail, waits = [], []
    monkeypatch.setattr(delivering, "time", SimpleNamespace(time=time.time, sleep=waits.append))
    desk(*SEND, env={"NOTICEGEN_SMTP_RATE": "0.01"})
    assert [round(wait, -3) for wait in waits] == [0] + [6000] * 39
    assert server.connections == 10
    assert "is no rate" in desk(*SEND, status=1, env={"NOTICEGEN_SMTP_RATE": "0"}).stderr


def test_address_may_have_an_international_domain(desk, approve, server, tmp_path):
    (tmp_path / "members.csv").write_text("firm,email\nA,post@børs-straße.example\n", "utf-8")
    desk("members", "members.csv")
    approve()
    desk(*SEND)
    assert list(server.counts()) == ["post@xn--brs-strae-n1a1y.example"]


def test_certificate_that_only_strict_checks_refuse_is_explained(tmp_path, monkeypatch):
    def strict():
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        authority.configure_trust(context)
        return context

    add = x509.CertificateBuilder.add_extension
    monkeypatch.setattr(
        x509.CertificateBuilder,
        "add_extension",
        lambda self, one, critical: self if isinstance(one, x509.AuthorityKeyIdentifier) else add(self, one, critical),
    )
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with mail_server(tls_context=context) as box, pytest.raises(NoticeError, match=r"Authority Key.*RFC 5280"):
        monkeypatch.setattr(ssl, "create_default_context", strict)
        replace(Server.parse(f"smtp://127.0.0.1:{box.port}"), needs_verified_tls=True).connect()


def test_deliveries_stay_right_when_the_sender_is_killed_repeatedly(desk, approve, statuses, tmp_path):
    chance = random.Random(16)

    class Killing(Mailbox):
        steps, process = -1, None

        def reply(self, server, replies):
            self.steps -= 1
            if self.steps == 0:
                self.process.kill()
            return super().reply(server, replies)

    desk("members", write_members(tmp_path, 40))
    approve()
    with mail_server(Killing) as box:
        for firm in FIRMS:
            replies = chance.choice([box.at_rcpt, box.at_data])[firm]
            replies += chance.choices(
                ["451 Later", "421 Closing", "550 No such user", DROP], k=chance.choice([0, 0, 1])
            )
        settings = {"NOTICEGEN_SMTP_URL": f"smtp://127.0.0.1:{box.port}"}
        for _ in range(6):
            box.steps = chance.randint(4, 20)
            box.process = subprocess.Popen(
                [sys.executable, "-m", "noticegen", "desk", *SEND], env=os.environ | settings
            )
            assert box.process.wait() != 0
        box.steps = -1
        desk(*SEND, status=1, env=settings)
    record = statuses()
    assert {*record.values()} == {"sent", "failed", "unknown"}
    for firm in FIRMS:
        assert box.counts()[firm] in {"sent": [1], "failed": [0], "unknown": [0, 1]}[record[firm]]
    desk("audit")


def test_address_that_stopped_a_run_is_tried_last_in_the_next(desk, approve, server, statuses):
    approve()
    server.at_rcpt[FIRMS[0]] = ["553 5.7.1 Sender address rejected"] * 2
    desk(*SEND, status=1)
    desk(*SEND, status=1)
    assert list(statuses().values()) == ["pending", "sent", "sent"]


def test_final_reply_is_waited_for_ten_minutes(desk, approve, server, monkeypatch):
    waits, data = [], smtplib.SMTP.data
    monkeypatch.setattr(smtplib.SMTP, "data", lambda own, text: waits.append(own.sock.gettimeout()) or data(own, text))
    approve()
    desk(*SEND)
    assert waits == [600] * 3
