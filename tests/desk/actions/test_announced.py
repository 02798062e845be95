"""A notice goes out only while it agrees with the latest announcement of its own event."""

import sqlite3

import pytest

from tests.desk.actions.test_rules import ISINS
from tests.market import ISIN, OTHER_ISIN, mt564, seev039
from tests.samples import event

SHARE = {"underlying": {"isin": ISIN}}
DIVIDEND = {"event": event("dividend", amount="1.30"), **SHARE}
SPECIAL = ":98A::XDTE//20240507 :22F::DIVI//SPEC"


def dividend(amount, reference="C1", day="20240507", **keys):
    rate = ":92K::GRSS//NILP" if amount is None else f":92F::GRSS//NOK{amount}"
    keys.setdefault("details", f":98A::XDTE//{day}")
    return mt564("DVCA", rate, **keys).replace("//C1", f"//{reference}")


@pytest.fixture
def announce(team, tmp_path):
    def announce(*texts, status=0):
        (tmp_path / "messages.txt").write_text("\n".join(texts))
        team.desk("announcements", "messages.txt", "--venue", "nasdaq", status=status)

    return announce


def dismiss(team, message):
    team.desk("dismiss", message, "--as", "reviewer", "--reason", "The company has confirmed our terms.")


@pytest.mark.parametrize(
    ("replacement", "shown"),
    [
        (dividend("4,70", function="REPL"), "Amount: NOK 1.30 → NOK 4.70"),
        (dividend(None, function="REPL"), "Amount: NOK 1.30 → nothing"),
        (dividend("1,30", day="20240514", function="REPL"), "Ex-date: 2024-05-07 → 2024-05-14"),
        (dividend("1,30", function="CANC"), "has withdrawn the event"),
        (dividend("4,70", "another sender's"), "Amount: NOK 1.30 → NOK 4.70"),
    ],
)
def test_approved_notice_is_held_by_a_later_message_until_a_reviewer_dismisses_it(
    team, server, announce, replacement, shown
):
    announce(dividend("1,30"))
    notice = team.approved(**DIVIDEND)
    announce(replacement)
    refusal = team.send(notice, status=1)
    assert shown in refusal
    assert "have a reviewer dismiss announcement 2" in refusal
    assert shown in team.desk("agenda").stdout
    assert server.envelopes == []
    dismiss(team, 2)
    team.send(notice)


def test_hold_lifts_when_the_notice_is_revised_to_agree(team, announce):
    announce(dividend("4,70"))
    notice = team.approved(**DIVIDEND)
    assert "Revise the notice" in team.send(notice, status=1)
    revised = team.write(number="1/24", event=event("dividend", amount="4.7"), **SHARE)
    team.desk("submit", revised, "--revises", notice, "--as", "drafter")
    team.desk("approve", notice, "--as", "reviewer")
    team.send(notice)


def test_commands_say_that_a_notice_is_held_at_each_step(team, announce):
    announce(dividend("4,70"))
    path = team.write(**DIVIDEND)
    assert "It would be held. Example Fjord" in team.desk("submit", path, "--as", "drafter", "--dry-run").stderr
    assert "It is held. Example Fjord" in team.desk("submit", path, "--as", "drafter").stderr
    assert "It is held. Example Fjord" in team.desk("approve", 1, "--as", "reviewer").stderr
    assert "NOK 1.30 → NOK 4.70" in team.shown(1)["holds"][0]


def test_replacement_that_cannot_be_read_holds_the_notice(team, announce):
    announce(dividend("1,30"))
    notice = team.approved(**DIVIDEND)
    announce(dividend("4,7O", function="REPL"), status=1)
    assert "could not be read" in team.send(notice, status=1)
    announce(dividend("1,3", function="REPL"))
    team.send(notice)


def test_reminder_without_an_amount_leaves_the_replaced_amount_in_force(team, announce):
    notice = team.approved(**DIVIDEND)
    announce(dividend("1,30"), dividend("4,70", function="REPL"), mt564("DVCA", ":92K::GRSS//UKWN", function="RMDR"))
    assert "NOK 1.30 → NOK 4.70" in team.send(notice, status=1)


def test_event_that_is_announced_again_holds_its_cancellation_or_else_needs_a_new_notice(team, announce):
    announce(dividend("1,30"))
    first = team.sent(stage="anticipated", **DIVIDEND)
    announce(dividend("1,30", function="WITH"))
    cancellation = team.approved(stage="cancellation", follows=first, **DIVIDEND)
    announce(dividend("1,30", "C2"))
    assert "has announced the event again. Withdraw the cancellation" in team.send(cancellation, status=1)
    dismiss(team, 3)
    team.send(cancellation)
    assert "closed" in team.desk("announcements").stdout
    announce(dividend("1,40", "C2", function="REPL"))
    assert "no notice" in team.desk("announcements").stdout


