"""This module finds the notices that affect some shares, so that a ledger is built without reading all the others."""

import datetime
import json
from collections.abc import Collection, Iterable, Iterator
from functools import partial

from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.ledger.ledger import Conflict, Ledger, connected
from noticegen.core.ledger.record import Record
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import DeskNotice, load, related_notices
from noticegen.desk.store.database import Desk

NEVER = datetime.date.max.isoformat()
"""The last expiry of a notice that does not list its contracts or their expiries."""
_AFTER_EVERY_DATE = "~"  # sorts after every digit

_ISSUED_ON_SHARES = """
SELECT DISTINCT c.notice FROM subject_codes c JOIN records r USING (notice) JOIN notices n ON n.id = c.notice
WHERE c.code IN (SELECT value FROM json_each(?2)) AND lower(c.venue) = lower(?1) AND +n.state IN ('sending', 'sent')
AND (r.holds_from > ?3 OR r.last_expiry >= ?4) AND c.ex_date <= ?5
"""


def codes_of(on_shares: Iterable[DeskNotice]) -> set[str]:
    """Return the codes of all the shares that these notices are about."""
    return {code for notice in on_shares for code in notice.share_codes}


def issued_on(
    desk: Desk,
    venue: str,
    codes: Collection[str],
    changed_after: datetime.date = datetime.date.max,
    live_on: datetime.date = datetime.date.max,
    until: str = NEVER,
) -> list[DeskNotice]:
    """Return the issued notices on these shares, and on those that a merger or a basket joins to them.

    They are those that took effect after the day `changed_after`, or that list a contract which has not expired by the
    day `live_on`, and whose ex-date is not after `until`. A correction among them brings in everything since the
    adjustment that it corrects.
    """
    found: dict[int, DeskNotice] = {}
    issued: list[DeskNotice] = []
    wanted = set(codes)
    live = _AFTER_EVERY_DATE if live_on == datetime.date.max else live_on.isoformat()
    while True:
        ids = desk.column(_ISSUED_ON_SHARES, venue, json.dumps(sorted(wanted)), changed_after.isoformat(), live, until)
        if all(notice_id in found for notice_id in ids):
            return sorted(issued, key=lambda notice: notice.sending_order or 0)
        for notice_id in ids:
            if notice_id not in found:
                found |= related_notices(desk, load(desk, notice_id))
        issued = [notice for notice in found.values() if notice.is_issued and notice.kind.affects_contracts]
        wanted = connected((subject for notice in issued for subject in notice.subjects), wanted)
        corrected = (found[parent] for notice in issued if notice.amends for parent in notice.parents)
        for ex_date in filter(None, (notice.ex_date for notice in corrected if notice.kind.gives_figures)):
            changed_after = min(changed_after, ex_date - datetime.timedelta(1))


def that_may_have_arrived(desk: Desk, issued: Iterable[DeskNotice]) -> list[DeskNotice]:
    """Return those of the notices that may have reached at least one firm."""
    return [notice for notice in issued if notices.may_have_arrived(desk, notice.row)]


def conflicts_of(desk: Desk, notice: DeskNotice) -> list[Conflict]:
    """Return the entries of a notice that do not start from a contract which the notices before it have left live."""
    if not (notice.ex_date and notice.kind.affects_contracts):
        return []
    codes = notice.share_codes
    others = [each for each in issued_on(desk, notice.row.venue, codes, live_on=notice.ex_date) if each.id != notice.id]
    # A notice whose sending began later, but has reached a firm first, is before this one for members.
    overtaking = [] if notices.may_have_arrived(desk, notice.row) else that_may_have_arrived(desk, others)
    before = [each for each in others if each.is_issued_before(notice) or each in overtaking]
    return list(Ledger(before, codes).conflicts(notice.record())) if before else []


def index_names(desk: Desk, notice_id: int, record: Record) -> None:
    """Store each ticker and ISIN of a notice's record, so that `ledgers_naming` finds the notice by them."""
    lines = [line for each in record.adjustments for line in each.stated["series"]] + list(record.stated["entries"])
    names = {line[key] for line in lines for key in ("old_ticker", "new_ticker", "old_isin", "new_isin")} - {None}
    desk.run("DELETE FROM record_names WHERE notice = ?", notice_id)
    rows = [(ticker_key(name), notice_id) for name in names]
    desk.connection.executemany("INSERT OR IGNORE INTO record_names VALUES (?, ?)", rows)


def ledgers_naming(desk: Desk, name: str, venue: str | None) -> Iterator[Ledger]:
    """Yield, for each venue, the ledger that has the whole life of every contract with this ticker or ISIN."""
    name = name.strip().upper()
    # A notice without an annex lists no tickers, so it is found by a symbol with which the ticker may begin.
    prefixes = [stem[:end] for stem in (name, name[1:]) for end in range(1, min(len(stem), 20) + 1)]
    sql = (
        "SELECT lower(venue), json_group_array(id), min(ex_date), max(last_expiry) FROM notices "
        "JOIN records ON notice = id WHERE +state IN ('sending', 'sent') AND (?1 IS NULL OR lower(venue) = lower(?1)) "
        "AND id IN (SELECT notice FROM record_names WHERE name = ?2 "
        "UNION SELECT notice FROM subject_codes JOIN records USING (notice) "
        "WHERE code IN (SELECT value FROM json_each(?3)) AND last_expiry = ?4) GROUP BY 1 ORDER BY 1"
    )
    for its_venue, ids, first, last in desk.rows(sql, venue, ticker_key(name), json.dumps(prefixes), NEVER):
        codes = codes_of(load(desk, notice_id) for notice_id in json.loads(ids))
        issued = issued_on(desk, its_venue, codes, live_on=datetime.date.fromisoformat(first), until=last)
        yield Ledger(that_may_have_arrived(desk, issued), codes)


def store_broken_entries(desk: Desk) -> None:
    """Store the contracts that an earlier release let a notice restate although they were no longer live."""
    desk.run("DELETE FROM broken_entries")
    for notice_row in (each for each in notices.issued(desk) if not each.is_earlier):
        for conflict in conflicts_of(desk, load(desk, notice_row.id)):
            row = (notice_row.id, conflict.contract.label, conflict.notice.id)
            desk.run("INSERT INTO broken_entries VALUES (?, ?, ?)", *row)


def broken_entries(desk: Desk) -> list[tuple[notices.NoticeRow, notices.NoticeRow, list[str]]]:
    """Return each notice that restated contracts which were not live, the notice that had ended them, and their names.

    A notice is left out once an instrument list has been loaded that is newer than it.
    """
    sql = (
        "SELECT notice, other, json_group_array(contract) FROM broken_entries b JOIN notices ON id = notice "
        "WHERE NOT EXISTS (SELECT 1 FROM instrument_lists l WHERE l.venue = lower(notices.venue) "
        "AND l.entry > (SELECT max(id) FROM log WHERE notice = b.notice AND action = 'send') "
        "AND coalesce(l.as_of, l.loaded_at) >= (SELECT holds_from FROM records WHERE notice = b.notice)) GROUP BY 1, 2"
    )
    notice = partial(notices.notice, desk)
    return [(notice(later), notice(earlier), json.loads(names)) for later, earlier, names in desk.rows(sql)]
