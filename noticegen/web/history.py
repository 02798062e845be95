"""The History page shows a contract's terms from notice to notice."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.desk.archive.history import history_of
from noticegen.desk.records import notices
from noticegen.rendering.data.book import history_rows
from noticegen.web.context import desk

pages = Blueprint("history", __name__, url_prefix="/history")


@pages.get("")
def show() -> str:
    name = request.args.get("name", "").strip()[:100]
    found = history_of(desk(), name) if name else []
    contracts = [(entries[0], history_rows(entries)) for entries in found]
    numbers = {entry.record.number for entries in found for entry in entries}
    return render_template("history.html", name=name, contracts=contracts, numbers=numbers)


@pages.get("/notice")
def notice() -> ResponseReturnValue:
    """Open the notice that a record names by its venue and number. Another venue may have used the same number."""
    for found in notices.numbered(desk(), request.args["number"]):
        if found.venue.casefold() == request.args["venue"].casefold():
            return redirect(url_for("notices.show", notice_id=found.id))
    abort(404)
