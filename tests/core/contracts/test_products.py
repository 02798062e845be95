"""Products have types, and a venue has rules for each."""

import pytest

import noticegen
from noticegen.reading.values.products import products_named
from noticegen.verification import verify_pdf
from tests.samples import adjustment, calculated, event, refusal, text_of, write_venue

TABLE = "ticker,price\nEXF4L110,\nEXF4L,116.40\n4EXF4L,120.72\n"
MIXED = {
    "table": TABLE,
    "underlying": {"dividend_class": "extraordinary-only"},
    "event": event("extraordinary-dividend", amount="5", ordinary="4.50"),
    "price": "120",
}


def lines(path):
    return [
        (part["method"], [(line["new_ticker"], line["new_price"], line["new_size"]) for line in part["series"]])
        for part in calculated(path).to_dict()["adjustments"]
    ]


@pytest.mark.parametrize(
    ("label", "types"),
    [
        ("Stock Options", ["option"]),
        ("listed options and futures", ["option", "future"]),
        ("gross return futures and forwards", ["gross future", "gross forward"]),
        ("futures and Gross-Return futures", ["future", "gross future"]),
        ("single stock dividend futures", ["dividend-future"]),
        ("Optionen", []),
        ("options and Terminkontrakte", []),
    ],
)
def test_product_types_are_read_from_a_label(label, types):
    assert [f"{'gross ' * p.gross_return}{p.type}" for p in products_named(label) if p.is_known] == types


@pytest.mark.parametrize("products", [None, "all", ["options", "futures"], "options, futures and gross return futures"])
def test_gross_return_future_is_reduced_beside_the_others(write, products):
    path = write(**MIXED, products=products)
    assert lines(path) == [
        ("ratio", [("EXF4L105.24X", "105.24", "105"), ("EXF4LX", "111.36", "105")]),
        ("reduction", [("4EXF4LX", "111.22", "100")]),
    ]
    result = calculated(path)
    assert result.findings == ()
    assert "positions in gross return futures on Example Fjord ASA (EXF) by the reduction" in text_of(result, "md")
    assert len(verify_pdf(noticegen.render(result, "pdf"), "notice.pdf").result.outcomes) == 2


def test_adjustment_split_by_method_equals_two_adjustments_written_separately(write, tmp_path):
    together = calculated(write(**MIXED, products=["options", "futures", "gross return futures"])).to_dict()
    (tmp_path / "gross.csv").write_text("ticker,price\n4EXF4L,120.72\n")
    gross = {"products": "gross return futures", "method": "reduction", "series": "gross.csv"}
    keys = MIXED | {"table": TABLE.replace("4EXF4L,120.72\n", "")}
    assert together == calculated(write(**keys, adjustments=[{"products": ["options", "futures"]}, gross])).to_dict()


def test_ordinary_dividend_adjusts_only_gross_return_contracts(write):
    path = write(**MIXED | {"event": event("dividend", amount="4.50"), "price": None})
    assert lines(path) == [("none", []), ("reduction", [("4EXF4LX", "116.22", "100")])]


def test_other_events_adjust_gross_return_like_the_rest(write):
    ((method, series),) = lines(write(TABLE, event=event("split", before="2"), price=None))
    assert (method, series[2]) == ("ratio", ("4EXF4LX", "80.48", "150"))


@pytest.mark.parametrize(("order", "price"), [(1, "57.36"), (-1, "54.36")])
def test_gross_return_takes_the_cash_and_a_split_in_their_order(write, order, price):
    events = [event("capital-repayment", amount="6"), event("split", after="2")][::order]
    accept = {"unsure-rule": "The rulebook has it so."}
    result = calculated(write("ticker,price\n4EXF4L,120.72\n", event=events, price=None, accept=accept))
    (part,) = result.to_dict()["adjustments"]
    assert (part["method"], part["series"][0]["new_price"]) == ("reduction-and-ratio", price)
    assert part["position_multiplier"] == "2"
    assert "reduced by the full cash amount and multiplied" in text_of(result, "md")
    verify_pdf(noticegen.render(result, "pdf"), "notice.pdf")


def test_fair_value_of_gross_return_deducts_no_dividends(write):
    model = {"rate": "0%", "dividends": {"ex_date": "2024-08-29", "amount": "1.70"}}
    path = write("ticker,expiry\nEXF4L,2024-12-20\n4EXF4L,2024-12-20\n", event=event("close-out", fair_value=model))
    assert [line["new_price"] for line in adjustment(path)["series"]] == ["83.80", "85.50"]
    assert "For gross return contracts, no dividends are deducted" in text_of(calculated(path), "md")


