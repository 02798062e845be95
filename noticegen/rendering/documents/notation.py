"""A formula's printed forms: LaTeX, HTML and plain text. One walk of the tree decides the brackets for all."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from html import escape
from typing import ClassVar

from noticegen.core.notices.venue import Venue
from noticegen.core.values.formula import Formula, Number, Operation, Quantity
from noticegen.core.values.money import as_money
from noticegen.core.values.rounding import printed

_SYMBOL = re.compile(r"([A-Za-z]+)(?:_(\w+?))?(?:\^(\w+))?")
_SUM, _PRODUCT, _ATOM = 1, 2, 3
_LONGEST_STACKED, _LONGEST_IN_LINE = 75, 400


@dataclass
class Notation(ABC):
    venue: Venue
    words: Mapping[str, str] = field(default_factory=dict)
    """Quantities to be written out in words, by name."""
    in_figures: bool = False
    pads_money: bool = True
    stacks: bool = True

    SIGNS: ClassVar[Mapping[str, str]] = {"+": "+", "-": "−", "*": "×", "/": "/", "%": "%"}

    @abstractmethod
    def symbol(self, base: str, below: str, above: str) -> str: ...

    def word(self, text: str) -> str:
        return text

    def fraction(self, above: str, below: str) -> str | None:
        """The stacked form, where the notation has one."""
        return None

    def result(self, last_side: str) -> str:
        return f"= {last_side}"

    def bracket(self, inner: str) -> str:
        return f"({inner})"

    def write(self, formula: Formula) -> str:
        return self._write(formula)[0]

    def equation(self, quantity: Quantity, worked: bool = False) -> str:
        """The quantity, its formula and its value if it has one. `worked` adds the formula with its numbers put in."""
        sides = [self.write(quantity)]
        if quantity.source:
            sides.append(self.write(quantity.source))
        if quantity.source and quantity.figure is not None and worked:
            sides += self._worked(quantity.source)
        if quantity.figure is not None:
            sides.append(printed(quantity.figure))
        return " ".join([*sides[:1], *(f"= {side}" for side in sides[1:-1]), *map(self.result, sides[1:][-1:])])

    def _worked(self, formula: Formula) -> list[str]:
        """A stacked fraction cannot break, so a long one is set in line. A very long one would help no reader."""
        length = len(Arithmetic(self.venue).write(formula))
        if length > _LONGEST_IN_LINE:
            return []
        return [replace(self, in_figures=True, stacks=length <= _LONGEST_STACKED).write(formula)]

    def _figure(self, quantity: Quantity) -> tuple[str, int]:
        if quantity.carried and quantity.source:
            return self._write(quantity.source)
        if quantity.figure is None:
            return "?", _ATOM
        if quantity.unit == "%":
            return printed(quantity.figure) + self.SIGNS["%"], _ATOM
        return printed(as_money(quantity.figure, quantity.unit) if self.pads_money else quantity.figure), _ATOM

    def _quantity(self, quantity: Quantity) -> tuple[str, int]:
        if quantity.name in self.words:
            return self.word(self.words[quantity.name]), _ATOM
        if self.in_figures:
            return self._figure(quantity)
        match = _SYMBOL.fullmatch(self.venue.symbol(quantity.name))
        assert match, "symbols are checked when the venue file is read"
        below = [match[2], str(quantity.event) if quantity.event > 1 else None]
        return self.symbol(match[1], ",".join(filter(None, below)), match[3] or ""), _ATOM

    def _write(self, formula: Formula) -> tuple[str, int]:
        if isinstance(formula, Number):
            return printed(formula.figure), _ATOM
        if isinstance(formula, Quantity):
            return self._quantity(formula)
        assert isinstance(formula, Operation)
        (left, left_rank), (right, right_rank) = self._write(formula.left), self._write(formula.right)
        if formula.sign == "min":
            return self.word("min") + self.bracket(f"{left}, {right}"), _ATOM
        if formula.sign == "/" and self.stacks and (stacked := self.fraction(left, right)):
            return stacked, _ATOM
        rank = _SUM if formula.sign in "+-" else _PRODUCT
        left_is_quotient = isinstance(formula.left, Operation) and formula.left.sign == "/" and left_rank != _ATOM
        if left_rank < rank or (left_is_quotient and rank == _PRODUCT):
            left = self.bracket(left)
        just_factors = formula.sign == "*" and isinstance(formula.right, Operation) and formula.right.sign == "*"
        if right_rank <= rank and not just_factors:
            right = self.bracket(right)
        return f"{left} {self.SIGNS[formula.sign]} {right}", rank


class Latex(Notation):
    SIGNS: ClassVar[Mapping[str, str]] = {"+": "+", "-": "-", "*": r"\times", "/": "/", "%": r"\%"}

    def symbol(self, base: str, below: str, above: str) -> str:
        # An underscore always follows a letter, so that GitHub does not take it for emphasis.
        indexed = base + (rf"_{{\mathrm{{{below}}}}}" if below else "") + (rf"^{{\mathrm{{{above}}}}}" if above else "")
        return indexed if len(base) == 1 else rf"\mathit{{{indexed}}}"

    def word(self, text: str) -> str:
        return r"\min" if text == "min" else rf"\text{{{re.sub(r'[^A-Za-z0-9 /]', '', text)}}}"

    def fraction(self, above: str, below: str) -> str:
        return rf"\dfrac{{{above}}}{{{below}}}"


class InlineHtml(Notation):
    """On one line, for mail clients, which drop the styles that stack a fraction."""

    def symbol(self, base: str, below: str, above: str) -> str:
        return (
            f"<var>{base}</var>" + (f"<sub>{below}</sub>" if below else "") + (f"<sup>{above}</sup>" if above else "")
        )

    def word(self, text: str) -> str:
        return escape(text)


class Html(InlineHtml):
    def result(self, last_side: str) -> str:
        return f'<span class="together">= {last_side}</span>' if " " not in last_side else f"= {last_side}"

    def symbol(self, base: str, below: str, above: str) -> str:
        if below and above:
            return f'<var>{base}</var><span class="indices"><sup>{above}</sup><sub>{below}</sub></span>'
        return super().symbol(base, below, above)

    def fraction(self, above: str, below: str) -> str:
        # The unseen brackets and slash are for screen readers, and for text that is copied.
        start, slash, end = (f'<span class="unseen">{sign}</span>' for sign in ("(", ") / (", ")"))
        return (
            f'<span class="fraction"><span class="above">{start}{above}{slash}</span>'
            f'<span class="below">{below}{end}</span></span>'
        )


class Plain(Notation):
    def symbol(self, base: str, below: str, above: str) -> str:
        return base + (f"_{below}" if below else "") + (f"^{above}" if above else "")


@dataclass
class Arithmetic(Plain):
    """With the figures, as they were typed, in place of the symbols."""

    in_figures: bool = True
    pads_money: bool = False
