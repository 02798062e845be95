"""A contract's terms from notice to notice."""

from flask import Blueprint, render_template, request

from noticegen.desk.archive.history import history_of
from noticegen.rendering.data.book import history_rows
from noticegen.web.context import desk

pages = Blueprint("history", __name__, url_prefix="/history")


@pages.get("")
def show() -> str:
    name = request.args.get("name", "").strip()[:100]
    found = history_of(desk(), name) if name else []
    return render_template(
        "history.html", name=name, contracts=[(entries[0], history_rows(entries)) for entries in found]
    )
