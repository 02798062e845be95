"""The report's page, and the downloads of the report and of a dossier. Every role may have them."""

import datetime

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.evidence import dossier, report
from noticegen.desk.records import notices
from noticegen.desk.store.database import not_allowed
from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.text import BadValue
from noticegen.web.context import desk, download, sentences

pages = Blueprint("evidence", __name__)


@pages.get("/notices/<int:notice_id>/dossier")
def download_dossier(notice_id: int) -> Response:
    return download(dossier.file_name(notices.notice(desk(), notice_id)), dossier.dossier(desk(), notice_id))


@pages.get("/report")
def show_report() -> ResponseReturnValue:
    today = datetime.date.today()
    typed = {"From": request.args.get("from", str(today.replace(day=1))), "To": request.args.get("to", str(today))}
    try:
        first_day, last_day = (_day(label, text) for label, text in typed.items())
        rows = report.rows(desk(), first_day, last_day)
    except NoticeError as error:
        return render_template("report.html", typed=typed, rows=None, problems=sentences(error)), 422
    if "download" in request.args:
        return download(f"notices-{first_day}-to-{last_day}.csv", report.as_csv(rows))
    return render_template("report.html", typed=typed, rows=rows)


def _day(label: str, text: str) -> datetime.date:
    try:
        return parse_date(text)
    except BadValue as error:
        raise not_allowed(f"{label}: {error}") from None
