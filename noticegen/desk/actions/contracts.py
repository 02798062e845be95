"""A venue's contracts on a day: its loaded list, taken through the notices that the list does not show yet."""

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
from noticegen.desk.records.filed import Filed, issued_lately, neighbourhood
from noticegen.desk.records.instruments import Checkpoint, Loading
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.draft_file import read_draft
from noticegen.reading.files import Files
from noticegen.reading.tables.headers import currency_of
from noticegen.reading.tables.instrument_list import UNSURE, InstrumentList, stem_of
from noticegen.reading.tables.moving_list import Unmoved, move_on
from noticegen.reading.tables.table import Source
from noticegen.reading.values.codes import is_isin

CHECKPOINT_AFTER = 20
"""The number of notices that may go ex before the list, as it is after them, is stored."""
CHECKPOINT_STAGE = datetime.timedelta(365)


@dataclass(frozen=True)
class Contracts:
    listed: InstrumentList | None
    unmoved: list[Unmoved]

    def table(self) -> tuple[Sequence[str], Iterable[Sequence[str]]]:
        """The header, with our names for the columns that we read, and the rows."""
        assert self.listed
        header = self.listed.header
        ours = {found[0]: name for name, found in header.indexes.items() if not currency_of(header.cells[found[0]])}
        return [ours.get(index, cell) for index, cell in enumerate(header.cells)], self.listed.lines.values()


def loading_of(desk: Desk, venue: str, where: Where) -> Loading:
    if loading := instruments.loaded(desk).get(venue.casefold()):
        return loading
    remedy = f"Load it with: noticegen desk instruments FILE --venue {venue.casefold()}"
    raise refusal("no-file", where, f"the desk has no instrument list for {venue.casefold()}. {remedy}")


def shows(loading: Loading, filed: Filed) -> bool:
    """Whether the list, as it was loaded, is taken to have been through a notice that has gone out."""
    notice = filed.registered
    if (notice.ex_date or "") > loading.day:
        return False
    if loading.as_of or notice.is_earlier:
        return filed.kind == FINAL or (notice.date or "") <= loading.day
    return (filed.began or 0) < loading.entry


def not_shown(desk: Desk, loading: Loading, codes: Collection[str] | None = None, but: str = "") -> list[Filed]:
    """Return the notices that the loaded list does not reflect, apart from those in the checkpoint of `but`."""
    lately = issued_lately(desk, loading.venue, loading.day, loading.loaded_at, codes, but)
    return ledger.arrived(desk, (filed for filed in lately if not shows(loading, filed)))


def on_day(
    desk: Desk,
    loading: Loading,
    day: datetime.date,
    codes: Collection[str] | None = None,
    counts: Callable[[Filed], bool] = lambda filed: True,
) -> Contracts:
    """Return the list after every adjustment up to that ex-date, for which `counts` holds.

    With `codes` it is only a part of the list, with the rows that these underlyings could take.
    """
    _renew_checkpoint(desk, loading)
    with desk.transaction(writing=False):
        checkpoint = instruments.checkpoint(desk, loading)
        return _taken_on(desk, loading, checkpoint if checkpoint and checkpoint.day < day else None, day, codes, counts)


def _taken_on(
    desk: Desk,
    loading: Loading,
    checkpoint: Checkpoint | None,
    day: datetime.date,
    codes: Collection[str] | None,
    counts: Callable[[Filed], bool],
) -> Contracts:
    rows, but = (checkpoint.rows, loading.venue) if checkpoint else (loading, "")
    names = None if codes is None else _related(desk, loading, rows, codes, but)
    coming = list(filter(counts, not_shown(desk, loading, names, but)))
    if checkpoint and any(_undoes_checkpoint(desk, loading, filed) for filed in coming):
        return _taken_on(desk, loading, None, day, codes, counts)
    stems = (stem_of(name) for name in names or () if not is_isin(name))
    listed = instruments.part(desk, rows, names and {*names, UNSURE, *stems})
    unmoved = list(checkpoint.unmoved) if checkpoint else []
    coming_ids, subjects = {filed.id for filed in coming}, [subject for filed in coming for subject in filed.subjects]
    done: set[str] = set()
    for subject in (subject for subject in subjects if listed and done.isdisjoint(subject.codes)):
        shares = connected(subjects, subject.codes)
        on_shares = [filed for filed in coming if shares & ledger.codes_of([filed])]
        eve = min(filed.ex_date or filed.record().holds_from for filed in on_shares) - datetime.timedelta(1)
        issued = {filed.id: filed for filed in (*on_shares, *ledger.issued_on(desk, loading.venue, shares, eve))}
        shown = frozenset(
            filed
            for filed in ledger.arrived(desk, issued.values())
            if shows(loading, filed) or (but and instruments.in_checkpoint(desk, but, filed.id))
        )
        known = [*shown, *(filed for filed in issued.values() if filed.id in coming_ids)]
        done |= connected((each for filed in known for each in filed.subjects), shares)
        unmoved += move_on(listed, Ledger(known, shares, day), shown) if listed else []
    return Contracts(listed, unmoved)


def _undoes_checkpoint(desk: Desk, loading: Loading, filed: Filed) -> bool:
    """A checkpoint has no rows to give back to a close-out that is undone, and cannot move an ex-date."""
    if not filed.amends:
        return False
    earlier = [
        each for each in neighbourhood(desk, filed).values() if instruments.in_checkpoint(desk, loading.venue, each.id)
    ]
    closes_out = any(CloseOut.type in subject.events for each in earlier for subject in each.subjects)
    return closes_out or any(each.id == filed.replaces and each.ex_date != filed.ex_date for each in earlier)


