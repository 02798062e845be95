"""This module collects the commands of the `desk_*` modules into the group `noticegen desk`."""

import click

from noticegen.cli import (
    desk_admin,
    desk_earlier,
    desk_evidence,
    desk_market,
    desk_notices,
    desk_reading,
    desk_sending,
    desk_serving,
    desk_team,
)
from noticegen.cli.desk_access import desk_option

_SECTIONS = {
    "Reviewing notices": desk_notices.COMMANDS + desk_team.COMMANDS,
    "Looking things up": desk_reading.COMMANDS + desk_evidence.COMMANDS,
    "Sending and publishing": desk_sending.COMMANDS,
    "The market's files": desk_market.COMMANDS,
    "The browser": desk_serving.COMMANDS,
    "Administration": desk_admin.COMMANDS + desk_earlier.COMMANDS,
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


COMMANDS = (desk,)
