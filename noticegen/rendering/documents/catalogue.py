"""Finding a sentence by its name. Sentences are the blocks of the parts under sentences/, events/ and methods/."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import jinja2

BLOCKS = "blocks/"
"""Before a part's name, this asks the loader for its blocks."""
Block = tuple[jinja2.Template, Callable[[Any], Iterator[str]]]
_NUANCE = re.compile(r"((_as_prices)?_(fall|rise)|_named_class|_conditional|_of_options|_version)?(_in_short)?$")
"""Ends the name of a sentence that only says more finely what the one without this ending says."""
_DIVIDENDS = ("events/dividend.md.j2", "events/extraordinary-dividend.md.j2")
"""Where these have a sentence that is also a general one, the general one is true of them too."""


class Catalogue:
    def __init__(self, env: jinja2.Environment, built_in: Sequence[str], own: Collection[str]) -> None:
        self._env, self._built_in, self._own = env, built_in, own
        self._of_part: dict[str, dict[str, Block]] = {}
        # The layout's own sentences come last, so that they win.
        self._general = sorted(
            (name for name in built_in if name.startswith("sentences/")), key=lambda n: "layout" in n
        )

    def _blocks(self, *parts: str) -> dict[str, Block]:
        templates = (self._env.get_template(BLOCKS + name) for name in parts)
        return {block: (template, render) for template in templates for block, render in template.blocks.items()}

    def _own_blocks(self, *parts: str) -> dict[str, Block]:
        return self._blocks(*(name for name in parts if name in self._own))

    def _built_in_blocks(self, parts: Sequence[str], changed: Collection[str]) -> dict[str, Block]:
        """Without those that would hide a sentence which the venue has changed."""
        blocks = self._blocks(*(f"builtin/{name}" for name in parts if name in self._built_in))
        plainer = {name: {name.removesuffix("_in_short"), _NUANCE.sub("", name)} for name in blocks}
        return {name: block for name, block in blocks.items() if plainer[name].isdisjoint(changed)}

    def of_part(self, name: str) -> dict[str, Block]:
        """The venue's own sentences, and the built-in ones where it has none."""
        if name not in self._of_part:
            own = self._own_blocks(name)
            changed = own | self._own_blocks(*self._general) if name in _DIVIDENDS else own
            self._of_part[name] = self._built_in_blocks([name], changed) | own
        return self._of_part[name]

    @cached_property
    def general(self) -> dict[str, Block]:
        own = self._own_blocks(*self._general)
        return self._built_in_blocks(self._general, own) | own
