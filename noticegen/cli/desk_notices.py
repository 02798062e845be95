"""The commands that take a notice through review."""

from pathlib import Path

import click

from noticegen.cli.desk_access import as_option, id_argument, log_in, on_desk, say
from noticegen.cli.notices import PATH
from noticegen.desk.records import notices
from noticegen.desk.register import review, submission
from noticegen.desk.store.database import Desk
from noticegen.reading.files import DiskFiles


@click.command()
@click.argument("event", type=PATH)
@as_option
@click.option("--revises", metavar="ID", help="Make it a new revision of this notice.")
@on_desk
def submit(desk: Desk, event: Path, name: str, revises: str | None) -> None:
    """Store a notice for review, and print its id."""
    user = log_in(desk, name)
    earlier = None if revises is None else notices.notice(desk, revises).id
    notice = submission.submit(desk, user, event.name, DiskFiles(event.parent), earlier)
    say(f"Revision {notice.revision} of {notice.number} waits for review.")
    click.echo(notice.id)


@click.command()
@id_argument
@as_option
@click.option("--revision", metavar="N", type=int, help="The revision that you read. Refused if it has been replaced.")
@click.option(
    "--check", "checks", metavar="FIGURE=VALUE", multiple=True, help="A figure from your own source, as price=85.50."
)
@on_desk
def approve(desk: Desk, notice_id: str, name: str, revision: int | None, checks: tuple[str, ...]) -> None:
    """Approve a notice for sending. Read it first, with show and export."""
    keyed = {figure.strip(): value.strip() for figure, _, value in (check.partition("=") for check in checks)}
    if len(keyed) < len(checks) or not all(keyed.values()):
        raise click.BadParameter("give each figure once, with its value, as price=85.50.", param_hint="--check")
    approved = review.approve(desk, log_in(desk, name), notice_id, revision, keyed)
    say(f"Approved revision {approved.revision}, with the content hash {approved.hash}.")


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="What the drafter should change.")
@click.option("--take-back", is_flag=True, help="Also if another reviewer has approved it.")
@on_desk
def reject(desk: Desk, notice_id: str, name: str, reason: str, take_back: bool) -> None:
    """Send a notice back to its drafter, or take back your approval."""
    rejected = review.reject(desk, log_in(desk, name), notice_id, reason, take_back=take_back)
    say(f"Rejected revision {rejected.revision}.")


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="Why it is not needed.")
@on_desk
def withdraw(desk: Desk, notice_id: str, name: str, reason: str) -> None:
    """End a notice that nobody has received."""
    say(f"Withdrew {review.withdraw(desk, log_in(desk, name), notice_id, reason).number}.")


COMMANDS = (submit, approve, reject, withdraw)