def test_new_series_notice_is_held_until_the_final_one_is_corrected(team, announce):
    first = team.sent(**DIVIDEND)
    new_series = team.approved(stage="new-series", follows=first, table=ISINS, **DIVIDEND)
    announce(dividend("4,70"))
    assert "NOK 1.30 → NOK 4.70" in team.send(new_series, status=1)
    team.sent(corrects=first, event=event("dividend", amount="4.70"), **SHARE)


@pytest.mark.parametrize(
    "others",
    [
        [dividend("9,", "C2", "20241107"), dividend("9,", "C2", "20241107", function="WITH")],
        [dividend("9,", "C2", "20241107"), seev039("DVCA").replace("C1", "C2")],
        [dividend("9,", "C2", details=":22F::DIVI//REGR")],
        [dividend("9,", "C2"), dividend("9,", "C2", "20240607", function="REPL")],
        [dividend("5,", "C2", details=SPECIAL), dividend("5,", "C2", details=SPECIAL, function="WITH")],
        [dividend("5,", "C2", details=SPECIAL), dividend(None, "C2", details=SPECIAL, function="REPL")],
        [mt564("SPLF", ":92D::NEWO//2,/1,", function="WITH").replace("//C1", "//C2")],
        [dividend("1,30", function="WITH").replace(ISIN, OTHER_ISIN)],
        [mt564("MEET").replace("//C1", "//C2")],
    ],
)
def test_other_events_and_other_shares_do_not_hold_a_notice(team, announce, others):
    announce(dividend("1,30"))
    notice = team.approved(**DIVIDEND)
    for other in others:
        announce(other)
    assert team.shown(notice)["holds"] == []
    assert "revise 1/24" not in team.desk("agenda").stdout


def test_notice_on_two_payments_needs_both_and_one_that_leaves_a_payment_out_is_held(team, announce):
    announce(dividend("1,30"), dividend("5,", "C2", details=SPECIAL))
    notice = team.submit(**DIVIDEND)
    assert "NOK 1.30 → NOK 5" in team.shown(notice)["holds"][0]
    team.withdraw(notice)
    both = team.submit(event=event("extraordinary-dividend", amount="5", ordinary="1.30"), **SHARE)
    assert team.shown(both)["holds"] == []
    announce(dividend("5,", "C2", details=SPECIAL, function="WITH"))
    assert "has withdrawn" in team.shown(both)["holds"][0]


@pytest.mark.parametrize(
    ("stated", "is_held"),
    [
        (event("extraordinary-dividend", amount="3", ordinary="2"), False),
        (event("extraordinary-dividend", amount="3", ordinary="1"), True),
        (event("capital-repayment", amount="5"), False),
    ],
)
def test_exchange_may_class_or_divide_a_payment_in_its_own_way(team, announce, stated, is_held):
    announce(dividend("5,"))
    notice = team.submit(event=stated, **SHARE)
    assert bool(team.shown(notice)["holds"]) == is_held
    announce(dividend("6,", function="REPL"))
    assert team.shown(notice)["holds"]


def test_withdrawal_for_one_company_holds_only_notices_that_have_it(team, announce):
    sund = {"name": "Example Sund A/S", "symbol": "EXD", "isin": OTHER_ISIN}
    ours = team.submit(**DIVIDEND)
    theirs = team.submit(underlying=sund, table="ticker\nEXD4L80\n")
    announce(dividend("1,30", function="WITH"))
    assert [len(team.shown(notice)["holds"]) for notice in (ours, theirs)] == [1, 0]


def test_announcement_that_holds_a_notice_stays_on_the_list_however_old(team, announce, tmp_path):
    announce(dividend("4,70"))
    with sqlite3.connect(tmp_path / "desk/desk.sqlite3") as database:
        database.execute("UPDATE messages SET received_at = '2024-05-01T08:00:00Z'")
    database.close()
    assert "2024-05-07" not in team.desk("announcements").stdout
    team.submit(**DIVIDEND)
    assert "changed" in team.desk("announcements").stdout


def test_announced_repayment_holds_a_redemption_of_another_amount(team, announce):
    announce(mt564("CAPD", ":92F::GRSS//NOK12,"))
    notice = team.approved(event={"type": "redemption", "amount": "11.50"}, **SHARE)
    assert "Amount: NOK 11.50 → NOK 12" in team.send(notice, status=1)
