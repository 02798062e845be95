"""Which contract members hold for each series of a correction or a reversal, and what that contract becomes."""

from dataclasses import dataclass

from noticegen.core.calculation.changes import paired_outcomes, paired_series
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract


@dataclass(frozen=True)
class Held:
    current: Contract | None
    """The contract that members hold now. It is None if it has been closed out."""
    entry: ContractChange | None

    @property
    def resulting(self) -> Contract | None:
        return self.entry.new if self.entry else self.current


def held_for(result: Result, outcome: Outcome, line: ContractChange) -> Held:
    """Return what members hold of the series in this line of the outcome's own annex."""
    before_event = line.new if outcome.undoes and line.new else line.old
    unknown = (line.old if line.is_unadjusted else None, None)
    return Held(*result.amendment.by_old_terms.get(before_event.identity, unknown))


def no_longer_adjusted(result: Result) -> list[tuple[Outcome, ContractChange]]:
    """Return each series that the corrected notice adjusted and this one does not, as a line without new terms."""
    if not result.published or result.notice.kind.cancels:
        return []
    return [
        (now or was, ContractChange(line.share, line.holds_from, line.row, line.old, None, line.old_futures_price))
        for was, now in paired_outcomes(result.published, result)
        for line, _, now_line in paired_series(was, now)
        if was and now_line is None
    ]


def passing_baskets(result: Result) -> set[Contract]:
    """Return the baskets that nobody ever holds, because they lie between two adjustments of this notice."""
    lines = [line for outcome in result.outcomes for line in outcome.series if line.new != line.old]
    return {line.old for line in lines if line.old.basket} & {
        line.new for line in lines if line.new and line.new.basket
    }
