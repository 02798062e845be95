"""The team is mailed about what was done in the browser from a separate thread, so that no page waits for it."""

import logging
import threading
from pathlib import Path

from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.mail import team, team_news
from noticegen.desk.opening import open_desk
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import LogEntry


def tell_team(desk: Desk, agenda: Agenda) -> None:
    """Start the mail about the steps that this connection has recorded. Failures go to the server's log."""
    entries = log.entries_written_by(desk)
    if entries and team_news.people(desk):
        threading.Thread(target=_tell, args=(desk.path, entries, agenda), name="team mail", daemon=True).start()


def _tell(path: Path, entries: list[LogEntry], agenda: Agenda) -> None:
    with open_desk(path) as desk:
        for problem in team.notify(desk, entries, agenda, wait=None):
            logging.getLogger(__name__).warning(problem)
