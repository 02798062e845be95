"""A real SMTP server on loopback, which can be told to misbehave."""

import asyncio
import email
import email.policy
import socket
from collections import Counter, defaultdict
from contextlib import contextmanager

from aiosmtpd.controller import Controller

DROP = "drop the connection"


class Mailbox:
    def __init__(self, port):
        self.port = port
        self.envelopes = []
        self.at_rcpt, self.at_data = defaultdict(list), defaultdict(list)
        """The replies that an address gets before the usual one."""
        self.after_data = lambda: None
        self.at_mail, self.connections = [], 0

    async def handle_EHLO(self, server, session, envelope, hostname, responses):
        self.connections += 1
        session.host_name = hostname
        return responses

    async def handle_MAIL(self, server, session, envelope, address, options):
        if not self.at_mail:
            envelope.mail_from = address
        return self.reply(server, self.at_mail)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not self.at_rcpt[address]:
            envelope.rcpt_tos.append(address)
        return self.reply(server, self.at_rcpt[address])

    async def handle_DATA(self, server, session, envelope):
        replies = self.at_data[envelope.rcpt_tos[0]]
        if replies[:1] in ([], [DROP]):
            self.envelopes.append(envelope)
            await asyncio.to_thread(self.after_data)
        return self.reply(server, replies)

    @staticmethod
    def reply(server, replies):
        reply = replies.pop(0) if replies else "250 OK"
        if reply == DROP:
            server.transport.abort()
        return reply

    def counts(self):
        return Counter(address for envelope in self.envelopes for address in envelope.rcpt_tos)

    def messages(self):
        return [email.message_from_bytes(envelope.content, policy=email.policy.default) for envelope in self.envelopes]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def mail_server(kind=Mailbox, **options):
    mailbox = kind(free_port())
    controller = Controller(mailbox, "127.0.0.1", mailbox.port, ready_timeout=30, **options)
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()


def attachments(message):
    return {part.get_filename(): part.get_payload(decode=True) for part in message.iter_attachments()}


def report(message_id, action="failed"):
    """A delivery report."""
    return f"""From: MAILER-DAEMON@example.com
Content-Type: multipart/report; report-type=delivery-status; boundary=B

--B
Content-Type: message/delivery-status

Reporting-MTA: dns; example.com

Final-Recipient: rfc822; alias@example.com
Action: {action}
Status: 5.1.1
Diagnostic-Code: smtp; 550 No such
 user

--B
Content-Type: text/rfc822-headers

Message-ID: {message_id}

--B--
"""
