"""These commands are for a member firm that has received a notice."""

import datetime
import json
from collections.abc import Iterator
from pathlib import Path

import click

from noticegen.cli.arguments import parse_date_option, read_file
from noticegen.cli.batch import calculate_one
from noticegen.cli.common import PATH, say, without_garbage_collection
from noticegen.cli.output import file_ids, print_table, write_all
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.history import HistoryEntry, histories
from noticegen.core.ledger.record import Json, Record
from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.core.values.keys import as_key
from noticegen.reading.archive import INDEX, read_archive
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import PDF_BYTES, TABLE_BYTES
from noticegen.reading.tables.position_file import PositionFile
from noticegen.reading.tables.table import TableSource
from noticegen.rendering.data.book import ADDED_COLUMNS, UNCHANGED_CELLS, added_cells, history_json, history_rows
from noticegen.rendering.data.csv_tables import escape_formula, plain_csv
from noticegen.signatures import signer_of
from noticegen.verification import verify_pdf
from noticegen.verification.published import PublishedNotice, open_published

_trust_option = click.option(
    "--trust", metavar="CERTIFICATE", type=PATH, help="Require a signature by this certificate or one it issued."
)
_venue_option = click.option("--venue", metavar="ID", help="The venue's id, if the archive has several venues.")


@click.command()
@click.argument("pdf", type=PATH)
@_trust_option
def verify(pdf: Path, trust: Path | None) -> None:
    """Check that a notice's PDF agrees with itself, by calculating it again from the data that it carries."""
    content = read_file(pdf, PDF_BYTES)
    signer = signer_of(content, str(pdf), trust) if trust else None
    verified = verify_pdf(content, str(pdf))
    series = sum(len(outcome.series) + len(outcome.unadjusted) for outcome in verified.result.outcomes)
    printed = f"the terms and the {series} series" if series else "the terms"
    click.echo(
        f"{pdf}: consistent. Calculated again from its own data, the notice gives the attached result, "
        f"and its pages show {printed} correctly."
    )
    if verified.unchecked:
        click.echo(verified.unchecked)
    unsigned = "This shows that the file agrees with itself. It does not show who issued it."
    click.echo(f"The whole file is signed by {signer}." if signer else unsigned)


def _is_archive(source: Path) -> bool:
    return source.is_dir() or source.name == INDEX


def _read_notices(
    source: Path, trust: Path | None, venue: str | None, until: datetime.date | None
) -> tuple[Catalogue, set[Path]]:
    """Return the notices in an archive, a PDF or an event file, and the files that must not be overwritten."""

    def open_pdf(content: bytes, file: str) -> PublishedNotice:
        if trust:
            signer_of(content, file, trust)
        opened = open_published(content, file)
        if opened.calculates_differently:
            say(f"{file}: this release calculates it differently. The published figures are used.")
        _warn_if_specimen(opened.is_specimen, file)
        return opened

    def read_archived_pdf(content: bytes, file: str) -> tuple[Record, Json]:
        opened = open_pdf(content, file)
        return opened.records[-1], opened.stored

    def check_notice_without_data(entry: Json, file: str) -> None:
        problem = f"notice {entry['number']} is from before the exchange's desk, and its PDF carries no data."
        if trust:
            remedy = (
                "No signature covers this file's figures. Compare them with the PDF, and run again without --trust."
            )
            raise refusal("unsigned", Where(file), f"{problem} {remedy}")
        say(f"{file}: {problem} The figures in this file are used.")
        _warn_if_specimen(entry["specimen"], file)

    if _is_archive(source):
        folder = source if source.is_dir() else source.parent
        catalogue = read_archive(DiskFiles(folder), venue, until, read_archived_pdf, check_notice_without_data)
        return catalogue, {folder / INDEX, *folder.glob("*/*")}
    if trust or source.suffix.lower() == ".pdf":
        records = open_pdf(read_file(source, PDF_BYTES), str(source)).records
        inputs, where = {source}, Where(str(source), key="stage")
    else:
        result, files = calculate_one(source)
        records = [*result.earlier, result.record]
        inputs, where = {source, *files.paths()}, result.notice.places["stage"]
        _warn_if_specimen(result.notice.specimen, str(source))
    own_venue, kind = records[-1].stated["venue"], records[-1].kind
    if venue and venue.casefold() != own_venue.casefold():
        raise refusal("bad-value", Where(str(source)), f"it is a notice of {own_venue}. Check --venue.")
    if not kind.has_event:
        message = f"a notice at stage {kind.stage} changes no contract. Use a final notice, or the exchange's archive."
        raise refusal("nothing-to-restate", where, message)
    if not (kind.gives_figures or kind.is_reversal):
        remedy = "Use the final notice." if kind.is_anticipated else "Use the exchange's archive."
        raise refusal("nothing-to-restate", where, f"a notice at stage {kind.stage} has no final figures. {remedy}")
    return Catalogue.of(records, until, only_last=True), inputs


