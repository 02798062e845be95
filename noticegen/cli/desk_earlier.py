"""The command that registers the notices from before the desk."""

import sys
from pathlib import Path

import click

from noticegen.cli.desk_access import on_desk, say
from noticegen.cli.notices import PATH
from noticegen.desk.register import earlier
from noticegen.desk.store.database import Desk
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.tables.earlier_file import read_earlier_rows
from noticegen.reading.tables.table import Source


@click.command("earlier")
@click.argument("table", type=PATH)
@click.option("--venue", required=True, help="The venue's id.")
@click.option("--replace", is_flag=True, help="Let a changed row replace what was registered under its number.")
@on_desk
def register_earlier(desk: Desk, table: Path, venue: str, replace: bool) -> None:
    """Register notices from before the desk, without review or mail.

    TABLE has the columns number, date, title and file (the PDF), and may have underlying, ex_date and event (an event
    file). All its rows are taken, or none.
    """

    def files_in(folder: str) -> DiskFiles:
        return DiskFiles(table.parent / folder)

    rows = read_earlier_rows(Source(files_in("").read(table.name, TABLE_BYTES), str(table)))
    in_order = earlier.in_sending_order(rows)
    with click.progressbar(in_order, label="Reading the notices", show_pos=True, file=sys.stderr) as progress:
        done = earlier.register(desk, venue.casefold(), progress, files_in, replace)
    say("\n".join([str(done), *done.remarks]))


COMMANDS = (register_earlier,)
