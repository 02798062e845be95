"""This module reads the dates and the files that are named on the command line."""

import datetime
from pathlib import Path

import click

from noticegen.reading.files import DiskFiles
from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.text import BadValue


def parse_date_option(context: click.Context, option: click.Parameter, text: str | None) -> datetime.date | None:
    """Parse an option's date by the same rules as a date in a file. This is a callback for click."""
    try:
        return None if text is None else parse_date(text)
    except BadValue as error:
        raise click.BadParameter(str(error)) from None


def read_file(path: Path, limit: int) -> bytes:
    """Return a file's content. Refuse a file that cannot be read, or that has more than `limit` bytes."""
    return DiskFiles(path.parent).read(path.name, limit)
