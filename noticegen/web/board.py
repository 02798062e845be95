"""These routes show the board of tasks, a corporate action's page, and the search."""

import datetime

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.notices.kind import STAGES
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import agenda, overview, rules
from noticegen.desk.actions.tasks import columns_of, tasks_among
from noticegen.desk.records import drafts, notices
from noticegen.desk.records.search import search as search_notices
from noticegen.desk.register.comparing import broken_contracts
from noticegen.web import context
from noticegen.web.context import desk, error_lines, user

pages = Blueprint("board", __name__)
_RECENTLY_SENT, _PAGE_SIZE = 10, 50
_FILTERS = {"state": notices.STATES, "standing": rules.STANDINGS}


def _rows_to_skip() -> int:
    return min(max(request.args.get("skip", 0, type=int), 0), 10**9)


def page(problems: list[str] | None = None) -> str:
    """Return one page of the board. The pages run through its sections as if they were one list."""
    sections = context.agenda().sections(desk(), datetime.date.today())
    due = [*sections[agenda.TODAY], *sections[agenda.OVERDUE][:_PAGE_SIZE]]
    evening_venues = dict.fromkeys(task.columns.venue.casefold() for task in due if task.stage_to_draft in STAGES)
    first, next_page = _rows_to_skip(), _rows_to_skip() + _PAGE_SIZE
    shown, rows_above = {}, 0
    with desk().transaction(writing=False):
        for name, tasks in sections.items():
            on_page = tasks[max(first - rows_above, 0) : max(next_page - rows_above, 0)]
            shown[name] = list(agenda.assigned(desk(), on_page))
            rows_above += len(tasks)
        return render_template(
            "board.html",
            sections=shown,
            counts={name: len(tasks) for name, tasks in sections.items()},
            next_page=next_page if next_page < rows_above else None,
            sent=[overview.line_of(desk(), sent) for sent in notices.lately_sent(desk(), _RECENTLY_SENT)],
            drafts=drafts.owned_by(desk(), user()),
            colleagues_drafts=drafts.of_colleagues(desk(), user()),
            broken=list(broken_contracts(desk())),
            evening_venues=list(evening_venues),
            filters=_FILTERS,
            problems=problems,
        )


@pages.get("/")
def index() -> str:
    return page()


@pages.post("/aside")
def put_aside() -> ResponseReturnValue:
    try:
        if notice_id := request.form.get("take-up", type=int):
            agenda.take_up(desk(), user(), notice_id)
        elif chosen := list(dict.fromkeys(request.form.getlist("notice", type=int))):
            agenda.put_aside(desk(), user(), chosen, request.form.get("reason", ""))
            flash("The ticked rows are now under Put aside, at the end of the board.")
        else:
            return page(["Tick the rows to put aside."]), 422
    except NoticeError as error:
        return page(error_lines(error)), 409
    return redirect(url_for(".index"), 303)


@pages.get("/notices/<int:notice_id>/action")
def action(notice_id: int) -> str:
    """Show the corporate actions that a notice is about, each with its tasks and its notices."""
    with desk().transaction(writing=False):
        related = overview.overview(desk(), notice_id)
        actions, lines = related.actions, {line.notice.id: line for line in related.notices}
        tasks = list(tasks_among(desk(), actions[0].related, datetime.date.today())) if actions else []
        cards = []
        # Corporate actions that have all their notices in common, as those of one day's dividends do, share a card.
        for group in dict.fromkeys(tuple(action.notices) for action in actions):
            own = next(notice for notice in group if notice.id == notice_id)
            topic = columns_of([action for action in actions if tuple(action.notices) == group], own)
            ids = [notice.id for notice in group]
            own_tasks = [task for task in tasks if task.notice_id in ids]
            if topic.codes:
                own_tasks = [task for task in own_tasks if task.columns.codes & topic.codes]
            cards.append((topic, list(agenda.assigned(desk(), own_tasks)), [lines[number] for number in ids]))
        return render_template("action.html", cards=cards)


@pages.get("/search")
def search() -> str:
    asked, skip = {name: request.args.get(name, "") for name in ("words", *_FILTERS)}, _rows_to_skip()
    among = rules.with_standing(desk(), asked["standing"]) if asked["standing"] else None
    found = search_notices(desk(), asked["words"], asked["state"], _PAGE_SIZE + 1, skip, among)
    older = asked | {"skip": str(skip + _PAGE_SIZE)} if len(found) > _PAGE_SIZE else None
    shown = [overview.line_of(desk(), hit) for hit in found[:_PAGE_SIZE]]
    return render_template("search.html", found=shown, older=older, filters=_FILTERS)
