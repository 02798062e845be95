"""The member list. Reviewers may change it, since it decides who gets a notice."""

import csv
import io
from collections.abc import Sequence

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.findings import MOST_LISTED, Finding, NoticeError
from noticegen.desk.people import members
from noticegen.desk.store import log
from noticegen.desk.store.database import not_allowed
from noticegen.reading.files import MemoryFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.rendering.data.sheets import csv_file
from noticegen.web.context import desk, download, sentence, sentences, uploads, user

pages = Blueprint("members", __name__, url_prefix="/members")
_COLUMNS = ("firm", "email", "venues")


def _rows() -> list[tuple[str, ...]]:
    return [(member.firm, member.email, ", ".join(member.venues)) for member in members.members(desk())]


def _version() -> str:
    return log.digest(repr(_rows()).encode())


def _page(problems: list[str] | None = None, typed: Sequence[Sequence[str]] | None = None) -> str:
    return render_template(
        "members.html",
        rows=typed or [*_rows(), *[("", "", "")] * 3],
        count=len(_rows()),
        version=request.form.get("version") or _version(),
        history=log.history(desk(), None, 20),
        problems=problems,
    )


def _saved(warnings: list[str]) -> ResponseReturnValue:
    for line in [f"Saved. Addresses on the list: {len(_rows())}.", *warnings[:5]]:
        flash(line)
    return redirect(url_for(".show"), 303)


def _by_row(finding: Finding) -> str:
    where = finding.where
    return f"Row {where.line - 1}, {where.key}: {finding.message}" if where.line and where.key else finding.message


@pages.get("")
def show() -> str:
    return _page()


@pages.post("")
def edit() -> ResponseReturnValue:
    reviewer, out = user("reviewer"), io.StringIO()
    typed = list(zip(*map(request.form.getlist, _COLUMNS), strict=False))
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([_COLUMNS, *typed])
    try:
        with desk().transaction():
            if request.form.get("version") != _version():
                raise not_allowed("Someone else has changed the list meanwhile. Open Members in a new tab to see it.")
            warnings = members.load_members(desk(), out.getvalue().encode(), "the list", reviewer)
    except NoticeError as error:
        return _page(list(map(_by_row, error.findings[:MOST_LISTED])), typed), 422
    return _saved(list(map(_by_row, warnings)))


@pages.post("/file")
def upload() -> ResponseReturnValue:
    reviewer, files = user("reviewer"), uploads("file")
    try:
        for name in files:
            warnings = members.load_members(desk(), MemoryFiles(files).read(name, TABLE_BYTES), name, reviewer)
            return _saved(list(map(sentence, warnings)))
        raise not_allowed("Choose a file first.")
    except NoticeError as error:
        return _page(sentences(error)), 422


@pages.get("/file")
def table() -> Response:
    return download("members.csv", csv_file(_COLUMNS, _rows()))
