"""Notices in the drafter's own words, from the start page to the members' archive."""

import datetime
import io
import json

import pytest
from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.mail_server import attachments
from tests.market import mt564
from tests.web.browsing import field, logged_in, look_over, press
from tests.web.visiting import form_values, served

SUSPENSION = {
    "venue": "nasdaq",
    "number": "11/24",
    "underlying.name": "Example Fjord ASA",
    "underlying.symbol": "EXF",
    "title": "Suspension of trading",
    "notes": "Trading is halted until further notice.",
    "contacts[1].email": "desk@example.com",
    "specimen": "true",
}


@pytest.fixture
def drafter(visitor):
    return visitor("drafter")


@pytest.fixture
def finish(drafter, desk, server):
    def submit_and_send(form, number, fields):
        page = drafter.change(form, {"date": "2024-05-06", **fields}, action="submit")
        assert f"of {number} now waits" in page.text
        assert number in desk("agenda").stdout
        assert "There are no open tasks" not in drafter.get(f"{page.request.path}/action").text
        desk("approve", number, "--as", "reviewer")
        desk("send", number, "--as", "drafter")

    return submit_and_send


def standings(desk, tmp_path):
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    index = json.loads((tmp_path / "site" / "index.json").read_text())
    return {notice["number"]: notice["standing"] for notice in index["notices"]}


def test_suspension_is_drafted_sent_found_followed_and_cancelled(drafter, finish, desk, server, tmp_path):
    form = drafter.post("/drafts/new", stage="information")
    assert not {"ex_date", "event[1].type", "series"} & form_values(form.text).keys()
    finish(form, "11/24", SUSPENSION)
    assert [name[-4:] for name in attachments(server.messages()[0])] == [".pdf"]
    for words in ("EXF", "fjord", "halted"):
        assert "Suspension of trading" in drafter.get(f"/search?words={words}").text

    form = drafter.post("/drafts/from/1", purpose="information")
    finish(form, "12/24", {"title": "Resumption of trading", "notes": "Trading resumes at noon."})
    finish(drafter.post("/drafts/from/2", purpose="correction"), "13/24", {"reason": "The hour was wrong."})
    finish(drafter.post("/drafts/from/3", purpose="cancellation"), "14/24", {"reason": "The share is still halted."})

    assert "Cancellation: Resumption of trading" in drafter.get("/notices/4").text
    assert standings(desk, tmp_path) == {
        "11/24": "current",
        "12/24": "corrected",
        "13/24": "corrected",
        "14/24": "current",
    }
    assert "/24" not in desk("agenda").stdout
    for address in ("/", "/search", "/notices/1/action"):
        assert "not set" not in drafter.get(address).text
    desk("audit")


def test_information_that_follows_or_corrects_an_adjustment_leaves_it_standing(
    drafter, finish, desk, cli, write, tmp_path
):
    issue(desk, write())
    finish(drafter.post("/drafts/from/1", purpose="information"), "13/24", {"title": "Hours", "notes": "We open late."})
    own_words = {"stage": "information", "title": "Phone number", "notes": "Please write.", "reason": "It was wrong."}
    no_terms = dict.fromkeys(("event", "ex_date", "price", "sizes", "series"))
    issue(desk, write(name="later.yaml", number="14/24", corrects="event.yaml", **own_words, **no_terms))

    assert set(standings(desk, tmp_path).values()) == {"current"}
    assert "13/24" in drafter.get("/notices/1").text
    (tmp_path / "book.csv").write_text("ticker,quantity\nEXF4L80,3\n")
    assert "EXF4L78" in cli("apply", "site", "book.csv", "--as-of", "2024-05-01").stdout
    desk("audit")


def test_draft_from_a_message_that_becomes_information_leaves_the_event_without_a_notice(drafter, finish, desk):
    message = (io.BytesIO(mt564("DVCA", ":92F::GRSS//NOK2,").encode()), "message.txt")
    form = drafter.post("/drafts/new", message="yes", venue="nasdaq", messages=message)
    cleared = {name: "" for name in form_values(form.text) if name.startswith("event[") or name.endswith("_date")}
    finish(form, "11/24", cleared | SUSPENSION | {"stage": "information"})
    assert drafter.get("/").status_code == 200
    assert "noticed" not in desk("announcements").stdout


def test_information_is_drafted_in_the_browser_from_the_start_page(browser, desk, tmp_path):
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.goto(f"{address}/drafts/new")
        look_over(page)
        press(page, "Start an information notice")
        field(page, "Venue").select_option("lse")
        typed = {"Number": "2024/012", "Date": str(datetime.date.today()), "Title": "Hours", "Notes": "We open late."}
        for label, value in typed.items():
            field(page, label).fill(value)
        page.locator("[name='contacts[1].email']").fill("desk@example.com")
        expect(page.frame_locator("#preview").get_by_text("We open late.")).to_be_visible()
        expect(page.locator("#verdict")).to_have_text("Ready.")
        look_over(page)
        press(page, "Submit for review")
        expect(page.get_by_role("heading", name="2024/012: Hours")).to_be_visible()
        look_over(page)
