"""This module mails the people on a desk what `team_news` has for them, with the same server and sender as members.

This mail is sent once a step is stored, so that no failure of it can undo the step.
"""

import datetime
import os
import smtplib
import sqlite3
import threading
from email import utils
from email.message import EmailMessage

from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.mail import team_news
from noticegen.desk.mail.message import POLICY, Sender, recipient_headers, shared_headers
from noticegen.desk.mail.smtp import Server, TryLater
from noticegen.desk.mail.team_news import News, NewsItem
from noticegen.desk.records.accounts import User
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import LogEntry
from noticegen.reading.values.codes import with_ascii_domain

SECONDS_FOR_A_MESSAGE = 7.0
"""How long a person waits for the server to take one message."""


def notify(desk: Desk, entries: list[LogEntry], agenda: Agenda, wait: float | None) -> list[str]:
    """Mail those whom these log entries concern, and the drafters of newly held notices. Return what went wrong.

    `wait` is how many seconds to give the server for each message. With None, it has as long as for members' mail.
    """
    if not entries or not team_news.people(desk):
        return []
    items: list[tuple[set[str], NewsItem]] = []
    try:
        items += team_news.about_steps(desk, entries)
        # Without these settings nothing is sent, and so a new hold is left for the next step that has them.
        server, sender = Server.from_environment(), Sender.from_environment()
        items += team_news.about_new_holds(desk, agenda)
    except (NoticeError, sqlite3.Error) as error:
        return [_failure(user, _in_words(error)) for user in team_news.by_person(desk, items)]
    return _send(team_news.by_person(desk, items), server, sender, wait)


def remind(desk: Desk, wait: float | None) -> tuple[int, list[str]]:
    """Mail each person what is due today or overdue for them. Return how many were mailed, and what went wrong."""
    server, sender = Server.from_environment(), Sender.from_environment()
    news = team_news.by_person(desk, team_news.about_due_tasks(desk, datetime.date.today()))
    problems = _send(news, server, sender, wait)
    return len(news) - len(problems), problems


def _send(news: News, server: Server, sender: Sender, wait: float | None) -> list[str]:
    """Return a line for each person who was not mailed. Give up when `wait` seconds pass without any progress."""
    if not news:
        return []
    outcomes: dict[User, str | None] = {}
    # A timeout on the socket would not cover a name server or an OAuth endpoint that hangs.
    thread = threading.Thread(target=_deliver_all, args=(news, server, sender, outcomes), daemon=True)
    thread.start()
    done = -1
    while thread.is_alive() and len(outcomes) > done:
        done = len(outcomes)
        thread.join(wait)
    problems = {user: outcomes.get(user, "the mail server does not answer") for user in news}
    return [_failure(user, problem) for user, problem in problems.items() if problem]


def _failure(user: User, problem: str) -> str:
    return f"The mail to {user.name} failed: {problem.removesuffix('.')}."


def _in_words(error: Exception) -> str:
    if isinstance(error, NoticeError):
        return f"{error.findings[0].where}: {error.findings[0].message}"
    return str(error)


def _deliver_all(news: News, server: Server, sender: Sender, outcomes: dict[User, str | None]) -> None:
    """Put each person's outcome into `outcomes` as soon as it is known: None, or else what went wrong."""
    try:
        with server.connect() as connection:
            for user, items in news.items():
                outcomes[user] = _deliver(connection, server, sender, user.email or "", items)
    except (NoticeError, TryLater, OSError) as error:
        for user in news:
            outcomes.setdefault(user, _in_words(error))


def _deliver(connection: smtplib.SMTP, server: Server, sender: Sender, email: str, items: list[NewsItem]) -> str | None:
    address = with_ascii_domain(email)
    try:
        connection.sendmail(sender.address, [address], _message(sender, email, items))
    except smtplib.SMTPRecipientsRefused as error:
        return server.reply(*error.recipients[address])
    except smtplib.SMTPResponseException as error:
        return server.reply(error.smtp_code, error.smtp_error)
    return None


def _message(sender: Sender, email: str, items: list[NewsItem]) -> bytes:
    desk_url = os.environ.get("NOTICEGEN_DESK_URL", "").strip().rstrip("/")
    paragraphs = [f"{item.sentence}.\n{desk_url}{item.page}" if desk_url else f"{item.sentence}." for item in items]
    body = EmailMessage(POLICY)
    body["Auto-Submitted"] = "auto-generated"  # by RFC 3834, this keeps out-of-office replies away
    body.set_content("\n\n".join(paragraphs))
    subject = items[0].sentence + (f", and {len(items) - 1} more" if items[1:] else "")
    message_id = utils.make_msgid(domain=sender.address.partition("@")[2])
    return recipient_headers(email, message_id) + shared_headers(sender, subject) + body.as_bytes()
