"""This module gives templates the new terms that all series of one contract share, for the table of terms."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable


@dataclass(frozen=True)
class ContractView:
    old_name: str
    name: str
    count: int | Fraction
    """The number of contracts that each open one becomes."""
    size: Decimal | None
    deliverable: str | None
    pricing: str | None
    contents: Deliverable
    """The shares and the cash of which `deliverable` is the text."""

    @staticmethod
    def of(change: ContractChange) -> "ContractView":
        new = change.new or change.old
        return ContractView(
            old_name=_name(change.old),
            name=_name(new),
            count=change.multiplier,
            size=new.size,
            deliverable=str(new.deliverable) or None,
            pricing=change.pricing.as_formula if change.pricing else None,
            contents=new.deliverable,
        )


def _name(contract: Contract) -> str:
    """Return the contract's name, with its marker in brackets unless it has none or is version 0."""
    return f"{contract.name} ({contract.marker})" if contract.marker.lstrip("0") else contract.name
