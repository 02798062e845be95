"""Whether the desk's instrument list has kept up with the notices that went out."""

from collections.abc import Iterable, Iterator

from noticegen.core.contracts.change import ChangeList
from noticegen.core.contracts.series import Series
from noticegen.core.findings import Finding, some_of
from noticegen.core.result import Outcome, Result
from noticegen.desk.actions import rules
from noticegen.desk.records import instruments
from noticegen.desk.records.filed import Filed, Subject, latest_with_figures
from noticegen.desk.store.database import Desk
from noticegen.reading.tables.instrument_list import CURRENT

_LATEST_OF_SHARE, _LATEST_OF_VENUE = 5, 50


def _held(desk: Desk, notices: Iterable[Filed]) -> Iterator[tuple[Filed, Subject, list[tuple[Series, Series]]]]:
    """Each adjustment that members go by, with the old and the new terms of the series that it gave another name."""
    for other in notices:
        if rules.standing_of(desk, other.id).word == "current":
            for subject, outcome in zip(other.subjects, other.outcomes(), strict=False):
                pairs = ((line.old, line.new) for line in outcome.series if line.new)
                yield other, subject, [(old, new) for old, new in pairs if old.identity != new.identity]


def _of_outcome(desk: Desk, result: Result, outcome: Outcome) -> Iterator[str]:
    underlying, ex_date = outcome.adjustment.underlying, str(result.notice.ex_date)
    codes = [code for code in (*underlying.symbols, underlying.isin) if code]
    events, ours = {event.type for event in outcome.adjustment.events}, ChangeList(outcome.changes)
    earlier = latest_with_figures(desk, result.notice.venue.id, _LATEST_OF_SHARE, codes, ex_date)
    for other, subject, renamed in _held(desk, earlier):
        if not any(code in subject.codes for code in codes):
            continue
        if other.notice.ex_date == ex_date and events.intersection(subject.events):
            before = {old.identity for old, _ in renamed}
            if done := [new.ticker for _, new in renamed if ours.fitting(new) and new.identity not in before]:
                yield f"already has the series that {other} made, {some_of(done, 3)}. Name the series as they were."
        # Standard series are listed anew under their old tickers, so it is the new ones' absence that tells.
        elif kept := [old.ticker for old, new in renamed if ours.fitting(old) and not ours.fitting(new)]:
            yield f"still has {some_of(kept, 3)}, which {other} has replaced. Load a newer list."


def findings(desk: Desk, result: Result) -> Iterator[Finding]:
    for outcome in result.outcomes:
        places = outcome.adjustment.places
        if outcome.adjustment.instruments == CURRENT and places["series"] == places["instruments"]:
            for problem in _of_outcome(desk, result, outcome):
                yield Finding.warning("stale-instruments", places["instruments"], f"the desk's list {problem}")


def warnings(desk: Desk, venue: str) -> Iterator[str]:
    """About the whole list. They go by tickers, and so say nothing where tickers are product codes."""
    for other, subject, renamed in _held(desk, latest_with_figures(desk, venue, _LATEST_OF_VENUE)):
        listed = instruments.tickers_of(desk, venue, subject.codes)
        if kept := [old.ticker for old, new in renamed if old.ticker in listed and new.ticker not in listed]:
            yield f"The list still has {some_of(kept, 3)}, which {other} replaces from {other.notice.ex_date}."
