"""The command `check` reports errors and warnings.

It has its own module because it loads the templates and the fonts, which would add to the memory that `calc` needs.
"""

from pathlib import Path

import click

from noticegen.cli.batch import Batch
from noticegen.cli.common import PATH, say, without_garbage_collection
from noticegen.core.values.findings import NoticeError, require_settled
from noticegen.rendering.pdf.printing import printing_faults


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@without_garbage_collection()
def check(paths: tuple[Path, ...]) -> None:
    """Print the errors and warnings of each event file, and write nothing.

    A PATH is an event file, or a folder of them. The exit status is 1 if "render" would refuse any of them.
    """
    batch = Batch()
    for path, result in batch.calculate_each(batch.event_files(paths), allow_warnings=True):
        try:
            require_settled([*result.findings, *printing_faults(result)])
        except NoticeError as error:
            stopping = {finding.check for finding in error.findings}
            others = [finding for finding in result.findings if finding.check not in stopping]
            say(*others)
            batch.refuse(error)
        else:
            say(*result.findings)
            warnings = sum(finding.level == "warning" for finding in result.findings)
            click.echo(f"{path}: no errors, {warnings or 'no'} warning{'' if warnings == 1 else 's'}")
    batch.exit_if_refused()
