"""These commands get a notice to the member firms, by mail and through the public archive."""

import json
import os
import re
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from noticegen.cli.common import PATH, say
from noticegen.cli.desk_access import as_option, id_argument, log_in, pass_desk
from noticegen.cli.output import file_ids, remove_temporary_files, write_all, write_streamed
from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.desk.archive import SiteFile, site
from noticegen.desk.mail import planning, sending
from noticegen.desk.mail.bounces import read_bounces
from noticegen.desk.mail.message import Mailing, Sender
from noticegen.desk.mail.smtp import Server
from noticegen.desk.records import notices, recipients
from noticegen.desk.records.notices import Delivery
from noticegen.desk.store.database import Desk
from noticegen.reading.archive import INDEX

_REMEDIES = {
    "pending": "Run send again for those that are pending.",
    "failed": "For those that failed, fix the member list and run send again, use --retry-failed, or run give-up.",
    "unknown": "Those that are unknown may have arrived. Ask the firms and run confirm, or use --retry-unknown.",
    "bounced": "For those that bounced, fix the member list and use --to, or run give-up.",
    "copy": "That was a further copy, and the first delivery stands. To send another copy, use --to.",
}


@click.command()
@id_argument
@as_option
@click.option("--retry-failed", is_flag=True, help="Also send again to addresses that failed or bounced.")
@click.option("--retry-unknown", is_flag=True, help="Also send again to addresses whose delivery is unknown.")
@click.option(
    "--to", metavar="ADDRESS", help="Send only to this address on the member list, even if it has the notice."
)
@click.option("--dry-run", metavar="DIR", type=PATH, help="Write the messages to DIR as .eml files, and send nothing.")
@pass_desk
def send(
    desk: Desk,
    notice_id: str,
    name: str,
    retry_failed: bool,
    retry_unknown: bool,
    to: str | None,
    dry_run: Path | None,
) -> None:
    """Mail an approved notice to the member firms of its venue, or continue an unfinished sending."""
    user = log_in(desk, name)
    retried = ["failed", "bounced"] if retry_failed else []
    if retry_unknown:
        retried.append("unknown")
    options = planning.SendOptions(retried, to)
    if dry_run:
        sender = Sender.from_environment(allow_placeholder=True)
        plan = planning.plan(desk, notice_id, sender, options)
        mailing = Mailing(desk, plan.revision, sender)
        for number, delivery in enumerate(plan.due, 1):
            file = f"{number:03}-{re.sub(r'[^A-Za-z0-9.@-]', '_', delivery.email)[:100]}.eml"
            write_all({dry_run / file: mailing.message(delivery)}, private=True)
        say(f"Messages written to {dry_run}: {len(plan.due)}. Nothing was sent.")
        return
    sent = sending.send(desk, user, notice_id, Server.from_environment(), Sender.from_environment(), options, say)
    if to:
        _report_deliveries(sent.messages)
        return
    notice = notices.notice(desk, notice_id)
    for delivery in recipients.lacking(desk, notice):
        if delivery.status in (recipients.NOT_SENT, "dropped"):
            how = "has come back to" if delivery.status == "dropped" else "has joined"
            say(f"{delivery.email} ({delivery.firm}) {how} the member list since, and gets the notice only with --to.")
    _report_deliveries(notices.deliveries(desk, notice.id) + [message for message in sent.messages if message.is_copy])


def _report_deliveries(deliveries: list[Delivery]) -> None:
    """Print the count of each status and what to do next, and exit with 1 unless all deliveries are settled."""
    counts = Counter(delivery.status for delivery in deliveries)
    click.echo(", ".join(f"{count} {status}" for status, count in counts.items()))
    remedies = {}
    for delivery in deliveries:
        if delivery.status != "sent":
            say(f"{delivery.status}: {delivery.email} ({delivery.firm}): {delivery.detail}".removesuffix(": "))
        if delivery.status not in recipients.SETTLED:
            kind = "copy" if delivery.is_copy and delivery.status != "pending" else delivery.status
            remedies[kind] = _REMEDIES[kind]
    if remedies:
        say(*remedies.values())
        raise SystemExit(1)


@click.command()
@id_argument
@as_option
@click.option(
    "--to", "address", metavar="ADDRESS", required=True, help="The address whose delivery is unknown or bounced."
)
@pass_desk
def confirm(desk: Desk, notice_id: str, name: str, address: str) -> None:
    """Record that a firm has confirmed that it has the notice."""
    sending.confirm(desk, log_in(desk, name), notice_id, address)
    say(f"The delivery to {address} now counts as sent.")


