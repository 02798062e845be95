"""`calculate` is the core's entry point. It takes a notice as it was read, and returns its result."""

from dataclasses import replace

from noticegen.core.calculation import checks
from noticegen.core.calculation.adjustment_parts import AdjustmentPart, split_by_method
from noticegen.core.calculation.changes import changes_between
from noticegen.core.calculation.checks import of_notice, of_series, overrides
from noticegen.core.calculation.entries import after_earlier_adjustments, as_published, records_before, with_entries
from noticegen.core.calculation.identifying import listed_series
from noticegen.core.calculation.restating import restate_all
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.calculation.reversal import reversed_outcomes
from noticegen.core.methods.choice import terms_of
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, NoticeError, has_error


def calculate(notice: Notice) -> Result:
    """Calculate a notice, or raise NoticeError with all its errors."""
    findings = list(notice.warnings)
    for check in checks.OF_NOTICE:
        findings += check(notice)
    outcomes = _outcomes(notice, findings)
    findings = [each.accepted() if each.check in notice.accept else each for each in dict.fromkeys(findings)]

    linked = _linked_results(notice, findings)
    records = records_before(notice, linked.values())
    linked = {link: as_published(earlier, records) for link, earlier in linked.items()}
    if "reverses" in linked and not has_error(findings):
        outcomes = list(reversed_outcomes(notice, linked["reverses"], findings))
    if has_error(findings):
        raise NoticeError(findings)

    result = with_entries(Result(notice, tuple(outcomes), tuple(findings), linked, earlier=records))
    return replace(result, changes=changes_between(result.replaced, result)) if result.replaced else result


def _linked_results(notice: Notice, findings: list[Finding]) -> dict[str, Result]:
    """Calculate the notices that this one corrects, updates or reverses. Their errors are added to the findings."""
    linked = {}
    for link, earlier in notice.linked.items():
        try:
            linked[link] = calculate(earlier)
        except NoticeError as error:
            findings += [finding for finding in error.findings if finding.level == "error"]
    return linked


def _outcomes(notice: Notice, findings: list[Finding]) -> list[Outcome]:
    """Calculate and check each part of each adjustment, and then check the parts against each other."""
    outcomes: list[Outcome] = []
    all_series = []
    for index, adjustment in enumerate(notice.adjustments):
        listed, newly_listed = after_earlier_adjustments(listed_series(adjustment, findings), outcomes)
        all_series += newly_listed
        findings += of_series.rows_are_of_this_underlying(adjustment)
        parts = split_by_method(adjustment, listed, findings)
        if notice.kind.gives_figures:
            findings += of_series.new_symbols_fit(adjustment, parts[0].method, listed)
        for part in parts:
            if outcome := _outcome(notice, part, findings):
                outcomes.append(replace(outcome, adjustment_index=index))
                for check in checks.OF_OUTCOME:
                    findings += check(notice, outcome)
    findings += of_series.nothing_is_listed_twice(all_series)
    findings += of_series.no_series_collide(outcomes)
    findings += of_series.each_symbol_has_one_deliverable(outcomes)
    if not has_error(findings):  # An outcome may be missing otherwise.
        findings += overrides.overrides_fit(notice, outcomes)
    return outcomes


def _outcome(notice: Notice, part: AdjustmentPart, findings: list[Finding]) -> Outcome | None:
    """Return the part's outcome, or None with an error among the findings."""
    for check in checks.OF_ADJUSTMENT:
        findings += check(notice, part.adjustment)
    findings += of_notice.events_are_valid(notice, part)
    if errors := list(of_notice.method_fits_the_events(part)):
        findings += errors
        return None
    try:
        terms = terms_of(part.adjustment, part.method, notice.kind)
    except NoticeError as error:
        findings += error.findings
        return None
    for check_of_terms in checks.OF_TERMS:
        findings += check_of_terms(notice, terms)
    if not notice.kind.gives_figures:
        return Outcome(terms, tuple(part.series))
    return restate_all(terms, part.series, findings)
