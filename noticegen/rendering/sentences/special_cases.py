"""This module lists the sentences that are special cases of others, as `prices_fall` is of `prices`.

A venue that rewords `prices` must see its own words in every notice, so its sentence replaces the special cases too.
"""

from noticegen.rendering.sentences.annexes import HEADINGS_FOR_OPTIONS, HEADINGS_FOR_VERSIONS
from noticegen.rendering.sentences.contracts import IN_SHORT

_BROADER = {
    "prices_fall": "prices",
    "prices_rise": "prices",
    "sizes_as_prices_fall": "sizes",
    "sizes_as_prices_rise": "sizes",
    "action_ahead_conditional": "action_ahead",
    "further_notice_conditional": "further_notice",
    "announced_conditional": "announced",
    "in_full_named_class": "in_full",
} | {special: broad for broad, special in (IN_SHORT | HEADINGS_FOR_OPTIONS | HEADINGS_FOR_VERSIONS).items()}


def broader_sentences(name: str) -> list[str]:
    """Return what this sentence is a special case of. For prices_fall_in_short, that is prices_fall and prices."""
    if name not in _BROADER:
        return []
    return [_BROADER[name], *broader_sentences(_BROADER[name])]
