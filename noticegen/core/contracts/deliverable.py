"""What one contract delivers, where that is not just its size in the underlying."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.rounding import decimals_of, printed, rounded, without_trailing_zeros
from noticegen.core.underlying import Underlying


@dataclass(frozen=True, slots=True)
class Holding:
    quantity: Decimal
    share: str
    """Its symbol or, failing that, its ISIN or name."""


@dataclass(frozen=True, slots=True)
class Deliverable:
    holdings: tuple[Holding, ...]

    @staticmethod
    def of(*holdings: Holding) -> "Deliverable":
        """Each share once, in the place where it first stands."""
        joined: dict[str, Holding] = {}
        for holding in holdings:
            first = joined.get(holding.share.casefold(), Holding(Decimal(0), holding.share))
            decimals = max(decimals_of(first.quantity), decimals_of(holding.quantity))
            total = rounded(Fraction(first.quantity) + Fraction(holding.quantity), decimals)
            joined[holding.share.casefold()] = Holding(without_trailing_zeros(total), first.share)
        return Deliverable(tuple(joined.values()))

    def __str__(self) -> str:
        return " + ".join(f"{printed(holding.quantity)} {holding.share}" for holding in self.holdings)

    def holdings_of(self, underlying: Underlying) -> list[Holding]:
        return [holding for holding in self.holdings if underlying.is_called(holding.share)]

    def replacing(self, old: Holding, new: Holding) -> "Deliverable":
        return Deliverable.of(*(new if holding == old else holding for holding in self.holdings))

    @property
    def has_fractions(self) -> bool:
        return any(Fraction(holding.quantity).denominator > 1 for holding in self.holdings)
