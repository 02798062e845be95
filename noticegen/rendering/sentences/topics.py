"""A topic is a paragraph that a part can ask for with `tell` or `points`. Each has a function here."""

from collections.abc import Callable, Iterable

from noticegen.rendering.sentences import (
    annexes,
    contracts,
    earlier_notices,
    events,
    new_series,
    notice,
    rounding,
    shared_sections,
)
from noticegen.rendering.sentences.sentence import Sentence
from noticegen.rendering.view.notice import NoticeView

_OF_NOTICE: dict[str, Callable[[NoticeView], Iterable[Sentence]]] = {
    "title": notice.title,
    "whereabouts": notice.series_location,
    "basis": notice.basis,
    "announcement": notice.announcement,
    "common_to_all": shared_sections.common_to_all,
    "contacts": notice.contacts,
    "enclosures": notice.enclosures,
    "correction": earlier_notices.correction,
    "carrying": earlier_notices.late_correction,
    "scope_of_figures": earlier_notices.scope_of_figures,
    "update": earlier_notices.update,
    "cancellation": earlier_notices.cancellation,
}
_OF_SUBJECT: dict[str, Callable[..., Iterable[Sentence]]] = {
    # These take an adjustment.
    "circumstances": events.circumstances,
    "workings": events.workings,
    "action": contracts.action,
    "override": contracts.override,
    "rule": contracts.rule,
    "effects": contracts.conditional_effects,
    "exceptions": contracts.exceptions,
    "basket": contracts.basket,
    "fair_value": contracts.fair_value,
    "orders": contracts.orders,
    "to_be_set": contracts.to_be_set,
    "to_watch": contracts.to_watch,
    "markers": new_series.markers,
    "rounding": rounding.rounding,
    "brief": notice.brief,
    "cancelled": earlier_notices.cancelled,
    "way_back": earlier_notices.reversal,
    # These take a section that several adjustments share.
    "shared_action": shared_sections.action,
    "shared_effects": shared_sections.conditional_effects,
    "shared_rounding": shared_sections.rounding,
    "shared_to_watch": shared_sections.to_watch,
    # These take an annex.
    "annex_heading": annexes.heading,
    "annex_remarks": annexes.remarks,
}
TOPICS = {*_OF_NOTICE, *_OF_SUBJECT}


def sentences_on(topic: str, view: NoticeView, *subject: object) -> Iterable[Sentence]:
    """Return the sentences of a paragraph. `subject` is what the part gave after the topic's name."""
    return _OF_NOTICE[topic](view) if topic in _OF_NOTICE else _OF_SUBJECT[topic](*subject)
