"""This module fills a layout's parts, giving them the view of a notice and the functions in docs/templates.md."""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from markupsafe import Markup

from noticegen.core.calculation.result import Result
from noticegen.core.events import Effect
from noticegen.core.notices.venue import Layout, Venue
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.formula import Formula, Quantity
from noticegen.rendering.documents import filters
from noticegen.rendering.documents.completeness import missing_terms
from noticegen.rendering.documents.document import SLOT, AnnexTable, Boundary, Document, Footnote, Math, Note
from noticegen.rendering.documents.markup import safe_markdown, to_text
from noticegen.rendering.documents.own_parts import OwnParts, checked_own_parts
from noticegen.rendering.documents.rewording import reword
from noticegen.rendering.documents.templates import catalogue, environment, template_errors
from noticegen.rendering.documents.wording import EventWording, Wording
from noticegen.rendering.sentences import contracts, events
from noticegen.rendering.sentences.annexes import column_heading
from noticegen.rendering.sentences.sentence import Sentence
from noticegen.rendering.sentences.topics import sentences_on
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.annex import Annex
from noticegen.rendering.view.changes import change_views
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.sections import annexes_of, sections_of

_FOOTNOTE_KEYS = {"dividend": "amount", "extraordinary": "amount", "fx": "rate", "price_trades": "price"}
"""The key by which parts ask for a drafter's footnote, where the event file has it under another key."""


def compose(result: Result, draft: bool) -> Document:
    """Return the notice in words. It is refused if a venue's own part has an unknown name or leaves out a term."""
    layout, view = result.notice.venue.layout, NoticeView.of(result)
    fill = partial(_fill, view, draft, checked_own_parts(layout))
    document = fill(layout)
    if errors := list(missing_terms(view, document, fill)):
        raise NoticeError(errors)
    if result.notice.reword:
        reword(document, result.notice)
    return document


def _fill(view: NoticeView, draft: bool, own: OwnParts, layout: Layout) -> Document:
    notice, document, env = view.notice, Document(), environment(layout)

    def part(name: str) -> str:
        text = env.get_template(f"{name}.md.j2").render(context)
        return re.sub(r"\n{3,}", "\n\n", text).strip()

    with template_errors(layout):
        context = _context(view, draft, document, layout, own)
        title = context["title"] = filters.line(Markup(part("title")))
        document.title = to_text(document.filled(title, lambda slot: ""))
        document.marks = [to_text(line) for line in part("marks").splitlines() if line]
        document.footer = [to_text(line) for line in part("footer").splitlines() if line]
        body, annexes, document.enclosures = part("notice"), part("annexes"), part("enclosures")
        placed = {slot.key for slot in document.slots_in(body + annexes) if isinstance(slot, Footnote)}
        if unplaced := [text for key, text in notice.footnotes.items() if key not in placed]:
            # The notice does not print the figures of these footnotes, but the drafter's words must not be lost.
            context["notes"] = [*notice.notes, *unplaced]
            body = part("notice")
    document.body, document.annexes = map(document.keep_first_footnote_marks, (body, annexes))
    document.move_footnote_marks_off_digits()
    return document


