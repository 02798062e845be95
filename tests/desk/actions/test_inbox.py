"""The desk compares each announcement with its instrument list and its notices."""

import datetime
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from noticegen.desk.opening import open_desk
from noticegen.desk.records import accounts
from noticegen.desk.register import drafting, messages
from tests.desk.actions.test_contracts import CURRENT
from tests.market import ISIN, LIST, OTHER_ISIN, mt564, seev039
from tests.samples import event, placeholder_isin

TWO = mt564("DVCA", ":92F::GRSS//NOK2,")
PRICES = "underlying,date,price\nEXF,2024-05-06,85.50\nEXD,2024-05-06,900\n"


@pytest.fixture
def announce(team, tmp_path):
    (tmp_path / "list.csv").write_text(
        LIST + f"EXQ4L9,options,100,,EXQ,Q,{placeholder_isin(3)},NOK,XOSL,extraordinary-only\n"
    )
    team.desk("instruments", "list.csv", "--venue", "nasdaq")

    def announce(*texts, status=0):
        (tmp_path / "messages.txt").write_text("\n".join(texts))
        return team.desk("announcements", "messages.txt", "--venue", "nasdaq", status=status).stderr

    return announce


@pytest.fixture
def evening(team, tmp_path, monkeypatch):
    """Runs `desk evening` on 6 May 2024, the day before the ex-date of the announcements."""

    class Evening(datetime.date):
        today = classmethod(lambda _: datetime.date(2024, 5, 6))

    for module in ("cli.desk_market", "desk.register.conflicts"):
        monkeypatch.setattr(f"noticegen.{module}.datetime", type("Clock", (), {"date": Evening}))
    (tmp_path / "contacts.yaml").write_text("id: nasdaq\nextends: nasdaq\ncontacts: {email: desk@example.com}\n")
    team.desk("add-venue", "contacts.yaml")

    def evening(*options, status=0):
        return team.desk("evening", *options, "--venue", "nasdaq", "--as", "drafter", status=status)

    return evening


def states(team):
    return [line.rpartition("  ")[2] for line in team.desk("announcements").stdout.splitlines()[1:]]


def agenda(team):
    return team.desk("agenda").stdout


def one_click(tmp_path, message, **keys):
    with open_desk(tmp_path / "desk") as desk:
        draft = messages.next_draft(desk, [message])
        draft.draft.set(**{"date": "2024-05-06", "specimen": "true", **keys})
        drafter = accounts.find(desk, "drafter")
        messages.drafts.save(desk, drafter, draft)
        return drafting.submit(desk, drafter, draft)


def test_only_events_that_adjust_contracts_ask_for_a_notice(team, announce):
    others = [mt564().replace(ISIN, isin) for isin in (placeholder_isin(3), placeholder_isin(4))]
    far = mt564("SPLF", ":92D::NEWO//2,/1,", details=":98A::XDTE//20350507").replace("//C1", "//C2")
    assert "5 new" in announce(TWO, *others, far, mt564("MEET").replace("//C1", "//C3"))
    assert sorted(states(team)) == ["no adjustment", "no adjustment", "no contracts", "no notice", "no notice"]
    assert agenda(team).count("No notice yet") == 2
    assert "0 new, 1 known already" in announce(TWO)
    team.submit()
    assert agenda(team).count("No notice yet") == 1


def test_message_that_cannot_be_read_waits_for_a_person_and_a_cut_off_file_stores_nothing(team, announce):
    announce(TWO, TWO[:-20], status=1)
    assert states(team) == []
    assert "LIQU" in announce(mt564("LIQU"), status=1)
    assert "Read the announcement" in agenda(team)
    assert "role reviewer" in team.desk("dismiss", 1, "--as", "drafter", "--reason", "No.", status=1).stderr
    team.desk("dismiss", 1, "--as", "reviewer", "--reason", "It is a subsidiary.")
    assert states(team) == ["closed"]


@pytest.mark.parametrize(
    ("text", "change"),
    [
        (mt564("DVCA", ":92F::GRSS//NOK2,00", function="REPL"), None),
        (mt564("DVCA", ":92K::GRSS//UKWN", function="REPL"), None),
        (mt564("DVCA", ":92F::GRSS//NOK2,5", function="REPL"), "Amount: NOK 2 → NOK 2.5"),
        (TWO.replace("20240507", "20240508"), "Ex-date: 2024-05-07 → 2024-05-08"),
    ],
)
def test_terms_that_change_after_a_notice_are_one_click_from_their_update(team, announce, tmp_path, text, change):
    announce(TWO)
    team.sent(stage="anticipated")
    announce(text)
    assert ("The terms have changed: update 1/24" in agenda(team)) == bool(change)
    if change:
        assert change in agenda(team)
        assert one_click(tmp_path, 2).title.startswith("Update")
        assert states(team) == ["noticed"]


def test_changed_ratio_after_a_final_notice_leads_to_its_correction(team, announce, tmp_path):
    team.sent(event=event("split", before="2", after="6"), price=None)
    announce(mt564("SPLF", ":92D::NEWO//3,/1,"))
    assert states(team) == ["noticed"]
    announce(mt564("SPLF", ":92D::NEWO//4,/1,", function="REPL"))
    assert one_click(tmp_path, 2).corrects == 1


