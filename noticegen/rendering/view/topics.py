"""The paragraphs that a part may ask for with `tell`."""

from collections.abc import Callable, Iterable

from noticegen.rendering.view import on_contracts, on_earlier, on_events, on_notice, on_rounding
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.said import Said

_Topic = Callable[..., Iterable[Said]]
_OF_NOTICE: tuple[_Topic, ...] = (
    *(
        on_notice.title,
        on_notice.whereabouts,
        on_notice.basis,
        on_notice.announcement,
        on_notice.contacts,
        on_notice.enclosures,
    ),
    *(on_earlier.correction, on_earlier.update, on_earlier.cancellation),
)
_OF_ONE_PART: tuple[_Topic, ...] = (
    *(on_events.circumstances, on_events.workings, on_rounding.rounding),
    *(on_contracts.action, on_contracts.rule, on_contracts.effects, on_contracts.basket, on_contracts.fair_value),
    *(on_contracts.markers, on_contracts.orders, on_contracts.exceptions, on_contracts.to_be_set),
    *(on_earlier.cancelled, on_earlier.way_back, on_contracts.to_watch, on_notice.shared_to_watch),
    *(on_notice.brief, on_notice.annex_heading, on_notice.annex_remarks),
    *(on_notice.shared_action, on_notice.shared_effects, on_notice.shared_rounding),
)
"""On an adjustment, a section or an annex."""
TOPICS = {topic.__name__: topic for topic in (*_OF_NOTICE, *_OF_ONE_PART)}


def sentences_on(name: str, view: NoticeView, *subject: object) -> Iterable[Said]:
    topic = TOPICS[name]
    return topic(view) if topic in _OF_NOTICE else topic(*subject)
