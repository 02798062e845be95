"""These commands set up and maintain a desk: accounts, the member list, venues, earlier notices, audits and backups."""

import os
import sys
from dataclasses import astuple
from pathlib import Path

import click

from noticegen.cli.arguments import read_file
from noticegen.cli.common import PATH, say
from noticegen.cli.desk_access import as_option, ask_password, desk_folder, desk_option, pass_desk, venue_id_option
from noticegen.cli.output import print_table
from noticegen.desk.records import accounts, members
from noticegen.desk.records.venues import install
from noticegen.desk.register import earlier
from noticegen.desk.store import log
from noticegen.desk.store.audit import audit
from noticegen.desk.store.database import Desk, back_up
from noticegen.desk.store.log import start_desk
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.tables.earlier_file import read_earlier_rows
from noticegen.reading.tables.table import TableSource

_roles_option = click.option(
    "--role",
    "roles",
    required=True,
    multiple=True,
    type=click.Choice(accounts.ROLES, False),
    help="A role of the account. Repeat it for several roles.",
)


def _new_password(name: str) -> str:
    return ask_password(f"New password for {name}", twice=True)


@click.command()
@desk_option
def init() -> None:
    """Create a new, empty desk."""
    start_desk(desk_folder())
    say(f"Created the desk in {desk_folder()}. Next: noticegen desk add-user NAME --role drafter")


@click.command()
@click.argument("name")
@_roles_option
@click.option("--email", metavar="ADDRESS", default="", help="The address for the desk's mail to this person.")
@pass_desk
def add_user(desk: Desk, name: str, roles: tuple[str, ...], email: str) -> None:
    """Add an account with one or more roles, and ask for its password."""
    accounts.add_user(desk, name, roles, _new_password(name), email=email)
    say(f"Added {name}.")


@click.command()
@click.argument("name")
@click.argument("address")
@pass_desk
def set_email(desk: Desk, name: str, address: str) -> None:
    """Set the address for the desk's mail to the account NAME. An empty ADDRESS stops that mail."""
    accounts.set_email(desk, name, address)
    email = accounts.existing(desk, name).email
    say(f"The desk writes to {name} at {email}." if email else f"The desk does not write to {name}.")


@click.command()
@click.argument("name")
@click.option("--undo", is_flag=True, help="Enable the account again.")
@pass_desk
def disable_user(desk: Desk, name: str, undo: bool) -> None:
    """Disable an account, and log it out of the browser."""
    accounts.set_disabled(desk, name, not undo)
    say(f"{'Enabled' if undo else 'Disabled'} {name}.")


@click.command()
@click.argument("name")
@pass_desk
def reset_password(desk: Desk, name: str) -> None:
    """Give an account a new password, and log it out of the browser."""
    accounts.reset_password(desk, name, _new_password(name))
    say(f"Reset the password of {name}.")


@click.command()
@click.argument("name")
@_roles_option
@pass_desk
def set_roles(desk: Desk, name: str, roles: tuple[str, ...]) -> None:
    """Replace an account's roles."""
    accounts.set_roles(desk, name, roles)
    say(f"The roles of {name} are now: {', '.join(roles)}.")


@click.command()
@as_option
@pass_desk
def change_password(desk: Desk, name: str) -> None:
    """Change your own password. A script can give the new one in NOTICEGEN_NEW_PASSWORD."""
    user = accounts.authenticate(desk, name, ask_password(f"Password for {name}"))
    chosen = os.environ.get("NOTICEGEN_NEW_PASSWORD")
    chosen = chosen or click.prompt("New password", hide_input=True, confirmation_prompt=True, err=True)
    accounts.change_password(desk, user, chosen)
    say("Your password is changed.")


@click.command()
@pass_desk
def users(desk: Desk) -> None:
    """List the accounts."""
    rows = []
    for user in accounts.users(desk):
        rows.append((user.name, ", ".join(user.roles), user.email or "", "disabled" if user.disabled else ""))
    print_table(rows)


