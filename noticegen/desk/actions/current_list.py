"""This module works out a venue's instrument list on any day, which event files name as `instruments: current`.

It takes the list as it was loaded, and applies the notices which that list does not reflect yet. To save time it starts
from a checkpoint where it can: a stored copy of the list to which many of those notices have been applied.
"""

import datetime
import sqlite3
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

from babel.numbers import is_currency

from noticegen.core.events.succession import CloseOut
from noticegen.core.ledger.ledger import Ledger, connected
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import FINAL
from noticegen.core.values.findings import Where, refusal
from noticegen.core.values.keys import as_key
from noticegen.desk.records import instruments, ledger, venues
from noticegen.desk.records.desk_notices import DeskNotice, issued_since, related_notices
from noticegen.desk.records.instruments import Checkpoint, LoadedList, in_checkpoint
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.draft_file import read_draft
from noticegen.reading.files import Files
from noticegen.reading.tables.headers import currency_of
from noticegen.reading.tables.instrument_list import UNKNOWN_UNDERLYING, InstrumentList, stem_of
from noticegen.reading.tables.list_update import UnadjustedRow, update_list
from noticegen.reading.tables.table import TableSource
from noticegen.reading.values.codes import is_isin

CHECKPOINT_AFTER = 20
"""A new checkpoint is stored once this many notices have gone ex since the last one."""
_CHECKPOINT_STEP = datetime.timedelta(365)


@dataclass(frozen=True)
class CurrentList:
    """A venue's list on one day, and the rows in it that a notice should have restated but could not."""

    listed: InstrumentList | None
    unadjusted: list[UnadjustedRow]

    def table(self) -> tuple[Sequence[str], Iterable[Sequence[str]]]:
        """Return the header and the rows. The columns that noticegen reads get their standard names."""
        assert self.listed
        header = self.listed.header
        ours = {found[0]: name for name, found in header.indexes.items() if not currency_of(header.cells[found[0]])}
        return [ours.get(index, cell) for index, cell in enumerate(header.cells)], self.listed.lines.values()


def loaded_list_of(desk: Desk, venue: str, where: Where) -> LoadedList:
    if loaded := instruments.loaded(desk).get(venue.casefold()):
        return loaded
    remedy = f"Load it with: noticegen desk instruments FILE --venue {venue.casefold()}"
    raise refusal("no-file", where, f"the desk has no instrument list for {venue.casefold()}. {remedy}")


def reflects(loaded: LoadedList, notice: DeskNotice) -> bool:
    """Return whether the list, as it was loaded, is assumed to include the changes of a notice that has gone out.

    By default it includes the notices that had been sent, and had gone ex, when it was loaded. A list as of 3 May
    includes a final notice with the ex-date 3 May, but not a correction of that notice which is dated 6 May.
    """
    row = notice.row
    if (row.ex_date or "") > loaded.day:
        return False
    if loaded.as_of or row.is_earlier:
        return notice.kind == FINAL or (row.date or "") <= loaded.day
    return (notice.sending_order or 0) < loaded.entry


def not_reflected(
    desk: Desk, loaded: LoadedList, codes: Collection[str] | None = None, checkpoint: Checkpoint | None = None
) -> list[DeskNotice]:
    """Return the notices that members may have and that the loaded list, or its checkpoint, does not reflect."""
    recent = issued_since(desk, loaded, codes, after_checkpoint=bool(checkpoint))
    return ledger.that_may_have_arrived(desk, (notice for notice in recent if not reflects(loaded, notice)))


def on_day(
    desk: Desk,
    loaded: LoadedList,
    day: datetime.date,
    codes: Collection[str] | None = None,
    includes: Callable[[DeskNotice], bool] = lambda notice: True,
) -> CurrentList:
    """Return the list after every notice up to that ex-date, or after those for which `includes` is true.

    With `codes`, only the rows that an adjustment of these underlyings could take are returned.
    """
    _renew_checkpoint(desk, loaded)
    with desk.transaction(writing=False):
        checkpoint = instruments.checkpoint(desk, loaded)
        usable = checkpoint if checkpoint and checkpoint.day < day else None
        return _apply_notices(desk, loaded, usable, day, codes, includes)


