"""The draft's form in Chromium: nothing typed is lost, and nothing stays that has stopped being true."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.market import LIST, mt564
from tests.samples import event
from tests.web.browsing import field, log_in, logged_in, look_over, press
from tests.web.visiting import served


@pytest.fixture
def page(browser, desk, tmp_path):
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.get_by_role("link", name="New notice").click()
        yield page


@pytest.fixture
def draft(page, write, tmp_path):
    def start(**keys):
        page.get_by_label("The event file and its tables").set_input_files([write(**keys), tmp_path / "series.csv"])
        press(page, "Upload and open")
        page.wait_for_url(re.compile(r"/drafts/\d+"))
        return page

    return start


def saved(page):
    expect(page.locator("#saving")).to_have_text("Saved.")


def named(page, name):
    return page.locator(f'[name="{name}"]')


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_second_adjustment_has_its_own_terms_and_its_own_errors(draft):
    page = draft()
    press(page, "Add an adjustment")
    first, second = (page.get_by_role("group", name=f"Adjustment {number}") for number in (1, 2))
    expect(field(first, "Cum price")).to_have_value("85.50")
    for label in ("Name", "Event type", "Cum price", "Standard", "Series"):
        expect(field(second, label)).to_have_value("")
    field(second, "Event type").select_option("dividend")
    for label, value in {"Name": "Example Sea", "Symbol": "EXS", "Currency": "NOK", "Amount": "much"}.items():
        field(second, label).fill(value)
    expect(field(second, "Amount")).to_have_attribute("aria-invalid", "true")
    field(second, "Amount").fill("1")
    expect(page.locator('[id="adjustments[2].underlying.dividend_class:notes"] .note')).to_be_visible()
    expect(first.locator(".note")).to_have_count(0)
    assert not [note for note in page.locator(".note").all_inner_texts() if "_" in note or "adjustments[" in note]
    look_over(page)


def test_stale_tab_says_so_and_loses_nothing(draft, tmp_path):
    page = draft()
    newer = page.context.new_page()
    newer.goto(page.url)
    newer.get_by_label("File for series").set_input_files(workbook(tmp_path / "a.xlsx", ["ticker"], ["EXF4L90"]))
    expect(field(newer, "Series")).to_have_value("ticker\nEXF4L90")
    field(page, "Cum price").fill("86")
    expect(page.get_by_role("alert")).to_contain_text("changed in another tab")
    press(page, "Save")
    expect(page.get_by_text("kept here, as a draft of its own")).to_be_visible()
    expect(field(page, "Cum price")).to_have_value("86")
    newer.reload()
    expect(field(newer, "Cum price")).to_have_value("85.50")
    field(newer, "Series").fill(field(newer, "Series").input_value() + "\nEXF4L95")
    for ticker in ("EXF4L90", "EXF4L95"):
        expect(newer.frame_locator("#preview").locator("body")).to_contain_text(ticker)


def test_latest_work_outlives_a_reload_and_a_login_in_another_tab(draft):
    page = draft(price=None)
    press(page, "Submit for review")
    expect(page.get_by_role("alert")).to_contain_text("Not submitted")
    field(page, "Cum price").fill("86")
    saved(page)
    expect(page.get_by_text("Not submitted")).to_have_count(0)
    page.reload()
    expect(field(page, "Cum price")).to_have_value("86")

    other = page.context.new_page()
    other.goto(page.url)
    press(other, "Log out")
    log_in(other, "drafter")
    field(page, "Cum price").fill("87")
    saved(page)
    page.reload()
    expect(field(page, "Cum price")).to_have_value("87")


def test_acceptance_goes_with_its_figure_and_an_amount_stays_through_other_event_types(draft):
    page = draft(event=event("dividend", amount="30"))
    named(page, "accept.large-adjustment").fill("It sold its fleet.")
    expect(page.locator("#verdict")).to_have_text("Ready.")
    field(page, "Amount").fill("40")
    expect(page.locator("#verdict")).to_have_text("1 to accept or fix.")
    expect(named(page, "accept.large-adjustment")).to_have_value("")
    field(page, "Event type").select_option("split")
    expect(field(page, "Shares before")).to_be_visible()
    field(page, "Event type").select_option("capital-repayment")
    expect(field(page, "Amount")).to_have_value("40")


def test_what_is_typed_before_the_script_has_loaded_is_saved(draft):
    page, delayed = draft(), []
    page.route("**/draft.js", lambda route: delayed.append(route))
    page.reload(wait_until="commit")
    field(page, "Cum price").fill("86")
    delayed[0].continue_()
    saved(page)
    page.unroute("**/draft.js")
    page.reload()
    expect(field(page, "Cum price")).to_have_value("86")


def test_double_click_on_submit_leads_to_the_one_notice(draft, desk):
    page = draft(number="next")
    page.evaluate("""() => {
        const body = new FormData(document.getElementById("draft"));
        body.set("action", "submit");
        fetch(location.href, { method: "POST", body, keepalive: true });
    }""")
    page.get_by_role("button", name="Submit for review").dblclick()
    expect(page.get_by_role("heading", level=1)).to_contain_text("1/24")
    assert len(desk("list").stdout.splitlines()) == 2


def test_list_gives_the_underlying_and_a_later_message_shows_what_changed(page, tmp_path):
    def drop(text):
        page.get_by_role("link", name="New notice").click()
        page.get_by_label("Venue").select_option("nasdaq")
        (tmp_path / "message.txt").write_text(text)
        page.get_by_label("MT564").set_input_files(tmp_path / "message.txt")
        press(page, "Start from the message")

    (tmp_path / "list.csv").write_text(LIST)
    page.get_by_role("link", name="Instruments").click()
    page.get_by_label("Venue").select_option("nasdaq")
    page.get_by_label("A table with").set_input_files(tmp_path / "list.csv")
    press(page, "Show what would change")
    expect(page.get_by_text("New: 5")).to_be_visible()
    look_over(page)
    press(page, "Replace the list")
    expect(page.get_by_text("Underlyings: 3")).to_be_visible()
    look_over(page)

    page.get_by_role("link", name="New notice").click()
    press(page, "Start with an empty form")
    field(page, "Venue").select_option("nasdaq")
    expect(page.locator("#underlyings option")).to_have_count(3)
    field(page, "Symbol").fill("EXD")
    expect(field(page, "Name")).to_have_attribute("placeholder", "Example Sund A/S")

    drop(mt564("MEET"))
    expect(page.get_by_role("alert")).to_contain_text("MEET")
    drop(mt564())
    expect(page.get_by_text("From the message: 92F GRSS")).to_be_visible()
    drop(mt564("DVCA", ":92F::GRSS//NOK1,45", function="REPL"))
    expect(page.get_by_text("Amount: NOK 1.3 → NOK 1.45")).to_be_visible()
    look_over(page)


def test_typed_products_survive_the_form_and_the_review_page_checks_their_value(draft):
    products = [{"type": "option", "label": "Optionen, alle"}, "gross return futures"]
    page = draft(table="ticker,price\nEXF4L80,\n4EXF4L,86.72\n", products=products)
    expect(named(page, "products")).to_have_value("{type: option, label: 'Optionen, alle'}, gross return futures")
    press(page, "Submit")
    card = page.locator("section", has_text="Check of value").last
    expect(card.get_by_role("row", name="Optionen, alle 100 EXF4L80 550.00 547.74 0.00 -2.26")).to_be_visible()
    expect(card.get_by_role("row", name="gross return futures 100 4EXF4L -122.00 -122.00")).to_be_visible()
    look_over(page)


@pytest.mark.parametrize(
    ("button", "kept_as"), [("Submit for review", "new revision of 12/24"), ("Delete the draft", "of its own")]
)
def test_work_is_kept_when_another_tab_has_submitted_or_deleted_the_draft(draft, button, kept_as):
    page = draft()
    other = page.context.new_page()
    other.goto(page.url)
    other.on("dialog", lambda dialog: dialog.accept())
    press(other, button)
    expect(other.locator(".banner.done")).to_be_visible()
    field(page, "Cum price").fill("86")
    expect(page.locator("#stale")).to_be_visible()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".banner.done")).to_contain_text(kept_as)
    expect(field(page, "Cum price")).to_have_value("86")
    expect(page.frame_locator("#preview").locator("body")).to_contain_text("EXF4L78.14X")


def asked(page):
    return page.locator("#Corporate-action label:visible").all_inner_texts()


def test_deciding_field_comes_first_and_the_rest_follows(draft):
    page = draft(event=event("demerger"))
    assert asked(page)[:2] == ["Event type", "Method"]
    assert field(page, "Method").locator("option").all_inner_texts() == [
        "As the venue does",
        "Ratio",
        "Basket",
        "Deliverable",
        "None",
    ]
    look_over(page)
    for label in ("Value", "Cum price"):
        field(page, label).fill("")
    field(page, "Method").select_option("basket")
    for label in ("Value", "Cum price"):
        expect(page.get_by_label(label, exact=True)).to_have_count(0)
    expect(page.locator("#verdict")).to_have_text("Ready.")
    field(page, "Method").select_option("")
    field(page, "Event type").select_option("merger")
    expect(field(page, "Cash")).to_be_visible()
    assert asked(page)[:2] == ["Event type", "Cash"]
    assert "Value" not in asked(page)
    field(page, "Cash").fill("5")
    expect(field(page, "Value")).to_be_visible()
    field(page, "Event type").select_option("close-out")
    expect(field(page, "Interest rate")).to_be_visible()
    assert asked(page)[:2] == ["Event type", "Interest rate"]
    expect(page.get_by_label("Reason", exact=True)).to_have_count(1)
    look_over(page)


def test_price_in_pounds_on_a_share_in_pence_is_what_is_marked(draft):
    share = {"currency": "GBX", "market": "XLON"}
    page = draft(underlying=share, event={"type": "dividend", "amount": "GBX 2"}, price="0.855")
    expect(field(page, "Cum price")).to_have_attribute("aria-invalid", "true")
    expect(field(page, "Amount")).to_have_attribute("aria-invalid", "false")
    field(page, "Cum price").fill("85.5")
    field(page, "Amount").fill("GBP 2")
    expect(field(page, "Amount")).to_have_attribute("aria-invalid", "true")


def test_findings_speak_in_the_forms_labels(draft):
    page = draft(price=None, contacts=None, table="ticker\nOTH4L80\n")
    notes = " ".join(page.locator(".note, label").all_inner_texts())
    for words in (
        "set “Stage” to “Anticipated”",
        "to “Symbol”",
        "accepting a notice without a contact",
        "Add “Contacts”",
    ):
        assert words in notes
    assert not re.search(r"stage:|underlying\.|no-contact", notes)


def test_page_stays_at_what_was_uploaded_or_added(draft, tmp_path):
    page = draft()
    expect(page.locator('[id="series:help"]')).to_contain_text("It needs a column ticker, and may have: kind, expiry")
    (tmp_path / "other.csv").write_text("ticker\nEXF4L90\n")
    page.get_by_label("File for series").set_input_files(tmp_path / "other.csv")
    expect(field(page, "Series")).to_have_value("ticker\nEXF4L90")
    expect(field(page, "Series")).to_be_in_viewport()
    press(page, "Add an adjustment")
    expect(page.get_by_role("heading", name="Adjustment 2")).to_be_in_viewport()
