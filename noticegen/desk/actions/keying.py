"""This module compares a notice with the figures that a reviewer keys in from a source of their own.

Say that the notice has the price 58.50 and the reviewer keys in 85.50. No notice with 58.50 can then be approved, until
a reviewer keys in 58.50.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.methods.terms import numbered
from noticegen.core.values.findings import NoticeError, quoted, suggestion
from noticegen.core.values.money import Money
from noticegen.core.values.rounding import printed
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.records import notices
from noticegen.desk.records.desk_notices import Action, DeskNotice
from noticegen.desk.records.notices import Revision
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.desk.store.replay import LogEntry
from noticegen.reading.tables.market_files import PriceFile
from noticegen.reading.tables.table import TableSource
from noticegen.reading.values.numbers import parse_money, parse_quotient
from noticegen.reading.values.text import BadValue


@dataclass(frozen=True)
class Figure:
    """A figure that can be keyed in. The same figure in two revisions or notices compares equal."""

    label: str = field(compare=False)
    value: Decimal | Fraction | None
    currency: str | None = None
    symbol: str = ""
    name: str = ""
    """The figure's name without the number of its adjustment, which may change from one revision to the next."""


def _figures_of(outcome: Outcome) -> Iterator[tuple[str, Figure]]:
    adjustment, currency = outcome.adjustment, outcome.adjustment.underlying.currency
    if (price := outcome.terms.price.figure) is not None:
        yield "price", Figure("Cum price", price, currency)
    for number, event in enumerate(adjustment.events, 1):
        for name, key in event.own_keys().items():
            value, label = getattr(event, key.attribute), key.label + (f", event {number}" if number > 1 else "")
            if isinstance(value, Money):
                yield numbered(name, number), Figure(label, value.figure, value.currency or currency)
            elif isinstance(value, Decimal) and key.kind in ("count", "number"):
                yield numbered(name, number), Figure(label, value)
    if (override := adjustment.override) and override.factor:
        yield "decided_factor", Figure("Decided factor", override.factor)
    for marker, size in override.sizes.items() if override else ():
        name = "standard" if marker == adjustment.venue.markers.standard else marker
        yield f"decided_size_{name.lower()}", Figure(f"Decided size ({name})", size)
    if adjustment.fx and adjustment.fx.rate is not None:
        yield "rate", Figure("Exchange rate", adjustment.fx.rate.value())


def figures(result: Result) -> dict[str, Figure]:
    """Return the figures that can be keyed in, by name. With several adjustments, 2.price is the second one's price."""
    drafted = list({outcome.adjustment_index: outcome for outcome in result.outcomes}.values())
    found = {}
    for number, outcome in enumerate(drafted, 1):
        share = outcome.adjustment.underlying
        prefix, heading = (f"{number}.", f"{number}. {share.name}: ") if len(drafted) > 1 else ("", "")
        for name, figure in _figures_of(outcome):
            found[prefix + name] = replace(figure, label=heading + figure.label, symbol=share.symbols[0], name=name)
    return found


def mismatches(known: Mapping[str, Figure], typed: Mapping[str, str]) -> list[str]:
    """Return the names of the figures that were typed differently."""
    found = []
    for name, text in typed.items():
        if name not in known:
            remedy = suggestion(name, known) if known else "It has none to key in."
            raise not_allowed(f"The notice has no figure called {quoted(name)}. {remedy}")
        try:
            money = None if "/" in text else parse_money(text)
            value, currency = (money.figure, money.currency) if money else (parse_quotient(text).value(), None)
        except BadValue as error:
            raise not_allowed(f"{known[name].label}: {error}") from None
        if value != known[name].value or currency not in (None, known[name].currency):
            found.append(name)
    return found


def disputes(desk: Desk, notice: DeskNotice, actions: list[Action], draft: Result | None) -> list[Hold]:
    """Return a hold for each figure of an unapproved notice that a reviewer has keyed in differently.

    That may have been on any revision, or on any other notice with the same share and ex-date, so submitting the same
    file again does not avoid the hold. The dispute on another notice is over once a reviewer has keyed the figure in.
    """
    if not (actions and notice.row.is_open_to_review):
        return []
    logs = {other.id: log.history(desk, other.id) for other in actions[0].related.values()}
    disputed: dict[Figure, str] = {}
    for notice_id, entries in logs.items():
        for entry in (entry for entry in entries if entry.action == "mismatch"):
            stated = _figures_at(desk, entry)
            for name, (_, typed) in entry.details["typed"].items():
                if name in stated and (notice_id == notice.id or not _was_confirmed(desk, stated[name], logs)):
                    disputed[stated[name]] = f"{entry.actor} keyed in {quoted(typed)}"
    if not disputed:
        return []
    found = []
    for name, figure in figures(draft or notices.revision(desk, notice.row).result(desk)).items():
        if figure in disputed:
            reason = f"{disputed[figure]} for {figure.label}, and the notice has another figure."
            remedy = f"Change the figure or, if it is right, have a reviewer key it in again ({name})."
            found.append(Hold(reason, remedy, WorkflowStep.APPROVAL, key=name))
    return found


def _figures_at(desk: Desk, entry: LogEntry) -> dict[str, Figure]:
    """Return the figures of the revision that an entry of the log is about."""
    revision = notices.revision(desk, notices.notice(desk, entry.notice or 0), entry.details["revision"])
    try:
        return figures(revision.result(desk))
    except NoticeError:
        return {}  # this release refuses its inputs, so no new notice can have the same


def _was_confirmed(desk: Desk, figure: Figure, logs: Mapping[int, list[LogEntry]]) -> bool:
    """Return whether a reviewer has keyed in this very figure, and approved."""
    for entry in chain.from_iterable(logs.values()):
        if entry.action == "review" and entry.details.get("keyed"):
            keyed = (each for each in _figures_at(desk, entry).values() if each.label in entry.details["keyed"])
            if figure in keyed:
                return True
    return False


def from_prices(desk: Desk, revision: Revision, name: str, content: bytes) -> dict[str, str]:
    """Return each cum price as a second source's file has it, as if it had been keyed in."""
    if log.digest(content) in revision.files["inputs"].values():
        raise not_allowed(f"The notice was made from this very file, {quoted(name)}. Take another source's.")
    result, prices = revision.result(desk), PriceFile(TableSource(content, name))
    adjustments = {outcome.adjustment.underlying.symbols[0]: outcome.adjustment for outcome in result.outcomes}
    keyed = {}
    for key, figure in figures(result).items():
        adjustment = adjustments[figure.symbol]
        if figure.name == "price" and adjustment.adjustment_date:
            keyed[key] = printed(prices.price(adjustment.underlying, adjustment.adjustment_date)[0])
    return keyed
