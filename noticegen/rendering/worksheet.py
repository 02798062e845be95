"""This module writes the reviewer's worksheet, which has each formula with its numbers, unrounded and rounded."""

from collections.abc import Iterator
from fractions import Fraction

from noticegen.core.calculation.result import Change, Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.products import labels_of
from noticegen.core.events.succession import FairValue
from noticegen.core.methods.close_out import fair_value_of
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.methods.terms import Terms, numbered
from noticegen.core.values.formula import Quantity, Step
from noticegen.core.values.money import in_units
from noticegen.core.values.rounding import printed, printed_or_none, trimmed
from noticegen.rendering.documents.notation import Arithmetic, Plain
from noticegen.rendering.value_table import FIRST_FIGURE_COLUMN, ValueTable, value_table

_SHOWN_DECIMALS = 14

_GENERAL_REASONS = {"minimum": "it is below the venue's minimum", "rule": "its method is none"}


def worksheet(result: Result) -> str:
    notice = result.notice
    lines = [f"{notice.venue.name}, notice {notice.number or '(no number)'} of {notice.date}, stage {notice.stage}"]
    for outcome in result.outcomes:
        underlying, venue = outcome.adjustment.underlying, outcome.adjustment.venue
        lines += ["", f"{underlying.name} ({', '.join(underlying.symbols)}): {', '.join(labels_of(venue.products))}"]
        lines += [f"  {line}".rstrip() for line in _outcome_lines(result, outcome)]
    if result.changes:
        lines += ["", "Changes from the published notice", *(f"  {change_line(change)}" for change in result.changes)]
    lines += _amendment_lines(result)
    for finding in result.findings:
        if finding.level == "accepted":
            lines += ["", f"Accepted {finding.check}: {finding.message}", f"  Reason: {notice.accept[finding.check]}"]
    return "\n".join(lines) + "\n"


def _amendment_lines(result: Result) -> Iterator[str]:
    if result.amendment.since:
        yield from ("", "Later notices, whose terms stand")
        yield from (f"  {later.number} of {later.date}, ex-date {later.ex_date}" for later in result.amendment.since)
    if result.amendment.is_carried:
        yield from ("", f"Contracts that members hold, and their terms from {result.notice.effective_date}")
        yield from (f"  {entry.old.label} -> {entry_outcome(entry)}" for entry in result.entries)
    elif result.notice.kind.is_correction and result.notice.effective_date:
        yield from ("", f"The correction takes effect on {result.notice.effective_date}")


def entry_outcome(entry: ContractChange) -> str:
    """Return what an entry makes of its contract, such as "EXA7F67.68Y, size 117 -> 118"."""
    old, new = entry.old, entry.new
    parts = [new.label if new else f"closed out at {printed_or_none(entry.settlement)}"]
    if new:
        terms = {
            "size": (printed_or_none(old.size), printed_or_none(new.size)),
            "ISIN": (old.isin, new.isin),
            "delivers": (old.deliverable, new.deliverable) if old.basket or new.basket else (None, None),
        }
        parts += [f"{name} {was or '(none)'} -> {now or '(none)'}" for name, (was, now) in terms.items() if was != now]
    if entry.multiplier != 1:
        parts.append(f"positions times {entry.multiplier}")
    if entry.cash:
        parts.append(f"cash {printed(entry.cash.amount)} {entry.cash.currency}")
    return ", ".join(parts)


def change_name(change: Change) -> str:
    """Return what a correction or an update changes, with the share if the notice has several adjustments."""
    what = f"{change.label} of {change.what}" if change.field else change.label
    return f"{change.subject}: {what}" if change.adjustment else what


def change_line(change: Change) -> str:
    """Return the name of a change, followed by its old and its new value."""
    return f"{change_name(change)}: {change.was or '(none)'} -> {change.now or '(none)'}"


def _unrounded(value: Fraction) -> str:
    """Return the first decimals of an exact value, followed by "..." if it has more."""
    cut = Fraction(int(value * 10**_SHOWN_DECIMALS), 10**_SHOWN_DECIMALS)
    return printed(trimmed(cut, _SHOWN_DECIMALS)) + ("" if cut == value else "...")


