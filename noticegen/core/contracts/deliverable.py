"""A deliverable is what one contract delivers: shares of one or more companies, cash, and cash for fractions."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.values.money import Cash, major, minor
from noticegen.core.values.rounding import decimals_of, printed, rounded, without_trailing_zeros


@dataclass(frozen=True, slots=True)
class Holding:
    quantity: Decimal
    share: str
    """The share's symbol or, failing that, its ISIN or name."""

    def __str__(self) -> str:
        return f"{printed(self.quantity)} {self.share}"


@dataclass(frozen=True, slots=True)
class Deliverable:
    holdings: tuple[Holding, ...]
    cash: Cash | None = None
    fractions: tuple[Holding, ...] = ()
    """The open fractions: parts of a share for which cash will be paid, at a price that is still to be set."""

    @staticmethod
    def of(*holdings: Holding, cash: Cash | None = None, fractions: Iterable[Holding] = ()) -> "Deliverable":
        """Return a deliverable in which the holdings of the same share are added up, in order of first appearance."""
        joined: dict[str, Holding] = {}
        for holding in holdings:
            first = joined.get(holding.share.casefold(), Holding(Decimal(0), holding.share))
            decimals = max(decimals_of(first.quantity), decimals_of(holding.quantity))
            total = rounded(Fraction(first.quantity) + Fraction(holding.quantity), decimals)
            joined[holding.share.casefold()] = Holding(without_trailing_zeros(total), first.share)
        return Deliverable(tuple(joined.values()), cash, tuple(fractions))

    @staticmethod
    def from_text(text: str, currency: str) -> "Deliverable":
        """Read a deliverable exactly as a result writes it, as `12 EXF + 420.00 USD + cash for 0.5 EXF`."""
        holdings, fractions, cash = [], [], None
        for part in text.split(" + "):
            quantity, _, name = part.removeprefix("cash for ").partition(" ")
            if part.startswith("cash for "):
                fractions.append(Holding(Decimal(quantity), name))
            elif name in (currency, major(currency), minor(currency)):
                cash = Cash(Decimal(quantity), name)
            else:
                holdings.append(Holding(Decimal(quantity), name))
        return Deliverable(tuple(holdings), cash, tuple(fractions))

    @property
    def shares(self) -> list[str]:
        """The shares of which it has a holding or an open fraction."""
        return [holding.share for holding in self.holdings + self.fractions]

    def mentions(self, underlying: Underlying) -> bool:
        return any(map(underlying.is_called, self.shares))

    def __str__(self) -> str:
        fractions = [f"cash for {fraction}" for fraction in self.fractions]
        return " + ".join(str(part) for part in (*self.holdings, self.cash, *fractions) if part)

    @property
    def as_formula(self) -> str:
        """The deliverable as a pricing formula, which names no currency, as `2.1416 DM + 8.50`."""
        cash = [printed(self.cash.amount)] if self.cash else []
        return " + ".join([str(holding) for holding in self.holdings] + cash)

    def fractions_of(self, underlying: Underlying) -> list[Holding]:
        return [fraction for fraction in self.fractions if underlying.is_called(fraction.share)]

    def holdings_of(self, underlying: Underlying) -> list[Holding]:
        return [holding for holding in self.holdings if underlying.is_called(holding.share)]

    def replacing(self, old: Holding, *new: Holding) -> "Deliverable":
        holdings = (part for holding in self.holdings for part in (new if holding == old else (holding,)))
        return Deliverable.of(*holdings, cash=self.cash, fractions=self.fractions)

    def adding(self, *new: Holding) -> "Deliverable":
        return Deliverable.of(*self.holdings, *new, cash=self.cash, fractions=self.fractions)

    def with_one_name_for(self, names: Collection[str], code: str) -> "Deliverable":
        """Return the deliverable with the holdings under any of these names joined into one under `code`."""
        known = {name.casefold() for name in names}
        holdings, fractions = (
            [Holding(part.quantity, code) if part.share.casefold() in known else part for part in parts]
            for parts in (self.holdings, self.fractions)
        )
        return Deliverable.of(*holdings, cash=self.cash, fractions=fractions)

    @property
    def is_mixed(self) -> bool:
        return len(self.holdings) > 1 or self.cash is not None or bool(self.fractions)
