"""What differs between two calculated notices."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from noticegen.core.formula import Formula, Number, Operation
from noticegen.core.money import Money
from noticegen.core.restating import Restated
from noticegen.core.result import Change, Outcome, Result, iso
from noticegen.core.rounding import printed, printed_or_none

Facts = Mapping[str, str | None]
COMPARED_FIELDS = ("new_ticker", "new_price", "new_marker", "new_size", "old_isin", "new_isin", "expiry")


def changes_between(earlier: Result, later: Result) -> tuple[Change, ...]:
    found = list(_differences(_notice_facts(earlier), _notice_facts(later)))
    pairs = paired_outcomes(earlier, later)
    for number, (was, now) in enumerate(pairs, 1):
        changes = list(_differences(_facts(was), _facts(now)))
        for series, was_line, now_line in paired_series(was, now):
            before, after = (line.to_dict() if line else {} for line in (was_line, now_line))
            fields = [field for field in COMPARED_FIELDS if before.get(field) != after.get(field)]
            if "new_ticker" in fields and series.old.parts and not series.old.is_future:
                fields = [field for field in fields if field not in ("new_price", "new_marker")]  # the ticker has them
            changes += [Change(series.old.label, before.get(f), after.get(f), f) for f in fields]
        found += [replace(change, adjustment=number) for change in changes] if len(pairs) > 1 else changes
    return tuple(found)


def paired_outcomes(earlier: Result, later: Result) -> list[tuple[Outcome | None, Outcome | None]]:
    """Each later adjustment beside the earlier one for the same products, then the earlier ones that are gone."""
    left = dict(enumerate(earlier.outcomes))
    matched: dict[int, Outcome] = {}
    for likeness in (2, 1, 0):
        for index, now in enumerate(later.outcomes):
            fitting = [key for key, was in left.items() if _subject(was)[:likeness] == _subject(now)[:likeness]]
            if index not in matched and fitting:
                matched[index] = left.pop(fitting[0])
    kept = [(matched.get(index), now) for index, now in enumerate(later.outcomes)]
    return [*kept, *((was, None) for was in left.values())]


def paired_series(was: Outcome | None, now: Outcome | None) -> list[tuple[Restated, Restated | None, Restated | None]]:
    """Each series that either notice adjusts: a line that names it, its earlier line and its later line."""
    before = {line.old.identity: line for line in (was.series if was else ())}
    after = {line.old.identity: line for line in (now.series if now else ())}
    gone = {key: line for key, line in before.items() if key not in after}
    return [(line, before.get(key), after.get(key)) for key, line in (after | gone).items()]


def _subject(outcome: Outcome) -> tuple[object, ...]:
    return outcome.adjustment.underlying.symbols, outcome.adjustment.venue.products


def _differences(was: Facts, now: Facts) -> Iterator[Change]:
    return (Change(key, was.get(key), now.get(key)) for key in {**now, **was} if was.get(key) != now.get(key))


def _notice_facts(result: Result) -> Facts:
    return {"stage": result.notice.stage, "ex_date": iso(result.notice.ex_date)}


def _facts(outcome: Outcome | None) -> Facts:
    if outcome is None:
        return {}
    adjustment, terms, underlying = outcome.adjustment, outcome.terms, outcome.adjustment.underlying
    facts: dict[str, str | None] = {
        "name": underlying.name,
        "symbols": ", ".join(underlying.symbols),
        "isin": underlying.isin,
        "currency": underlying.currency,
        "dividend_class": underlying.dividend_class,
        "dividend_threshold": _written(underlying.dividend_threshold, "%"),
        "shares_per_receipt": _written(underlying.shares_per_receipt),
        "products": ", ".join(adjustment.venue.products),
        "events": ", ".join(event.type for event in adjustment.events),
        "adjustment_date": iso(adjustment.adjustment_date),
        "subject_to": adjustment.subject_to,
        "method": terms.method,
        "pair": adjustment.fx.pair if adjustment.fx else None,
        "rate": _written(adjustment.fx.rate) if adjustment.fx else None,
        "new_symbol": adjustment.symbol_after,
    }
    for number, event in enumerate(adjustment.events, 1):
        suffix = f"_{number}" if number > 1 else ""
        for key, term in event.terms().items():
            value = getattr(event, key)
            if isinstance(value, Money):
                if value.currency != underlying.currency or underlying.shares_per_receipt or key == "total":
                    facts[f"stated_{key}{suffix}"] = f"{value.currency} {printed(value.figure)}"
            elif term.kind == "company" and value:
                facts[key + suffix] = f"{value.name} ({value.symbol})" if value.symbol else value.name
            elif key not in ("factor", "extraordinary_share"):  # these come below, as calculated
                facts[key + suffix] = _written(value, "%" if term.kind == "portion" else "")
    facts |= {name: printed_or_none(quantity.figure) for name, quantity in terms.figures().items()}
    facts["factor"] = printed_or_none(terms.factor.figure) if terms.factor else None
    facts["position_multiplier"] = str(terms.multiplier)
    for size in outcome.sizes:
        which = f"{printed(size.old_size)}{' ' + size.old_marker if size.old_marker else ''}"
        which = f"{which}, futures" if size.futures_only else which
        facts[f"new_size ({which})"] = printed_or_none(size.new_size)
        facts[f"new_marker ({which})"] = size.new_marker
        facts |= {f"basket ({which}, {company.name})": _written(shares.figure) for company, shares in size.basket}
    return facts


def _written(value: str | Decimal | Formula | None, unit: str = "") -> str | None:
    if isinstance(value, Operation):
        return f"{_written(value.left)}{value.sign}{_written(value.right)}"
    if isinstance(value, Number):
        value = value.figure
    return printed(value) + unit if isinstance(value, Decimal) else value if isinstance(value, str) else None
