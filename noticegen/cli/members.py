"""The commands for a member firm that has received a notice."""

from pathlib import Path

import click

from noticegen.cli.batch import calculate_one
from noticegen.cli.notices import PATH
from noticegen.cli.output import identities, write_all
from noticegen.core.positions import Book
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import PDF_BYTES, TABLE_BYTES
from noticegen.reading.tables.position_file import restated_rows
from noticegen.reading.tables.table import Source
from noticegen.rendering.data.sheets import csv_file
from noticegen.signatures import signer_of
from noticegen.verification import Verified, verify_pdf

_trust_option = click.option(
    "--trust", metavar="CERTIFICATE", type=PATH, help="Also demand this certificate's signature over the whole PDF."
)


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


@click.command()
@click.argument("notice", type=PATH)
@click.argument("table", type=PATH)
@click.option("-o", "--out", metavar="FILE", type=PATH, help="Write the CSV here, instead of printing it.")
@_trust_option
def apply(notice: Path, table: Path, out: Path | None, trust: Path | None) -> None:
    """Restate a whole file of positions or trades by a notice's PDF or event file, as CSV."""
    inputs = {notice, table}
    if trust or notice.suffix.lower() == ".pdf":
        result = _verified(notice, trust)[0].result
    else:
        result, files = calculate_one(notice)
        inputs |= files.paths()
    if result.notice.specimen:
        click.echo(f"{notice}: this notice is a specimen.", err=True)
    rows = restated_rows(Source(DiskFiles(table.parent).read(table.name, TABLE_BYTES), str(table)), Book(result))
    content = csv_file(next(rows), rows)
    if out:
        write_all({out: content}, identities(inputs))
    else:
        click.echo(content, nl=False)


COMMANDS = (verify, apply)
