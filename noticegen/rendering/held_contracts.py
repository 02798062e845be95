"""This module finds the contracts that members really hold, where an annex lists others.

That happens in a correction or a reversal, and where one notice adjusts a basket twice.
"""

from dataclasses import dataclass

from noticegen.core.calculation.changes import paired_outcomes, paired_series
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract


@dataclass(frozen=True)
class HeldContract:
    current: Contract | None
    """The contract that members hold now. It is None if it has been closed out."""
    entry: ContractChange | None
    """The change that this notice makes to that contract, if it makes one."""

    @property
    def resulting(self) -> Contract | None:
        """The contract that members hold after this notice, or None if it is closed out."""
        return self.entry.new if self.entry else self.current


def held_contract(result: Result, outcome: Outcome, line: ContractChange) -> HeldContract:
    """Return the contract that members now hold in place of the series in this line.

    Say that the line corrects the adjustment of EXA7F80, which two notices have since made EXA7F76.00X and then
    EXA7F68.40Y. Members hold EXA7F68.40Y.
    """
    before_event = line.new if outcome.undoes and line.new else line.old
    if found := result.amendment.by_old_terms.get(before_event.identity):
        return HeldContract(*found)
    return HeldContract(line.old if line.is_unadjusted else None, entry=None)


def no_longer_adjusted(result: Result) -> list[tuple[Outcome, ContractChange]]:
    """Return each series that the corrected notice adjusted and this one does not, as a line without new terms."""
    if not result.replaced or result.notice.kind.cancels:
        return []
    return [
        (now or was, ContractChange(line.share, line.holds_from, line.row, line.old, None, line.old_futures_price))
        for was, now in paired_outcomes(result.replaced, result)
        for line, _, now_line in paired_series(was, now)
        if was and now_line is None
    ]


def intermediate_baskets(result: Result) -> set[Contract]:
    """Return the baskets that nobody ever holds, because they lie between two adjustments of this notice."""
    lines = [line for outcome in result.outcomes for line in outcome.series if line.new != line.old]
    created = {line.new for line in lines if line.new and line.new.basket}
    return {line.old for line in lines if line.old.basket and line.old in created}
