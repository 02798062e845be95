"""These routes show the report of notices sent, and download it or a dossier. Every role may use them."""

import datetime

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.evidence import dossier, report
from noticegen.desk.records import notices
from noticegen.web.context import desk, download, error_lines, typed_date

pages = Blueprint("evidence", __name__)


@pages.get("/notices/<int:notice_id>/dossier")
def download_dossier(notice_id: int) -> Response:
    return download(dossier.file_name(notices.notice(desk(), notice_id)), dossier.dossier(desk(), notice_id))


@pages.get("/report")
def show_report() -> ResponseReturnValue:
    today = datetime.date.today()
    typed = {"From": request.args.get("from", str(today.replace(day=1))), "To": request.args.get("to", str(today))}
    try:
        first_day, last_day = (typed_date(text, label) for label, text in typed.items())
        rows = report.rows(desk(), first_day, last_day)
    except NoticeError as error:
        return render_template("report.html", typed=typed, rows=None, problems=error_lines(error)), 422
    if "download" in request.args:
        return download(f"notices-{first_day}-to-{last_day}.csv", report.as_csv(rows))
    return render_template("report.html", typed=typed, rows=rows)
