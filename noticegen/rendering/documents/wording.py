"""This module puts the chosen sentences into words, by finding the block of each and filling its placeholders."""

import datetime
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from markupsafe import Markup

from noticegen.core.events import Effect, Event
from noticegen.core.values.formula import Quantity
from noticegen.core.values.keys import keys_of
from noticegen.core.values.money import Money
from noticegen.core.values.rounding import printed
from noticegen.rendering.documents import filters
from noticegen.rendering.documents.catalogue import Block, SentenceCatalogue
from noticegen.rendering.documents.markup import escaped, link
from noticegen.rendering.sentences import events
from noticegen.rendering.sentences.methods import method_parts
from noticegen.rendering.sentences.sentence import Alternatives, Placeholder, Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView

_PHRASES = {
    "company": "company",
    "name": "name",
    "share": "traded",
    "products": "products",
    "unit": "unit",
    "ex_date": "ex_date",
    "last_day": "last_day",
    "moment": "moment",
    "prices": "prices",
    "rules": "rules",
    "cum_price": "cum_price",
}
"""The placeholders that are a macro of phrases.md.j2, each with that macro's name."""
_ADJUSTMENT_KEYS = ("subject_to", "new_symbol", "new_marker", "basket_isin", "record_date", "payment_date")
_NOTICE_PLACEHOLDERS = ("exchange", "events", "earlier_notices", "shares", "names")
_ADJUSTMENT_PLACEHOLDERS = ("method", "factor", "price", "multiplier", "currency", "threshold", "series_link")


def placeholder_names(event: type[Event] | None) -> set[str]:
    """Return the placeholders that every sentence has, and those that this type of event adds."""
    names = {*_PHRASES, *_ADJUSTMENT_KEYS, *_NOTICE_PLACEHOLDERS, *_ADJUSTMENT_PLACEHOLDERS, "noun", "action"}
    for name, key in keys_of(event).items() if event else ():
        names |= {"other", "other_company"} if name == "company" else {name, "reference_price", "price_in_figures"}
        if key.kind == "count":
            names |= {f"{name}_units", f"{name}_new_units", f"{name}_shares", f"for_{name}"}
        if key.is_amount:
            names.add(f"{name}_in_full")
    return names


class _LazyPlaceholders(Mapping[str, Any]):
    """Placeholders that are made only when read, since a sentence uses few, and some are other sentences."""

    def __init__(self, makers: Mapping[str, Callable[[], Any]]) -> None:
        self._makers = makers

    def __getitem__(self, name: str) -> Any:
        return self._makers[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)


