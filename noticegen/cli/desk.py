"""The group of the desk's commands."""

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


@click.group()
@desk_option
def desk() -> None:
    """Review by a second person, and sending to the member firms.

    A password is asked for, or taken from NOTICEGEN_PASSWORD.
    """


for command in (
    *desk_admin.COMMANDS,
    *desk_earlier.COMMANDS,
    *desk_evidence.COMMANDS,
    *desk_market.COMMANDS,
    *desk_notices.COMMANDS,
    *desk_reading.COMMANDS,
    *desk_sending.COMMANDS,
    *desk_serving.COMMANDS,
    *desk_team.COMMANDS,
):
    desk.add_command(command)

COMMANDS = (desk,)
