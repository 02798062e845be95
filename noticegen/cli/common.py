"""This module has what nearly every command needs. It imports little, so that `render` starts quickly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import click

PATH = click.Path(path_type=Path, readable=False)
"""A path that click does not check, because a missing file is refused input (status 1) and not wrong usage (2)."""


def commands_in(module: ModuleType) -> list[click.Command]:
    """Return a module's commands, in the order in which it defines them."""
    return [value for value in vars(module).values() if isinstance(value, click.Command)]


def say(*messages: object) -> None:
    """Print each message on a line of standard error, which keeps standard output for what a script reads."""
    for message in messages:
        click.echo(str(message), err=True)


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Turn the garbage collector off to save time, since what a command loads is in use until the process ends."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
