"""These tests cover what puts a valid notice on hold, and what lifts the hold."""

import datetime

import pytest

from tests.desk.actions.test_rules import GROSS, ISINS, LATER
from tests.samples import event


@pytest.mark.parametrize("verdict", [None, "approve", "reject"])
def test_notice_is_held_from_the_moment_that_its_cancellation_is_submitted(team, server, verdict):
    first = team.sent(stage="anticipated")
    final, cancellation = team.approved(follows=first), team.submit(stage="cancellation", follows=first)
    if verdict:
        team.desk(verdict, cancellation, "--as", "reviewer", *["--reason", "No."] * (verdict == "reject"))
    assert "2/24 is held. The cancellation 3/24 of its event" in team.send(final, status=1)
    assert team.shown(final)["holds"][0].endswith("Send or withdraw 3/24 first.")
    assert "held" in team.desk("send", first, "--as", "both", "--to", "firm0@example.com", status=1).stderr
    assert len(server.envelopes) == 3
    team.withdraw(cancellation)
    team.send(final)


def test_correction_holds_the_new_series_notice_and_is_not_held_itself(team):
    first = team.sent(table=ISINS)
    correction = team.approved(corrects=first, price="86", table=ISINS)
    stale = team.approved(stage="new-series", follows=first, table=ISINS)
    assert "The correction 2/24 of its terms is approved" in team.send(stale, status=1)
    team.send(correction)
    assert "other figures from 2/24" in team.send(stale, status=1)


def test_update_holds_the_final_notice_and_a_cancellation_holds_both(team):
    first = team.sent(stage="anticipated")
    update = team.approved(stage="anticipated", updates="1.yaml", event=event("dividend", amount="3"))
    assert "The update 2/24" in team.send(team.approved(follows=first), status=1)
    cancellation, _ = (team.approved(stage="cancellation", follows=first) for _ in range(2))
    assert "The cancellation 4/24" in team.send(update, status=1)
    team.send(cancellation)


def test_correction_holds_only_its_own_products_and_event(team):
    first = team.sent(stage="anticipated")
    team.submit(corrects=team.sent(follows=first), follows=first, price="86")
    team.sent(follows=first, **GROSS)
    team.sent(date="2024-06-10", ex_date="2024-06-11", table="ticker\nEXF4L70\n")


def test_correction_holds_the_rest_of_a_half_sent_notice(team, server):
    server.at_rcpt["firm2@example.com"] = list(LATER)
    team.send(first := team.approved(), status=1)
    correction = team.submit(corrects=first, price="86")
    assert "is held" in team.send(first, status=1)
    team.withdraw(correction)
    team.send(first)


def test_notice_that_follows_one_that_nobody_got_is_held_until_it_is_revised(team):
    first = team.approved(stage="anticipated")
    final = team.approved(follows=first)
    team.withdraw(first)
    assert "refers to 1/24, which was withdrawn before anyone had it. Revise it" in team.send(final, status=1)
    team.desk("submit", team.write(number="2/24"), "--revises", final, "--as", "drafter")
    team.desk("approve", final, "--as", "reviewer")
    team.send(final)


def test_notice_that_some_firms_have_is_not_held_by_what_it_follows(team, server):
    first = team.approved(stage="anticipated")
    server.at_rcpt["firm2@example.com"] = list(LATER)
    team.send(final := team.approved(follows=first), status=1)
    team.withdraw(first)
    team.send(final)


@pytest.mark.parametrize(("days", "status"), [(1, 0), (2, 1)])
def test_notice_is_held_until_its_day_with_a_days_grace(team, days, status):
    date = datetime.date.today() + datetime.timedelta(days)
    notice = team.approved(stage="anticipated", date=str(date), ex_date=None)
    assert (f"Its date, {date}, is still to come" in team.send(notice, status)) == bool(status)
