"""This module finds a sentence by its name.

Sentences are the blocks of the parts under sentences/, events/ and methods/.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import jinja2

from noticegen.rendering.sentences.special_cases import broader_sentences

BLOCKS = "blocks/"
"""The prefix to a part's name that loads the file itself. Without it, an event's part is loaded as macros."""
Block = tuple[jinja2.Template, Callable[[Any], Iterator[str]]]
_EXTENDS = re.compile(r'{% extends "(.+?)" %}')
_DIVIDEND_PARTS = ("events/dividend.md.j2", "events/extraordinary-dividend.md.j2")
"""The parts whose own form of a general sentence, such as `ex_date`, gives way if the venue rewords that sentence."""


class SentenceCatalogue:
    """The sentences of one layout. `built_in` has the file of each built-in part, and `own` names the venue's."""

    def __init__(self, env: jinja2.Environment, built_in: Mapping[str, Path], own: Collection[str]) -> None:
        self._env, self._built_in, self._own = env, built_in, own
        self._fallbacks: dict[str, list[str]] = {}
        self._of_part: dict[str, dict[str, Block]] = {}
        # The layout's own sentences come last, so that they win.
        self._general_parts = sorted(
            (name for name in built_in if name.startswith("sentences/")), key=lambda n: "layout" in n
        )

    def _blocks(self, *parts: str) -> dict[str, Block]:
        templates = (self._env.get_template(BLOCKS + name) for name in parts)
        return {block: (template, render) for template in templates for block, render in template.blocks.items()}

    def _own_blocks(self, *parts: str) -> dict[str, Block]:
        return self._blocks(*(name for name in parts if name in self._own))

    def _built_in_blocks(self, parts: Sequence[str], changed: Collection[str]) -> dict[str, Block]:
        """Return the built-in blocks, less the special cases that would hide a sentence which the venue has changed."""
        blocks = self._blocks(*(f"builtin/{name}" for name in parts if name in self._built_in))
        return {name: block for name, block in blocks.items() if {name, *broader_sentences(name)}.isdisjoint(changed)}

    def fallbacks(self, name: str) -> list[str]:
        """Return the part that this built-in part extends, followed by any that that one extends."""
        if name not in self._fallbacks:
            extended = _EXTENDS.search(self._built_in[name].read_text("utf-8"))
            self._fallbacks[name] = [extended[1], *self.fallbacks(extended[1])] if extended else []
        return self._fallbacks[name]

    def of_part(self, name: str) -> dict[str, Block]:
        """Return the venue's own sentences in a part, and the built-in ones where it has none."""
        if name not in self._of_part:
            own = self._own_blocks(name)
            changed = own | self._own_blocks(*self._general_parts) if name in _DIVIDEND_PARTS else own
            self._of_part[name] = self._built_in_blocks([name], changed) | own
        return self._of_part[name]

    @cached_property
    def general(self) -> dict[str, Block]:
        """The sentences under sentences/, with the venue's own in the place of the built-in ones."""
        own = self._own_blocks(*self._general_parts)
        return self._built_in_blocks(self._general_parts, own) | own
