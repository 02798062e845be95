"""On this page an administrator registers the notices that went out before the desk was in use."""

import posixpath
from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import IO

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError, quoted
from noticegen.desk.records import venues
from noticegen.desk.records.drafts import UploadedFiles
from noticegen.desk.register import earlier
from noticegen.desk.store.database import not_allowed
from noticegen.reading.tables.earlier_file import read_earlier_rows
from noticegen.reading.tables.table import TableSource
from noticegen.web.context import desk, error_lines, flash_warnings, uploaded_table, uploads, user

pages = Blueprint("earlier", __name__, url_prefix="/earlier")


class _ChosenFiles(UploadedFiles):
    """The uploads, as they are seen from one of the folders that the table names.

    A browser leaves out a file's folder, so one name may not stand for two paths, such as a/1.pdf and b/1.pdf.
    """

    def __init__(self, contents: Mapping[str, bytes], paths: dict[str, str], folder: str) -> None:
        """`paths` is shared by all folders. It has the path that each upload was first taken for."""
        super().__init__(contents)
        self._paths, self._folder = paths, folder

    def _open(self, name: str) -> IO[bytes]:
        path = posixpath.normpath(posixpath.join(self._folder, name))
        file = super()._open(name)
        if self._paths.setdefault(posixpath.basename(path), path) != path:
            raise _same_name(posixpath.basename(path))
        return file


def _same_name(name: str) -> NoticeError:
    return not_allowed(f"Several files are called {quoted(name)}. Rename them, or use the command instead.")


def _chosen_files() -> earlier.FilesIn:
    for name, count in Counter(file.filename for file in request.files.getlist("files")).items():
        if name and count > 1:
            raise _same_name(name)
    return partial(_ChosenFiles, uploads("files"), {})


def _page(problems: list[str] | None = None) -> str:
    return render_template("earlier.html", venues=venues.offered_ids(desk()), problems=problems)


@pages.get("")
def show() -> str:
    user("administrator")
    return _page()


@pages.post("")
def upload() -> ResponseReturnValue:
    administrator = user("administrator")
    try:
        name, content = uploaded_table("table")
        rows = earlier.in_sending_order(read_earlier_rows(TableSource(content, name)))
        venue, replaces = request.form.get("venue", ""), "replace" in request.form
        done = earlier.register(desk(), venue, rows, _chosen_files(), replaces, administrator.name)
    except NoticeError as error:
        return _page(["Nothing was registered.", *error_lines(error)]), 422
    flash(str(done))
    flash_warnings(done.remarks)
    return redirect(url_for("board.search"), 303)
