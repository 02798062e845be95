"""The page on which an administrator registers the notices from before the desk."""

import posixpath
from collections import Counter

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError, quoted
from noticegen.desk.records import venues
from noticegen.desk.records.drafts import UploadedFiles
from noticegen.desk.register import earlier
from noticegen.desk.store.database import not_allowed
from noticegen.reading.files import Files
from noticegen.reading.tables.earlier_file import EarlierRow, read_earlier_rows
from noticegen.reading.tables.table import Source
from noticegen.web.context import desk, one_table, sentences, uploads, user

pages = Blueprint("earlier", __name__, url_prefix="/earlier")


def _page(problems: list[str] | None = None) -> str:
    return render_template("earlier.html", venues=venues.known_ids(desk()), problems=problems)


@pages.get("")
def show() -> str:
    user("administrator")
    return _page()


@pages.post("")
def upload() -> ResponseReturnValue:
    administrator, files = user("administrator"), uploads("files")
    try:
        name, content = one_table("table")
        rows = earlier.in_sending_order(read_earlier_rows(Source(content, name)))
        _require_distinct_names(rows)
        venue, replaces = request.form.get("venue", ""), "replace" in request.form
        done = earlier.register(desk(), venue, rows, lambda folder: UploadedFiles(files), replaces, administrator.name)
    except NoticeError as error:
        return _page(["Nothing was registered.", *sentences(error)]), 422
    flash(str(done))
    for remark in done.remarks:
        flash(remark, "warning")
    return redirect(url_for("board.search"), 303)


def _require_distinct_names(rows: list[EarlierRow]) -> None:
    """A browser leaves out a file's folder, so 2023/12.pdf could not be told from 2024/12.pdf."""
    paths = {Files.beside("", path) for row in rows for path in (row.file, row.event) if path}
    chosen = [file.filename or "" for file in request.files.getlist("files")]
    for names in (paths, chosen):
        for name, count in Counter(map(posixpath.basename, names)).items():
            if count > 1:
                raise not_allowed(f"Several files are called {quoted(name)}. Rename them, or use the command instead.")
