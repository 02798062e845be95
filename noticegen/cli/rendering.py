"""The command `render` writes notices. It imports late, so that the process that typesets a PDF can start first."""

import os
from pathlib import Path

import click

from noticegen.cli.common import PATH, without_garbage_collection
from noticegen.core.values.findings import suggestion
from noticegen.rendering import FORMATS


def _parse_formats(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> list[str]:
    names = list(dict.fromkeys(name for value in values for name in value.lower().replace(",", " ").split()))
    for name in names or [""]:
        if name not in FORMATS:
            raise click.BadParameter(f'"{name}" is not a format. {suggestion(name, FORMATS)}')
    return names


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--out", "folder", metavar="DIR", default="out", show_default=True, type=PATH, help="The folder to write to."
)
@click.option(
    "-f",
    "--format",
    "formats",
    metavar="LIST",
    multiple=True,
    default=["md,html,pdf"],
    show_default=True,
    callback=_parse_formats,
    help=f"The formats to write, separated by commas: any of {', '.join(FORMATS)}.",
)
@click.option("--draft", is_flag=True, help="Mark every page as a draft, and do not stop at warnings.")
@without_garbage_collection()
def render(paths: tuple[Path, ...], folder: Path, formats: list[str], draft: bool) -> None:
    """Write the notice for each event file. A PATH is an event file, or a folder of them."""
    from noticegen.rendering.pdf.typesetting import keep_fonts_loaded, typesetting_in
    from noticegen.workers import workers

    # For a single PDF, a second process does the typesetting. For several, `write_notices` starts its own workers.
    is_one_pdf = "pdf" in formats and len(paths) == 1 and os.path.isfile(paths[0])
    with workers(1 if is_one_pdf else 0, keep_fonts_loaded) as worker, typesetting_in(worker):
        from noticegen.cli.batch import Batch, write_notices

        batch = Batch()
        write_notices(batch, paths, folder, formats, draft)
    batch.exit_if_refused()
