"""These commands load the market's files into the desk: instrument lists, announcements, prices and new ISINs."""

import datetime
import os
from functools import partial
from itertools import count
from pathlib import Path

import click

from noticegen.cli.arguments import parse_date_option, read_file
from noticegen.cli.common import PATH, say
from noticegen.cli.desk_access import as_option, log_in, pass_desk, venue_id_option
from noticegen.cli.output import print_table, write_all
from noticegen.core.values.findings import NoticeError, Where
from noticegen.desk.actions import current_list
from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.records import announcements, instruments, venues
from noticegen.desk.records.accounts import User
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import drafting, list_checks, messages, submission
from noticegen.desk.register.evening import Evening
from noticegen.desk.store import blobs
from noticegen.desk.store.database import Desk
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import MESSAGE_BYTES, TABLE_BYTES
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.tables.table import TableSource
from noticegen.rendering.data.csv_tables import csv_file


@click.command("instruments")
@click.argument("file", type=PATH)
@venue_id_option
@click.option(
    "--as-of", metavar="DATE", callback=parse_date_option, help="The day on which the list was made, if not today."
)
@pass_desk
def load_instruments(desk: Desk, file: Path, venue: str, as_of: datetime.date | None) -> None:
    """Load a venue's instrument list or a FIRDS file. An event file can then say "instruments: current"."""
    content = instruments.as_table(desk, venue.casefold(), DiskFiles(Path()), str(file))
    rows = instruments.load(desk, venue.casefold(), content, str(file), as_of=as_of)
    say(f"Rows on the list: {rows:,}.", *list_checks.warnings(desk, venue.casefold()))


@click.command("contracts")
@venue_id_option
@click.option("--on", metavar="DATE", callback=parse_date_option, help="Print the list as of this day. Default: today.")
@pass_desk
def list_contracts(desk: Desk, venue: str, on: datetime.date | None) -> None:
    """Print a venue's instrument list as CSV, with the changes of the notices sent since it was loaded."""
    loaded = current_list.loaded_list_of(desk, venue, Where(key="venue"))
    current = current_list.on_day(desk, loaded, on or datetime.date.today())
    for problem in list_checks.unadjusted_row_problems(current.unadjusted):
        say(f"The list {problem}")
    click.echo(csv_file(*current.table()), nl=False)


@click.command("announcements")
@click.argument("files", metavar="[FILE]...", nargs=-1, type=PATH)
@click.option("--venue", metavar="ID", help="The venue that the messages are for. It is required with FILE.")
@pass_desk
def load_announcements(desk: Desk, files: tuple[Path, ...], venue: str | None) -> None:
    """Load MT564, seev.031 and seev.039 messages for the whole team. Without FILE, list the loaded ones."""
    if not files:
        _print_announcements(desk, venue.casefold() if venue else None)
        return
    if not venue:
        raise click.UsageError("Give --venue, to say which venue the messages are for.")
    contents = {str(file): read_file(file, MESSAGE_BYTES) for file in files}
    outcome = messages.load(desk, None, venue.casefold(), contents)
    say(*outcome.remarks, *outcome.unread, outcome)
    if outcome.unread:
        raise SystemExit(1)


def _print_announcements(desk: Desk, venue: str | None) -> None:
    if venue:
        venues.require_known(desk, venue)  # a misspelt venue must not look like one without announcements
    rows = [
        (entry.message.id, entry.event.latest.ex_date or None, entry.company, entry.events, entry.state)
        for entry in Agenda().entries(desk, datetime.date.today())
        if venue in (None, entry.message.venue)
    ]
    print_table([("id", "ex-date", "company", "event", "state"), *rows])


@click.command()
@click.argument("message_id", metavar="ID", type=click.IntRange(1, 10**18))
@as_option
@click.option("--reason", metavar="TEXT", required=True, help="Why the announcement does not apply.")
@pass_desk
def dismiss(desk: Desk, message_id: int, name: str, reason: str) -> None:
    """Dismiss an announcement, so that it needs no notice and holds none. "desk announcements" lists each ID."""
    dismissed = announcements.dismiss(desk, log_in(desk, name), message_id, reason)
    say(f"Dismissed the {'withdrawal' if dismissed.withdraws else 'announcement'} for {dismissed.isin}.")


@click.command("evening")
@click.option("--prices", metavar="FILE", type=PATH, help="The day's prices. Submit the final notices that are due.")
@click.option("--isins", metavar="FILE", type=PATH, help="The new ISINs. Submit the new-series notices that are due.")
@venue_id_option
@as_option
@click.option(
    "-o", "--out", "folder", metavar="DIR", type=PATH, help="Write the event files to this folder, and submit nothing."
)
@click.option("--accept", nargs=2, multiple=True, metavar="WARNING REASON", help="Accept this warning in every notice.")
@pass_desk
def draft_evening(
    desk: Desk,
    prices: Path | None,
    isins: Path | None,
    venue: str,
    name: str,
    folder: Path | None,
    accept: tuple[tuple[str, str], ...],
) -> None:
    """Draft and submit the notices that are waiting for the day's prices or new ISINs, and print their ids."""
    file = prices or isins
    if file is None or (prices and isins):
        raise click.UsageError("Give either --prices or --isins.")
    user = log_in(desk, name)
    evening = Evening(desk, Agenda(), venue.casefold(), datetime.date.today())
    source = TableSource(read_file(file, TABLE_BYTES), file.name)
    drafted = evening.finals(source) if prices else evening.new_series(source)
    problems = evening.warnings
    for stored in drafted:
        stored.draft.set(accept=dict(accept))
        try:
            click.echo(_write(desk, stored, folder) if folder else _submit(desk, user, stored))
        except NoticeError as error:
            if error.findings[0].check == "doubled":  # an earlier run has submitted this notice
                say(f"{stored.label}: {error.findings[0].message}")
            else:
                problems.append(f"{stored.label} is not submitted. Get its files with -o DIR, and fix them:\n{error}")
    if problems:
        say(*problems)
        raise SystemExit(1)
    say(f"Notices prepared: {len(drafted)}.")


def _submit(desk: Desk, user: User, stored: StoredDraft) -> int:
    refuse_duplicate = partial(drafting.refuse_duplicate, desk)
    notice = submission.submit(desk, user, stored.event_file, stored.files(desk), before_commit=refuse_duplicate)
    say(f"{notice.number} waits for review: {notice.title}")
    return notice.id


def _write(desk: Desk, stored: StoredDraft, parent: Path) -> Path:
    """Write a draft's files into a new numbered folder, so that those of an earlier run are kept."""
    folders = (parent / str(number) for number in count(1))
    folder = next(path for path in folders if not os.path.lexists(path))
    contents = {name: content for name, content in stored.files(desk).contents.items() if name != CURRENT}
    paths = {name: folder / path for name, path in blobs.inside(".", contents).items()}
    write_all({paths[name]: content for name, content in contents.items()}, private=True)
    return paths[stored.event_file]
