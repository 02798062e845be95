"""This module works out a notice's entries. Each takes one contract from the terms that members hold to new ones."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.ledger.amendment import amendment_by
from noticegen.core.ledger.record import Record, in_sending_order
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import NoticeError, refusal
from noticegen.core.values.message import mention


def with_entries(result: Result) -> Result:
    """Return the result with its entries, or raise NoticeError if a correction cannot be carried through."""
    notice, kind = result.notice, result.notice.kind
    day = notice.effective_date or max(notice.date, notice.ex_date or notice.date)
    changes = [change for outcome in result.outcomes for change in outcome.series]
    if not kind.amends_contracts:
        entries = _chain_basket_changes(changes)
        return replace(result, entries=tuple(_isin_entries(entries, day) if kind.lists_new_series else entries))
    try:
        amendment = amendment_by(Record(result.to_dict()), result.earlier, day)
    except NoticeError as error:
        remedy = " Settle those contracts in a notice of their own, and leave them out of this one."
        where = notice.places["since"]
        raise NoticeError(
            replace(finding, where=where, text=finding.text + remedy) for finding in error.findings
        ) from None
    if (last := amendment.last_notice) and notice.effective_date and notice.effective_date < last.holds_from:
        problem = f"{notice.effective_date} is before notice {last.number} takes effect on these contracts. "
        message = problem + "Set " + mention("effective_date") + f" to {last.holds_from} or later."
        raise refusal("contradiction", notice.places["effective_date"], message)
    return replace(result, entries=tuple(amendment.entries), amendment=amendment)


def _isin_entries(changes: Iterable[ContractChange], day: datetime.date) -> Iterator[ContractChange]:
    """Yield the entries of a notice of new series, each of which only gives an adjusted contract its ISIN."""
    for change in changes:
        if change.new and change.new.isin:
            yield ContractChange(change.share, day, change.row, replace(change.new, isin=None), change.new)


def _chain_basket_changes(changes: Iterable[ContractChange]) -> list[ContractChange]:
    """Return the changes, with those that one basket goes through in turn joined into one."""
    entries: list[ContractChange] = []
    places: dict[int, int] = {}  # the index in `entries`, by the id of the basket that the entry leads to
    for change in changes:
        if (place := places.get(id(change.old))) is None:
            place = len(entries)
            entries.append(change)
        else:
            entries[place] = entries[place].then(change)
        if change.old.basket and change.new:
            places[id(change.new)] = place
    return entries


def after_earlier_adjustments(listed: list[Series], outcomes: Sequence[Outcome]) -> tuple[list[Series], list[Series]]:
    """Return the series as this notice's earlier adjustments have left them, and then those that none has changed.

    A basket holds several shares, and so may be in the tables of several adjustments. If the first adjustment splits
    EXF in two, the second must start from `200 EXF + 20 EXS`, although its table says `100 EXF + 20 EXS`.
    """
    baskets = (change for outcome in outcomes for change in outcome.series if change.old.basket)
    changed = {change.old.identity: change for change in _chain_basket_changes(baskets)}
    if not changed:
        return listed, listed
    all_series, newly_listed = [], []
    for series in listed:
        before = changed.get(series.contract.identity)
        if before and before.new and _is_same_basket_on_another_share(before.old, series.contract):
            price = before.new_futures_price if before.new.is_future else series.row.price
            row = replace(series.row, price=price, new_isin=series.row.new_isin or before.new.isin)
            all_series.append(Series(before.new, row))
        else:
            all_series.append(series)
            newly_listed.append(series)
    return all_series, newly_listed


def _is_same_basket_on_another_share(earlier: Contract, later: Contract) -> bool:
    return earlier.basket == later.basket and earlier.share != later.share


def records_before(notice: Notice, linked: Iterable[Result]) -> tuple[Record, ...]:
    """Return the records of the notices that this one names, and of those that they name, in their order of sending.

    If a notice is there both as published and as calculated again from its event file, the published record is used.
    """
    records: list[Record] = []
    for earlier in linked:
        records = in_sending_order(records, [*earlier.earlier, earlier.record])
    return tuple(in_sending_order(records, list(map(Record, notice.since))))


def as_published(result: Result, records: Iterable[Record]) -> Result:
    """Return an earlier notice with the figures that it published, where this release calculates others."""
    stated = result.record.stated["adjustments"]
    record = next(record for record in records if record.identity == result.record.identity)
    if record.stated["adjustments"] == stated or len(record.adjustments) != len(stated):
        return result
    outcomes = []
    for outcome, published in zip(result.outcomes, record.adjustments, strict=True):
        count = len(published.stated["series"])
        sizes = tuple(map(SizeChange.from_dict, published.stated["sizes"]))
        series, unadjusted = tuple(published.changes[:count]), tuple(published.changes[count:])
        outcomes.append(replace(outcome, sizes=sizes, series=series, unadjusted=unadjusted, published=published))
    return replace(result, outcomes=tuple(outcomes))
