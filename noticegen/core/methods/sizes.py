"""A notice states a table of old and new contract sizes, whether or not it lists the series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.rules import ContractRules
from noticegen.core.contracts.underlying import Company
from noticegen.core.values.formula import Quantity
from noticegen.core.values.rounding import printed, printed_or_none


@dataclass(frozen=True)
class SizeChange:
    old_marker: str
    old_size: Decimal
    new_marker: str | None = None
    new_size: Decimal | None = None
    futures_only: bool = False
    basket: tuple[tuple[Company, Quantity], ...] = ()
    """The other companies' shares that one contract now delivers."""
    calculated_size: Decimal | None = None
    """The size that the formula gives, if `new_size` was decided by the exchange instead."""

    @property
    def old_label(self) -> str:
        """The contracts that it is about, as "107 X" or "100, futures"."""
        return f"{printed(self.old_size)} {self.old_marker}".strip() + (", futures" if self.futures_only else "")

    @staticmethod
    def from_dict(stated: Mapping[str, Any]) -> "SizeChange":
        """Read an entry of a JSON result's `sizes`, apart from its basket."""
        new_size = Decimal(stated["new_size"]) if stated["new_size"] else None
        old_size, futures_only = Decimal(stated["old_size"]), "kind" in stated
        return SizeChange(stated["old_marker"], old_size, stated["new_marker"], new_size, futures_only)

    def to_dict(self) -> dict[str, object]:
        entry: dict[str, object] = {
            "old_marker": self.old_marker,
            "old_size": printed(self.old_size),
            "new_marker": self.new_marker,
            "new_size": printed_or_none(self.new_size),
        }
        if self.calculated_size is not None:
            entry["calculated_size"] = printed(self.calculated_size)
        if self.futures_only:
            entry["kind"] = "future"
        if self.basket:
            entry["basket"] = [
                {"name": company.name, "symbol": company.symbol, "shares": printed_or_none(shares.figure)}
                for company, shares in self.basket
            ]
        return entry


def old_sizes(rules: ContractRules, contracts: Sequence[Contract], separate_futures: bool) -> tuple[SizeChange, ...]:
    """Return each size that is stated or listed, in the order of the markers and with no new terms yet.

    With `separate_futures`, futures get rows of their own, because their sizes are rounded differently.
    """
    sizes = [(marker, size, False) for marker, size in rules.standard_sizes.items()]
    if separate_futures and not rules.has_table:
        sizes += [(marker, size, True) for marker, size in rules.standard_sizes.items()]
    for contract in contracts:
        if contract.size and contract.is_ordinary:
            sizes.append((contract.marker, contract.size, separate_futures and contract.is_future))
    changes = [SizeChange(marker, size, futures_only=futures) for marker, size, futures in dict.fromkeys(sizes)]
    rank = rules.markers.rank
    return tuple(sorted(changes, key=lambda size: (rank(size.old_marker), size.futures_only)))
