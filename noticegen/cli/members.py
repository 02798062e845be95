"""The commands for a member firm that has received a notice."""

import datetime
import json
from collections.abc import Iterator
from pathlib import Path

import click

from noticegen.cli.batch import calculate_one
from noticegen.cli.notices import PATH, collector_off
from noticegen.cli.options import as_day
from noticegen.cli.output import identities, print_table, write_all
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.history import HistoryEntry, histories
from noticegen.core.ledger.record import Json, Record
from noticegen.core.values.findings import NoticeError, Where, quoted, refusal
from noticegen.core.values.keys import as_key
from noticegen.reading.archive import INDEX, read_archive
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import PDF_BYTES, TABLE_BYTES
from noticegen.reading.tables.position_file import PositionFile
from noticegen.reading.tables.table import Source
from noticegen.rendering.data.book import ADDED, UNCHANGED, added_cells, history_json, history_rows
from noticegen.rendering.data.sheets import inert, plain_csv
from noticegen.signatures import signer_of
from noticegen.verification import Verified, verify_pdf
from noticegen.verification.published import Published, open_published

_trust_option = click.option(
    "--trust", metavar="CERTIFICATE", type=PATH, help="Also demand this certificate's signature over the whole PDF."
)
_venue_option = click.option("--venue", help="The venue's id, where the archive has several.")


def _verified(pdf: Path, trust: Path | None) -> tuple[Verified, str | None]:
    content = DiskFiles(pdf.parent).read(pdf.name, PDF_BYTES)
    signer = signer_of(content, str(pdf), trust) if trust else None
    return verify_pdf(content, str(pdf)), signer


@click.command()
@click.argument("pdf", type=PATH)
@_trust_option
def verify(pdf: Path, trust: Path | None) -> None:
    """Calculate a notice again from the data in its PDF, and compare."""
    verified, signer = _verified(pdf, trust)
    series = sum(len(outcome.series) + len(outcome.unadjusted) for outcome in verified.result.outcomes)
    printed = f"the terms and the {series} series" if series else "the terms"
    click.echo(
        f"{pdf}: consistent. Calculated again from its own data, the notice gives the attached result, "
        f"and its pages have {printed} that they should."
    )
    if verified.unchecked:
        click.echo(verified.unchecked)
    unsigned = "This shows that the file agrees with itself. It does not show who issued it."
    click.echo(f"The whole file is signed by {signer}." if signer else unsigned)


def _is_archive(source: Path) -> bool:
    return source.is_dir() or source.name == INDEX


def _catalogue(
    source: Path, trust: Path | None, venue: str | None, until: datetime.date | None
) -> tuple[Catalogue, set[Path]]:
    """Return the notices in a source, and the files that must not be overwritten."""

    def published(content: bytes, file: str) -> Published:
        if trust:
            signer_of(content, file, trust)
        opened = open_published(content, file)
        if opened.calculates_otherwise:
            click.echo(f"{file}: this noticegen would calculate it otherwise. The published figures count.", err=True)
        _remark_on(opened.is_specimen, file)
        return opened

    def in_archive(content: bytes, file: str) -> tuple[Record, Json]:
        opened = published(content, file)
        return opened.records[-1], opened.stored

    def on_earlier(entry: Json, file: str) -> None:
        problem = f"notice {entry['number']} is from before the exchange's desk, and its PDF carries no data."
        if trust:
            remedy = (
                "No signature covers this file's figures. Compare them with the PDF, and run again without --trust."
            )
            raise refusal("unsigned", Where(file), f"{problem} {remedy}")
        click.echo(f"{file}: {problem} The figures in this file count.", err=True)
        _remark_on(entry["specimen"], file)

    if _is_archive(source):
        folder = source if source.is_dir() else source.parent
        catalogue = read_archive(DiskFiles(folder), venue, until, in_archive, on_earlier)
        return catalogue, {folder / INDEX, *folder.glob("*/*")}
    if trust or source.suffix.lower() == ".pdf":
        records = published(DiskFiles(source.parent).read(source.name, PDF_BYTES), str(source)).records
        inputs, where = {source}, Where(str(source), key="stage")
    else:
        result, files = calculate_one(source)
        records, inputs, where = (
            [*result.earlier, result.record],
            {source, *files.paths()},
            result.notice.places["stage"],
        )
        _remark_on(result.notice.specimen, str(source))
    own_venue, kind = records[-1].stated["venue"], records[-1].kind
    if venue and venue.casefold() != own_venue.casefold():
        raise refusal("bad-value", Where(str(source)), f"it is a notice of {own_venue}. Check --venue.")
    if not kind.has_event:
        message = f"a notice at stage {kind.stage} changes no contract. Use a final notice, or the exchange's archive."
        raise refusal("nothing-to-restate", where, message)
    if not (kind.gives_figures or kind.is_reversal):
        remedy = "Use the final notice." if kind.is_anticipated else "Use the exchange's archive."
        raise refusal("nothing-to-restate", where, f"a notice at stage {kind.stage} has no final figures. {remedy}")
    return Catalogue.of(records, until, is_one=True), inputs