class Wording:
    """The words of one notice's sentences. `context` has the values and functions that every part can use."""

    def __init__(self, catalogue: SentenceCatalogue, context: dict[str, Any], event_sentences: list[str]) -> None:
        """Each sentence that gives an event's own terms is added to `event_sentences` as it is worded."""
        self._catalogue, self._context, self._event_sentences = catalogue, context, event_sentences

    def paragraph(self, sentences: Iterable[Sentence]) -> Markup:
        return Markup(" ".join(filter(None, map(self.word, sentences))))

    def word(self, sentence: Sentence) -> Markup:
        """Return the text of a sentence, which is empty if it is optional and no part has it."""
        block = self._find(sentence)
        if block is None:
            return Markup()
        template, render = block
        words = filters.line(Markup("".join(render(template.new_context(self._placeholders(sentence), shared=True)))))
        if words and (sentence.effect or "quantity" in sentence.values):
            self._event_sentences.append(words)
        return words

    def event_has_block(self, event_type: str, names: Sequence[str]) -> bool:
        return any(name in self._catalogue.of_part(f"events/{event_type}.md.j2") for name in names)

    def _find(self, sentence: Sentence) -> Block | None:
        event_type = sentence.event_type or (sentence.effect.event.type if sentence.effect else None)
        parts = [f"events/{event_type}.md.j2"] if event_type else []
        for method in method_parts(sentence.a) if sentence.a else ():
            parts += [method, *self._catalogue.fallbacks(method)]
        for part in (*map(self._catalogue.of_part, parts), self._catalogue.general):
            if name := next((name for name in sentence.names if name in part), None):
                return part[name]
        if not sentence.optional:
            raise LookupError(f"no part has the sentence {sentence.names[-1]}")
        return None

    def _value(self, value: object) -> object:
        if isinstance(value, list):
            conjunction = " or " if isinstance(value, Alternatives) else " and "
            return filters.listing(dict.fromkeys(map(self._value, value)), conjunction)
        if isinstance(value, Placeholder):
            return filters.line(filters.finalize(self._placeholders(value)[value.name]))
        return self.word(value) if isinstance(value, Sentence) else value

    def _placeholders(self, sentence: Sentence | Placeholder) -> Any:
        a, effect, say = sentence.a, sentence.effect, self._context["say"]
        makers: dict[str, Callable[[], Any]] = {
            "exchange": lambda: self._context["venue"].name,
            "events": lambda: say.events([a] if a else self._context["adjustments"]),
            "earlier_notices": lambda: say.earlier_notices(),
            "shares": lambda: say.underlyings(self._context["adjustments"], True),
            "names": lambda: say.underlyings(self._context["adjustments"], False),
        }
        if a:
            makers |= self._adjustment_placeholders(a)
        if a and effect:
            makers |= self._event_placeholders(a, effect, sentence.values)
        makers |= {name: partial(self._value, value) for name, value in sentence.values.items()}
        return ChainMap({"a": a, "effect": effect}, _LazyPlaceholders(makers), self._context)  # type: ignore[arg-type]

    def _with_footnotes(self, value: object, *keys: str) -> Markup:
        """Return a value as it is printed, followed by the marks of the drafter's footnotes on these keys."""
        if isinstance(value, datetime.date):
            value = filters.written_date(value, self._context["venue"].date_format)
        return Markup(filters.finalize(value) + self._context["note"](*keys))

    def _adjustment_placeholders(self, a: AdjustmentView) -> dict[str, Callable[[], Any]]:
        say, underlying = self._context["say"], a.underlying
        return {
            **{name: partial(lambda macro: getattr(say, macro)(a), macro) for name, macro in _PHRASES.items()},
            **{name: partial(self._with_footnotes, getattr(a, name), name) for name in _ADJUSTMENT_KEYS},
            "method": lambda: self._with_footnotes(self.word(choose(a, "method")), "method"),
            "factor": lambda: self._with_footnotes(a.factor, "factor"),
            "price": lambda: self._with_footnotes(a.price, "price"),
            "multiplier": lambda: a.multiplier,
            "currency": lambda: underlying.currency,
            "threshold": lambda: self._with_footnotes(
                f"{printed(underlying.dividend_threshold)}%", "dividend_threshold"
            ),
            "series_link": lambda: self._with_footnotes(link(a.series_url, a.series_url), "series_url"),
        }

    def _event_placeholders(
        self, a: AdjustmentView, effect: Effect, values: Mapping[str, object]
    ) -> dict[str, Callable[[], Any]]:
        say, event = self._context["say"], effect.event
        sentences = partial(self._context["sentences"], effect)
        makers: dict[str, Callable[[], Any]] = {
            "noun": lambda: filters.line(sentences().noun(event)),
            "action": lambda: self._with_footnotes(self._action(event, filters.line(sentences().noun(event))), "event"),
            "meaning": lambda: sentences().meaning(a, values["symbol_name"]),
        }
        for name, key in keys_of(type(event)).items():
            value = getattr(event, key.attribute)
            if name == "company":
                makers["other"] = partial(getattr, event, key.attribute)
                makers["other_company"] = partial(say.other_company, value)
            else:
                shown = f"{printed(value)}%" if key.is_percent and value else value
                makers[name] = partial(self._with_footnotes, shown, name)
            if key.kind == "count" and value:
                makers |= self._count_placeholders(a, name, value)
            if isinstance(value, Money):
                used = effect.figures.get(name) or effect.figures.get(getattr(key, "quantity", "")) or Quantity(name)
                makers[f"{name}_in_full"] = partial(say.amount, a, value, used, per_share=event.pays_cash)
        return makers

    def _count_placeholders(self, a: AdjustmentView, name: str, count: Decimal) -> dict[str, Callable[[], Any]]:
        say = self._context["say"]
        return {
            f"{name}_units": lambda: self._with_footnotes(say.count(count, say.unit(a)), name),
            f"{name}_new_units": lambda: say.count(count, f"new {say.unit(a)}"),
            f"{name}_shares": lambda: say.count(count, "share"),
            f"for_{name}": lambda: say.for_every(a, count),
        }

    @staticmethod
    def _action(event: Event, noun: Markup) -> Markup:
        """Name the event. What a company calls a payment replaces our noun, and for other events it is an aside."""
        if event.description and event.pays_cash:
            return escaped(filters.article(event.description))
        aside = escaped(f" ({event.description})" if event.description else "")
        return Markup(filters.article(str(noun))) + aside


class EventWording:
    """The words of the five macros through which a part asks about an event, as in `sentences(effect).noun`."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def noun(self, event_type: str, event: Event) -> Markup:
        return self._wording.word(events.noun(event, event_type))

    def meaning(self, event_type: str, a: AdjustmentView, quantity_name: str) -> Markup:
        return self._wording.word(events.meaning(a, quantity_name, event_type))

    def terms(self, event_type: str, a: AdjustmentView, effect: Effect) -> Markup:
        return self._wording.word(events.terms(a, effect, event_type))

    def treatment(self, a: AdjustmentView, effect: Effect) -> Markup:
        return self._wording.paragraph(events.treatment(a, effect))

    def decision(self, event_type: str, a: AdjustmentView, effect: Effect, company: Markup) -> Markup:
        chosen = events.decision(a, effect, event_type, self._wording.event_has_block)
        return self._wording.paragraph(replace(sentence, values={"company": company}) for sentence in chosen)
