"""A query is whatever a row of a table says about a contract, which may be as little as a ticker or an ISIN."""

from dataclasses import dataclass
from decimal import Decimal

from noticegen.core.contracts.contract import Contract, Expiry, may_be_one_expiry
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.products import Product


@dataclass(frozen=True, slots=True)
class ContractQuery:
    """A partial description. A ticker scheme completes it to a `Contract`, and `matching.match` looks it up."""

    ticker: str
    kind: ContractKind | None = None
    expiry: Expiry | None = None
    strike: Decimal | None = None
    marker: str | None = None
    isin: str | None = None
    size: Decimal | None = None
    underlying: str | None = None
    deliverable: Deliverable | None = None
    products: tuple[Product, ...] = ()
    """The products that the row's product cell names."""

    @staticmethod
    def naming(contract: Contract) -> "ContractQuery":
        """Return a query that finds the contract in another table, which may give it another size or underlying."""
        return ContractQuery(
            contract.ticker, contract.kind, contract.expiry, contract.strike, contract.marker, contract.isin
        )

    @staticmethod
    def ignoring_isin(contract: Contract) -> "ContractQuery":
        """Return a query that finds the contract whatever its size, underlying and ISIN."""
        return ContractQuery(contract.ticker, contract.kind, contract.expiry, contract.strike, contract.marker)

    @property
    def has_terms(self) -> bool:
        """Whether it says anything that only a derivative has."""
        return bool(self.kind or self.strike or self.expiry)

    def agrees_with(self, contract: Contract) -> bool:
        """Return whether the kind, marker, strike and expiry are the contract's, as far as they are stated."""
        return (
            (self.kind is None or self.kind.may_be(contract.kind))
            and (self.marker is None or self.marker.lstrip("0") == contract.marker.lstrip("0"))
            and (not self.strike or self.strike == contract.strike)
            and may_be_one_expiry(self.expiry, contract.expiry)
        )
