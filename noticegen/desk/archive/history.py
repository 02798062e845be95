"""A contract's history, from the notices that members have had."""

from functools import partial

from noticegen.core.ledger.history import HistoryEntry, histories
from noticegen.core.ledger.issue import Issue
from noticegen.core.ledger.shelf import Shelf, Shelved
from noticegen.desk.records import notices
from noticegen.desk.records.notices import Revision
from noticegen.desk.store.database import Desk


def history_of(desk: Desk, name: str, venue: str | None = None) -> list[list[HistoryEntry]]:
    """On one venue, or on each."""
    by_venue: dict[str, list[Shelved]] = {}
    with desk.transaction(writing=False):
        wanted = (
            notice for notice in notices.issued(desk) if (venue or notice.venue).casefold() == notice.venue.casefold()
        )
        sent = [notice for notice in wanted if notice.kind.affects_contracts and notices.may_have_arrived(desk, notice)]
        for notice in sorted(sent, key=lambda notice: (notices.first_sent_at(desk, notice), notice.id)):
            revision = notices.revision(desk, notice)
            shelved = Shelved.of(revision.stored_result(desk), partial(_opened, desk, revision))
            by_venue.setdefault(notice.venue, []).append(shelved)
        return [entries for shelved in by_venue.values() for entries in histories(Shelf(shelved), name)]


def _opened(desk: Desk, revision: Revision) -> Issue:
    return Issue(revision.result(desk))
