"""This module shows a reviewer how a revision differs from earlier revisions and from the notices that it names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import unified_diff

from noticegen.core.calculation.changes import changes_between
from noticegen.core.calculation.result import Change
from noticegen.core.ledger.corporate_action import may_share_an_action
from noticegen.core.notices.kind import UNRECORDED
from noticegen.core.values.findings import NoticeError, some_of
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
            yield f"{', '.join(fields)} of {len(series)} series ({some_of(series, 3)})"
        else:
            yield f"{label} {some_of(list(dict.fromkeys(change.now or change.was or '' for change in alike)), 3)}"


def comparisons(desk: Desk, row: NoticeRow, revision: Revision) -> Iterator[RevisionComparison]:
    """Yield comparisons with the last reviewed revision, the previous one, and each notice that this one names."""
    if not revision.event_file:
        return
    earlier = [] if row.is_earlier else notices.revisions(desk, row.id)[: revision.revision - 1]
    reviewed = [before for before in earlier if before.verdict][-1:]
    try:
        result = revision.result(desk)
        for rewording in result.notice.reword:
            yield RevisionComparison(
                "Reworded by the drafter", wording=(f"- {rewording.old_text}", f"+ {rewording.new_text}")
            )
        for last in {before.revision: before for before in (*reviewed, *earlier[-1:])}.values():
            was, now = (compared.content(desk, "mail", "text").decode().splitlines() for compared in (last, revision))
            lines = (line for line in unified_diff(was, now, n=0) if line[0] in "+-" and line.strip("+- \n"))
            wording = tuple(f"{line[0]} {line[1:].strip()}" for line in lines)
            verdict = f", which {last.reviewer} {last.verdict}" if last.verdict else ""
            changes = changes_between(last.result(desk), result)
            yield RevisionComparison(
                f"Changes since revision {last.revision}{verdict}", changes, wording, rejection=last.reason
            )
        if result.published:
            verb = result.notice.kind.replaces
            yield RevisionComparison(f"Changes from {result.published.notice.number}, which it {verb}", result.changes)
        if result.notice.kind.cancels and not result.notice.kind.is_reversal:
            yield from _missing_reversal(desk, row)
        linked = [earlier.number for earlier in result.notice.linked.values()]
        for reference in (reference for reference in result.notice.follows if reference.text not in linked):
            heading = f"Differences from {reference.text}, which it follows"
            if other := numbering.id_with_number(desk, reference.text, result.notice.venue):
                if not may_share_an_action(load(desk, row.id), load(desk, other)):
                    continue
                followed = notices.notice(desk, other if row.is_issued else rules.latest_replacement(desk, other))
                if followed.id != other and followed.number in (named.text for named in result.notice.follows):
                    continue  # the notice that replaced it has its own comparison
                heading += f", as {followed.number} has it now" if followed.id != other else ""
                if followed.kind == UNRECORDED:
                    remark = "That notice is from before the desk, which has only its PDF. Compare them yourself."
                    yield RevisionComparison(heading, remark=remark)
                else:
                    yield RevisionComparison(
                        heading, changes_between(notices.revision(desk, followed).result(desk), result)
                    )
            else:
                yield RevisionComparison(heading, remark="That notice is not on this desk.")
    except NoticeError as error:
        yield RevisionComparison("Changes", remark=f"They cannot be worked out: {str(error).splitlines()[0]}")


def broken_contracts(desk: Desk) -> Iterator[tuple[NoticeRow, str]]:
    """Yield each notice of an earlier release that restated contracts which no longer existed, with a warning."""
    for notice, other, labels in ledger.broken_entries(desk):
        problem = f"{notice.number} restated {some_of(labels, 20)}, which {other.number} had already changed."
        yield notice, f"{problem} Check what members hold, and load a newer instrument list for {notice.venue}."


def _missing_reversal(desk: Desk, cancellation: NoticeRow) -> Iterator[RevisionComparison]:
    held = (adjustment for action in actions_of(desk, load(desk, cancellation.id)) for adjustment in action.standing)
    adjusted = (s.notice for s in held if s.notice.kind.gives_figures and s.recorded.adjusts)
    if last := next(reversed(list(adjusted)), None):
        problem = f"Members have adjusted series from {last}, and this cancellation does not lead them back."
        yield RevisionComparison("No way back", remark=f"{problem} Name that notice's file under reverses.")
