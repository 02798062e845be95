"""This method is for a share that is bought for cash while it is part of baskets, which then deliver that cash."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.series import Series
from noticegen.core.methods.deliverable import DeliverableRule, DeliverableTerms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding, short_list


@dataclass(frozen=True, kw_only=True)
class BasketTakeoverRule(DeliverableRule):
    name = "basket-takeover"
    is_for_listed_roots = True

    def affects(self, contract: Contract) -> bool:
        return contract.deliverable.is_mixed and super().affects(contract)

    def restate(self, series: Series) -> ContractChange:
        """Replace the share with cash. The other shares stay exactly as they are, with any fractions."""
        share, old, delivered = self.contracts.share, series.contract, super().restate(series)
        assert delivered.new
        holdings = [each for each in old.deliverable.holdings if not share.is_called(each.share)]
        fractions = [each for each in old.deliverable.fractions if not share.is_called(each.share)]
        basket = Deliverable.of(*holdings, cash=delivered.new.deliverable.cash, fractions=fractions)
        return replace(self._change(series, old.size, basket), pricing=delivered.pricing)


class BasketTakeoverTerms(DeliverableTerms):
    """A result and a notice report this as the deliverable method, which it applies to baskets only."""

    rule_type = BasketTakeoverRule

    @classmethod
    def prepare(
        cls, adjustment: Adjustment, series: list[Series], findings: list[Finding]
    ) -> tuple[Adjustment, list[Series]]:
        """Leave out the contracts on the share alone, which are closed out by an adjustment of their own."""
        share, where = adjustment.underlying.symbols[0], adjustment.places["series"]
        baskets = [listed for listed in series if listed.contract.deliverable.is_mixed]
        others = [listed.contract.label for listed in series if not listed.contract.deliverable.is_mixed]
        remedy = f"Contracts on {share} alone need the event close-out."
        if others and not baskets:
            message = f"no series has a basket in the column deliverable. {remedy}"
            findings.append(Finding.error("no-series", where, message))
        elif others:
            message = f"left out, since they deliver no basket: {short_list(others)}. {remedy}"
            findings.append(Finding("no-basket", "note", where, message))
        return replace(adjustment, is_for_baskets=True), baskets

    def errors(self) -> Iterator[Finding]:
        if not self.adjustment.rows:
            yield Finding.missing(self.adjustment.places["series"], "List the baskets' series, with their deliverable.")
