"""Contracts whose deliverable changes, OSI symbols, and the rules of the US and Hong Kong."""

import csv
import io
from functools import partial
from xml.etree import ElementTree

import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

import noticegen
from noticegen.core.contracts.osi import parse_osi
from tests.samples import adjustment, calculated, event, refusal, text_of, write_venue
from tests.world import ACQUIRER, CALL, MERGER, OPTIONS, write_hong_kong, write_us

REVERSE = {"type": "split", "before": "8", "after": "1"}
BASKET = "ticker,deliverable\nEXF1  241220C00050000,{}\n"


@pytest.fixture
def us(tmp_path):
    return partial(write_us, tmp_path)


def new_terms(path):
    lines = (line for one in calculated(path).to_dict()["adjustments"] for line in one["series"])
    return [
        (line["new_ticker"], line["new_deliverable"] or line["new_size"], line["position_multiplier"]) for line in lines
    ]


@pytest.mark.parametrize(
    ("terms", "root", "expected"),
    [
        (event("split"), None, ("EXF 241220C00016670", "100", "3")),
        (event("bonus-issue", new="1", held="1"), None, ("EXF 241220C00025000", "100", "2")),
        (event("split", before="2", after="3"), "EXF1", ("EXF1 241220C00033330", "150", "1")),
        (REVERSE, "EXF1", ("EXF1 241220C00050000", "12 EXF + cash for 0.5 EXF", "1")),
        (event("demerger", value=None), "EXF1", ("EXF1 241220C00050000", "100 EXF + 20 EXS", "1")),
        (MERGER, "EXS1", ("EXS1 241220C00050000", "132 EXS + 420.00 USD + cash for 0.75 EXS", "1")),
        (
            {"type": "merger", "company": {"name": "Example Sea Inc."}, "cash": "61"},
            "EXF",
            (CALL.replace("   ", " "), "6100.00 USD", "1"),
        ),
        (event("extraordinary-dividend"), None, ("EXF 241220C00047000", "100", "1")),
        (event("capital-repayment", amount="0.125"), None, ("EXF 241220C00049880", "100", "1")),
        (event("identifier-change"), None, ("EXN 241220C00050000", "100", "1")),
    ],
)
def test_each_event_has_its_us_method(us, terms, root, expected):
    terms = {key: value for key, value in terms.items() if value}
    path = us(event=terms, new_symbol=root)
    assert new_terms(path)[0] == expected
    assert "factor" not in text_of(calculated(path), "md").lower()


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        (event("dividend"), "It is an ordinary dividend"),
        (event("capital-repayment", amount="0.12"), "at least USD 0.125 per share"),
    ],
)
def test_small_and_ordinary_payments_change_nothing(us, terms, reason):
    result = calculated(us(event=terms))
    assert result.to_dict()["adjustments"][0]["method"] == "none"
    assert reason in text_of(result, "md")


@pytest.mark.parametrize(
    ("held", "terms", "expected"),
    [
        ("12 EXF + cash for 0.5 EXF", {"type": "cash-in-lieu", "amount": "40.01"}, "12 EXF + 20.01 USD"),
        ("50 EXF + 50 EXS", event("split"), "150 EXF + 50 EXS"),
        ("12 EXF + cash for 0.5 EXF", event("split", after="2"), "25 EXF"),
        ("50 EXF + 10.00 USD", event("capital-repayment"), "50 EXF + 322.50 USD"),
    ],
)
def test_contract_with_a_deliverable_keeps_its_strike(us, held, terms, expected):
    root = "EXF1" if terms["type"] == "cash-in-lieu" else "EXF2"
    path = us(BASKET.format(held), event=terms, new_symbol=None if root == "EXF1" else root)
    assert new_terms(path) == [(f"{root} 241220C00050000", expected, "1")]


def test_plain_and_adjusted_contracts_become_two_adjustments(us):
    table = f"ticker,deliverable\n{CALL},\nEXF1  241220C00050000,50 EXF + 50 EXS\n"
    path = us(table, event=event("split", after="2"), new_symbol={"EXF1": "EXF2"})
    assert new_terms(path) == [("EXF 241220C00025000", "100", "2"), ("EXF2 241220C00050000", "100 EXF + 50 EXS", "1")]


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        (OPTIONS, {"event": REVERSE}, "needs a new root"),
        (OPTIONS, {"event": REVERSE, "series": None}, "needs a new root"),
        (OPTIONS, {"event": REVERSE, "new_symbol": "EXFJORD1"}, "an OSI symbol cannot have the root"),
        (OPTIONS, {"event": REVERSE, "new_symbol": {"EXG": "EXG1"}}, "no series has the root EXG"),
        ("ticker\nEXF1  241220C00050000\n", {"event": event("split")}, "has no contract size"),
        ("ticker\nEXF   241320C00050000\n", {"event": event("split")}, "cannot be read"),
        ("ticker\nEXF   241220C0005000\n", {"event": event("split")}, "cannot be read"),
        ("ticker\nOTH   241220C00050000\n", {"event": event("split")}, "is not a series of EXF"),
        (f"ticker,strike\n{CALL},55\n", {"event": event("split")}, "contradicts the ticker"),
        (f"ticker\n{CALL}\n{CALL.replace(' ', '')}\n", {"event": event("split")}, "line 2"),
        (OPTIONS, {"event": {"type": "merger", "cash": "61"}}, "event.company: is missing"),
        (OPTIONS, {"event": {"type": "cash-in-lieu", "amount": "4"}}, "no series has cash for a fraction"),
    ],
)
def test_unreadable_or_incomplete_us_input_is_refused(us, table, keys, words):
    assert words in refusal(us(table, **keys))


