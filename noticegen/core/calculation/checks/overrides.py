"""These checks ensure that each figure under `override` replaces exactly one calculated figure, and is near it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from noticegen.core.calculation.result import Outcome
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, Where, short_list
from noticegen.core.values.message import Text, mention
from noticegen.core.values.rounding import printed

LARGE_DEPARTURE = Decimal("0.1")
"""The part of a calculated figure by which the decided one may differ from it without a warning."""


def overrides_fit(notice: Notice, outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """Check each override against all the outcomes that inherit it. It affects only those under the ratio method."""
    if notice.kind.cancels:
        return
    by_place: dict[Where, list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.adjustment.override:
            by_place.setdefault(outcome.adjustment.places["override"], []).append(outcome)
    for where, affected in by_place.items():
        if problem := _why_nothing_can_be_decided(notice, affected):
            yield Finding.error("contradiction", where, problem)
        else:
            by_ratio = [outcome for outcome in affected if isinstance(outcome.terms, RatioTerms)]
            yield from _factor_findings(by_ratio[0])
            yield from _size_findings(by_ratio)


def _why_nothing_can_be_decided(notice: Notice, outcomes: Sequence[Outcome]) -> Text | None:
    first = outcomes[0].adjustment
    assert first.override
    by_ratio = [outcome.terms for outcome in outcomes if isinstance(outcome.terms, RatioTerms)]
    if first.override.factor is None and not first.override.sizes:
        return "it decides nothing. Give a factor or sizes, or remove it."
    if not notice.kind.gives_figures:
        return "an anticipated notice has no calculated figures to depart from. Keep this for the final notice."
    if any(outcome.adjustment.underlying.symbols != first.underlying.symbols for outcome in outcomes):
        return "it would apply to several shares. Move it into the adjustment that it was decided for."
    if not by_ratio:
        problem = f"the method here is {outcomes[0].terms.name}, which calculates no factor and no new size. "
        return problem + "Remove this, or check the terms and " + mention("method") + "."
    if len({terms.exact_factor.value() for terms in by_ratio}) > 1:
        return "it would apply to products with different factors. Give those products an adjustment each."
    if multiplier := next((terms.multiplier for terms in by_ratio if terms.multiplier > 1), None):
        problem = f"positions are multiplied by {multiplier} here, which fits only the calculated figures. "
        return problem + "Set " + mention("multiply_positions", "false") + ", or remove this."
    return None


def _factor_findings(outcome: Outcome) -> Iterator[Finding]:
    terms, override, where = outcome.terms, outcome.adjustment.override, outcome.adjustment.places["override.factor"]
    if not (override and override.factor):
        return
    calculated = terms.calculated_factor
    if not (calculated and calculated.figure):
        message = "prices are divided by the exact ratio here, so there is no factor to replace. Remove it."
        yield Finding.error("contradiction", where, message)
    elif calculated.is_stated:
        yield Finding.error("contradiction", where, "the event states its own factor. Give the decided one there.")
    elif _is_far(override.factor, calculated.figure) or (override.factor - 1) * (calculated.figure - 1) < 0:
        yield _large_departure(where, override.factor, calculated.figure)


def _size_findings(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    adjustment = outcomes[0].adjustment
    assert adjustment.override
    if not adjustment.override.sizes:
        return
    if any(isinstance(each.terms, RatioTerms) and not each.terms.can_decide_sizes for each in outcomes):
        problem = "the venue keeps the sizes here, or gives each series its own, so there is none to decide by marker."
        yield Finding.error("contradiction", adjustment.places["override.sizes"], f"{problem} Remove these.")
        return
    in_use = [size for outcome in outcomes for size in outcome.sizes_in_use]
    for marker, decided in adjustment.override.sizes.items():
        name = _name_of(marker, outcomes[0])
        where = adjustment.places[f"override.sizes.{name.lower()}"]
        own = [size for size in in_use if size.old_marker == marker]
        old_sizes = list(dict.fromkeys(size.old_size for size in own))
        if not own:
            others = list(dict.fromkeys(_name_of(size.old_marker, outcomes[0]) for size in in_use))
            remedy = f"Name the marker before the adjustment: {short_list(others)}." if others else "Remove it."
            yield Finding.error("contradiction", where, f"no series that gets a new size is marked {name}. {remedy}")
        elif len(old_sizes) > 1:
            problem = f"the series marked {name} have the sizes {short_list(list(map(printed, old_sizes)))}."
            yield Finding.error("contradiction", where, f"{problem} Give each size an adjustment of its own.")
        elif any(size.new_size != decided for size in own):
            problem = f"{printed(decided)} is finer than the venue rounds its sizes. Check it, or raise "
            yield Finding.error("bad-value", where, problem + mention("rounding.size") + ".")
        elif own[0].calculated_size is not None and _is_far(decided, own[0].calculated_size):
            yield _large_departure(where, decided, own[0].calculated_size)


def _name_of(marker: str, outcome: Outcome) -> str:
    return "standard" if marker == outcome.adjustment.venue.markers.standard else marker


def _is_far(decided: Decimal, calculated: Decimal) -> bool:
    return abs(decided - calculated) > LARGE_DEPARTURE * calculated


def _large_departure(where: Where, decided: Decimal, calculated: Decimal) -> Finding:
    message = f"{printed(decided)} is far from the calculated {printed(calculated)}. Check it against the decision."
    return Finding.warning("large-override", where, message)
