"""The Send page says what really happened."""

import threading

import pytest
from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.mail_server import DROP, free_port
from tests.samples import write_members
from tests.web.browsing import logged_in, look_over, press
from tests.web.visiting import served


def ask_for_copy(page, address):
    page.get_by_label("A firm that has joined since").select_option(address)
    press(page, "Send to this address")


def row(page, table, address):
    return page.locator(f"h2:text-is('{table}') + table tr", has_text=address)


@pytest.fixture
def send_page(browser, server, desk, write, tmp_path):
    issue(desk, write())
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.goto(f"{address}/notices/1/send")
        yield page


def test_copy_while_the_mail_server_is_down_says_so(browser, server, desk, write, tmp_path, monkeypatch):
    issue(desk, write())
    monkeypatch.setenv("NOTICEGEN_SMTP_URL", f"smtp://127.0.0.1:{free_port()}")
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.goto(f"{address}/notices/1/send")
        ask_for_copy(page, "firm0@example.com")
        expect(page.get_by_role("alert")).to_contain_text("cannot be reached")


def test_copy_is_confirmed_or_marked_and_a_late_firm_is_named(send_page, server, desk, tmp_path):
    page = send_page
    server.at_rcpt["firm0@example.com"].append("550 Mailbox full")
    ask_for_copy(page, "firm0@example.com")
    expect(page.get_by_role("alert")).to_contain_text("The further copy to firm0@example.com has failed: 550 Mailbox")
    expect(row(page, "Recipients", "firm0@")).to_contain_text("sent")
    expect(row(page, "Further copies", "firm0@")).to_contain_text("failed")
    desk("members", write_members(tmp_path, 4))
    page.reload()
    expect(page.get_by_text("and without this notice: firm3@example.com")).to_be_visible()
    look_over(page)
    ask_for_copy(page, "firm3@example.com")
    expect(page.get_by_text("The notice to firm3@example.com has been sent.")).to_be_visible()
    expect(page.get_by_text("and without this notice")).to_have_count(0)


def test_second_request_waits_its_turn(send_page, browser, server):
    first, may_go_on = send_page, threading.Event()
    server.after_data = lambda: may_go_on.wait(60)
    with logged_in(browser, first.url.partition("/notices")[0], "reviewer") as second:
        second.goto(first.url)
        ask_for_copy(first, "firm0@example.com")
        expect(row(first, "Further copies", "firm0@")).to_contain_text("sending")
        ask_for_copy(second, "firm1@example.com")
        expect(second.locator("[data-running]")).to_be_attached()
        may_go_on.set()
        for page, firm in ((first, "firm0"), (second, "firm1")):
            expect(page.get_by_text(f"The further copy to {firm}@example.com has been sent.")).to_be_visible()
    assert list(server.counts().values()) == [2, 2, 1]


def test_run_that_stopped_in_the_middle_is_shown(browser, server, desk, write, tmp_path):
    issue(desk, write(), send=False)
    server.at_rcpt["firm1@example.com"] += [DROP] * 9
    desk("send", 1, "--as", "drafter", status=1)
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.goto(f"{address}/notices/1/send")
        expect(page.get_by_text("Sending stopped before it was finished. Still pending: 1.")).to_be_visible()
        look_over(page)


def test_firm_that_is_put_back_is_on_the_board_until_somebody_gives_up(send_page, server, desk, tmp_path):
    page, address = send_page, send_page.url.partition("/notices")[0]
    desk("members", write_members(tmp_path, 4))
    server.at_rcpt["firm3@example.com"].append("550 No such user")
    desk("send", 1, "--as", "drafter", "--to", "firm3@example.com", status=1)
    desk("members", write_members(tmp_path, 3))
    desk("send", 1, "--as", "drafter")
    page.goto(address)
    expect(page.get_by_role("main")).not_to_contain_text("Firm 3")
    desk("members", "--undo")
    page.goto(f"{address}/notices/1")
    expect(page.get_by_text("without this notice: firm3@example.com (dropped)")).to_be_visible()
    page.goto(address)
    look_over(page)
    page.get_by_role("link", name="Get 12/24 to Firm 3").click()
    look_over(page)
    page.get_by_label("A firm that cannot be reached").select_option("firm3@example.com")
    page.get_by_label("Reason for giving up").fill("It has stopped trading.")
    press(page, "Give up on this address")
    expect(row(page, "Recipients", "firm3@")).to_contain_text("given up")
    page.goto(address)
    expect(page.get_by_role("main")).not_to_contain_text("Firm 3")


def test_page_tries_a_deferred_copy_again(send_page, server, desk):
    server.at_rcpt["firm0@example.com"] += ["451 Later"] * 3
    desk("send", 1, "--as", "drafter", "--to", "firm0@example.com", status=1)
    send_page.reload()
    press(send_page, "Send to 1 address")
    expect(row(send_page, "Further copies", "firm0@")).to_contain_text("250 OK")
    assert server.counts()["firm0@example.com"] == 2
