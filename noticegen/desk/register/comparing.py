"""This module shows a reviewer how a revision differs from earlier revisions and from the notices that it names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import unified_diff

from noticegen.core.calculation.changes import changes_between
from noticegen.core.calculation.result import Change, Result
from noticegen.core.ledger.corporate_action import may_share_an_action
from noticegen.core.notices.kind import UNRECORDED
from noticegen.core.values.findings import NoticeError, short_list
from noticegen.desk.actions import rules
from noticegen.desk.records import ledger, notices, numbering
from noticegen.desk.records.desk_notices import actions_of, load
from noticegen.desk.records.notices import NoticeRow, Revision
from noticegen.desk.store.database import Desk


@dataclass(frozen=True)
class RevisionComparison:
    heading: str
    differences: Sequence[Change] = ()
    wording: tuple[str, ...] = ()
    """The removed lines of the text, which start with "- ", and the added ones, which start with "+ "."""
    remark: str | None = None
    rejection: str | None = None
    """The reason for which the earlier revision was rejected."""

    @property
    def changes(self) -> list[Change]:
        """The differences for which both sides have a value."""
        return [change for change in self.differences if change.was and change.now]

    @property
    def summaries(self) -> list[str]:
        """A sentence on what is new, and one on what is no longer stated."""
        sides = {
            "New here": [change for change in self.differences if not change.was],
            "No longer stated": [change for change in self.differences if not change.now],
        }
        return [f"{side}: {'; '.join(_in_short(changes))}." for side, changes in sides.items() if changes]


def _in_short(changes: list[Change]) -> Iterator[str]:
    by_label: dict[str, list[Change]] = {}
    for change in changes:
        by_label.setdefault("series" if change.field else change.label, []).append(change)
    for label, alike in by_label.items():
        if alike[0].field:
            series = list(dict.fromkeys(change.what for change in alike))
            fields = dict.fromkeys(change.label for change in alike)
            yield f"{', '.join(fields)} of {len(series)} series ({short_list(series, 3)})"
        else:
            yield f"{label} {short_list(list(dict.fromkeys(change.now or change.was or '' for change in alike)), 3)}"


def comparisons(desk: Desk, row: NoticeRow, revision: Revision) -> Iterator[RevisionComparison]:
    """Yield comparisons with the last reviewed revision, the previous one, and each notice that this one names."""
    if not revision.event_file:
        return
    try:
        result = revision.result(desk)
        notice = result.notice
        for rewording in notice.reword:
            wording = (f"- {rewording.old_text}", f"+ {rewording.new_text}")
            yield RevisionComparison("Reworded by the drafter", wording=wording)
        if not row.is_earlier:
            yield from _with_earlier_revisions(desk, revision, result)
        if result.replaced:
            heading = f"Changes from {result.replaced.notice.number}, which it {notice.kind.replaces}"
            yield RevisionComparison(heading, result.changes)
        if notice.kind.cancels and not notice.kind.is_reversal:
            yield from _missing_reversal(desk, row)
        linked = [earlier.number for earlier in notice.linked.values()]
        for reference in notice.follows:
            if reference.text not in linked and (comparison := _with_followed(desk, row, result, reference.text)):
                yield comparison
    except NoticeError as error:
        yield RevisionComparison("Changes", remark=f"They cannot be worked out: {str(error).splitlines()[0]}")


def _with_earlier_revisions(desk: Desk, revision: Revision, result: Result) -> Iterator[RevisionComparison]:
    earlier = notices.revisions(desk, revision.notice)[: revision.revision - 1]
    reviewed = [before for before in earlier if before.verdict]
    for before in earlier:
        if before in reviewed[-1:] or before is earlier[-1]:
            was, now = (each.content(desk, "mail", "text").decode().splitlines() for each in (before, revision))
            lines = (line for line in unified_diff(was, now, n=0) if line[0] in "+-" and line.strip("+- \n"))
            wording = tuple(f"{line[0]} {line[1:].strip()}" for line in lines)
            heading = f"Changes since revision {before.revision}"
            heading += f", which {before.reviewer} {before.verdict}" if before.verdict else ""
            changes = changes_between(before.result(desk), result)
            yield RevisionComparison(heading, changes, wording, rejection=before.reason)


def _with_followed(desk: Desk, row: NoticeRow, result: Result, number: str) -> RevisionComparison | None:
    """Compare a notice with one that it follows or, until it is issued, with whatever has replaced that one."""
    heading = f"Differences from {number}, which it follows"
    if not (named_id := numbering.id_with_number(desk, number, result.notice.venue)):
        return RevisionComparison(heading, remark="That notice is not on this desk.")
    if not may_share_an_action(load(desk, row.id), load(desk, named_id)):
        return None
    followed = notices.notice(desk, named_id if row.is_issued else rules.latest_replacement(desk, named_id))
    if followed.id != named_id:
        if any(reference.text == followed.number for reference in result.notice.follows):
            return None  # the notice that replaced it has its own comparison
        heading += f", as {followed.number} has it now"
    if followed.kind == UNRECORDED:
        remark = "That notice is from before the desk, which has only its PDF. Compare them yourself."
        return RevisionComparison(heading, remark=remark)
    return RevisionComparison(heading, changes_between(notices.revision(desk, followed).result(desk), result))


def broken_contracts(desk: Desk) -> Iterator[tuple[NoticeRow, str]]:
    """Yield each notice of an earlier release that restated contracts which no longer existed, with a warning."""
    for notice, other, labels in ledger.broken_entries(desk):
        problem = f"{notice.number} restated {short_list(labels, 20)}, which {other.number} had already changed."
        yield notice, f"{problem} Check what members hold, and load a newer instrument list for {notice.venue}."


def _missing_reversal(desk: Desk, cancellation: NoticeRow) -> Iterator[RevisionComparison]:
    """Yield a warning if a cancellation leaves members with series that the cancelled notice has adjusted."""
    standing = (each for action in actions_of(desk, load(desk, cancellation.id)) for each in action.standing)
    if adjusting := [each.notice for each in standing if each.notice.kind.gives_figures and each.recorded.adjusts]:
        problem = f"Members have adjusted series from {adjusting[-1]}, and this cancellation does not lead them back."
        yield RevisionComparison("No way back", remark=f"{problem} Name that notice's file under reverses.")
