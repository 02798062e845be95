"""This package is the command line: it reads arguments, calls the other packages, and prints or writes their results.

The modules in `_MODULES` define the commands, and those named `desk_*` make up the group `noticegen desk`.
`batch` calculates and renders event files, `arguments` reads dates and files, and `output` writes files safely.
To follow one command from its arguments to its output, start with `calculating`.
"""

import errno
import io
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from noticegen.cli.common import commands_in, say
from noticegen.core.values.findings import NoticeError

_MODULES = ("rendering", "calculating", "checking", "members", "drafting", "importing", "desk")
"""The modules with commands. They are imported in this order until the command is found, so slow ones come last."""


def _set_short_help(command: click.Command) -> None:
    """Show each command's whole first sentence in lists of commands, where click would cut it off."""
    command.short_help = command.get_short_help_str(limit=200)
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        _set_short_help(inner)


class _LazyGroup(click.Group):
    """The main group. It imports commands only when they are needed, and prints a refusal without a traceback."""

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        self._load(until=cmd_name)
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        self._load(until=None)
        return super().list_commands(ctx)

    def _load(self, until: str | None) -> None:
        """Import modules until the command named `until` is known. With None, import them all."""
        for module in _MODULES:
            if until not in self.commands:
                for command in commands_in(import_module(f"noticegen.cli.{module}")):
                    self.add_command(command)
                    _set_short_help(command)

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # whatever the locale
        try:
            return super().invoke(ctx)
        except NoticeError as error:
            say(error)
            ctx.exit(1)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise
            # The disk is full. Discard the buffered output, or Python would try to write it again when it exits.
            with suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            say(f"The output is not complete ({error.strerror}). Free some space, and run this again.")
            ctx.exit(1)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="noticegen")
def main() -> None:
    """Turn an event file into a derivatives adjustment notice.

    To begin, print an event file with "new", fill it in, and give it to "render".

    The exit status is 0 when done, 1 when an input or an action is refused, and 2 for wrong usage.
    """
