"""The command `calc`, which calculates a notice and prints its worksheet or its JSON."""

from pathlib import Path

import click

from noticegen.cli.batch import calculate_one
from noticegen.cli.notices import PATH, collector_off
from noticegen.cli.output import identities, write_all
from noticegen.core.values.findings import Where, refusal
from noticegen.rendering.data.json_file import json_parts
from noticegen.rendering.data.sheets import NEXT_FIELDS, csv_file, series_after
from noticegen.rendering.worksheet import worksheet


@click.command()
@click.argument("event", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON instead.")
@click.option("--new-series", metavar="FILE", type=PATH, help="Also write the adjusted series, for the next event.")
@collector_off()
def calc(event: Path, as_json: bool, new_series: Path | None) -> None:
    """Print the worksheet: each formula with its numbers put in."""
    result, files = calculate_one(event, draft=not new_series)
    if new_series:
        tables = {n: rows for n, outcome in enumerate(result.outcomes, 1) if (rows := series_after(result, outcome))}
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
        write_all(contents, identities(files.paths()), source=event)
        click.echo(f"Wrote {', '.join(map(str, contents))}", err=True)
    for part in json_parts(result) if as_json else [worksheet(result)]:
        click.echo(part, nl=False)


COMMANDS = (calc,)
