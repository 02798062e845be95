"""The commands that help to write event and venue files."""

import datetime
import json
from pathlib import Path

import click

from noticegen.cli.batch import calculate_one
from noticegen.cli.notices import PATH
from noticegen.cli.output import write_all
from noticegen.core.calculation.open_fractions import companies_with_open_fractions
from noticegen.core.notices.kind import CORRECTS, STAGES, UPDATE
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.definitions.draft_file import read_draft, with_blanks_marked
from noticegen.reading.definitions.follow_up import cash_in_lieu, follow_up, notice_in_pdf, take_tables_from_pdf
from noticegen.reading.definitions.schema import json_schema
from noticegen.reading.definitions.starter import STARTERS, starter
from noticegen.reading.definitions.venue_file import BUILT_IN, VenueFile, read_venue
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.pdf_file import issued_files
from noticegen.reading.values.codes import choice
from noticegen.reading.values.text import BadValue
from noticegen.rendering.data.sheets import series_csv
from noticegen.rendering.documents.own_parts import checked
from noticegen.rendering.venue_summary import summary

_SINCE_HINT = """\
# If other notices have changed these series since, name their event files or PDFs. A desk fills this in.
# since: [later.pdf]"""
_DAY_HINT = """\
# The first day on which members hold the changed series, if it is not the next trading day.
# effective_date: YYYY-MM-DD"""


def venue_file_of(reference: str) -> VenueFile:
    return read_venue(reference, DiskFiles(Path()), "", Where(key="venue", value=reference))


@click.command(epilog=f"TYPE is one of: {', '.join(STARTERS)}.")
@click.argument("subject", metavar="TYPE")
@click.option("--venue", required=True, help=f"{', '.join(BUILT_IN)}, or the path of a venue file.")
@click.option("--instruments", metavar="FILE", help="The instrument list, or current for a desk's.")
def new(subject: str, venue: str, instruments: str | None) -> None:
    """Print a commented event file to fill in."""
    try:
        subject = choice(*STARTERS)(subject)
    except BadValue as error:
        raise click.BadParameter(str(error), param_hint="TYPE") from None
    click.echo(starter(subject, venue, venue_file_of(venue).latest(), instruments), nl=False)


@click.command(name="next")
@click.argument("event", type=PATH)
@click.option(
    "--stage", type=click.Choice(list(STAGES), case_sensitive=False), help="The follow-up's stage, if not the next."
)
@click.option("--correct", is_flag=True, help="Make it a correction of EVENT.")
@click.option(
    "--update", is_flag=True, help="Make it an update of EVENT, an anticipated notice whose terms have moved."
)
@click.option(
    "--cash-in-lieu", "in_lieu", is_flag=True, help="Make it give the price of the fractions that EVENT leaves open."
)
def next_notice(event: Path, stage: str | None, correct: bool, update: bool, in_lieu: bool) -> None:
    """Print the follow-up's event file. Save it beside EVENT.

    EVENT is an event file or a notice's PDF. The tables that the follow-up needs and lacks are written beside it.
    """
    if correct and update:
        raise click.UsageError("Give --correct or --update, not both.")
    if in_lieu and (stage or correct or update):
        raise click.UsageError("Give --cash-in-lieu without --stage, --correct or --update.")
    link, issued = CORRECTS if correct else UPDATE.link if update else None, None
    if event.suffix.lower() == ".pdf":
        issued = issued_files(DiskFiles(event.parent).read(event.name, PDF_BYTES), str(event))
        result, earlier = notice_in_pdf(issued)
    else:
        result, files = calculate_one(event, draft=True)
        earlier = read_draft(event.name, files)
    if in_lieu:
        draft, outcomes = cash_in_lieu(result, earlier, event.name)
        tables = {name: series_csv(result, outcome) for name, outcome in outcomes.items()}
    else:
        if not (stage or link) and any(map(companies_with_open_fractions, result.outcomes)):
            click.echo("This notice leaves fractions open. For the one that prices them, add --cash-in-lieu.", err=True)
        draft = follow_up(result, earlier, event.name, stage, link)
        tables = take_tables_from_pdf(draft, issued, event.name) if issued else {}
    _write_unless_there({event.parent / name: content for name, content in tables.items()})
    click.echo("# Save this beside the file that it was made from: its paths are relative.")
    click.echo(with_blanks_marked(draft), nl=False)
    if draft.kind.amends_contracts:
        click.echo(_SINCE_HINT)
        if "effective_date" not in draft:
            click.echo(_DAY_HINT)


def _write_unless_there(tables: dict[Path, bytes]) -> None:
    """Write the tables. One that is there already with other content may have been edited, and is never replaced."""
    new = {path: content for path, content in tables.items() if not path.exists()}
    for path in tables.keys() - new.keys():
        if DiskFiles(path.parent).read(path.name, PDF_BYTES) != tables[path]:
            raise refusal("overwrite", Where(str(path)), "the follow-up needs this name for a table. Move the file.")
    write_all(new, set())
    for path in new:
        click.echo(f"Wrote {path}", err=True)


@click.command()
@click.argument("references", metavar="[VENUE]...", nargs=-1)
def venues(references: tuple[str, ...]) -> None:
    """List the built-in venues and their rules, or those of a venue file."""
    for reference in references or BUILT_IN:
        venue_file = venue_file_of(reference)
        checked(venue_file.layout)
        scopes = {"": (venue_file.market, "")}
        scopes |= {f"shares on {market}": (market, "") for market in venue_file.special("markets")}
        scopes |= {f"contracts in {code}": (venue_file.market, code) for code in venue_file.special("currencies")}
        dates = [datetime.date.min, *venue_file.change_dates()]
        click.echo(
            summary({name: {date: venue_file.on(date, *scope) for date in dates} for name, scope in scopes.items()})
        )


@click.command()
def schema() -> None:
    """Print the event file's JSON Schema."""
    click.echo(json.dumps(json_schema(), indent=2))


COMMANDS = (new, next_notice, venues, schema)
