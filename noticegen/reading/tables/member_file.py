"""The table of member firms."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from noticegen.core.findings import Finding, NoticeError, closest, has_error, quoted
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.table import Source, read_table
from noticegen.reading.values.codes import parse_email, parse_text

_COLUMNS = (
    Column("firm", ("member", "member firm", "firm name", "member name", "company"), ("name",), required=True),
    Column("email", ("email address", "mail", "e-post"), ("address",), required=True),
    Column("venues", ("venue", "exchange", "exchanges"), ("markets", "market")),
)


@dataclass(frozen=True)
class Member:
    firm: str
    email: str
    venues: tuple[str, ...] = ()
    """Empty for every venue."""

    def belongs_to(self, venue: str) -> bool:
        return not self.venues or venue.casefold() in self.venues


def read_members(content: bytes, file: str, known_venues: Collection[str]) -> tuple[list[Member], list[Finding]]:
    """Each address once, and the warnings. Errors are raised."""
    table = read_table(Source(content, file), _COLUMNS, is_data=lambda cell: bool(re.fullmatch(r"\S+@\S+", cell)))
    members: dict[str, Member] = {}
    for record in table.records:
        firm = table.get(record, "firm", parse_text, needed=True)
        email = table.get(record, "email", parse_email, needed=True)
        venues = _venues(table.get(record, "venues", parse_text) or "", known_venues)
        for venue in (venue for venue in venues if venue not in known_venues):
            where, meant = record.where.at("venues"), closest(venue, known_venues, 0.66)
            if meant:
                message = f'{quoted(venue)} is not a venue. Did you mean "{meant}"? If not, install it on the desk.'
                table.findings.append(Finding.error("bad-value", where, message))
            else:
                message = f"{quoted(venue)} is none of {', '.join(known_venues)}. Check it: it must be a venue's id."
                table.findings.append(Finding.warning("unknown-venue", where, message))
        if firm and email:
            first = members.setdefault(email.casefold(), Member(firm, email, venues))
            joined = tuple(dict.fromkeys(first.venues + venues)) if first.venues and venues else ()
            members[email.casefold()] = Member(first.firm, first.email, joined)
    if has_error(table.findings):
        raise NoticeError(table.findings)
    return list(members.values()), table.findings


def _venues(cell: str, known: Collection[str]) -> tuple[str, ...]:
    parts = [part.strip() for part in re.split(r"[,;/|]", cell.casefold())]
    names = tuple(dict.fromkeys(name for part in parts for name in ([part] if part in known else part.split())))
    return () if names == ("all",) else names
