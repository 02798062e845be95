"""One's own password, and for administrators the accounts and the venues."""

from pathlib import Path

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.values.findings import NoticeError
from noticegen.desk.records import accounts, logins, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import not_allowed
from noticegen.web.context import desk, sentences, uploads, user

pages = Blueprint("administration", __name__)


@pages.route("/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("password.html")
    try:
        if request.form.get("new") != request.form.get("again"):
            raise not_allowed("The two new passwords differ. Type them again.")
        # As a login, so that guessing the present one is limited alike.
        logins.log_in(desk(), user().name, request.form.get("password", ""), request.remote_addr or "")
        accounts.change_password(desk(), user(), request.form.get("new", ""))
    except NoticeError as error:
        return render_template("password.html", problems=sentences(error)), 422
    flash("Your password is changed. Log in with the new one.")
    return redirect(url_for("access.login"), 303)


def _page(problems: list[str] | None = None) -> str:
    values = {"users": accounts.users(desk()), "roles": accounts.ROLES, "venues": venues.choices(desk())}
    return render_template("administration.html", history=log.history(desk(), None, 20), problems=problems, **values)


@pages.get("/administration")
def show() -> str:
    user("administrator")
    return _page()


def _install(me: accounts.User) -> None:
    files = uploads("files")
    names = [name for name in files if name.lower().endswith((".yaml", ".yml"))]
    if len(names) != 1 or any(name.lower().endswith(".j2") for name in files):
        raise not_allowed(
            "Choose one venue file, with its logo and font. Template parts need noticegen desk add-venue."
        )
    venues.install(desk(), Path(names[0]), files, me.name)


def _change_account(me: accounts.User, action: str, name: str, roles: list[str], password: str) -> None:
    """Whichever button was pressed, all that the form has is saved."""
    account = accounts.find(desk(), name)
    sets_roles = (action == "roles" or bool(roles)) and not (account and set(account.roles) == set(roles))
    if account == me and (action == "disable" or (sets_roles and "administrator" not in roles)):
        raise not_allowed("You would lock yourself out. Ask another administrator.")
    if password or action == "password":
        accounts.reset_password(desk(), name, password, me)
    if sets_roles:
        accounts.set_roles(desk(), name, roles, me)
    if action in ("disable", "enable"):
        accounts.set_disabled(desk(), name, action == "disable", me)


@pages.post("/administration")
def act() -> ResponseReturnValue:
    me, form = user("administrator"), request.form
    action, name, password = (form.get(key, "") for key in ("action", "name", "password"))
    try:
        with desk().transaction():
            before = log.head(desk()).entries
            if action == "add":
                accounts.add_user(desk(), name, form.getlist("role"), password, me)
            elif action in ("roles", "password", "disable", "enable"):
                _change_account(me, action, name, form.getlist("role"), password)
            else:
                _install(me)
            done = log.history(desk(), None, log.head(desk()).entries - before)
    except NoticeError as error:
        return _page(sentences(error)), 422
    flash(" ".join(f"{log.in_words(entry)}." for entry in done) or "Nothing has changed.")
    return redirect(url_for(".show"), 303)
