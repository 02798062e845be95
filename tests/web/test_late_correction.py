"""A correction that comes after another adjustment, in Chromium."""

from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.web.browsing import field, logged_in, look_over, press
from tests.web.visiting import served


def test_form_and_review_page_show_the_later_notice(browser, desk, server, write, tmp_path):
    repayment = {"type": "capital-repayment", "amount": "5"}
    issue(desk, write("ticker,size\nEXF4L80,100\n", number="1/24", event=repayment, price="100"))
    later = {"number": "2/24", "date": "2024-06-03", "ex_date": "2024-06-04", "event": repayment, "price": "50"}
    issue(desk, write("ticker,size\nEXF4L76.00X,105\n", **later))
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.goto(f"{address}/notices/1")
        press(page, "Start a correction")
        typed = {"Date": "2024-06-05", "Reason": "A wrong price.", "Effective date": "2024-06-10", "Cum price": "125"}
        for label, value in typed.items():
            field(page, label).fill(value)
        expect(page.locator("#later-notices")).to_contain_text("2/24 of 2024-06-03")
        expect(page.locator("#later-notices")).to_contain_text("It takes effect on 2024-06-10")
        expect(page.locator("[name=since]")).to_have_count(0)
        look_over(page)
        press(page, "Submit for review")
        expect(page.get_by_role("row", name="EXF4L68.40Y EXF4L69.12Y, size 117 -> 116")).to_be_visible()
        look_over(page)
        later_notice = page.locator("p", has_text="has adjusted these series since").get_by_role("link")
        assert page.request.get(address + later_notice.get_attribute("href")).url == f"{address}/notices/2"
        press(page, "Revise")
        with page.expect_download() as download:
            press(page, "Download the event file")
        assert "since" not in download.value.path().read_text()
        page.goto(f"{address}/history?name=EXF4L80")
        look_over(page)
        page.get_by_role("link", name="2/24").click()
        expect(page).to_have_url(f"{address}/notices/2")
        expect(page.get_by_role("heading", level=1)).to_contain_text("2/24")