@click.command("members")
@click.argument("file", type=PATH, required=False)
@click.option("--dry-run", is_flag=True, help="Only show what would change.")
@click.option("--undo", is_flag=True, help="Instead of FILE: go back to the list before the last change.")
@click.option("--earlier", "history", is_flag=True, help="Instead of FILE: show the earlier lists and their numbers.")
@click.option("--restore", metavar="NUMBER", type=int, help="Instead of FILE: go back to the list with this number.")
@pass_desk
def load_members(desk: Desk, file: Path | None, dry_run: bool, undo: bool, history: bool, restore: int | None) -> None:
    """Replace the list of member firms. FILE is a table with the columns firm, email and, optionally, venues."""
    if [file is not None, undo, history, restore is not None].count(True) != 1:
        raise click.UsageError("Give one of FILE, --undo, --earlier and --restore.")
    if history:
        print_table([("number", "from", "by", "addresses"), *map(astuple, members.earlier_lists(desk))])
        return
    if file:
        listed, warnings = members.read(desk, read_file(file, TABLE_BYTES), str(file))
    else:
        listed, warnings = members.earlier(desk, restore)[1], []
    changes = members.changes(desk, listed)
    say(*warnings)
    for kind, entries in changes.items():
        if dry_run or kind != "Added":  # a first list would otherwise be printed in full
            for entry in entries:
                say(f"{kind}: {entry}")
    if not dry_run:
        members.replace(desk, listed)
    counts = f"{len(listed)} ({len(changes['Added'])} added, {len(changes['Removed'])} removed)"
    say(f"Nothing was changed. The list would have: {counts}." if dry_run else f"Addresses on the list: {counts}.")


@click.command()
@click.argument("file", type=PATH)
@pass_desk
def add_venue(desk: Desk, file: Path) -> None:
    """Install a venue file with its logo and wording, so that drafts can name it by its id."""
    say(f"Installed the venue {install(desk, file)}.")


@click.command("audit")
@click.option(
    "--head", metavar="HASH", help="The head that an earlier audit printed. Check that the log up to it is unchanged."
)
@pass_desk
def audit_desk(desk: Desk, head: str | None) -> None:
    """Check that the desk's log, its register (the tables of notices and accounts) and its stored files agree.

    It prints the head, which is the hash of the log's last entry. Keep that elsewhere, for a later --head.
    To check a backup, give its file as --desk.
    """
    audited = audit(desk, head)
    click.echo(f"The {audited.entries} log entries, the register and the stored files agree.\nHead: {audited.hash}")


@click.command()
@click.argument("file", type=PATH)
@pass_desk
def backup(desk: Desk, file: Path) -> None:
    """Copy the desk to a new file, even while it is in use."""
    back_up(desk, file)
    log.record(desk, None, "backup")
    say(f"Wrote {file}. Check it with: noticegen desk audit --desk {file}")


@click.command("earlier")
@click.argument("table", type=PATH)
@venue_id_option
@click.option("--replace", is_flag=True, help="If a row has changed since it was registered, replace that notice.")
@pass_desk
def register_earlier(desk: Desk, table: Path, venue: str, replace: bool) -> None:
    """Register notices that another system sent, without reviewing or mailing them.

    TABLE has the columns number, date, title and file (the PDF), and may have underlying, ex_date and event (an event
    file). If one row is refused, none is registered.
    """

    def files_in(folder: str) -> DiskFiles:
        return DiskFiles(table.parent / folder)

    rows = read_earlier_rows(TableSource(read_file(table, TABLE_BYTES), str(table)))
    in_order = earlier.in_sending_order(rows)
    hidden = not sys.stderr.isatty()
    with click.progressbar(in_order, label="Reading the notices", hidden=hidden, show_pos=True, file=sys.stderr) as bar:
        outcome = earlier.register(desk, venue.casefold(), bar, files_in, replace)
    say(outcome, *outcome.remarks)
