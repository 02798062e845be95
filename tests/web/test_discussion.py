"""A notice's discussion, in commands and in the browser."""

import json
import sqlite3
from contextlib import closing

import pytest
from bs4 import BeautifulSoup


@pytest.fixture(autouse=True)
def submitted(desk, write):
    desk("submit", write(), "--as", "drafter")


def said(desk):
    return [(each["author"], each["text"]) for each in json.loads(desk("show", 1, "--json").stdout)["comments"]]


def test_comments_are_shown_in_order_and_as_text(desk, visitor):
    desk("comment", 1, "--as", "reviewer", "--text", "Is the price <b>right</b>?\x1b")
    drafter = visitor("drafter")
    for _ in range(2):  # a double click
        page = drafter.post("/notices/1/comments", form_id="1", comment="Yes.\r\nIt is the close.")
    assert said(desk) == [("reviewer", "Is the price <b>right</b>?"), ("drafter", "Yes.\nIt is the close.")]
    assert "Is the price <b>right</b>?" in BeautifulSoup(page.text, "html.parser").select_one("#discussion").text
    assert "drafter, on revision 1:\n    Yes.\n    It is the close.\n" in desk("show", 1).stdout


def test_empty_or_endless_comment_is_refused_and_stays_in_the_form(desk, visitor):
    assert "is empty" in desk("comment", 1, "--as", "reviewer", "--text", " \n", status=1).stderr
    assert "no notice" in desk("comment", 2, "--as", "reviewer", "--text", "Why?", status=1).stderr
    page = visitor("drafter").post("/notices/1/comments", comment="x" * 10_001)
    assert "the limit is 10,000" in page.text
    assert "x" * 10_001 in page.text
    assert said(desk) == []


def test_audit_finds_a_changed_comment(desk, tmp_path):
    desk("comment", 1, "--as", "reviewer", "--text", "The price is wrong.")
    desk("audit")
    with closing(sqlite3.connect(tmp_path / "desk/desk.sqlite3")) as file, file:
        file.execute("UPDATE log SET details = replace(details, 'wrong', 'right') WHERE action = 'comment'")
    assert "was changed" in desk("audit", status=1).stderr


def test_comment_does_not_take_up_work_that_was_put_aside(desk):
    desk("put-aside", 1, "--as", "drafter", "--reason", "Waiting for the company")
    desk("comment", 1, "--as", "reviewer", "--text", "Any news?")
    assert "Put aside" in desk("agenda").stdout
