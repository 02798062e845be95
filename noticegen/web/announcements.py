"""The team's inbox of announcements, and the evening's files."""

import datetime

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.inbox import Inbox
from noticegen.desk.records import announcements, drafts, venues
from noticegen.desk.register import evening, messages
from noticegen.web import board
from noticegen.web.context import agenda, desk, one_table, sentences, uploads, user

pages = Blueprint("announcements", __name__)


def _page(problems: list[str] | None = None) -> str:
    entries = agenda().entries(desk(), datetime.date.today())
    linked = request.args.get("message", type=int)
    if linked and all(message.id != linked for entry in entries for message in entry.event.messages):
        entries = [*entries, Inbox().entry(desk(), announcements.event_of(desk(), linked))]
    needing = [entry for entry in entries if entry.needs_someone or entry.event.withdrawal]
    others = [entry for entry in entries if not (entry.needs_someone or entry.event.withdrawal)]
    values = {"needing": needing, "others": others, "venues": venues.offered_ids(desk())}
    return render_template("announcements.html", problems=problems, **values)


@pages.get("/announcements")
def show() -> str:
    return _page()


@pages.post("/announcements")
def load() -> ResponseReturnValue:
    try:
        filing = messages.file(desk(), user(), request.form.get("venue", ""), uploads("messages"))
    except NoticeError as error:
        return _page(sentences(error)), 422
    flash(" ".join([str(filing), *filing.remarks[:10]]))
    return redirect(url_for(".show"), 303)


@pages.post("/announcements/dismiss")
def dismiss() -> ResponseReturnValue:
    reviewer, number = user("reviewer"), request.form.get("message", 0, type=int)
    try:
        announcements.dismiss(desk(), reviewer, number, request.form.get("reason", ""))
    except NoticeError as error:
        return _page(sentences(error)), 409
    flash("The announcement is dismissed.")
    return redirect(url_for(".show"), 303)


@pages.post("/announcements/draft")
def draft() -> ResponseReturnValue:
    drafter, numbers = user("drafter"), request.form.get("messages", "").split()
    if not numbers or not all(number.isdecimal() and len(number) < 18 for number in numbers):
        abort(400)
    started = messages.next_draft(desk(), list(map(int, numbers)))
    drafts.save(desk(), drafter, started)
    return redirect(url_for("drafts.edit", draft_id=started.id), 303)


@pages.post("/evening")
def complete() -> ResponseReturnValue:
    drafter, key = user("drafter"), "isins" if "isins" in request.files else "prices"
    tonight = evening.Evening(desk(), agenda(), request.form.get("venue", ""), datetime.date.today())
    try:
        started = (tonight.finals if key == "prices" else tonight.new_series)(*one_table(key))
    except NoticeError as error:
        return board.page(sentences(error)), 422
    evening.keep(desk(), drafter, started)
    flash(
        f"Drafts started: {len(started)}. Look at each, and submit it."
        if started
        else "It completes no notice that is due."
    )
    for line in tonight.left_out[:10]:
        flash(f"Left out: {line}")
    return redirect(url_for("board.index"), 303)
