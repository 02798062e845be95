"""Checks of a notice against the others on the desk. Rejected notices do not count, except for their numbers."""

import json
from collections.abc import Iterator

from noticegen.core.contracts.series import Restated
from noticegen.core.findings import Finding, quoted
from noticegen.core.growth import differences_from_stored
from noticegen.core.notice import Notice
from noticegen.core.result import Result, iso
from noticegen.desk.register import notices
from noticegen.desk.register.numbering import holder_of
from noticegen.desk.store.database import Desk


def conflicts(desk: Desk, result: Result, revises: int | None) -> list[Finding]:
    checks = (_number_is_free, _is_the_only_final_notice, _new_isins_are_new, _corrects_what_the_desk_has)
    found = (finding for check in checks for finding in check(desk, result, revises))
    return [finding.accepted() if finding.check in result.notice.accept else finding for finding in found]


def underlying_codes(notice: Notice) -> list[str]:
    underlyings = (adjustment.underlying for adjustment in notice.adjustments)
    return sorted({code for underlying in underlyings for code in (*underlying.symbols, underlying.isin) if code})


def with_new_isins(result: Result) -> Iterator[tuple[str, str, Restated]]:
    """Each new ISIN, with the restatement that it is for."""
    for line in (line for outcome in result.outcomes for line in outcome.series):
        if line.new and line.old.row.new_isin:
            yield line.old.row.new_isin, f"{line.old.label} -> {line.new.label}", line


def id_of(desk: Desk, notice: Notice | None) -> int | None:
    return holder_of(desk, notice.number, notice.venue) if notice and notice.number else None


def _named(desk: Desk, notice_id: int) -> str:
    return f"notice {notices.notice(desk, notice_id).number} (id {notice_id})"


def _number_is_free(desk: Desk, result: Result, revises: int | None) -> Iterator[Finding]:
    notice = result.notice
    if (holder := id_of(desk, notice)) and holder != revises:
        remedy = "Give another, write next, or submit this as a revision of that one."
        message = f"{quoted(notice.number or '')} went to the notice with id {holder}. {remedy}"
        yield Finding.error("number-taken", notice.places["number"], message)


def _is_the_only_final_notice(desk: Desk, result: Result, revises: int | None) -> Iterator[Finding]:
    notice = result.notice
    if notice.stage != "final" or notice.corrects:
        return
    other = desk.value(
        "SELECT id FROM notices JOIN underlyings ON notice = id WHERE code IN (SELECT value FROM json_each(?)) "
        "AND venue = ? AND ex_date = ? AND stage = 'final' AND state != 'rejected' AND id IS NOT ? ORDER BY id",
        *(json.dumps(underlying_codes(notice)), notice.venue.id, iso(notice.ex_date), revises),
    )
    if other:
        remedy = "Revise or correct that one, or accept this with a reason."
        message = f"{_named(desk, other)} is final for this underlying and the ex-date {notice.ex_date}. {remedy}"
        yield Finding.warning("second-final-notice", notice.places["ex_date"], message)


def _new_isins_are_new(desk: Desk, result: Result, revises: int | None) -> Iterator[Finding]:
    notice = result.notice
    replaced, earlier = {revises}, notice.corrects
    while earlier:
        replaced, earlier = replaced | {id_of(desk, earlier)}, earlier.corrects
    followed = {holder_of(desk, reference.text, notice.venue) for reference in notice.follows}
    sql = (
        "SELECT id, series, venue, ex_date FROM new_isins JOIN notices AS n ON id = notice "
        "WHERE isin = ? AND state != 'rejected' "
        "AND NOT EXISTS (SELECT 1 FROM notices WHERE corrects = n.id AND state != 'rejected' AND id IS NOT ?)"
    )
    for isin, series, line in with_new_isins(result):
        for other, its_series, venue, ex_date in desk.rows(sql, isin, revises):
            same_event = venue == notice.venue.id and (ex_date == iso(notice.ex_date) or other in followed)
            if other not in replaced and not (same_event and its_series == series):
                message = f"{isin} went to {its_series} in {_named(desk, other)}. Ask the numbering agency for another."
                yield Finding.error("isin-taken", line.old.row.where.at("new_isin"), message)


def _corrects_what_the_desk_has(desk: Desk, result: Result, revises: int | None) -> Iterator[Finding]:
    if not (result.published and (other := id_of(desk, result.published.notice))):
        return
    where = result.notice.places["corrects"]
    stored = json.loads(notices.revision(desk, notices.notice(desk, other)).content(desk, "outputs", ".json"))
    figures = {key: stored[key] for key in ("stage", "ex_date", "adjustments")}
    later = [one for one in notices.corrections_of(desk, other) if one.id != revises and one.is_issued]
    if other == revises:
        yield Finding.error("contradiction", where, "a notice cannot correct itself. Submit this as a new notice.")
    elif any(differences_from_stored(result.published, figures)):
        remedy = f"Get the files as they were with: noticegen desk export {other} -o DIR"
        message = f"{quoted(where.value)} does not give the figures of {_named(desk, other)}. {remedy}"
        yield Finding.error("not-as-published", where, message)
    elif later:
        message = f"{_named(desk, later[-1].id)} has replaced that notice. Correct the correction instead."
        yield Finding.error("not-as-published", where, message)
