"""What every page has at hand: the desk, the user, and ways to answer."""

import datetime
import io
import posixpath

from flask import Response, abort, current_app, g, request, send_file
from flask_login import current_user

from noticegen.core.values.findings import MOST_LISTED, Finding, NoticeError
from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.opening import open_desk
from noticegen.desk.records.accounts import User
from noticegen.desk.store.database import Desk, not_allowed
from noticegen.reading.files import MemoryFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.values.codes import parse_text
from noticegen.reading.values.text import BadValue
from noticegen.web.team_mail import tell_team


def desk() -> Desk:
    if "desk" not in g:
        g.desk = open_desk(current_app.config["DESK"])
    opened: Desk = g.desk
    return opened


def agenda() -> Agenda:
    kept: Agenda = current_app.extensions.setdefault("agenda", Agenda())
    return kept


def close_desk(error: BaseException | None) -> None:
    if opened := g.pop("desk", None):
        with opened:
            tell_team(opened, agenda())


def user(role: str | None = None) -> User:
    """Whoever is logged in. Without the role, the request ends here."""
    found: User = current_user.account
    if role and role not in found.roles:
        abort(403)
    return found


def reader(role: str) -> User:
    """Return whoever is logged in, for a page that only this role and auditors may read."""
    return user() if "auditor" in user().roles else user(role)


def moment(timestamp: str) -> str:
    return f"{datetime.datetime.fromisoformat(timestamp):%Y-%m-%d %H:%M} UTC"


def sentence(finding: Finding) -> str:
    return f"{finding.where}: {finding.message}".removeprefix(": ")


def sentences(error: NoticeError) -> list[str]:
    return list(map(sentence, error.findings[:MOST_LISTED]))


def uploads(field: str) -> dict[str, bytes]:
    """The files chosen in a field, by the last part of their names."""
    found = {}
    for file in request.files.getlist(field):
        if name := posixpath.basename((file.filename or "").replace("\\", "/")):
            try:
                found[parse_text(name[-120:]).lstrip(".") or "upload"] = file.read()
            except BadValue:
                found["upload"] = file.read()
    return found


def one_table(field: str) -> tuple[str, bytes]:
    for name, content in uploads(field).items():
        return name, MemoryFiles({name: content}).read(name, TABLE_BYTES)
    raise not_allowed("Choose a file first.")


def download(name: str, content: bytes) -> Response:
    """Always as a file to save, so that nothing a user uploaded runs as a page of the desk."""
    kind = "application/pdf" if name.endswith(".pdf") else "application/octet-stream"
    response = send_file(io.BytesIO(content), kind, as_attachment=True, download_name=posixpath.basename(name))
    response.headers["Cache-Control"] = "no-store"
    return response
