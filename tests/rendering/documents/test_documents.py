import csv
import io
import re

import openpyxl
import pytest

import noticegen
from noticegen.core.notices.kind import STAGES
from tests.samples import EVENTS, NOTICES, calculated, event, text_of

PRICED = "ticker,price\nEXF4L80,7.25\nEXF4X,86.10\n"
MARKUP = r"""<b>A&amp;B</b> *x* _y_ $1 | "q" {{ 7*7 }} [a](http://example.com) `c` \ ~~z~~ #1"""


@pytest.mark.parametrize("venue", ["lse", "nasdaq"])
@pytest.mark.parametrize("kind", EVENTS)
def test_every_event_renders_at_every_stage_and_as_a_correction(write, kind, venue):
    for stage in (stage for stage in STAGES if stage != "information"):
        keys = {"venue": venue, "event": event(kind), "stage": stage, "follows": "11/24"}
        keys["reason"] = "The company withdrew it." if stage == "cancellation" else None
        first = calculated(write(PRICED, name="first.yaml", **keys))
        second = calculated(write(PRICED, **keys | {"corrects": "first.yaml", "reason": "A mistake.", "price": "86"}))
        for result in (first, second):
            text, figures = text_of(result, "html"), result.to_dict()["adjustments"][0]
            assert not re.search(r"None|\{[{%]|[\ue000\ue001]|\*\*| [,.] |\(\)", text)
            assert (figures["factor"] or "Example Fjord") in text
            has_changed = result is first or any(change.field for change in result.changes)
            assert ("EXF4L80" in text) == (stage in ("final", "new-series") and has_changed)


@pytest.mark.parametrize("venue", ["lse", "nasdaq"])
@pytest.mark.parametrize("kind", EVENTS)
def test_anticipated_notice_renders_with_no_terms_and_no_ex_date(write, kind, venue):
    terms = {key: value for key, value in event(kind).items() if key in ("type", "company", "reason")}
    text = text_of(calculated(write(venue=venue, event=terms, stage="anticipated", price=None, ex_date=None)), "html")
    assert "None" not in text
    assert ("last trading day" if kind == "close-out" else "ex-date") in text


@pytest.mark.parametrize("venue", ["lse", "nasdaq"])
def test_no_adjustment_notice_says_so_and_has_no_annex(write, venue):
    text = text_of(calculated(write(venue=venue, underlying={"dividend_class": "extraordinary-only"})), "md")
    assert "no adjustment" in text.lower()
    assert "EXF4L80" not in text


@pytest.mark.parametrize("venue", ["lse", "nasdaq"])
def test_second_marker_is_mentioned_only_where_a_series_gets_it(write, venue):
    with_x, without = (text_of(calculated(write(table, venue=venue)), "html") for table in ("EXF4L80X", "EXF4L80"))
    assert re.search(r"\bY\b", with_x)
    assert not re.search(r"\bY\b", without)


def test_markdown_has_latex_formulas(write):
    assert rb"\dfrac{" in noticegen.render(calculated(write(venue="lse")), "md")


@pytest.mark.parametrize("format", ["md", "html", "pdf"])
@pytest.mark.parametrize("venue", ["lse", "nasdaq"])
def test_markup_in_a_name_prints_literally(write, venue, format):
    text = text_of(calculated(write(venue=venue, underlying={"name": MARKUP})), format)
    assert MARKUP.replace(" ", "") in text.replace(" ", "")


def test_notes_take_markdown_but_no_html_images_or_other_links(write):
    notes = "**Bold** [ok](https://example.com) [no](javascript:x) ![i](https://example.com/i.png) <script>x</script>"
    page = noticegen.render(calculated(write(notes=notes)), "html").decode()
    assert '<strong>Bold</strong> <a href="https://example.com">ok</a>' in page
    assert not re.search(r'<script|<img|href="javascript', page)


def test_csv_and_xlsx_annexes_have_the_results_figures(write):
    result = calculated(write(PRICED))
    rows = list(csv.DictReader(io.StringIO(noticegen.render(result, "csv").decode())))
    assert [(row["symbol"], row["new_ticker"], row["new_price"]) for row in rows] == [
        ("EXF", "EXF4L78.13X", "78.13"),
        ("EXF", "EXF4XX", "84.09"),
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(noticegen.render(result, "xlsx")))["Annex"]
    assert [cell.value for cell in sheet[1]] == list(rows[0])
    assert (sheet["E2"].value, str(sheet["G2"].value), sheet["G2"].number_format) == ("EXF4L78.13X", "78.13", "0.00")


def test_no_workbook_cell_is_a_formula(write):
    book = openpyxl.load_workbook(io.BytesIO(noticegen.render(calculated(write(title="=1+1")), "xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


@pytest.mark.parametrize("name", ["lse-2014-091", "nasdaq-49-15", "correction", "own-venue"])
def test_web_page_fits_a_phone_and_loads_nothing(browser, name):
    with browser.new_page(viewport={"width": 360, "height": 700}) as page:
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.set_content(noticegen.render(calculated(NOTICES / f"{name}.yaml"), "html").decode())
        assert page.evaluate("[document.documentElement.scrollWidth, document.scripts.length]") == [360, 0]
        assert [url for url in requests if not url.startswith("data:")] == []
