"""The venues' instrument lists. An upload first shows what it would change."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.findings import NoticeError
from noticegen.desk.records import instruments, venues
from noticegen.desk.register import staleness
from noticegen.desk.store import uploads
from noticegen.reading.files import MemoryFiles
from noticegen.web.context import desk, one_table, sentences, user

pages = Blueprint("instruments", __name__, url_prefix="/instruments")


def _page(problems: list[str] | None = None) -> str:
    lists = [
        (venue, loaded_at, len(instruments.underlyings(desk(), venue)), list(staleness.warnings(desk(), venue)))
        for venue, loaded_at in instruments.loaded(desk()).items()
    ]
    return render_template("instruments.html", lists=lists, venues=venues.known_ids(desk()), problems=problems)


@pages.get("")
def show() -> str:
    return _page()


@pages.post("")
def upload() -> ResponseReturnValue:
    venue, kind = request.form.get("venue", ""), f"instruments {request.form.get('venue')}"
    try:
        if "confirm" not in request.form:
            name, content = one_table("file")
            content = instruments.as_table(desk(), venue, MemoryFiles({name: content}), name)
            difference = instruments.difference(desk(), venue, instruments.read(content, name))
            changes = {"New": difference.added, "Gone": difference.removed, "Changed": difference.changed}
            fields = {"venue": venue, "confirm": uploads.hold(desk(), user().name, kind, name, content)}
            heading = f"{name} for {venue}: {difference.rows:,} rows"
            return render_template("changes.html", heading=heading, changes=changes, fields=fields, notes=[])
        name, content = uploads.take(desk(), user().name, kind, request.form["confirm"])
        flash(f"Loaded. Rows on the list: {instruments.load(desk(), venue, content, name, user()):,}.")
    except NoticeError as error:
        return _page(sentences(error)), 422
    return redirect(url_for(".show"), 303)
