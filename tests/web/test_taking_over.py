"""Finishing the draft of a colleague who has gone home."""

import pytest

from tests.web.test_drafting import upload
from tests.web.visiting import form_values


@pytest.fixture
def first(visitor):
    return visitor("both")


@pytest.fixture
def second(visitor):
    return visitor("drafter")


@pytest.fixture
def tab(first, write, tmp_path):
    """The page that the first drafter has left open."""
    return upload(first, write(), tmp_path / "series.csv")


def take_over(visitor, tab):
    return visitor.post(f"{tab.request.path}/take-over")


def test_colleague_opens_the_draft_from_the_board_and_finishes_it(desk, first, second, tab):
    path = tab.request.path
    assert f'href="{path}"' in second.get("/").text
    assert "It belongs to both" in second.get(path).text
    assert "Example Fjord" in second.get(f"{path}/preview").text
    assert "price" in form_values(first.get(path).text)  # looking at it has not taken it
    take_over(second, tab)
    page = take_over(second, tab)  # a double click
    assert "It belongs to drafter" in first.get(path).text
    assert "now waits" in second.change(page, action="submit").text
    assert take_over(first, tab).request.path == "/notices/1"
    assert "Shared the work on its draft with both" in desk("show", 1).stdout
    desk("audit")


def test_nobody_who_had_the_draft_can_approve_any_revision(desk, visitor, write, second, tab):
    desk("add-user", "third", "--role", "drafter", "--role", "reviewer")
    take_over(visitor("third"), tab)
    second.change(take_over(second, tab), action="submit")
    desk("submit", write(price="86"), "--revises", 1, "--as", "drafter")
    for name in ("both", "third"):
        assert "another reviewer must approve" in desk("approve", 1, "--as", name, status=1).stderr
        assert ">you<" not in visitor(name).get("/").text
        assert "Approve revision" not in visitor(name).get("/notices/1").text
    desk("approve", 1, "--as", "reviewer")


def test_stale_tab_cannot_change_submit_or_delete_the_new_owners_draft(desk, first, second, tab):
    second.change(take_over(second, tab), {"price": "86"})
    assert first.change(tab, {"price": "70"}, action="autosave").status_code == 409
    assert "now belongs to drafter" in first.post(f"{tab.request.path}/delete").text
    kept = first.change(tab, {"price": "70"}, action="submit")
    assert "taken over by drafter" in kept.text
    assert form_values(kept.text)["price"] == "70"
    assert form_values(second.get(tab.request.path).text)["price"] == "86"
    assert "1/24" not in desk("list").stdout


def test_stale_tab_does_not_overwrite_the_draft_even_once_it_is_taken_back(first, second, tab):
    second.change(take_over(second, tab), {"price": "86"})
    take_over(first, tab)
    assert first.change(tab, {"price": "70"}, action="autosave").status_code == 409
    assert form_values(first.get(tab.request.path).text)["price"] == "86"


def test_copy_that_a_second_tab_keeps_still_bars_the_first_drafter(desk, second, tab):
    page = take_over(second, tab)
    second.change(page, {"price": "86"}, tab="another")
    copy = second.change(page, {"price": "87"})
    assert copy.request.path != tab.request.path
    second.change(copy, action="submit")
    assert "another reviewer must approve" in desk("approve", 1, "--as", "both", status=1).stderr
