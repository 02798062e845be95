"""What the archive says of each notice. It is worked out again only for the notices near one that has had a step."""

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
from noticegen.desk.records import listings, notices
from noticegen.desk.records.filed import Filed, actions_of, as_filed, neighbourhood
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk


@dataclass(frozen=True)
class Listing:
    """It names other notices by id, including those whose sending has begun but that have reached nobody yet."""

    facts: dict[str, Any]
    """Those that go into index.json as they are."""
    began: int
    sent_at: str
    files: dict[str, str]
    """The hash of each file by name."""
    standing: str | None
    endings: list[tuple[str, int]]
    others: list[int]
    """The notices on its corporate actions, in the order in which they went out."""
    words: list[str]
    """What else it is found by."""


def all_listings(desk: Desk) -> dict[int, Listing]:
    """Return one for each notice that members may have, by id and in the order of the ids."""
    # A release that works listings out differently must not use those that an earlier one has kept.
    sources = (__file__, rules.__file__, corporate_action.__file__)
    code = log.digest(b"".join(Path(file).read_bytes() for file in sources))
    with desk.transaction(writing=False):
        since, entries = listings.entries_known_to(desk, code), log.head(desk).entries
        found = {key: Listing(**json.loads(text)) for key, text in listings.kept(desk).items()} if since else {}
        stale = _near(desk, listings.changed_after(desk, since), found) if found else set()
        arrived = [notice.id for notice in notices.issued(desk) if notices.may_have_arrived(desk, notice)]
        new = {key: _listing(desk, as_filed(desk, key)) for key in arrived if key in stale or key not in found}
    if entries != since:
        listings.keep(desk, code, since, entries, {key: json.dumps(vars(listing)) for key, listing in new.items()})
    return {key: new.get(key) or found[key] for key in arrived}


def _near(desk: Desk, changed: set[int], found: dict[int, Listing]) -> set[int]:
    """Return the notices that may be on one action with these, or that were before one of these was revised."""
    near = {key for notice_id in changed for key in neighbourhood(desk, as_filed(desk, notice_id))}
    for key, listing in found.items():
        if not changed.isdisjoint([*listing.others, *(by for _, by in listing.endings)]):
            near.add(key)
    return near


def _listing(desk: Desk, own: Filed) -> Listing:
    notice, stated, actions = own.registered, own.record().stated, actions_of(desk, own)
    # The links are as the desk filed them, since an older notice's own JSON lacks them.
    links = {"corrects": notice.corrects, "updates": None if notice.corrects else own.replaces}
    standing = rules.standing(own, actions)
    facts = {
        **{key: getattr(notice, key) for key in ("venue", "number", "title", "stage", "ex_date")},
        "date": stated["date"],
        "specimen": bool(notice.specimen),
        "follows": [notices.notice(desk, other).number for other in sorted(own.follows)],
        **{link: notices.notice(desk, other).number if other else None for link, other in links.items()},
        "reverses": stated.get("reverses"),
        "since": stated.get("since", []),
        "underlyings": own.record().underlyings,
        "earlier": bool(notice.is_earlier),
    }
    files = notices.revision(desk, notice).hashes("outputs")
    if own.kind == UNRECORDED:
        facts |= {"underlyings": stated["underlyings"], "tickers": stated["tickers"]}
    elif notice.is_earlier:
        # Its PDF has no data that a member could hold the JSON result against.
        facts["json_sha256"] = next(digest for name, digest in files.items() if name.endswith(".json"))
    return Listing(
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
    """Return its companies under all their names, also in ASCII, and what its contracts are called afterwards."""
    words = [title, *(share["name"] for share in record.underlyings)]
    for adjustment in record.stated["adjustments"]:
        share = adjustment["underlying"]
        words += (root_of(line["new_ticker"] or "", share["symbols"]) for line in adjustment["series"])
        companies = [adjustment.get("new_underlying"), *(event.get("company") for event in adjustment.get("terms", ()))]
        words += (name for company in companies if company for name in company.values() if name)
    return sorted({*words, *map(anyascii, set(words))})
