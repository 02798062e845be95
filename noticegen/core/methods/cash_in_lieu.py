"""This method pays cash, at a price that is now known, for the fractions of a share that an earlier notice left."""

from collections.abc import Iterator
from dataclasses import dataclass

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.series import Series
from noticegen.core.methods.deliverable import DeliverableRule, DeliverableTerms, ExactDeliverable
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import Finding, Places, short_list


@dataclass(frozen=True, kw_only=True)
class CashInLieuRule(DeliverableRule):
    name = "cash-in-lieu"
    gives_new_series = False
    is_for_listed_roots = True

    def affects(self, contract: Contract) -> bool:
        return bool(contract.deliverable.fractions_of(self.contracts.share))

    def standard_changes(self, places: Places = Places()) -> list[ContractChange]:
        return []

    def _apply_entitlements(self, deliverable: ExactDeliverable, share: str) -> None:
        for entitlement in self.entitlements:
            deliverable.settle(share, entitlement.pays)


class CashInLieuTerms(DeliverableTerms):
    """A result and a notice report this as the deliverable method, of which it is the last step."""

    rule_type = CashInLieuRule

    @classmethod
    def prepare(
        cls, adjustment: Adjustment, series: list[Series], findings: list[Finding]
    ) -> tuple[Adjustment, list[Series]]:
        """Leave out the series that have no open fraction of the share."""
        share, where = adjustment.underlying, adjustment.places["series"]
        kept = [listed for listed in series if listed.contract.deliverable.fractions_of(share)]
        others = {listed.contract.root for listed in series} - {listed.contract.root for listed in kept}
        if series and not kept:
            message = f"no series has cash for a fraction of {share.symbols[0]} in its deliverable. Check the table."
            findings.append(Finding.error("no-series", where, message))
        elif others:
            message = f"left out, since they have no open fraction: {short_list(sorted(others))}."
            findings.append(Finding("no-fraction", "note", where, message))
        return adjustment, kept

    def errors(self) -> Iterator[Finding]:
        if not self.adjustment.rows:
            yield Finding.missing(self.adjustment.places["series"], "List the series that have an open fraction.")
