"""The Send page starts the sending and shows its progress. A thread does the work, so the browser may be closed."""

import math
import threading
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from flask import Blueprint, current_app, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import holds
from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.mail import planning, sending
from noticegen.desk.mail.delivering import IN_FLIGHT
from noticegen.desk.mail.message import Sender
from noticegen.desk.mail.planning import SendOptions
from noticegen.desk.mail.smtp import Server
from noticegen.desk.opening import open_desk
from noticegen.desk.records import members, notices, recipients
from noticegen.desk.records.accounts import User
from noticegen.desk.records.notices import Delivery
from noticegen.desk.store.database import not_allowed
from noticegen.web.context import agenda, desk, error_lines, user
from noticegen.web.team_mail import tell_team

pages = Blueprint("sending", __name__, url_prefix="/notices/<int:notice_id>/send")
_SECONDS_OUTCOME_IS_SHOWN = 600


@dataclass
class _Job:
    """One request to send a notice, with its progress and its outcome."""

    who: User
    options: SendOptions
    progress: str = ""
    problems: list[str] = field(default_factory=list)
    confirmation: str = ""
    ended: float = math.inf

    @property
    def running(self) -> bool:
        return self.ended == math.inf

    def run(self, folder: Path, notice_id: int, server: Server, sender: Sender, agenda: Agenda) -> None:
        try:
            with open_desk(folder) as connection:
                report = partial(setattr, self, "progress")
                try:
                    sent = sending.send(connection, self.who, notice_id, server, sender, self.options, report)
                finally:
                    tell_team(connection, agenda)  # a notice that goes out can hold others
            self.problems = [sent.stopped_by] if sent.stopped_by else []
            for delivery in sent.messages if self.options.to else ():
                what = f"{'The further copy' if delivery.is_copy else 'The notice'} to {delivery.email}"
                if delivery.status == "sent":
                    self.confirmation = f"{what} has been sent."
                else:
                    self.problems.append(f"{what} {_outcome(delivery)}")
        except NoticeError as error:
            self.problems = error_lines(error)
        finally:
            self.ended = time.monotonic()


def _outcome(delivery: Delivery) -> str:
    """Return the end of a sentence about a message that is not known to have been sent."""
    outcomes = {"failed": "has failed", "pending": "is still pending", "unknown": "may or may not have arrived"}
    outcome = outcomes.get(delivery.status, "has not been sent")
    return f"{outcome}: {delivery.detail}" if delivery.detail else f"{outcome}."


def _jobs(notice_id: int) -> list[_Job]:
    jobs: list[_Job] = current_app.extensions.setdefault("sending", {}).setdefault(notice_id, [])
    return jobs


def _job_to_report(jobs: list[_Job], is_finished: bool) -> _Job | None:
    """Return the job whose outcome the page shows: the user's own for one address, or else anybody's last full run."""
    for job in reversed(jobs):
        if job.options.to and job.who.name == user().name and time.monotonic() < job.ended + _SECONDS_OUTCOME_IS_SHOWN:
            return job
        if not job.options.to:
            return None if is_finished else job
    return None


def _shown_as_sending(delivery: Delivery) -> Delivery:
    """Show a message that is with the mail server as "sending". It is stored as unknown until the server answers."""
    return replace(delivery, status="sending", detail="") if delivery.detail == IN_FLIGHT else delivery


def _page(notice_id: int, problems: list[str] | None = None) -> str:
    notices.require_not_earlier(notices.notice(desk(), notice_id))
    jobs = list(_jobs(notice_id))
    running = any(job.running for job in jobs) or sending.is_running(desk(), notice_id)
    # The notice is read after that, so that a page which says that sending has ended shows its final state.
    notice, deliveries = notices.notice(desk(), notice_id), notices.deliveries(desk(), notice_id)
    copies = notices.copies(desk(), notice_id)
    if running:
        deliveries, copies = list(map(_shown_as_sending, deliveries)), list(map(_shown_as_sending, copies))
    is_finished = bool(deliveries) and all(delivery.status in recipients.SETTLED for delivery in deliveries)
    job = _job_to_report(jobs, is_finished and all(copy.status != "pending" for copy in copies))
    version = members.version(desk())
    lacking = recipients.lacking(desk(), notice)
    untried = [delivery for delivery in lacking if delivery.status == recipients.NOT_SENT]
    try:
        sender = Sender.from_environment(allow_placeholder=True)
        plan = planning.plan(desk(), notice_id, sender, SendOptions())
        holds.require_not_held(desk(), notice_id)
    except NoticeError as error:
        plan, problems = None, problems or error_lines(error)
    return render_template(
        "send.html",
        notice=notice,
        subject=notices.revision(desk(), notice).content(desk(), "mail", "subject").decode(),
        plan=plan,
        version=version,
        listed=recipients.listed(desk(), notice).values(),
        lacking=lacking,
        owed=recipients.owed(desk(), notice),
        retries=Counter(delivery.status for delivery in lacking if delivery.status in planning.RETRIED),
        deliveries=sorted(deliveries + untried, key=lambda delivery: delivery.status == "sent"),
        counts=Counter(delivery.status for delivery in deliveries),
        running=running,
        copies=copies,
        progress=job.progress if job else "",
        confirmation=job.confirmation if job and not problems else "",
        problems=problems or (job.problems if job else None),
    )


@pages.get("")
def show(notice_id: int) -> str:
    return _page(notice_id)


@pages.post("")
def start(notice_id: int) -> ResponseReturnValue:
    options = SendOptions(request.form.getlist("again"), request.form.get("to"), request.form.get("members"))
    try:
        server, sender = Server.from_environment(), Sender.from_environment()
        plan = planning.plan(desk(), notice_id, sender, options)
        if plan.revision.revision != request.form.get("revision", type=int):
            raise not_allowed("The notice has been revised since you opened this page. Look at it again.")
    except NoticeError as error:
        return _page(notice_id, error_lines(error)), 409
    job = _Job(user(), options)
    _jobs(notice_id).append(job)
    arguments = (current_app.config["DESK"], notice_id, server, sender, agenda())
    threading.Thread(target=job.run, args=arguments, name="sending", daemon=True).start()
    return redirect(url_for(".show", notice_id=notice_id), 303)


@pages.post("/settle")
def settle(notice_id: int) -> ResponseReturnValue:
    """Record that a firm has the notice after all, or that the desk gives up on it."""
    try:
        if address := request.form.get("confirm"):
            sending.confirm(desk(), user(), notice_id, address)
            flash(f"You confirmed that {address} has the notice.")
        else:
            address = request.form["address"]
            sending.give_up(desk(), user(), notice_id, address, request.form["reason"])
            flash(f"You gave up on {address}.")
    except NoticeError as error:
        return _page(notice_id, error_lines(error)), 409
    for job in _jobs(notice_id):
        if job.options.to == address:
            job.problems = []
    return redirect(url_for(".show", notice_id=notice_id), 303)
