"""Mail to the people on the desk, from commands and from the browser, through a real server on loopback."""

import datetime
import re
import sqlite3
import threading
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import expect

from noticegen.desk.mail import team as team_mail
from tests.desk.actions.conftest import Team
from tests.desk.actions.test_announced import DIVIDEND, dividend
from tests.mail_server import DROP, free_port
from tests.market import FJORD, LIST
from tests.web.browsing import logged_in, press
from tests.web.test_drafting import upload
from tests.web.test_holds import announce
from tests.web.visiting import started


@pytest.fixture
def write(write):
    """Gives each notice a number that matches its id, by which its link is checked."""
    return partial(write, number="1/24")


@pytest.fixture
def team(desk, write, server, monkeypatch):
    monkeypatch.setenv("NOTICEGEN_DESK_URL", "https://desk.example.com/")
    monkeypatch.setattr(team_mail, "SECONDS_FOR_A_MESSAGE", 60)
    for name in ("drafter", "reviewer", "both"):
        desk("set-email", name, f"{name}@desk.example.com")
    desk("add-user", "audrey", "--role", "auditor", "--email", "audrey@desk.example.com")
    desk("add-user", "gone", "--role", "reviewer", "--email", "gone@desk.example.com")
    desk("disable-user", "gone")
    yield Team(desk, write)
    desk("audit")


def wait_for_the_servers_threads():
    while threads := [each for each in threading.enumerate() if each.name in ("sending", "team mail")]:
        threads[0].join()


@pytest.fixture
def told(server):
    """Returns each person's sentences since the last call. Nothing but sentences and links may be in a message."""

    def read():
        wait_for_the_servers_threads()
        found = {}
        for message in server.messages():
            name, _, domain = message["To"].partition("@")
            if domain == "desk.example.com":
                assert message.get_content_type() == "text/plain"
                lines = message.get_content().replace("\r", "").replace("\n\n", "\n").splitlines()
                assert message["Subject"].startswith(lines[0].removesuffix("."))
                for sentence, link in zip(lines[::2], lines[1::2], strict=True):
                    number = re.search(r"(\d+)/24", sentence)
                    assert link == "https://desk.example.com/" + (f"notices/{number[1]}" if number else "announcements")
                    found.setdefault(name, []).append(sentence)
        server.envelopes.clear()
        return found

    return read


def test_each_step_is_told_to_those_whom_it_concerns(desk, write, team, told):
    desk("submit", write(), "--as", "both")
    assert told() == {"reviewer": ["Notice 1/24 waits for your review."]}
    desk("comment", 1, "--as", "reviewer", "--text", "Is 85.50 the close of Example Fjord?")
    desk("comment", 1, "--as", "both", "--text", "Yes.")
    desk("reject", 1, "--as", "reviewer", "--reason", "It was 86.")
    assert told() == {"both": ["Notice 1/24 has a new comment.", "Notice 1/24 has been rejected."]}
    desk("submit", write(price="86"), "--revises", 1, "--as", "drafter")
    assert told() == {"reviewer": ["Notice 1/24 waits for your review."]}
    desk("approve", 1, "--as", "both", status=1)
    desk("approve", 1, "--as", "reviewer")
    assert told() == {name: ["Notice 1/24 has been approved."] for name in ("both", "drafter")}


def test_steps_in_the_browser_are_told_too(team, told, visitor, write, tmp_path):
    path = upload(visitor("both"), write(), tmp_path / "series.csv").request.path
    drafter = visitor("drafter")
    drafter.change(drafter.post(f"{path}/take-over"), action="submit")
    assert told() == {"reviewer": ["Notice 1/24 waits for your review."]}
    visitor("reviewer").post("/notices/1/review", verdict="approve", revision=1)
    assert told() == {name: ["Notice 1/24 has been approved."] for name in ("both", "drafter")}


def test_hold_by_a_message_is_told_once_and_a_later_one_again(desk, team, told, visitor):
    team.approved(**DIVIDEND)
    told()
    reviewer = visitor("reviewer")
    announce(reviewer, dividend("4,70"))
    assert told() == {"drafter": ["Notice 1/24 is held."]}
    reviewer.get("/")
    desk("show", 1)
    desk("comment", 1, "--as", "drafter", "--text", "I will ask.")
    desk("dismiss", 1, "--as", "reviewer", "--reason", "The company has confirmed 1.30.")
    assert told() == {}
    announce(reviewer, dividend("5,70"))
    assert told() == {"drafter": ["Notice 1/24 is held."]}


def test_hold_by_another_notice_is_told_once_while_that_is_reviewed_and_sent(desk, team, told):
    first = team.sent(stage="anticipated")
    team.approved(follows=first)
    told()
    cancellation = team.submit(stage="cancellation", follows=first)
    assert told()["drafter"] == ["Notice 2/24 is held."]
    desk("approve", cancellation, "--as", "reviewer")
    team.send(cancellation)
    assert told() == {"drafter": ["Notice 3/24 has been approved."]}


