"""These commands take a notice through review, and remind the team of its tasks."""

from pathlib import Path

import click

from noticegen.cli.arguments import read_file
from noticegen.cli.common import PATH, say
from noticegen.cli.desk_access import as_option, id_argument, log_in, pass_desk
from noticegen.cli.output import file_ids, write_all
from noticegen.desk.actions import agenda
from noticegen.desk.actions.holds import holds_of
from noticegen.desk.mail import team
from noticegen.desk.records import comments, notices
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
@click.option("--revises", metavar="ID", help="Submit it as a new revision of this notice.")
@click.option("--dry-run", is_flag=True, help="Only run the checks, and write the files as a draft.")
@click.option(
    "-o", "--out", "folder", metavar="DIR", type=PATH, help="With --dry-run: the folder to write to. Default: out."
)
@pass_desk
def submit(desk: Desk, event: Path, name: str, revises: str | None, dry_run: bool, folder: Path | None) -> None:
    """Submit the event file EVENT for review, and print the notice's id."""
    if folder and not dry_run:
        raise click.UsageError("Give -o only together with --dry-run.")
    user, files = log_in(desk, name), DiskFiles(event.parent)
    revised_id = None if revises is None else notices.notice(desk, revises).id
    if dry_run:
        drafted, holds = submission.dry_run(desk, user, event.name, files, revised_id)
        written = {(folder or Path("out")) / file: content for file, content in drafted.items()}
        write_all(written, file_ids([desk.path, *files.paths()]), private=True)
        say("The notice passes the desk's checks. Nothing was stored.")
        for hold in holds:
            say(f"It would be held. {hold}")
        click.echo("\n".join(map(str, written)))
        return
    notice = submission.submit(desk, user, event.name, files, revised_id)
    say(f"Revision {notice.revision} of {notice.number} waits for review.")
    _say_holds(desk, notice.id)
    click.echo(notice.id)


@click.command()
@id_argument
@as_option
@click.option(
    "--revision",
    metavar="N",
    type=int,
    help="The revision that you read. If there is a newer one, nothing is approved.",
)
@click.option(
    "--check",
    "checks",
    metavar="FIGURE=VALUE",
    multiple=True,
    help="Compare with a figure of your own, as price=85.50.",
)
@click.option(
    "--prices", metavar="FILE", type=PATH, help="Compare every cum price with this price file from a second source."
)
@pass_desk
def approve(
    desk: Desk, notice_id: str, name: str, revision: int | None, checks: tuple[str, ...], prices: Path | None
) -> None:
    """Approve a notice for sending. Read it first, with "desk show" and "desk export"."""
    figures = {figure.strip(): value.strip() for figure, _, value in (check.partition("=") for check in checks)}
    if len(figures) < len(checks) or not all(figures.values()):
        raise click.BadParameter("give each figure once, with its value, as price=85.50.", param_hint="--check")
    price_file = (prices.name, read_file(prices, TABLE_BYTES)) if prices else None
    approved = review.approve(desk, log_in(desk, name), notice_id, revision, figures, price_file)
    say(f"Approved revision {approved.revision}, with the content hash {approved.hash}.")
    _say_holds(desk, approved.notice)


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="What the drafter should change.")
@click.option("--take-back", is_flag=True, help="Reject it even though another reviewer has approved it.")
@pass_desk
def reject(desk: Desk, notice_id: str, name: str, reason: str, take_back: bool) -> None:
    """Send a notice back to its drafter, or take back your approval."""
    rejected = review.reject(desk, log_in(desk, name), notice_id, reason, take_back=take_back)
    say(f"Rejected revision {rejected.revision}.")


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="Why the notice is not needed.")
@pass_desk
def withdraw(desk: Desk, notice_id: str, name: str, reason: str) -> None:
    """Withdraw a notice that nobody has received, so that it is never sent."""
    say(f"Withdrew {review.withdraw(desk, log_in(desk, name), notice_id, reason).number}.")


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", help="Why the tasks are put aside. It is required unless you give --undo.")
@click.option("--undo", is_flag=True, help="Put the tasks back in their usual place.")
@pass_desk
def put_aside(desk: Desk, notice_id: str, name: str, reason: str | None, undo: bool) -> None:
    """Move a notice's overdue tasks to the end of the agenda."""
    user, notice = log_in(desk, name), notices.notice(desk, notice_id)
    if undo:
        agenda.take_up(desk, user, notice.id)
    else:
        agenda.put_aside(desk, user, [notice.id], reason or "")
    say(f"The overdue tasks of {notice.number} are {'back in their usual place' if undo else 'put aside'}.")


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
    say(f"People reminded: {reminded}.", *problems)
    if problems:
        raise SystemExit(1)
