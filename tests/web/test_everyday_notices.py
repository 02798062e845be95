"""A redemption with a decided factor, a bankruptcy and a takeover in a basket are drafted in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.web.browsing import field, logged_in, look_over, press
from tests.web.visiting import served

NOTICE = {
    "Number": "next",
    "Date": "2024-05-06",
    "Name": "Example Fjord AB",
    "Symbol": "EXF",
    "Currency": "SEK",
    "Ex-date": "2024-05-07",
    "E-mail": "desk@example.com",
}


@pytest.fixture
def address(desk, tmp_path):
    with served(tmp_path / "desk") as address:
        yield address


def start(page, event_type):
    page.get_by_role("link", name="New notice").click()
    press(page, "Start with an empty form")
    field(page, "Venue").select_option("nasdaq")
    field(page, "Stage").select_option("final")
    field(page, "Event type").select_option(event_type)
    expect(page.get_by_text("For a bankruptcy, choose")).to_have_count(0)
    page.get_by_text("More options").click()
    field(page, "Specimen").select_option("true")
    fill(page, NOTICE)


def fill(page, typed):
    for label, value in typed.items():
        field(page, label).fill(value)


def test_reviewer_sees_the_calculated_and_the_decided_figures_and_can_key_them_in(browser, address):
    with logged_in(browser, address, "drafter") as page:
        start(page, "redemption")
        expect(page.get_by_text("More options, such as a factor or size that the exchange has decided")).to_be_visible()
        fill(page, {"Amount": "11.50", "Cum price": "85.50", "Standard": "100", "Series": "ticker\nEXF4L80"})
        fill(
            page, {"Decided factor": "0.87", "Decided by": "the <b>Committee</b>", "Reason for the decision": "A halt."}
        )
        field(page.get_by_role("group", name="Decided sizes"), "Standard").fill("114")
        expect(page.frame_locator("#preview").locator("body")).to_contain_text("contract size at 114")
        look_over(page)
        press(page, "Submit for review")
        expect(page.get_by_role("heading", level=1)).to_contain_text("mandatory redemption")
    with logged_in(browser, address, "reviewer") as page:
        page.goto(f"{address}/notices/1")
        expect(page.get_by_role("row", name="Factor 0.8654971 0.8700000")).to_be_visible()
        expect(page.get_by_role("row", name="New size (from 100) 115 114")).to_be_visible()
        expect(page.get_by_text("Decided by: the <b>Committee</b>")).to_be_visible()
        look_over(page)
        field(page, "Decided factor").fill("0.78")
        press(page, "Approve revision 1")
        expect(page.get_by_text("Not approved")).to_be_visible()


def test_bankruptcy_needs_only_the_price_0_which_a_reviewer_can_key_in(browser, address):
    with logged_in(browser, address, "drafter") as page:
        start(page, "close-out")
        expect(page.get_by_text("For a bankruptcy, 0")).to_be_visible()
        fill(page, {"Reason": "its bankruptcy", "Cum price": "0", "Standard": "100", "Series": "ticker\nEXF4X80"})
        expect(page.frame_locator("#preview").locator("body")).to_contain_text("80.00")
        look_over(page)
        press(page, "Submit for review")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Close-out")
    with logged_in(browser, address, "reviewer") as page:
        page.goto(f"{address}/notices/1")
        field(page, "Cum price, SEK").fill("0")
        press(page, "Approve revision 1")
        expect(page.get_by_role("heading", name="Approved by reviewer")).to_be_visible()


def test_cash_takes_the_place_of_one_share_in_a_basket(browser, address):
    with logged_in(browser, address, "drafter") as page:
        start(page, "cash-takeover-in-basket")
        expect(page.get_by_text("name the share that is bought")).to_be_visible()
        expect(page.get_by_text("with the columns ticker, size, underlying")).to_be_visible()
        acquirer = page.get_by_role("group", name="Company")
        expect(acquirer).to_contain_text("The acquirer")
        field(acquirer, "Name").fill("Example Holdings")
        series = "ticker,size,underlying,deliverable\nEXSB4L60X,100,EXSB,100 EXS + 50 EXF"
        fill(page, {"Cash": "120.50", "Series": series})
        expect(page.locator("#verdict")).to_have_text("Ready.")
        expect(page.frame_locator("#preview").locator("body")).to_contain_text("100 EXS + 6025.00 SEK")
        look_over(page)
        press(page, "Submit for review")
        expect(page.get_by_role("heading", level=1)).to_contain_text("cash takeover, for contracts on the basket EXSB")
    with logged_in(browser, address, "reviewer") as page:
        page.goto(f"{address}/notices/1")
        expect(page.locator("pre")).to_contain_text("100 EXS + 6025.00 SEK")
        press(page, "Approve revision 1")
        expect(page.get_by_role("heading", name="Approved by reviewer")).to_be_visible()
