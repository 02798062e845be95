"""A button that is pressed twice acts once, and a form from a stale tab changes nothing that its user has not seen."""

import io
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.market import LIST, mt564
from tests.samples import write_members
from tests.web.browsing import logged_in
from tests.web.test_drafting import upload
from tests.web.visiting import served


class Tab:
    """A page as it was loaded, whose buttons can be pressed at any later time."""

    def __init__(self, visitor, page):
        self.visitor, self.page = visitor, visitor.get(page) if isinstance(page, str) else page
        self.soup = BeautifulSoup(self.page.text, "html.parser")

    def press(self, text, **typed):
        buttons = self.soup.select("button")
        button = next(one for one in buttons if one.get("aria-label", one.text).strip().startswith(text))
        form = self.soup.find(id=button["form"]) if button.get("form") else button.find_parent("form")
        values = {button["name"]: [button["value"]]} if button.get("name") else {}
        for control in form.select("input[name]:not([type=file], [type=checkbox]), select, textarea"):
            holder = (control.select_one("[selected]") or control.option) if control.name == "select" else control
            values.setdefault(control["name"], []).append(holder.get("value", holder.text.removeprefix("\n")))
        files = {name: (io.BytesIO(file), "upload.txt") for name, file in typed.items() if isinstance(file, bytes)}
        return Tab(self.visitor, self.visitor.post(form["action"], values | typed | files))

    @property
    def problem(self):
        return " ".join(alert.text for alert in self.soup.select("div[role=alert]"))


@pytest.fixture
def count(tmp_path):
    def rows(table):
        with closing(sqlite3.connect(tmp_path / "desk/desk.sqlite3")) as file:
            return file.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

    return rows


def twice(tab, text, **typed):
    """Press a button twice at once, and once more after the answer. All three must lead to the same page."""
    with ThreadPoolExecutor(2) as threads:
        answers = list(threads.map(lambda _: tab.press(text, **typed), range(2)))
    answers.append(tab.press(text, **typed))
    assert [(answer.page.status_code, answer.problem) for answer in answers] == [(200, "")] * 3
    assert len({answer.page.request.path for answer in answers}) == 1
    return answers[-1]


def finished(visitor):
    """Return the Send page of the first notice, once its sending has ended."""
    while Tab(visitor, "/notices/1/send").soup.select("[data-running]"):
        time.sleep(0.05)
    return Tab(visitor, "/notices/1/send")


def test_each_step_of_a_notice_is_taken_once(desk, visitor, write, tmp_path, count):
    drafter, reviewer = visitor("drafter"), visitor("reviewer")
    twice(twice(Tab(drafter, "/drafts/new"), "Start with an empty form"), "Delete the draft")
    assert count("drafts") == 1
    twice(Tab(drafter, upload(drafter, write(), tmp_path / "series.csv")), "Submit for review")
    entries = count("log")
    page = twice(Tab(reviewer, "/notices/1"), "Approve")
    assert "You approved revision 1." in page.page.text
    twice(page, "Take back", reason="Too soon.")
    assert count("log") == entries + 2
    twice(twice(Tab(drafter, "/notices/1"), "Revise"), "Submit for review")
    assert count("drafts") == 3
    entries = count("log")
    twice(twice(Tab(reviewer, "/notices/1"), "Reject", reason="No."), "Withdraw", reason="Not needed.")
    assert count("log") == entries + 2


def test_each_message_is_sent_once(desk, visitor, write, server):
    issue(desk, write(), send=False)
    drafter = visitor("drafter")
    server.at_rcpt["firm0@example.com"] += ["550 No such user"] * 2
    twice(finished(drafter), "Send to 3 addresses")
    twice(finished(drafter), "Send again to the 1 failed")
    twice(finished(drafter), "Give up", address="firm0@example.com", reason="It has closed.")
    page = finished(drafter)
    for _ in range(2):
        page.press("Send to this address", to="firm1@example.com")
        finished(drafter)
    assert server.counts() == {"firm1@example.com": 2, "firm2@example.com": 1}


def test_giving_up_is_confirmed_in_the_place_of_the_failure(desk, visitor, write, server, tmp_path):
    issue(desk, write())
    desk("members", write_members(tmp_path, 4))
    server.at_rcpt["firm3@example.com"].append("550 No such user")
    drafter = visitor("drafter")
    finished(drafter).press("Send to this address", to="firm3@example.com")
    assert "The notice to firm3@example.com has failed: 550" in finished(drafter).problem
    page = twice(finished(drafter), "Give up", address="firm3@example.com", reason="It has closed.")
    assert "You gave up on firm3@example.com." in page.page.text


