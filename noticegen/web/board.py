"""The board, and the search."""

from flask import Blueprint, render_template, request

from noticegen.desk.register import drafts, notices
from noticegen.web.context import desk, user

pages = Blueprint("board", __name__)
_SECTION, _PAGE = 15, 50


@pages.get("/")
def index() -> str:
    sections = {
        "Waiting for you": notices.waiting_for(desk(), user(), _SECTION + 1),
        "Due, by ex-date": notices.due(desk(), _SECTION + 1),
        "Sent": notices.lately_sent(desk(), _SECTION + 1),
    }
    own = drafts.owned_by(desk(), user())
    return render_template("board.html", sections=sections, most=_SECTION, drafts=own, states=notices.STATES)


@pages.get("/search")
def search() -> str:
    words, state = request.args.get("words", ""), request.args.get("state", "")
    skip = min(max(request.args.get("skip", 0, type=int), 0), 10**9)
    found = notices.search(desk(), words, state, _PAGE + 1, skip)
    older = {"words": words, "state": state, "skip": skip + _PAGE} if len(found) > _PAGE else None
    return render_template("search.html", found=found[:_PAGE], older=older, states=notices.STATES)
