"""A contract's terms from notice to notice."""

from flask import Blueprint, render_template, request

from noticegen.core.ledger.history import HistoryEntry
from noticegen.desk.archive.history import history_of
from noticegen.desk.records import notices
from noticegen.rendering.data.book import history_rows
from noticegen.web.context import desk

pages = Blueprint("history", __name__, url_prefix="/history")


@pages.get("")
def show() -> str:
    name = request.args.get("name", "").strip()[:100]
    found = history_of(desk(), name) if name else []
    contracts = [(entries[0], history_rows(entries), _notice_ids(entries)) for entries in found]
    return render_template("history.html", name=name, contracts=contracts)


def _notice_ids(entries: list[HistoryEntry]) -> dict[str, int]:
    """Return the id of each entry's notice by its number, which another venue may also have used."""
    return {
        entry.record.number: notice.id
        for entry in entries
        for notice in notices.numbered(desk(), entry.record.number)
        if notice.is_issued and notice.venue.casefold() == entry.record.stated["venue"].casefold()
    }
