"""This module warns if the desk's instrument list has not kept up with the notices that went out."""

import datetime
from collections.abc import Iterable, Iterator, Sequence

from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, matching_changes
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.values.findings import Finding, short_list
from noticegen.desk.actions import current_list
from noticegen.desk.records import instruments, ledger, notices
from noticegen.desk.records.desk_notices import latest_with_figures
from noticegen.desk.store.database import Desk
from noticegen.reading.tables.instrument_list import CURRENT, ONLY_DELTAS, PARTIAL_LIST
from noticegen.reading.tables.list_update import UnadjustedRow

_LATEST_NOTICES = 50
"""A newly loaded list is checked for the shares of this many recent notices."""


def _renamings(issued: Ledger) -> Iterator[tuple[StoredNotice, Contract, Contract]]:
    """Yield each notice that renamed a contract, with the contract as it was before and as it is now."""
    for life in issued.lives:
        if now := life.contract_after(life.steps):
            former = ((state.notice, entry.old) for state, entry in life.entries())
            yield from ((notice, old, now) for notice, old in former if old.identity != now.identity)


def _by_notice(found: Iterable[tuple[StoredNotice, Contract]]) -> Iterator[tuple[StoredNotice, str]]:
    tickers: dict[StoredNotice, list[str]] = {}
    for notice, contract in found:
        tickers.setdefault(notice, []).append(contract.ticker)
    return ((notice, short_list(names, 3)) for notice, names in tickers.items())


def _stale_series(desk: Desk, result: Result, outcome: Outcome) -> Iterator[str]:
    """Yield a problem if an adjustment took series that its own event has made, or that another has replaced."""

    def is_listed(contract: Contract) -> bool:
        return bool(matching_changes(ContractQuery.naming(contract), taken))

    def is_same_event(other: StoredNotice) -> bool:
        on_share = (subject for subject in other.subjects if codes.intersection(subject.codes))
        return other.ex_date == ex_date and any(events.intersection(subject.events) for subject in on_share)

    share, ex_date = outcome.adjustment.underlying, result.notice.ex_date or datetime.date.max
    codes, events = {*share.symbols, share.isin or ""} - {""}, {event.type for event in outcome.adjustment.events}
    taken = ContractIndex([*outcome.changes, *result.record.entries])
    issued = ledger.issued_on(desk, result.notice.venue.id, codes, live_on=ex_date)
    renamed = list(_renamings(Ledger(issued, codes, ex_date)))
    before = {old.identity for other, old, _ in renamed if is_same_event(other)}
    done = ((other, now) for other, _, now in renamed if is_same_event(other) and now.identity not in before)
    for other, tickers in _by_notice(each for each in done if is_listed(each[1])):
        yield f"already has the series that {other} made, {tickers}. Name the series as they were."
    # Standard series are listed anew under their old tickers, so it is the new ones' absence that tells.
    kept = ((other, old) for other, old, now in renamed if is_listed(old) and not is_listed(now))
    for other, tickers in _by_notice(each for each in kept if not is_same_event(each[0])):
        yield f"still has {tickers}, which {other} has replaced. Load a newer list."


def _unapplied_notices(desk: Desk, outcome: Outcome) -> Iterator[str]:
    """Yield a problem for each notice on the share that the desk could not apply to its list."""
    adjustment, taken = outcome.adjustment, {series.ticker for series in outcome.contracts}
    loaded, share = instruments.loaded(desk).get(adjustment.venue.id.casefold()), adjustment.underlying
    if loaded and adjustment.adjustment_date:
        rows = current_list.on_day(desk, loaded, adjustment.adjustment_date, share.identifiers).unadjusted
        yield from unadjusted_row_problems([row for row in rows if row.ticker in taken])
        first = str(datetime.date.fromisoformat(loaded.day) + datetime.timedelta(1))
        for other in notices.without_event(desk, loaded.venue, share.symbols, first, str(adjustment.adjustment_date)):
            yield f"is from before {other.number} went ex, and the desk lacks that notice's figures. Load a newer list."


def unadjusted_row_problems(rows: Sequence[UnadjustedRow]) -> Iterator[str]:
    for number in dict.fromkeys(row.notice for row in rows):
        tickers = short_list(list(dict.fromkeys(row.ticker for row in rows if row.notice == number)), 3)
        yield f"still has {tickers} as before {number}, which does not say what they become. Load a newer list."


def findings(desk: Desk, result: Result) -> Iterator[Finding]:
    """Yield a warning for each sign that the series which a notice took from the desk's list are out of date."""
    if result.notice.kind.amends_contracts:
        return  # a correction starts from the series that the corrected notice had, whatever the list has now
    for outcome in result.outcomes:
        places = outcome.adjustment.places
        if outcome.adjustment.instruments == CURRENT and places["series"] == places["instruments"]:
            for problem in list(_stale_series(desk, result, outcome)) or _unapplied_notices(desk, outcome):
                yield Finding.warning("stale-instruments", places["instruments"], f"the desk's list {problem}")


def warnings(desk: Desk, venue: str) -> Iterator[str]:
    """Yield what is wrong with the whole list. Stale series are found by ticker, and so not among product codes."""
    loaded = instruments.loaded(desk)[venue]
    if ONLY_DELTAS in loaded.header:
        yield f"The list {PARTIAL_LIST} Until then, a notice that uses it has the warning partial-list."
    done: set[str] = set()
    for notice in reversed(latest_with_figures(desk, venue, _LATEST_NOTICES)):
        if not notice.ex_date or notice.share_codes <= done or not current_list.reflects(loaded, notice):
            continue
        issued = ledger.issued_on(desk, venue, notice.share_codes, live_on=notice.ex_date)
        reflected = [other for other in issued if current_list.reflects(loaded, other)]
        done |= ledger.codes_of(reflected)
        listed = instruments.tickers_of(desk, venue, ledger.codes_of(reflected))
        renamed = _renamings(Ledger(reflected))
        kept = ((other, old) for other, old, now in renamed if old.ticker in listed and now.ticker not in listed)
        for other, tickers in _by_notice(kept):
            problem = f"The list still has {tickers}, which {other} replaced on {other.record().holds_from}."
            yield f"{problem} If it is older than that, load it with the day that it is as of."
