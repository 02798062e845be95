"""A hold is one reason why a notice cannot go ahead. The module `holds` collects all those of a notice."""

from dataclasses import dataclass
from enum import IntEnum

from noticegen.desk.records.notices import NoticeRow


class WorkflowStep(IntEnum):
    """The steps that a notice takes, in their order."""

    SUBMISSION = 1
    APPROVAL = 2
    SENDING = 3


@dataclass(frozen=True)
class Hold:
    reason: str
    remedy: str
    """A sentence that says how to lift the hold."""
    stops: WorkflowStep = WorkflowStep.SENDING
    """The first step that the notice cannot take."""
    other: NoticeRow | None = None
    """The notice that stands in the way, if it is a notice."""
    announcement: int | None = None
    """The id of the message that stands in the way, if it is a message."""
    key: str | None = None
    """The key of the event file that is at fault, or the name of the disputed figure."""

    def __str__(self) -> str:
        return f"{self.reason} {self.remedy}"
