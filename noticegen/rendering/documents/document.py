"""Filling the templates. The result is Markdown with slots, which each format fills in its own way."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import jinja2
from markupsafe import Markup

from noticegen.core.formula import Formula, Quantity
from noticegen.core.result import Result
from noticegen.core.venue import Venue
from noticegen.rendering.documents import filters
from noticegen.rendering.documents.markup import restricted, to_text
from noticegen.rendering.documents.notation import Notation
from noticegen.rendering.documents.templates import environment, template_errors
from noticegen.rendering.view.adjustment import AdjustmentView, EffectView, adjustment_views, withdrawn_views
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.changes import change_views

# Private-use characters are refused in every input, so no user's text can be taken for a slot.
_SLOT = re.compile("\ue000([0-9]+)\ue001")
_FOOTNOTE_ALIASES = {"dividend": "amount", "extraordinary": "amount", "fx": "rate", "price_trades": "price"}


@dataclass(frozen=True)
class Math:
    formula: Formula
    venue: Venue
    words: Mapping[str, str]
    equation: bool = False
    display: bool = False

    def written(self, notation: type[Notation]) -> str:
        writer = notation(self.venue, self.words)
        if self.equation and isinstance(self.formula, Quantity):
            return writer.equation(self.formula)
        return writer.write(self.formula)


@dataclass(frozen=True)
class Footnote:
    key: str
    text: str


@dataclass(frozen=True)
class Table:
    annex: Annex
    headings: tuple[str, ...]


@dataclass(frozen=True)
class Boundary:
    """The start or end of a named region, for the formats that can style one."""

    name: str
    opens: bool


Slot = Math | Footnote | Table | Boundary


@dataclass
class Document:
    title: str = ""
    marks: list[str] = field(default_factory=list)
    """What every page must say: that it is a specimen, or a draft."""
    footer: list[str] = field(default_factory=list)
    body: str = ""
    annexes: str = ""
    enclosures: str = ""
    """What an e-mail says in the place of the annexes."""
    slots: list[Slot] = field(default_factory=list)
    footnotes: list[Footnote] = field(default_factory=list)
    """In the order of their marks."""

    def slot(self, content: Slot) -> Markup:
        self.slots.append(content)
        return Markup(f"\ue000{len(self.slots) - 1}\ue001")

    def filled(self, text: str, fill: Callable[[Slot], str]) -> str:
        return _SLOT.sub(lambda match: fill(self.slots[int(match[1])]), text)

    def keep_first_footnote_marks(self, text: str) -> str:
        def keep(match: re.Match[str]) -> str:
            slot = self.slots[int(match[1])]
            if isinstance(slot, Footnote):
                if slot in self.footnotes:
                    return ""
                self.footnotes.append(slot)
            return match[0]

        return _SLOT.sub(keep, text)


def compose(result: Result, draft: bool) -> Document:
    notice, document = result.notice, Document()
    env = environment(notice.venue.layout)
    context = _context(result, draft, document, env)

    def part(name: str) -> str:
        text = env.get_template(f"{name}.md.j2").render(context)
        return re.sub(r"\n{3,}", "\n\n", text).strip()

    with template_errors(notice.venue.layout):
        title = context["title"] = filters.line(Markup(part("title")))
        document.title = to_text(document.filled(title, lambda slot: ""))
        document.marks = [to_text(line) for line in part("marks").splitlines() if line]
        document.footer = [to_text(line) for line in part("footer").splitlines() if line]
        body, annexes, document.enclosures = part("notice"), part("annexes"), part("enclosures")
        placed = {slot.key for slot in _slots_in(document, body + annexes) if isinstance(slot, Footnote)}
        if unplaced := [text for key, text in notice.footnotes.items() if key not in placed]:
            # Their figures are not in this notice, but what the drafter wrote must not be lost.
            context["notes"] = [*notice.notes, *unplaced]
            body = part("notice")
    document.body = document.keep_first_footnote_marks(body)
    document.annexes = document.keep_first_footnote_marks(annexes)
    return document


def _slots_in(document: Document, text: str) -> Iterator[Slot]:
    return (document.slots[int(index)] for index in _SLOT.findall(text))


def _context(result: Result, draft: bool, document: Document, env: jinja2.Environment) -> dict[str, Any]:
    notice, modules = result.notice, dict[str, Any]()

    def module(name: str) -> Any:
        if name not in modules:
            modules[name] = env.get_template(name).make_module(context)
        return modules[name]

    def math(formula: Formula, venue: Venue, equation: bool = False, display: bool = False, **words: str) -> Markup:
        return document.slot(Math(formula, venue, words, equation or display, display))

    def note(*keys: str) -> Markup:
        """The marks of the drafter's footnotes on these keys."""
        fitting = [(k, text) for k, text in notice.footnotes.items() if _FOOTNOTE_ALIASES.get(k, k) in keys]
        return Markup("".join(document.slot(Footnote(k, filters.line(restricted(text)))) for k, text in fitting))

    def footnote(caller: Callable[[], Markup]) -> Markup:
        return document.slot(Footnote("", document.filled(filters.line(caller()), one_slot_each)))

    def one_slot_each(slot: Slot) -> str:
        # Equal footnotes are printed once, so equal formulas in them must have equal slots.
        return "" if isinstance(slot, Footnote) else f"\ue000{document.slots.index(slot)}\ue001"

    def region(name: str, caller: Callable[[], Markup]) -> Markup:
        start, end = (document.slot(Boundary(name, opens)) for opens in (True, False))
        return Markup(f"\n\n{start}\n\n{caller()}\n\n{end}\n\n")

    def table(annex: Annex, headings: Mapping[str, str]) -> Markup:
        return document.slot(Table(annex, tuple(headings[column] for column in annex.columns)))

    def sentences(effect: EffectView) -> Any:
        return module(f"events/{effect.event.type}.md.j2")

    def method(a: AdjustmentView) -> Any:
        return module(f"methods/{a.method}.md.j2")

    context: dict[str, Any] = {
        "notice": notice,
        "venue": notice.venue,
        "draft": draft,
        "notes": notice.notes,
        "adjustments": adjustment_views(result),
        "only_close_outs": all(adjustment.method.closes_out for adjustment in notice.adjustments),
        "withdrawn": withdrawn_views(result),
        "changes": change_views(result),
        "series_changed": any(change.field for change in result.changes),
        "say": _Lazy(lambda: module("phrases.md.j2")),
        **{function.__name__: function for function in (math, note, footnote, region, table, sentences, method)},
    }
    return context


class _Lazy:
    """Lets the phrases use the context that they are themselves part of."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self._make = make

    def __getattr__(self, name: str) -> Any:
        return getattr(self._make(), name)
