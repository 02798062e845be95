"""This module loads a layout's parts into a sandbox, with the venue's own in the place of the built-in ones."""

import re
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from noticegen.core.notices.venue import Layout
from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.rendering.documents import filters
from noticegen.rendering.documents.catalogue import BLOCKS, SentenceCatalogue
from noticegen.rendering.documents.compiled import CompiledParts
from noticegen.rendering.documents.names_in_parts import NamesInPart
from noticegen.rendering.view.key_values import AS_WRITTEN

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the templates inside the package; a checkout has them beside it.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


_EVENT_MACROS = """
{% macro noun(event) %}{{ of_event.noun("TYPE", event) }}{% endmacro %}
{% macro decision(a, effect, company) %}{{ of_event.decision("TYPE", a, effect, company) }}{% endmacro %}
{% macro treatment(a, effect) %}{{ of_event.treatment(a, effect) }}{% endmacro %}
{% macro terms(a, effect) %}{{ of_event.terms("TYPE", a, effect) }}{% endmacro %}
{% macro meaning(a, name) %}{{ of_event.meaning("TYPE", a, name) }}{% endmacro %}
"""
"""The macros that stand in for an event's part, and fetch its blocks. A venue's part may define them itself."""


class _PartLoader(jinja2.BaseLoader):
    """A loader that tries the venue's parts, the layout's and the shared ones. `builtin/NAME` skips the venue's."""

    def __init__(self, base: str, own: Mapping[str, tuple[str, str]]) -> None:
        self.own, self.built_in = own, jinja2.FileSystemLoader([TEMPLATES / base, TEMPLATES / "shared"])

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str | None, None]:
        name = template.removeprefix(BLOCKS)
        if name in self.own:
            file: str | None
            file, source = self.own[name]
        else:
            source, file, _ = self.built_in.get_source(environment, name.removeprefix("builtin/"))
        event = re.fullmatch(r"(?:builtin/)?events/([a-z-]+)\.md\.j2", template)
        if event and (name not in self.own or NamesInPart(environment.parse(source, name, file)).blocks):
            return _EVENT_MACROS.replace("TYPE", event[1]), None, None
        return source, file, None


class _Sandbox(ImmutableSandboxedEnvironment):
    """A sandbox in which the keys in `AS_WRITTEN` have the form that the manual describes."""

    def getattr(self, obj: Any, attribute: str) -> Any:
        read = AS_WRITTEN.get((type(obj), attribute))
        return read(obj) if read else super().getattr(obj, attribute)

    def getitem(self, obj: Any, argument: Any) -> Any:
        read = AS_WRITTEN.get((type(obj), argument)) if isinstance(argument, str) else None
        return read(obj) if read else super().getitem(obj, argument)


def environment(layout: Layout, markdown: bool = True) -> jinja2.Environment:
    """Return the environment for a layout's Markdown parts or, if `markdown` is false, for its HTML parts."""
    return _environment(layout.base, tuple(layout.parts.items()), markdown)


@lru_cache(maxsize=16)
def _environment(base: str, own: tuple[tuple[str, tuple[str, str]], ...], markdown: bool) -> jinja2.Environment:
    env = _Sandbox(
        loader=_PartLoader(base, dict(own)),
        bytecode_cache=CompiledParts("markdown" if markdown else "html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=filters.finalize if markdown else None,
    )
    env.filters.update(filters.FILTERS if markdown else {})
    return env


def catalogue(layout: Layout) -> SentenceCatalogue:
    return _catalogue(layout.base, tuple(layout.parts.items()))


@lru_cache(maxsize=16)
def _catalogue(base: str, own: tuple[tuple[str, tuple[str, str]], ...]) -> SentenceCatalogue:
    return SentenceCatalogue(_environment(base, own, True), built_in_parts(base), dict(own))


@cache
def built_in_parts(base: str) -> dict[str, Path]:
    folders = (TEMPLATES / "shared", TEMPLATES / base)
    return {path.relative_to(folder).as_posix(): path for folder in folders for path in sorted(folder.rglob("*.j2"))}


@contextmanager
def template_errors(layout: Layout) -> Iterator[None]:
    """Report a fault in a venue's own template at its line. A fault in a built-in one is ours, and stays a crash."""
    try:
        yield
    except NoticeError:
        raise
    except Exception as error:
        own = {file for file, _ in layout.parts.values()}
        if not own:
            raise
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own]
        where = Where(frames[-1].filename, frames[-1].lineno) if frames else Where(min(own))
        problem = f"there is no part {quoted(str(error))}" if isinstance(error, jinja2.TemplateNotFound) else error
        message = f"the template cannot be filled: {str(problem).rstrip('.')}. Compare it with the part it replaces."
        raise refusal("template", where, message) from None
