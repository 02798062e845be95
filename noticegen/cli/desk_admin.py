"""The commands of whoever administers the desk's folder."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from noticegen.cli.desk_access import desk_folder, desk_option, on_desk, password, print_table, say
from noticegen.cli.notices import PATH

if TYPE_CHECKING:
    from noticegen.desk.store.database import Desk


def _new_password(name: str) -> str:
    chosen = password(f"New password for {name}", twice=True)
    if 0 < len(chosen) < 12:
        say("That password is short. One of 12 characters or more is harder to guess.")
    return chosen


@click.command()
@desk_option
def init() -> None:
    """Create the desk."""
    from noticegen.desk.store.log import start_desk

    start_desk(desk_folder())
    say(f"Created the desk in {desk_folder()}. Next: noticegen desk add-user NAME --role drafter")


@click.command()
@click.argument("name")
@click.option("--role", "roles", required=True, multiple=True, type=click.Choice(["drafter", "reviewer"], False))
@on_desk
def add_user(desk: "Desk", name: str, roles: tuple[str, ...]) -> None:
    """Add an account with one role or both."""
    from noticegen.desk.people import accounts

    accounts.add_user(desk, name, roles, _new_password(name))
    say(f"Added {name}.")


@click.command()
@click.argument("name")
@click.option("--undo", is_flag=True, help="Enable it again.")
@on_desk
def disable_user(desk: "Desk", name: str, undo: bool) -> None:
    """Disable an account, and end its logins."""
    from noticegen.desk.people import accounts

    accounts.set_disabled(desk, name, not undo)
    say(f"{'Enabled' if undo else 'Disabled'} {name}.")


@click.command()
@click.argument("name")
@on_desk
def reset_password(desk: "Desk", name: str) -> None:
    """Give an account a new password, and end its logins."""
    from noticegen.desk.people import accounts

    accounts.reset_password(desk, name, _new_password(name))
    say(f"Reset the password of {name}.")


@click.command()
@on_desk
def users(desk: "Desk") -> None:
    """List the accounts."""
    from noticegen.desk.people import accounts

    print_table([(user.name, ", ".join(user.roles), "disabled" * user.disabled) for user in accounts.users(desk)])


@click.command()
@click.argument("file", type=PATH)
@on_desk
def members(desk: "Desk", file: Path) -> None:
    """Replace the member list with a table of firm, email and, if needed, venues."""
    from noticegen.desk.people.members import load_members, members
    from noticegen.reading.files import DiskFiles
    from noticegen.reading.limits import TABLE_BYTES

    before = {member.email.casefold() for member in members(desk)}
    for warning in load_members(desk, DiskFiles(file.parent).read(file.name, TABLE_BYTES), str(file)):
        say(str(warning))
    after = {member.email.casefold() for member in members(desk)}
    say(f"Addresses on the list: {len(after)} ({len(after - before)} added, {len(before - after)} removed).")


@click.command()
@click.argument("file", type=PATH)
@on_desk
def add_venue(desk: "Desk", file: Path) -> None:
    """Install a venue file, for drafting in the browser."""
    from noticegen.desk.register.venues import install

    say(f"Installed the venue {install(desk, file)}.")


@click.command()
@click.option("--head", metavar="HASH", help="A head from an earlier audit, which the log must still pass through.")
@on_desk
def audit(desk: "Desk", head: str | None) -> None:
    """Verify the log and the stored files, and print the head of the chain."""
    from noticegen.desk.store.audit import audit

    found = audit(desk, head)
    click.echo(f"The {found.entries} log entries, the register and the stored files agree.\nHead: {found.hash}")


@click.command()
@click.argument("file", type=PATH)
@on_desk
def backup(desk: "Desk", file: Path) -> None:
    """Copy the desk to a new file, even while it is in use."""
    from noticegen.desk.store import log
    from noticegen.desk.store.database import back_up

    back_up(desk, file)
    log.record(desk, None, "backup")
    say(f"Wrote {file}. Check it with: noticegen desk audit --desk {file}")


@click.command()
@click.argument("file", type=PATH)
@click.option("--venue", required=True, help="The venue's id.")
@on_desk
def instruments(desk: "Desk", file: Path, venue: str) -> None:
    """Load a venue's instrument list, which an event file names as "instruments: current"."""
    from noticegen.desk.market import instruments, staleness
    from noticegen.reading.files import DiskFiles
    from noticegen.reading.limits import TABLE_BYTES

    rows = instruments.load(desk, venue.casefold(), DiskFiles(Path()).read(str(file), TABLE_BYTES), str(file))
    say("\n".join([f"Rows on the list: {rows:,}.", *staleness.warnings(desk, venue.casefold())]))


COMMANDS = (init, add_user, disable_user, reset_password, users, members, instruments, add_venue, audit, backup)
