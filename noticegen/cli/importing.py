"""The command that makes event files of announcements."""

import datetime
import itertools
import os
import re
from collections.abc import Collection
from pathlib import Path

import click

from noticegen.cli.drafting import venue_file_of
from noticegen.cli.notices import PATH
from noticegen.cli.output import write_all
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements import messages_in
from noticegen.reading.announcements.order import without_replaced
from noticegen.reading.announcements.proposal import Proposal, as_text, propose, proposed_draft, with_share
from noticegen.reading.definitions.selection import Selection, list_source
from noticegen.reading.definitions.venue_file import VenueFile, is_built_in
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import MESSAGE_BYTES
from noticegen.reading.tables.instrument_list import CURRENT, InstrumentList
from noticegen.reading.values.stated import Stated

_FROM_ANY_LIST = dict.fromkeys(("name", "symbol", "currency"), "")


def _with_shares(proposals: list[Proposal], instruments: str | None, venue_file: VenueFile) -> list[Proposal]:
    """Return the proposals with what the instrument list says of each share. A share without series is refused."""
    if not instruments or instruments == CURRENT:
        return [with_share(each, _FROM_ANY_LIST if instruments and each.isin else None) for each in proposals]
    source = list_source(DiskFiles(Path()), instruments, None, venue_file.latest, [each.isin for each in proposals])
    selection, found = Selection(InstrumentList(source), []), []
    for proposal in proposals:
        details = selection.details(Stated(isin=proposal.isin), proposal.where) if proposal.isin else {}
        found.append(with_share(proposal, {key: str(value) for key, (value, _) in details.items()} or None))
    return found


def _new_path(folder: Path, name: str, taken: Collection[Path]) -> Path:
    stem = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-") or "event"
    paths = (folder / (f"{stem}-{number}.yaml" if number > 1 else f"{stem}.yaml") for number in itertools.count(1))
    return next(path for path in paths if path not in taken and not os.path.lexists(path))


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
    messages = without_replaced(messages_in(contents, remarks), remarks)
    if not messages:
        raise refusal("not-an-event", Where(), f"{remarks[0]} There is no MT564 or seev.031 message beside it.")
    groups: dict[object, list[Proposal]] = {}
    proposals = _with_shares(list(map(propose, messages)), instruments, venue_file_of(venue))
    for message, proposal in zip(messages, proposals, strict=True):
        key = (proposal.ex_date, proposal.is_withdrawal) if together and proposal.ex_date else message
        groups.setdefault(key, []).append(proposal)
    if len(groups) > 1 and not folder:
        problem = f"the {len(messages)} messages make {len(groups)} event files"
        if together:
            problem += f" (ex-dates: {', '.join(dict.fromkeys(each.ex_date or 'none' for each in proposals))})"
        raise refusal("several", Where(str(files[0])), f"{problem}. Name a folder for them with -o.")
    venue = venue if is_built_in(venue) else from_folder(venue)
    if instruments and instruments != CURRENT:
        instruments = from_folder(instruments)
    written: dict[Path, bytes] = {}
    for group in groups.values():
        first = group[0]
        reference = messages[proposals.index(first)].first("reference")[:35]
        path = _new_path(folder or Path(), first.ex_date if len(group) > 1 else f"{first.isin} {reference}", written)
        own_remarks = [f"{proposal.isin}: {remark}".lstrip(": ") for proposal in group for remark in proposal.remarks]
        draft = proposed_draft(group, venue, instruments, datetime.date.today())
        written[path] = as_text(draft, remarks + own_remarks).encode()
    if folder:
        write_all(written, set(), source=files[0])
    click.echo("\n".join(map(str, written)) if folder else next(iter(written.values())).decode().rstrip())


COMMANDS = (import_messages,)
