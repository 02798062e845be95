"""A notice as a list of changes to contracts."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.core.calculation.changes import paired_outcomes, paired_series
from noticegen.core.calculation.result import Result
from noticegen.core.contracts.change import ContractChange, difference


def from_old_terms(result: Result) -> list[ContractChange]:
    """Return the changes that lead from the contracts as they were before the event to this notice's terms."""
    return [change for outcome in result.outcomes for change in outcome.changes]


def changes_of(result: Result) -> list[ContractChange]:
    """Return the changes for contracts that have been through the notices before this one."""
    notice = result.notice
    if not (notice.kind.is_correction or notice.kind.lists_new_series):
        return from_old_terms(result)
    day = notice.effective_date or max(notice.date, notice.ex_date or notice.date)
    changes = _corrections(result.published, result) if result.published else _new_isins(result)
    return [replace(change, holds_from=day) for change in changes]


def _new_isins(result: Result) -> Iterator[ContractChange]:
    for change in (change for outcome in result.outcomes for change in outcome.series):
        if change.new and change.new.isin:
            yield ContractChange(
                change.share, change.holds_from, change.row, replace(change.new, isin=None), change.new
            )


def _corrections(published: Result, corrected: Result) -> Iterator[ContractChange]:
    for outcomes in paired_outcomes(published, corrected):
        yield from filter(None, (difference(was, now) for _, was, now in paired_series(*outcomes)))
