"""This module works out whether members still wait for the price of the fractions that a notice has left open."""

from noticegen.desk.actions import rules
from noticegen.desk.records.desk_notices import Action, DeskNotice, on_share
from noticegen.desk.store.database import Desk


def awaiting_cash_in_lieu(desk: Desk, notice: DeskNotice, actions: list[Action]) -> list[Action]:
    """Return the notice's actions that have an open fraction for which no notice of cash in lieu is submitted.

    Several notices on one action may state the same fraction. Only the first that still stands gets the task.
    """
    if not any(subject.open_fractions for subject in notice.subjects):
        return []
    awaiting = []
    for action in actions:
        with_fractions = [adjustment for adjustment in action.standing if adjustment.subject.open_fractions]
        if with_fractions and with_fractions[0].notice is notice:
            codes = {code for adjustment in with_fractions for code in adjustment.subject.open_fractions}
            if codes - _settled_codes(desk, notice, codes):
                awaiting.append(action)
    return awaiting


def _settled_codes(desk: Desk, notice: DeskNotice, codes: set[str]) -> set[str]:
    """Return the shares with a later notice of cash in lieu, which need not name the notice that left the fraction."""
    settled: set[str] = set()
    for other in on_share(desk, notice.row.venue.casefold(), codes, ()):
        is_later = other.ex_date and notice.ex_date and other.ex_date >= notice.ex_date
        if not (is_later and other.settles_fractions and other.kind.gives_figures):
            continue
        is_on_its_way = other.row.state in ("in-review", "approved")
        if is_on_its_way or rules.standing_of(desk, other.id).status == "current":
            settled.update(code for subject in other.subjects for code in subject.codes)
    return settled
