"""A venue's contracts on a day: its loaded list, taken through the notices that the list does not show yet."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from babel.numbers import is_currency

from noticegen.core.ledger.episode import episodes_of
from noticegen.core.ledger.issue import Issue
from noticegen.core.notices.kind import FINAL
from noticegen.core.values.findings import Where, refusal
from noticegen.desk.actions.action import in_order
from noticegen.desk.records import instruments, notices, venues
from noticegen.desk.records.filed import Filed, issued_lately, neighbourhood
from noticegen.desk.records.instruments import Loading
from noticegen.desk.store.database import Desk
from noticegen.reading.files import Files
from noticegen.reading.tables.headers import currency_of
from noticegen.reading.tables.instrument_list import UNSURE, InstrumentList, stem_of
from noticegen.reading.tables.moving_list import Unmoved, move_on
from noticegen.reading.values.codes import is_isin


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
    notice = filed.notice
    if (notice.ex_date or "") > loading.day:
        return False
    if loading.as_of:
        return filed.kind == FINAL or (notice.date or "") <= loading.as_of
    return (filed.began or 0) < loading.entry


def not_shown(desk: Desk, loading: Loading, codes: Collection[str] | None = None) -> list[Filed]:
    lately = issued_lately(desk, loading.venue, loading.day, loading.loaded_at, codes)
    return [filed for filed in lately if not shows(loading, filed) and notices.may_have_arrived(desk, filed.notice)]


def on_day(desk: Desk, loading: Loading, day: datetime.date, codes: Collection[str] | None = None) -> Contracts:
    """With `codes`, only a part of the list: the rows that these underlyings could take."""
    with desk.transaction(writing=False):
        names = None if codes is None else _related(desk, loading, codes)
        stems = (stem_of(name) for name in names or () if not is_isin(name))
        listed = instruments.part(desk, loading, names and {*names, UNSURE, *stems})
        new = {filed.id: filed for filed in not_shown(desk, loading, names)}
        near = {other.id: other for filed in new.values() for other in neighbourhood(desk, filed).values()}
        issues = {
            Issue(notices.revision(desk, filed.notice).result(desk)): shows(loading, filed)
            for filed in in_order(near)
            if filed.kind.affects_contracts and notices.may_have_arrived(desk, filed.notice)
        }
    unmoved = []
    for episode in episodes_of(list(issues)):
        shown = [issue for issue in episode.issues if issues[issue]]
        if listed and episode.ex_date <= day and shown != episode.issues:
            unmoved += move_on(listed, episode, shown)
    return Contracts(listed, unmoved)


def _related(desk: Desk, loading: Loading, codes: Collection[str]) -> set[str]:
    """Also the shares that a basket or a later notice joins with these, and their other names."""
    names, more = set[str](), {code.upper() for code in codes}
    while not more <= names:
        names |= more
        subjects = (subject for filed in not_shown(desk, loading, names) for subject in filed.subjects)
        joined = ({*subject.codes, *subject.brings} for subject in subjects)
        more = {name for together in joined if together & names for name in together}
        more.update(_names_in(listed) if (listed := instruments.part(desk, loading, names)) else ())
    return names


def _names_in(listed: InstrumentList) -> Iterator[str]:
    for cells in listed.lines.values():
        yield from filter(is_isin, [listed.cell(cells, "underlying_isin").upper()])
        yield from filter(None, (listed.cell(cells, name).upper() for name in ("underlying", "underlying_name")))
        yield from (name for name in listed.in_basket(cells) if name and not is_currency(name))


def _extract(desk: Desk, venue: str, codes: list[str], day: datetime.date, where: Where) -> bytes:
    """What an event file calls the current list."""
    listed = on_day(desk, loading_of(desk, venue, where), day, codes).listed
    if not (listed and listed.naming(codes)):
        problem = f"the desk's list for {venue.casefold()} has no series of {' or '.join(codes)}."
        raise refusal("no-series", where.at("underlying"), f"{problem} Check the code, and the list.")
    return instruments.as_text(listed)


def on_the_desk(desk: Desk, files: Files) -> Files:
    """Lets an event file name the desk's list and its installed venues."""
    files.desk_list, files.installed_venue = partial(_extract, desk), partial(venues.files_by_id, desk)
    return files
