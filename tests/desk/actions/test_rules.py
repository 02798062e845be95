"""The desk refuses a notice that contradicts another on its corporate action, and allows the rest."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.desk.issuing import issue
from tests.samples import event, placeholder_isin

GROSS = {"method": "reduction", "products": "gross return futures", "series": None}
SEA = {"name": "Example Sea ASA", "symbol": "EXS", "currency": "NOK", "market": "XOSL", "dividend_class": "full"}
ISINS = f"ticker,new isin\nEXF4L80,{placeholder_isin(7)}\n"
LATER = ["450 Not now"] * 3


def test_final_notice_does_not_go_out_after_the_cancellation(team, server):
    first = team.sent(stage="anticipated")
    final = team.approved(follows=first)
    team.sent(stage="cancellation", follows=first)
    assert "cancellation 3/24" in team.send(final, status=1)
    assert len(server.envelopes) == 6
    assert team.standings() == ["cancelled", None, "current"]


def test_notices_are_on_one_action_without_naming_each_other(team):
    first = team.sent(stage="anticipated")
    waiting = team.submit()
    team.sent(stage="cancellation", follows=first)
    assert "cancellation 3/24" in team.desk("approve", waiting, "--as", "reviewer", status=1).stderr
    assert "same-action" in team.submit(stage="anticipated", status=1)
    team.sent(stage="anticipated", event=event("split"))
    team.sent(stage="anticipated", ex_date="2024-05-08")


@pytest.mark.parametrize("check", ["same-action", "second-final-notice"])
def test_drafter_can_say_that_it_is_another_action_and_its_follow_ups_stay_there(team, check):
    first = team.sent()
    other = team.sent(price="90", table="ticker\nEXF4L70\n", accept={check: "A second dividend."})
    assert team.shown(other)["accepted"][0]["reason"] == "A second dividend."
    team.sent(stage="cancellation", follows=first)
    team.sent(stage="new-series", follows=other, price="90", table=f"ticker,new_isin\nEXF4L70,{placeholder_isin(1)}\n")
    assert team.standings() == ["cancelled", "current", "current", "current"]


def test_only_one_of_two_corrections_goes_out_and_the_next_corrects_that(team):
    first = team.sent()
    one, other = team.approved(corrects=first, price="86"), team.approved(corrects=first, price="87")
    team.send(one)
    assert "2/24 has replaced 1/24" in team.send(other, status=1)
    assert "Correct the correction" in team.submit(corrects=first, price="88", status=1)
    team.sent(corrects=one, price="87")
    assert team.standings() == ["corrected", "corrected", None, "current"]


def test_new_series_notice_must_have_the_corrected_figures(team):
    first = team.sent(table=ISINS)
    stale = team.approved(stage="new-series", follows=first, table=ISINS)
    team.sent(corrects=first, price="86", table=ISINS)
    assert "the price is 86 there and 85.50 here" in team.send(stale, status=1)
    assert "other figures from 3/24" in team.submit(stage="new-series", follows=first, table=ISINS, status=1)
    team.sent(stage="new-series", follows=first, price="86.00", table=ISINS)


@pytest.mark.parametrize(
    ("keys", "difference"),
    [
        ({"ex_date": "2024-05-08"}, "the ex-date"),
        ({"sizes": {"standard": "10"}}, "the old size"),
        ({"new_marker": "Z"}, "the new marker"),
        ({"rounding": {"price": "1"}}, "the new ticker of EXF4L80"),
        ({"table": ISINS.replace(placeholder_isin(7), placeholder_isin(8))}, "the new ISIN of EXF4L80"),
        ({"products": "stock options", "price": "86"}, "the price"),
        ({"products": "listed options and futures", "event": event("dividend", amount="3")}, "the dividend"),
    ],
)
def test_every_kind_of_figure_must_agree(team, keys, difference):
    first = team.sent(table=ISINS)
    assert difference in team.submit(**{"stage": "new-series", "follows": first, "table": ISINS} | keys, status=1)


def test_correcting_the_last_notice_also_corrects_the_one_that_it_repeats(team):
    first = team.sent(table=ISINS)
    last = team.sent(stage="new-series", follows=first, table=ISINS)
    assert "make this a correction of 2/24" in team.submit(corrects=first, price="86", table=ISINS, status=1)
    team.sent(corrects=last, stage="new-series", follows=first, price="86", table=ISINS)
    assert team.standings() == ["corrected", "corrected", "current"]


def test_half_sent_notice_stops_and_those_who_missed_it_are_told(team, server):
    server.at_rcpt["firm2@example.com"] = list(LATER)
    team.send(first := team.approved(), status=1)
    team.sent(corrects=first, price="86")
    assert "Its correction 2/24" in team.send(first, status=1)
    assert server.counts()["firm2@example.com"] == 1
    for message in server.messages()[2:]:
        for kind in ("plain", "html"):
            text = " ".join(message.get_body((kind,)).get_content().split())
            assert ("corrects notice 1/24, “" in text) == (message["To"] == "firm2@example.com")
    assert "Finish sending" not in team.desk("agenda").stdout


def test_information_notice_does_not_say_that_the_cancellation_it_follows_no_longer_applies(team, server, tmp_path):
    first = team.sent(stage="anticipated")
    server.at_rcpt["firm2@example.com"] = list(LATER)
    team.send(cancellation := team.approved(stage="cancellation", follows=first), status=1)
    (tmp_path / "information.yaml").write_text(
        "venue: nasdaq\nnumber: 3/24\ndate: 2024-05-07\nspecimen: true\ncontacts: {email: desk@example.com}\n"
        "stage: information\nfollows: 2/24\ntitle: Trading resumes\nnotes: Trading resumes today.\n"
    )
    issue(team.desk, tmp_path / "information.yaml")
    team.send(cancellation)
    assert server.counts()["firm2@example.com"] == 3
    for message in server.messages():
        assert "will not be sent" not in " ".join(message.get_body(("plain",)).get_content().split())


def test_cancellation_stops_a_notice_between_two_messages(team, server):
    first = team.sent(stage="anticipated")
    final = team.approved(follows=first)
    path = team.write(name="3.yaml", number="3/24", stage="cancellation", follows="1/24", reason="Off.", price=None)

    def cancel():
        server.after_data = lambda: None
        command = [sys.executable, "-m", "noticegen", "desk", "submit", str(path), "--as", "both"]
        subprocess.run(command, check=True, capture_output=True)

    server.after_data = cancel
    assert "cancellation 3/24" in team.send(final, status=1)
    assert [one["status"] for one in team.shown(final)["deliveries"]] == ["sent", "pending", "pending"]


def test_withdrawn_notice_is_over_and_keeps_only_its_number(team, server):
    def withdraw(notice, status=0):
        return team.desk("withdraw", notice, "--as", "drafter", "--reason", "Not needed.", status=status).stderr

    withdraw(notice := team.approved(table=ISINS))
    assert (team.shown(notice)["state"], team.shown(notice)["standing"]) == ("withdrawn", None)
    assert "withdrawn" in team.send(notice, status=1)
    assert "withdrawn" in team.desk("submit", "1.yaml", "--revises", notice, "--as", "drafter", status=1).stderr
    assert "number-taken" in team.desk("submit", "1.yaml", "--as", "drafter", status=1).stderr
    for number in range(3):
        server.at_rcpt[f"firm{number}@example.com"] = list(LATER)
    team.send(unreceived := team.approved(price="86", table=ISINS), status=1)
    withdraw(unreceived)
    assert "reached members" in withdraw(team.sent(price="87", table=ISINS), status=1)


def test_approval_can_be_taken_back_until_sending_begins(team):
    def reject(notice, name, *options, status=0):
        return team.desk("reject", notice, "--as", name, "--reason", "A doubt.", *options, status=status).stderr

    reject(notice := team.approved(stage="anticipated"), "reviewer")
    assert "not approved" in team.send(notice, status=1)
    assert "Took back the approval of revision 1: A doubt." in team.desk("show", notice).stdout
    notice = team.approved(stage="anticipated")
    assert "already approved" in reject(notice, "both", status=1)
    reject(notice, "both", "--take-back")
    assert "has begun" in reject(team.sent(), "reviewer", status=1)


def test_cancelled_event_can_be_reinstated_and_followed_up(team):
    first = team.sent(table=ISINS)
    cancellation = team.sent(stage="cancellation", follows=first)
    assert "It has been cancelled by 2/24." in team.desk("show", first).stdout
    assert "cancellation 2/24" in team.submit(stage="cancellation", follows=first, status=1)
    again = team.sent(follows=cancellation, price="90", table=ISINS)
    series = team.sent(stage="new-series", follows=again, price="90", table=ISINS)
    team.sent(corrects=series, stage="new-series", follows=again, price="90", table=ISINS, notes="See the annex.")
    assert team.standings() == ["cancelled", "corrected", "current", "corrected", "current"]


def test_options_and_gross_return_futures_have_notices_of_their_own(team):
    first = team.sent(stage="anticipated")
    team.sent(follows=first)
    gross = team.sent(follows=first, **GROSS)
    team.sent(corrects=gross, follows=first, event=event("dividend", amount="2.5"), **GROSS)
    assert team.standings() == ["current", "current", "corrected", "current"]
    team.sent(stage="cancellation", follows=first)
    assert team.standings() == ["cancelled", "cancelled", "corrected", "cancelled", "current"]


def test_notice_with_two_underlyings_is_on_two_actions(team):
    both = team.sent(stage="anticipated", series=None, adjustments=[{}, {"underlying": SEA}])
    team.sent(stage="cancellation", follows=both)
    assert "2/24 has cancelled a part of it" in team.desk("show", both).stdout
    assert "cancellation 2/24" in team.submit(follows=both, status=1)
    team.sent(follows=both, underlying=SEA, series=None)
    assert team.standings() == ["current"] * 3


def test_notices_of_a_released_desk_are_linked_from_what_they_stored(cli, tmp_path):
    (tmp_path / "desk").mkdir()
    shutil.copy(Path(__file__).parents[2] / "data/format-1/busy-desk.sqlite3", tmp_path / "desk/desk.sqlite3")
    standings = [json.loads(cli("desk", "show", notice, "--json").stdout)["standing"] for notice in range(1, 7)]
    assert standings == ["cancelled", "current", "current", "corrected", "current", None]
    assert "2025/013" in cli("desk", "list", "13/25").stdout
    cli("desk", "audit")


def test_second_final_notice_for_another_type_of_event_stays_with_its_anticipated_notice(team):
    team.sent()
    split = team.sent(stage="anticipated", event=event("split"))
    keys = {"event": event("split"), "price": None, "table": "ticker\nEXF4L70\n"}
    final = team.approved(follows=split, **keys, accept={"second-final-notice": "A split."})
    team.sent(stage="cancellation", follows=split, event=event("split"))
    assert "cancellation 4/24" in team.send(final, status=1)
    assert team.standings()[0] == "current"
