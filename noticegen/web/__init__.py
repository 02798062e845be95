"""The web package is the desk's front end for browsers: a Flask application over `noticegen.desk`.

Each module in `_PAGES` has the routes of one page or a few, and `context` has what they share. The `form` modules build
a draft's form from the declarations of the event file's keys, and read it back. Start reading at `board.py`, and then
`drafting.py`.
"""

import logging
import mimetypes
import sqlite3
from pathlib import Path, PurePosixPath
from typing import Any

from flask import Flask, Response, current_app, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from jinja2 import StrictUndefined
from waitress import server
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from noticegen.core.values.findings import NoticeError
from noticegen.desk.opening import open_desk
from noticegen.desk.records import logins
from noticegen.desk.store import log
from noticegen.reading.limits import MEGABYTE, TABLE_BYTES
from noticegen.rendering.worksheet import change_name
from noticegen.web import (
    access,
    administration,
    announcements,
    board,
    drafting,
    earlier,
    evidence,
    history,
    instrument_list,
    member_list,
    notices,
    repeated_forms,
    sending,
)
from noticegen.web.context import close_desk, error_lines, utc_time
from noticegen.web.proxy import trusting_proxy

UPLOAD_BYTES = TABLE_BYTES + 10 * MEGABYTE
_PAGES = (
    access,
    board,
    announcements,
    drafting,
    notices,
    sending,
    history,
    evidence,
    member_list,
    instrument_list,
    earlier,
    administration,
)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_EXPLANATIONS = {
    403: "Your account does not have the role for this. Ask whoever administers the desk.",
    404: "There is no such page. Start from the board.",
    413: f"That is more than the limit of {UPLOAD_BYTES // MEGABYTE} MB for files, or 10 MB for typed text.",
    500: "The fault is in the server's log. Tell whoever administers the desk.",
}


def create_app(folder: Path, behind_tls: bool = False) -> Flask:
    app = Flask(__name__)
    for ending, media_type in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(media_type, ending)  # Windows takes them from its registry, which may say text/plain
    with open_desk(folder) as desk:
        app.secret_key = logins.signing_key(desk)
    app.config.update(
        DESK=folder,
        SESSION_COOKIE_NAME="__Host-noticegen" if behind_tls else "noticegen",
        SESSION_COOKIE_SECURE=behind_tls,
        SESSION_COOKIE_SAMESITE="Lax",
        WTF_CSRF_TIME_LIMIT=None,  # a form may stay open all day; the login has its own limit
        MAX_CONTENT_LENGTH=UPLOAD_BYTES,
        MAX_FORM_MEMORY_SIZE=10 * MEGABYTE,
        MAX_FORM_PARTS=50_000,
    )
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(in_words=log.in_words, change_name=change_name, utc_time=utc_time)
    access.guard(app)
    for pages in _PAGES:
        app.register_blueprint(pages.pages)
    repeated_forms.guard(app)
    app.teardown_appcontext(close_desk)
    app.after_request(_with_headers)
    for kind in (NoticeError, HTTPException, sqlite3.DatabaseError):
        app.register_error_handler(kind, _error_page)
    return app


def create_server(folder: Path, host: str, port: int, proxy: str | None = None) -> Any:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    app = create_app(folder, bool(proxy))
    return server.create_server(
        trusting_proxy(proxy, app) if proxy else app,
        host=host,
        port=port,
        threads=8,
        clear_untrusted_proxy_headers=not proxy,
        # This limit is higher than the application's, which has a page to explain itself.
        max_request_body_size=2 * UPLOAD_BYTES,
    )


def _with_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _parent_page(path: str) -> str:
    """Return the nearest page above an address that only takes forms: /notices/3 for /notices/3/review."""
    pages = current_app.url_map.bind("")
    return next(str(above) for above in PurePosixPath(path).parents if pages.test(str(above), "GET"))


def _error_page(error: Exception) -> ResponseReturnValue:
    if isinstance(error, NoticeError):
        status, lines = 404 if error.findings[0].check == "no-notice" else 409, error_lines(error)
    elif isinstance(error, CSRFError):
        if page := access.resume_page():
            return page, 400
        status, lines = 400, ["The form is out of date, or came from another site. Go back, reload it and try again."]
    elif isinstance(error, MethodNotAllowed) and request.method == "GET":
        return redirect(_parent_page(request.path))
    elif isinstance(error, HTTPException):
        status = error.code or 500
        lines = [_EXPLANATIONS.get(status, "The request cannot be understood. Go back and try again.")]
    else:
        status, lines = 503, [f"The desk's file cannot be used ({error}). Tell whoever administers the desk."]
    return render_template("error.html", lines=lines), status
