"""The board, a corporate action's page, and the search."""

import datetime
from itertools import islice

from flask import Blueprint, render_template, request

from noticegen.desk.actions import agenda, overview
from noticegen.desk.records import drafts, notices
from noticegen.desk.records import search as finding
from noticegen.web.context import desk, user

pages = Blueprint("board", __name__)
_LATELY_SENT, _PAGE = 10, 50


def _skip() -> int:
    return min(max(request.args.get("skip", 0, type=int), 0), 10**9)


@pages.get("/")
def index() -> str:
    skip = _skip()
    with desk().transaction(writing=False):
        rows = list(islice(agenda.agenda(desk(), datetime.date.today()), skip, skip + _PAGE + 1))
        return render_template(
            "board.html",
            agenda=rows[:_PAGE],
            later=skip + _PAGE if rows[_PAGE:] else None,
            sent=[overview.listed(desk(), sent) for sent in notices.lately_sent(desk(), _LATELY_SENT)],
            drafts=drafts.owned_by(desk(), user()),
            bounced=notices.recent_bounces(desk()),
            states=notices.STATES,
        )


@pages.get("/notices/<int:notice_id>/action")
def action(notice_id: int) -> str:
    """Any notice on an action leads to it."""
    with desk().transaction(writing=False):
        place = overview.overview(desk(), notice_id)
        together: dict[tuple[int, ...], list[agenda.Item]] = {}
        for action in place.actions:
            ids = tuple(filed.id for filed in action.notices)
            together.setdefault(ids, []).append(agenda.Item(desk(), action, datetime.date.today()))
        by_id = {filed.notice.id: filed for filed in place.notices}
        actions = [(items, [by_id[number] for number in ids]) for ids, items in together.items()]
        return render_template("action.html", actions=actions)


@pages.get("/search")
def search() -> str:
    words, state, skip = request.args.get("words", ""), request.args.get("state", ""), _skip()
    found = finding.search(desk(), words, state, _PAGE + 1, skip)
    older = {"words": words, "state": state, "skip": skip + _PAGE} if len(found) > _PAGE else None
    shown = [overview.listed(desk(), hit) for hit in found[:_PAGE]]
    return render_template("search.html", found=shown, older=older, states=notices.STATES)
