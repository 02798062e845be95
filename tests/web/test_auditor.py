"""An auditor can read and download everything, and change or send nothing."""

import io
import sqlite3
import zipfile
from contextlib import closing

import click
import pytest
from bs4 import BeautifulSoup

from noticegen.cli.desk import desk as commands
from tests.desk.actions.conftest import Team
from tests.desk.actions.test_announced import dividend
from tests.mail_server import DROP
from tests.market import LIST
from tests.samples import PASSWORD
from tests.web.test_access import routes
from tests.web.test_holds import announce


@pytest.fixture
def auditor(desk, visitor):
    desk("add-user", "audrey", "--role", "auditor")
    return visitor("audrey")


@pytest.fixture
def contents(tmp_path):
    """Returns all that the desk's file holds."""

    def read():
        with closing(sqlite3.connect(tmp_path / "desk/desk.sqlite3")) as file:
            return list(file.iterdump())

    return read


def test_every_route_leaves_the_desk_as_it_is(app, desk, write, server, visitor, auditor, contents):
    Team(desk, write).approved()
    visitor("drafter").post("/drafts/from/1", purpose="revision")
    before = contents()
    for method, path in routes(app):
        if method == "GET":
            assert auditor.get(path).status_code != 403 or path in ("/drafts/new", "/earlier"), path
        elif method == "POST" and path not in ("/logout", "/password"):
            assert auditor.post(path).status_code == 403, path
    assert contents() == before
    assert server.envelopes == []


def arguments_of(command):
    """Return a value for each parameter that the command needs, other than the account."""
    arguments = []
    for parameter in command.params:
        if parameter.required and "--as" not in parameter.opts:
            arguments += parameter.opts[:1] if isinstance(parameter, click.Option) else []
            arguments.append("1")
    return arguments


def test_every_command_that_acts_as_somebody_refuses_an_auditor(desk, write, server, auditor, contents):
    Team(desk, write).approved()
    before = contents()
    acting = {name for name, command in commands.commands.items() if any("--as" in p.opts for p in command.params)}
    assert acting >= {"submit", "approve", "send", "comment", "withdraw", "put-aside", "confirm", "evening"}
    for name in acting - {"change-password"}:
        more = ["--prices", "prices.csv"] if name == "evening" else []
        refused = desk(name, *arguments_of(commands.commands[name]), *more, "--as", "audrey", status=1)
        assert "has the role auditor" in refused.stderr, name
    assert contents() == before
    assert server.envelopes == []


def test_every_link_opens_and_no_page_has_a_button_that_would_be_refused(
    desk, write, server, visitor, auditor, tmp_path
):
    team, drafter = Team(desk, write), visitor("drafter")
    server.at_data["firm2@example.com"] = [DROP]
    team.send(first := team.approved(stage="anticipated"), status=1)
    team.approved(follows=first)
    aside = team.submit(date="2024-06-10", ex_date="2024-06-11", table="ticker\nEXF4L70\n")
    desk("put-aside", aside, "--as", "drafter", "--reason", "Later.")
    drafter.post("/drafts/from/2", purpose="revision")
    (tmp_path / "list.csv").write_text(LIST)
    desk("instruments", "list.csv", "--venue", "nasdaq")
    announce(drafter, dividend("4,70"))
    waiting, seen = {"/", "/notices/2/send"}, set()
    while waiting:
        seen.add(path := waiting.pop())
        response = auditor.get(path)
        assert response.status_code == 200, path
        if response.mimetype == "text/html" and path != "/password":
            page = BeautifulSoup(response.text, "html.parser")
            controls = page.select("main :is(form[method=post] :is(button, input), [form])")
            visible = [each for each in controls if each.get("type") != "hidden" and not each.has_attr("hidden")]
            assert visible == [], path
            waiting |= {link["href"].partition("#")[0] for link in page.select("a[href^='/']")} - seen
    assert seen >= {"/drafts/1", "/notices/1/send", "/members/file", "/announcements", "/administration?all=1"}
    assert "draft/series.csv" in zipfile.ZipFile(io.BytesIO(auditor.get("/drafts/1/files").data)).namelist()
    assert 'badge approved">you' not in auditor.get("/").text


def test_auditor_has_no_other_role_and_can_change_their_own_password(desk, auditor):
    refused = desk("set-roles", "audrey", "--role", "auditor", "--role", "reviewer", status=1)
    assert "cannot have another role" in refused.stderr
    new = "another password"
    assert "Your password is changed" in auditor.post("/password", password=PASSWORD, new=new, again=new).text
    desk("change-password", "--as", "audrey", env={"NOTICEGEN_PASSWORD": new, "NOTICEGEN_NEW_PASSWORD": PASSWORD})
    desk("audit")
