"""This module has the view of a whole notice, which holds the view of each of its adjustments."""

import datetime
from dataclasses import dataclass

from noticegen.core.calculation.result import Result
from noticegen.core.notices.notice import Notice
from noticegen.rendering.view.adjustment import AdjustmentView, adjustment_views


@dataclass(frozen=True)
class NoticeView:
    result: Result
    adjustments: list[AdjustmentView]
    withdrawn: list[AdjustmentView]
    """In a correction, the adjustments that only the corrected notice had."""

    @staticmethod
    def of(result: Result) -> "NoticeView":
        return NoticeView(result, *adjustment_views(result))

    @property
    def notice(self) -> Notice:
        return self.result.notice

    @property
    def with_withdrawn(self) -> list[AdjustmentView]:
        return self.adjustments + self.withdrawn

    @property
    def is_brief(self) -> bool:
        """Whether the notice only lists the new series, and leaves the terms to the notice that it follows."""
        all_are_listed = all(a.restates and a.lists_series for a in self.adjustments)
        return self.notice.kind.lists_new_series and bool(self.notice.follows) and all_are_listed

    @property
    def dates(self) -> set[datetime.date]:
        """The dates of the notice and of its adjustments."""
        dates = {self.notice.date, self.notice.ex_date, self.notice.effective_date}
        for a in self.adjustments:
            dates |= {a.adjustment_date, a.record_date, a.payment_date}
        return {date for date in dates if date}
