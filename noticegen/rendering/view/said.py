"""A sentence that the view has chosen, for a template to word."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from noticegen.rendering.view.adjustment import AdjustmentView, EffectView

OPTIONAL = ""
"""As the last of a sentence's names: nothing is said if no part has any of the others."""


@dataclass(frozen=True)
class Said:
    names: tuple[str, ...]
    """The most particular first. The first that a part has as a block is used."""
    a: AdjustmentView | None = None
    effect: EffectView | None = None
    values: Mapping[str, object] = field(default_factory=dict)
    """Further placeholders. One may itself be a Said, or a list, which is joined with commas and "and"."""
    event_type: str | None = None
    """Whose part is looked in first, if not the effect's."""


def said(a: AdjustmentView | None, /, *names: str, effect: EffectView | None = None, **values: object) -> Said:
    return Said(names, a, effect, values)


class Alternatives(list[Said]):
    """A list that is joined with "or"."""
