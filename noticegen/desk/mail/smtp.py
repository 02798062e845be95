"""This module reads the mail server's settings, and opens an encrypted, logged-in connection to it."""

import ipaddress
import os
import re
import smtplib
import socket
import ssl
from contextlib import suppress
from dataclasses import dataclass, field, replace
from urllib.parse import unquote, urlsplit

from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.desk.mail import login
from noticegen.desk.store.log import printable_line

_SETTING = Where(key="NOTICEGEN_SMTP_URL")
_TIMEOUT = 300
FINAL_REPLY_TIMEOUT = 600
"""Both timeouts come from RFC 5321, section 4.5.3.2. Giving up on the final reply sooner causes duplicates."""
_STRICT_CHECKS = range(78, 95)
"""OpenSSL's codes for what only its strict mode refuses, which Python turns on from 3.13."""


class TryLater(Exception):
    """The server cannot be used just now. With `nothing_listens`, nothing answers at its address at all."""

    def __init__(self, problem: str, nothing_listens: bool = False) -> None:
        super().__init__(problem)
        self.nothing_listens = nothing_listens


def server_refusal(problem: str) -> NoticeError:
    return refusal("mail", _SETTING, problem)


def _rate() -> float | None:
    if not (text := os.environ.get("NOTICEGEN_SMTP_RATE", "").strip()):
        return None
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", text) or not float(text):
        message = f"{quoted(text)} is no rate. Give the messages a minute, as 30."
        raise refusal("mail", Where(key="NOTICEGEN_SMTP_RATE"), message)
    return float(text)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    implicit_tls: bool
    needs_verified_tls: bool
    user: str | None = None
    password: str = field(default="", repr=False)
    tokens: login.TokenEndpoint | None = None
    rate: float | None = None
    """The most messages a minute."""

    @staticmethod
    def from_environment() -> "Server":
        if not (url := os.environ.get(_SETTING.key, "").strip()):
            raise server_refusal(
                "is not set, so nothing was sent. Set it as: smtp://user:password@mail.example.com:587"
            )
        server = replace(Server.parse(url), tokens=login.TokenEndpoint.from_environment(is_loopback), rate=_rate())
        if server.tokens and not server.user:
            raise server_refusal("has no user, which OAuth needs. Write smtp://desk%40example.com@mail.example.com:587")
        return server

    @staticmethod
    def parse(url: str) -> "Server":
        # No message repeats the URL, which may hold a password.
        with suppress(ValueError):
            parts = urlsplit(url)
            host, rest = parts.hostname, parts.path.strip("/") + parts.query + parts.fragment
            if parts.scheme in ("smtp", "smtps") and host and not rest:
                host.encode("idna")  # raises if this cannot be a host's name
                tls, user = parts.scheme == "smtps", unquote(parts.username) if parts.username else None
                port = parts.port or (465 if tls else 587 if user else 25)
                return Server(host, port, tls, not is_loopback(host), user, unquote(parts.password or ""))
        form = "smtp://user:password@host:port or smtps://..., with %23 for # and %2F for / in the password"
        raise server_refusal(f"cannot be read. Write {form}.")

    def reply(self, code: int, text: bytes | str) -> str:
        """Return a server's reply as one line for the log, with the password masked."""
        words = text.decode(errors="replace") if isinstance(text, bytes) else text
        if self.password:
            plain_login = f"\0{self.user}\0{self.password}"
            for secret in (login.encoded(plain_login), login.encoded(self.password), self.password):
                words = words.replace(secret, "***")
        return f"{code} {printable_line(words)}"[:300]

    def connect(self) -> smtplib.SMTP:
        place = f"{self.host}:{self.port}"
        try:
            return self._connected()
        except ssl.SSLCertVerificationError as error:
            remedy = "Check the host's name, or name your own authority's certificate in SSL_CERT_FILE."
            if error.verify_code in _STRICT_CHECKS:
                remedy = (
                    "From 3.13 on, Python holds certificates strictly to RFC 5280, so one that other programs take "
                    "can fail here. Have it, or its authority's, issued again with what is missing."
                )
            raise server_refusal(f"{place} has no valid certificate ({error.verify_message}). {remedy}") from None
        except smtplib.SMTPResponseException as error:
            if 400 <= error.smtp_code < 500:
                raise TryLater(f"{place} is busy ({self.reply(error.smtp_code, error.smtp_error)})") from None
            what = "the user and token" if self.tokens else "the user and password"
            what = what if isinstance(error, smtplib.SMTPAuthenticationError) else "the connection"
            reply = self.reply(error.smtp_code, error.smtp_error)
            raise server_refusal(f"{place} refuses {what} ({reply}). Check the setting.") from None
        except (smtplib.SMTPServerDisconnected, ssl.SSLEOFError):
            raise TryLater(f"{place} closed the connection") from None
        except ssl.SSLError:
            raise server_refusal(
                f"{place} does not speak TLS as expected. Check the port, and smtp or smtps."
            ) from None
        except (smtplib.SMTPException, UnicodeError):
            raise server_refusal(f"{place} offers no login that fits. Check the user and password.") from None
        except OSError as error:
            nothing_listens = isinstance(error, ConnectionRefusedError | socket.gaierror)
            raise TryLater(f"{place} cannot be reached ({error.strerror or 'no answer'})", nothing_listens) from None

    def _connected(self) -> smtplib.SMTP:
        context = ssl.create_default_context()
        if not self.needs_verified_tls:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        connection = (
            smtplib.SMTP_SSL(self.host, self.port, timeout=_TIMEOUT, context=context)
            if self.implicit_tls
            else smtplib.SMTP(self.host, self.port, timeout=_TIMEOUT)
        )
        try:
            connection.ehlo_or_helo_if_needed()
            if not self.implicit_tls and connection.has_extn("starttls"):
                connection.starttls(context=context)
                connection.ehlo_or_helo_if_needed()
            elif not self.implicit_tls and self.needs_verified_tls:
                raise server_refusal(f"{self.host}:{self.port} offers no TLS, which is required. Use a port that does.")
            if self.user and self.tokens:
                login.with_token(connection, self.user, self.tokens.token())
            elif self.user:
                login.with_password(connection, self.user, self.password)
        except BaseException:
            connection.close()
            raise
        return connection
