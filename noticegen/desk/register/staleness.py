"""Whether the desk's instrument list has kept up with the notices that went out."""

from collections.abc import Iterable, Iterator, Sequence

from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, fitting
from noticegen.core.contracts.query import ContractQuery
from noticegen.core.ledger.stored_notice import Subject
from noticegen.core.values.findings import Finding, some_of
from noticegen.desk.actions import contracts, rules
from noticegen.desk.records import instruments
from noticegen.desk.records.filed import Filed, latest_with_figures
from noticegen.desk.store.database import Desk
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.tables.moving_list import Unmoved

_LATEST_OF_SHARE, _LATEST_OF_VENUE = 5, 50


def _held(desk: Desk, notices: Iterable[Filed]) -> Iterator[tuple[Filed, Subject, list[tuple[Contract, Contract]]]]:
    """Each adjustment that members go by, with the old and the new terms of the series that it gave another name."""
    for other in notices:
        if rules.standing_of(desk, other.id).word == "current":
            for subject, adjustment in zip(other.subjects, other.record().adjustments, strict=False):
                pairs = ((line.old, line.new) for line in adjustment.changes if line.new)
                yield other, subject, [(old, new) for old, new in pairs if old.identity != new.identity]


def _of_outcome(desk: Desk, result: Result, outcome: Outcome) -> Iterator[str]:
    def is_listed(contract: Contract) -> bool:
        return bool(fitting(ContractQuery.naming(contract), ours))

    underlying, ex_date = outcome.adjustment.underlying, str(result.notice.ex_date)
    codes = [code for code in (*underlying.symbols, underlying.isin) if code]
    events, ours = {event.type for event in outcome.adjustment.events}, ContractIndex(outcome.changes)
    earlier = latest_with_figures(desk, result.notice.venue.id, _LATEST_OF_SHARE, codes, ex_date)
    for other, subject, renamed in _held(desk, earlier):
        if not any(code in subject.codes for code in codes):
            continue
        if other.registered.ex_date == ex_date and events.intersection(subject.events):
            before = {old.identity for old, _ in renamed}
            if done := [new.ticker for _, new in renamed if is_listed(new) and new.identity not in before]:
                yield f"already has the series that {other} made, {some_of(done, 3)}. Name the series as they were."
        # Standard series are listed anew under their old tickers, so it is the new ones' absence that tells.
        elif kept := [old.ticker for old, new in renamed if is_listed(old) and not is_listed(new)]:
            yield f"still has {some_of(kept, 3)}, which {other} has replaced. Load a newer list."


def _unmoved(desk: Desk, outcome: Outcome) -> Iterator[str]:
    adjustment, taken = outcome.adjustment, {series.ticker for series in outcome.contracts}
    loading, share = instruments.loaded(desk).get(adjustment.venue.id.casefold()), adjustment.underlying
    if loading and adjustment.adjustment_date:
        rows = contracts.on_day(desk, loading, adjustment.adjustment_date, share.identifiers).unmoved
        yield from about_unmoved([row for row in rows if row.ticker in taken])


def about_unmoved(rows: Sequence[Unmoved]) -> Iterator[str]:
    for number in dict.fromkeys(row.notice for row in rows):
        tickers = some_of(list(dict.fromkeys(row.ticker for row in rows if row.notice == number)), 3)
        yield f"still has {tickers} as before {number}, which does not say what they become. Load a newer list."


def findings(desk: Desk, result: Result) -> Iterator[Finding]:
    # A correction starts from the series that the corrected notice had, however the list has moved on.
    for outcome in () if result.notice.kind.amends_contracts else result.outcomes:
        places = outcome.adjustment.places
        if outcome.adjustment.instruments == CURRENT and places["series"] == places["instruments"]:
            for problem in list(_of_outcome(desk, result, outcome)) or _unmoved(desk, outcome):
                yield Finding.warning("stale-instruments", places["instruments"], f"the desk's list {problem}")


def warnings(desk: Desk, venue: str) -> Iterator[str]:
    """About the whole list. They go by tickers, and so say nothing where tickers are product codes."""
    loading, latest = instruments.loaded(desk)[venue], latest_with_figures(desk, venue, _LATEST_OF_VENUE)
    for other, subject, renamed in _held(desk, (filed for filed in latest if contracts.shows(loading, filed))):
        listed = instruments.tickers_of(desk, venue, subject.codes)
        if kept := [old.ticker for old, new in renamed if old.ticker in listed and new.ticker not in listed]:
            problem = f"The list still has {some_of(kept, 3)}, which {other} replaced on {other.registered.ex_date}."
            yield f"{problem} If it is older than that, load it with the day that it is as of."
