"""The reviewer's own typing of a notice's figures, from their own source."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.methods.terms import numbered
from noticegen.core.values.findings import quoted, suggestion
from noticegen.core.values.money import Money
from noticegen.core.values.rounding import printed
from noticegen.desk.records import notices
from noticegen.desk.records.filed import actions_of, as_filed
from noticegen.desk.records.notices import Registered, Revision
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.tables.market_files import PriceFile
from noticegen.reading.tables.table import Source
from noticegen.reading.values.numbers import parse_money, parse_quotient
from noticegen.reading.values.text import BadValue


@dataclass(frozen=True)
class Figure:
    label: str
    value: Decimal | Fraction | None
    currency: str | None = None
    about: tuple[str, ...] = ()
    """Its share and its own name, which stay the same when adjustments are added or moved."""


def _of_outcome(outcome: Outcome) -> Iterator[tuple[str, Figure]]:
    adjustment, own = outcome.adjustment, outcome.adjustment.underlying.currency
    if (price := outcome.terms.price.figure) is not None:
        yield "price", Figure("Cum price", price, own)
    for number, event in enumerate(adjustment.events, 1):
        for name, key in event.own_keys().items():
            value, label = getattr(event, key.attribute), key.label + (f", event {number}" if number > 1 else "")
            if isinstance(value, Money):
                yield numbered(name, number), Figure(label, value.figure, value.currency or own)
            elif isinstance(value, Decimal) and key.kind in ("count", "number"):
                yield numbered(name, number), Figure(label, value)
    if adjustment.fx and adjustment.fx.rate is not None:
        yield "rate", Figure("Exchange rate", adjustment.fx.rate.value())


def figures(result: Result) -> dict[str, Figure]:
    """By name. Those of a notice with several adjustments start with the adjustment's number, as 2.price."""
    drafted = list({outcome.entry: outcome for outcome in result.outcomes}.values())
    found = {}
    for number, outcome in enumerate(drafted, 1):
        share = outcome.adjustment.underlying
        prefix, heading = (f"{number}.", f"{number}. {share.name}: ") if drafted[1:] else ("", "")
        for name, figure in _of_outcome(outcome):
            found[prefix + name] = replace(figure, label=heading + figure.label, about=(share.symbols[0], name))
    return found


def mismatches(known: Mapping[str, Figure], typed: Mapping[str, str]) -> list[str]:
    """The names of the figures that were typed differently."""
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


@dataclass(frozen=True)
class Dispute:
    name: str
    label: str
    reviewer: str
    typed: str

    def __str__(self) -> str:
        return f"{self.reviewer} keyed in {quoted(self.typed)} for {self.label}, and the notice has another figure."


def disputes(desk: Desk, registered: Registered) -> list[Dispute]:
    """The figures of its latest revision that were keyed in differently: on any revision, or on a withdrawn twin."""
    actions = actions_of(desk, as_filed(desk, registered.id))
    withdrawn = (
        filed.registered for action in actions for filed in action.notices if filed.registered.state == "withdrawn"
    )
    found = {}
    for notice in dict.fromkeys((*withdrawn, registered)):
        for entry in (entry for entry in log.history(desk, notice.id) if entry.action == "mismatch"):
            then = figures(notices.revision(desk, notice, entry.details["revision"]).result(desk))
            disputed = {replace(then[name], label=""): text for name, (_, text) in entry.details["typed"].items()}
            for name, figure in figures(notices.revision(desk, registered).result(desk)).items():
                if text := disputed.get(replace(figure, label="")):
                    found[name] = Dispute(name, figure.label, entry.actor or "", text)
    return list(found.values())


def from_prices(desk: Desk, revision: Revision, name: str, content: bytes) -> dict[str, str]:
    """Each cum price as a second source's file has it, in the place of keying it in."""
    if log.digest(content) in revision.files["inputs"].values():
        raise not_allowed(f"The notice was made from this very file, {quoted(name)}. Take another source's.")
    result, prices = revision.result(desk), PriceFile(Source(content, name))
    adjustments = {outcome.adjustment.underlying.symbols[0]: outcome.adjustment for outcome in result.outcomes}
    keyed = {}
    for own, figure in figures(result).items():
        adjustment = adjustments[figure.about[0]]
        if figure.about[1] == "price" and adjustment.adjustment_date:
            keyed[own] = printed(prices.price(adjustment.underlying, adjustment.adjustment_date)[0])
    return keyed
