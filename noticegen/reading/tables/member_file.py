"""This module reads the table of member firms, with their addresses and venues."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from noticegen.core.values.findings import Finding, NoticeError, closest, has_error, quoted
from noticegen.reading.tables.headers import Column
from noticegen.reading.tables.table import TableSource, read_table
from noticegen.reading.values.codes import parse_email, parse_text, with_ascii_domain

_COLUMNS = (
    Column("firm", ("member", "member firm", "firm name", "member name", "company"), ("name",), required=True),
    Column("email", ("email address", "mail", "e-post"), ("address",), required=True),
    Column(
        "venues",
        ("venue", "venue id", "venue ids", "trading venue", "trading venues", "exchange", "exchanges"),
        ("markets", "market"),
        looks_like=r"venue|exchange|market|\bmic\b|b[öø]rs",
    ),
)


@dataclass(frozen=True)
class Member:
    firm: str
    email: str
    venues: tuple[str, ...] = ()
    """The venues whose notices it gets. If there are none, it gets all."""

    def belongs_to(self, venue: str) -> bool:
        return not self.venues or venue.casefold() in self.venues


def read_members(content: bytes, file: str, known_venues: Collection[str]) -> tuple[list[Member], list[Finding]]:
    """Return the members, with each address once, and the warnings. Errors are raised."""
    table = read_table(TableSource(content, file), _COLUMNS, is_data=lambda cell: bool(re.fullmatch(r"\S+@\S+", cell)))
    members: dict[str, Member] = {}
    for row in table.rows:
        firm = table.get(row, "firm", _without_apostrophe(parse_text), required=True)
        email = table.get(row, "email", _without_apostrophe(parse_email), required=True)
        venues = _venues(table.get(row, "venues", parse_text) or "", known_venues)
        for venue in (venue for venue in venues if venue not in known_venues):
            meant = closest(venue, known_venues, 0.66)
            remedy = f'Did you mean "{meant}"?' if meant else f"Use {', '.join(known_venues)}."
            message = f"{quoted(venue)} is not a venue. {remedy} A venue of your own must be installed first."
            table.findings.append(Finding.error("bad-value", row.where.at("venues"), message))
        if firm and email:
            first = members.setdefault(key := with_ascii_domain(email).casefold(), Member(firm, email, venues))
            if first.firm.casefold() != firm.casefold():
                remedy = f"Give each its own address, or write one row for {quoted(f'{first.firm} and {firm}')}."
                message = f"{email} is also the address of {quoted(first.firm)}. {remedy}"
                table.findings.append(Finding.error("repeated-key", row.where.at("email"), message))
            joined = tuple(dict.fromkeys(first.venues + venues)) if first.venues and venues else ()
            members[key] = Member(first.firm, first.email, joined)
    if has_error(table.findings):
        raise NoticeError(table.findings)
    return list(members.values()), table.findings


def _without_apostrophe(parse: Callable[[str], str]) -> Callable[[str], str]:
    """Return a parser that drops the apostrophe which our own download puts before a formula-like cell."""
    return lambda text: parse(re.sub(r"^'(?=[-+=@])", "", text))


def _venues(cell: str, known: Collection[str]) -> tuple[str, ...]:
    parts = [part.strip() for part in re.split(r"[,;/|]", cell.casefold())]
    names = tuple(dict.fromkeys(name for part in parts for name in ([part] if part in known else part.split())))
    return () if names == ("all",) else names