@given(
    st.text("ABZ19", min_size=1, max_size=6),
    st.dates(),
    st.sampled_from("CP"),
    st.integers(1, 10**8 - 1),
    st.booleans(),
)
def test_osi_symbol_is_written_as_it_was_read(root, day, kind, strike, is_padded):
    text = f"{root.ljust(6 * is_padded)}{day.year % 100:02}{day:%m%d}{kind}{strike:08}"
    parts = parse_osi(text)
    assert parts.written(parts.is_padded) == text
    assert parse_osi(str(parts)) == parts


@pytest.mark.parametrize(
    ("old", "new"), [(CALL, "EXS1  241220C00050000"), (CALL.replace(" ", ""), "EXS1241220C00050000")]
)
def test_data_files_pad_a_symbol_if_the_old_one_was_padded(us, cli, tmp_path, old, new):
    result = calculated(us(f"ticker\n{old}\n", event=MERGER, new_symbol="EXS1"))
    (row,) = csv.DictReader(io.StringIO(noticegen.render(result, "csv").decode()))
    assert (row["old_ticker"], row["new_ticker"]) == (old, new)
    added = ElementTree.fromstring(noticegen.render(result, "fixml")).findall(".//{*}SecDefUpd")[1]
    assert added.find("{*}Instrmt").get("Sym") == new
    delivered = [(part.get("Qty") or part.get("CashAmt"), part.get("CashTyp")) for part in added.findall("{*}Undly")]
    assert delivered == [("132", None), ("0.75", "DIFF"), ("420.00", "FIXED")]
    (tmp_path / "book.csv").write_text(f"ticker,quantity\n{old},2\nEXFA  241220C00050000,1\n".replace("EXFA", "OTHR"))
    rows = csv.DictReader(io.StringIO(cli("apply", us(event=MERGER, new_symbol="EXS1"), "book.csv").stdout))
    assert [(row["adjusted"], row["new_ticker"]) for row in rows] == [("yes", new), ("no", "")]


@pytest.mark.parametrize("format", ["md", "html", "pdf"])
def test_us_notice_leads_with_each_contracts_terms(us, format):
    text = text_of(calculated(us(event=MERGER, new_symbol="EXS1")), format)
    rows = (
        "Effective date May 7, 2024 Root EXF changes to EXS1 Number of contracts 1 for each held Strike divisor 1 "
        "Multiplier 100 Deliverable per contract 132 EXS + 420.00 USD + cash for 0.75 EXS "
        "Pricing EXS1 = 1.3275 EXS + 4.20 Date"
    )
    assert rows in text


def test_divisor_without_an_exact_decimal_form_is_written_as_a_fraction(us):
    text = text_of(calculated(us(event=event("split", before="3", after="4"), new_symbol="EXF1")), "md")
    assert "Strike divisor 4/3 Multiplier 133.3333" in text


def test_any_venue_may_use_the_deliverable_method(write):
    result = calculated(write("ticker\nEXF4L80\n", venue="lse", event=REVERSE, method="deliverable", price=None))
    assert result.outcomes[0].series[0].new.ticker == "EXF4L80.0000X"
    assert "Deliverable per contract 12 EXF + cash for 0.5 EXF" in text_of(result, "html")


def test_custom_table_of_terms_must_state_the_contracts(us, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/conditions.md.j2").write_text("Ex-date: {{ say.ex_date(a) }}")
    result = calculated(
        us(event=REVERSE, new_symbol="EXF1", series=None, venue=write_venue(tmp_path, extends="occ", layout="parts"))
    )
    with pytest.raises(noticegen.NoticeError, match=r"conditions\.md\.j2.*12 EXF \+ cash for 0\.5 EXF"):
        noticegen.render(result, "md")


def test_long_us_annex_is_on_letter_paper_and_verifies(us, cli, tmp_path):
    table = "ticker\n" + "".join(f"EXF   241220C{strike:05}000\n" for strike in range(1, 601))
    cli("render", us(table, event=MERGER, new_symbol="EXS1"), "-f", "pdf")
    cli("verify", "out/event.pdf")
    with pikepdf.open(tmp_path / "out/event.pdf") as pdf:
        assert {tuple(sorted(map(round, page.mediabox[2:]))) for page in pdf.pages} == {(612, 792)}


def test_hong_kong_size_follows_from_the_new_price(tmp_path):
    result = adjustment(write_hong_kong(tmp_path, event=event("bonus-issue", held="10"), new_symbol="EXA"))
    assert result["factor"] == "0.9091"
    assert [(line["new_ticker"], line["new_price"], line["new_size"]) for line in result["series"]] == [
        ("EXA", "40.91", "1099.9756"),
        ("EXA", "43.18", "1100.0463"),
    ]


@pytest.mark.parametrize(("amount", "method"), [("0.99", "none"), ("1.00", "ratio")])
def test_hong_kong_dividend_counts_from_two_percent_of_the_price_when_it_was_announced(tmp_path, amount, method):
    keys = {"event": {"type": "extraordinary-dividend", "amount": amount}, "new_symbol": "EXA"}
    assert "announcement_price" in refusal(write_hong_kong(tmp_path, **keys))
    result = calculated(write_hong_kong(tmp_path, announcement_price="50", **keys))
    assert result.to_dict()["adjustments"][0]["method"] == method
    assert "at least 2% of HKD 50.00" in text_of(result, "md")


@pytest.mark.parametrize("stage", ["anticipated", "final"])
def test_merger_is_worded_at_each_stage(us, stage):
    terms = {"type": "merger", "company": ACQUIRER} if stage == "anticipated" else MERGER
    text = text_of(calculated(us(event=terms, stage=stage, new_symbol="EXS1")), "md")
    assert ("will change what" in text, "Pricing" in text) == (stage == "anticipated", stage == "final")
