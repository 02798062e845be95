"""The commands with which the people on a desk write to each other."""

import click

from noticegen.cli.desk_access import as_option, id_argument, log_in, on_desk, say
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


COMMANDS = (comment,)