def _outcome_lines(result: Result, outcome: Outcome) -> Iterator[str]:
    adjustment = outcome.adjustment
    yield f"Events: {', '.join(event.type for event in adjustment.events)}"
    yield f"Ex-date: {result.notice.ex_date or 'not set'}"
    yield f"Adjustment date: {adjustment.adjustment_date or 'not set'} ({adjustment.underlying.market})"
    for label, date in (("Record date", adjustment.record_date), ("Payment date", adjustment.payment_date)):
        if date:
            yield f"{label}: {date}"
    if outcome.undoes and result.amendment.is_carried:
        yield f"Reversed from {result.notice.effective_date}, and carried through the notices since"
    elif outcome.undoes:
        yield f"Reversed from {result.notice.effective_date}: the published terms return to the old"
        yield from (f"  size {size.old_size} -> {size.new_size}" for size in outcome.sizes)
        yield from (f"  {line.old.label} -> {(line.new or line.old).label}" for line in outcome.series)
    elif result.notice.kind.cancels:
        yield "Cancelled: nothing is calculated"
    else:
        yield from _calculation_lines(result, outcome)


def _calculation_lines(result: Result, outcome: Outcome) -> Iterator[str]:
    terms, adjustment = outcome.terms, outcome.adjustment
    yield f"Method: {terms.name}"
    yield ""
    if terms.price.known or terms.needs_price:
        yield _quantity_working(terms, f"price ({terms.price.name})", terms.price)
    for effect in terms.effects:
        for quantity in dict.fromkeys((*effect.workings, *effect.figures.values())):
            yield _quantity_working(terms, numbered(quantity.name, quantity.event), quantity)
        if effect.passed_over:
            reason = {**_GENERAL_REASONS, **effect.event.reasons_to_pass_over}[effect.passed_over]
            yield f"No adjustment for the {effect.event.type}: {reason}"
        if effect.minimum and (minimum := effect.minimum.value()) is not None:
            yield f"minimum = {Arithmetic(adjustment.venue).write(effect.minimum)} = {_unrounded(minimum)}"
    if model := fair_value_of(adjustment):
        yield from _fair_value_lines(model, adjustment.underlying.currency)
    for step in terms.steps([line.old for line in outcome.series]):
        if step is not terms.divisor:
            yield from _factor_lines(terms, step)
        elif terms.written_divisor:
            yield f"divisor = {Arithmetic(adjustment.venue).write(step)} = {terms.written_divisor}"
    if outcome.override:
        yield ""
        yield f"!! Decided by {outcome.override.by}, in the place of the formula: {outcome.override.reason}"
        for label, calculated, decided in decided_figures(outcome):
            yield f"  {label}: calculated {calculated}, decided {decided}"
    if terms.multiplier > 1:
        yield f"Positions are multiplied by {terms.multiplier}"
    yield from _size_lines(outcome)
    if result.notice.kind.gives_figures and (table := value_table(outcome)):
        yield from _value_table_lines(table)
    yield from _series_lines(outcome)


def decided_figures(outcome: Outcome) -> Iterator[tuple[str, str | None, str | None]]:
    """Yield the label of each figure that an override replaces, with the calculated value and the decided one."""
    calculated, factor = outcome.terms.calculated_factor, outcome.terms.factor
    if calculated and factor:
        yield "Factor", printed_or_none(calculated.figure), printed_or_none(factor.figure)
    for size in outcome.decided_sizes:
        yield f"New size (from {size.old_label})", printed_or_none(size.calculated_size), printed_or_none(size.new_size)


