"""The command `import` turns corporate action messages into event files."""

import datetime
import itertools
import os
import re
from collections.abc import Collection
from pathlib import Path

import click

from noticegen.cli.arguments import read_file
from noticegen.cli.common import PATH
from noticegen.cli.drafting import instruments_option, venue_file_of, venue_option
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
from noticegen.reading.values.stated import StatedValues

_FILLED_IN_BY_THE_DESK = dict.fromkeys(("name", "symbol", "currency"), "")
"""The details of a share that the desk's instrument list will supply, although that list is not at hand here."""


def _with_shares(proposals: list[Proposal], instruments: str | None, venue_file: VenueFile) -> list[Proposal]:
    """Add each share's details from the instrument list to its proposal. A share that has no series is refused."""
    if not instruments or instruments == CURRENT:
        supplied = _FILLED_IN_BY_THE_DESK if instruments else None
        return [with_share(proposal, supplied if proposal.isin else None) for proposal in proposals]
    source = list_source(DiskFiles(Path()), instruments, None, venue_file.latest, [each.isin for each in proposals])
    selection = Selection(InstrumentList(source), [])
    completed = []
    for proposal in proposals:
        details = selection.details(StatedValues(isin=proposal.isin), proposal.where) if proposal.isin else {}
        completed.append(with_share(proposal, {key: str(value) for key, (value, _) in details.items()} or None))
    return completed


def _unused_path(folder: Path, name: str, taken: Collection[Path]) -> Path:
    stem = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-") or "event"
    paths = (folder / (f"{stem}-{number}.yaml" if number > 1 else f"{stem}.yaml") for number in itertools.count(1))
    return next(path for path in paths if path not in taken and not os.path.lexists(path))


@click.command(name="import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@venue_option
@instruments_option
@click.option("--together", is_flag=True, help="Put the messages that share an ex-date into one event file.")
@click.option("-o", "--out", "folder", metavar="DIR", type=PATH, help="Write the event files to this folder.")
def import_messages(
    files: tuple[Path, ...], venue: str, instruments: str | None, together: bool, folder: Path | None
) -> None:
    """Turn MT564, seev.031 and seev.039 messages into event files.

    An announcement gives an anticipated notice, and a withdrawal gives a cancellation. A single event file is printed.
    For several, give -o.
    """

    def relative_to_output(path: str) -> str:
        return Path(os.path.relpath(path, folder)).as_posix() if folder else path

    remarks: list[str] = []
    contents = {str(file): read_file(file, MESSAGE_BYTES) for file in files}
    messages = without_replaced(messages_in(contents, remarks), remarks)
    if not messages:
        raise refusal("not-an-event", Where(), f"{remarks[0]} The files have no other MT564 or seev.031 message.")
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
    venue = venue if is_built_in(venue) else relative_to_output(venue)
    if instruments and instruments != CURRENT:
        instruments = relative_to_output(instruments)
    written: dict[Path, bytes] = {}
    for group in groups.values():
        first = group[0]
        reference = messages[proposals.index(first)].first("reference")[:35]
        name = first.ex_date if len(group) > 1 else f"{first.isin} {reference}"
        path = _unused_path(folder or Path(), name, written)
        own_remarks = [f"{proposal.isin}: {remark}".lstrip(": ") for proposal in group for remark in proposal.remarks]
        draft = proposed_draft(group, venue, instruments, datetime.date.today())
        written[path] = as_text(draft, remarks + own_remarks).encode()
    if folder:
        write_all(written, source=files[0])
        click.echo("\n".join(map(str, written)))
    else:
        (content,) = written.values()
        click.echo(content.decode().rstrip())