def _warn_if_specimen(is_specimen: bool, file: str) -> None:
    if is_specimen:
        say(f"{file}: this notice is a specimen.")


def _parse_columns(context: click.Context, option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    headers: dict[str, str] = {}
    for pair in pairs:
        name, equals_sign, header = (part.strip() for part in pair.partition("="))
        if not equals_sign or name in headers:
            raise click.BadParameter("write NAME=HEADER, and give each NAME only once.")
        headers[name] = header
    return headers


@click.command()
@click.argument("source", type=PATH)
@click.argument("table", type=PATH)
@click.option(
    "--column",
    "columns",
    metavar="NAME=HEADER",
    multiple=True,
    callback=_parse_columns,
    help="Read your column HEADER as the column NAME. An empty HEADER says that you have no such column.",
)
@click.option(
    "--as-of",
    metavar="DATE",
    callback=parse_date_option,
    help="For rows without a trade_date: the day on which the table was up to date.",
)
@click.option(
    "--until", metavar="DATE", callback=parse_date_option, help="Leave out notices with an ex-date after this day."
)
@_venue_option
@click.option("-o", "--out", metavar="FILE", type=PATH, help="Write the CSV to this file instead of printing it.")
@_trust_option
@without_garbage_collection()
def apply(
    source: Path,
    table: Path,
    columns: dict[str, str],
    as_of: datetime.date | None,
    until: datetime.date | None,
    venue: str | None,
    out: Path | None,
    trust: Path | None,
) -> None:
    """Add the adjusted terms to each row of TABLE, which has your positions or trades, and print it as CSV.

    SOURCE is a notice's PDF or event file, or a folder with a copy of the exchange's archive.
    """
    catalogue, inputs = _read_notices(source, trust, venue, until)
    table_source = TableSource(read_file(table, TABLE_BYTES), str(table), columns=columns)
    book = PositionFile(table_source, catalogue, as_of, needs_dates=_is_archive(source))
    content = b"".join(restated_book(book))
    if out:
        write_all({out: content}, file_ids({table, *inputs}), source=table)
    else:
        click.echo(content, nl=False)


def restated_book(book: PositionFile) -> Iterator[bytes]:
    """Yield the book as pieces of a CSV file, with the new terms added to each row."""
    # Only the first six added columns show that a table was restated: a member may have its own "cash", say.
    if taken := [name for name in book.header if as_key(name) in ADDED_COLUMNS[:6]]:
        message = f"it has a column {taken[0]} already. Use the file as it was before, or rename the column."
        raise refusal("repeated-key", Where(book.file), message)
    # A workbook's text could become a formula in a CSV file, so it is escaped. A text file's cells stay as they were.
    own_cells = (lambda cells: list(map(escape_formula, cells))) if book.is_workbook else list
    yield plain_csv([[*own_cells(book.header), *ADDED_COLUMNS]])
    ticker_column = book.indexes.get("ticker")
    for part in book.batches():
        rows = []
        for (number, cells), found in part:
            try:
                ticker = "" if ticker_column is None else cells[ticker_column]
                rows.append(own_cells(cells) + (added_cells(*found, ticker) if found else UNCHANGED_CELLS))
            except NoticeError as error:
                book.add_error(error, number)
        yield plain_csv(rows)


@click.command()
@click.argument("source", type=PATH)
@click.argument("name", metavar="TICKER-OR-ISIN")
@_venue_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@_trust_option
def history(source: Path, name: str, venue: str | None, as_json: bool, trust: Path | None) -> None:
    """Print how notices have changed a contract, given any ticker or ISIN that it has had.

    SOURCE is a notice's PDF or event file, or a folder with a copy of the exchange's archive.
    """
    catalogue, _ = _read_notices(source, trust, venue, until=None)
    print_histories(histories(catalogue, name), name, as_json)


def print_histories(found: list[list[HistoryEntry]], name: str, as_json: bool) -> None:
    if not found:
        raise refusal(
            "unknown-position", Where(), f"no notice has changed a contract called {quoted(name)}. Check the name."
        )
    if as_json:
        click.echo(json.dumps({"contracts": list(map(history_json, found))}, indent=2, ensure_ascii=False))
        return
    for number, entries in enumerate(found):
        if number:
            click.echo()
        click.echo(f"{entries[0].change.old.label}, on {entries[0].change.share.name}")
        print_table(history_rows(entries))
