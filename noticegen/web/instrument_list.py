"""The Instruments page shows and loads each venue's instrument list. An upload first shows what it would change."""

import datetime

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError, Where
from noticegen.desk.actions import current_list
from noticegen.desk.records import instruments, venues
from noticegen.desk.register import list_checks
from noticegen.desk.store import uploads
from noticegen.desk.store.database import not_allowed
from noticegen.reading.files import MemoryFiles
from noticegen.rendering.data.csv_tables import csv_file
from noticegen.web.context import desk, download, error_lines, typed_date, uploaded_table, user

pages = Blueprint("instruments", __name__, url_prefix="/instruments")


def _page(problems: list[str] | None = None) -> str:
    lists = [
        (
            loaded_list,
            len(instruments.underlyings(desk(), venue)),
            [notice.row for notice in current_list.not_reflected(desk(), loaded_list)],
            list(list_checks.warnings(desk(), venue)),
        )
        for venue, loaded_list in instruments.loaded(desk()).items()
    ]
    return render_template("instruments.html", lists=lists, venues=venues.offered_ids(desk()), problems=problems)


@pages.get("")
def show() -> str:
    return _page()


@pages.get("/<venue>")
def download_csv(venue: str) -> Response:
    loaded_list = current_list.loaded_list_of(desk(), venue, Where())
    day = _optional_date(request.args.get("on", ""), "The list on the day") or datetime.date.today()
    listed = current_list.on_day(desk(), loaded_list, day)
    return download("contracts.csv", csv_file(*listed.table()))


def _optional_date(text: str, label: str) -> datetime.date | None:
    return typed_date(text, label) if text.strip() else None


def _version(venue: str) -> str:
    """Return a text that changes whenever a list is loaded for the venue."""
    loaded_list = instruments.loaded(desk()).get(venue.casefold())
    return str(loaded_list.entry) if loaded_list else ""


@pages.post("")
def upload() -> ResponseReturnValue:
    venue, kind = request.form.get("venue", ""), f"instruments {request.form.get('venue')}"
    try:
        as_of = _optional_date(request.form.get("as_of", ""), "As of")
        if "confirm" not in request.form:
            name, content = uploaded_table("file")
            content = instruments.as_table(desk(), venue, MemoryFiles({name: content}), name)
            difference = instruments.difference(desk(), venue, instruments.read(content, name))
            changes = {"New": difference.added, "Gone": difference.removed, "Changed": difference.changed}
            held = uploads.keep(desk(), user().name, kind, name, content)
            fields = {"venue": venue, "as_of": as_of or "", "confirm": held, "version": _version(venue)}
            heading = f"{name} for {venue}: {difference.rows:,} rows"
            return render_template("changes.html", heading=heading, changes=changes, fields=fields, notes=[])
        with desk().transaction():
            name, content = uploads.take(desk(), user().name, kind, request.form["confirm"])
            if request.form.get("version") != _version(venue):
                raise not_allowed("Another list has been loaded since you saw these changes. Choose the file again.")
            rows = instruments.load(desk(), venue, content, name, user(), as_of)
        flash(f"Loaded. Rows on the list: {rows:,}.")
    except NoticeError as error:
        return _page(error_lines(error)), 422
    return redirect(url_for(".show"), 303)
