"""This module keeps the browser's logins, and limits the number of failed attempts."""

import secrets
import time

from noticegen.core.values.findings import Where, refusal
from noticegen.desk.records import accounts
from noticegen.desk.store.database import Desk
from noticegen.desk.store.log import digest

LIFETIME = 12 * 3600
"""The seconds for which a login lasts."""
MINUTES_LOCKED = 15
MAX_FAILURES = {"name": 5, "address": 30}


def log_in(desk: Desk, name: str, password: str, address: str) -> str:
    """Check the password, and return a token for the browser's cookie. The desk stores only the token's hash."""
    now = int(time.time())
    # Hashed, because people type their password into the name field.
    subjects = {"name": digest(f"name {accounts.name_key(name)}".encode()), "address": f"address {address}"}
    with desk.transaction():
        desk.run("DELETE FROM failed_logins WHERE at < ?", now - 60 * MINUTES_LOCKED)
        desk.run("DELETE FROM logins WHERE expires < ?", now)
        for kind, subject in subjects.items():
            if desk.value("SELECT count(*) FROM failed_logins WHERE subject = ?", subject) >= MAX_FAILURES[kind]:
                raise refusal("locked", Where(), f"Too many logins have failed. Try again in {MINUTES_LOCKED} minutes.")
        # An attempt counts as failed until it succeeds, so that many at once cannot pass the limit.
        attempt = [
            desk.run("INSERT INTO failed_logins VALUES (?, ?)", subject, now).lastrowid for subject in subjects.values()
        ]
    user, token = accounts.authenticate(desk, name, password), secrets.token_urlsafe(32)
    with desk.transaction():
        desk.run("DELETE FROM failed_logins WHERE subject = ? OR rowid IN (?, ?)", subjects["name"], *attempt)
        desk.run("INSERT INTO logins VALUES (?, ?, ?)", digest(token.encode()), user.name, now + LIFETIME)
    return token


def user_of(desk: Desk, token: str) -> accounts.User | None:
    sql = "SELECT name FROM logins WHERE token_hash = ? AND expires >= ?"
    name = desk.value(sql, digest(token.encode()), int(time.time()))
    user = accounts.find(desk, name) if name else None
    return user if user and not user.disabled else None


def log_out(desk: Desk, token: str) -> None:
    desk.run("DELETE FROM logins WHERE token_hash = ?", digest(token.encode()))


def signing_key(desk: Desk) -> str:
    desk.run("INSERT OR IGNORE INTO secrets VALUES ('cookies', ?)", secrets.token_hex(32))
    return str(desk.value("SELECT value FROM secrets WHERE name = 'cookies'"))
