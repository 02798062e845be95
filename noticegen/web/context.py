"""These helpers give every page the open desk, the logged-in user, uploads, downloads and the text of errors."""

import datetime
import io
import posixpath
import textwrap

from flask import Response, abort, current_app, flash, g, request, send_file
from flask_login import current_user

from noticegen.core.values.findings import MOST_LISTED, Finding, NoticeError
from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.opening import open_desk
from noticegen.desk.records.accounts import User
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.files import MemoryFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.values.codes import parse_text
from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.text import BadValue
from noticegen.web.team_mail import tell_team

_MOST_WARNINGS = 10
_LONGEST_WARNING = 400


def desk() -> Desk:
    if "desk" not in g:
        g.desk = open_desk(current_app.config["DESK"])
    opened: Desk = g.desk
    return opened


def agenda() -> Agenda:
    """Return the agenda that all requests share, so that its tasks are not worked out anew for each page."""
    kept: Agenda = current_app.extensions.setdefault("agenda", Agenda())
    return kept


def close_desk(error: BaseException | None) -> None:
    if opened := g.pop("desk", None):
        with opened:
            tell_team(opened, agenda())


def user(role: str | None = None) -> User:
    """Return the logged-in user. If a role is given and they lack it, refuse the request."""
    found: User = current_user.account
    if role and role not in found.roles:
        abort(403)
    return found


def user_or_auditor(role: str) -> User:
    """Return the logged-in user, who must have this role or be an auditor."""
    return user() if "auditor" in user().roles else user(role)


def utc_time(timestamp: str) -> str:
    return f"{datetime.datetime.fromisoformat(timestamp):%Y-%m-%d %H:%M} UTC"


def finding_line(finding: Finding) -> str:
    return f"{finding.where}: {finding.message}".removeprefix(": ")


def error_lines(error: NoticeError) -> list[str]:
    return list(map(finding_line, error.findings[:MOST_LISTED]))


def flash_warnings(warnings: list[str]) -> None:
    """Show as many warnings on the next page as the session's cookie can carry, and count the rest."""
    for warning in warnings[:_MOST_WARNINGS]:
        flash(textwrap.shorten(warning, _LONGEST_WARNING), "warning")
    if len(warnings) > _MOST_WARNINGS:
        flash(f"Further warnings that are not shown: {len(warnings) - _MOST_WARNINGS}.", "warning")


def uploads(field: str) -> dict[str, bytes]:
    """Return the contents of the files chosen in a field, by their names without folders."""
    found = {}
    for file in request.files.getlist(field):
        if name := posixpath.basename((file.filename or "").replace("\\", "/")):
            try:
                found[parse_text(name[-120:]).lstrip(".") or "upload"] = file.read()
            except BadValue:
                found["upload"] = file.read()
    return found


def uploaded_table(field: str) -> tuple[str, bytes]:
    """Return the name and content of the table chosen in a field. Refuse it if it is missing or too large."""
    for name, content in uploads(field).items():
        return name, MemoryFiles({name: content}).read(name, TABLE_BYTES)
    raise not_allowed("Choose a file first.")


def typed_date(text: str, label: str) -> datetime.date:
    """Return the date typed in the field with this label, or refuse it."""
    try:
        return parse_date(text)
    except BadValue as error:
        raise not_allowed(f"{label}: {error}") from None


def download(name: str, content: bytes) -> Response:
    """Answer with a file to save, so that nothing that a user uploaded can run as a page of the desk."""
    kind = "application/pdf" if name.endswith(".pdf") else "application/octet-stream"
    response = send_file(io.BytesIO(content), kind, as_attachment=True, download_name=posixpath.basename(name))
    response.headers["Cache-Control"] = "no-store"
    return response
