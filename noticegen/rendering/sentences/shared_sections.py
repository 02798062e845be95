"""Chooses the sentences of a section in which many adjustments of one kind share one explanation and one table."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.rendering.sentences import contracts, events, new_series
from noticegen.rendering.sentences.rounding import shared_rounding
from noticegen.rendering.sentences.sentence import Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.sections import SectionView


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

    def claims(a: AdjustmentView) -> list[tuple[str, ...]]:
        return [sentence.names for sentence in contracts.effects(a)]

    a = section.first
    if a.multiplier > 1 or any(claims(other) != claims(a) for other in section.adjustments):
        yield choose(a, "prices")
        yield choose(a, "positions_as_in_table" if a.multiplier > 1 else "sizes", optional=True)
        if a.leaves_unheld:
            yield choose(a, "unheld_left")
    else:
        yield from contracts.effects(a)
    listing = next((other for other in section.adjustments if other.annex_has_all), a)
    yield from new_series.markers(listing, in_general=True)
    yield from contracts.orders(a)
    yield from contracts.to_be_set(a)


def rounding(section: SectionView) -> Iterator[Sentence]:
    return shared_rounding(section.adjustments)


def to_watch(section: SectionView) -> list[Sentence]:
    return contracts.to_watch_among(effects(section))
