"""This module logs in to the mail server, with a password or with a token from an OAuth 2 endpoint."""

import base64
import http.client
import json
import os
import re
import smtplib
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass, field

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.store.log import printable_line

_PREFIX = "NOTICEGEN_SMTP_"


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments: object) -> None:
        return None


@dataclass(frozen=True)
class TokenEndpoint:
    url: str
    client_id: str
    scope: str
    secret: str = field(repr=False)

    @staticmethod
    def from_environment(is_loopback: Callable[[str], bool]) -> "TokenEndpoint | None":
        names = ("TOKEN_URL", "CLIENT_ID", "SCOPE", "CLIENT_SECRET")
        values = {name: os.environ.get(_PREFIX + name, "").strip() for name in names}
        if not any(values.values()):
            return None
        for name in (name for name in names if name != "SCOPE" and not values[name]):
            raise refusal(
                "mail", Where(key=_PREFIX + name), "is not set, but the other settings for OAuth are. Set it."
            )
        match = re.match(r"(https?)://\[?([^/?#@\]]+?)\]?(:[0-9]+)?(/|$)", values["TOKEN_URL"])
        if not match or (match[1] == "http" and not is_loopback(match[2])):
            raise refusal("mail", Where(key=f"{_PREFIX}TOKEN_URL"), "must be an address that starts with https://.")
        return TokenEndpoint(*values.values())

    def token(self) -> str:
        """Fetch an access token with the client credentials grant of RFC 6749."""
        form = {"grant_type": "client_credentials", "client_id": self.client_id, "client_secret": self.secret}
        body = urllib.parse.urlencode(form | ({"scope": self.scope} if self.scope else {})).encode()
        # Plain HTTP is allowed only on this machine, so the secret must not leave it through http_proxy.
        proxies = urllib.request.ProxyHandler(None if self.url.startswith("https:") else {})
        try:
            with urllib.request.build_opener(_NoRedirects, proxies).open(self.url, body, timeout=60) as answer:
                return printable_line(json.load(answer)["access_token"])
        except urllib.error.HTTPError as error:
            said = printable_line(error.read(300).decode(errors="replace")).replace(self.secret, "***")
            problem = f"refuses a token ({error.code} {said})"
        except (OSError, http.client.HTTPException) as error:
            problem = f"cannot be reached ({getattr(error, 'reason', error)})"
        except (ValueError, LookupError, TypeError):
            problem = "answers with no token"
        remedy = "Check it, and the client's id, secret and scope."
        raise refusal("mail", Where(key=f"{_PREFIX}TOKEN_URL"), f"the endpoint {problem}. {remedy}")


def encoded(text: str) -> str:
    return base64.b64encode(text.encode()).decode()


def _authenticate(connection: smtplib.SMTP, command: str, *answers: str) -> None:
    code, reply = connection.docmd("AUTH", command)
    for answer in answers:
        if code == 334:
            code, reply = connection.docmd(answer)
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, reply)


def with_token(connection: smtplib.SMTP, user: str, token: str) -> None:
    # A token is too long for the command's own line. A refusal first comes as a challenge, to be answered emptily.
    _authenticate(connection, "XOAUTH2", encoded(f"user={user}\1auth=Bearer {token}\1\1"), "")


def with_password(connection: smtplib.SMTP, user: str, password: str) -> None:
    offered = connection.esmtp_features.get("auth", "").upper().split()
    if (user + password).isascii() or not {"PLAIN", "LOGIN"} & {*offered}:
        connection.login(user, password)  # smtplib takes ASCII only
    elif "PLAIN" in offered:
        _authenticate(connection, "PLAIN " + encoded(f"\0{user}\0{password}"))
    else:
        _authenticate(connection, "LOGIN", encoded(user), encoded(password))
