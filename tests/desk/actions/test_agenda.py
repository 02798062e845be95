"""These tests cover the agenda's tasks, the figures that a reviewer keys in, and the search."""

import datetime
import re

import pytest

from noticegen.desk.actions.agenda import Agenda, assigned
from noticegen.desk.opening import open_desk
from tests.market import FROM_LIST, LIST
from tests.samples import SEA, event, placeholder_isin

ISINS = f"ticker,isin,new isin\nEXF4L80,{placeholder_isin(6)},{placeholder_isin(7)}\n"
EVENING = datetime.date(2024, 5, 6)


def owed(folder, day=EVENING, kept=None):
    with open_desk(folder / "desk") as desk:
        sections = (kept or Agenda()).sections(desk, day)
        rows = ((name, row) for name, tasks in sections.items() for row in assigned(desk, tasks))
        return [f"{name}: {row.task.instruction}, by {row.who}" for name, row in rows]


def test_agenda_follows_an_action_until_nothing_is_owed(team, tmp_path):
    kept, first = Agenda(), team.sent(stage="anticipated")
    assert owed(tmp_path, datetime.date(2024, 5, 3), kept) == ["Coming: Draft the final notice, by a drafter"]
    final = team.submit(follows=first)
    assert owed(tmp_path, kept=kept) == ["Due today: Review 2/24, by a reviewer"]
    team.desk("approve", final, "--as", "reviewer")
    assert owed(tmp_path, kept=kept) == ["Due today: Send 2/24, by anyone"]
    team.send(final)
    assert owed(tmp_path, kept=kept) == ["Due today: Draft the new-series notice, by a drafter"]
    assert "Overdue" in team.desk("agenda").stdout
    team.sent(stage="new-series", follows=final, table=ISINS)
    assert owed(tmp_path, kept=kept) == []


def test_cancelled_and_abandoned_work_leaves_the_agenda(team, tmp_path):
    first = team.sent(stage="anticipated")
    final = team.approved(follows=first)
    team.sent(stage="cancellation", follows=first)
    assert owed(tmp_path) == ["Due today: Withdraw or revise 2/24, by drafter"]
    team.withdraw(final)
    team.desk("reject", team.submit(event=event("split"), price=None), "--as", "reviewer", "--reason", "No.")
    assert owed(tmp_path) == ["Due today: Revise 4/24, by drafter"]
    team.desk("disable-user", "drafter")
    assert owed(tmp_path) == ["Due today: Revise 4/24, by a drafter"]
    assert owed(tmp_path, datetime.date.today() + datetime.timedelta(32)) == []


def test_cancellation_is_due_at_once_and_stays_on_the_agenda_while_it_keeps_others_on_hold(team, tmp_path):
    first, later = team.sent(stage="anticipated"), datetime.date.today() + datetime.timedelta(99)
    team.approved(follows=first)
    cancellation = team.submit(stage="cancellation", follows=first)
    assert owed(tmp_path) == [
        "Due today: Review the cancellation 3/24, by a reviewer",
        "Due today: Held: 2/24, by anyone",
    ]
    team.desk("reject", cancellation, "--as", "reviewer", "--reason", "No.")
    assert owed(tmp_path, later)[0] == "Due today: Revise or withdraw the cancellation 3/24, by drafter"


def test_members_still_go_by_the_anticipated_notice_after_the_final_one_is_withdrawn(team, tmp_path):
    team.withdraw(team.approved(follows=team.sent(stage="anticipated")))
    assert owed(tmp_path) == [
        "Due today: Members still go by 1/24: draft the final notice again, or cancel, by a drafter"
    ]


@pytest.mark.parametrize(
    ("products", "left"),
    [(["options", "futures"], []), (["options"], ["Due today: Draft the final notice for futures, by a drafter"])],
)
def test_forwards_are_not_waited_for_but_other_products_are(team, tmp_path, products, left):
    final = team.sent(follows=team.sent(stage="anticipated"), products=products, table=ISINS.replace("new ", "x"))
    team.sent(stage="new-series", follows=final, products=products, table=ISINS)
    assert owed(tmp_path) == left


def test_final_notice_for_all_listed_products_leaves_no_product_waiting(team, tmp_path):
    (tmp_path / "list.csv").write_text(LIST.replace("EXF4X,futures", "EXF4X80,options"))
    team.sent(follows=team.sent(stage="anticipated"), products="all", **FROM_LIST)
    assert owed(tmp_path) == ["Due today: Draft the new-series notice, by a drafter"]


def test_one_task_is_one_row_whatever_its_underlyings(team, tmp_path):
    sea = SEA | {"currency": "NOK", "market": "XOSL", "dividend_class": "full"}
    both = team.sent(stage="anticipated", series=None, adjustments=[{}, {"underlying": sea}])
    assert "Example Fjord ASA, Example Sea ASA" in team.desk("agenda").stdout.splitlines()[1]
    team.submit(follows=both)
    assert owed(tmp_path) == [
        "Due today: Draft the final notice, by a drafter",
        "Due today: Review 2/24, by a reviewer",
    ]
    assert "Fjord" not in team.desk("agenda").stdout.splitlines()[1]