def _remark_on(is_specimen: bool, file: str) -> None:
    if is_specimen:
        click.echo(f"{file}: this notice is a specimen.", err=True)


def _headers(context: click.Context, option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    named = {name.strip(): header.strip() for name, sign, header in (pair.partition("=") for pair in pairs) if sign}
    if len(named) < len(pairs):
        raise click.BadParameter("Write NAME=HEADER, and each NAME once.")
    return named


@click.command()
@click.argument("source", type=PATH)
@click.argument("table", type=PATH)
@click.option(
    "--column",
    "columns",
    metavar="NAME=HEADER",
    multiple=True,
    callback=_headers,
    help="Which of your headers is which of our columns.",
)
@click.option("--as-of", metavar="DATE", callback=as_day, help="The day whose terms a row without a trade_date has.")
@click.option("--until", metavar="DATE", callback=as_day, help="The last ex-date that counts.")
@_venue_option
@click.option("-o", "--out", metavar="FILE", type=PATH, help="Write the CSV here, instead of printing it.")
@_trust_option
@collector_off()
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
    """Restate a whole file of positions or trades, as CSV.

    SOURCE is a notice's PDF or event file, or the folder with a copy of the exchange's archive.
    """
    catalogue, inputs = _catalogue(source, trust, venue, until)
    read = Source(DiskFiles(table.parent).read(table.name, TABLE_BYTES), str(table), columns=columns)
    book = PositionFile(read, catalogue, as_of, needs_dates=_is_archive(source))
    content = b"".join(restated_book(book))
    if out:
        write_all({out: content}, identities({table, *inputs}), source=table)
    else:
        click.echo(content, nl=False)


def restated_book(book: PositionFile) -> Iterator[bytes]:
    if taken := [name for name in book.header if as_key(name) in ADDED[:6]]:
        message = f"it has a column {taken[0]} already. Use the file as it was before, or rename the column."
        raise refusal("repeated-key", Where(book.file), message)
    # A workbook's text would become a formula in a CSV file. A text file's cells are what they were.
    kept = (lambda cells: list(map(inert, cells))) if book.is_workbook else list
    yield plain_csv([[*kept(book.header), *ADDED]])
    column = book.indexes.get("ticker")
    for part in book.parts():
        rows = []
        for (number, cells), found in part:
            try:
                ticker = "" if column is None else cells[column]
                rows.append(kept(cells) + (added_cells(*found, ticker) if found else UNCHANGED))
            except NoticeError as error:
                book.refuse(error, number)
        yield plain_csv(rows)


@click.command()
@click.argument("source", type=PATH)
@click.argument("name", metavar="TICKER-OR-ISIN")
@_venue_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead.")
@_trust_option
def history(source: Path, name: str, venue: str | None, as_json: bool, trust: Path | None) -> None:
    """Print a contract's terms from notice to notice, by any ticker or ISIN that it has had."""
    print_histories(histories(_catalogue(source, trust, venue, None)[0], name), name, as_json)


def print_histories(found: list[list[HistoryEntry]], name: str, as_json: bool) -> None:
    if not found:
        raise refusal(
            "unknown-position", Where(), f"no notice has changed a contract called {quoted(name)}. Check the name."
        )
    if as_json:
        click.echo(json.dumps({"contracts": list(map(history_json, found))}, indent=2, ensure_ascii=False))
    for number, entries in enumerate([] if as_json else found):
        click.echo("\n" * bool(number) + f"{entries[0].change.old.label}, on {entries[0].change.share.name}")
        print_table(history_rows(entries))


COMMANDS = (verify, apply, history)
