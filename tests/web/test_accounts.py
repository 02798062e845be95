"""Each button of the Administration page, pressed twice and from a stale tab."""

import io

import pytest
from bs4 import BeautifulSoup

from tests.samples import PASSWORD, write_venue


@pytest.fixture
def chief(desk, visitor):
    desk("add-user", "chief", "--role", "administrator")
    return visitor("chief")


def form_of(page, name):
    """Return what a browser would post from an account's form, untouched."""
    form = BeautifulSoup(page.text, "html.parser").select_one(f"form:has([name=name][value={name}])")
    values = {"action": "save"}
    for control in form.select("input:not([type=checkbox]), input[checked]"):
        values.setdefault(control["name"], []).append(control.get("value", ""))
    return values


def account(desk, name):
    return next(" ".join(line.split()) for line in desk("users").stdout.splitlines() if line.startswith(name))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"password": "another password"}, "both drafter new@example.com"),
        ({"action": "disable"}, "both drafter new@example.com disabled"),
        ({"email": "own@example.com"}, "both drafter own@example.com"),
        ({"role": ["drafter", "reviewer", "administrator"]}, "both drafter, administrator new@example.com"),
    ],
)
def test_stale_tab_changes_only_what_was_changed_in_it_even_if_pressed_twice(desk, chief, change, expected):
    stale = form_of(chief.get("/administration"), "both")
    desk("set-roles", "both", "--role", "drafter")
    desk("set-email", "both", "new@example.com")
    assert [chief.post("/administration", stale | change).status_code for _ in range(2)] == [200, 200]
    assert account(desk, "both") == expected
    desk("audit")


def test_stale_tab_does_not_enable_an_account_or_forget_that_it_is_stale_when_refused(desk, chief):
    stale = form_of(chief.get("/administration"), "both")
    desk("set-roles", "both", "--role", "drafter")
    desk("disable-user", "both")
    refused = chief.post("/administration", stale, email="no address")
    assert "is not an e-mail address" in refused.text
    chief.post("/administration", form_of(refused, "both"), email="own@example.com")
    assert account(desk, "both") == "both drafter own@example.com disabled"


def test_second_click_on_add_gives_the_account_and_no_error(desk, chief):
    form = {"action": "add", "name": "anna", "password": PASSWORD, "role": "drafter", "email": "anna@example.com"}
    assert [chief.post("/administration", form, form_id="1").status_code for _ in range(2)] == [200, 200]
    assert account(desk, "anna") == "anna drafter anna@example.com"
    for other in ({"password": "another password"}, {"role": "reviewer"}, {"email": ""}, {"name": "drafter"}):
        assert "exists already" in chief.post("/administration", form | other).text


def test_second_click_on_install_is_no_error(chief, tmp_path):
    content = (tmp_path / write_venue(tmp_path, extends="lse", name="Example Exchange")).read_bytes()
    for _ in range(2):
        page = chief.post("/administration", action="venue", files=(io.BytesIO(content), "example.yaml"))
        assert "Installed the venue" in page.text


def test_second_click_on_a_change_of_password_leads_to_the_login_and_the_board(chief, visitor):
    form = {"password": PASSWORD, "new": "another password", "again": "another password"}
    chief.post("/password", form)
    login = BeautifulSoup(chief.post("/password", form).text, "html.parser")
    carried = {control["name"]: control.get("value", "") for control in login.select("input[type=hidden]")}
    assert chief.post("/login", carried, name="chief", password=form["new"]).request.path == "/"


def test_administrator_cannot_give_up_their_own_role(desk, chief):
    page = chief.post("/administration", form_of(chief.get("/administration"), "chief"), role="reviewer")
    assert "lock yourself out" in page.text
    assert account(desk, "chief") == "chief administrator"


def test_address_is_checked_and_can_be_removed(desk):
    for bad in ("anna", "a@example.com, b@example.com", "a@example.com\nBcc: b@example.com"):
        assert "not an e-mail address" in desk("add-user", "anna", "--role", "drafter", "--email", bad, status=1).stderr
        assert "not an e-mail address" in desk("set-email", "drafter", bad, status=1).stderr
    assert "no account" in desk("set-email", "anna", "anna@example.com", status=1).stderr
    desk("add-user", "anna", "--role", "drafter", "--email", "anna@example.com")
    assert account(desk, "anna") == "anna drafter anna@example.com"
    desk("set-email", "ANNA", "")
    assert account(desk, "anna") == "anna drafter"
    desk("audit")