def _renew_checkpoint(desk: Desk, loading: Loading) -> None:
    """Store the list as it is now, if many notices have taken effect since that was last done.

    Without it, every use of the list would go through all the notices since the list was loaded. A list that is
    years behind catches up in stages, so that few records are open at once and other writers get their turn.
    """
    last, yesterday = instruments.checkpoint(desk, loading), datetime.date.today() - datetime.timedelta(1)
    day = last.day if last else datetime.date.fromisoformat(loading.day)
    while yesterday - day > CHECKPOINT_STAGE:
        day += CHECKPOINT_STAGE
        _checkpoint_up_to(desk, loading, day)
    _checkpoint_up_to(desk, loading, yesterday)


def _checkpoint_up_to(desk: Desk, loading: Loading, day: datetime.date) -> None:
    def is_past(filed: Filed) -> bool:
        return (filed.registered.ex_date or "") <= day.isoformat() and filed.record().holds_from <= day

    def past() -> list[Filed]:
        lately = issued_lately(desk, loading.venue, loading.day, loading.loaded_at, None, loading.venue)
        return ledger.arrived(desk, filter(is_past, lately)) if len(lately) >= CHECKPOINT_AFTER else []

    if desk.connection.in_transaction or len(past()) < CHECKPOINT_AFTER:
        return
    with suppress(sqlite3.OperationalError), desk.transaction():  # a backup may be open for reading only
        if instruments.loaded(desk).get(loading.venue) != loading:
            return
        if any(_undoes_checkpoint(desk, loading, filed) for filed in past()):
            instruments.drop_checkpoint(desk, loading.venue)
        further = past()
        found = _taken_on(desk, loading, instruments.checkpoint(desk, loading), day, None, is_past)
        if found.listed and found.listed.lines:
            last = instruments.checkpoint(desk, loading)
            days = [filed.ex_date for filed in further if filed.ex_date] + ([last.day] if last else [])
            ids = [filed.id for filed in further]
            instruments.store_checkpoint(desk, loading.venue, found.listed, max(days, default=day), found.unmoved, ids)


def _related(desk: Desk, loading: Loading, rows: Loading, codes: Collection[str], but: str) -> set[str]:
    """Return the codes with their other names, and those of the shares that a basket or a later notice joins."""
    names, more = set[str](), {code.upper() for code in codes}
    while not more <= names:
        names |= more
        more = connected(
            (subject for filed in not_shown(desk, loading, names, but) for subject in filed.subjects), names
        )
        more.update(_names_in(listed) if (listed := instruments.part(desk, rows, names)) else ())
    return names


def _names_in(listed: InstrumentList) -> Iterator[str]:
    for cells in listed.lines.values():
        yield from filter(is_isin, [listed.cell(cells, "underlying_isin").upper()])
        yield from filter(None, (listed.cell(cells, name).upper() for name in ("underlying", "underlying_name")))
        yield from (name for name in listed.in_basket(cells) if name and not is_currency(name))


def _extract(
    desk: Desk,
    draft: Callable[[], Draft],
    earlier: bytes | None,
    venue: str,
    codes: list[str],
    day: datetime.date,
    where: Where,
) -> bytes:
    """Return what an event file calls the current list. `day` is its ex-date."""
    if earlier and all(map(InstrumentList(Source(earlier, where.value)).naming, _codes_by_share(draft()))):
        return earlier
    counts = partial(_goes_before, draft(), {code.upper() for code in codes}, day)
    listed = on_day(desk, loading_of(desk, venue, where), day, codes, counts).listed
    if not (listed and listed.naming(codes)):
        problem = f"the desk's list for {venue.casefold()} has no series of {' or '.join(codes)}."
        raise refusal("no-series", where.at("underlying"), f"{problem} Check the code, and the list.")
    return instruments.as_text(listed)


def _codes_by_share(draft: Draft) -> list[list[str]]:
    shares = (level.part("underlying") for level in draft.levels if "underlying" in level)
    return [[code.strip() for code in (*share.texts("symbol"), share.text("isin")) if code.strip()] for share in shares]


def _goes_before(draft: Draft, codes: set[str], ex_date: datetime.date, filed: Filed) -> bool:
    """Return whether a draft starts from a notice's new series. On one ex-date it does, unless both have one event."""
    on_its_shares = [subject for subject in filed.subjects if codes.intersection(subject.codes)]
    if filed.ex_date != ex_date or not on_its_shares:
        return True
    if draft.kind.is_follow_up or draft.kind.is_correction:
        return False
    if draft.named("accept").keys() & {"second_final_notice", "same_action", "second-final-notice", "same-action"}:
        return True
    events = {as_key(event.text("type")) for level in draft.levels for event in level.parts("event")}
    return not any(as_key(event) in events for subject in on_its_shares for event in subject.events)


def on_the_desk(desk: Desk, files: Files, name: str, earlier_list: bytes | None = None) -> Files:
    """Let the event file `name` use the desk's list and its installed venues.

    `earlier_list` has the series of the notice that it corrects, which stand in for the current list.
    """
    files.desk_list = partial(_extract, desk, cache(partial(read_draft, name, files)), earlier_list)
    files.installed_venue = partial(venues.files_by_id, desk)
    return files
