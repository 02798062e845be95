"""This module keeps the member list. The log has every earlier version of it."""

import json
from dataclasses import dataclass

from noticegen.core.values.findings import Finding
from noticegen.desk.records import accounts, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.tables.member_file import Member, read_members


def members(desk: Desk) -> list[Member]:
    rows = desk.rows("SELECT firm, email, venues FROM members ORDER BY position")
    return [Member(firm, email, tuple(json.loads(listed))) for firm, email, listed in rows]


def version(desk: Desk) -> str:
    """Return a hash of the list, by which a page can tell that the list has changed since it was shown."""
    return log.digest(repr(members(desk)).encode())


def read(desk: Desk, content: bytes, file: str) -> tuple[list[Member], list[Finding]]:
    return read_members(content, file, venues.known_ids(desk))


@dataclass(frozen=True)
class PreviousList:
    entry: int
    """The id of the log entry that set this list."""
    at: str
    actor: str | None
    size: int


def earlier_lists(desk: Desk) -> list[PreviousList]:
    """Return the lists before the present one, newest first."""
    sql = "SELECT id, at, actor, json_array_length(details, '$.members') FROM log "
    sql += "WHERE notice IS NULL AND action = 'members' ORDER BY id DESC"
    return [PreviousList(*row) for row in desk.rows(sql)[1:]]


def earlier(desk: Desk, entry: int | None) -> tuple[PreviousList, list[Member]]:
    """Return the list that this log entry set or, with None, the list before the present one."""
    if not (found := next((listed for listed in earlier_lists(desk) if entry in (None, listed.entry)), None)):
        raise not_allowed(f"There is no earlier member list {'to go back to' if entry is None else entry}.")
    rows = json.loads(desk.value("SELECT details FROM log WHERE id = ?", found.entry))["members"]
    return found, [Member(firm, email, tuple(listed)) for firm, email, listed in rows]


def changes(desk: Desk, listed: list[Member]) -> dict[str, list[str]]:
    """Return the addresses that a new list would add, remove and change, as lines for the user."""

    def name(member: Member) -> str:
        return f"{member.firm} ({member.email}; {' '.join(member.venues) or 'all venues'})"

    old = {member.email.casefold(): member for member in members(desk)}
    new = {member.email.casefold(): member for member in listed}
    return {
        "Added": [name(member) for key, member in new.items() if key not in old],
        "Removed": [name(member) for key, member in old.items() if key not in new],
        "Changed": [
            f"{name(old[key])} to {name(member)}" for key, member in new.items() if old.get(key, member) != member
        ],
    }


def replace(desk: Desk, listed: list[Member], user: accounts.User | None = None) -> None:
    with desk.transaction():
        actor = accounts.checked_actor(desk, user, "reviewer")
        if listed != members(desk):
            rows = [(member.firm, member.email, member.venues) for member in listed]
            log.record(desk, actor, "members", members=rows)
