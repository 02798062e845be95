"""Every page gives the same answer to why a notice cannot go ahead."""

import io

import pytest
from bs4 import BeautifulSoup

from tests.desk.actions.conftest import Team
from tests.desk.actions.test_announced import DIVIDEND, dividend
from tests.web.test_drafting import upload

CHANGE = "Amount: NOK 1.30 → NOK 4.70"


@pytest.fixture
def team(desk, write, server):
    return Team(desk, write)


def announce(visitor, text):
    return visitor.post("/announcements", venue="nasdaq", messages=[(io.BytesIO(text.encode()), "messages.txt")])


def text_of(page, element_id):
    return " ".join(BeautifulSoup(page.text, "html.parser").find(id=element_id).text.split())


def test_each_page_shows_the_hold_and_leads_to_the_announcement_that_can_be_dismissed(team, visitor):
    notice, reviewer = team.approved(**DIVIDEND), visitor("reviewer")
    announce(reviewer, dividend("4,70"))
    (hold,) = team.shown(notice)["holds"]
    for path in ("/", "/notices/1", "/notices/1/send"):
        assert hold in reviewer.get(path).text
    link = BeautifulSoup(reviewer.get("/notices/1").text, "html.parser").find("a", string="Open the announcement")
    row = text_of(reviewer.get(link["href"].partition("#")[0]), link["href"].partition("#")[2])
    assert "It holds 1/24." in row
    assert "Dismiss it" in row
    reviewer.post("/announcements/dismiss", message="1", reason="The company has confirmed 1.30.")
    assert CHANGE not in reviewer.get("/notices/1").text
    team.send(notice)


@pytest.mark.parametrize("price", ["85.50", None])
def test_form_shows_a_hold_before_the_draft_is_complete(team, visitor, tmp_path, price):
    drafter = visitor("drafter")
    announce(drafter, dividend("4,70"))
    page = upload(drafter, team.write(**DIVIDEND, price=price), tmp_path / "series.csv")
    assert CHANGE in text_of(page, "holds")
    page = drafter.change(page, {"event[1].amount": "4.70"})
    assert text_of(page, "holds") == ""


def test_form_says_that_the_event_was_cancelled_while_the_price_is_still_missing(team, visitor):
    drafter, first = visitor("drafter"), team.sent(stage="anticipated")
    page = drafter.post(f"/drafts/from/{first}", purpose="final")
    assert text_of(page, "holds") == ""
    team.sent(stage="cancellation", follows=first)
    page = drafter.get(page.request.path)
    assert "The cancellation 2/24 of this event has gone out." in text_of(page, "holds")
    assert text_of(page, "verdict").startswith("It cannot be submitted")


def test_form_of_a_revision_says_that_its_notice_has_gone_out_meanwhile(team, visitor):
    drafter, notice = visitor("drafter"), team.approved()
    page = drafter.post(f"/drafts/from/{notice}", purpose="revision")
    team.send(notice)
    assert "Sending of 1/24 has begun, so it cannot change." in text_of(drafter.get(page.request.path), "holds")
