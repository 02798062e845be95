"""A rule is an adjustment's terms as plain data. It is enough to restate any contract, or a future at any price.

A method works a rule out from the events once. The notice's record stores it, so that the ledger can apply a
published adjustment to another contract without calculating the notice again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.rules import ContractRules
from noticegen.core.contracts.series import Series
from noticegen.core.methods.sizes import SizeChange, old_sizes
from noticegen.core.values.findings import Finding, Places
from noticegen.core.values.rounding import padded

RULES: dict[str, type["Rule"]] = {}
"""Every rule by its name. It is complete once `choice` has loaded the methods."""


@dataclass(frozen=True, kw_only=True)
class Rule:
    """This base rule restates nothing. A record stores a rule's `name` and fields, so none of those may be renamed."""

    name: ClassVar[str] = "none"
    is_for_listed_roots: ClassVar[bool] = False
    """Whether it is only for the roots and markers in its annex, so that other contracts on the share stay."""

    contracts: ContractRules

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            RULES[cls.name] = cls

    def price_for(self, old: Decimal, kind: ContractKind) -> Decimal:
        """Return the new strike or futures price of an ordinary contract."""
        return padded(old, self.contracts.rounding.of_price(kind).places)

    def size_for(
        self, old: Decimal, kind: ContractKind, price: Decimal | None = None, marker: str | None = None
    ) -> Decimal | None:
        """Return the new size of an ordinary contract, or None where it follows from a price that is not given.

        If `marker` is given and an override decides that marker's size, the decided size is returned.
        """
        return old

    def size_changes(self, adjusted: Sequence[Contract]) -> tuple[SizeChange, ...]:
        return old_sizes(self.contracts, adjusted, separate_futures=False)

    def affects(self, contract: Contract) -> bool:
        """Return whether the contract delivers what the event changes."""
        return contract.deliverable.mentions(self.contracts.share)

    def is_exempt(self, series: Series) -> bool:
        """Return whether the series keeps its terms because it has no open interest."""
        return False

    def unchanged(self, series: Series) -> ContractChange:
        share, day = self.contracts.share, self.contracts.ex_date
        return ContractChange(share, day, series.row, series.contract, old_futures_price=series.futures_price)

    def restate(self, series: Series) -> ContractChange:
        """Return what happens to a series that has no `series_errors`, or raise NoticeError if that is impossible."""
        return self.unchanged(series)

    def standard_changes(self, places: Places = Places()) -> list[ContractChange]:
        """Return what a notice without a table does to a contract of each size that it knows of."""
        return []

    def series_errors(self, series: Series) -> Iterator[Finding]:
        """Report what keeps a series from being restated."""
        return iter(())

    def change_errors(self, change: ContractChange, places: Places = Places()) -> Iterator[Finding]:
        """Report what is wrong with a series' new terms."""
        return iter(())

    def size_errors(
        self, sizes: Sequence[SizeChange], changes: Sequence[ContractChange], places: Places
    ) -> Iterator[Finding]:
        """Report what is wrong with the table of sizes."""
        return iter(())


RULES[Rule.name] = Rule
