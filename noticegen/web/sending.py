"""The page for sending. The work goes on in a thread of its own, whatever the browser does."""

import math
import threading
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from flask import Blueprint, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import holds
from noticegen.desk.mail import planning, sending
from noticegen.desk.mail.delivering import IN_FLIGHT
from noticegen.desk.mail.message import Sender
from noticegen.desk.mail.planning import Wish
from noticegen.desk.mail.smtp import Server
from noticegen.desk.opening import open_desk
from noticegen.desk.records import members, notices
from noticegen.desk.records.accounts import User
from noticegen.desk.records.notices import Delivery
from noticegen.desk.store.database import not_allowed
from noticegen.web.context import desk, sentences, user

pages = Blueprint("sending", __name__, url_prefix="/notices/<int:notice_id>/send")
_STARTING = threading.Lock()
_ANSWER_SECONDS = 600


@dataclass
class _Job:
    who: User
    wish: Wish
    news: str = ""
    problems: list[str] = field(default_factory=list)
    confirmation: str = ""
    ended: float = math.inf

    @property
    def running(self) -> bool:
        return self.ended == math.inf

    def work(self, folder: Path, notice_id: int, server: Server, sender: Sender) -> None:
        try:
            with open_desk(folder) as own:
                sent = sending.send(own, self.who, notice_id, server, sender, self.wish, partial(setattr, self, "news"))
            self.problems = [sent.stopped_by] if sent.stopped_by else []
            for delivery in sent.deliveries if self.wish.to else ():
                what = f"{'The further copy' if sent.is_copy else 'The notice'} to {delivery.email}"
                if delivery.status == "sent":
                    self.confirmation = f"{what} has been sent."
                else:
                    self.problems.append(f"{what} is {delivery.status}: {delivery.detail or 'it has not been sent'}")
        except NoticeError as error:
            self.problems = sentences(error)
        finally:
            self.ended = time.monotonic()


def _jobs(notice_id: int) -> list[_Job]:
    jobs: list[_Job] = current_app.extensions.setdefault("sending", {}).setdefault(notice_id, [])
    return jobs


def _to_tell(jobs: list[_Job], is_through: bool) -> _Job | None:
    """A request for one address is answered to whoever made it. Everyone sees why a run has stopped."""
    for job in reversed(jobs):
        if job.wish.to and job.who.name == user().name and time.monotonic() < job.ended + _ANSWER_SECONDS:
            return job
        if not job.wish.to:
            return None if is_through else job
    return None


def _under_way(delivery: Delivery) -> Delivery:
    return replace(delivery, status="sending", detail="") if delivery.detail == IN_FLIGHT else delivery


def _page(notice_id: int, problems: list[str] | None = None) -> str:
    jobs = list(_jobs(notice_id))
    running = any(job.running for job in jobs) or sending.is_running(desk(), notices.notice(desk(), notice_id).id)
    notice, deliveries = notices.notice(desk(), notice_id), notices.deliveries(desk(), notice_id)
    copies = notices.copies(desk(), notice_id)
    if running:
        deliveries, copies = list(map(_under_way, deliveries)), list(map(_under_way, copies))
    job = _to_tell(jobs, bool(deliveries) and all(delivery.status == "sent" for delivery in deliveries))
    version = members.version(desk())
    listed = [member for member in members.members(desk()) if member.belongs_to(notice.venue)]
    try:
        sender = Sender.from_environment(stand_in=True)
        plan = planning.plan(desk(), notice_id, sender, Wish())
        holds.require_free(desk(), notice_id)
    except NoticeError as error:
        plan, problems = None, sentences(error)
    return render_template(
        "send.html",
        notice=notice,
        subject=notices.revision(desk(), notice).content(desk(), "mail", "subject").decode(),
        plan=plan,
        version=version,
        listed=listed,
        deliveries=sorted([*deliveries, *(plan.added if plan else ())], key=lambda delivery: delivery.status == "sent"),
        counts=Counter(delivery.status for delivery in deliveries),
        running=running,
        copies=copies,
        news=job.news if job else "",
        confirmation=job.confirmation if job and not problems else "",
        problems=problems or (job.problems if job else None),
    )


@pages.get("")
def show(notice_id: int) -> str:
    return _page(notice_id)


@pages.post("")
def start(notice_id: int) -> ResponseReturnValue:
    wish = Wish(request.form.getlist("again"), request.form.get("to"), request.form.get("members"))
    try:
        if "confirm" in request.form:
            sending.confirm(desk(), user(), notice_id, request.form["confirm"])
            return redirect(url_for(".show", notice_id=notice_id), 303)
        server, sender = Server.from_environment(), Sender.from_environment()
        if planning.plan(desk(), notice_id, sender, wish).revision.revision != request.form.get("revision", type=int):
            raise not_allowed("The notice has been revised since you opened this page. Look at it again.")
    except NoticeError as error:
        return _page(notice_id, sentences(error)), 409
    with _STARTING:
        jobs, job = _jobs(notice_id), _Job(user(), wish)
        if not any(other.running and (other.who, other.wish) == (job.who, wish) for other in jobs):  # a double click
            jobs.append(job)
            arguments = (current_app.config["DESK"], notice_id, server, sender)
            threading.Thread(target=job.work, args=arguments, daemon=True).start()
    return redirect(url_for(".show", notice_id=notice_id), 303)
