"""The command `calc` calculates a notice, and prints its worksheet or its JSON."""

from pathlib import Path

import click

from noticegen.cli.batch import calculate_one
from noticegen.cli.common import PATH, say, without_garbage_collection
from noticegen.cli.output import file_ids, write_all
from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import Where, refusal
from noticegen.rendering.data.csv_tables import SERIES_TABLE_FIELDS, csv_file, series_after
from noticegen.rendering.data.json_file import json_parts
from noticegen.rendering.worksheet import worksheet


@click.command()
@click.argument("event", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON instead of the worksheet.")
@click.option("--new-series", metavar="FILE", type=PATH, help="Also write the adjusted series, as CSV or xlsx.")
@without_garbage_collection()
def calc(event: Path, as_json: bool, new_series: Path | None) -> None:
    """Calculate the event file EVENT, and print its worksheet: each formula with its numbers put in."""
    result, files = calculate_one(event, allow_warnings=not new_series)
    if new_series:
        tables = _new_series_files(result, event, new_series)
        write_all(tables, file_ids(files.paths()), source=event)
        say(f"Wrote {', '.join(map(str, tables))}")
    for part in json_parts(result) if as_json else [worksheet(result)]:
        click.echo(part, nl=False)


def _new_series_files(result: Result, event: Path, path: Path) -> dict[Path, bytes]:
    """Return a table of the adjusted series for each adjustment, since they differ in underlying or method."""
    tables = {}
    for number, outcome in enumerate(result.outcomes, 1):
        if rows := series_after(result, outcome):
            tables[number] = rows
    if not tables:
        message = "it leaves no series to write. --new-series needs a final notice whose series are not closed out."
        raise refusal("nothing-to-restate", Where(str(event)), message)
    contents = {}
    for number, rows in tables.items():
        file = path.parent / f"{path.stem}-{number}{path.suffix}" if len(tables) > 1 else path
        if file.suffix.lower() == ".xlsx":
            from noticegen.rendering.data.xlsx import workbook

            contents[file] = workbook(SERIES_TABLE_FIELDS, {"Series": rows}, result.notice.date)
        else:
            contents[file] = csv_file(SERIES_TABLE_FIELDS, rows)
    return contents
