"""The commands with which the people on a desk write to each other."""

import click

from noticegen.cli.desk_access import as_option, id_argument, log_in, on_desk, say
from noticegen.desk.mail import team
from noticegen.desk.records import comments
from noticegen.desk.store.database import Desk


@click.command()
@id_argument
@as_option
@click.option("--text", metavar="TEXT", required=True, help="What you want to ask or say.")
@on_desk
def comment(desk: Desk, notice_id: str, name: str, text: str) -> None:
    """Add to a notice's discussion. Members never see it."""
    notice = comments.add(desk, log_in(desk, name), notice_id, text)
    say(f"Added your comment to {notice.number}.")


@click.command()
@on_desk
def remind(desk: Desk) -> None:
    """Mail each person what is due today or overdue for them. This is meant for a timer."""
    reminded, problems = team.remind(desk, wait=None)
    say(f"People reminded: {reminded}.")
    for problem in problems:
        say(problem)
    if problems:
        raise SystemExit(1)


COMMANDS = (comment, remind)
