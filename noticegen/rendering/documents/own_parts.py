"""This module checks the names in a venue's own parts before any notice uses them.

A misspelt file or block would leave the built-in words in place, and a misspelt placeholder would fail only on the
day when a notice needs it.
"""

import dis
from collections.abc import Collection, Iterator
from dataclasses import fields
from functools import cache, cached_property, lru_cache
from pathlib import PurePosixPath

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import Layout, Venue
from noticegen.core.values.findings import Finding, NoticeError, Where, closest, quoted
from noticegen.core.values.keys import keys_of
from noticegen.rendering.documents.names_in_parts import NamesInPart
from noticegen.rendering.documents.templates import built_in_parts, environment, template_errors
from noticegen.rendering.documents.wording import placeholder_names
from noticegen.rendering.sentences.methods import METHOD_SENTENCE_NAMES
from noticegen.rendering.sentences.topics import TOPICS
from noticegen.rendering.view.adjustment import AdjustmentView

_GLOBAL_NAMES = {
    "notice", "venue", "adjustments", "withdrawn", "sections", "annexes", "changes", "title", "notes", "draft",
    "is_brief", "a", "effect",
    "say", "sentences", "tell", "points", "phrase", "define", "expected_dividends", "of_event", "table",
    "math", "note", "footnote", "region", "own_words",
    "loop", "caller", "varargs", "kwargs", "self", "super",
}  # fmt: skip
"""The names that every part may read: the values and functions from `composing`, and Jinja's own."""
_TYPES: dict[str, type] = {"notice": Notice, "venue": Venue, "a.venue": Venue, "a.underlying": Underlying}
_SENTENCE_FOLDERS = ("sentences/", "events/", "methods/")
_PHRASES = "phrases.md.j2"


@cache
def _attributes_of(path: str) -> set[str]:
    """Return the attributes of what a part reads under this name, or none if its type is not known."""
    if path == "a":
        # The class does not list the attributes that its __init__ sets, so they are read from that method's code.
        instructions = dis.get_instructions(AdjustmentView.__init__)
        assigned = {instruction.argval for instruction in instructions if instruction.opname == "STORE_ATTR"}
        return {*dir(AdjustmentView), *keys_of(Adjustment), *assigned}
    if path in _TYPES:
        return {*dir(_TYPES[path]), *(field.name for field in fields(_TYPES[path]))}
    return set()


class OwnParts:
    """The parts that a venue has written, parsed so that their names can be compared with the built-in ones."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._env = layout, environment(layout)
        self._built_in = built_in_parts(layout.base)
        self._built_in_names = cache(self._parse_built_in)
        self._own_names: dict[str, NamesInPart] = {}
        with template_errors(layout):
            for name, (file, source) in layout.parts.items():
                self._own_names[name] = NamesInPart(self._env.parse(source, name, file))

    def _parse_built_in(self, name: str) -> NamesInPart:
        return NamesInPart(self._env.parse(self._built_in[name].read_text("utf-8") if name in self._built_in else ""))

    @cached_property
    def _general_sentences(self) -> dict[str, NamesInPart]:
        parts = (self._built_in_names(name) for name in self._built_in if name.startswith("sentences/"))
        return {name: NamesInPart(block) for part in parts for name, block in part.blocks.items()}

    @cached_property
    def phrases(self) -> set[str]:
        """The names of the macros under `say`."""
        own = self._own_names[_PHRASES].macros if _PHRASES in self._own_names else {}
        return {*self._built_in_names(_PHRASES).macros, *own}

    def unknown_names(self) -> Iterator[Finding]:
        for name, (file, _) in self._layout.parts.items():
            for line, kind, word, known in self._names_used(name):
                if word not in known:
                    match = closest(word, sorted(known))
                    remedy = f'Did you mean "{match}"?' if match else "Compare it with the built-in part."
                    yield Finding.error("template", Where(file, line), f"there is no {kind} {quoted(word)}. {remedy}")

    def _names_used(self, name: str) -> Iterator[tuple[int | None, str, str, Collection[str]]]:
        """Yield each name that a part uses: its line, the kind of thing it names, the name, and all known names."""
        own, built_in = self._own_names[name], self._built_in_names(name)
        if name not in self._built_in and not any(name in source for _, source in self._layout.parts.values()):
            yield None, "part in this layout, nor one that yours include, named", name, self._built_in
        for part in own.included_parts:
            yield None, "part", part.removeprefix("builtin/"), {*self._built_in, *self._own_names}
        for used, line in own.filters.items():
            yield line, "filter", used, self._env.filters
        for topic, line in (*own.calls("tell"), *own.calls("points")):
            yield line, "topic", topic, TOPICS
        for sentence, line in own.calls("phrase"):
            yield line, "sentence", sentence, {*self._general_sentences, *METHOD_SENTENCE_NAMES}
        if name in self._built_in and name.startswith(_SENTENCE_FOLDERS):
            sentences = {*built_in.blocks, *self._general_sentences}
            for block in own.blocks.values():
                yield block.lineno, "sentence of this part named", block.name, sentences
        if name == _PHRASES:
            # A macro that nothing calls, and whose name is close to a built-in one, is taken to be misspelt.
            called = {path.removeprefix("say.") for part in self._own_names.values() for path in part.reads}
            for macro in own.macros.values():
                if macro.name not in called and closest(macro.name, built_in.macros):
                    yield macro.lineno, "phrase", macro.name, built_in.macros
        yield from self._names_read(name)

    def _names_read(self, name: str) -> Iterator[tuple[int, str, str, Collection[str]]]:
        own, placeholders = self._own_names[name], self._placeholders(name)
        for path, line in own.reads.items():
            holder, _, last = path.rpartition(".")
            if not holder:
                yield line, "placeholder", path, placeholders
            elif holder == "say":
                yield line, "phrase", last, self.phrases
            elif path not in own.defines and (attributes := _attributes_of(holder)):
                yield line, "placeholder", path, {f"{holder}.{attribute}" for attribute in attributes}

    def _placeholders(self, name: str) -> set[str]:
        """Return the names that this part may read."""
        own, built_in = self._own_names[name], self._built_in_names(name)
        known = {*_GLOBAL_NAMES, *self._env.globals, *built_in.reads, *own.defines}
        if own.blocks and name.startswith(_SENTENCE_FOLDERS):
            general = (self._general_sentences[block] for block in own.blocks if block in self._general_sentences)
            event = EVENT_TYPES.get(PurePosixPath(name).name.partition(".")[0]) if "events/" in name else None
            return known.union(placeholder_names(event), *(block.reads for block in general))
        known |= self.phrases if name == _PHRASES else set()
        if any("." not in path and path not in known for path in own.reads):
            # A part also has the names of whichever part includes it.
            others = [*self._own_names.values(), *map(self._built_in_names, self._built_in)]
            known.update(*(part.defines for part in others if not part.macros), ["document"])
        return known


def checked_own_parts(layout: Layout) -> OwnParts:
    """Return the layout's own parts, or refuse every unknown name in them."""
    return _checked(layout.base, tuple(layout.parts.items()))


@lru_cache(maxsize=16)
def _checked(base: str, own: tuple[tuple[str, tuple[str, str]], ...]) -> OwnParts:
    parts = OwnParts(Layout(base, dict(own)))
    if errors := list(parts.unknown_names()):
        raise NoticeError(errors)
    return parts
