"""This module finds what would hold a draft, so that the form can say so before the drafter has finished it."""

import datetime
from dataclasses import replace

from noticegen.core.calculation.result import Result
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import ANTICIPATED, FINAL
from noticegen.desk.actions import holds
from noticegen.desk.actions.hold import Hold, WorkflowStep
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import conflicts, submission
from noticegen.desk.store.database import Desk


def draft_holds(desk: Desk, stored: StoredDraft, result: Result | None) -> list[Hold]:
    """Return the holds that the draft's findings do not report. `result` is None while the draft has errors.

    A final notice that still lacks its price or its series is tried as an anticipated one, which needs neither.
    """
    if found := holds.holds_on_revising(desk, stored.revises, stored.revises_revision):
        return found
    if result:
        found = conflicts.holds_on_draft(desk, result, stored.revises)
        return [hold for hold in found if hold.stops != WorkflowStep.SUBMISSION]
    if stored.draft.kind != FINAL:
        return []
    dated = Draft.of(date=str(datetime.date.today())) | stored.draft.without_blanks()
    trial = replace(stored, draft=dated | Draft.of(stage=ANTICIPATED.stage))
    result = submission.result_of_draft(desk, trial)
    return conflicts.holds_on_draft(desk, result, stored.revises) if result else []
