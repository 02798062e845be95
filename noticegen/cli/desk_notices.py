"""The commands that take a notice through review."""

from pathlib import Path

import click

from noticegen.cli.desk_access import as_option, id_argument, log_in, on_desk, say
from noticegen.cli.notices import PATH
from noticegen.cli.output import identities, write_all
from noticegen.desk.actions import agenda
from noticegen.desk.actions.holds import holds_of
from noticegen.desk.records import notices
from noticegen.desk.register import review, submission
from noticegen.desk.store.database import Desk
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import TABLE_BYTES


def _say_holds(desk: Desk, notice_id: int) -> None:
    for hold in holds_of(desk, notice_id):
        say(f"It is held. {hold}")


@click.command()
@click.argument("event", type=PATH)
@as_option
@click.option("--revises", metavar="ID", help="Make it a new revision of this notice.")
@click.option("--dry-run", is_flag=True, help="Only run the checks, and write the files as a draft.")
@click.option("-o", "--out", "folder", metavar="DIR", type=PATH, help="With --dry-run: where to write. Default: out.")
@on_desk
def submit(desk: Desk, event: Path, name: str, revises: str | None, dry_run: bool, folder: Path | None) -> None:
    """Store a notice for review, and print its id."""
    if folder and not dry_run:
        raise click.UsageError("-o goes with --dry-run.")
    user, files = log_in(desk, name), DiskFiles(event.parent)
    earlier = None if revises is None else notices.notice(desk, revises).id
    if dry_run:
        drafted, held = submission.rehearse(desk, user, event.name, files, earlier)
        written = {(folder or Path("out")) / file: content for file, content in drafted.items()}
        write_all(written, identities([desk.path, *files.paths()]), private=True)
        say("The desk would take it. Nothing was stored.")
        for hold in held:
            say(f"It would be held. {hold}")
        click.echo("\n".join(map(str, written)))
        return
    notice = submission.submit(desk, user, event.name, files, earlier)
    say(f"Revision {notice.revision} of {notice.number} waits for review.")
    _say_holds(desk, notice.id)
    click.echo(notice.id)


@click.command()
@id_argument
@as_option
@click.option("--revision", metavar="N", type=int, help="The revision that you read. Refused if it has been replaced.")
@click.option(
    "--check", "checks", metavar="FIGURE=VALUE", multiple=True, help="A figure from your own source, as price=85.50."
)
@click.option("--prices", metavar="FILE", type=PATH, help="A second source's price file, to hold the prices against.")
@on_desk
def approve(
    desk: Desk, notice_id: str, name: str, revision: int | None, checks: tuple[str, ...], prices: Path | None
) -> None:
    """Approve a notice for sending. Read it first, with show and export."""
    keyed = {figure.strip(): value.strip() for figure, _, value in (check.partition("=") for check in checks)}
    if len(keyed) < len(checks) or not all(keyed.values()):
        raise click.BadParameter("give each figure once, with its value, as price=85.50.", param_hint="--check")
    second = (prices.name, DiskFiles(prices.parent).read(prices.name, TABLE_BYTES)) if prices else None
    approved = review.approve(desk, log_in(desk, name), notice_id, revision, keyed, second)
    say(f"Approved revision {approved.revision}, with the content hash {approved.hash}.")
    _say_holds(desk, approved.notice)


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


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", help="Why it is not done.")
@click.option("--undo", is_flag=True, help="Take it up again.")
@on_desk
def put_aside(desk: Desk, notice_id: str, name: str, reason: str | None, undo: bool) -> None:
    """Put what is overdue on a notice aside, at the end of the agenda."""
    user, notice = log_in(desk, name), notices.notice(desk, notice_id)
    if undo:
        agenda.take_up(desk, user, notice.id)
    else:
        agenda.put_aside(desk, user, [notice.id], reason or "")
    say(f"What is owed on {notice.number} is {'taken up again' if undo else 'put aside'}.")


COMMANDS = (submit, approve, reject, withdraw, put_aside)
