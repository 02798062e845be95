"""A rewording on its way through the desk."""

import pytest
from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.web.browsing import field, logged_in, look_over, press
from tests.web.visiting import form_values, served

OLD = "Members are asked to bring this notice to the attention of their clients."
NEW = "Members must tell <b>all</b> clients."


def test_drafter_rewords_a_paragraph_of_the_preview_and_the_reviewer_sees_both(browser, desk, write, tmp_path):
    desk("submit", write(), "--as", "drafter")
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.goto(f"{address}/notices/1")
        press(page, "Revise")
        preview = page.frame_locator("#preview")

        preview.locator("p[tabindex]", has_text="has announced").press("Enter")
        expect(field(page, "New wording")).to_be_focused()
        field(page, "New wording").fill(field(page, "As printed").input_value().replace("2.00", "3.00"))
        expect(page.get_by_text('changes, moves or drops "NOK 2.00"')).to_be_visible()
        press(page, "Remove rewording 1")

        preview.locator("p[tabindex]", has_text=OLD).click(position={"x": 5, "y": 5})
        field(page, "New wording").fill(field(page, "As printed").input_value().replace(OLD, NEW))
        preview.locator("p[tabindex]", has_text=NEW).click(position={"x": 5, "y": 5})
        expect(field(page, "New wording")).to_be_focused()
        expect(page.get_by_label("New wording")).to_have_count(1)
        expect(preview.get_by_role("link", name="operations@example.com")).to_be_visible()
        look_over(page)

        press(page, "Submit for review")
        card = page.locator("section", has_text="Reworded by the drafter")
        expect(card).to_contain_text(f"Was: {OLD}")
        expect(card).to_contain_text(f"Now: {NEW}")
        look_over(page)
    assert f"Reworded by the drafter\n  - {OLD}" in desk("show", "1").stdout


@pytest.mark.parametrize(("purpose", "kept"), [("correction", NEW), ("new-series", None), ("cancellation", None)])
def test_only_a_correction_keeps_the_rewording(desk, server, write, visitor, purpose, kept):
    issue(desk, write(reword={"from": OLD, "to": NEW}))
    page = visitor("drafter").post("/drafts/from/1", purpose=purpose)
    assert form_values(page.text).get("reword[1].to") == kept
