"""From a drafted notice to its result, with every check on the way."""

from dataclasses import replace

from noticegen.core.calculation import checks
from noticegen.core.calculation.changes import changes_between
from noticegen.core.calculation.checks import of_notice, of_series
from noticegen.core.calculation.division import by_method
from noticegen.core.calculation.restating import (
    concerned,
    is_left,
    line_faults,
    listed_series,
    size_changes,
    standard_changes,
    symbol_faults,
)
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.calculation.reversal import reversed_outcomes
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.series import Series
from noticegen.core.methods.terms import Terms, terms_of
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, NoticeError, has_error


def calculate(notice: Notice) -> Result:
    """Calculate a notice, or raise NoticeError with all its faults."""
    findings = [*notice.warnings, *(finding for check in checks.OF_NOTICE for finding in check(notice))]
    outcomes, all_series = [], []
    for number, drafted in enumerate(notice.adjustments):
        listed = listed_series(drafted, findings)
        all_series += listed
        findings += of_series.rows_are_of_this_underlying(drafted)
        findings += of_series.new_symbols_fit(notice, drafted, listed)
        for adjustment, series in by_method(drafted, concerned(drafted, listed, findings)):
            if outcome := _outcome(notice, adjustment, series, findings):
                outcomes.append(replace(outcome, entry=number))
                findings += [finding for check in checks.OF_OUTCOME for finding in check(notice, outcome)]
    findings += of_series.nothing_is_listed_twice(all_series)
    findings += of_series.isins_are_distinct(notice)
    findings += of_series.no_two_become_one(outcomes)
    findings += of_series.each_symbol_has_one_deliverable(outcomes)
    findings = [f.accepted() if f.check in notice.accept else f for f in dict.fromkeys(findings)]

    linked = {}
    for link, earlier in notice.linked.items():
        try:
            linked[link] = calculate(earlier)
        except NoticeError as error:
            findings += [finding for finding in error.findings if finding.level == "error"]
    if "reverses" in linked and not has_error(findings):
        outcomes = list(reversed_outcomes(notice, linked["reverses"], findings))
    if has_error(findings):
        raise NoticeError(findings)
    result = Result(notice, tuple(outcomes), tuple(findings), linked)
    return replace(result, changes=changes_between(result.published, result)) if result.published else result


def _outcome(notice: Notice, adjustment: Adjustment, series: list[Series], findings: list[Finding]) -> Outcome | None:
    """The adjustment's outcome, or None with an error among the findings."""
    findings += [finding for check in checks.OF_ADJUSTMENT for finding in check(notice, adjustment)]
    if misfits := list(of_notice.method_fits_the_events(notice, adjustment)):
        findings += misfits
        return None
    try:
        terms = terms_of(adjustment, notice.stage)
    except NoticeError as error:
        findings += error.findings
        return None
    findings += [finding for check in checks.OF_TERMS for finding in check(notice, terms)]
    method = terms.method
    if not (notice.kind.gives_figures and method.adjusts):
        return Outcome(terms, tuple(series))

    left = [contract for contract in series if method.restates and is_left(adjustment, contract)]
    adjusted = [contract for contract in series if not (method.restates and is_left(adjustment, contract))]
    lacking = list(method.faults(terms))
    findings += [*lacking, *of_series.sizes_can_be_marked(terms)]
    lines = _restated(terms, adjusted, findings, can_calculate=terms.complete and not lacking)
    if lacking or not terms.complete:
        return None
    outcome = Outcome(terms, tuple(series), size_changes(terms, adjusted), lines, tuple(map(terms.unchanged, left)))
    findings += of_series.no_size_rounds_to_zero(outcome)
    for line in standard_changes(terms) if adjustment.venue.needs_new_symbol and not adjustment.rows else ():
        findings += symbol_faults(terms, line)
    return outcome


def _restated(
    terms: Terms, series: list[Series], findings: list[Finding], can_calculate: bool
) -> tuple[ContractChange, ...]:
    lines = []
    for contract in series:
        faults = list(terms.method.series_faults(terms, contract))
        if can_calculate and not faults:
            try:
                lines.append(terms.restate(contract))
                faults += line_faults(terms, lines[-1])
            except NoticeError as error:
                faults += error.findings
        findings += faults
    return tuple(lines)
