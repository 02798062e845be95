"""A listing is what the archive says about one notice. Listings are cached, so that `publish` stays quick."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from anyascii import anyascii

from noticegen.core.contracts.tickers import root_of
from noticegen.core.ledger import corporate_action
from noticegen.core.ledger.record import Record
from noticegen.core.notices.kind import UNRECORDED
from noticegen.desk.actions import rules
from noticegen.desk.records import listing_cache, notices
from noticegen.desk.records.desk_notices import DeskNotice, actions_of, load, related_notices
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk


@dataclass(frozen=True)
class ArchiveListing:
    """One notice in the archive. The other notices that it names by id may not have reached anybody yet."""

    fields: dict[str, Any]
    """The fields that go into index.json unchanged."""
    sending_order: int
    sent_at: str
    files: dict[str, str]
    """The hash of each file by name."""
    standing: str | None
    endings: list[tuple[str, int]]
    """How each later notice ended this one, such as "corrected", with the id of that notice."""
    others: list[int]
    """The notices on its corporate actions, in the order in which they went out."""
    words: list[str]
    """Further words by which the index page finds it."""


def all_listings(desk: Desk) -> dict[int, ArchiveListing]:
    """Return the listing of each notice that members may have, by id and in the order of the ids."""
    # A release that works listings out differently must not use those that an earlier one has kept.
    sources = (__file__, rules.__file__, corporate_action.__file__)
    code_hash = log.digest(b"".join(Path(file).read_bytes() for file in sources))
    with desk.transaction(writing=False):
        cached_at, log_length = listing_cache.log_length(desk, code_hash), log.head(desk).entries
        stored = listing_cache.load(desk) if cached_at else {}
        cached = {notice_id: ArchiveListing(**json.loads(text)) for notice_id, text in stored.items()}
        stale = _affected_by(desk, listing_cache.changed_notices(desk, cached_at), cached) if cached else set()
        arrived = [notice.id for notice in notices.issued(desk) if notices.may_have_arrived(desk, notice)]
        missing = [notice_id for notice_id in arrived if notice_id in stale or notice_id not in cached]
        new = {notice_id: _listing(desk, load(desk, notice_id)) for notice_id in missing}
    if log_length != cached_at:
        texts = {notice_id: json.dumps(vars(listing)) for notice_id, listing in new.items()}
        listing_cache.update(desk, code_hash, cached_at, log_length, texts)
    return {notice_id: new.get(notice_id) or cached[notice_id] for notice_id in arrived}


def _affected_by(desk: Desk, changed: set[int], cached: dict[int, ArchiveListing]) -> set[int]:
    """Return the ids of the notices that may share a corporate action with a changed one, or that used to."""
    affected = {other for notice_id in changed for other in related_notices(desk, load(desk, notice_id))}
    for other, listing in cached.items():
        if changed.intersection(listing.others) or any(by in changed for _, by in listing.endings):
            affected.add(other)
    return affected


def _listing(desk: Desk, notice: DeskNotice) -> ArchiveListing:
    row, stated, actions = notice.row, notice.record().stated, actions_of(desk, notice)
    # The links are as the desk indexed them, since an older notice's own JSON lacks them.
    updates = None if row.corrects else notice.replaces
    standing = rules.standing(notice, actions)
    fields = {key: getattr(row, key) for key in ("venue", "number", "title", "stage", "ex_date")}
    fields |= {
        "date": stated["date"],
        "specimen": bool(row.specimen),
        "follows": [notices.notice(desk, other).number for other in sorted(notice.follows)],
        "corrects": notices.notice(desk, row.corrects).number if row.corrects else None,
        "updates": notices.notice(desk, updates).number if updates else None,
        "reverses": stated.get("reverses"),
        "since": stated.get("since", []),
        "underlyings": notice.record().underlyings,
        "earlier": bool(row.is_earlier),
    }
    files = notices.revision(desk, row).hashes("outputs")
    if notice.kind == UNRECORDED:
        fields |= {"underlyings": stated["underlyings"], "tickers": stated["tickers"]}
    elif row.is_earlier:
        # Its PDF has no data against which a member could check the JSON result.
        fields["json_sha256"] = next(digest for name, digest in files.items() if name.endswith(".json"))
    return ArchiveListing(
        fields=fields,
        sending_order=notice.sending_order or 0,
        sent_at=notices.first_sent_at(desk, row),
        files=files,
        standing=standing.status,
        endings=[(ending.how, ending.by.id) for ending in standing.endings],
        others=list(dict.fromkeys(other.id for action in actions for other in action.issued if other != notice)),
        words=_words(row.title, notice.record()),
    )


def _words(title: str, record: Record) -> list[str]:
    """Return the title, every name of the notice's companies, and the new ticker roots. Each is also given in ASCII."""
    words = [title] + [share["name"] for share in record.underlyings]
    for adjustment in record.stated["adjustments"]:
        share = adjustment["underlying"]
        words += (root_of(line["new_ticker"] or "", share["symbols"]) for line in adjustment["series"])
        companies = [adjustment.get("new_underlying")] + [event.get("company") for event in adjustment.get("terms", ())]
        words += (name for company in companies if company for name in company.values() if name)
    return sorted(set(words) | {anyascii(word) for word in set(words)})
