"""What is owed, what a reviewer keys in, and finding a notice."""

import datetime

from noticegen.desk.actions.agenda import agenda
from noticegen.desk.opening import open_desk
from tests.samples import event, placeholder_isin

ISINS = f"ticker,isin,new isin\nEXF4L80,{placeholder_isin(6)},{placeholder_isin(7)}\n"


def owed(folder, day=None):
    with open_desk(folder / "desk") as desk:
        items = [item for row in agenda(desk, day or datetime.date.today()) for item in row]
        return [(item.stage, item.alarm, *(f"{task.what}: {task.who}" for task in item.tasks)) for item in items]


def test_agenda_follows_an_action_until_nothing_is_owed(team, tmp_path):
    first = team.sent(stage="anticipated")
    assert owed(tmp_path, datetime.date(2024, 5, 3)) == [("Anticipated", None, "Draft the final notice: a drafter")]
    due = "Final notice due on 2024-05-06"
    final = team.submit(follows=first)
    assert owed(tmp_path, datetime.date(2024, 5, 6)) == [("Anticipated", due, "Review 2/24: a reviewer")]
    team.desk("approve", final, "--as", "reviewer")
    assert owed(tmp_path) == [("Anticipated", due, "Send 2/24: anyone")]
    team.send(final)
    assert owed(tmp_path) == [("Final", "New ISINs not yet sent", "Draft the new-series notice: a drafter")]
    assert "New ISINs not yet sent" in team.desk("agenda").stdout
    team.sent(stage="new-series", follows=final, table=ISINS)
    assert owed(tmp_path) == []


def test_cancelled_and_abandoned_work_leaves_the_agenda(team, tmp_path):
    first = team.sent(stage="anticipated")
    final = team.approved(follows=first)
    team.sent(stage="cancellation", follows=first)
    assert owed(tmp_path) == [("Cancelled", None, "Withdraw or revise 2/24: drafter")]
    team.desk("withdraw", final, "--as", "drafter", "--reason", "Cancelled.")
    team.desk("reject", team.submit(event=event("split"), price=None), "--as", "reviewer", "--reason", "No.")
    assert [row[2:] for row in owed(tmp_path)] == [("Revise 4/24: drafter",)]
    assert owed(tmp_path, datetime.date.today() + datetime.timedelta(32)) == []


def test_figure_that_the_reviewer_keys_in_differently_blocks_the_approval(team):
    def approve(*checks, status=0):
        options = [word for check in checks for word in ("--check", check)]
        return team.desk("approve", notice, "--as", "reviewer", *options, status=status).stderr

    notice = team.submit(event=event("dividend", amount="USD 0.20"), fx={"pair": "USD/NOK", "rate": "10.8"})
    refused = approve("price=58.50", "amount=0.2", status=1)
    assert 'Cum price "58.50"' in refused
    assert "85.50" not in refused
    assert "Key it in again" in approve(status=1)
    assert "Amount" in approve("price=85.5", "amount=NOK 0.20", status=1)
    assert '"price"' in approve("prize=85.5", status=1)
    approve("price=85,5", "amount=USD 0.2", "rate=10.80")
    log = team.desk("show", notice).stdout
    assert "differ from those of revision 1: Cum price 58.50" in log
    assert "having keyed in: Cum price, Amount, Exchange rate" in log


def test_reviewer_sees_all_that_changed_since_their_last_look(team):
    team.desk("reject", notice := team.submit(price="58.50"), "--as", "reviewer", "--reason", "The price.")
    for keys in ({"event": event("dividend", amount="3")}, {"event": event("dividend", amount="3"), "notes": "Hi."}):
        team.desk("submit", team.write(number="1/24", **keys), "--revises", notice, "--as", "drafter")
    since = team.desk("show", notice).stdout.partition("since revision 1, which reviewer rejected")[2]
    for line in ("Cum price: 58.50 -> 85.50", "Dividend: 2 -> 3", "New ticker of EXF4L80:"):
        assert line in since.partition("since revision 2")[0]


def test_search_finds_a_notice_however_it_is_asked_for(team):
    team.submit(underlying={"name": "Société Ørsund ASA"}, table=ISINS)
    team.submit(underlying={"name": "Other", "symbol": "OTH"}, series=None, date="2024-06-10", ex_date="2024-06-11")
    for query in (
        *(
            "societe",
            "ORSUND",
            "sund",
            "Société ørs",
            "EXF4L80",
            "exf4l78.13x",
            placeholder_isin(6),
            placeholder_isin(7),
        ),
        *("2024-05-07", "7 May 2024", "07/05/2024", "6.5.2024 exf", "1/24", "001/24", "2024/1", "1 / 2024", "1-24"),
    ):
        assert [line[0] for line in team.desk("list", query).stdout.splitlines()[1:]] == ["1"], query
    for query in ("3/24", "EXF4L81", '" NOT *', "'", "NEAR(a b)", "2024-05-08"):
        assert len(team.desk("list", query).stdout.splitlines()) == 1, query


def test_follow_up_of_a_file_that_leaves_its_number_to_the_desk(cli, write):
    printed = cli("next", write(number="next", stage="anticipated", price=None, follows="3/24")).stdout
    assert "number: next" in printed
    assert "- 3/24\n-  # fill in" in printed.replace("  - ", "- ")
