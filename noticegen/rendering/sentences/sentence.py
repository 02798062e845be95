"""A `Sentence` names the block of a template that will put it into words, and has the values for its placeholders."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from noticegen.core.events import Effect
from noticegen.rendering.view.adjustment import AdjustmentView


@dataclass(frozen=True)
class Sentence:
    """One chosen sentence. Its block is looked for in the event's part, then the method's, then under sentences/."""

    names: tuple[str, ...]
    """The blocks that can say it, the most specific first. Each part is searched for all of them before the next."""
    a: AdjustmentView | None = None
    effect: Effect | None = None
    values: Mapping[str, object] = field(default_factory=dict)
    """Further placeholders. A value may be a Sentence, a Placeholder, or a list that is joined with "and"."""
    event_type: str | None = None
    """The type of event whose part is searched, if it is not the effect's."""
    optional: bool = False
    """Whether the sentence is left out if no part has a block for it. Otherwise that is an error."""


@dataclass(frozen=True)
class Placeholder:
    """A value that is just one of the usual placeholders, such as the `share` of one adjustment among several."""

    name: str
    a: AdjustmentView
    effect: Effect | None = None
    values: Mapping[str, object] = field(default_factory=dict)


class Alternatives(list[Sentence]):
    """A list that is joined with "or"."""


def choose(
    a: AdjustmentView | None, /, *names: str, effect: Effect | None = None, optional: bool = False, **values: object
) -> Sentence:
    """Return the sentence with these names about this adjustment, or about the whole notice if `a` is None."""
    return Sentence(names, a, effect, values, optional=optional)