def test_lists_and_announcements_change_once(desk, visitor, count):
    both, entries = visitor("both"), count("log")
    twice(Tab(both, "/members"), "Remove firm1@example.com")
    twice(Tab(both, "/members").press("Go back"), "Replace the list")
    twice(Tab(both, "/members").press("Show what", file=b"firm,email\nA,a@example.com\n"), "Replace the list")
    twice(Tab(both, "/instruments").press("Show what", file=LIST.encode(), venue="nasdaq"), "Replace the list")
    message = mt564(details=":98A::XDTE//20990507").encode()
    twice(Tab(both, "/announcements"), "File them", messages=message, venue="nasdaq")
    twice(Tab(both, "/"), Tab(both, "/").soup.select_one("[form=announced]").text)
    stale = Tab(both, "/announcements")
    twice(Tab(both, "/announcements"), "Dismiss", reason="No series.")
    assert "dismissed already, by both: No series." in stale.press("Dismiss", reason="Another reason.").problem
    assert (count("log"), count("drafts")) == (entries + 6, 1)


def test_work_is_put_aside_and_taken_up_once(desk, visitor, write, count):
    desk("submit", write(), "--as", "drafter")
    drafter, entries = visitor("drafter"), count("log")
    stale = Tab(drafter, "/")
    page = twice(Tab(drafter, "/"), "Put them aside", notice="1", reason="Later.")
    assert "Nothing is overdue" in stale.press("Put them aside", notice="1", reason="Never.").problem
    twice(page, "Take it up again")
    assert count("log") == entries + 2


@pytest.mark.parametrize(("state", "buttons"), [("in-review", ["Approve", "Reject"]), ("approved", ["Take back"])])
def test_stale_tab_cannot_act_on_a_later_revision(desk, visitor, write, count, state, buttons):
    desk("submit", write(), "--as", "drafter")
    if state == "approved":
        desk("approve", 1, "--as", "reviewer")
    stale = Tab(visitor("reviewer"), "/notices/1")
    desk("submit", write(price="86"), "--revises", 1, "--as", "drafter")
    entries = count("log")
    for button in (*buttons, "Withdraw"):
        assert "has been replaced by revision 2" in stale.press(button, reason="Why not.").problem
    assert count("log") == entries


def test_stale_tab_does_not_undo_a_later_list(desk, visitor, tmp_path, count):
    reviewer = visitor("reviewer")
    members = Tab(reviewer, "/members")
    member_file = members.press("Show what", file=b"firm,email\nA,a@example.com\n")
    instruments = Tab(reviewer, "/instruments").press("Show what", file=LIST.encode(), venue="nasdaq")
    (tmp_path / "list.csv").write_text(LIST.replace("EXF4C80", "EXF4C90"))
    desk("instruments", "list.csv", "--venue", "nasdaq")
    desk("members", write_members(tmp_path, 4))
    entries = count("log")
    for tab, button in ((members, "Remove firm0@"), (members, "Save the list"), (member_file, "Replace the list")):
        assert "The list has changed since" in tab.press(button).problem
    assert "Another list has been loaded" in instruments.press("Replace the list").problem
    assert count("log") == entries


def test_stale_tab_does_not_claim_a_removal_that_another_tab_has_made(visitor):
    reviewer = visitor("reviewer")
    stale = Tab(reviewer, "/members")
    Tab(reviewer, "/members").press("Remove firm0@")
    assert "The list has changed since" in stale.press("Remove firm0@").problem


def test_second_click_that_lands_on_the_next_page_removes_no_other_firm(browser, desk, tmp_path, count):
    desk("members", write_members(tmp_path, 4))
    with served(tmp_path / "desk") as address, logged_in(browser, address, "reviewer") as page:
        page.goto(f"{address}/members")
        page.get_by_role("button", name="Remove firm0@").dblclick()
        expect(page.get_by_role("status")).to_have_text("Removed firm0@example.com. Addresses on the list: 3.")
        page.get_by_role("button", name="Remove firm1@").hover()
        for click_count, left in ((1, 2), (2, 2)):
            page.mouse.down(click_count=click_count)
            page.mouse.up(click_count=click_count)
            expect(page.get_by_role("status")).to_contain_text(f"on the list: {left}.")
        expect(page.get_by_role("button", name="Remove firm2@")).to_be_visible()
        page.evaluate("fetch(location.href)")
    assert count("members") == 2
