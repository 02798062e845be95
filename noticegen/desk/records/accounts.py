"""This module keeps the accounts, with their roles and passwords."""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from noticegen.core.values.findings import quoted
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.values.codes import parse_email
from noticegen.reading.values.text import BadValue

ROLES = ("drafter", "reviewer", "administrator", "auditor")
SHORTEST_PASSWORD = 12
_HASHER = PasswordHasher()


@dataclass(frozen=True)
class User:
    name: str
    roles: tuple[str, ...]
    disabled: bool = False
    email: str | None = None

    @property
    def may_change(self) -> bool:
        """Whether the account may change or send anything at all. An auditor's may not."""
        return "auditor" not in self.roles


def name_key(name: str) -> str:
    """Return a key that is the same for all ways to write an account's name, such as Anna and ANNA."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def users(desk: Desk) -> list[User]:
    rows = desk.rows("SELECT name, roles, disabled, email FROM users ORDER BY name")
    return [User(name, tuple(roles.split()), bool(disabled), email) for name, roles, disabled, email in rows]


def find(desk: Desk, name: str) -> User | None:
    return next((user for user in users(desk) if name_key(user.name) == name_key(name)), None)


def existing(desk: Desk, name: str) -> User:
    if user := find(desk, name):
        return user
    raise not_allowed(f"There is no account {quoted(name)}. List them with noticegen desk users.")


def _require_enabled(desk: Desk, user: User) -> User:
    """Return the account as it is now, since it may have been changed or disabled after the login."""
    current = existing(desk, user.name)
    if current.disabled:
        raise not_allowed(f"The account {user.name} is disabled. Ask whoever administers the desk.")
    return current


def require(desk: Desk, user: User, role: str | None = None) -> None:
    """Refuse unless the account may change things on the desk, and has the role if one is given."""
    current = _require_enabled(desk, user)
    if not current.may_change:
        raise not_allowed(f"{user.name} has the role auditor, which can read everything, but change or send nothing.")
    if role and role not in current.roles:
        article = "an" if role == "administrator" else "a"
        raise not_allowed(f"This needs the role {role}, which {user.name} does not have. Ask {article} {role}.")


def checked_actor(desk: Desk, user: User | None, role: str | None = None) -> str | None:
    """Check the account as `require` does, and return its name for the log.

    None stands for a command that is run without an account. Whoever can write to the desk's folder may run it.
    """
    if user:
        require(desk, user, role)
    return user.name if user else None


def _encoded(password: str) -> bytes:
    return unicodedata.normalize("NFC", password).encode(errors="replace")


def _set_password(desk: Desk, name: str, password: str) -> str:
    """Store the password's hash, and return a digest of that hash for the log. The audit compares the two."""
    if len(unicodedata.normalize("NFC", password).strip()) < SHORTEST_PASSWORD:
        raise not_allowed(f"The password is too short. Choose one of {SHORTEST_PASSWORD} characters or more.")
    hashed = _HASHER.hash(_encoded(password))
    desk.run("REPLACE INTO passwords VALUES (?, ?)", name, hashed)
    return log.digest(hashed.encode())


def _checked_roles(roles: Collection[str]) -> list[str]:
    if not (known := [role for role in ROLES if role in roles]):
        raise not_allowed("An account needs a role. Choose one, or disable the account.")
    if "auditor" in known and len(known) > 1:
        raise not_allowed("An auditor only reads, and so cannot have another role. Use a second account for that.")
    return known


def set_roles(desk: Desk, name: str, roles: Collection[str], by: User | None = None) -> None:
    with desk.transaction():
        actor, user = checked_actor(desk, by, "administrator"), existing(desk, name)
        if set(roles) != set(user.roles):
            log.record(desk, actor, "set-roles", name=user.name, roles=_checked_roles(roles))


def change_password(desk: Desk, user: User, password: str) -> None:
    """Set the password of a user who has just given their present one, and end their logins."""
    with desk.transaction():
        _require_enabled(desk, user)
        _replace_password(desk, user.name, user, password)


def _replace_password(desk: Desk, actor: str | None, user: User, password: str) -> None:
    desk.run("DELETE FROM logins WHERE name = ?", user.name)
    log.record(desk, actor, "reset-password", name=user.name, mark=_set_password(desk, user.name, password))


def add_user(
    desk: Desk, name: str, roles: Collection[str], password: str, by: User | None = None, email: str = ""
) -> None:
    if not re.fullmatch(r"\w(?:[\w.@' -]{0,62}\w)?", name):
        raise not_allowed(f"{quoted(name)} cannot name an account. Use up to 64 letters, digits, spaces and . _ - @.")
    with desk.transaction():
        if taken := find(desk, name):
            raise not_allowed(f"The account {taken.name} exists already. Choose another name.")
        mark = _set_password(desk, name, password)
        actor = checked_actor(desk, by, "administrator")
        roles, address = _checked_roles(roles), _checked_email(email)
        log.record(desk, actor, "add-user", name=name, roles=roles, mark=mark, email=address)


def _checked_email(text: str) -> str | None:
    try:
        return parse_email(text) if text.strip() else None
    except BadValue as error:
        raise not_allowed(str(error)) from None


def set_email(desk: Desk, name: str, email: str, by: User | None = None) -> None:
    """Set the address at which the desk writes to a person. With an empty one, it no longer writes to them."""
    with desk.transaction():
        actor, user, address = checked_actor(desk, by, "administrator"), existing(desk, name), _checked_email(email)
        if address != user.email:
            log.record(desk, actor, "set-email", name=user.name, email=address)


def set_disabled(desk: Desk, name: str, disabled: bool, by: User | None = None) -> None:
    with desk.transaction():
        actor, user = checked_actor(desk, by, "administrator"), existing(desk, name)
        if disabled != user.disabled:
            desk.run("DELETE FROM logins WHERE name = ?", user.name)
            log.record(desk, actor, "disable-user", name=user.name, disabled=disabled)


def reset_password(desk: Desk, name: str, password: str, by: User | None = None) -> None:
    with desk.transaction():
        user = existing(desk, name)
        _replace_password(desk, checked_actor(desk, by, "administrator"), user, password)
        desk.run("DELETE FROM failed_logins")  # so that a user who was locked out can log in at once


def authenticate(desk: Desk, name: str, password: str) -> User:
    if user := find(desk, name):
        stored = desk.value("SELECT hash FROM passwords WHERE name = ?", user.name) or ""
        with suppress(VerificationError, InvalidHashError):
            _HASHER.verify(stored, _encoded(password))  # raises unless the password is right
            return _require_enabled(desk, user)
    else:
        _HASHER.hash(_encoded(password))  # takes as long as a real check, so the time does not tell who exists
    raise not_allowed("The name or the password is wrong. Try again, or have the password reset.")
