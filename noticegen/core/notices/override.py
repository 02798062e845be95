"""An override is the exchange's decision to depart from its formula in one adjustment."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.values.keys import key


@dataclass(frozen=True, kw_only=True)
class Override:
    """The figures that take the place of the calculated ones. Only the ratio method has such figures."""

    factor: Decimal | None = key("number", "Decided factor", "It takes the place of the calculated factor", asked=True)
    sizes: Mapping[str, Decimal] = key(
        "size", "Decided sizes", "The new contract sizes, by the marker that the series have now",
        shape="named", asked=True,
    )  # fmt: skip
    by: str = key("text", "Decided by", "Who decided, as: the Adjustment Committee", required=True)
    reason: str = key("text", "Reason for the decision", "A sentence that the notice prints", required=True)
