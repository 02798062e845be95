"""Whether the desk's instrument list has kept up with the notices that went out."""

import json
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from noticegen.core.findings import Finding, some_of
from noticegen.core.notice import STAGES_WITH_FIGURES
from noticegen.core.result import Outcome, Result, iso
from noticegen.core.rounding import FUTURES
from noticegen.desk.actions import rules
from noticegen.desk.actions.filed import Filed, filed
from noticegen.desk.market import instruments
from noticegen.desk.store.database import Desk
from noticegen.reading.tables.instrument_list import CURRENT

_ISSUED = f"stage IN {STAGES_WITH_FIGURES} AND state IN ('sending', 'sent')"
_LATEST_OF_SHARE, _LATEST_OF_VENUE = 5, 50


def _held(desk: Desk, ids: list[Any]) -> Iterator[Filed]:
    return (filed(desk, row[0]) for row in ids if rules.standing_of(desk, row[0]).word == "current")


def _series(line: dict[str, Any], side: str) -> tuple[object, ...]:
    strike = None if line["kind"] in FUTURES else line[f"{side}_price"]
    return line[f"{side}_ticker"], line["kind"], strike and Decimal(strike), line[f"{side}_marker"]


def _of_outcome(desk: Desk, result: Result, outcome: Outcome) -> Iterator[str]:
    underlying, ex_date = outcome.adjustment.underlying, iso(result.notice.ex_date)
    codes = [code for code in (*underlying.symbols, underlying.isin) if code]
    sql = (
        "SELECT DISTINCT id FROM subject_codes c JOIN notices ON id = notice WHERE c.venue = ? AND c.ex_date <= ? "
        f"AND code IN (SELECT value FROM json_each(?)) AND {_ISSUED} ORDER BY c.ex_date DESC LIMIT ?"
    )
    ours = {_series(line.to_dict(), "old") for line in (*outcome.series, *outcome.unadjusted)}
    events = {event.type for event in outcome.adjustment.events}
    for other in _held(desk, desk.rows(sql, result.notice.venue.id, ex_date, json.dumps(codes), _LATEST_OF_SHARE)):
        for subject, stated in zip(other.subjects, other.adjustments(), strict=True):
            lines = [line for line in stated["series"] if _series(line, "old") != _series(line, "new")]
            if not any(code in subject.codes for code in codes):
                continue
            if other.notice.ex_date == ex_date and events.intersection(subject.events):
                before = {_series(line, "old") for line in lines}
                if done := [one["new_ticker"] for one in lines if _series(one, "new") in ours - before]:
                    yield f"already has the series that {other} made, {some_of(done, 3)}. Name the series as they were."
            # Standard series are listed anew under their old tickers, so it is the new ones' absence that tells.
            elif old := [o["old_ticker"] for o in lines if _series(o, "old") in ours and _series(o, "new") not in ours]:
                yield f"still has {some_of(old, 3)}, which {other} has replaced. Load a newer list."


def findings(desk: Desk, result: Result) -> Iterator[Finding]:
    for outcome in result.outcomes:
        places = outcome.adjustment.places
        if outcome.adjustment.instruments == CURRENT and places["series"] == places["instruments"]:
            for problem in _of_outcome(desk, result, outcome):
                yield Finding.warning("stale-instruments", places["instruments"], f"the desk's list {problem}")


def warnings(desk: Desk, venue: str) -> Iterator[str]:
    """About the whole list. They go by tickers, and so say nothing where tickers are product codes."""
    sql = f"SELECT id FROM notices WHERE lower(venue) = ? AND {_ISSUED} ORDER BY id DESC LIMIT ?"
    for other in _held(desk, desk.rows(sql, venue, _LATEST_OF_VENUE)):
        for subject, stated in zip(other.subjects, other.adjustments(), strict=True):
            if old := _still_listed(stated["series"], instruments.tickers_of(desk, venue, subject.codes)):
                yield f"The list still has {some_of(old, 3)}, which {other} replaces from {other.notice.ex_date}."


def _still_listed(lines: list[dict[str, Any]], listed: Collection[str]) -> list[str]:
    return [line["old_ticker"] for line in lines if line["old_ticker"] in listed and line["new_ticker"] not in listed]
