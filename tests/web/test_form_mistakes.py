"""A mistake in the draft's form is explained at its field in the form's own words, and a removal can be undone."""

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.market import LIST
from tests.samples import event
from tests.web.browsing import field, logged_in, look_over, press
from tests.web.test_drafting import notes, upload
from tests.web.visiting import form_values, served

IN_DOLLARS = {"event[1].currency": "USD"}


@pytest.fixture
def drafter(visitor):
    return visitor("drafter")


@pytest.mark.parametrize(
    ("typed", "name", "message"),
    [
        (IN_DOLLARS, "fx.pair", "but no rate is given. Write USD/NOK here, and give its rate."),
        (IN_DOLLARS | {"fx.pair": "EUR/NOK", "fx.rate": "11"}, "fx.pair", "but “Currency pair” is EUR/NOK. Write USD"),
        (IN_DOLLARS | {"fx.pair": "NOK/NOK"}, "fx.pair", "Leave the pair and its rate empty"),
        (IN_DOLLARS | {"fx.pair": "USD/NOK", "fx.rate": "high"}, "fx.rate", '"high" is not a number'),
        (IN_DOLLARS | {"fx.pair": "USD/NOK"}, "fx.rate", "Still needed."),
        (IN_DOLLARS | {"fx.rate": "10"}, "fx.pair", "Still needed."),
        ({"fx.pair": "USD/NOK", "fx.rate": "10"}, "fx", "or remove “Exchange rate”"),
        ({"products": "optoins"}, "products", "Use a name that has one of these in it: option,"),
        ({"products": "{gross_return: true}"}, "products", "Write it as words, such as gross return futures."),
        ({"products": "{tpye: option}"}, "products", '"tpye" is not understood here.'),
        ({"products": "all", "series": ""}, "products", "Add “Instrument list”"),
        ({"rounding.price.decimals": "2", "rounding.price.step": "1"}, "rounding.price", "Fill in exactly one"),
        ({"reason": "Why not?"}, "reason", "Move the text to “Notes”."),
    ],
)
def test_mistake_is_explained_at_its_field(drafter, write, tmp_path, typed, name, message):
    page = drafter.change(upload(drafter, write(), tmp_path / "series.csv"), typed)
    assert message in notes(page, name)
    assert "{" not in "".join(note.text for note in BeautifulSoup(page.text, "html.parser").select(".note"))


def typed_in(page):
    return {name: value for name, value in form_values(page.text).items() if name.startswith(("adjustments", "event"))}


def test_removals_are_undone_last_first_and_later_typing_is_kept(drafter, write, tmp_path):
    page = drafter.change(upload(drafter, write(), tmp_path / "series.csv"), action="add adjustments")
    page = drafter.change(page, {"adjustments[2].series": "ticker\nEXS4L80"}, action="add adjustments[1].event")
    page = drafter.change(page, {"adjustments[1].event[2].type": "split", "adjustments[1].event[2].new": "2"})
    before = typed_in(page)
    for row in ("adjustments[1].event[1]", "adjustments[2]", "adjustments[1]"):
        page = drafter.change(page, action=f"remove {row}")
    for name in ("adjustment 1", "adjustment 2", "event 1"):
        assert f"Undo the removal of {name}" in page.text
        page = drafter.change(page, {"number": "77/24"}, action="undo")
    assert typed_in(page) == before
    assert form_values(page.text)["number"] == "77/24"
    assert "Undo the removal" not in page.text


def test_removed_event_returns_to_its_share_after_another_adjustment_is_added(drafter, write, tmp_path):
    events = [event("dividend", amount="2"), event("split")]
    page = drafter.change(upload(drafter, write(event=events), tmp_path / "series.csv"), action="remove event[1]")
    page = drafter.change(drafter.change(page, action="add adjustments"), action="undo")
    values = form_values(page.text)
    assert [values[f"adjustments[1].event[{number}].type"] for number in (1, 2)] == ["dividend", "split"]


def test_removed_file_is_put_back(drafter, write, tmp_path):
    page = drafter.change(upload(drafter, write(), tmp_path / "series.csv"), action="remove series")
    assert form_values(page.text)["series"] == ""
    assert "EXF4L80" in form_values(drafter.change(page, action="undo").text)["series"]


def test_typing_on_before_the_answer_to_the_choice_of_venue_keeps_all_products(desk, drafter, tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    desk("instruments", "list.csv", "--venue", "nasdaq")
    empty = drafter.post("/drafts/new")
    for typed in ({"venue": "nasdaq"}, {"venue": "nasdaq", "number": "1/24"}):
        values = form_values(drafter.change(empty, typed, action="autosave").text)
        assert (values["instruments"], values["products"]) == ("current", "all")


def test_empty_form_has_all_products_and_a_removed_adjustment_comes_back(browser, desk, tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    desk("instruments", "list.csv", "--venue", "nasdaq")
    with served(tmp_path / "desk") as address, logged_in(browser, address, "drafter") as page:
        page.get_by_role("link", name="New notice").click()
        press(page, "Start with an empty form")
        page.wait_for_load_state()
        field(page, "Venue").select_option("eurex")
        expect(field(page, "Products")).to_have_attribute("placeholder", "options, futures")
        field(page, "Venue").select_option("nasdaq")
        expect(field(page, "Instrument list")).to_have_value("current")
        expect(field(page, "Products")).to_have_value("all")
        field(page, "Symbol").fill("EXF")
        press(page, "Add an adjustment")
        first = page.get_by_role("group", name="Adjustment 1")
        expect(field(first, "Products")).to_have_value("all")
        page.get_by_role("button", name="Remove adjustment 1").dblclick()
        expect(field(first, "Symbol")).to_have_value("")
        look_over(page)
        press(page, "Undo the removal of adjustment 1")
        expect(field(first, "Symbol")).to_have_value("EXF")
        expect(page.get_by_role("group", name="Adjustment 2")).to_be_visible()
