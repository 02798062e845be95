"""The reviewer's worksheet: each formula with its numbers put in, unrounded and rounded."""

from collections.abc import Iterator
from fractions import Fraction

from noticegen.core.formula import Quantity
from noticegen.core.result import Change, Outcome, Result
from noticegen.core.rounding import printed, trimmed
from noticegen.core.terms import Terms, numbered
from noticegen.rendering.documents.notation import Arithmetic, Plain

_SHOWN_DECIMALS = 14


def worksheet(result: Result) -> str:
    notice = result.notice
    lines = [f"{notice.venue.name}, notice {notice.number or '(no number)'} of {notice.date}, stage {notice.stage}"]
    for outcome in result.outcomes:
        underlying, venue = outcome.adjustment.underlying, outcome.adjustment.venue
        lines += ["", f"{underlying.name} ({', '.join(underlying.symbols)}): {', '.join(venue.products)}"]
        lines += [f"  {line}".rstrip() for line in _outcome(result, outcome)]
    if result.changes:
        lines += ["", "Changes from the published notice", *(f"  {change_line(change)}" for change in result.changes)]
    for finding in result.findings:
        if finding.level == "accepted":
            lines += ["", f"Accepted {finding.check}: {finding.message}", f"  Reason: {notice.accept[finding.check]}"]
    return "\n".join(lines) + "\n"


def change_line(change: Change) -> str:
    which = f"adjustment {change.adjustment}," if change.adjustment else None
    what = " ".join(filter(None, (which, change.what, change.field)))
    return f"{what}: {change.was or '(none)'} -> {change.now or '(none)'}"


def _unrounded(value: Fraction) -> str:
    cut = Fraction(int(value * 10**_SHOWN_DECIMALS), 10**_SHOWN_DECIMALS)
    return printed(trimmed(cut, _SHOWN_DECIMALS)) + ("" if cut == value else "...")


def _outcome(result: Result, outcome: Outcome) -> Iterator[str]:
    terms, adjustment = outcome.terms, outcome.adjustment
    yield f"Events: {', '.join(event.type for event in adjustment.events)}"
    yield f"Ex-date: {result.notice.ex_date or 'not set'}"
    yield f"Adjustment date: {adjustment.adjustment_date or 'not set'} ({adjustment.underlying.market})"
    if not terms.method.calculates:
        yield "Cancelled: nothing is calculated"
        return
    yield f"Method: {terms.method.name}"
    yield ""
    if terms.price.known or terms.needs_price:
        yield _step(terms, f"price ({terms.price.name})", terms.price)
    for effect in terms.effects:
        for quantity in dict.fromkeys((*effect.workings, *effect.figures.values())):
            yield _step(terms, numbered(quantity.name, quantity.event), quantity)
        if effect.passed_over:
            yield f"No adjustment for the {effect.event.type}: {effect.event.reasons_to_pass_over[effect.passed_over]}"
    if terms.factor and terms.factor.source:
        yield from _factor(terms, terms.factor)
    if terms.multiplier > 1:
        yield f"Positions are multiplied by {terms.multiplier}"
    yield from _sizes(outcome)
    yield from _series(outcome)


def _step(terms: Terms, name: str, quantity: Quantity) -> str:
    if quantity.figure is None:
        return f"{name} = not yet known"
    figure = f"{printed(quantity.figure)} {quantity.unit}".strip()
    exact = quantity.source.value() if quantity.source else None
    if quantity.source is None or exact is None:
        return f"{name} = {figure}"
    return f"{name} = {Arithmetic(terms.adjustment.venue).write(quantity.source)} = {_unrounded(exact)} -> {figure}"


def _factor(terms: Terms, factor: Quantity) -> Iterator[str]:
    assert factor.source
    plain = Plain(terms.adjustment.venue)
    yield ""
    yield from (plain.equation(q) for q in factor.source.quantities() if q.carried)
    yield f"{plain.write(factor)} = {plain.write(factor.source)}"
    yield _step(terms, plain.write(factor), factor)


def _applied(terms: Terms, result: Quantity | None, name: str, old: str, new: str | None) -> str:
    value = result.value({name: Fraction(old)}) if result else None
    if result is None or value is None:
        return f"{old} stays {new}"
    return f"{Arithmetic(terms.adjustment.venue, {name: old}).write(result)} = {_unrounded(value)} -> {new}"


def _sizes(outcome: Outcome) -> Iterator[str]:
    terms = outcome.terms
    if outcome.sizes and terms.method.restates:
        yield ""
        yield f"Sizes: {Plain(terms.adjustment.venue).equation(terms.new_size)}" if terms.new_size else "Sizes"
    for size in outcome.sizes:
        if size.new_size is not None:
            label = f"{size.old_marker or 'standard'} -> {size.new_marker}{' (futures)' if size.futures_only else ''}"
            working = _applied(terms, terms.new_size, "old_size", printed(size.old_size), printed(size.new_size))
            yield f"  {label}: {working}"
        for company, shares in size.basket:
            yield f"    {_step(terms, company.name, shares)}"


def _series(outcome: Outcome) -> Iterator[str]:
    terms = outcome.terms
    if outcome.series or outcome.unadjusted:
        yield ""
        yield f"Series: {Plain(terms.adjustment.venue).equation(terms.new_price)}" if terms.new_price else "Series"
    for line in outcome.series:
        cells = line.to_dict()
        if line.new is None:
            yield f"  {line.old.label}: settles at {cells['new_price']}"
        elif cells["old_price"] is None:
            yield f"  {line.old.label} -> {line.new.label}"
        else:
            working = _applied(terms, terms.new_price, "old_price", cells["old_price"], cells["new_price"])
            yield f"  {line.old.label} -> {line.new.label}: {working}"
    yield from (f"  {line.old.label}: left as it is, with no open interest" for line in outcome.unadjusted)
