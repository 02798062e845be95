"""The command `desk earlier` registers the notices that another system sent before the desk was in use."""

import sys
from pathlib import Path

import click

from noticegen.cli.common import PATH
from noticegen.cli.desk_access import pass_desk, say, venue_id_option
from noticegen.desk.register import earlier
from noticegen.desk.store.database import Desk
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.tables.earlier_file import read_earlier_rows
from noticegen.reading.tables.table import TableSource


@click.command("earlier")
@click.argument("table", type=PATH)
@venue_id_option
@click.option("--replace", is_flag=True, help="If a row has changed since it was registered, replace that notice.")
@pass_desk
def register_earlier(desk: Desk, table: Path, venue: str, replace: bool) -> None:
    """Register notices that another system sent, without reviewing or mailing them.

    TABLE has the columns number, date, title and file (the PDF), and may have underlying, ex_date and event (an event
    file). If one row is refused, none is registered.
    """

    def files_in(folder: str) -> DiskFiles:
        return DiskFiles(table.parent / folder)

    rows = read_earlier_rows(TableSource(files_in("").read(table.name, TABLE_BYTES), str(table)))
    in_order = earlier.in_sending_order(rows)
    with click.progressbar(in_order, label="Reading the notices", show_pos=True, file=sys.stderr) as progress:
        done = earlier.register(desk, venue.casefold(), progress, files_in, replace)
    say("\n".join([str(done), *done.remarks]))


COMMANDS = (register_earlier,)
