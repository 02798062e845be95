"""This module checks a new notice against the others on the desk.

Each check is named for what must be true, and yields a finding where it is not.
"""

import datetime
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import Any

from noticegen.core.calculation.result import Result, iso
from noticegen.core.calculation.stored_results import differences_from_stored
from noticegen.core.contracts.change import ContractChange
from noticegen.core.ledger.corporate_action import adjustments_of, ancestors
from noticegen.core.notices.kind import FINAL, LINKS
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import Finding, quoted
from noticegen.core.values.message import UNDER_ACCEPT
from noticegen.desk.actions import holds, rules
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.records import ledger, notices
from noticegen.desk.records.desk_notices import Action, DeskNotice, actions_of, load
from noticegen.desk.records.numbering import stored_id_of
from noticegen.desk.register import indexing, list_checks
from noticegen.desk.store.database import Desk


def columns_of(desk: Desk, notice: Notice) -> dict[str, Any]:
    """Return the columns of a notice's row that come from its event file. The log stores them as `summary`."""
    return {
        "venue": notice.venue.id,
        "number": notice.number or "",
        "company": ", ".join(dict.fromkeys(share.name for share in notice.underlyings)),
        "stage": notice.stage,
        "ex_date": iso(notice.ex_date),
        "specimen": notice.specimen,
        "corrects": stored_id_of(desk, notice.corrects) if notice.replaced else None,
    }


@dataclass
class _NewNotice:
    """A notice that is being submitted, placed among the stored ones as if it were stored already."""

    desk: Desk
    result: Result
    revises: int | None

    @cached_property
    def desk_notice(self) -> DeskNotice:
        columns, date = columns_of(self.desk, self.result.notice), iso(self.result.notice.date)
        row = notices.NoticeRow(self.revises or -1, "in-review", 1, title="", changed_at="", date=date, **columns)
        return indexing.as_if_stored(self.desk, self.result, row)

    @cached_property
    def actions(self) -> list[Action]:
        return actions_of(self.desk, self.desk_notice)

    def holds(self) -> list[Hold]:
        return holds.holds(self.desk, self.desk_notice, self.actions, datetime.date.today(), self.result)

    def is_in_force(self, notice_id: int) -> bool:
        """Return whether members go by another notice, or will once it has been sent."""
        other = load(self.desk, notice_id)
        if notice_id == self.revises or other.row.state in ("rejected", "withdrawn"):
            return False
        actions = actions_of(self.desk, other)
        if other.is_issued:
            return rules.standing(other, actions).status == "current"
        return not rules.contradictions(other, actions)


def holds_on_draft(desk: Desk, result: Result, revises: int | None) -> list[Hold]:
    """Return what would hold this notice if it were submitted now."""
    return _NewNotice(desk, result, revises).holds()


def conflicts(desk: Desk, result: Result, revises: int | None) -> list[Finding]:
    """Return the findings of all the checks. `revises` is the id of the notice of which this is a new revision."""
    new = _NewNotice(desk, result, revises)
    checks = (
        _number_is_free,
        _date_is_not_past,
        _names_what_the_desk_has,
        _is_not_held,
        _knows_the_notices_since,
        _is_the_only_final,
        _new_isins_are_new,
    )
    found = [finding for check in checks for finding in check(new)]
    found += list_checks.findings(desk, result)
    if (check := indexing.separate_action_check(result.notice)) and all(finding.check != check for finding in found):
        message = "this notice is about another event than the others on this underlying and ex-date."
        found.append(Finding.warning(check, result.notice.places["ex_date"], message))
    return [finding.accepted() if finding.check in result.notice.accept else finding for finding in found]


def with_new_isins(result: Result) -> Iterator[tuple[str, str, ContractChange]]:
    """Yield each new ISIN with the change of series that it is for, both in words and as a value."""
    for line in (line for outcome in result.outcomes for line in outcome.series):
        if line.new and line.row.new_isin and result.notice.kind.gives_figures:
            yield line.row.new_isin, f"{line.old.label} -> {line.new.label}", line


def _named(desk: Desk, notice_id: int) -> str:
    return f"notice {notices.notice(desk, notice_id).number}"


def _number_is_free(new: _NewNotice) -> Iterator[Finding]:
    notice = new.result.notice
    if (other := stored_id_of(new.desk, notice)) and other != new.revises:
        remedy = "Give another, write next, or submit this as a revision of that one."
        message = f"{quoted(notice.number or '')} went to “{notices.notice(new.desk, other).title}”. {remedy}"
        yield Finding.error("number-taken", notice.places["number"], message)


def _date_is_not_past(new: _NewNotice) -> Iterator[Finding]:
    notice = new.result.notice
    if not notice.specimen and (datetime.date.today() - notice.date).days > 1:
        message = f"{notice.date} is more than a day ago. Give the day on which the notice goes out."
        yield Finding.warning("backdated", notice.places["date"], message)


