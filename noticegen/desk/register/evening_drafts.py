"""This module saves the evening's drafts for the browser. A second run neither repeats nor loses the first's."""

import datetime

from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.records import accounts, drafts
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import submission
from noticegen.desk.register.evening import Evening, other_prices
from noticegen.desk.store.database import Desk
from noticegen.reading.tables.market_files import PriceFile
from noticegen.reading.tables.table import TableSource


def run(
    desk: Desk, agenda: Agenda, user: accounts.User, venue: str, key: str, file: TableSource
) -> tuple[int, list[str]]:
    """Draft what is due from a file of `prices` or of `isins`. Return the number of drafts, and the warnings.

    An earlier run's drafts are made again with the new file. One that somebody has worked on is left as it is.
    """
    with desk.transaction():
        listed = [stored for stored in drafts.all_open(desk) if stored.context.get("evening") == f"{venue} {key}"]
        earlier = [drafts.load(desk, stored.id) for stored in listed]
        # A draft has the id of a browser tab once somebody has changed it there.
        worked_on = [stored for stored in earlier if "tab" in stored.context]
        untouched = [stored for stored in earlier if "tab" not in stored.context]
        evening = Evening(desk, agenda, venue, datetime.date.today(), untouched, worked_on)
        made = evening.finals(file) if key == "prices" else evening.new_series(file)
        _replace(desk, user, untouched, made)
        for stored in worked_on:
            remark = f"This draft had been worked on when {file.file} was loaded, so it did not take that file."
            if key == "prices" and (result := submission.result_of_draft(desk, stored)):
                remark = " ".join([remark, *other_prices(result.notice, PriceFile(file))])
            drafts.set_remarks(desk, stored.id, [remark])
            evening.warnings.append(f"{stored.label}: {remark}")
    return len(made), evening.warnings


def _replace(desk: Desk, user: accounts.User, earlier: list[StoredDraft], made: list[StoredDraft]) -> None:
    """Save the new drafts in the place of the earlier ones. A draft keeps its id, and so its link, where it can."""
    left = list(earlier)
    for stored in made:
        if same := next((old for old in left if _is_same(stored, old)), None):
            left.remove(same)
            continue
        if replaced := next((old for old in left if old.owner == user.name and _is_successor(stored, old)), None):
            left.remove(replaced)
            stored.id = replaced.id
            # A tab that still shows the old price must not save it over the new one.
            stored.context["version"] = replaced.context.get("version", 0) + 1
        drafts.save(desk, user, stored)
    for old in left:
        drafts.delete(desk, old)


def _is_same(new: StoredDraft, old: StoredDraft) -> bool:
    return (new.draft, new.added, new.context.get("message")) == (old.draft, old.added, old.context.get("message"))


def _is_successor(new: StoredDraft, old: StoredDraft) -> bool:
    has_same_company = not set(new.context.get("companies", ())).isdisjoint(old.context.get("companies", ()))
    return has_same_company and new.inherited == old.inherited
