"""The command line. Commands import what they need when they run, so that none pays for another."""

import errno
import io
import os
import sys
from contextlib import suppress
from typing import Any

import click

from noticegen.cli import desk_admin, desk_notices, desk_reading, desk_sending, desk_serving, drafting, members, notices
from noticegen.cli.desk_access import desk_option
from noticegen.core.findings import NoticeError


class _Main(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # whatever the locale
        try:
            return super().invoke(ctx)
        except NoticeError as error:
            click.echo(str(error), err=True)
            ctx.exit(1)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise
            # Python would try to write the rest of the output once more as it ends.
            with suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            click.echo(f"The output is not complete ({error.strerror}). Free some space, and run this again.", err=True)
            ctx.exit(1)


@click.group(cls=_Main, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="noticegen")
def main() -> None:
    """Turn an event file into a derivatives adjustment notice.

    Exit status: 0 done, 1 input refused or action not allowed, 2 wrong usage.
    """


@main.group()
@desk_option
def desk() -> None:
    """Review by a second person, and sending to the member firms.

    A password is asked for, or taken from NOTICEGEN_PASSWORD.
    """


for command in (
    *desk_admin.COMMANDS,
    *desk_notices.COMMANDS,
    *desk_reading.COMMANDS,
    *desk_sending.COMMANDS,
    *desk_serving.COMMANDS,
):
    desk.add_command(command)
for command in (*notices.COMMANDS, *members.COMMANDS, *drafting.COMMANDS):
    main.add_command(command)