def _apply_notices(
    desk: Desk,
    loaded: LoadedList,
    checkpoint: Checkpoint | None,
    day: datetime.date,
    codes: Collection[str] | None,
    includes: Callable[[DeskNotice], bool],
) -> CurrentList:
    """Return the list of `on_day`, starting from the checkpoint if one is given, and else from the loaded list."""
    names = None if codes is None else _related_codes(desk, loaded, checkpoint, codes)
    to_apply = list(filter(includes, not_reflected(desk, loaded, names, checkpoint)))
    if checkpoint and any(_undoes_checkpoint(desk, loaded.venue, notice) for notice in to_apply):
        return _apply_notices(desk, loaded, None, day, codes, includes)
    stems = {stem_of(name) for name in names or () if not is_isin(name)}
    wanted = names | stems | {UNKNOWN_UNDERLYING} if names else names
    listed = instruments.read_rows(desk, checkpoint.rows if checkpoint else loaded, wanted)
    unadjusted = list(checkpoint.unadjusted) if checkpoint else []
    ids_to_apply = {notice.id for notice in to_apply}
    subjects = [subject for notice in to_apply for subject in notice.subjects]
    done: set[str] = set()
    # Each group of connected shares gets one ledger, of the notices to apply and those that the list reflects.
    for subject in subjects:
        if not listed or not done.isdisjoint(subject.codes):
            continue
        shares = connected(subjects, subject.codes)
        on_shares = [notice for notice in to_apply if shares & notice.share_codes]
        day_before = min(notice.ex_date or notice.record().holds_from for notice in on_shares) - datetime.timedelta(1)
        since = ledger.issued_on(desk, loaded.venue, shares, changed_after=day_before)
        issued = {notice.id: notice for notice in on_shares + since}
        reflected = frozenset(
            notice
            for notice in ledger.that_may_have_arrived(desk, issued.values())
            if reflects(loaded, notice) or (checkpoint and in_checkpoint(desk, loaded.venue, notice.id))
        )
        known = list(reflected) + [notice for notice in issued.values() if notice.id in ids_to_apply]
        done |= connected((each for notice in known for each in notice.subjects), shares)
        unadjusted += update_list(listed, Ledger(known, shares, day), reflected)
    return CurrentList(listed, unadjusted)


def _undoes_checkpoint(desk: Desk, venue: str, notice: DeskNotice) -> bool:
    """Return whether a notice may undo a close-out or move an ex-date in the checkpoint, which cannot follow that."""
    if not notice.amends:
        return False
    applied = [each for each in related_notices(desk, notice).values() if in_checkpoint(desk, venue, each.id)]
    closes_out = any(CloseOut.type in subject.events for each in applied for subject in each.subjects)
    return closes_out or any(each.id == notice.replaces and each.ex_date != notice.ex_date for each in applied)


def _renew_checkpoint(desk: Desk, loaded: LoadedList) -> None:
    """Store the list as it is now, if many notices have taken effect since that was last done.

    Without it, every use of the list would go through all the notices since the list was loaded. A list that is
    years behind catches up a year at a time, so that few records are open at once and other writers get their turn.
    """
    last, yesterday = instruments.checkpoint(desk, loaded), datetime.date.today() - datetime.timedelta(1)
    day = last.day if last else datetime.date.fromisoformat(loaded.day)
    while yesterday - day > _CHECKPOINT_STEP:
        day += _CHECKPOINT_STEP
        _checkpoint_up_to(desk, loaded, day)
    _checkpoint_up_to(desk, loaded, yesterday)


def _checkpoint_up_to(desk: Desk, loaded: LoadedList, day: datetime.date) -> None:
    """Store a checkpoint with the notices that have taken effect by this day, if enough of them are new."""

    def is_past(notice: DeskNotice) -> bool:
        return (notice.row.ex_date or "") <= day.isoformat() and notice.record().holds_from <= day

    def past() -> list[DeskNotice]:
        recent = issued_since(desk, loaded, None, after_checkpoint=True)
        return ledger.that_may_have_arrived(desk, filter(is_past, recent)) if len(recent) >= CHECKPOINT_AFTER else []

    if desk.connection.in_transaction or len(past()) < CHECKPOINT_AFTER:
        return
    with suppress(sqlite3.OperationalError), desk.transaction():  # a backup may be open for reading only
        if instruments.loaded(desk).get(loaded.venue) != loaded:
            return
        if any(_undoes_checkpoint(desk, loaded.venue, notice) for notice in past()):
            instruments.drop_checkpoint(desk, loaded.venue)
        last, further = instruments.checkpoint(desk, loaded), past()
        found = _apply_notices(desk, loaded, last, day, None, is_past)
        if found.listed and found.listed.lines:
            days = [notice.ex_date for notice in further if notice.ex_date] + ([last.day] if last else [])
            ids = [notice.id for notice in further]
            instruments.store_checkpoint(
                desk, loaded.venue, found.listed, max(days, default=day), found.unadjusted, ids
            )


