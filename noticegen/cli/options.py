"""This module parses dates in options by the same rules as dates in files."""

import datetime

import click

from noticegen.reading.values.dates import parse_date
from noticegen.reading.values.text import BadValue


def as_day(context: click.Context, option: click.Parameter, text: str | None) -> datetime.date | None:
    try:
        return None if text is None else parse_date(text)
    except BadValue as error:
        raise click.BadParameter(str(error)) from None
