"""The command line. Its modules are loaded in order until the command is found, so the quick ones come first."""

import errno
import io
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from noticegen.core.values.findings import NoticeError

_MODULES = ("notices", "calculating", "checking", "members", "drafting", "importing", "desk")


def _summarise(command: click.Command) -> None:
    """Have lists of commands wrap each one's first sentence, which click would cut off."""
    command.short_help = command.get_short_help_str(limit=200)
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        _summarise(inner)


class _Main(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        self._load(until=cmd_name)
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        self._load(until=None)
        return super().list_commands(ctx)

    def _load(self, until: str | None) -> None:
        for module in _MODULES:
            if until not in self.commands:
                for command in import_module(f"noticegen.cli.{module}").COMMANDS:
                    self.add_command(command)
                    _summarise(command)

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
