"""The Members page shows the member list. Only reviewers may change it, since it decides who gets a notice."""

import codecs
import csv
import datetime
import io
from collections.abc import Sequence
from itertools import zip_longest

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import MOST_LISTED, Finding, NoticeError
from noticegen.desk.records import members
from noticegen.desk.records.accounts import User
from noticegen.desk.store import log, uploads
from noticegen.desk.store.database import not_allowed
from noticegen.reading.tables.member_file import Member
from noticegen.rendering.data.csv_tables import csv_file
from noticegen.rendering.data.xlsx import workbook
from noticegen.web.context import desk, download, error_lines, finding_line, uploaded_table, user, utc_time

pages = Blueprint("members", __name__, url_prefix="/members")
_COLUMNS = ("firm", "email", "venues")


def _rows() -> list[tuple[str, ...]]:
    return [(member.firm, member.email, ", ".join(member.venues)) for member in members.members(desk())]


def _page(problems: list[str] | None = None, typed: Sequence[Sequence[str]] | None = None) -> str:
    """Show the list, or the rows as they were typed. A row's last value is the address that it is stored under."""
    stored = [(firm, email, venues, email) for firm, email, venues in _rows()]
    return render_template(
        "members.html",
        rows=typed or stored + [("", "", "", "")] * 3,
        count=len(_rows()),
        version=request.form.get("version") if typed else members.version(desk()),
        earlier=members.earlier_lists(desk()),
        history=log.history(desk(), None, 20),
        problems=problems,
    )


def _saved(what: str = "Saved.") -> ResponseReturnValue:
    flash(f"{what} Addresses on the list: {len(_rows())}.")
    return redirect(url_for(".show"), 303)


def _replace(listed: list[Member], reviewer: User) -> None:
    with desk().transaction():
        if request.form.get("version") != members.version(desk()):
            raise not_allowed("The list has changed since this page was loaded. Open Members in a new tab to see it.")
        members.replace(desk(), listed, reviewer)


def _preview(heading: str, listed: list[Member], confirm: str, notes: list[str], **more: object) -> str:
    fields = {"confirm": confirm, "version": members.version(desk()), **more}
    changes = members.changes(desk(), listed)
    return render_template("changes.html", heading=heading, changes=changes, fields=fields, notes=notes)


def _by_row(finding: Finding) -> str:
    where = finding.where
    return f"Row {where.line - 1}, {where.key}: {finding.message}" if where.line and where.key else finding.message


@pages.get("")
def show() -> str:
    return _page()


@pages.post("")
def edit() -> ResponseReturnValue:
    reviewer, out = user("reviewer"), io.StringIO()
    columns = [request.form.getlist(name) for name in (*_COLUMNS, "stored")]
    typed = list(zip_longest(*columns, fillvalue=""))
    removed = request.form.get("remove")
    # The removed row stays as an empty line, so that a message has the row numbers that the page shows.
    kept = [() if stored == removed else (firm, email, venues) for firm, email, venues, stored in typed]
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([_COLUMNS, *kept])
    try:
        _replace(members.read(desk(), out.getvalue().encode(), "the list")[0], reviewer)
    except NoticeError as error:
        return _page(list(map(_by_row, error.findings[:MOST_LISTED])), typed), 422
    return _saved(f"Removed {removed}." if removed else "Saved.")


@pages.post("/file")
def upload() -> ResponseReturnValue:
    reviewer = user("reviewer")
    try:
        if "confirm" not in request.form:
            name, content = uploaded_table("file")
            listed, warnings = members.read(desk(), content, name)
            held = uploads.keep(desk(), reviewer.name, "members", name, content)
            return _preview(name, listed, held, list(map(finding_line, warnings)))
        with desk().transaction():
            name, content = uploads.take(desk(), reviewer.name, "members", request.form["confirm"])
            _replace(members.read(desk(), content, name)[0], reviewer)
    except NoticeError as error:
        return _page(error_lines(error)), 422
    return _saved()


@pages.post("/previous")
def go_back() -> ResponseReturnValue:
    reviewer = user("reviewer")
    try:
        chosen, listed = members.earlier(desk(), request.form.get("entry", type=int))
        if "confirm" not in request.form:
            return _preview(f"The list of {utc_time(chosen.at)}", listed, "yes", [], entry=chosen.entry)
        _replace(listed, reviewer)
    except NoticeError as error:
        return _page(error_lines(error)), 422
    return _saved()


@pages.get("/file")
def download_csv() -> Response:
    # Without the byte order mark, Excel reads the letters in the machine's own code page.
    return download("members.csv", codecs.BOM_UTF8 + csv_file(_COLUMNS, _rows()))


@pages.get("/workbook")
def download_workbook() -> Response:
    return download("members.xlsx", workbook(_COLUMNS, {"Members": _rows()}, datetime.date.today()))