def test_hold_that_arises_from_sending_in_the_browser_is_told(team, told, visitor):
    team.approved()
    team.submit(date="2024-06-10", ex_date="2024-06-11")
    told()
    visitor("reviewer").post("/notices/1/send", revision=1)
    assert told() == {"drafter": ["Notice 2/24 is held."]}


def test_hold_that_arises_from_a_list_is_told(desk, team, told, visitor):
    team.approved(event=DIVIDEND["event"])
    told()
    announce(visitor("drafter"), dividend("4,70"))
    assert told() == {}  # the notice has no ISIN, so only the list shows that the message is on its share
    Path("list.csv").write_text(LIST + f"EXF4X92.50X,options,107,,{FJORD}\n")
    desk("instruments", "list.csv", "--venue", "nasdaq")
    assert told() == {"drafter": ["Notice 1/24 is held."]}


def test_hold_that_arises_without_mail_settings_is_told_at_the_next_step(desk, team, told):
    team.approved(**DIVIDEND)
    told()
    Path("message.txt").write_text(dividend("4,70"))
    desk("announcements", "message.txt", "--venue", "nasdaq", env={"NOTICEGEN_SMTP_URL": None})
    desk("comment", 1, "--as", "drafter", "--text", "Anything new?")
    assert told() == {"drafter": ["Notice 1/24 is held."]}


def test_step_succeeds_whatever_is_wrong_with_the_mail(desk, team, told, server):
    server.at_rcpt["both@desk.example.com"] = ["550 No such user"]
    assert "The mail to both failed: 550 No such user." in desk("submit", team.write(), "--as", "drafter").stderr
    assert list(told()) == ["reviewer"]
    server.at_rcpt["drafter@desk.example.com"] = [DROP]
    absent = f"smtp://127.0.0.1:{free_port()}"
    for settings in ({}, {"NOTICEGEN_SMTP_URL": absent}, {"NOTICEGEN_SMTP_URL": None}, {"NOTICEGEN_MAIL_FROM": "x"}):
        printed = desk("comment", 1, "--as", "reviewer", "--text", settings, env=settings).stderr
        assert "The mail to drafter failed" in printed
    assert len(team.shown(1)["comments"]) == 4


def test_server_that_hangs_holds_up_neither_the_step_nor_other_writers(
    desk, team, server, visitor, tmp_path, monkeypatch
):
    team.submit()
    has_message, may_answer = threading.Event(), threading.Event()
    server.after_data = lambda: (has_message.set(), may_answer.wait())
    try:
        assert "You approved" in visitor("reviewer").post("/notices/1/review", verdict="approve", revision=1).text
        assert has_message.wait(60)
        with closing(sqlite3.connect(tmp_path / "desk/desk.sqlite3", timeout=0)) as other:
            other.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr(team_mail, "SECONDS_FOR_A_MESSAGE", 0.1)
        assert "does not answer" in desk("comment", 1, "--as", "reviewer", "--text", "Send it.").stderr
    finally:
        may_answer.set()
        wait_for_the_servers_threads()


def test_reminder_has_each_persons_own_tasks(desk, team, told, visitor, server):
    assert "People reminded: 0." in desk("remind").stderr
    team.submit(stage="anticipated", date=str(datetime.date.today()), ex_date=None)
    desk("put-aside", team.submit(), "--as", "drafter", "--reason", "Later.")
    told()
    desk("remind")
    assert told() == {name: ["Due today: Notice 1/24 waits for a reviewer."] for name in ("both", "reviewer")}
    desk("reject", 1, "--as", "reviewer", "--reason", "Too early.")
    desk("approve", 2, "--as", "reviewer")
    desk("set-roles", "both", "--role", "administrator")
    told()
    assert "People reminded: 3." in visitor("both").post("/administration/remind").text
    unsent = "Overdue: Notice 2/24 waits to be sent."
    own = "Due today: Notice 1/24 waits for a drafter."
    assert told() == {"drafter": [own, unsent], "reviewer": [unsent], "both": [unsent]}
    server.at_rcpt["both@desk.example.com"] = ["550 No such user"]
    assert "People reminded: 2." in desk("remind", status=1).stderr


def test_practice_desk_keeps_its_mail_even_with_real_settings_and_addresses(server, write, browser):
    with started("demo", write().parent) as (address, printed):
        password = re.search(r"Log in as reviewer with the password (\S+)", printed)[1]
        with logged_in(browser, address, "reviewer", password) as page:
            page.get_by_role("link", name="Administration").click()
            account = page.locator("details", has_text="drafter: drafter")
            account.locator("summary").click()
            account.get_by_label("E-mail address").fill("real.person@example.com")
            account.get_by_role("button", name="Save the account").click()
            press(page, "Remind them now")
            expect(page.get_by_role("status")).to_have_text("People reminded: 1.")
        mail = [path.read_text() for path in Path(re.search(r"(\S+mail.new)", printed)[1]).iterdir()]
        assert any("To: real.person@example.com" in message and "Due today" in message for message in mail)
    assert server.connections == 0
