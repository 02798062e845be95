"""This module chooses the sentences of a section in which many adjustments share one explanation and one table."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.rendering.sentences import contracts, events, new_series
from noticegen.rendering.sentences.rounding import shared_rounding
from noticegen.rendering.sentences.sentence import Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.sections import SectionView, sections_of

_SAME_FOR_ANY_SECTION = (
    "orders_cancelled",
    "orders_adjusted",
    "annex_has_series",
    "annex_has_all_isins",
    "isins_with_notice",
    "isins_separate_notice",
    "standard_series",
    "trade_by_trade",
)


def action(section: SectionView) -> Iterator[Sentence]:
    """Say what the companies have announced and what the exchange does, with the table in the place of names."""
    a = section.first
    moment = {"moment": choose(a, "moment_in_table")} if "adjustment_date" in section.columns else {}
    values = {"share": choose(a, "shares_in_table"), "name": choose(a, "each_share_in_table"), **moment}
    yield choose(a, "shared_opening")
    yield next(events.dates(a))
    for sentence in (*events.treatment(a, a.effects[0]), *contracts.action(a)):
        yield replace(sentence, values={**sentence.values, **values})
    yield Sentence(("moment_ahead" if a.ahead else "moment_done",), a, values=moment, optional=True)


def effects(section: SectionView) -> Iterator[Sentence]:
    """Say what happens to the contracts. If that differs between the adjustments, use the plainest sentences."""

    def sentence_names(a: AdjustmentView) -> list[tuple[str, ...]]:
        return [sentence.names for sentence in contracts.effects(a)]

    a = section.first
    if a.multiplier > 1 or any(sentence_names(other) != sentence_names(a) for other in section.adjustments):
        yield choose(a, "prices")
        yield choose(a, "positions_as_in_table" if a.multiplier > 1 else "sizes", optional=True)
        if a.leaves_unheld:
            yield choose(a, "unheld_left")
    else:
        yield from contracts.effects(a)
    # One adjustment speaks for all, so it is the one that has most to say about its series.
    representative = max(section.adjustments, key=lambda other: (other.annex_has_all, other.expires_on_ex_date))
    yield from new_series.markers(representative, in_general=True)
    yield from contracts.orders(a)
    yield from contracts.to_be_set(a)


def conditional_effects(section: SectionView) -> list[Sentence]:
    return contracts.on_any_condition(section.first, effects(section))


def rounding(section: SectionView) -> Iterator[Sentence]:
    return shared_rounding(section.adjustments)


def to_watch(section: SectionView) -> list[Sentence]:
    return [] if section.first.is_conditional else contracts.to_watch_among(effects(section))


def common_to_all(view: NoticeView) -> list[Sentence]:
    """Return the sentences that each of several sections would repeat, so that they can stand once after the last."""
    sections = sections_of(view.adjustments)
    if len(sections) < 2:
        return []
    by_section = []
    for section in sections:
        watched = to_watch(section) if section.is_shared else contracts.to_watch(section.first)
        by_section.append({each.names[0]: each for each in (*watched, *rounding(section))})
    common = [name for name in _SAME_FOR_ANY_SECTION if all(name in chosen for chosen in by_section)]
    return [chosen[name] for name in common for chosen in by_section]
