"""The member list."""

import json

from noticegen.core.findings import Finding
from noticegen.desk.records import accounts, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.tables.member_file import Member, read_members


def members(desk: Desk) -> list[Member]:
    rows = desk.rows("SELECT firm, email, venues FROM members ORDER BY position")
    return [Member(firm, email, tuple(json.loads(listed))) for firm, email, listed in rows]


def version(desk: Desk) -> str:
    return log.digest(repr(members(desk)).encode())


def read(desk: Desk, content: bytes, file: str) -> tuple[list[Member], list[Finding]]:
    return read_members(content, file, venues.known_ids(desk))


def previous(desk: Desk) -> list[Member]:
    """The list as it was before its last change."""
    sql = "SELECT details FROM log WHERE notice IS NULL AND action = 'members' ORDER BY id DESC LIMIT 1 OFFSET 1"
    if (details := desk.value(sql)) is None:
        raise not_allowed("There is no earlier member list to go back to.")
    return [Member(firm, email, tuple(listed)) for firm, email, listed in json.loads(details)["members"]]


def changes(desk: Desk, listed: list[Member]) -> dict[str, list[str]]:
    def name(one: Member) -> str:
        return f"{one.firm} ({one.email}; {' '.join(one.venues) or 'all venues'})"

    old, new = ({one.email.casefold(): one for one in version} for version in (members(desk), listed))
    return {
        "Added": [name(one) for key, one in new.items() if key not in old],
        "Removed": [name(one) for key, one in old.items() if key not in new],
        "Changed": [f"{name(old[key])} to {name(one)}" for key, one in new.items() if old.get(key, one) != one],
    }


def replace(desk: Desk, listed: list[Member], user: accounts.User | None = None) -> None:
    with desk.transaction():
        if user:
            accounts.require(desk, user, "reviewer")
        if listed != members(desk):
            rows = [(one.firm, one.email, one.venues) for one in listed]
            log.record(desk, user.name if user else None, "members", members=rows)
