"""The commands that calculate, render and check notices."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from noticegen.core.findings import NoticeError, Where, refusal, suggestion
from noticegen.rendering import FILE_ENDINGS

# Click does not check these: a missing file is refused input (status 1), not wrong usage.
PATH = click.Path(path_type=Path, readable=False)


@contextmanager
def _collector_off() -> Iterator[None]:
    """What a command loads and calculates lives to its end, and ending the process frees it faster."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _formats(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> list[str]:
    names = list(dict.fromkeys(name for value in values for name in value.lower().replace(",", " ").split()))
    for name in names or [""]:
        if name not in FILE_ENDINGS:
            raise click.BadParameter(f'"{name}" is not a format. {suggestion(name, FILE_ENDINGS)}')
    return names


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--out", "folder", metavar="DIR", default="out", show_default=True, type=PATH, help="Where to write."
)
@click.option(
    "-f",
    "--format",
    "formats",
    metavar="LIST",
    multiple=True,
    default=["md,html,pdf"],
    show_default=True,
    callback=_formats,
    help=f"Any of {','.join(FILE_ENDINGS)}.",
)
@click.option("--draft", is_flag=True, help="Mark every page as a draft.")
@_collector_off()
def render(paths: tuple[Path, ...], folder: Path, formats: list[str], draft: bool) -> None:
    """Write the notice of each event file, or of each one in a folder."""
    from noticegen.rendering.pdf.typesetting import keep_fonts_loaded, typesetting_in
    from noticegen.workers import workers

    # Several notices are shared out whole. For one, a second core can at least take the typesetting.
    is_one_pdf = "pdf" in formats and len(paths) == 1 and os.path.isfile(paths[0])
    with workers(1 if is_one_pdf else 0, keep_fonts_loaded) as worker, typesetting_in(worker):
        from noticegen.cli.batch import calculate_all, write_notices

        batch = calculate_all(paths)
        write_notices(batch, folder, formats, draft)
    if batch.refused:
        raise SystemExit(1)


@click.command()
@click.argument("event", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON instead.")
@click.option("--new-series", metavar="FILE", type=PATH, help="Also write the adjusted series, for the next event.")
@_collector_off()
def calc(event: Path, as_json: bool, new_series: Path | None) -> None:
    """Print the worksheet: each formula with its numbers put in."""
    from noticegen.cli.batch import calculate_one
    from noticegen.cli.output import identities, write_all
    from noticegen.rendering.data.json_file import json_parts
    from noticegen.rendering.data.sheets import NEXT_FIELDS, csv_file, series_after
    from noticegen.rendering.worksheet import worksheet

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
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@_collector_off()
def check(paths: tuple[Path, ...]) -> None:
    """Print every finding, and write nothing."""
    from noticegen.cli.batch import calculate_all, show_findings
    from noticegen.rendering.pdf.printing import printing_faults

    batch = calculate_all(paths)
    for path, result in batch.results.items():
        show_findings(result, accepted_too=True)
        try:
            if faults := printing_faults(result):
                raise NoticeError(faults)
        except NoticeError as error:
            batch.refuse(error)
        else:
            warnings = sum(finding.level == "warning" for finding in result.findings)
            click.echo(f"{path}: no errors, {warnings or 'no'} warning{'' if warnings == 1 else 's'}")
    if batch.refused:
        raise SystemExit(1)


@click.command()
@click.argument("event", type=PATH)
@click.argument("table", metavar="TRADES", type=PATH)
def trades(event: Path, table: Path) -> None:
    """Restate futures trades one by one, as CSV.

    TRADES is a table with a ticker, a price and perhaps a quantity column. Its other columns are kept.
    """
    from noticegen.cli.batch import calculate_one
    from noticegen.core.findings import has_error
    from noticegen.core.trades import restate_trades
    from noticegen.reading.files import DiskFiles
    from noticegen.reading.limits import TABLE_BYTES
    from noticegen.reading.tables.table import Source
    from noticegen.reading.tables.trade_file import read_futures_trades
    from noticegen.rendering.data.sheets import trades_csv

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


COMMANDS = (render, calc, check, trades)
