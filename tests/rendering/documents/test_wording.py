import re
from decimal import Decimal

import pytest
from bs4 import BeautifulSoup
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import noticegen
from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.notice import ADJUSTMENT
from noticegen.core.values.keys import keys_of
from tests.samples import (
    EVENTS,
    NOTICES,
    calculated,
    event,
    pdf_pages,
    placeholder_isin,
    rendered,
    text_of,
    write_event,
    write_venue,
)

THRESHOLD = {"dividend_class": "threshold", "dividend_threshold": "1%"}
LAYOUTS = pytest.mark.parametrize("venue", ["lse", "nasdaq"])


def pages(path):
    return len(pdf_pages(noticegen.render(calculated(path), "pdf")))


def many(count, **keys):
    shares = [
        {"name": f"Example {letter}", "symbol": f"EX{letter}", "currency": "SEK", "market": "XSTO"}
        for letter in "ABCDEFGHIJKL"
    ]
    return [
        {"underlying": share | {"dividend_class": "full"}, "event": event("dividend", amount=f"{number}.35"), **keys}
        for number, share in enumerate(shares[:count], 1)
    ]


AMOUNTS = st.sampled_from(["0.0001", "0.05", "2", "6.25"])
ANY_EVENT = st.one_of(
    st.builds(lambda amount: event("dividend", amount=amount), AMOUNTS),
    st.builds(lambda amount: event("capital-repayment", amount=amount), AMOUNTS),
    st.sampled_from(
        [event("split"), event("split", before="5", after="4"), event("split", before="1000", after="1001")]
    ),
    st.sampled_from(
        [event("rights-issue"), event("rights-issue", subscription_price="900"), event("stated-factor", factor="1")]
    ),
)


@settings(max_examples=120)
@given(
    events=st.lists(ANY_EVENT, min_size=1, max_size=2),
    venue=st.sampled_from(["lse", "nasdaq"]),
    underlying=st.sampled_from([{}, THRESHOLD, {"dividend_class": "extraordinary-only"}]),
    rows=st.sets(st.sampled_from(["EXF4L80,,5", "EXF4X92.50X,,0", "EXF4X,86.10,5", "EXF4L90,,0"]), min_size=1),
    unheld=st.sampled_from(["adjust", "leave"]),
    products=st.sampled_from([["options"], ["futures"], ["options", "futures"]]),
)
def test_sentences_agree_with_the_calculated_figures(
    tmp_path_factory, events, venue, underlying, rows, unheld, products
):
    keys = {
        "event": events,
        "venue": venue,
        "underlying": underlying,
        "without_open_interest": unheld,
        "products": products,
    }
    result = calculated(
        write_event(tmp_path_factory.getbasetemp() / "claims", "\n".join(["ticker,price,oi", *sorted(rows)]), **keys)
    )
    text, figures = text_of(result, "html"), result.to_dict()["adjustments"][0]
    series = figures["series"]
    moves = {Decimal(one["new_price"]).compare(Decimal(one["old_price"])) for one in series}
    claims = {
        "and so decrease": moves == {-1},
        "and so increase": moves == {1},
        "prices decrease": moves == {-1},
        "prices increase": moves == {1},
        "sizes are unchanged": series and all(one["old_size"] == one["new_size"] for one in series),
        "sizes are divided": series and figures["position_multiplier"] == "1",
        "open contract becomes": series and figures["position_multiplier"] != "1",
        "or a Y": any(one["new_marker"] == "Y" for one in series),
        "carry an X": any(one["new_marker"] == "X" for one in series),
        "listed separately": figures["unadjusted"] and series,
        "Exercise": "options" in products or any(one["kind"] != "future" for one in series),
        "futures price": "futures" in products or any(one["kind"] == "future" for one in series),
        "make no adjustment": figures["method"] == "none",
    }
    assert [claim for claim, is_true in claims.items() if claim in text and not is_true] == []
    assert ("outstanding positions" in text) == bool(series)
    assert text.count("No adjustment for") == (not series)


