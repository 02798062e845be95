"""The member list."""

import json

from noticegen.core.findings import Finding
from noticegen.desk.people import accounts
from noticegen.desk.register import venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.reading.tables.member_file import Member, read_members


def members(desk: Desk) -> list[Member]:
    rows = desk.rows("SELECT firm, email, venues FROM members ORDER BY position")
    return [Member(firm, email, tuple(json.loads(listed))) for firm, email, listed in rows]


def load_members(desk: Desk, content: bytes, file: str, user: accounts.User | None = None) -> list[Finding]:
    """Replace the whole list, or nothing of it. Gives the warnings."""
    listed, warnings = read_members(content, file, venues.known_ids(desk))
    with desk.transaction():
        if user:
            accounts.require(desk, user, "reviewer")
        log.record(desk, user.name if user else None, "members", members=[(m.firm, m.email, m.venues) for m in listed])
    return warnings
