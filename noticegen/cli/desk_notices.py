"""The commands that take a notice through the desk."""

import json
import os
import re
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from noticegen.cli.desk_access import as_option, log_in, on_desk, print_table, say
from noticegen.cli.notices import PATH
from noticegen.cli.output import identities, write_all

if TYPE_CHECKING:
    from noticegen.desk.store.database import Desk

_id_argument = click.argument("notice_id", metavar="ID")
_revision_option = click.option("--revision", metavar="N", type=int, help="This revision, if not just the latest.")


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
@_id_argument
@as_option
@click.option("--revision", metavar="N", type=int, help="The revision that you read. Refused if it has been replaced.")
@on_desk
def approve(desk: "Desk", notice_id: str, name: str, revision: int | None) -> None:
    """Approve a notice for sending. Read it first, with show and export."""
    from noticegen.desk.register import review

    approved = review.approve(desk, log_in(desk, name), notice_id, revision)
    say(f"Approved revision {approved.revision}, with the content hash {approved.hash}.")


@click.command()
@_id_argument
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="What the drafter should change.")
@on_desk
def reject(desk: "Desk", notice_id: str, name: str, reason: str) -> None:
    """Send a notice back to its drafter."""
    from noticegen.desk.register import review

    say(f"Rejected revision {review.reject(desk, log_in(desk, name), notice_id, reason).revision}.")


@click.command()
@_id_argument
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


@click.command(name="list")
@on_desk
def list_notices(desk: "Desk") -> None:
    """List the notices, newest first."""
    from noticegen.desk.register import notices

    rows = [(n.id, n.state, n.revision, n.venue, n.number, n.ex_date, n.title) for n in notices.search(desk)]
    print_table([("id", "state", "revision", "venue", "number", "ex-date", "title"), *rows])


@click.command()
@_id_argument
@click.option("--json", "as_json", is_flag=True, help="Print the state and the deliveries as JSON instead.")
@on_desk
def show(desk: "Desk", notice_id: str, as_json: bool) -> None:
    """Print what a reviewer needs: the worksheet, accepted warnings and changes. Also deliveries and the log."""
    from noticegen.desk.register import notices, review
    from noticegen.desk.store import log
    from noticegen.rendering.worksheet import change_line

    with desk.transaction(writing=False):
        notice = notices.notice(desk, notice_id)
        revision, deliveries = notices.revision(desk, notice), notices.deliveries(desk, notice.id)
    if as_json:
        facts = {
            key: getattr(notice, key) for key in ("id", "state", "revision", "venue", "number", "title", "ex_date")
        }
        facts |= {"hash": revision.hash, "accepted": revision.accepted, "deliveries": list(map(asdict, deliveries))}
        click.echo(json.dumps(facts, indent=2, ensure_ascii=False))
        return

    def section(heading: str, lines: list[str]) -> None:
        if lines:
            click.echo("\n".join(["", heading, *(f"  {line}".rstrip() for line in lines)]))

    click.echo(f"{notice.number}: {notice.title}\nState: {notice.state}, revision {notice.revision}")
    click.echo(f"Content hash: {revision.hash}")
    section("Worksheet", revision.content(desk, "review", "worksheet.txt").decode().splitlines())
    section("Accepted warnings", [f"{a['check']}: {a['message']} Reason: {a['reason']}" for a in revision.accepted])
    for one in review.comparisons(desk, notice, revision):
        section(one.heading, [*map(change_line, one.changes), *one.wording] or [one.obstacle or "None."])
    section("Deliveries", [f"{one.status:<8}{one.email} ({one.firm}) {one.detail}" for one in deliveries])
    section("Log", [f"{entry.at} {entry.actor}: {log.in_words(entry)}" for entry in log.history(desk, notice.id)])


@click.command()
@_id_argument
@click.option("-o", "--out", "folder", metavar="DIR", required=True, type=PATH, help="Where to write.")
@_revision_option
@on_desk
def export(desk: "Desk", notice_id: str, folder: Path, revision: int | None) -> None:
    """Write a notice's stored files, with its inputs under inputs/."""
    from noticegen.desk.register import notices
    from noticegen.desk.store import blobs

    stored = notices.revision(desk, notices.notice(desk, notice_id), revision)
    inputs = stored.read(desk, "inputs")
    files = {folder / path: inputs[name] for name, path in blobs.inside("inputs", inputs).items()}
    # An input that was exported before may have been edited since.
    edited = [path for path, content in files.items() if os.path.isfile(path) and path.read_bytes() != content]
    files |= {folder / name: content for name, content in stored.read(desk, "outputs").items()}
    write_all(files, identities([desk.path, *edited]))
    click.echo("\n".join(map(str, files)))


COMMANDS = (submit, approve, reject, send, list_notices, show, export)
