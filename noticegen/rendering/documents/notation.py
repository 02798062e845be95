"""This module prints a formula as LaTeX, HTML or plain text. One walk of its tree decides the brackets for all."""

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
"""The ranks of precedence. An operand that ranks below its operation needs brackets."""
_LONGEST_STACKED, _LONGEST_IN_LINE = 75, 400


@dataclass
class Notation(ABC):
    venue: Venue
    words: Mapping[str, str] = field(default_factory=dict)
    """The words to print in the place of a quantity's symbol, by the quantity's name."""
    in_figures: bool = False
    pads_money: bool = True
    """Whether an amount gets its currency's usual decimals, so that 2 prints as 2.00."""
    stacks: bool = True
    """Whether a fraction is printed with its numerator above its denominator."""

    SIGNS: ClassVar[Mapping[str, str]] = {"+": "+", "-": "−", "*": "×", "/": "/", "%": "%"}

    @abstractmethod
    def symbol(self, base: str, below: str, above: str) -> str: ...

    def word(self, text: str) -> str:
        return text

    def fraction(self, above: str, below: str) -> str | None:
        """Return the stacked fraction, or None if this notation cannot stack one."""
        return None

    def equals_result(self, text: str) -> str:
        """Return the last equals sign of an equation with what follows it."""
        return f"= {text}"

    def bracket(self, inner: str) -> str:
        return f"({inner})"

    def write(self, formula: Formula) -> str:
        return self._write(formula)[0]

    def equation(self, quantity: Quantity, worked: bool = False) -> str:
        """Return "symbol = formula = value", as far as those exist. `worked` adds the formula with its numbers."""
        sides = [self.write(quantity.source)] if quantity.source else []
        if quantity.source and quantity.figure is not None and worked:
            sides += self._worked(quantity.source)
        if quantity.figure is not None:
            sides.append(printed(quantity.figure))
        start = " = ".join([self.write(quantity), *sides[:-1]])
        return f"{start} {self.equals_result(sides[-1])}" if sides else start

    def _worked(self, formula: Formula) -> list[str]:
        """Return the formula with its numbers put in, or nothing if that is too long to help a reader.

        A stacked fraction cannot break across lines, so a long one is not stacked.
        """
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
        """Return the formula's text, and the rank of its outermost operation."""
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
    """HTML on one line, for mail programs, which drop the styles that stack a fraction."""

    def symbol(self, base: str, below: str, above: str) -> str:
        indices = (f"<sub>{below}</sub>" if below else "") + (f"<sup>{above}</sup>" if above else "")
        return f"<var>{base}</var>{indices}"

    def word(self, text: str) -> str:
        return escape(text)


class Html(InlineHtml):
    def equals_result(self, text: str) -> str:
        return f'<span class="together">= {text}</span>' if " " not in text else f"= {text}"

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
    """Plain text that has the figures, as they were typed, in the place of the symbols."""

    in_figures: bool = True
    pads_money: bool = False