@click.command("give-up")
@id_argument
@as_option
@click.option("--to", "address", metavar="ADDRESS", required=True, help="The address that lacks the notice.")
@click.option("--reason", metavar="TEXT", required=True, help="Why this address will not get the notice by mail.")
@pass_desk
def give_up(desk: Desk, notice_id: str, name: str, address: str, reason: str) -> None:
    """Stop trying to get a notice to one address."""
    sending.give_up(desk, log_in(desk, name), notice_id, address, reason)
    say(f"The desk has stopped trying to get the notice to {address}. To send it after all, use send --to.")


@click.command()
@click.argument("path", type=PATH)
@pass_desk
def bounces(desk: Desk, path: Path) -> None:
    """Read delivery reports, and record which messages bounced. PATH is a message, an mbox or a Maildir."""
    reading = read_bounces(desk, path)
    for line in reading.bounced:
        click.echo(f"bounced: {line}")
    for line in reading.unmatched:
        say(f"This report matches no message that the desk sent: {line}")
    say(f"Messages read: {reading.messages}. New bounces: {len(reading.bounced)}.")
    if reading.refused:
        raise NoticeError(reading.refused)


@click.command()
@click.option("-o", "--out", "folder", metavar="DIR", required=True, type=PATH, help="A folder for the archive alone.")
@click.option("--url", metavar="URL", required=True, help="The site's address, such as https://example.com/notices/")
@pass_desk
def publish(desk: Desk, folder: Path, url: str) -> None:
    """Write the archive: a static web site of the notices that were sent, with an index and a feed."""
    if not re.fullmatch(r"https?://[^\s/?#]+(/[^\s?#]*)?", url):
        raise click.BadParameter("write the site's address, as https://example.com/notices/", param_hint="--url")
    if desk.path.resolve().is_relative_to(folder.resolve()):
        raise click.BadParameter("the desk's own file would be published. Name another folder.", param_hint="--out")
    if os.path.isfile(folder / "index.html") and not os.path.exists(folder / INDEX):
        message = "this is not the page of an archive, and is not overwritten. Publish into a folder of its own."
        raise refusal("overwrite", Where(str(folder / "index.html")), message)
    remove_temporary_files(folder)
    write_streamed(_changed_files(folder, site(desk, url)), file_ids([desk.path]))
    click.echo(folder / "index.html")


def _changed_files(folder: Path, files: Iterable[SiteFile]) -> Iterator[tuple[Path, bytes, int]]:
    """Yield the files that are missing from the folder or out of date, each with the modification time to give it.

    The fraction of a second in that time is taken from the file's digest. So the next run can tell that a file is up to
    date from its time alone, without reading it: a file whose digest gives 0.25 is written with a time such as
    12:00:07.25, and is written again only if its time does not end in .25.
    """
    last_second = (int(time.time()) - 1) * 10**9
    for file in files:
        fraction = int(file.digest[:12], 16) % 10**7 * 100  # Windows counts in steps of 100 nanoseconds
        try:
            is_up_to_date = os.stat(f"{folder}/{file.path}").st_mtime_ns % 10**9 == fraction
        except OSError:
            is_up_to_date = False
        if not is_up_to_date:
            if file.path == INDEX and os.path.isfile(folder / INDEX):
                _require_no_notice_lost(folder / INDEX, file.content())
            yield folder / file.path, file.content(), last_second + fraction


def _require_no_notice_lost(index: Path, new_content: bytes) -> None:
    """Refuse a new index that lacks a published notice, as that of another desk or an old backup would.

    Members restate their books by the index, so a notice must never disappear from it.
    """

    def listed(content: bytes) -> set[str]:
        return {f"{notice['venue']} {notice['number']}" for notice in json.loads(content)["notices"]}

    try:
        lost = listed(index.read_bytes()) - listed(new_content)
    except (OSError, ValueError, LookupError, TypeError):
        message = "this is not the index of an archive, or is damaged. Delete it, or publish into another folder."
        raise refusal("overwrite", Where(str(index)), message) from None
    if lost:
        message = (
            f"it lists {min(lost)}, which this desk has not sent. Check --desk and --out. If you have restored "
            "a backup, first register the notices that were sent after it."
        )
        raise refusal("overwrite", Where(str(index)), message)
