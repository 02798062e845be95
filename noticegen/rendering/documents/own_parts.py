"""Checking a venue's own parts before any notice reaches them. A slip would leave our words in place, or fail later."""

from collections.abc import Collection, Iterator
from functools import cache, cached_property, lru_cache
from pathlib import PurePosixPath

from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.venue import Layout
from noticegen.core.values.findings import Finding, NoticeError, Where, closest, quoted
from noticegen.rendering.documents.templates import built_in_parts, environment, template_errors
from noticegen.rendering.documents.uses import Uses
from noticegen.rendering.documents.wording import placeholder_names
from noticegen.rendering.view.released import RETIRED_SENTENCES, attributes_of
from noticegen.rendering.view.topics import TOPICS

_EVERYWHERE = {
    *("notice", "venue", "adjustments", "withdrawn", "sections", "annexes", "changes", "title", "notes", "draft"),
    *(
        "is_brief",
        "only_close_outs",
        "series_changed",
        "say",
        "sentences",
        "tell",
        "points",
        "phrase",
        "define",
        "table",
    ),
    *("expected_dividends", "of_event", "math", "note", "footnote", "region", "own_words", "a", "effect"),
    *("loop", "caller", "varargs", "kwargs", "self", "super"),
}
_OF_SENTENCES = ("sentences/", "events/", "methods/")
_PHRASES = ("phrases.md.j2", "released.md.j2")


class OwnParts:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._env = layout, environment(layout)
        self._built_in = built_in_parts(layout.base)
        self._of_built_in = cache(self._parse_built_in)
        self._uses: dict[str, Uses] = {}
        with template_errors(layout):
            for name, (file, source) in layout.parts.items():
                self._uses[name] = Uses(self._env.parse(source, name, file))

    def _parse_built_in(self, name: str) -> Uses:
        return Uses(self._env.parse(self._built_in[name].read_text("utf-8") if name in self._built_in else ""))

    @cached_property
    def _general(self) -> dict[str, Uses]:
        parts = (self._of_built_in(name) for name in self._built_in if name.startswith("sentences/"))
        return {name: Uses(block) for part in parts for name, block in part.blocks.items()}

    @cached_property
    def phrases(self) -> set[str]:
        """The macros under `say`."""
        parts = [*map(self._of_built_in, _PHRASES), *(self._uses[name] for name in _PHRASES if name in self._uses)]
        return {macro for part in parts for macro in part.macros}

    def reach(self, name: str, seen: tuple[str, ...] = ()) -> set[str]:
        """What a part reads, tells and brings in, with what the venue's parts that it brings in do."""
        uses = self._uses[name]
        topics = (*uses.calls("tell"), *uses.calls("points"))
        found = {*uses.reads, *uses.parts, *(f'tell("{topic}", a)' for topic, _ in topics)}
        if uses.blocks and name.startswith(_OF_SENTENCES):
            found.add(f"builtin/{name}")
        return found.union(*(self.reach(part, (*seen, name)) for part in uses.parts & self._uses.keys() - set(seen)))

    def slips(self) -> Iterator[Finding]:
        for name, (file, _) in self._layout.parts.items():
            for line, kind, word, known in self._needs(name):
                if word not in known:
                    match = closest(word, sorted(known))
                    remedy = f'Did you mean "{match}"?' if match else "Compare it with the built-in part."
                    yield Finding.error("template", Where(file, line), f"there is no {kind} {quoted(word)}. {remedy}")

    def _needs(self, name: str) -> Iterator[tuple[int | None, str, str, Collection[str]]]:
        """Each name in a part, with its line, what it should name, and all of that kind."""
        uses, built_in = self._uses[name], self._of_built_in(name)
        if name not in self._built_in and not any(name in source for _, source in self._layout.parts.values()):
            yield None, "part in this layout, nor one that yours include, named", name, self._built_in
        for part in uses.parts:
            yield None, "part", part.removeprefix("builtin/"), {*self._built_in, *self._uses}
        for used, line in uses.filters.items():
            yield line, "filter", used, self._env.filters
        for topic, line in (*uses.calls("tell"), *uses.calls("points")):
            yield line, "topic", topic, TOPICS
        for sentence, line in uses.calls("phrase"):
            parts = (self._of_built_in(part) for part in self._built_in if part.startswith("methods/"))
            yield line, "sentence", sentence, {*self._general, *(block for part in parts for block in part.blocks)}
        if name in self._built_in and name.startswith(_OF_SENTENCES):
            for block in uses.blocks.values():
                yield (
                    block.lineno,
                    "sentence of this part named",
                    block.name,
                    {*built_in.blocks, *self._general, *RETIRED_SENTENCES},
                )
        if name in _PHRASES:
            called = {path.removeprefix("say.") for part in self._uses.values() for path in part.reads}
            ours = {macro for part in _PHRASES for macro in self._of_built_in(part).macros}
            for macro in uses.macros.values():
                if macro.name not in called and closest(macro.name, ours):
                    yield macro.lineno, "phrase", macro.name, ours
        yield from self._reads(name)

    def _reads(self, name: str) -> Iterator[tuple[int, str, str, Collection[str]]]:
        uses, placeholders = self._uses[name], self._placeholders(name)
        for path, line in uses.reads.items():
            holder, _, last = path.rpartition(".")
            if not holder:
                yield line, "placeholder", path, placeholders
            elif holder == "say":
                yield line, "phrase", last, self.phrases
            elif path not in uses.defines and (attributes := attributes_of(holder)):
                yield line, "placeholder", path, {f"{holder}.{attribute}" for attribute in attributes}

    def _placeholders(self, name: str) -> set[str]:
        uses, built_in = self._uses[name], self._of_built_in(name)
        known = {*_EVERYWHERE, *self._env.globals, *built_in.reads, *uses.defines}
        if uses.blocks and name.startswith(_OF_SENTENCES):
            general = (self._general[block] for block in uses.blocks if block in self._general)
            event = EVENT_TYPES.get(PurePosixPath(name).name.partition(".")[0]) if "events/" in name else None
            return known.union(placeholder_names(event), *(block.reads for block in general))
        known |= self.phrases if name in _PHRASES else set()
        if any("." not in path and path not in known for path in uses.reads):
            # A part also has the names of whichever part includes it.
            others = [*self._uses.values(), *map(self._of_built_in, self._built_in)]
            known.update(*(part.defines for part in others if not part.macros), ["document"])
        return known


def checked(layout: Layout) -> OwnParts:
    return _checked(layout.base, tuple(layout.parts.items()))


@lru_cache(maxsize=16)
def _checked(base: str, own: tuple[tuple[str, tuple[str, str]], ...]) -> OwnParts:
    parts = OwnParts(Layout(base, dict(own)))
    if slips := list(parts.slips()):
        raise NoticeError(slips)
    return parts
