"""The new terms that all series of one contract share, for a table of terms that states them."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Series
from noticegen.core.notices.adjustment import Adjustment
from noticegen.rendering.view.listing import delivered


@dataclass(frozen=True)
class ContractView:
    old_name: str
    name: str
    count: int | Fraction
    """Of the contracts that each open one becomes."""
    size: Decimal | None
    deliverable: str | None
    pricing: str | None
    has_fractions: bool

    @staticmethod
    def of(line: ContractChange, adjustment: Adjustment) -> "ContractView":
        new = line.new or line.old
        share = adjustment.successor_code or adjustment.share_symbol_after or adjustment.underlying.code
        pricing = line.pricing.as_formula if line.pricing else None
        terms = (line.multiplier, new.size, delivered(new, share), pricing)
        return ContractView(_name(line.old), _name(new), *terms, bool(new.deliverable and new.deliverable.fractions))


def _name(series: Series) -> str:
    return f"{series.root} ({series.marker})" if series.marker.lstrip("0") else series.root
