"""These tests hold the manual's reference pages against the code: their tables, worked examples and links."""

import json
import re
from pathlib import Path

import pytest

from noticegen.core.events import EVENT_TYPES
from noticegen.core.methods.choice import METHODS
from noticegen.core.notices.notice import ADJUSTMENT, NOTICE
from noticegen.core.values.findings import ACCEPTABLE
from noticegen.reading.definitions.schema import json_schema
from noticegen.reading.definitions.venue_file import BUILT_IN
from noticegen.reading.definitions.venue_keys import VENUE_FILE
from noticegen.reading.tables import instrument_list
from noticegen.reading.tables.series_file import SERIES_COLUMNS
from noticegen.rendering.data.book import ADDED_COLUMNS
from tests.samples import NOTICES, adjustment, calculated, event
from tests.test_published import REPRODUCED

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def words_in_code(*names):
    text = "".join((ROOT / "docs" / name).read_text("utf-8") for name in names)
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def section_of(place):
    page, _, heading = place.partition("#")
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.search(rf"(?ms)^#+ {re.escape(heading)}\n(.*?)(?=^#+ |\Z)", text)[1]


def first_column(place, header):
    """Return the names in the first column of the tables with that header."""
    tables = re.findall(rf"(?ms)^\| {re.escape(header)} \|.*?\n(.*?)(?:\n\n|\Z)", section_of(place))
    return {
        name for row in "\n".join(tables).splitlines() for name in re.findall(r"`([\w.-]+)(?:\[])?`", row.split("|")[1])
    }


def names(columns):
    return {column.name for column in columns}


LIST_ONLY_COLUMNS = names(instrument_list._COLUMNS) - names(SERIES_COLUMNS)
TABLES = {
    ("event-file.md#The notice", "Key"): NOTICE.keys.keys() - ADJUSTMENT.keys.keys(),
    ("event-file.md#An adjustment", "Key"): {*ADJUSTMENT.keys, "underlying.dividend_class"},
    ("event-file.md#Series", "Column"): names(SERIES_COLUMNS) - {"ticker"} | {"version"},
    ("event-file.md#Checks", "Warning"): ACCEPTABLE.keys() - {"series-collision", "same-action"},
    ("calculation.md#Methods", "Method"): METHODS.keys(),
    ("calculation.md#Events", "`type`"): EVENT_TYPES.keys(),
    ("venues.md#Keys", "Key"): VENUE_FILE.keys.keys() - {"changes", "markets", "currencies"},
    ("members.md#The table", "Column"): {*ADDED_COLUMNS},
    ("market.md#The instrument list", "Column"): LIST_ONLY_COLUMNS | {"underlying", "currency", "product"},
}


@pytest.mark.parametrize(("place", "header"), TABLES)
def test_table_in_the_manual_lists_exactly_the_names_that_the_code_declares(place, header):
    assert first_column(place, header) == TABLES[place, header]


def test_json_has_exactly_the_fields_that_the_manual_lists():
    result = calculated(NOTICES / "lse-2014-065.yaml").to_dict()
    first = result["adjustments"][0]
    for header, fields in {"Field": result, "In an adjustment": first, "In a series": first["series"][0]}.items():
        assert first_column("outputs.md#The JSON result", header) == fields.keys()


def test_every_nested_key_is_documented():
    schema = json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part["properties"]}
    assert keys - words_in_code("event-file.md", "calculation.md") == set()


DIVIDEND = {"event": {"type": "dividend", "amount": "12"}, "price": "100"}
THRESHOLD = {"dividend_class": "threshold", "dividend_threshold": "10%"}
REPAID = [event("capital-repayment", amount="6"), event("split", before="11", after="10")]
EUREX = {"venue": "eurex", "sizes": None, "underlying": {"market": None}}
ASX = EUREX | {"venue": str(NOTICES / "venues/asx-like.yaml"), "event": event("dividend", amount="3"), "price": "100"}
BASKET = {"table": "ticker,price,deliverable\nEXF4X,80,100 EXF + 20 EXS\n", "underlying": {"symbol": "EXS"}}
LEPO = {
    "table": "ticker,kind,strike,size\nEXF,lepo,0.01,100\n",
    "event": event("dividend", amount="1"),
    "price": "40.96",
}
BESIDE_A_MERGER = {
    "table": "ticker,price\n4EXF4X,120.00\n",
    "event": [event("dividend", amount="6"), event("merger", new="2", held="1")],
}
OPTION = {"table": "ticker,kind,strike,price,size\nEXF,call,100,2.50,100\n"}


@pytest.mark.parametrize(
    ("heading", "keys", "figure"),
    [
        ("Events", DIVIDEND, "0.8800000"),
        ("Events", DIVIDEND | {"underlying": THRESHOLD}, "0.9777778"),
        ("Events", {"event": REPAID, "price": "66.50"}, "1.0007519"),
        ("Gross return contracts", BESIDE_A_MERGER, "57.00"),
        ("Baskets", BASKET | {"event": event("split")}, "100 EXF + 60 EXS"),
        ("Special contracts", EUREX | LEPO, "102.5031"),
        ("Special contracts", ASX | OPTION, "0.23"),
        ("Rounding", ASX | OPTION, "103.0928"),
    ],
)
def test_worked_example_is_what_noticegen_calculates(write, heading, keys, figure):
    assert f'"{figure}"' in json.dumps(adjustment(write(**keys)))
    assert figure in section_of(f"calculation.md#{heading}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_in_the_manual_has_a_target(page):
    for file, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else ()
        assert not anchor or anchor in (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings), anchor


def test_readmes_event_file_gives_the_factor_in_its_picture(tmp_path):
    (tmp_path / "event.yaml").write_text(re.search(r"(?s)```yaml\n(.*?)```", PAGES[0].read_text("utf-8"))[1])
    assert adjustment(tmp_path / "event.yaml")["factor"] == "0.9853784"


def test_specimen_message_is_imported_as_the_manual_says(cli, monkeypatch):
    monkeypatch.chdir(ROOT / "notices/market")
    command = re.search(r"(?m)^noticegen (import .*) >", (ROOT / "docs/market.md").read_text("utf-8"))[1]
    printed = cli(*command.split()).stdout
    assert "amount: SEK 2.25" in printed
    assert "ex_date: 2025-05-13" in printed


def test_readme_counts_the_published_adjustments_that_are_tested():
    rows = re.findall(r"(?m)^\|[^|]+\|[^|`]*`([^`]+)`[^|]*\| (\d+) \|$", PAGES[0].read_text("utf-8"))
    assert {venue: int(count) for venue, count in rows if int(count) or venue in BUILT_IN} == REPRODUCED
