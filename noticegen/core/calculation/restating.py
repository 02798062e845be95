"""This module applies one part's terms to its series and its contract sizes."""

from collections.abc import Sequence

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Series
from noticegen.core.methods.terms import Terms
from noticegen.core.values.findings import Finding, NoticeError


def restate_all(terms: Terms, listed: Sequence[Series], findings: list[Finding]) -> Outcome | None:
    """Return the outcome of a notice that gives figures, or None if its terms are not complete.

    Every series is checked all the same, so that one run reports all the errors in a table.
    """
    if not terms.adjusts:
        return Outcome(terms, tuple(listed))
    rule, places = terms.rule, terms.adjustment.places
    missing = list(terms.errors())
    findings += missing
    can_calculate = terms.complete and not missing
    changes: list[ContractChange] = []
    unadjusted: list[ContractChange] = []
    adjusted = []
    for series in listed:
        if rule.is_exempt(series):
            unadjusted.append(rule.unchanged(series))
            continue
        adjusted.append(series.contract)
        count_before = len(findings)
        findings += terms.series_errors(series)
        if can_calculate and len(findings) == count_before:
            try:
                changes.append(terms.restate(series))
                findings += rule.change_errors(changes[-1], places)
            except NoticeError as error:
                findings += error.findings
    sizes = rule.size_changes(adjusted) if can_calculate else ()
    findings += rule.size_errors(sizes, changes, places)
    return Outcome(terms, tuple(listed), sizes, tuple(changes), tuple(unadjusted)) if can_calculate else None
