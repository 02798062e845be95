"""This module has the options that the desk's commands share, and opens the desk and logs in for them."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from noticegen.cli.common import PATH, say
from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.mail import team
from noticegen.desk.opening import open_desk
from noticegen.desk.records.accounts import User, authenticate, require
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk

Command = Callable[..., None]


def _remember_folder(ctx: click.Context, param: click.Parameter, value: Path | None) -> None:
    """Keep --desk in the context, so that it may stand before or after the command's name."""
    if value:
        ctx.meta["desk"] = value


desk_option = click.option(
    "--desk",
    metavar="DIR",
    type=PATH,
    expose_value=False,
    callback=_remember_folder,
    help="The desk's folder. Default: NOTICEGEN_DESK, or else ./desk.",
)
id_argument = click.argument("notice_id", metavar="ID")
venue_id_option = click.option("--venue", metavar="ID", required=True, help="The id of a built-in or installed venue.")
as_option = click.option("--as", "name", metavar="NAME", required=True, help="The name of your account.")


def desk_folder() -> Path:
    return Path(click.get_current_context().meta.get("desk") or os.environ.get("NOTICEGEN_DESK") or "desk")


def pass_desk(command: Command) -> Command:
    """Pass the open desk to a command as its first argument, and afterwards mail the team about what it has done."""

    @desk_option
    @wraps(command)
    def with_open_desk(**arguments: Any) -> None:
        with open_desk(desk_folder()) as desk:
            try:
                command(desk, **arguments)
            finally:
                for problem in team.notify(desk, log.entries_written_by(desk), Agenda(), team.SECONDS_FOR_A_MESSAGE):
                    say(problem)

    return with_open_desk


def ask_password(prompt: str, twice: bool = False) -> str:
    """Return NOTICEGEN_PASSWORD if it is set, and otherwise prompt for a password."""
    given = os.environ.get("NOTICEGEN_PASSWORD")
    return given if given is not None else click.prompt(prompt, hide_input=True, confirmation_prompt=twice, err=True)


def log_in(desk: Desk, name: str) -> User:
    """Ask for the account's password, and return the account. An auditor is refused, since they may change nothing."""
    user = authenticate(desk, name, ask_password(f"Password for {name}"))
    require(desk, user)
    return user
