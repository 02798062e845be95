"""The commands that give an auditor or a regulator what they ask for."""

import datetime
from pathlib import Path

import click

from noticegen.cli.desk_access import id_argument, on_desk
from noticegen.cli.notices import PATH
from noticegen.cli.options import as_day
from noticegen.cli.output import identities, write_all
from noticegen.desk.evidence import dossier, report
from noticegen.desk.store.database import Desk


@click.command("dossier")
@id_argument
@click.option("-o", "--out", "path", metavar="FILE.zip", required=True, type=PATH, help="Where to write.")
@on_desk
def write_dossier(desk: Desk, notice_id: str, path: Path) -> None:
    """Write everything on a notice's corporate action as a zip file, which only you can read."""
    write_all({path: dossier.dossier(desk, notice_id)}, identities([desk.path]), private=True)
    click.echo(path)


@click.command("report")
@click.option("--from", "first_day", metavar="DATE", required=True, callback=as_day, help="The first day.")
@click.option("--to", "last_day", metavar="DATE", required=True, callback=as_day, help="The last day.")
@on_desk
def print_report(desk: Desk, first_day: datetime.date, last_day: datetime.date) -> None:
    """Print a CSV table of the notices that went out on these days, and of whether each was on time."""
    click.echo(report.as_csv(report.rows(desk, first_day, last_day)), nl=False)


COMMANDS = (write_dossier, print_report)
