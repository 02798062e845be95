"""This package fills a desk for `desk demo`, so that people can practise on it.

The example notices become the desk's past, and `market.py` makes up one ordinary day's work.
"""

import datetime
import secrets
from collections.abc import Mapping
from pathlib import Path

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import agenda
from noticegen.desk.demo.market import DemoMarket
from noticegen.desk.mail import sending
from noticegen.desk.mail.message import Sender
from noticegen.desk.mail.smtp import Server
from noticegen.desk.records import accounts, instruments, members, venues
from noticegen.desk.register import review, submission
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.draft_file import as_event_file, read_draft
from noticegen.reading.definitions.venue_file import is_built_in
from noticegen.reading.files import DiskFiles, MemoryFiles

_MEMBERS = "firm,email\n" + "".join(f"Example Firm {letter},firm-{letter.lower()}@example.com\n" for letter in "ABCDE")


class Demonstration:
    """A demonstration fills an empty desk, through a drafter's and a reviewer's account that it creates."""

    def __init__(self, desk: Desk, server: Server, sender: Sender) -> None:
        self.desk, self.mail = desk, (server, sender)
        self.passwords = {role: secrets.token_urlsafe(12) for role in ("drafter", "reviewer")}
        for role, password in self.passwords.items():
            accounts.add_user(desk, role, [role, "administrator"] if role == "reviewer" else [role], password)
        self.drafter, self.reviewer = accounts.users(desk)
        members.replace(desk, members.read(desk, _MEMBERS.encode(), "members.csv")[0])

    def _advance(self, notice_id: int, state: str) -> None:
        """Approve and send a submitted notice as far as is needed to bring it into this state."""
        if state != "in-review":
            review.approve(self.desk, self.reviewer, notice_id)
        if state == "sent":
            sending.send(self.desk, self.drafter, notice_id, *self.mail)

    def add_past(self, examples: Mapping[Path, Result], today: datetime.date) -> list[Path]:
        """Send the examples in the order of their dates, and return those that contradict an earlier one."""

        def sending_order(path: Path) -> tuple[datetime.date, bool, bool]:
            notice = examples[path].notice
            return notice.date, bool(notice.linked), bool(notice.follows)

        left_out = []
        for path in sorted(examples, key=sending_order):
            files = DiskFiles(path.parent)
            draft = read_draft(path.name, files)
            findings = submission.examine(self.desk, path.name, DiskFiles(path.parent), None)[1]
            if accept := {f.check: "This is one of several examples." for f in findings if f.level == "warning"}:
                draft.set(accept={**draft.named("accept"), **accept})
                # From now on, this is read in place of the file on disk.
                files.contents_read[path.name] = as_event_file(draft).encode()
            if not is_built_in(draft.text("venue")):
                venues.install(self.desk, path.parent / draft.text("venue"))
            try:
                self._advance(submission.submit(self.desk, self.drafter, path.name, files).id, "sent")
            except NoticeError:
                left_out.append(path)
        overdue = agenda.Agenda().sections(self.desk, today)[agenda.OVERDUE]
        reason = "An example from the past, without its later notices."
        agenda.put_aside(self.desk, self.drafter, {task.notice_id for task in overdue}, reason)
        return left_out

    def add_day(self, market: DemoMarket) -> None:
        """Install the made-up exchange with its instrument list, and submit the notices that are under way."""
        venues.install(self.desk, Path("demo.yaml"), {"demo.yaml": market.venue()})
        instruments.load(self.desk, "demo", market.instruments(), "instruments.csv")
        for content, state in market.notices():
            files = MemoryFiles({"event.yaml": content})
            self._advance(submission.submit(self.desk, self.drafter, "event.yaml", files).id, state)