def _context(view: NoticeView, draft: bool, document: Document, layout: Layout, own: OwnParts) -> dict[str, Any]:
    """Return the values and functions that parts can use. Parts call each function by its Python name."""
    result, notice, env = view.result, view.notice, environment(layout)
    sections = sections_of(view.adjustments)
    context: dict[str, Any] = {
        **env.globals,
        "notice": notice,
        "venue": notice.venue,
        "draft": draft,
        "notes": notice.notes,
        "adjustments": view.adjustments,
        "withdrawn": view.withdrawn,
        "sections": sections,
        "annexes": list(annexes_of(sections, view.withdrawn)),
        "is_brief": view.is_brief,
        "changes": change_views(result),
    }
    wording = Wording(catalogue(layout), context, document.event_sentences)

    listed_under: dict[object, str] = {}  # For each sentence that `points` has listed, the topic of its list.

    @cache
    def module(name: str) -> Any:
        # A venue's macro may call any other phrase by its bare name, although its file does not define that one.
        other_phrases = {macro: partial(say, macro) for macro in own.phrases} if name in layout.parts else {}
        return env.get_template(name).make_module(other_phrases | context)

    def say(macro: str, *arguments: object, **named: object) -> Any:
        return getattr(context["say"], macro)(*arguments, **named)

    def sentences(effect: Effect) -> _Macros:
        return _Macros(module, f"events/{effect.event.type}.md.j2")

    def tell(topic: str, *subject: object) -> Markup:
        chosen = sentences_on(topic, view, *subject)
        return wording.paragraph(sentence for sentence in chosen if (sentence.a, sentence.names) not in listed_under)

    def points(topic: str, *subject: object) -> list[Markup]:
        """Return the sentences one by one, for a list. No later paragraph or list on another topic repeats them."""
        listed = []
        for sentence in sentences_on(topic, view, *subject):
            if listed_under.setdefault((sentence.a, sentence.names), topic) == topic:
                listed.append(sentence)
        return list(dict.fromkeys(filter(None, map(wording.word, listed))))

    def phrase(name: str, a: AdjustmentView | None = None, **values: object) -> Markup:
        return wording.word(Sentence((name,), a, values=values))

    def define(a: AdjustmentView, quantity: Quantity, with_value: bool = True) -> Markup:
        return wording.word(events.definition(a, quantity, with_value))

    def expected_dividends(a: AdjustmentView) -> Markup:
        return wording.word(contracts.expected_dividends(a))

    def table(annex: Annex, a: AdjustmentView) -> Markup:
        chosen = (column_heading(column, annex, a) for column in annex.columns)
        return document.slot(AnnexTable(annex, tuple(to_text(wording.word(heading)) for heading in chosen)))

    functions = (sentences, tell, points, phrase, define, expected_dividends, table)
    context |= {function.__name__: function for function in (*functions, *_slot_functions(result, document))}
    context["of_event"] = EventWording(wording)
    context["say"] = _Macros(module, "phrases.md.j2")
    return context


def _slot_functions(result: Result, document: Document) -> tuple[Callable[..., Markup], ...]:
    """Return the functions with which a part puts a slot into the document."""

    def math(
        formula: Formula,
        venue: Venue,
        equation: bool = False,
        display: bool = False,
        worked: bool = False,
        in_line: bool = False,
        **words: str,
    ) -> Markup:
        return document.slot(Math(formula, venue, words, equation or display, display, worked, in_line))

    def note(*keys: str) -> Markup:
        """Return the marks of the drafter's footnotes on these keys."""
        matching = [(k, text) for k, text in result.notice.footnotes.items() if _FOOTNOTE_KEYS.get(k, k) in keys]
        return Markup("".join(document.slot(Footnote(k, filters.line(safe_markdown(text)))) for k, text in matching))

    def footnote(caller: Callable[[], Markup]) -> Markup:
        return document.slot(Footnote("", SLOT.sub(first_equal_slot, filters.line(caller()))))

    def first_equal_slot(match: re.Match[str]) -> str:
        # Equal footnotes are printed once, so equal formulas in them must have equal slots.
        slot = document.slots[int(match[1])]
        return "" if isinstance(slot, Footnote) else match[0].replace(match[1], str(document.slots.index(slot)))

    def region(name: str, caller: Callable[[], Markup]) -> Markup:
        start, end = (document.slot(Boundary(name, opens)) for opens in (True, False))
        return Markup(f"\n\n{start}\n\n{caller()}\n\n{end}\n\n")

    def own_words(text: str) -> Markup:
        return document.slot(Note(safe_markdown(text)))

    return math, note, footnote, region, own_words


class _Macros:
    """The macros of one part: the venue's where it has them, and else the built-in ones.

    The part is loaded on first use, because its macros read the context that this object belongs to.
    """

    def __init__(self, load: Callable[[str], Any], part: str) -> None:
        self._load, self._parts = load, (part, f"builtin/{part}")

    def __getattr__(self, name: str) -> Any:
        for module in map(self._load, self._parts):
            if hasattr(module, name):
                return getattr(module, name)
        raise AttributeError(name)
