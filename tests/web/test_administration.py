"""Members and accounts in Chromium: nothing typed is ignored, and nothing is out of reach."""

import pytest
from playwright.sync_api import expect

from tests.market import LIST
from tests.samples import PASSWORD, write_members
from tests.web.browsing import logged_in, look_over, press
from tests.web.visiting import form_values, served


@pytest.fixture
def page(browser, desk, tmp_path):
    desk("add-user", "chief", "--role", "administrator", "--role", "reviewer")
    with served(tmp_path / "desk") as address, logged_in(browser, address, "chief") as page:
        yield page


def upload(page, path):
    page.get_by_label("A table of firm").set_input_files(path)
    press(page, "Show what would change")


def test_any_earlier_member_list_can_be_restored(page, desk, tmp_path):
    page.get_by_role("link", name="Members").click()
    upload(page, write_members(tmp_path, 1))
    page.get_by_role("button", name="Replace the list").dblclick()
    expect(page.get_by_role("status").last).to_contain_text("Addresses on the list: 1")
    page.get_by_label("Row 1, firm").fill("Renamed")
    press(page, "Save the list")
    expect(page.get_by_label("An earlier list").locator("option")).to_have_count(2)
    look_over(page)
    page.set_viewport_size({"width": 390, "height": 768})
    assert page.get_by_label("Row 1, email").bounding_box()["width"] > 300
    page.get_by_label("An earlier list").select_option(index=1)
    press(page, "Go back to this list")
    press(page, "Replace the list")
    expect(page.get_by_role("status")).to_contain_text("Addresses on the list: 3")
    number = desk("members", "--earlier").stdout.splitlines()[1].split()[0]
    assert "Addresses on the list: 1" in desk("members", "--restore", number).stderr


def test_list_can_be_saved_after_a_refused_upload(page, desk, tmp_path):
    page.get_by_role("link", name="Members").click()
    upload(page, write_members(tmp_path, 1))
    expect(page.get_by_role("button", name="Replace the list")).to_be_visible()
    desk("members", write_members(tmp_path, 2))
    press(page, "Replace the list")
    expect(page.get_by_role("alert")).to_contain_text("The list has changed since")
    page.get_by_label("Row 1, firm").fill("Renamed")
    press(page, "Save the list")
    expect(page.get_by_role("status")).to_contain_text("Addresses on the list: 2")


@pytest.mark.parametrize(
    ("path", "table"), [("/members/file", "firm,email\nA,a@example.com\n"), ("/instruments", LIST)]
)
def test_second_click_on_replace_is_no_error(visitor, tmp_path, path, table):
    (tmp_path / "table.csv").write_text(table)
    reviewer = visitor("reviewer")
    with (tmp_path / "table.csv").open("rb") as file:
        fields = form_values(reviewer.post(path, file=file, venue="nasdaq").text)
    assert [reviewer.post(path, fields).status_code for _ in range(2)] == [200, 200]


def test_account_form_saves_all_that_is_typed_and_keeps_it_when_refused(page, desk):
    page.get_by_role("link", name="Administration").click()
    account = page.locator("details", has_text="drafter: drafter")
    account.locator("summary").click()
    account.get_by_label("New password").fill(PASSWORD)
    account.get_by_label("reviewer").check()
    account.get_by_role("button", name="Save the account").click()
    expect(page.get_by_role("status")).to_have_text(
        "Reset the password of drafter. Set the roles of drafter to drafter, reviewer."
    )
    look_over(page)
    page.get_by_label("Name", exact=True).fill("night desk")
    page.get_by_label("First password").fill(PASSWORD)
    press(page, "Add the account")
    expect(page.get_by_role("alert")).to_contain_text("needs a role")
    expect(page.get_by_label("Name", exact=True)).to_have_value("night desk")
    press(page, "Log out")
    page.get_by_label("Name").fill("drafter")
    page.get_by_label("Password").fill("not the password")
    press(page, "Log in")
    expect(page.get_by_role("alert")).to_contain_text("The name or the password is wrong")
    expect(page.get_by_label("Name")).to_have_value("drafter")
