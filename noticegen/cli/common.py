"""Nearly every command needs these two things. This module imports little, so that `render` starts quickly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

PATH = click.Path(path_type=Path, readable=False)
"""A path that click does not check, because a missing file is refused input (status 1) and not wrong usage (2)."""


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Turn the garbage collector off to save time, since what a command loads is in use until the process ends."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
