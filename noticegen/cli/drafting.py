"""These commands help a user to write event files and venue files."""

import datetime
import json
from pathlib import Path

import click

from noticegen.cli.arguments import read_file
from noticegen.cli.batch import calculate_one
from noticegen.cli.common import PATH, say
from noticegen.cli.output import write_all
from noticegen.core.calculation.open_fractions import companies_with_open_fractions
from noticegen.core.notices.kind import CORRECTS, STAGES, UPDATE
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.definitions.blank_event_file import BLANK_FILE_SUBJECTS, blank_event_file
from noticegen.reading.definitions.draft_file import read_draft, with_blanks_marked
from noticegen.reading.definitions.follow_up import cash_in_lieu, follow_up, notice_in_pdf, take_tables_from_pdf
from noticegen.reading.definitions.schema import json_schema
from noticegen.reading.definitions.venue_file import BUILT_IN, VenueFile, read_venue
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.pdf_file import issued_files
from noticegen.reading.values.codes import choice
from noticegen.reading.values.text import BadValue
from noticegen.rendering.data.csv_tables import series_csv
from noticegen.rendering.documents.own_parts import checked_own_parts
from noticegen.rendering.venue_summary import summary

_SINCE_HINT = """\
# If other notices have changed these series since, name their event files or PDFs. A desk fills this in.
# since: [later.pdf]"""
_EFFECTIVE_DATE_HINT = """\
# The first day on which members hold the changed series, if it is not the next trading day.
# effective_date: YYYY-MM-DD"""

venue_option = click.option(
    "--venue", metavar="VENUE", required=True, help=f"{', '.join(BUILT_IN)}, or the path of a venue file."
)
instruments_option = click.option(
    "--instruments", metavar="FILE", help='Take the series from this instrument list. "current" means the desk\'s list.'
)


def venue_file_of(reference: str) -> VenueFile:
    return read_venue(reference, DiskFiles(Path()), "", Where(key="venue", value=reference))


@click.command(epilog=f"TYPE is one of: {', '.join(BLANK_FILE_SUBJECTS)}.")
@click.argument("event_type", metavar="TYPE")
@venue_option
@instruments_option
def new(event_type: str, venue: str, instruments: str | None) -> None:
    """Print an event file to fill in, with comments that explain its keys."""
    try:
        event_type = choice(*BLANK_FILE_SUBJECTS)(event_type)
    except BadValue as error:
        raise click.BadParameter(str(error), param_hint="TYPE") from None
    click.echo(blank_event_file(event_type, venue, venue_file_of(venue).latest(), instruments), nl=False)


@click.command(name="next")
@click.argument("event", type=PATH)
@click.option(
    "--stage", type=click.Choice(list(STAGES), case_sensitive=False), help="The stage to draft, if not the next one."
)
@click.option("--correct", is_flag=True, help="Draft a correction of EVENT.")
@click.option("--update", is_flag=True, help="Draft an update of EVENT, if it is anticipated.")
@click.option("--cash-in-lieu", "in_lieu", is_flag=True, help="Draft the notice that prices EVENT's share fractions.")
def next_notice(event: Path, stage: str | None, correct: bool, update: bool, in_lieu: bool) -> None:
    """Print the event file of the notice that comes after EVENT.

    EVENT is an event file or a notice's PDF. Save the output in the same folder. Any table that the new event file
    needs is written there too.
    """
    if correct and update:
        raise click.UsageError("Give --correct or --update, not both.")
    if in_lieu and (stage or correct or update):
        raise click.UsageError("Give --cash-in-lieu without --stage, --correct or --update.")
    attachments = None
    if event.suffix.lower() == ".pdf":
        attachments = issued_files(read_file(event, PDF_BYTES), str(event))
        result, earlier = notice_in_pdf(attachments)
    else:
        result, files = calculate_one(event, allow_warnings=True)
        earlier = read_draft(event.name, files)
    if in_lieu:
        draft, outcomes = cash_in_lieu(result, earlier, event.name)
        tables = {name: series_csv(result, outcome) for name, outcome in outcomes.items()}
    else:
        link = None
        if correct or update:
            link = CORRECTS if correct else UPDATE.link
        if not (stage or link) and any(map(companies_with_open_fractions, result.outcomes)):
            say("To draft the notice that prices this one's fractions of shares, add --cash-in-lieu.")
        draft = follow_up(result, earlier, event.name, stage, link)
        tables = take_tables_from_pdf(draft, attachments, event.name) if attachments else {}
    _write_missing_tables({event.parent / name: content for name, content in tables.items()})
    click.echo("# Save this beside the file that it was made from: its paths are relative.")
    click.echo(with_blanks_marked(draft), nl=False)
    if draft.kind.amends_contracts:
        click.echo(_SINCE_HINT)
        if "effective_date" not in draft:
            click.echo(_EFFECTIVE_DATE_HINT)


def _write_missing_tables(tables: dict[Path, bytes]) -> None:
    """Write the tables that do not exist yet. Refuse if one exists with other content, as it may have been edited."""
    new = {path: content for path, content in tables.items() if not path.exists()}
    for path in tables.keys() - new.keys():
        if read_file(path, PDF_BYTES) != tables[path]:
            raise refusal(
                "overwrite", Where(str(path)), "the new notice needs this name for a table. Move or rename it."
            )
    write_all(new)
    for path in new:
        say(f"Wrote {path}")


@click.command()
@click.argument("references", metavar="[VENUE]...", nargs=-1)
def venues(references: tuple[str, ...]) -> None:
    """Print the rules of a built-in venue or a venue file. Without VENUE, print those of all built-in venues."""
    for reference in references or BUILT_IN:
        venue_file = venue_file_of(reference)
        checked_own_parts(venue_file.layout)  # refuses wording that cannot be used
        # Each heading has the market and the currency whose rules are printed under it.
        scopes = {"": (venue_file.market, "")}
        scopes |= {f"shares on {market}": (market, "") for market in venue_file.with_own_rules("markets")}
        scopes |= {
            f"contracts in {code}": (venue_file.market, code) for code in venue_file.with_own_rules("currencies")
        }
        dates = [datetime.date.min, *venue_file.change_dates()]
        rules = {heading: {date: venue_file.on(date, *scope) for date in dates} for heading, scope in scopes.items()}
        click.echo(summary(rules))


@click.command()
def schema() -> None:
    """Print the JSON Schema of event files, for use in an editor."""
    click.echo(json.dumps(json_schema(), indent=2))
