"""The command that writes notices. It loads little, so that its second process can start at once."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from noticegen.core.values.findings import suggestion
from noticegen.rendering import FORMATS

# Click does not check these: a missing file is refused input (status 1), not wrong usage.
PATH = click.Path(path_type=Path, readable=False)


@contextmanager
def collector_off() -> Iterator[None]:
    """What a command loads and calculates lives to its end, and ending the process frees it faster."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _formats(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> list[str]:
    names = list(dict.fromkeys(name for value in values for name in value.lower().replace(",", " ").split()))
    for name in names or [""]:
        if name not in FORMATS:
            raise click.BadParameter(f'"{name}" is not a format. {suggestion(name, FORMATS)}')
    return names


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--out", "folder", metavar="DIR", default="out", show_default=True, type=PATH, help="Where to write."
)
@click.option(
    "-f",
    "--format",
    "formats",
    metavar="LIST",
    multiple=True,
    default=["md,html,pdf"],
    show_default=True,
    callback=_formats,
    help=f"Any of {','.join(FORMATS)}.",
)
@click.option("--draft", is_flag=True, help="Mark every page as a draft, and go on despite warnings.")
@collector_off()
def render(paths: tuple[Path, ...], folder: Path, formats: list[str], draft: bool) -> None:
    """Write the notice of each event file, or of each one in a folder."""
    from noticegen.rendering.pdf.typesetting import keep_fonts_loaded, typesetting_in
    from noticegen.workers import workers

    # Several notices are shared out whole. For one, a second core can at least take the typesetting.
    is_one_pdf = "pdf" in formats and len(paths) == 1 and os.path.isfile(paths[0])
    with workers(1 if is_one_pdf else 0, keep_fonts_loaded) as worker, typesetting_in(worker):
        from noticegen.cli.batch import Batch, write_notices

        batch = Batch()
        write_notices(batch, paths, folder, formats, draft)
    if batch.refused:
        raise SystemExit(1)


COMMANDS = (render,)
