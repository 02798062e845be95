"""These routes load and dismiss announcements, and start drafts from them or from the evening's files."""

import datetime

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions.inbox import Inbox
from noticegen.desk.records import announcements, drafts, venues
from noticegen.desk.register import evening_drafts, messages
from noticegen.reading.tables.table import TableSource
from noticegen.web import board
from noticegen.web.context import agenda, desk, error_lines, flash_warnings, uploaded_table, uploads, user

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
        outcome = messages.load(desk(), user(), request.form.get("venue", ""), uploads("messages"))
    except NoticeError as error:
        return _page(error_lines(error)), 422
    flash(str(outcome))
    flash_warnings([*outcome.unread, *outcome.remarks])
    return redirect(url_for(".show"), 303)


@pages.post("/announcements/dismiss")
def dismiss() -> ResponseReturnValue:
    reviewer, number = user("reviewer"), request.form.get("message", 0, type=int)
    try:
        announcements.dismiss(desk(), reviewer, number, request.form.get("reason", ""))
    except NoticeError as error:
        return _page(error_lines(error)), 409
    flash("The announcement is dismissed.")
    return redirect(url_for(".show"), 303)


@pages.post("/announcements/draft")
def draft() -> ResponseReturnValue:
    drafter, numbers = user("drafter"), request.form.get("messages", "").split()
    if not numbers or not all(number.isdecimal() and len(number) < 18 for number in numbers):
        abort(400)
    with desk().transaction():
        stored = messages.next_draft(desk(), list(map(int, numbers)))
        if not stored.id:
            drafts.save(desk(), drafter, stored)
    return redirect(url_for("drafts.edit", draft_id=stored.id), 303)


@pages.post("/evening")
def draft_from_evening_file() -> ResponseReturnValue:
    """Start the drafts that the evening's file of prices or of new ISINs makes possible."""
    drafter, key = user("drafter"), "isins" if "isins" in request.files else "prices"
    try:
        name, content = uploaded_table(key)
        venue = request.form.get("venue", "")
        count, warnings = evening_drafts.run(desk(), agenda(), drafter, venue, key, TableSource(content, name))
    except NoticeError as error:
        return board.page(error_lines(error)), 422
    flash(f"Drafts started: {count}. Look at each, and submit it." if count else "No draft was started.")
    flash_warnings(warnings)
    return redirect(url_for("board.index"), 303)