@pytest.mark.parametrize("withdrawal", [seev039("DVCA"), mt564(function="WITH")])
def test_withdrawal_holds_the_notice_for_everyone_until_a_reviewer_dismisses_it(team, announce, withdrawal):
    final, split = (
        team.approved(),
        team.approved(
            event=event("split"), price=None, table="ticker\nEXF4L70\n", accept={"second-final-notice": "A split."}
        ),
    )
    announce(withdrawal)
    assert "Example Fjord ASA has withdrawn the event." in team.send(final, status=1)
    team.send(split)
    team.desk("dismiss", 1, "--as", "reviewer", "--reason", "The custodian has confirmed that it is on.")
    announce(withdrawal)
    team.send(final)


def test_withdrawal_of_one_of_a_days_dividends_is_one_click_from_its_reversal(team, announce, tmp_path):
    sund = {"underlying": {"symbol": "EXD"}, "event": event("dividend", amount="18"), "price": "900"}
    team.sent(**CURRENT, adjustments=[{}, sund])
    announce(TWO)
    announce(seev039("DVCA"))
    assert "The company has withdrawn it: cancel 1/24" in agenda(team)
    cancellation = one_click(tmp_path, 2)
    assert cancellation.company == "Example Fjord ASA"
    team.desk("approve", cancellation.id, "--as", "reviewer")
    team.send(cancellation.id)
    assert "withdrawn" not in agenda(team)


def test_evening_command_submits_the_notices_that_are_due(team, announce, evening, tmp_path):
    announce(TWO, mt564("DVCA", ":92F::GRSS//DKK18,").replace(ISIN, OTHER_ISIN))
    (tmp_path / "prices.csv").write_text(PRICES.replace("EXD,2024-05-06", "EXD,2024-05-03"))
    assert "It has 2024-05-03" in evening("--prices", "prices.csv", status=1).stderr
    assert Path(evening("--prices", "prices.csv", "-o", "mend").stdout.strip()).is_file()
    (tmp_path / "prices.csv").write_text(PRICES)
    assert evening("--prices", "prices.csv").stdout.split() == ["1"]
    assert evening("--prices", "prices.csv").stdout == ""

    def approve(text, status):
        (tmp_path / "second.csv").write_text(text)
        return team.desk("approve", 1, "--as", "reviewer", "--prices", "second.csv", status=status).stderr

    assert "this very file" in approve(PRICES, 1)
    assert 'Example Sund A/S: Cum price "901"' in approve(PRICES.replace("900", "901"), 1)
    approve(PRICES.replace("900", "900.00"), 0)
    team.send(1)
    tickers = ("EXF4L78.13X", "EXF4XX", "EXD4L882.00X", "EXF4L80")
    rows = "".join(f"{ticker},{placeholder_isin(70 + n)}\n" for n, ticker in enumerate(tickers))
    (tmp_path / "isins.csv").write_text(f"new_ticker,new_isin\n{rows}")
    assert evening("--isins", "isins.csv").stdout.split() == ["2"]


def test_evening_leaves_out_an_indicative_amount_until_it_is_confirmed(team, announce, evening, tmp_path):
    (tmp_path / "prices.csv").write_text(PRICES)
    announce(mt564("DVCA", ":92H::GRSS//NOK2,/INDI"))
    left_out = evening("--prices", "prices.csv", "-o", "drafts", status=1)
    assert "Left out: Example Fjord ASA: the announced amount is only indicative." in left_out.stderr
    assert not (tmp_path / "drafts").exists()
    assert evening("--prices", "prices.csv", status=1).stdout == ""
    announce(mt564("DVCA", ":92F::GRSS//NOK2,5", function="REPL"))
    assert evening("--prices", "prices.csv").stdout.split() == ["1"]
    assert "0.9707602" in team.desk("show", 1).stdout  # (85.50 - 2.50) / 85.50


def test_evening_leaves_out_changed_terms_until_the_anticipated_notice_is_updated(team, announce, evening, tmp_path):
    (tmp_path / "prices.csv").write_text(PRICES)
    announce(TWO)
    team.sent(stage="anticipated", **CURRENT)
    announce(mt564("DVCA", ":92F::GRSS//NOK2,5", function="REPL"))
    left_out = evening("--prices", "prices.csv", status=1)
    assert "Left out: Example Fjord ASA: the terms have changed: update 1/24 first." in left_out.stderr
    assert left_out.stdout == ""
    update = {"updates": "1.yaml", "reason": "The dividend was raised.", "event": event("dividend", amount="2.5")}
    team.sent(stage="anticipated", **CURRENT | update)
    assert evening("--prices", "prices.csv").stdout.split() == ["3"]
    assert "0.9707602" in team.desk("show", 3).stdout  # (85.50 - 2.50) / 85.50


def test_messages_that_an_earlier_release_kept_are_in_the_inbox(cli, tmp_path):
    (tmp_path / "desk").mkdir()
    shutil.copy(Path(__file__).parents[2] / "data/format-2/desk.sqlite3", tmp_path / "desk")
    terms = {"event.type": "dividend", "event.amount": "NOK 2", "ex_date": "2099-05-07", "stage": "anticipated"}
    with sqlite3.connect(tmp_path / "desk/desk.sqlite3") as old:
        row = (ISIN, json.dumps(terms))
        old.execute("INSERT INTO messages VALUES (NULL, 'eurex', ?, 'C1', ?, '2026-01-01T00:00:00Z', NULL)", row)
    old.close()
    assert f"2099-05-07  {ISIN}  Dividend  no notice" in cli("desk", "announcements", "--venue", "eurex").stdout
    cli("desk", "audit")
