"""What one contract delivers, where that is not just its size in the underlying."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.money import Cash
from noticegen.core.rounding import decimals_of, printed, rounded, without_trailing_zeros
from noticegen.core.underlying import Underlying


@dataclass(frozen=True, slots=True)
class Holding:
    quantity: Decimal
    share: str
    """Its symbol or, failing that, its ISIN or name."""

    def __str__(self) -> str:
        return f"{printed(self.quantity)} {self.share}"


@dataclass(frozen=True, slots=True)
class Deliverable:
    holdings: tuple[Holding, ...]
    cash: Cash | None = None

    @staticmethod
    def of(*holdings: Holding, cash: Cash | None = None) -> "Deliverable":
        """Each share once, in the place where it first stands."""
        joined: dict[str, Holding] = {}
        for holding in holdings:
            first = joined.get(holding.share.casefold(), Holding(Decimal(0), holding.share))
            decimals = max(decimals_of(first.quantity), decimals_of(holding.quantity))
            total = rounded(Fraction(first.quantity) + Fraction(holding.quantity), decimals)
            joined[holding.share.casefold()] = Holding(without_trailing_zeros(total), first.share)
        return Deliverable(tuple(joined.values()), cash)

    def __str__(self) -> str:
        return " + ".join(str(part) for part in (*self.holdings, self.cash) if part)

    def holdings_of(self, underlying: Underlying) -> list[Holding]:
        return [holding for holding in self.holdings if underlying.is_called(holding.share)]

    def replacing(self, old: Holding, *new: Holding) -> "Deliverable":
        holdings = (part for holding in self.holdings for part in (new if holding == old else (holding,)))
        return Deliverable.of(*holdings, cash=self.cash)

    def adding(self, *new: Holding) -> "Deliverable":
        return Deliverable.of(*self.holdings, *new, cash=self.cash)

    def with_one_name_for(self, names: Collection[str], code: str) -> "Deliverable":
        """With every holding under any of one share's names as a single holding under its code."""
        known = {name.casefold() for name in names}
        holdings = (
            Holding(holding.quantity, code) if holding.share.casefold() in known else holding
            for holding in self.holdings
        )
        return Deliverable.of(*holdings, cash=self.cash)

    @property
    def is_mixed(self) -> bool:
        return len(self.holdings) > 1 or self.cash is not None