def _related_codes(desk: Desk, loaded: LoadedList, checkpoint: Checkpoint | None, codes: Collection[str]) -> set[str]:
    """Return the codes with their other names, and those of the shares that a basket or a later notice joins."""
    names, more = set[str](), {code.upper() for code in codes}
    while not more <= names:
        names |= more
        later = not_reflected(desk, loaded, names, checkpoint)
        more = connected((subject for notice in later for subject in notice.subjects), names)
        if listed := instruments.read_rows(desk, checkpoint.rows if checkpoint else loaded, names):
            more.update(_names_in(listed))
    return names


def _names_in(listed: InstrumentList) -> Iterator[str]:
    for cells in listed.lines.values():
        yield from filter(is_isin, [listed.cell(cells, "underlying_isin").upper()])
        yield from filter(None, (listed.cell(cells, name).upper() for name in ("underlying", "underlying_name")))
        yield from (name for name in listed.in_basket(cells) if name and not is_currency(name))


def _rows_for_draft(
    desk: Desk,
    draft: Callable[[], Draft],
    earlier: bytes | None,
    venue: str,
    codes: list[str],
    day: datetime.date,
    where: Where,
) -> bytes:
    """Return the part of the current list that a draft with this ex-date needs, as the content of a table."""
    if earlier:
        earlier_list = InstrumentList(TableSource(earlier, where.value))
        if all(earlier_list.lines_naming(share) for share in _codes_by_share(draft())):
            return earlier
    includes = partial(_starts_from, draft(), {code.upper() for code in codes}, day)
    listed = on_day(desk, loaded_list_of(desk, venue, where), day, codes, includes).listed
    if not (listed and listed.lines_naming(codes)):
        problem = f"the desk's list for {venue.casefold()} has no series of {' or '.join(codes)}."
        raise refusal("no-series", where.at("underlying"), f"{problem} Check the code, and the list.")
    return instruments.as_text(listed)


def _codes_by_share(draft: Draft) -> list[list[str]]:
    shares = (level.part("underlying") for level in draft.levels if "underlying" in level)
    return [[code.strip() for code in (*share.texts("symbol"), share.text("isin")) if code.strip()] for share in shares]


def _starts_from(draft: Draft, codes: set[str], ex_date: datetime.date, notice: DeskNotice) -> bool:
    """Return whether a draft starts from the series that another notice has made.

    It does unless the two are about the same event. After a split with the ex-date 7 May, a dividend of 7 May starts
    from the split series, but the split's notice of new ISINs starts from the old ones.
    """
    on_its_shares = [subject for subject in notice.subjects if codes.intersection(subject.codes)]
    if notice.ex_date != ex_date or not on_its_shares:
        return True
    if draft.kind.is_follow_up or draft.kind.is_correction:
        return False
    if any(as_key(check) in ("second_final_notice", "same_action") for check in draft.named("accept")):
        return True  # the drafter has declared it to be about a separate event
    events = {as_key(event.text("type")) for level in draft.levels for event in level.parts("event")}
    return not any(as_key(event) in events for subject in on_its_shares for event in subject.events)


def with_desk_lookups(desk: Desk, files: Files, name: str, earlier_list: bytes | None = None) -> Files:
    """Let the event file `name` use the desk's list and its installed venues.

    `earlier_list` has the series of the notice that it corrects, which stand in for the current list.
    """
    files.desk_list = partial(_rows_for_draft, desk, cache(partial(read_draft, name, files)), earlier_list)
    files.installed_venue = partial(venues.files_by_id, desk)
    return files
