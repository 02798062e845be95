"""Accounts, their roles and their passwords."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from noticegen.core.values.findings import quoted
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed

ROLES = ("drafter", "reviewer", "administrator")
SHORTEST_PASSWORD = 12
_HASHER = PasswordHasher()


@dataclass(frozen=True)
class User:
    name: str
    roles: tuple[str, ...]
    disabled: bool = False


def spelling(name: str) -> str:
    """Names that differ only in letter case are one account."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def users(desk: Desk) -> list[User]:
    rows = desk.rows("SELECT name, roles, disabled FROM users ORDER BY name")
    return [User(name, tuple(roles.split()), bool(disabled)) for name, roles, disabled in rows]


def find(desk: Desk, name: str) -> User | None:
    return next((user for user in users(desk) if spelling(user.name) == spelling(name)), None)


def _existing(desk: Desk, name: str) -> User:
    if user := find(desk, name):
        return user
    raise not_allowed(f"There is no account {quoted(name)}. List them with noticegen desk users.")


def require(desk: Desk, user: User, role: str | None = None) -> None:
    """Looks the account up again, since it may have been disabled after the login."""
    current = _existing(desk, user.name)
    if current.disabled:
        raise not_allowed(f"The account {user.name} is disabled. Ask whoever administers the desk.")
    if role and role not in current.roles:
        raise not_allowed(f"This needs the role {role}, which {user.name} does not have. Ask a {role}.")


def _bytes(password: str) -> bytes:
    return unicodedata.normalize("NFC", password).encode(errors="replace")


def _set_password(desk: Desk, name: str, password: str) -> str:
    """Gives a mark for the log, by which the audit knows this hash. Without the salt it tells nothing else."""
    if len(unicodedata.normalize("NFC", password).strip()) < SHORTEST_PASSWORD:
        raise not_allowed(f"The password is too short. Choose one of {SHORTEST_PASSWORD} characters or more.")
    hashed = _HASHER.hash(_bytes(password))
    desk.run("REPLACE INTO passwords VALUES (?, ?)", name, hashed)
    return log.digest(hashed.encode())


def _administrator(desk: Desk, by: User | None) -> str | None:
    """The name for the log. Without an account it is whoever administers the folder."""
    if by:
        require(desk, by, "administrator")
    return by.name if by else None


def _known(roles: Collection[str]) -> list[str]:
    if not (known := [role for role in ROLES if role in roles]):
        raise not_allowed("An account needs a role. Choose one, or disable the account.")
    return known


def set_roles(desk: Desk, name: str, roles: Collection[str], by: User | None = None) -> None:
    with desk.transaction():
        log.record(desk, _administrator(desk, by), "set-roles", name=_existing(desk, name).name, roles=_known(roles))


def change_password(desk: Desk, user: User, password: str) -> None:
    """For a user who has just given their present one. Their logins end."""
    with desk.transaction():
        require(desk, user)
        desk.run("DELETE FROM logins WHERE name = ?", user.name)
        log.record(desk, user.name, "reset-password", name=user.name, mark=_set_password(desk, user.name, password))


def add_user(desk: Desk, name: str, roles: Collection[str], password: str, by: User | None = None) -> None:
    if not re.fullmatch(r"\w(?:[\w.@' -]{0,62}\w)?", name):
        raise not_allowed(f"{quoted(name)} cannot name an account. Use up to 64 letters, digits, spaces and . _ - @.")
    with desk.transaction():
        if taken := find(desk, name):
            raise not_allowed(f"The account {taken.name} exists already. Choose another name.")
        mark = _set_password(desk, name, password)
        log.record(desk, _administrator(desk, by), "add-user", name=name, roles=_known(roles), mark=mark)


def set_disabled(desk: Desk, name: str, disabled: bool, by: User | None = None) -> None:
    with desk.transaction():
        user = _existing(desk, name)
        desk.run("DELETE FROM logins WHERE name = ?", user.name)
        log.record(desk, _administrator(desk, by), "disable-user", name=user.name, disabled=disabled)


def reset_password(desk: Desk, name: str, password: str, by: User | None = None) -> None:
    with desk.transaction():
        user = _existing(desk, name)
        desk.run("DELETE FROM logins WHERE name = ?", user.name)
        desk.run("DELETE FROM failed_logins")
        log.record(
            desk,
            _administrator(desk, by),
            "reset-password",
            name=user.name,
            mark=_set_password(desk, user.name, password),
        )


def authenticate(desk: Desk, name: str, password: str) -> User:
    user = find(desk, name)
    try:
        if user is None:
            _HASHER.hash(_bytes(password))  # takes as long as a real check, so the time does not tell who exists
        elif _HASHER.verify(desk.value("SELECT hash FROM passwords WHERE name = ?", user.name) or "", _bytes(password)):
            require(desk, user)
            return user
    except (VerificationError, InvalidHashError):
        pass
    raise not_allowed("The name or the password is wrong. Try again, or have the password reset.")