@settings(max_examples=100)
@given(
    happening=ANY_EVENT,
    venue=st.sampled_from(["lse", "nasdaq"]),
    rows=st.sets(
        st.sampled_from(
            [
                "EXF4L80,,,",
                "EXF4X92.50X,,,",
                "EXF4X,,10,",
                "EXF4L0.01,lepo,,",
                "EXF4F0.01X,lepo,,",
                "EXF4L7X,,,9 EXF + 2 EXS",
            ]
        ),
        min_size=1,
    ),
)
def test_sizes_and_multipliers_in_the_text_hold_for_every_row_of_the_annex(tmp_path_factory, happening, venue, rows):
    table = "\n".join(["ticker,kind,size,deliverable", *sorted(rows)])
    result = calculated(write_event(tmp_path_factory.getbasetemp() / "sizes", table, event=happening, venue=venue))
    markdown = rendered(result, "md").decode().replace("*", "").partition("## Annex")[0]
    claims = re.split(r"\n|(?<=[a-z]\.) (?=[A-Z])", markdown)
    for line in result.to_dict()["adjustments"][0]["series"]:
        special = "basket" if line["old_deliverable"] else "low-exercise" if line["kind"] == "lepo" else None
        about_it = [claim for claim in claims if not (special and re.search(f"(not|except) for .*{special}", claim))]
        for claim in about_it:
            if stated := re.search(r"Multiplied by (\d+)|becomes (\d+) contracts", claim):
                assert (stated[1] or stated[2]) == line["position_multiplier"]
            if re.search(r"sizes are unchanged|\| Unchanged", claim):
                assert line["new_size"] == line["old_size"]
            if stated := re.search(r"(?:Adjusted contract size|Contract size after) \| (.*)", claim):
                assert f"{line['new_size']} ({line['new_marker']})" in stated[1]
        if special != "basket":
            summary = " ".join(claim for claim in markdown.splitlines() if re.match(r"\| (Adj|Con|Low).*size", claim))
            assert re.search(rf"\b{line['new_size']}\b", summary)


def test_threshold_after_a_split_is_based_on_the_price_after_the_split(write):
    text = text_of(calculated(write(event=[event("split"), event("dividend")], underlying=THRESHOLD)), "html")
    assert "exceeds 1% of the theoretical price after the split" in text


@LAYOUTS
def test_final_notice_names_its_method_and_shows_its_formula_with_numbers(write, venue):
    text = text_of(calculated(write(venue=venue, event=event("dividend", amount="2.5"), price="85.5")), "html")
    for words in (
        "all outstanding positions",
        "by the ratio method",
        "NOK 2.50",
        "NOK 85.50",
        "(85.50 − 2.50) / (85.50)",
    ):
        assert words.lower() in text.lower()


@LAYOUTS
def test_no_footnote_mark_follows_a_digit(write, venue):
    for kind in EVENTS:
        names = ("number", "date", "ex_date", "factor", "rate", *ADJUSTMENT.keys, *keys_of(EVENT_TYPES[kind]))
        footnotes = {
            name: f"On {name}." for name in names if name not in ("resolved_by", "description", "fx", "price_trades")
        }
        path = write(
            "ticker,price\nEXF4L80,7\n", venue=venue, event=event(kind), footnotes=footnotes, record_date="2024-05-08"
        )
        markdown = noticegen.render(calculated(path), "md").decode()
        assert re.findall(r".{20}[0-9][*$%]*\[\^[0-9]+\](?!:)", markdown) == []
        assert [text for text in footnotes.values() if text.replace("_", "") not in markdown.replace("_", "")] == []


def test_dates_and_amounts_are_kept_on_one_line(write):
    page = noticegen.render(calculated(write()), "html").decode()
    assert '<span class="together">May 7, 2024</span>' in page
    assert '<span class="together">NOK 2.00</span>' in page


def test_58_series_take_two_pages():
    assert pages(NOTICES / "lse-2014-065.yaml") == 2


@LAYOUTS
def test_few_series_stay_on_the_page_of_the_text(write, venue):
    assert pages(write(venue=venue)) == 1


@LAYOUTS
@pytest.mark.parametrize("keys", [{"method": "reduction", "products": "gross return futures"}, {"price": "85.50"}])
def test_more_than_three_adjustments_share_one_explanation(cli, write, venue, keys):
    path = write(venue=venue, series=None, price=None, adjustments=many(12, **keys))
    text = text_of(calculated(path), "html")
    assert text.count("outstanding positions") == 1
    assert "Example L (EXL) Dividend: SEK 12.35 per share" in text
    assert pages(path) <= 2
    cli("render", path, "-f", "pdf")
    cli("verify", "out/event.pdf")
    apart = write(venue=venue, series=None, price=None, adjustments=many(3, **keys))
    assert text_of(calculated(apart), "html").count("outstanding positions") == 3


