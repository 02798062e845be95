"""Finding a sentence by its name. Sentences are the blocks of the parts under sentences/, events/ and methods/."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import jinja2

from noticegen.core.findings import Where, closest, quoted, refusal

BLOCKS = "blocks/"
"""Before a part's name, this asks the loader for its blocks."""
Block = tuple[jinja2.Template, Callable[[Any], Iterator[str]]]


def has_sentences(source: str) -> bool:
    return bool(re.search(r"\{%[-+]? *block ", source))


class Catalogue:
    def __init__(self, env: jinja2.Environment, built_in: Sequence[str], own: dict[str, tuple[str, str]]) -> None:
        self._env, self._built_in, self._own = env, built_in, own
        self._of_part: dict[str, dict[str, Block]] = {}

    def _blocks(self, name: str) -> dict[str, Block]:
        template = self._env.get_template(BLOCKS + name)
        return {block: (template, render) for block, render in template.blocks.items()}

    def of_part(self, name: str) -> dict[str, Block]:
        """The venue's own sentences, and the built-in ones where it has none."""
        if name not in self._of_part:
            built_in = self._blocks(f"builtin/{name}") if name in self._built_in else {}
            own = self._blocks(name) if name in self._own and has_sentences(self._own[name][1]) else {}
            self._of_part[name] = built_in | own
        return self._of_part[name]

    @cached_property
    def general(self) -> dict[str, Block]:
        # The layout's own sentences come last, so that they win.
        names = sorted((name for name in self._built_in if name.startswith("sentences/")), key=lambda n: "layout" in n)
        found = {block: one for name in names for block, one in self._blocks(f"builtin/{name}").items()}
        for name in (name for name in names if name in self._own):
            found |= self._blocks(name)
        return found

    def require_known_names(self) -> None:
        """A misspelt block would otherwise leave the built-in sentence in place without a word."""
        for name, (file, source) in self._own.items():
            if (
                name in self._built_in
                and name.startswith(("sentences/", "events/", "methods/"))
                and has_sentences(source)
            ):
                general = (other for other in self._built_in if other.startswith("sentences/"))
                known = [block for part in (name, *general) for block in self._blocks(f"builtin/{part}")]
                for block in self._blocks(name).keys() - known:
                    match = closest(block, known)
                    remedy = f'Did you mean "{match}"?' if match else "Use a name from the built-in part."
                    raise refusal("template", Where(file), f"there is no sentence {quoted(block)}. {remedy}")
