"""An evening on the board, in Chromium."""

import datetime
import re

from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.market import LIST
from tests.samples import SEA, event
from tests.web.browsing import logged_in, look_over, press
from tests.web.test_actions import send
from tests.web.visiting import served


def test_board_leads_through_an_evening(browser, desk, server, write, tmp_path):
    today = datetime.date.today()
    tonight = {"date": str(today), "ex_date": str(today + datetime.timedelta(1)), "series": None}
    tonight |= {"open": [tonight["date"], tonight["ex_date"]], "underlying": SEA}
    issue(desk, write(name="1.yaml", number="1/24", stage="anticipated", price=None))
    issue(desk, write(name="2.yaml", number="2/24", stage="anticipated", price=None, **tonight))
    issue(desk, write(name="3.yaml", number="3/24", follows="2/24", **tonight), send=False)
    with (
        served(tmp_path / "desk") as address,
        logged_in(browser, address, "drafter") as drafter,
        logged_in(browser, address, "reviewer") as reviewer,
    ):
        expect(drafter.locator("h2")).to_have_text(["Due today", "The evening's files", "Overdue", "Recently sent"])
        drafter.get_by_role("link", name="Draft the final notice").click()
        press(drafter, "Start the final notice")
        off = {"stage": "cancellation", "follows": "2/24", "reason": "It is off.", "price": None}
        desk("submit", write(number="4/24", **off, **tonight), "--as", "drafter")

        reviewer.reload()
        expect(reviewer.locator(".agenda").first.locator("tbody tr")).to_have_text(
            [re.compile("Review the cancellation 4/24.*at once", re.S), re.compile("Held: 3/24.*withdraw 4/24", re.S)]
        )
        expect(reviewer.get_by_text("Draft open: drafter")).to_be_visible()
        look_over(reviewer)
        reviewer.get_by_role("link", name="Held: 3/24").click()
        expect(reviewer.get_by_role("link", name="Send…")).to_have_count(0)
        look_over(reviewer)
        reviewer.get_by_role("link", name="Open 4/24").click()
        press(reviewer, "Approve")
        send(reviewer)
        look_over(reviewer)

        reviewer.goto(address)
        reviewer.get_by_label("Reason for putting").fill("From last year.")
        press(reviewer, "Put them aside")
        expect(reviewer.get_by_role("alert")).to_contain_text("Tick the rows")
        reviewer.get_by_label("Put aside").check()
        press(reviewer, "Put them aside")
        reviewer.get_by_text("Put aside: 1").click()
        look_over(reviewer)
        press(reviewer, "Take it up again")
        expect(reviewer.get_by_role("heading", name="Overdue")).to_be_visible()
        desk("disable-user", "drafter")
        reviewer.reload()
        expect(reviewer.get_by_text(re.compile("open: drafter|by drafter"))).to_have_count(0)

        reviewer.get_by_label("Standing").select_option("cancelled")
        press(reviewer, "Search")
        expect(reviewer.locator("tbody tr")).to_have_text([re.compile("2/24")])


def test_address_that_a_form_posts_to_leads_to_a_page(desk, write, visitor):
    desk("submit", write(), "--as", "drafter")
    user = visitor("both")
    pages = {"/notices/1/review": "/notices/1", "/members/previous": "/members", "/drafts/from/1": "/", "/aside": "/"}
    assert {path: user.get(path).request.path for path in pages} == pages


def test_list_is_loaded_as_of_a_day_and_downloaded_as_it_has_moved(desk, server, write, visitor, tmp_path):
    issue(desk, write(event=event("split", after="2"), price=None, table="ticker\nEXF4L80\nEXF4X\n"))
    user = visitor("drafter")
    (tmp_path / "list.csv").write_text(LIST)
    with (tmp_path / "list.csv").open("rb") as file:
        preview = user.post("/instruments", venue="nasdaq", as_of="2024-05-01", file=file)
    assert "applies these notices" in user.change(preview).text
    assert "EXF4L40.00X" in user.get("/instruments/nasdaq").text
    assert "EXF4L80" in user.get("/instruments/nasdaq?on=2024-05-06").text
