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

    facts: dict[str, Any]
    """The fields that go into index.json unchanged."""
    began: int
    """Its place in the order of sending."""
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
        cached = {key: ArchiveListing(**json.loads(text)) for key, text in stored.items()}
        stale = _affected_by(desk, listing_cache.changed_notices(desk, cached_at), cached) if cached else set()
        arrived = [notice.id for notice in notices.issued(desk) if notices.may_have_arrived(desk, notice)]
        new = {key: _listing(desk, load(desk, key)) for key in arrived if key in stale or key not in cached}
    if log_length != cached_at:
        texts = {key: json.dumps(vars(listing)) for key, listing in new.items()}
        listing_cache.update(desk, code_hash, cached_at, log_length, texts)
    return {key: new.get(key) or cached[key] for key in arrived}


def _affected_by(desk: Desk, changed: set[int], cached: dict[int, ArchiveListing]) -> set[int]:
    """Return the ids of the notices that may share a corporate action with a changed one, or that used to."""
    affected = {key for notice_id in changed for key in related_notices(desk, load(desk, notice_id))}
    for key, listing in cached.items():
        if changed.intersection(listing.others) or any(by in changed for _, by in listing.endings):
            affected.add(key)
    return affected


def _listing(desk: Desk, own: DeskNotice) -> ArchiveListing:
    notice, stated, actions = own.row, own.record().stated, actions_of(desk, own)
    # The links are as the desk filed them, since an older notice's own JSON lacks them.
    updates = None if notice.corrects else own.replaces
    standing = rules.standing(own, actions)
    facts = {key: getattr(notice, key) for key in ("venue", "number", "title", "stage", "ex_date")}
    facts |= {
        "date": stated["date"],
        "specimen": bool(notice.specimen),
        "follows": [notices.notice(desk, other).number for other in sorted(own.follows)],
        "corrects": notices.notice(desk, notice.corrects).number if notice.corrects else None,
        "updates": notices.notice(desk, updates).number if updates else None,
        "reverses": stated.get("reverses"),
        "since": stated.get("since", []),
        "underlyings": own.record().underlyings,
        "earlier": bool(notice.is_earlier),
    }
    files = notices.revision(desk, notice).hashes("outputs")
    if own.kind == UNRECORDED:
        facts |= {"underlyings": stated["underlyings"], "tickers": stated["tickers"]}
    elif notice.is_earlier:
        # Its PDF has no data against which a member could check the JSON result.
        facts["json_sha256"] = next(digest for name, digest in files.items() if name.endswith(".json"))
    return ArchiveListing(
        facts=facts,
        began=own.began or 0,
        sent_at=notices.first_sent_at(desk, notice),
        files=files,
        standing=standing.word,
        endings=[(ending.how, ending.by.id) for ending in standing.endings],
        others=list(dict.fromkeys(other.id for action in actions for other in action.issued if other != own)),
        words=_words(notice.title, own.record()),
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
