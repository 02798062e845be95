"""From the day's announcements to the new ISINs, on the demonstration's files, with no figure typed."""

import csv
import email
import email.policy
import re
import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.mail_server import attachments
from tests.samples import NOTICES
from tests.web.browsing import logged_in, look_over, press
from tests.web.visiting import started


def test_twelve_dividends_and_a_rights_issue_from_messages_to_isins(browser, tmp_path):
    shutil.copytree(NOTICES / "series", tmp_path / "series")
    shutil.copy(NOTICES / "split.yaml", tmp_path)
    with started("demo", tmp_path) as (address, printed):
        passwords = dict(re.findall(r"Log in as (\w+) with the password (\S+)", printed))
        files = Path(re.search(r"are in (.*)", printed)[1])
        with (
            logged_in(browser, address, "drafter", passwords["drafter"]) as drafter,
            logged_in(browser, address, "reviewer", passwords["reviewer"]) as reviewer,
        ):

            def issue(label, file, button, count, second_source=None):
                drafter.goto(address)
                drafter.get_by_label(label).set_input_files(files / file)
                press(drafter, button)
                expect(drafter.get_by_role("status")).to_have_text([re.compile(f"Drafts started: {count}")])
                look_over(drafter)
                for _ in range(count):
                    drafter.goto(address)
                    drafter.locator("a[href^='/drafts/']:not([href$=new])").first.click()
                    press(drafter, "Submit for review")
                    expect(drafter.get_by_role("status")).to_contain_text("now waits")
                    reviewer.goto(drafter.url)
                    if second_source:
                        reviewer.get_by_label("a second source").set_input_files(files / second_source)
                    press(reviewer, "Approve")
                    reviewer.get_by_role("link", name="Send…").click()
                    reviewer.get_by_label("I have checked").check()
                    press(reviewer, "Send to 5 addresses")
                    expect(reviewer.get_by_text("5 of 5 sent")).to_be_visible()

            look_over(drafter)
            drafter.get_by_role("link", name="Announcements").click()
            drafter.get_by_label("MT564").set_input_files(files / "announcements.txt")
            drafter.get_by_label("Venue").select_option("demo")
            press(drafter, "File them")
            expect(drafter.get_by_text("No action needed: 1")).to_be_visible()
            look_over(drafter)
            drafter.goto(address)
            expect(drafter.get_by_role("button", name="No notice yet")).to_have_count(2)
            issue("The day's prices", "prices.csv", "Draft the final notices", 3, "prices-second-source.csv")
            issue("The new ISINs", "isins.csv", "Draft the new-series notices", 3)
            drafter.goto(address)
            expect(drafter.locator(".agenda").first).not_to_contain_text(re.compile("No notice yet|Draft the"))
        mail = (path.read_bytes() for path in (files.parent / "mail" / "new").iterdir())
        messages = [email.message_from_bytes(content, policy=email.policy.default) for content in mail]
    tables = (content for message in messages for name, content in attachments(message).items() if ".csv" in name)
    rows = (row for table in tables for row in csv.DictReader(table.decode().splitlines()))
    new = {row["new_ticker"]: row for row in rows if row["stage"] == "new-series" and row["new_isin"]}
    assert len(new) == 14 * 5
    # (85.50 - 2.25) / 85.50, and (4 x 89.70 + 60) / (5 x 89.70)
    factors = {row["symbol"]: row["factor"] for row in new.values()}
    assert (factors["EXHAR"], factors["EXBOA"]) == ("0.9736842", "0.9337793")