def _value_table_lines(table: ValueTable) -> Iterator[str]:
    rows = [table.headings, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield ""
    yield table.caption
    aligns = ["<" if column < FIRST_FIGURE_COLUMN else ">" for column in range(len(widths))]
    for row in rows:
        yield "".join(f"  {cell:{align}{width}}" for cell, align, width in zip(row, aligns, widths, strict=True))
    yield from (f"  !! {alarm}" for alarm in table.warnings)


def _quantity_working(terms: Terms, name: str, quantity: Quantity) -> str:
    """Return how a quantity is calculated, in the form "name = arithmetic = exact value -> rounded figure"."""
    if quantity.figure is None:
        return f"{name} = not yet known"
    figure = f"{printed(quantity.figure)} {quantity.unit}".strip()
    exact = quantity.source.value() if quantity.source else None
    if quantity.source is None or exact is None:
        return f"{name} = {figure}"
    return f"{name} = {Arithmetic(terms.adjustment.venue).write(quantity.source)} = {_unrounded(exact)} -> {figure}"


def _fair_value_lines(model: FairValue, currency: str) -> Iterator[str]:
    rate, volatility = (
        f"{printed(quantity)}%" if quantity is not None else "not set" for quantity in (model.rate, model.volatility)
    )
    yield f"Fair value: interest rate {rate}, volatility {volatility}, {model.style} options, {model.steps} steps"
    for dividend in model.dividends:
        yield f"  dividend of {printed(in_units(dividend.amount, currency))} {currency}, ex on {dividend.ex_date}"


def _factor_lines(terms: Terms, factor: Quantity) -> Iterator[str]:
    assert factor.source
    plain = Plain(terms.adjustment.venue)
    yield ""
    yield from (plain.equation(q) for q in factor.source.quantities() if q.carried)
    yield f"{plain.write(factor)} = {plain.write(factor.source)}"
    yield _quantity_working(terms, plain.write(factor), factor)


def _formula_working(terms: Terms, formula: Quantity | None, name: str, old: str, new: str | None) -> str:
    """Return how the formula takes `old` to `new`. `name` is the quantity in the formula that `old` stands for."""
    value = formula.value({name: Fraction(old)}) if formula else None
    if formula is None or value is None:
        return f"{old} stays {new}"
    return f"{Arithmetic(terms.adjustment.venue, {name: old}).write(formula)} = {_unrounded(value)} -> {new}"


def _size_lines(outcome: Outcome) -> Iterator[str]:
    terms = outcome.terms
    if outcome.sizes and outcome.restates:
        yield ""
        yield f"Sizes: {Plain(terms.adjustment.venue).equation(terms.new_size)}" if terms.new_size else "Sizes"
    for size in outcome.sizes:
        if size.new_size is not None:
            label = " -> ".join(marker or "standard" for marker in (size.old_marker, size.new_marker))
            label += " (futures)" if size.futures_only else ""
            calculated = size.new_size if size.calculated_size is None else size.calculated_size
            working = _formula_working(terms, terms.new_size, "old_size", printed(size.old_size), printed(calculated))
            if size.calculated_size is not None:
                working += f", but decided as {printed(size.new_size)}"
            if isinstance(terms, RatioTerms) and terms.keeps_sizes:
                working += f", since it would grow by less than {outcome.adjustment.venue.keep_size_below:f}%"
            yield f"  {label}: {working}"
        for company, shares in size.basket:
            yield f"    {_quantity_working(terms, company.name, shares)}"


def _series_lines(outcome: Outcome) -> Iterator[str]:
    terms = outcome.terms
    if outcome.series or outcome.unadjusted:
        yield ""
        yield f"Series: {Plain(terms.adjustment.venue).equation(terms.new_price)}" if terms.new_price else "Series"
    for line in outcome.series:
        yield f"  {_price_working(terms, line)}"
        yield from (f"    {_step_working(terms, step)}" for step in line.steps)
        if line.new and line.new.basket:
            yield f"    delivers {line.old.basket or 'its size'} -> {line.new.basket}"
        if line.new and line.pricing:
            yield f"    pricing: {line.new.root} = {line.pricing.as_formula}"
    yield from (f"  {line.old.label}: left as it is, with no open interest" for line in outcome.unadjusted)


def _price_working(terms: Terms, line: ContractChange) -> str:
    old, new_price = line.old, printed_or_none(line.new_price)
    if line.new is None:
        if line.row.price is not None:
            return f"{old.label}: settles at {new_price}"
        volatility = f", volatility {printed(line.volatility)}%" if line.volatility else ""
        return f"{old.label}: settles at the fair value {new_price} (expiry {old.expiry}{volatility})"
    names = f"{old.label} -> {line.new.label}"
    if line.old_price is None or any(step.result.name == "new_price" for step in line.steps):
        return names
    formula = terms.new_price if old.is_ordinary else None
    return f"{names}: {_formula_working(terms, formula, 'old_price', printed(line.old_price), new_price)}"


def _step_working(terms: Terms, step: Step) -> str:
    exact = step.result.value({name: Fraction(figure) for name, figure in step.inputs.items()}) or Fraction()
    notation = Arithmetic(terms.adjustment.venue, {name: printed(figure) for name, figure in step.inputs.items()})
    return f"{step.result.name} = {notation.write(step.result)} = {_unrounded(exact)} -> {printed(step.figure)}"
