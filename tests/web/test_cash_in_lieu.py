"""The notice that gives the price of the fractions which a reverse split or a merger has left open."""

import csv
import datetime
import io

import pytest
import yaml
from bs4 import BeautifulSoup

from noticegen.desk.actions.agenda import Agenda
from noticegen.desk.opening import open_desk
from tests.desk.issuing import issue
from tests.samples import adjustment
from tests.world import CALL, MERGER, SHARE, write_us

REVERSE_SPLIT = {"event": {"type": "split", "before": "40", "after": "1"}, "new_symbol": "EXF1"}
TASK, BUTTON = "Draft the cash-in-lieu notice", "Start the cash-in-lieu notice"


@pytest.mark.parametrize(
    ("first", "source", "deliverable"),
    [
        (REVERSE_SPLIT, "event.yaml", "2 EXF + 20.00 USD"),
        ({"event": MERGER, "new_symbol": "EXS1"}, "event.pdf", "132 EXS + 450.00 USD"),
    ],
)
def test_next_needs_only_the_number_the_dates_and_the_price(cli, tmp_path, first, source, deliverable):
    cli("render", write_us(tmp_path, **first), "-o", ".", "--format", source[6:].replace("yaml", "md"))
    assert "--cash-in-lieu" in cli("next", source).stderr
    draft = yaml.safe_load(cli("next", source, "--cash-in-lieu").stdout)
    draft |= {"number": "13/24", "date": "2024-05-13", "ex_date": "2024-05-14"}
    draft["event"]["amount"] = "40"
    (tmp_path / "cash.yaml").write_text(yaml.safe_dump(draft))
    assert {line["new_deliverable"] for line in adjustment(tmp_path / "cash.yaml")["series"]} == {deliverable}


def test_next_refuses_where_no_fraction_is_open(cli, write):
    assert "no fraction" in cli("next", write(), "--cash-in-lieu", status=1).stderr


def test_it_is_offered_and_due_until_it_has_gone_out(visitor, desk, server, cli, tmp_path):
    drafter = visitor("drafter")
    issue(desk, write_us(tmp_path, **REVERSE_SPLIT))
    assert TASK in desk("agenda").stdout
    assert TASK in drafter.get("/").text
    assert BUTTON in drafter.get("/notices/1").text

    form = drafter.post("/drafts/from/1", purpose="cash-in-lieu")
    assert "The first day on which the contracts deliver the cash" in form.text
    assert BeautifulSoup(form.text, "html.parser").select_one("#Notice #follows input[id]")["value"] == "12/24"
    terms = {"number": "13/24", "date": "2024-05-13", "ex_date": "2024-05-14", "event[1].amount": "40"}
    assert "now waits" in drafter.change(form, terms, action="submit").text
    assert "Review 13/24" in drafter.get("/").text
    desk("approve", "13/24", "--as", "reviewer")
    desk("send", "13/24", "--as", "drafter")
    assert TASK not in drafter.get("/").text
    assert BUTTON not in drafter.get("/notices/1").text

    desk("publish", "-o", "site", "--url", "https://example.com/n")
    (tmp_path / "book.csv").write_text(f"ticker,quantity\n{CALL},3\n")
    (row,) = csv.DictReader(io.StringIO(cli("apply", "site", "book.csv", "--as-of", "2024-05-01").stdout))
    assert row["new_deliverable"] == "2 EXF + 20.00 USD"

    form = drafter.post("/drafts/from/2", purpose="cancellation")
    drafter.change(form, {"number": "14/24", "date": "2024-05-15", "reason": "The price is disputed."}, action="submit")
    desk("approve", "14/24", "--as", "reviewer")
    desk("send", "14/24", "--as", "drafter")
    assert TASK in drafter.get("/").text
    desk("audit")


def test_it_stays_due_for_months_and_a_notice_that_names_no_other_settles_it(visitor, desk, server, tmp_path):
    today, drafter = datetime.date.today(), visitor("drafter")
    call = f"EXF   {today.year % 100 + 2}1220C00050000"
    issue(desk, write_us(tmp_path, f"ticker\n{call}\n", **REVERSE_SPLIT))
    with open_desk(tmp_path / "desk") as opened:
        sections = Agenda().sections(opened, today + datetime.timedelta(90))
    assert [task.instruction for task in sections["Overdue"]] == [TASK]

    assert TASK in drafter.get("/").text
    table = f"ticker,deliverable\n{call.replace('EXF ', 'EXF1')},2 EXF + cash for 0.5 EXF\n"
    terms = {"number": "13/24", "date": "2024-05-13", "ex_date": "2024-05-14", "underlying": SHARE}
    issue(desk, write_us(tmp_path, table, event={"type": "cash-in-lieu", "amount": "40"}, **terms))
    assert TASK not in drafter.get("/").text


def test_board_shows_it_again_when_a_notice_that_names_no_other_is_withdrawn(visitor, desk, server, tmp_path):
    drafter = visitor("drafter")
    issue(desk, write_us(tmp_path, **REVERSE_SPLIT))
    table = f"ticker,deliverable\n{CALL.replace('EXF ', 'EXF1')},2 EXF + cash for 0.5 EXF\n"
    terms = {"number": "13/24", "date": "2024-05-13", "ex_date": "2024-05-14", "underlying": SHARE}
    issue(desk, write_us(tmp_path, table, event={"type": "cash-in-lieu", "amount": "40"}, **terms), send=False)
    assert TASK not in drafter.get("/").text
    desk("withdraw", "13/24", "--as", "drafter", "--reason", "The price is wrong.")
    assert TASK in desk("agenda").stdout
    assert TASK in drafter.get("/").text
