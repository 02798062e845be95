"""These commands give an auditor or a regulator the records that they ask for."""

import datetime
from pathlib import Path

import click

from noticegen.cli.common import PATH
from noticegen.cli.desk_access import id_argument, pass_desk
from noticegen.cli.options import as_day
from noticegen.cli.output import file_ids, write_all
from noticegen.desk.evidence import dossier, report
from noticegen.desk.store.database import Desk


@click.command("dossier")
@id_argument
@click.option("-o", "--out", "path", metavar="FILE.zip", required=True, type=PATH, help="The zip file to write.")
@pass_desk
def write_dossier(desk: Desk, notice_id: str, path: Path) -> None:
    """Write all the records of a notice's corporate action to a zip file, which only you can read."""
    write_all({path: dossier.dossier(desk, notice_id)}, file_ids([desk.path]), private=True)
    click.echo(path)


@click.command("report")
@click.option("--from", "first_day", metavar="DATE", required=True, callback=as_day, help="The period's first day.")
@click.option("--to", "last_day", metavar="DATE", required=True, callback=as_day, help="The period's last day.")
@pass_desk
def print_report(desk: Desk, first_day: datetime.date, last_day: datetime.date) -> None:
    """Print a CSV table of the notices that were sent in a period, and whether each was on time."""
    click.echo(report.as_csv(report.rows(desk, first_day, last_day)), nl=False)


COMMANDS = (write_dossier, print_report)