def test_shared_section_has_one_annex(cli, write, tmp_path):
    adjustments = many(4, method="reduction", products="futures")
    for one in adjustments:
        one["series"] = f"{one['underlying']['symbol']}.csv"
        (tmp_path / one["series"]).write_text(f"ticker,price\n{one['underlying']['symbol']}4X,80\n")
    path = write(price=None, adjustments=adjustments)
    text = text_of(calculated(path), "html")
    assert (text.count("Annex:"), "EXD4X EXD4XX 80.00 75.65 100" in text) == (1, True)
    cli("render", path, "-f", "pdf")
    cli("verify", "out/event.pdf")


def test_no_annex_has_a_column_of_mostly_dashes(write):
    table = f"ticker,isin\nEXF4L80,{placeholder_isin(1)}\nEXF4F,\nEXF4I,\nEXF4X,\n"
    tables = BeautifulSoup(noticegen.render(calculated(write(table)), "html"), "html.parser").select(".series table")
    assert [(len(one.select("tbody tr")), "–" in one.text) for one in tables] == [(1, False), (3, False)]


@LAYOUTS
def test_new_isin_notice_points_to_the_final_one(write, venue):
    table = f"ticker,new isin\nEXF4L80,{placeholder_isin(1)}\n"
    text = text_of(calculated(write(table, venue=venue, stage="new-series", follows="11/24")), "html")
    assert "11/24" in text
    assert "85.50" not in text


def test_correction_opens_with_what_members_must_do(write):
    write(name="first.yaml", price="58.50")
    markdown = noticegen.render(calculated(write(corrects="first.yaml", reason="A slip.")), "md").decode()
    assert markdown.partition("\n# ")[2].split("\n\n")[1].startswith("**Members must replace the terms of 3 series")


def test_venue_with_its_own_name_cites_no_other_exchanges_rules(write, tmp_path):
    keys = {"event": [event("split"), event("dividend")], "underlying": {"market": "XLON"}}
    renamed = text_of(calculated(write(venue=write_venue(tmp_path, extends="lse", name="Example"), **keys)), "html")
    same = text_of(
        calculated(write(venue=write_venue(tmp_path, extends="lse", resting_orders="cancelled"), **keys)), "html"
    )
    for words in ("Corporate Actions Policy", "rule 2.2", "AD class", "Resting orders"):
        assert (words in same, words in renamed) == (True, False)


@pytest.mark.parametrize(
    "notes",
    [
        "Mind this:\n- one\n- two",
        "1. one\n   - inner\n2. two\n\n3) three",
        "First line\nsecond line  \nthird\\\nfourth",
        ["- one\n- two", "- three"],
        "~~gone~~ and a|b\n\n| a | b |\n|---|---|\n| 1 | 2 |",
    ],
)
def test_notes_come_out_alike_on_github_and_in_the_html(write, notes):
    def structure(nodes):
        return [
            (tag.name, " ".join(tag.text.split()))
            for node in nodes
            for tag in node.find_all(True)
            if tag.name != "span"
        ]

    result = calculated(write(notes=["Start.", *([notes] if isinstance(notes, str) else notes), "End."]))
    source = re.search(r"(?s)Start\..*End\.", noticegen.render(result, "md").decode())[0]
    on_github = BeautifulSoup(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(source), "html.parser")
    assert structure(BeautifulSoup(noticegen.render(result, "html"), "html.parser").select(".note")) == structure(
        [on_github]
    )


def test_venue_can_add_a_font_for_other_characters(cli, write, tmp_path):
    pen, font = TTGlyphPen(None), FontBuilder(1000, isTTF=True)
    pen.moveTo((100, 0)), pen.lineTo((100, 700)), pen.lineTo((900, 700)), pen.closePath()
    font.setupGlyphOrder([".notdef", "share"])
    font.setupCharacterMap({ord("株"): "share"})
    font.setupGlyf(dict.fromkeys([".notdef", "share"], pen.glyph()))
    font.setupHorizontalMetrics(dict.fromkeys([".notdef", "share"], (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Example", "styleName": "Regular"})
    font.setupOS2(fsType=0), font.setupPost()
    font.save(tmp_path / "own.ttf")
    path = write(venue=write_venue(tmp_path, extends="nasdaq", font="own.ttf"), underlying={"name": "Example 株"})
    assert "Example 株" in text_of(calculated(path), "pdf")
    cli("render", path, "-f", "pdf")
    cli("verify", "out/event.pdf")
    (tmp_path / "own.ttf").write_text("no font")
    assert "TrueType or OpenType" in cli("check", path, status=1).stderr
