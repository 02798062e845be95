"""This module logs users in and out, and refuses the requests of anybody who is not logged in."""

import json
import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import Blueprint, Flask, abort, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user
from flask_wtf.csrf import CSRFProtect

from noticegen.core.values.findings import NoticeError
from noticegen.desk.records import logins
from noticegen.desk.records.accounts import User
from noticegen.web.context import desk, error_lines

pages = Blueprint("access", __name__)
_PUBLIC = ("access.login", "static")
_OWN_ACCOUNT = ("access.logout", "administration.password")
_NEVER_RESUMED = ("csrf_token", "form_id", "password")


@dataclass(eq=False)
class _Login(UserMixin):  # type: ignore[misc]
    id: str
    account: User


def _load(token: str) -> _Login | None:
    account = logins.user_of(desk(), token)
    return _Login(token, account) if account else None


def guard(app: Flask) -> None:
    """Make every page but the login need a logged-in user, and every form a CSRF token."""
    LoginManager(app, add_context_processor=False).user_loader(_load)
    app.context_processor(lambda: {"me": g.get("me")})
    app.before_request(_require_login)  # before the CSRF check, since the CSRF token can expire with the login
    app.before_request(_keep_auditors_to_reading)
    CSRFProtect(app)


def _keep_auditors_to_reading() -> None:
    """Refuse every form that an auditor posts, except those for their own login. No other request changes the desk."""
    is_exempt = request.endpoint in _PUBLIC + _OWN_ACCOUNT
    if request.method not in ("GET", "HEAD") and not is_exempt and not g.me.may_change:
        abort(403)


def _require_login() -> ResponseReturnValue | None:
    if request.endpoint in _PUBLIC:
        return None
    if current_user.is_authenticated:
        g.me = current_user.account
        return None
    if request.method in ("GET", "HEAD"):
        return redirect(url_for("access.login", next=request.full_path.removesuffix("?")))
    typed = _values_to_resume()
    if typed is None:
        return _login_page("", ""), 401
    return _login_page(request.path, json.dumps(typed)), 401


def _values_to_resume() -> list[tuple[str, str]] | None:
    """Return the posted values that may be posted again after a login, or None if there are none to keep.

    A form from another site is never kept, since posting it again would give it a valid CSRF token.
    """
    if urlsplit(request.headers.get("Origin", "")).netloc != request.host or request.endpoint in _PUBLIC + _OWN_ACCOUNT:
        return None
    return [(name, value) for name, value in request.form.items(multi=True) if name not in _NEVER_RESUMED]


def resume_page() -> str | None:
    """Return a page that offers to post the form again, after a login in another tab has outdated its CSRF token."""
    typed = _values_to_resume()
    return None if typed is None else render_template("resume.html", target=request.path, typed=typed)


def _login_page(target: str, typed: str, problems: list[str] | None = None) -> str:
    return render_template("login.html", target=target, typed=typed, problems=problems)


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    target, typed = request.values.get("next", ""), request.form.get("typed", "")
    if not re.fullmatch(r"/(?!/)[\w/?=&%+.-]*", target, re.A):
        target = url_for("board.index")
    if request.method != "POST":
        return _login_page(target, "")
    try:
        token = logins.log_in(desk(), request.form["name"], request.form["password"], request.remote_addr or "")
    except NoticeError as error:
        return _login_page(target, typed, error_lines(error)), 429 if error.findings[0].check == "locked" else 401
    login_user(_load(token))
    try:
        return render_template("resume.html", target=target, typed=[(str(k), str(v)) for k, v in json.loads(typed)])
    except (ValueError, TypeError):
        return redirect(target, 303)


@pages.post("/logout")
def logout() -> ResponseReturnValue:
    logins.log_out(desk(), current_user.id)
    logout_user()
    session.clear()
    return redirect(url_for("access.login"), 303)
