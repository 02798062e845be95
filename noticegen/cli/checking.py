"""The command that checks notices. It loads the templates and the fonts, for which `calc` has no memory to spare."""

from pathlib import Path

import click

from noticegen.cli.batch import Batch, show_findings
from noticegen.cli.notices import PATH, collector_off
from noticegen.core.values.findings import NoticeError, require_settled
from noticegen.rendering.pdf.printing import printing_faults


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@collector_off()
def check(paths: tuple[Path, ...]) -> None:
    """Print every finding, and write nothing. An error, or a warning that would stop render, gives status 1."""
    batch = Batch()
    for path, result in batch.calculated(batch.event_files(paths), draft=True):
        try:
            require_settled([*result.findings, *printing_faults(result)])
        except NoticeError as error:
            stopping = {finding.check for finding in error.findings}
            show_findings(finding for finding in result.findings if finding.check not in stopping)
            batch.refuse(error)
        else:
            show_findings(result.findings)
            warnings = sum(finding.level == "warning" for finding in result.findings)
            click.echo(f"{path}: no errors, {warnings or 'no'} warning{'' if warnings == 1 else 's'}")
    if batch.refused:
        raise SystemExit(1)


COMMANDS = (check,)
