"""The command that checks notices. It loads the templates and the fonts, for which `calc` has no memory to spare."""

from pathlib import Path

import click

from noticegen.cli.batch import Batch, show_findings
from noticegen.cli.notices import PATH, collector_off
from noticegen.core.values.findings import NoticeError
from noticegen.rendering.pdf.printing import printing_faults


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@collector_off()
def check(paths: tuple[Path, ...]) -> None:
    """Print every finding, and write nothing."""
    batch = Batch()
    for path, result in batch.calculated(batch.event_files(paths)):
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


COMMANDS = (check,)
