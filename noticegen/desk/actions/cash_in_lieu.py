"""This module works out whether members still wait for the price of the fractions that a notice has left open."""

from noticegen.desk.actions import rules
from noticegen.desk.records.desk_notices import Action, DeskNotice, on_share
from noticegen.desk.store.database import Desk


def awaiting_cash_in_lieu(desk: Desk, own: DeskNotice, actions: list[Action]) -> list[Action]:
    """Return the notice's actions that have an open fraction for which no notice of cash in lieu is submitted.

    Several notices on one action may state the same fraction. Only the first that still stands gets the task.
    """
    if not any(subject.open_fractions for subject in own.subjects):
        return []
    awaiting = []
    for action in actions:
        leaving = [adjustment for adjustment in action.standing if adjustment.subject.open_fractions]
        if leaving and leaving[0].notice is own:
            codes = {code for adjustment in leaving for code in adjustment.subject.open_fractions}
            if codes - _settled_codes(desk, own, codes):
                awaiting.append(action)
    return awaiting


def _settled_codes(desk: Desk, own: DeskNotice, codes: set[str]) -> set[str]:
    """Return the shares with a later notice of cash in lieu, which need not name the notice that left the fraction."""
    settled: set[str] = set()
    for other in on_share(desk, own.row.venue.casefold(), codes, ()):
        is_later = other.ex_date and own.ex_date and other.ex_date >= own.ex_date
        if not (is_later and other.settles_fractions and other.kind.gives_figures):
            continue
        is_on_its_way = other.row.state in ("in-review", "approved")
        if is_on_its_way or rules.standing_of(desk, other.id).word == "current":
            settled.update(code for subject in other.subjects for code in subject.codes)
    return settled
