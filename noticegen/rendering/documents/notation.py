"""A formula's printed forms: LaTeX, HTML and plain text. One walk of the tree decides the brackets for all."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import ClassVar

from noticegen.core.formula import Formula, Number, Operation, Quantity
from noticegen.core.rounding import printed
from noticegen.core.venue import Venue

_SYMBOL = re.compile(r"([A-Za-z]+)(?:_(\w+?))?(?:\^(\w+))?")
_SUM, _PRODUCT, _ATOM = 1, 2, 3


@dataclass
class Notation(ABC):
    venue: Venue
    words: Mapping[str, str] = field(default_factory=dict)
    """Quantities to be written out in words, by name."""

    SIGNS: ClassVar[Mapping[str, str]] = {"+": "+", "-": "−", "*": "×", "/": "/"}

    @abstractmethod
    def symbol(self, base: str, below: str, above: str) -> str: ...

    def word(self, text: str) -> str:
        return text

    def fraction(self, above: str, below: str) -> str | None:
        """The stacked form, where the notation has one."""
        return None

    def bracket(self, inner: str) -> str:
        return f"({inner})"

    def write(self, formula: Formula) -> str:
        return self._write(formula)[0]

    def equation(self, quantity: Quantity) -> str:
        """The quantity, its formula and its value if it has one."""
        sides = [self.write(quantity), *([self.write(quantity.source)] if quantity.source else [])]
        return " = ".join([*sides, *([printed(quantity.figure)] if quantity.figure is not None else [])])

    def _quantity(self, quantity: Quantity) -> tuple[str, int]:
        if quantity.name in self.words:
            return self.word(self.words[quantity.name]), _ATOM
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
        if formula.sign == "/" and (stacked := self.fraction(left, right)):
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
    SIGNS: ClassVar[Mapping[str, str]] = {"+": "+", "-": "-", "*": r"\times", "/": "/"}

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


class Arithmetic(Plain):
    """With the printed figures in place of the symbols."""

    def _quantity(self, quantity: Quantity) -> tuple[str, int]:
        if quantity.name in self.words:
            return self.words[quantity.name], _ATOM
        if quantity.carried and quantity.source:
            return self._write(quantity.source)
        if quantity.figure is None:
            return "?", _ATOM
        return printed(quantity.figure) + ("%" if quantity.unit == "%" else ""), _ATOM
