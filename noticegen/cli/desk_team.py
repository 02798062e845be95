"""These commands let the people on a desk comment on notices, and remind them of their tasks."""

import click

from noticegen.cli.desk_access import as_option, id_argument, log_in, pass_desk, say
from noticegen.desk.mail import team
from noticegen.desk.records import comments
from noticegen.desk.store.database import Desk


@click.command()
@id_argument
@as_option
@click.option("--text", metavar="TEXT", required=True, help="What you want to ask or say.")
@pass_desk
def comment(desk: Desk, notice_id: str, name: str, text: str) -> None:
    """Add a comment to a notice's discussion. Member firms never see it."""
    notice = comments.add(desk, log_in(desk, name), notice_id, text)
    say(f"Added your comment to {notice.number}.")


@click.command()
@pass_desk
def remind(desk: Desk) -> None:
    """Mail each person their tasks that are due today or overdue. Run this from a timer."""
    reminded, problems = team.remind(desk, wait=None)
    say(f"People reminded: {reminded}.")
    for problem in problems:
        say(problem)
    if problems:
        raise SystemExit(1)


COMMANDS = (comment, remind)