def test_stated_types_decide_the_method_and_the_words(write):
    products = [
        {"type": "future", "label": "Terminkontrakte"},
        {"type": "future", "label": "BR", "gross_return": "true"},
    ]
    path = write("ticker,product,price\nEXF4L,Terminkontrakte,86\nEXFG4L,BR,86\n", products=products)
    assert lines(path) == [("ratio", [("EXF4LX", "83.99", "102")]), ("reduction", [("EXFG4LX", "84.00", "100")])]
    assert "Exercise" not in text_of(calculated(path), "md")
    verify_pdf(noticegen.render(calculated(path), "pdf"), "notice.pdf")


def test_word_that_names_no_type_is_worded_as_every_type(write):
    text = text_of(calculated(write(series=None, products=["Optionen", "Terminkontrakte"])), "md")
    assert "positions in Optionen and Terminkontrakte" in text
    assert "Exercise, forward and futures prices" in text


@pytest.mark.parametrize(
    ("by_product", "words"),
    [
        ({"gross": {"deducts_dividends": "false"}}, "is not a key here"),
        ({"future": {"methods": {"split": "reduction"}}}, "does not apply to the event split"),
        ({"future": {"methods": {"divident": "reduction"}}}, 'Did you mean "dividend"'),
    ],
)
def test_rule_that_cannot_apply_is_refused(write, tmp_path, by_product, words):
    assert words in refusal(write(venue=write_venue(tmp_path, extends="lse", by_product=by_product)))


def test_venue_states_a_method_for_a_type(write, tmp_path):
    venue = write_venue(tmp_path, extends="lse", by_product={"future": {"methods": {"dividend": "reduction"}}})
    assert [method for method, _ in lines(write(venue=venue))] == ["ratio", "reduction"]


def test_follow_up_of_a_divided_adjustment_asks_for_one_price(write, cli):
    path = write(stage="anticipated", price=None, series=None, products=["options", "gross return futures"])
    assert cli("next", path).stdout.count("price:  # fill in") == 1


@pytest.mark.parametrize(
    ("old", "new", "expiry"),
    [
        ("EXF4LC", "EXF4LCX", None),
        ("EXF4LCX", "EXF4LCY", None),
        ("EXF420X", "EXF420XX", "2024-12-20"),
        ("EXF420L79.500E", "EXF420L77.64EX", "2024-12-20"),
        ("EXF420X79.500AX", "EXF420X77.64AY", "2024-12-20"),
    ],
)
def test_cash_settled_and_flexible_tickers_are_adjusted(write, old, new, expiry):
    (line,) = adjustment(write(old))["series"]
    assert (line["new_ticker"], line["expiry"]) == (new, expiry)


def test_c_is_a_marker_where_the_venue_has_it_as_one(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", markers=list("ABCD"))
    assert adjustment(write("EXF4LC", venue=venue, sizes={"C": "100"}))["series"][0]["new_ticker"] == "EXF4LD"


EUREX = {"venue": "eurex", "sizes": None}


def test_eurex_rounds_strikes_in_pence_to_whole_pence(write):
    """Compass Group, June 2017, as Eurex published it."""
    events = [event("capital-repayment", amount="GBP 0.61"), event("split", before="26", after="25")]
    table = "ticker,kind,strike,size,price\nCPG,call,720,1000,\nCPGG,future,,1000,1677.4519\n"
    keys = {"underlying": {"currency": "GBX", "market": None}, "date": "2017-06-26", "ex_date": "2017-06-27"}
    series = adjustment(write(table, **EUREX, **keys, event=events, price="GBX 1674"))["series"]
    assert [line["new_price"] for line in series] == ["722", "1680.9792"]


@pytest.mark.parametrize(("day", "price"), [("2025-09-29", "1.187"), ("2025-10-29", "1.1865")])
@pytest.mark.parametrize("column", ["kind", "product"])
def test_eurex_dividend_futures_have_four_decimals_from_october_2025(write, day, price, column):
    """The second is Inditex, as Eurex published it."""
    keys = {"underlying": {"currency": "EUR", "market": None, "dividend_class": None}, "price": "49.22"}
    keys |= {
        "date": day,
        "ex_date": day[:-2] + "30",
        "event": event("extraordinary-dividend", amount="0.55", ordinary="0.29"),
    }
    table = f"ticker,{column},size,price\nI4XD,dividend futures,1000,1.2000\n"
    assert adjustment(write(table, **EUREX, **keys))["series"][0]["new_price"] == price


@pytest.mark.parametrize("rows", ["Sum,call,140,200\n", "SUM,,140,200\nSUM,,150,200\n"])
def test_row_labelled_as_a_sum_is_refused(write, rows):
    assert "looks like a sum" in refusal(write(f"ticker,kind,strike,size\nEXF,call,80,100\n{rows}", **EUREX))