def test_cached_agenda_sees_a_revision_move_a_notice_to_another_action(team, tmp_path):
    team.sent(stage="anticipated")
    kept, final = Agenda(), team.submit()
    assert len(owed(tmp_path, kept=kept)) == 1
    moved = team.write(number="2/24", date="2024-06-10", ex_date="2024-06-11")
    team.desk("submit", moved, "--revises", final, "--as", "drafter")
    assert owed(tmp_path, kept=kept) == owed(tmp_path)
    assert len(owed(tmp_path)) == 2


def test_overdue_work_is_put_aside_with_a_reason_until_its_next_step(team, tmp_path):
    def aside(notice, *options, status=0):
        return team.desk("put-aside", notice, "--as", "drafter", *options, status=status).stderr

    notice, today = team.submit(), datetime.date.today()
    assert "needs a reason" in aside(notice, status=1)
    aside("1/24", "--reason", "Waiting for the company.")
    assert "Waiting for the company." in team.desk("agenda").stdout
    assert owed(tmp_path, today) == ["Put aside: Review 1/24, by a reviewer"]
    aside(notice, "--undo")
    aside(notice, "--reason", "Still waiting.")
    team.desk("approve", notice, "--as", "reviewer")
    assert owed(tmp_path, today) == ["Overdue: Send 1/24, by anyone"]
    team.send(notice)
    assert "Nothing is overdue" in aside(team.submit(corrects=notice, price="86"), "--reason", "No.", status=1)


def test_disputed_figure_blocks_every_revision_that_has_it(team):
    def approve(notice, *checks, status=0):
        return team.desk("approve", notice, "--as", "both", *checks, status=status).stderr

    def revise(**keys):
        team.desk("submit", team.write(number="1/24", **keys), "--revises", notice, "--as", "drafter")

    approve(notice := team.submit(), "--check", "price=58.50", status=1)
    team.desk("reject", notice, "--as", "reviewer", "--reason", "The price.")
    revise(price="85.5", notes="Checked.")
    assert 'both keyed in "58.50" for Cum price' in approve(notice, status=1)
    assert 'Held\n  both keyed in "58.50"' in team.desk("show", notice).stdout
    sea = {"underlying": SEA | {"currency": "NOK", "dividend_class": "full", "market": "XOSL"}, "price": "40"}
    revise(series=None, adjustments=[sea, {}])
    assert "(2.price)" in approve(notice, "--check", "1.price=40", status=1)
    revise(price="58.50")
    approve(notice)
    team.withdraw(notice)
    twin = team.submit()
    assert "58.50" in approve(twin, status=1)
    approve(twin, "--check", "price=85.50")


def test_review_lists_real_changes_and_sums_up_what_is_new(team):
    final = team.submit(follows=team.sent(stage="anticipated"), event=event("dividend", amount="2.50"))
    shown = team.desk("show", final).stdout.partition("which it follows")[2].partition("\n\n")[0].splitlines()[1:]
    assert shown[:-1] == ["  Stage: anticipated -> final", "  Dividend: 2 -> 2.50"]
    assert "Cum price 85.50" in shown[-1]
    assert "of 3 series" in shown[-1]


def test_figure_that_the_reviewer_keys_in_differently_blocks_the_approval(team):
    def approve(*checks, status=0):
        options = [word for check in checks for word in ("--check", check)]
        return team.desk("approve", notice, "--as", "reviewer", *options, status=status).stderr

    notice = team.submit(event=event("dividend", amount="USD 0.20"), fx={"pair": "USD/NOK", "rate": "10.8"})
    refused = approve("price=58.50", "amount=0.2", status=1)
    assert 'Cum price "58.50"' in refused
    assert "85.50" not in refused
    assert "key it in again" in approve(status=1)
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
    for line in (
        "The reason was: The price.",
        "Cum price: 58.50 -> 85.50",
        "Dividend: 2 -> 3",
        "New ticker of EXF4L80:",
    ):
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
        *("Exchange Notice 1/24", "notice no. 1/24", "May 2024", " ".join(re.findall("....", placeholder_isin(6)))),
        *("2024-05-07", "7 May 2024", "07/05/2024", "6.5.2024 exf", "1/24", "001/24", "2024/1", "1 / 2024", "1-24"),
    ):
        assert [line[0] for line in team.desk("list", query).stdout.splitlines()[1:]] == ["1"], query
    for query in ("3/24", "EXF4L81", '" NOT * 3', "'", "NEAR(a b)", "2024-05-08"):
        assert len(team.desk("list", query).stdout.splitlines()) == 1, query


def test_search_finds_an_acquirer_and_filters_by_standing(team):
    def found(*query):
        return [int(line.split()[0]) for line in team.desk("list", *query).stdout.splitlines()[1:]]

    team.sent(corrects=team.sent(event=event("merger"), price=None), event=event("merger", new="8"), price=None)
    team.submit(stage="anticipated", date="2024-06-10", ex_date="2024-06-11")
    assert found("example sea") == found("EXS") == [2, 1]
    assert (found("--standing", "corrected"), found("fjord", "--standing", "current")) == ([1], [2])
    assert (found("--standing", "cancelled"), found("--state", "in-review")) == ([], [3])


def test_follow_up_gets_the_real_number_of_a_file_that_says_next(cli, write):
    printed = cli("next", write(number="next", stage="anticipated", price=None, follows="3/24")).stdout
    assert "number: next" in printed
    assert "- 3/24\n-  # fill in" in printed.replace("  - ", "- ")
