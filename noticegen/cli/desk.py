"""This module defines the group `noticegen desk`, whose help has a section for each module of commands."""

import click

from noticegen.cli import desk_admin, desk_market, desk_notices, desk_reading, desk_sending, desk_serving
from noticegen.cli.common import commands_in
from noticegen.cli.desk_access import desk_option

_SECTIONS = {
    "Reviewing notices": commands_in(desk_notices),
    "Looking things up": commands_in(desk_reading),
    "Sending and publishing": commands_in(desk_sending),
    "The market's files": commands_in(desk_market),
    "The browser": commands_in(desk_serving),
    "Administration": commands_in(desk_admin),
}


class _GroupWithSections(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, commands in _SECTIONS.items():
            with formatter.section(heading):
                formatter.write_dl([(str(command.name), str(command.short_help)) for command in commands])


@click.group(cls=_GroupWithSections, commands=[command for commands in _SECTIONS.values() for command in commands])
@desk_option
def desk() -> None:
    """Have a second person review notices, and send them to the member firms.

    A command that takes --as asks for that account's password, or takes it from NOTICEGEN_PASSWORD. Where a command
    takes a notice's ID, you may also give the notice's number.
    """
