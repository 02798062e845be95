"""The desk in Chromium, against `desk serve` and a real mail server."""

import re
import threading

from playwright.sync_api import expect

from tests.mail_server import attachments
from tests.samples import NOTICES, pdf_pages
from tests.web.browsing import field, log_in, logged_in, look_over, press
from tests.web.visiting import served, started

MARINE_HARVEST = {
    "Date": "2 September 2014",
    "Name": "Marine Harvest ASA",
    "Symbol": "MHG",
    "Currency": "NOK",
    "Market": "XOSL",
    "Amount": "1,00",
    "Ex-date": "2014-09-03",
    "Cum price": "58.77147986",
    "Standard": "100",
    "Marker X": "107",
    "Series": (NOTICES / "series/mhg-2014.csv").read_text(),
    "E-mail": "operations@example.com",
}


def test_marine_harvest_dividend_from_an_empty_form_to_the_members(browser, server, tmp_path):
    with (
        served(tmp_path / "desk") as address,
        logged_in(browser, address, "drafter") as drafter,
        logged_in(browser, address, "reviewer") as reviewer,
    ):
        drafter.get_by_role("link", name="New notice").click()
        look_over(drafter)
        press(drafter, "Start with an empty form")
        field(drafter, "Venue").select_option("lse")
        field(drafter, "Event type").select_option("dividend")
        field(drafter, "Dividend class").select_option("full")
        field(drafter, "Specimen").select_option("true", force=True)  # only a specimen may be dated in the past
        for label, value in MARINE_HARVEST.items():
            field(drafter, label).fill(value)
        expect(drafter.frame_locator("#preview").locator("body")).to_contain_text("0.982985")
        look_over(drafter)
        press(drafter, "Submit for review")
        expect(drafter.get_by_role("status")).to_contain_text("2014/001 now waits")

        reviewer.reload()
        look_over(reviewer)
        reviewer.get_by_role("link", name="2014/001").first.click()
        reviewer.get_by_label("Reason for rejecting").fill("The VWAP was 85.77147986.")
        press(reviewer, "Reject")
        expect(reviewer.get_by_role("status")).to_contain_text("You rejected")

        drafter.reload()
        expect(drafter.get_by_text("Rejected by reviewer: The VWAP")).to_be_visible()
        press(drafter, "Revise")
        expect(drafter.get_by_text("rejected revision 1: The VWAP")).to_be_visible()
        field(drafter, "Cum price").fill("85.77147986")
        press(drafter, "Submit for review")
        expect(drafter.get_by_role("status")).to_contain_text("Revision 2")

        reviewer.reload()
        expect(reviewer.get_by_role("row", name="Adjustment factor 0.982985 0.988341")).to_be_visible()
        expect(reviewer.get_by_alt_text("Page 1 of")).to_have_js_property("naturalWidth", 1191)
        look_over(reviewer)
        with reviewer.expect_download() as download:
            reviewer.get_by_role("link", name="lse-2014-001.pdf").click()
        approved = download.value.path().read_bytes()
        press(reviewer, "Approve revision 2")

        # The mail server waits after the first message, until the tab has been closed.
        gate = threading.Event()
        server.after_data, server.at_rcpt["firm2@example.com"] = lambda: gate.wait(60), ["550 No such user"]
        reviewer.get_by_role("link", name="Send…").click()
        look_over(reviewer)
        reviewer.get_by_label("I have checked the recipients").check()
        press(reviewer, "Send to 3 addresses")
        expect(reviewer.get_by_text("0 of 3 sent")).to_be_visible()
        drafter.goto(reviewer.url)
        reviewer.close()
        gate.set()
        expect(drafter.get_by_text("550 No such user")).to_be_visible()
        press(drafter, "Send again to the 1 failed")
        expect(drafter.get_by_text("3 of 3 sent")).to_be_visible()

    assert list(server.counts().values()) == [1, 1, 1]
    assert [attachments(message)["lse-2014-001.pdf"] for message in server.messages()] == [approved] * 3
    assert "MHGAD4I71.94X MHGAD4I71.10Y" in "".join(pdf_pages(approved))


def test_typing_keeps_its_place_when_the_form_changes_and_when_the_login_ends(browser, desk, tmp_path):
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.get_by_role("link", name="New notice").click()
        press(page, "Start with an empty form")
        field(page, "Venue").select_option("lse")
        field(page, "Marker X").press_sequentially("10")
        expect(field(page, "Marker Y")).to_be_visible()
        page.keyboard.type("7")
        expect(field(page, "Marker X")).to_have_value("107")

        desk("reset-password", "drafter")
        page.context.clear_cookies()
        field(page, "Name").fill("Typed late ASA")
        expect(page.get_by_role("alert")).to_contain_text("Your login has ended")
        press(page, "Save")
        expect(page.get_by_role("heading", name="Log in")).to_be_visible()
        log_in(page, "drafter")
        look_over(page)
        press(page, "Continue")
        expect(field(page, "Name")).to_have_value("Typed late ASA")


def test_demonstration_starts_with_the_examples_and_two_accounts(browser):
    with started("demo", NOTICES) as (address, printed):
        passwords = dict(re.findall(r"Log in as (\w+) with the password (\S+)", printed))
        assert list(passwords) == ["drafter", "reviewer"]
        with logged_in(browser, address, "reviewer", passwords["reviewer"]) as page:
            press(page, "Search")
            left_out = int(re.search(r"(\d+) examples are left out", printed)[1])  # They restate the same series.
            expect(page.locator("tbody tr")).to_have_count(len(list(NOTICES.glob("*.yaml"))) - left_out + 4)
            look_over(page)
            page.get_by_role("link", name="Members").click()
            look_over(page)
            page.get_by_role("link", name="History").click()
            page.get_by_label("Any ticker or ISIN").fill("4spu5fx")
            press(page, "Show")
            expect(page.locator("tbody tr").last).to_contain_text("correction")
            look_over(page)
        with logged_in(browser, address, "drafter", passwords["drafter"]) as page:
            expect(page.locator("h2")).to_have_text(["Due today", "The evening's files", "Coming", "Recently sent"])
            look_over(page)
