"""The command that makes event files of announcements."""

import datetime
import itertools
import os
import re
from pathlib import Path

import click

from noticegen.cli.drafting import venue_file_of
from noticegen.cli.notices import PATH
from noticegen.cli.output import write_all
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements import messages_in
from noticegen.reading.announcements.proposal import Proposal, as_text, propose, proposed_draft, with_share
from noticegen.reading.definitions.selection import Selection, list_source
from noticegen.reading.definitions.venue_file import VenueFile, is_built_in
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import MESSAGE_BYTES
from noticegen.reading.tables.instrument_list import CURRENT, InstrumentList
from noticegen.reading.values.stated import Stated

_FROM_ANY_LIST = dict.fromkeys(("name", "symbol", "currency"), "")


def _with_shares(proposals: list[Proposal], instruments: str | None, venue_file: VenueFile) -> list[Proposal]:
    if not instruments or instruments == CURRENT:
        return [with_share(p, _FROM_ANY_LIST if instruments and p.isin else None) for p in proposals]
    source = list_source(DiskFiles(Path()), instruments, None, venue_file.latest, [p.isin for p in proposals])
    selection, found = Selection(InstrumentList(source), []), []
    for proposal in proposals:
        # This refuses a share that has no series.
        details = selection.details(Stated(isin=proposal.isin), proposal.where) if proposal.isin else {}
        found.append(with_share(proposal, {key: str(value) for key, (value, _) in details.items()} or None))
    return found


@click.command(name="import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@click.option("--venue", required=True, help="A built-in venue, or the path of a venue file.")
@click.option("--instruments", metavar="FILE", help="The instrument list, or current for a desk's.")
@click.option("--together", is_flag=True, help="Make one event file of the messages that share an ex-date.")
@click.option("-o", "--out", "folder", metavar="DIR", type=PATH, help="Write the event files here.")
def import_messages(
    files: tuple[Path, ...], venue: str, instruments: str | None, together: bool, folder: Path | None
) -> None:
    """Print an anticipated event file for an MT564 or seev.031 message."""

    def from_folder(path: str) -> str:
        return Path(os.path.relpath(path, folder)).as_posix() if folder else path

    remarks: list[str] = []
    contents = {str(file): DiskFiles(Path()).read(str(file), MESSAGE_BYTES) for file in files}
    messages = messages_in(contents, remarks)
    if not messages:
        raise refusal("not-an-event", Where(), f"{remarks[0]} There is no MT564 or seev.031 message beside it.")
    groups: dict[object, list[Proposal]] = {}
    proposals = _with_shares(list(map(propose, messages)), instruments, venue_file_of(venue))
    for message, proposal in zip(messages, proposals, strict=True):
        key = (proposal.ex_date, proposal.is_withdrawal) if together and proposal.ex_date else message
        groups.setdefault(key, []).append(proposal)
    if len(groups) > 1 and not folder:
        days = ", ".join(dict.fromkeys(group[0].ex_date or "none" for group in groups.values()))
        problem = f"the {len(messages)} messages make {len(groups)} event files" + f" (ex-dates: {days})" * together
        raise refusal("several", Where(str(files[0])), f"{problem}. Name a folder for them with -o.")
    names = (venue if is_built_in(venue) else from_folder(venue), instruments)
    if instruments and instruments != CURRENT:
        names = (names[0], from_folder(instruments))
    written: dict[Path, bytes] = {}
    for group in groups.values():
        reference = messages[proposals.index(group[0])].value("reference")[:35]
        stem = re.sub(r"[^A-Za-z0-9]+", "-", group[0].ex_date if group[1:] else f"{group[0].isin} {reference}")
        paths = (
            Path(folder or "", f"{stem.strip('-') or 'event'}{f'-{n}' * (n > 1)}.yaml") for n in itertools.count(1)
        )
        path = next(path for path in paths if path not in written and not (folder and os.path.lexists(path)))
        own = (f"{proposal.isin}: {remark}".lstrip(": ") for proposal in group for remark in proposal.remarks)
        written[path] = as_text(proposed_draft(group, *names, datetime.date.today()), [*remarks, *own]).encode()
    if folder:
        write_all(written, set(), source=files[0])
    click.echo("\n".join(map(str, written)) if folder else next(iter(written.values())).decode().rstrip())


COMMANDS = (import_messages,)
