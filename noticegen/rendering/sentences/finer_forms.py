"""A finer form of a sentence says the same more precisely, as `prices_fall` does for `prices`.

A venue that rewords the plainer sentence must see its own words, so its sentence replaces the built-in finer forms too.
"""

from noticegen.rendering.sentences.annexes import HEADINGS_FOR_OPTIONS, HEADINGS_FOR_VERSIONS
from noticegen.rendering.sentences.contracts import IN_SHORT

_PLAINER = {
    "prices_fall": "prices",
    "prices_rise": "prices",
    "sizes_as_prices_fall": "sizes",
    "sizes_as_prices_rise": "sizes",
    "action_ahead_conditional": "action_ahead",
    "announced_conditional": "announced",
    "in_full_named_class": "in_full",
} | {finer: plain for plain, finer in (IN_SHORT | HEADINGS_FOR_OPTIONS | HEADINGS_FOR_VERSIONS).items()}


def plainer_forms(name: str) -> list[str]:
    """Return the sentences that this one refines: for prices_fall_in_short, they are prices_fall and prices."""
    if name not in _PLAINER:
        return []
    return [_PLAINER[name], *plainer_forms(_PLAINER[name])]
