"""The commands that calculate a notice."""

from pathlib import Path

import click

from noticegen.cli.batch import calculate_one
from noticegen.cli.notices import PATH, collector_off
from noticegen.cli.output import identities, write_all
from noticegen.core.ledger.trades import restate_trades
from noticegen.core.values.findings import NoticeError, Where, has_error, refusal
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.tables.table import Source
from noticegen.reading.tables.trade_file import read_futures_trades
from noticegen.rendering.data.json_file import json_parts
from noticegen.rendering.data.sheets import NEXT_FIELDS, csv_file, series_after, trades_csv
from noticegen.rendering.worksheet import worksheet


@click.command()
@click.argument("event", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON instead.")
@click.option("--new-series", metavar="FILE", type=PATH, help="Also write the adjusted series, for the next event.")
@collector_off()
def calc(event: Path, as_json: bool, new_series: Path | None) -> None:
    """Print the worksheet: each formula with its numbers put in."""
    result, files = calculate_one(event)
    if new_series:
        tables = {n: rows for n, outcome in enumerate(result.outcomes, 1) if (rows := series_after(outcome))}
        if not tables:
            message = "it leaves no series to write. --new-series needs a final notice with series that live on."
            raise refusal("nothing-to-restate", Where(str(event)), message)
        contents = {}
        for number, rows in tables.items():
            # Adjustments differ in underlying or method, so the next event needs them apart too.
            path = (
                new_series.parent / f"{new_series.stem}-{number}{new_series.suffix}" if len(tables) > 1 else new_series
            )
            if path.suffix.lower() == ".xlsx":
                from noticegen.rendering.data.xlsx import workbook

                contents[path] = workbook(NEXT_FIELDS, {"Series": rows}, result.notice.date)
            else:
                contents[path] = csv_file(NEXT_FIELDS, rows)
        write_all(contents, identities(files.paths()))
        click.echo(f"Wrote {', '.join(map(str, contents))}", err=True)
    for part in map(bytes.decode, json_parts(result)) if as_json else [worksheet(result)]:
        click.echo(part, nl=False)


@click.command()
@click.argument("event", type=PATH)
@click.argument("table", metavar="TRADES", type=PATH)
def trades(event: Path, table: Path) -> None:
    """Restate futures trades one by one, as CSV.

    TRADES is a table with a ticker, a price and perhaps a quantity column. Its other columns are kept.
    """
    result, _ = calculate_one(event)
    content = DiskFiles(table.parent).read(table.name, TABLE_BYTES)
    currencies = {adjustment.underlying.currency for adjustment in result.notice.adjustments}
    read = read_futures_trades(Source(content, str(table)), " or ".join(sorted(currencies)))
    findings = read.table.findings
    try:
        lines = restate_trades(result, read.rows)
    except NoticeError as error:
        findings += error.findings
    if has_error(findings):
        raise NoticeError(findings)
    if read.quantities is None and any(line.multiplier > 1 for line in lines):
        click.echo(f"{table}: positions are multiplied too. Head a column quantity to get new_quantity.", err=True)
    rows = [record.whole for record in read.table.records]
    click.echo(trades_csv(read.table.header, rows, lines, read.quantities).decode(), nl=False)


COMMANDS = (calc, trades)
