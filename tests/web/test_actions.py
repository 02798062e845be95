"""One corporate action in Chromium, from the anticipated notice to the corrected new series."""

import re

from playwright.sync_api import expect

from tests.mail_server import attachments
from tests.samples import placeholder_isin
from tests.web.browsing import field, logged_in, look_over, press
from tests.web.visiting import form_values, served


def send(page):
    page.get_by_role("link", name="Send…").click()
    page.get_by_label("I have checked the recipients").check()
    press(page, "Send to 3 addresses")
    expect(page.get_by_text("3 of 3 sent")).to_be_visible()


def test_action_from_anticipated_to_corrected_new_series(browser, desk, server, write, tmp_path):
    desk("submit", write(number="1/24", stage="anticipated", price=None), "--as", "drafter")
    with (
        served(tmp_path / "desk") as address,
        logged_in(browser, address, "drafter") as drafter,
        logged_in(browser, address, "reviewer") as reviewer,
    ):

        def start(notice, button, **values):
            drafter.goto(f"{address}/notices/{notice}")
            press(drafter, button)
            for label, value in {"Date": "2024-05-06", **values}.items():
                field(drafter, label).fill(value)

        def issue(number):
            if number > 1:
                press(drafter, "Submit for review")
                expect(drafter.get_by_role("status")).to_contain_text(f"{number}/24 now waits")
            reviewer.goto(address)
            look_over(reviewer)
            reviewer.get_by_role("link", name=re.compile(f"Review .*{number}.24")).click()
            if number == 2:
                reviewer.get_by_label("Cum price, NOK").fill("58.50")
                reviewer.keyboard.press("Enter")
                press(reviewer, "Approve")
                expect(reviewer.get_by_role("alert")).to_contain_text("another figure than yours")
                look_over(reviewer)
                reviewer.reload()
                expect(reviewer).to_have_url(f"{address}/notices/2")
                drafter.reload()
                for page in (reviewer, drafter):
                    expect(page.get_by_text('reviewer keyed in "58.50" for Cum price')).to_be_visible()
                reviewer.get_by_label("Cum price, NOK").fill("85.5")
            press(reviewer, "Approve")
            send(reviewer)

        issue(1)
        drafter.goto(address)
        expect(drafter.get_by_role("link", name="Draft the final notice")).to_be_visible()
        start(1, "Start the final notice", **{"Cum price": "85.50"})
        issue(2)
        start(2, "Start the new-series notice", Series=f"ticker,new isin\nEXF4L80,{placeholder_isin(7)}")
        issue(3)
        start(3, "Start a correction", Reason="The price was wrong.", **{"Cum price": "86"})
        issue(4)

        drafter.goto(f"{address}/notices/2")
        expect(drafter.get_by_text("It has been corrected by 4/24.")).to_be_visible()
        expect(drafter.get_by_role("button", name="Start")).to_have_count(0)
        look_over(drafter)
        drafter.get_by_role("link", name="Corporate action", exact=True).click()
        expect(drafter.locator("tbody .badge")).to_have_text(["sent", "corrected", "corrected", "sent"])
        look_over(drafter)
        drafter.goto(address)
        expect(drafter.get_by_text("There are no open tasks.")).to_be_visible()
    assert [b"EXF4L78.14X" in file for name, file in attachments(server.messages()[-1]).items() if ".csv" in name] == [
        True
    ]


def test_follow_up_starts_from_the_correction_and_a_cancelled_notice_says_so(desk, server, write, visitor):
    for number, keys in enumerate(({}, {"corrects": "1.yaml", "reason": "A slip.", "price": "86"}), 1):
        desk("submit", write(name=f"{number}.yaml", number=f"{number}/24", **keys), "--as", "drafter")
        desk("approve", number, "--as", "reviewer")
        desk("send", number, "--as", "drafter")
    user = visitor("both")
    values = form_values(user.post("/drafts/from/1", purpose="new-series").text)
    assert (values["price"], values["follows[1].number"]) == ("86", "2/24")

    user.change(user.post("/drafts/from/2", purpose="cancellation"), date="2024-05-06", reason="Off.", action="submit")
    desk("approve", 3, "--as", "reviewer")
    assert "You took back" in user.post("/notices/3/review", verdict="take-back", revision=1, reason="Wait.").text
    user.change(user.post("/drafts/from/3", purpose="revision"), action="submit")
    assert "badge rejected" in user.get("/notices/3?revision=1").text.partition("<form")[2].partition("<nav class")[0]
    desk("approve", 3, "--as", "reviewer")
    desk("send", 3, "--as", "drafter")
    page = user.get("/notices/2").text
    assert "It has been cancelled by 3/24." in page
    assert "Start a cancellation" not in page
    assert user.post("/drafts/from/2", purpose="cancellation").status_code == 409

    page = user.change(user.post("/drafts/from/3", purpose="anticipated"), date="2024-05-06", action="submit")
    assert page.request.path == "/notices/4", re.findall(r'class="note.*', page.text)
    assert "Withdrawn by both: Too early." in user.post("/notices/4/withdraw", reason="Too early.").text
