"""These routes let users change their own password, and administrators manage accounts, venues and reminders."""

from pathlib import Path

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.mail import team
from noticegen.desk.records import accounts, logins, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import not_allowed
from noticegen.web.context import desk, error_lines, flash_warnings, uploads, user, user_or_auditor

pages = Blueprint("administration", __name__)
_LATEST_CHANGES = 20


@pages.route("/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("password.html")
    try:
        if request.form.get("new") != request.form.get("again"):
            raise not_allowed("The two new passwords differ. Type them again.")
        # The current password is checked as a login, so that the limit on failed attempts applies.
        logins.log_in(desk(), user().name, request.form.get("password", ""), request.remote_addr or "")
        accounts.change_password(desk(), user(), request.form.get("new", ""))
    except NoticeError as error:
        return render_template("password.html", problems=error_lines(error)), 422
    flash("Your password is changed. Log in with the new one.")
    return redirect(url_for("access.login"), 303)


def _page(problems: list[str] | None = None) -> str:
    return render_template(
        "administration.html",
        users=accounts.users(desk()),
        roles=accounts.ROLES,
        venues=venues.choices(desk()),
        history=log.history(desk(), None, -1 if "all" in request.args else _LATEST_CHANGES),
        problems=problems,
    )


@pages.get("/administration")
def show() -> str:
    user_or_auditor("administrator")
    return _page()


def _install_venue(me: accounts.User) -> None:
    files = uploads("files")
    names = [name for name in files if name.lower().endswith((".yaml", ".yml"))]
    if len(names) != 1 or any(name.lower().endswith(".j2") for name in files):
        raise not_allowed(
            "Choose one venue file, with its logo and font. Template parts need noticegen desk add-venue."
        )
    venues.install(desk(), Path(names[0]), files, me.name)


def _add_account(me: accounts.User, name: str) -> None:
    form = request.form
    accounts.add_user(desk(), name, form.getlist("role"), form.get("password", ""), me, form.get("email", ""))


def _save_account(me: accounts.User, name: str) -> None:
    """Save only what was changed in the form. The rest of it may be out of date, if the tab has been open for long."""
    form = request.form
    if form.get("password"):
        accounts.reset_password(desk(), name, form["password"], me)
    shown, ticked = set(form.getlist("role_shown")), set(form.getlist("role"))
    kept = set(accounts.existing(desk(), name).roles) - (shown - ticked)
    accounts.set_roles(desk(), name, kept | (ticked - shown), me)
    if form.get("email") != form.get("email_shown"):
        accounts.set_email(desk(), name, form.get("email", ""), me)


def _require_still_administrator(me: accounts.User) -> None:
    account = accounts.existing(desk(), me.name)
    if account.disabled or "administrator" not in account.roles:
        raise not_allowed("You would lock yourself out. Ask another administrator.")


@pages.post("/administration/remind")
def remind() -> ResponseReturnValue:
    user("administrator")
    try:
        reminded, problems = team.remind(desk(), team.SECONDS_FOR_A_MESSAGE)
    except NoticeError as error:
        return _page(error_lines(error)), 409
    flash(f"People reminded: {reminded}.")
    flash_warnings(problems)
    return redirect(url_for(".show"), 303)


@pages.post("/administration")
def change() -> ResponseReturnValue:
    me, action, name = user("administrator"), request.form.get("action"), request.form.get("name", "")
    try:
        with desk().transaction():
            if action == "add":
                _add_account(me, name)
            elif action == "save":
                _save_account(me, name)
            elif action in ("disable", "enable"):
                accounts.set_disabled(desk(), name, action == "disable", me)
            elif action == "venue":
                _install_venue(me)
            else:
                abort(400)
            _require_still_administrator(me)
    except NoticeError as error:
        return _page(error_lines(error)), 422
    done = [f"{log.in_words(entry)}." for entry in log.entries_written_by(desk())]
    flash(" ".join(done) or f"Nothing has changed, since the account {name} is like that already.")
    return redirect(url_for(".show"), 303)