def _is_not_held(new: _NewNotice) -> Iterator[Finding]:
    """Yield an error for each hold that stops a submission. The other holds only keep the notice from going out."""
    notice = new.result.notice
    for hold in (hold for hold in new.holds() if hold.stops == WorkflowStep.SUBMISSION):
        if hold.key is None:
            yield Finding.error("not-live", notice.adjustments[0].places["series"], str(hold))
        elif hold.key in LINKS:
            yield Finding.error("not-as-published", notice.places[hold.key], str(hold))
        elif new.desk_notice.parents or hold.key == "number":
            yield Finding.error("contradicts-action", notice.places[hold.key], str(hold))
        else:
            message = f"{hold} If it is about another event, give the reason {UNDER_ACCEPT}."
            yield Finding.error("same-action", notice.places[hold.key], message)


def _knows_the_notices_since(new: _NewNotice) -> Iterator[Finding]:
    """Warn if a correction or reversal would have to be carried through a notice whose figures the desk lacks."""
    notice = new.result.notice
    amended = notice.corrects or notice.reverses
    if notice.kind.amends_contracts and amended and amended.ex_date:
        first = str(amended.ex_date + datetime.timedelta(1))
        symbols = new.desk_notice.share_codes
        for other in notices.without_event(new.desk, notice.venue.id, symbols, first, ledger.NEVER):
            problem = f"notice {other.number}, with the ex-date {other.ex_date}, may have adjusted these series since."
            remedy = "The desk has only its PDF. Add an event to its row in the table of earlier notices."
            yield Finding.warning("unknown-notice-since", notice.places["ex_date"], f"{problem} {remedy}")


def _is_the_only_final(new: _NewNotice) -> Iterator[Finding]:
    notice, submitted = new.result.notice, new.desk_notice
    if notice.kind != FINAL or indexing.separate_action_check(notice) == "same-action":
        return
    for _, other in sorted(new.actions[0].related.items()):
        if other is submitted or (other.row.stage, other.row.ex_date) != (FINAL.stage, submitted.row.ex_date):
            continue
        pairs = product(adjustments_of(other), adjustments_of(submitted))
        overlaps = any(one.subject.shares_code(ours.subject) and one.shared_products(ours) for one, ours in pairs)
        if overlaps and new.is_in_force(other.id) and not _is_cancelled_by_an_ancestor(new, other):
            remedy = "Revise or correct that one. If this is about another event, accept this with a reason."
            message = f"notice {other} is final for these products and the ex-date {notice.ex_date}. {remedy}"
            yield Finding.warning("second-final-notice", notice.places["ex_date"], message)
            return


def _is_cancelled_by_an_ancestor(new: _NewNotice, other: DeskNotice) -> bool:
    """Return whether the new notice follows a cancellation of the other, even one that has not gone out yet."""
    related = new.actions[0].related
    earlier = (related[notice_id] for notice_id in ancestors(related, new.desk_notice))
    return any(notice.kind.cancels and other.id in ancestors(related, notice) for notice in earlier)


def _new_isins_are_new(new: _NewNotice) -> Iterator[Finding]:
    notice, is_in_force = new.result.notice, cache(new.is_in_force)
    on_its_action = {desk_notice.id for action in new.actions for desk_notice in action.notices}
    for isin, series, line in with_new_isins(new.result):
        for other, its_series, venue, ex_date in notices.with_new_isin(new.desk, isin):
            same_event = other in on_its_action or (venue, ex_date) == (notice.venue.id, iso(notice.ex_date))
            may_repeat = same_event and its_series == series
            if other in on_its_action:
                # Other checks compare the figures within an action, and a correction may reassign the ISINs.
                may_repeat |= its_series.startswith(f"{line.old.label} ") or notice.kind.is_correction
            if not may_repeat and is_in_force(other):
                remedy = "Ask the numbering agency for another."
                message = f"{isin} went to {its_series} in {_named(new.desk, other)}. {remedy}"
                yield Finding.error("isin-taken", line.row.where.at("new_isin"), message)


def _names_what_the_desk_has(new: _NewNotice) -> Iterator[Finding]:
    for link, earlier in new.result.linked.items():
        if other := stored_id_of(new.desk, earlier.notice):
            yield from _is_as_published(new, link, earlier, other)


def _is_as_published(new: _NewNotice, link: str, earlier: Result, other: int) -> Iterator[Finding]:
    desk, where = new.desk, new.result.notice.places[link]
    row = notices.notice(desk, other)
    stored = notices.revision(desk, row).stored_result(desk)
    not_figures = {"rule", "product_types"}
    adjustments = [{key: each[key] for key in each.keys() - not_figures} for each in stored["adjustments"]]
    figures = {"stage": stored["stage"], "ex_date": stored["ex_date"], "adjustments": adjustments}
    is_its_record = any(outcome.published for outcome in earlier.outcomes)
    if other == new.revises:
        message = f"a notice cannot {link.removesuffix('s')} itself. Submit this as a new notice."
        yield Finding.error("contradiction", where, message)
    elif row.state == "withdrawn":
        message = f"{_named(desk, other)} was withdrawn, and nobody received it. Submit this as a notice of its own."
        yield Finding.error("not-as-published", where, message)
    elif not is_its_record and any(differences_from_stored(earlier, figures)):
        remedy = f"Get the files as they were with: noticegen desk export {shlex.quote(row.number)} -o DIR"
        message = f"{quoted(where.value)} does not give the figures of {_named(desk, other)}. {remedy}"
        yield Finding.error("not-as-published", where, message)
