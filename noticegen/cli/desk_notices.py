"""The commands that take a notice through the desk."""

import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from noticegen.cli.desk_access import as_option, id_argument, log_in, on_desk, say
from noticegen.cli.notices import PATH
from noticegen.cli.output import write_all

if TYPE_CHECKING:
    from noticegen.desk.store.database import Desk


@click.command()
@click.argument("event", type=PATH)
@as_option
@click.option("--revises", metavar="ID", help="Make it a new revision of this notice.")
@on_desk
def submit(desk: "Desk", event: Path, name: str, revises: str | None) -> None:
    """Store a notice for review, and print its id."""
    from noticegen.desk.register import notices, submission
    from noticegen.reading.files import DiskFiles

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
def approve(desk: "Desk", notice_id: str, name: str, revision: int | None, checks: tuple[str, ...]) -> None:
    """Approve a notice for sending. Read it first, with show and export."""
    from noticegen.desk.register import review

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
def reject(desk: "Desk", notice_id: str, name: str, reason: str, take_back: bool) -> None:
    """Send a notice back to its drafter, or take back your approval."""
    from noticegen.desk.register import review

    rejected = review.reject(desk, log_in(desk, name), notice_id, reason, take_back=take_back)
    say(f"Rejected revision {rejected.revision}.")


@click.command()
@id_argument
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="Why it is not needed.")
@on_desk
def withdraw(desk: "Desk", notice_id: str, name: str, reason: str) -> None:
    """End a notice that nobody has received."""
    from noticegen.desk.register import review

    say(f"Withdrew {review.withdraw(desk, log_in(desk, name), notice_id, reason).number}.")


@click.command()
@id_argument
@as_option
@click.option("--retry-failed", is_flag=True, help="Also send again where the server refused.")
@click.option("--retry-unknown", is_flag=True, help="Also send again where it is not known if the message arrived.")
@click.option("--dry-run", metavar="DIR", type=PATH, help="Write the messages as .eml files, and send nothing.")
@on_desk
def send(
    desk: "Desk", notice_id: str, name: str, retry_failed: bool, retry_unknown: bool, dry_run: Path | None
) -> None:
    """Mail an approved notice to the members of its venue, or go on where that stopped."""
    from noticegen.desk.mail import sending
    from noticegen.desk.mail.message import Mailing, Sender
    from noticegen.desk.mail.smtp import Server
    from noticegen.desk.register import notices

    user, again = log_in(desk, name), ["failed"] * retry_failed + ["unknown"] * retry_unknown
    if dry_run:
        sender = Sender.from_environment(stand_in=True)
        plan = sending.plan(desk, notice_id, sender, again)
        mailing = Mailing(desk, plan.revision, sender)
        for number, one in enumerate(plan.due, 1):
            file = f"{number:03}-{re.sub(r'[^A-Za-z0-9.@-]', '_', one.email)[:100]}.eml"
            write_all({dry_run / file: mailing.message(one)}, set())
        say(f"Messages written to {dry_run}: {len(plan.due)}. Nothing was sent.")
        return
    sending.send(desk, user, notice_id, Server.from_environment(), Sender.from_environment(), again, say)
    deliveries = notices.deliveries(desk, notices.notice(desk, notice_id).id)
    counts = Counter(one.status for one in deliveries)
    click.echo(", ".join(f"{count} {status}" for status, count in counts.items()))
    for one in deliveries:
        if one.status != "sent":
            say(f"{one.status}: {one.email} ({one.firm})" + (f": {one.detail}" if one.detail else ""))
    remedies = {
        "pending": "Run send again for those that are pending.",
        "failed": "For those that failed, mend the member list and run send again, or use --retry-failed.",
        "unknown": "Those that are unknown may have arrived. Ask the firms, or use --retry-unknown.",
    }
    if counts.keys() & remedies:
        say("\n".join(remedy for status, remedy in remedies.items() if counts[status]))
        raise SystemExit(1)


COMMANDS = (submit, approve, reject, withdraw, send)
