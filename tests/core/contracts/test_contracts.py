"""Baskets, special contracts and other exchanges' rules. Named figures are those that the exchange published."""

import csv

import pytest

from tests.samples import SEA, adjustment, calculated, event, refusal, text_of, write_venue

UNNAMED_BASKET = "ticker,size,deliverable\nEXSB4L60X,100,100 EXS + 50 EXF\n"
BASKET = """ticker,underlying,price,size,deliverable
EXFB4L80X,EXFB,,100,100 EXF + 20 EXS
EXFB4XX,EXFB,86,100,100 EXF + 20 EXS
"""
ON_SEA = {"underlying": SEA, "price": "50"}
EUREX = {"venue": "eurex", "sizes": None, "underlying": {"currency": "EUR", "market": "XEUR", "dividend_class": None}}
ASX = {
    "extends": "eurex",
    "markers": "none",
    "rounding": {"theoretical_size": "4", "factor": "6", "price": "2", "size": {"decimals": "0", "mode": "down"}},
    "keep_size_below": "2%",
}


def column(result, name):
    return [line[name] for line in result["series"]]


@pytest.mark.parametrize(
    ("keys", "delivers"),
    [
        ({"event": event("split")}, "300 EXF + 20 EXS"),
        ({"event": event("bonus-issue", new="1", held="3"), **ON_SEA}, "100 EXF + 26.66666667 EXS"),
        ({"event": event("capital-repayment", amount="5"), **ON_SEA}, "100 EXF + 22.22222222 EXS"),
        ({"event": event("dividend")}, "102.39520823 EXF + 20 EXS"),  # 100 / 0.9766082
        ({"event": event("merger", company={"name": "Nord", "symbol": "EXN"}), **ON_SEA}, "100 EXF + 35 EXN"),
        ({"event": event("merger")}, "195 EXS"),
        (
            {"event": event("demerger", company={"name": "Nord"}), "method": "basket", **ON_SEA},
            "100 EXF + 20 EXS + 4 Nord",
        ),
        ({"event": event("split"), "rounding": {"deliverable": "2"}}, "300 EXF + 20 EXS"),
    ],
)
def test_event_on_one_share_of_a_basket_changes_only_what_is_delivered(write, keys, delivers):
    option, future = adjustment(write(BASKET, **keys))["series"]
    assert (option["new_ticker"], option["new_size"], option["position_multiplier"]) == ("EXFB4L80.00Y", "100", "1")
    assert (future["new_price"], future["old_deliverable"]) == ("86.00", "100 EXF + 20 EXS")
    assert option["new_deliverable"] == delivers


def test_reduction_lowers_a_baskets_price_by_the_shares_part(write):
    result = adjustment(write(BASKET, event=event("dividend", amount="5"), method="reduction", **ON_SEA))
    assert column(result, "new_price") == ["79.00", "85.00"]
    assert column(result, "new_deliverable") == ["100 EXF + 20 EXS"] * 2


def test_plain_contracts_beside_baskets_keep_their_own_rule(write):
    result = adjustment(write(BASKET + "EXF4L90,EXF,,100,100 EXF\n", event=event("split")))
    assert column(result, "position_multiplier") == ["1", "1", "3"]
    assert [result["series"][2][name] for name in ("new_ticker", "old_deliverable")] == ["EXF4L30.00X", None]


@pytest.mark.parametrize("name", ["next.csv", "next.xlsx"])
def test_basket_is_remembered_from_one_event_to_the_next(cli, write, name):
    cli("calc", write(event=event("demerger"), method="basket", new_symbol="EXFB"), "--new-series", name)
    result = adjustment(write(series=name, event=event("split"), **ON_SEA))
    assert column(result, "new_ticker") == ["EXFB4L80.00Y", "EXFB4X92.50Z", "EXFB4XY"]
    assert column(result, "new_deliverable") == ["100 EXF + 60 EXS", "107 EXF + 64.2 EXS", "100 EXF + 60 EXS"]


def test_trades_in_a_basket_keep_their_price(cli, write, tmp_path):
    (tmp_path / "trades.csv").write_text("ticker,price\nEXFB4XX,84.35\n")
    restated = cli("apply", write(BASKET, event=event("split")), "trades.csv").stdout
    (row,) = csv.DictReader(restated.splitlines())
    assert (row["new_ticker"], row["new_price"]) == ("EXFB4XY", "84.35")


@pytest.mark.parametrize(
    ("table", "keys", "says"),
    [
        (BASKET, {"event": event("close-out")}, "use the event cash-takeover-in-basket"),
        (BASKET, {"underlying": {"symbol": "EXD", "name": "Sund"}}, "has no EXD"),
        (
            BASKET.replace("EXFB,", ","),
            {"event": event("split", before="1000000", after="1"), "rounding": {"deliverable": "2"}},
            "rounds-to-zero",
        ),
        ("ticker,deliverable\nEXF4L80,100 EXF and 20\n", {}, "has no EXF"),
        (UNNAMED_BASKET, {"new_symbol": {"EXS": "EXSC"}}, "the symbol in EXSB4L60X could be EXS or EXSB"),
        ("EXSB4L60X", {}, "A series on a basket needs the columns underlying and deliverable"),
        ("ticker,deliverable\nEXF4L80,1 000 EXF\n", {}, "is not a deliverable"),
        ("ticker,new ticker\nEXF4L80,EXF4L78.10X\n", {}, '"EXF4L78.10X" differs from EXF4L78.13X'),
        ("ticker\nEXF4B30Y80\n", {}, "which its month lacks"),
        ("ticker,expiry\nEXF4G05Y80,2024-07-12\n", {}, "day 5"),
        ("ticker,kind\nEXF4L0.01,lepo\n", {"event": event("split"), "price": None}, "price: is missing"),
        ("ticker,kind\nEXF4L0.01,lepo\n", {"method": "reduction"}, "keeps its strike"),
        ("ticker,kind\nEXF4L85,lepo\n", {}, "not below the share's price"),
        ("EXF4L80", {"rounding": {"price": {"decimals": "2", "step": "0.05"}}}, "either decimals or step"),
        ("EXF4L80", {"event": event("merger", cash="5")}, "event.value: is missing"),
        ("EXF4L80", {"event": event("identifier-change", company={"symbol": "EXF"})}, "called now"),
        ("EXF4L80", {"event": [event("identifier-change"), event("split")]}, "last"),
        ("EXF4L80", {"record_date": "2024-05-08", "payment_date": "2024-05-07"}, "before the record date"),
    ],
)
def test_impossible_or_incomplete_terms_are_refused(write, table, keys, says):
    assert says in refusal(write(table, **keys))


def test_basket_is_called_as_its_ticker_has_it_when_the_table_does_not_name_it(write):
    text = text_of(calculated(write(UNNAMED_BASKET)), "html")
    assert "basket EXSB " in text
    assert "basket EXS " not in text


def test_renaming_changes_the_symbol_and_nothing_else(write):
    table = "ticker,underlying,deliverable\nEXF4L80,,\nEXF4X92.5W,,\nEXFB4L80X,EXFB,100 EXF + 20 EXS\n"
    result = adjustment(write(table, event=event("identifier-change"), sizes=None))
    assert column(result, "new_ticker") == ["EXN4L80", "EXN4X92.5W", "EXFB4L80X"]
    assert result["series"][2]["new_deliverable"] == "100 EXN + 20 EXS"


def test_mediobanca_merger_for_cash_and_shares_with_dividend_futures(write):
    table = "ticker,kind,strike,price,size\nME9,option,3.20,,500\nM2EG,dividend future,,2.745,1000\n"
    terms = event("merger", new="2533", held="1000", cash="0.90", value="8.366")
    result = adjustment(write(table, event=terms, **EUREX))
    assert result["factor"] == "0.37870492"
    assert (column(result, "new_price"), column(result, "new_size")) == (["1.21", "1.040"], ["1320.2892", "2640.5783"])


@pytest.mark.parametrize(("cash", "checks"), [("67", []), ("67.01", ["mostly-cash"])])
def test_offer_of_mostly_cash_gets_a_warning(write, cash, checks):
    result = calculated(write(event=event("merger", new="1", held="1", cash=cash, value="33")))
    assert [finding.check for finding in result.findings] == checks


@pytest.mark.parametrize(
    ("terms", "price", "size"),
    [
        (event("extraordinary-dividend", amount="1.00", ordinary="0"), "40.96", "102.5031"),
        (event("stated-factor", factor="0.37598204"), "0.0378", "660.0002"),
    ],
    ids=["Colruyt", "Meyer Burger"],
)
def test_low_exercise_price_option_keeps_its_strike(write, terms, price, size):
    line = adjustment(write("ticker,kind,strike,size\nEXF,lepo,0.01,100\n", event=terms, price=price, **EUREX))[
        "series"
    ][0]
    assert (line["new_price"], line["new_size"]) == ("0.01", size)


def test_equalisation_settles_what_rounding_takes_from_an_options_size(cli, write):
    table = "ticker,kind,strike,price,size\nEXF,call,80,7.35,100\nEXF,put,80,,100\nEXFF,future,,86,100\n"
    keys = {"event": event("capital-repayment", amount="5"), "date": "2026-05-05", "ex_date": "2026-05-06"}
    path = write(table, **keys, **EUREX)
    assert column(adjustment(path), "equalisation") == ["1.46", None, None]
    assert "equalisation = 7.35 × (100 − 106 × 0.94152047) = 1.461401823 -> 1.46" in cli("calc", path).stdout


def test_weekly_and_gross_return_tickers_are_read(write):
    result = adjustment(
        write("ticker\nEXF4G05Y85\nEXF4S12Y92.50X\nEXF4G85\n4EXF5FX\n", event=event("split", before="2"))
    )
    assert column(result, "new_ticker") == ["EXF4G05Y56.67X", "EXF4S12Y61.67Y", "EXF4G56.67X", "4EXF5FY"]
    assert column(result, "expiry") == ["2024-07-05", "2024-07-12", None, None]


@pytest.mark.parametrize(("ex_date", "ticker"), [("2009-07-01", "EXF9L4.09X"), ("2009-07-02", "EXF9L4.086X")])
def test_nasdaqs_euro_contracts_have_three_decimals_from_july_2009(write, ex_date, ticker):
    keys = {
        "underlying": {"currency": "EUR", "market": "XHEL"},
        "event": event("dividend", amount="0.30"),
        "price": "4.20",
    }
    assert column(adjustment(write("EXF9L4.40", date="2009-06-30", ex_date=ex_date, **keys)), "new_ticker") == [ticker]


@pytest.mark.parametrize(
    ("terms", "price", "strike", "expected"),
    [
        (
            event("extraordinary-dividend", amount="0.02", ordinary="0.095"),
            "4.7272",
            "4.00",
            ("0.995683", "3.98", "100"),
        ),
        (
            event("extraordinary-dividend", amount="0.035", ordinary="0.075"),
            "3.1814",
            "4.00",
            ("0.988733", "3.95", "100"),
        ),
        (event("merger", new="6275", held="10000"), None, "1.90", ("1.593625", "3.03", "62")),
    ],
    ids=["IOOF", "Telstra", "Oil Search"],
)
def test_asx_goes_by_the_theoretical_size(write, tmp_path, terms, price, strike, expected):
    keys = EUREX | {"venue": write_venue(tmp_path, **ASX), "event": terms, "price": price}
    result = adjustment(write(f"ticker,kind,strike,size\nEXF,call,{strike},100\n", **keys))
    assert (result["factor"], *column(result, "new_price"), *column(result, "new_size")) == expected


def test_size_that_grows_by_exactly_the_venues_limit_is_adjusted(write, tmp_path):
    keys = EUREX | {"venue": write_venue(tmp_path, **ASX), "event": event("bonus-issue", new="1", held="50")}
    assert column(adjustment(write("ticker,kind,strike,size\nEXF,call,80,100\n", **keys)), "new_size") == ["102"]


def test_nse_rounds_to_a_tick_and_has_no_markers(write, tmp_path):
    venue = write_venue(tmp_path, extends="eurex", markers="none", rounding={"price": {"step": "0.05"}, "size": "0"})
    keys = EUREX | {"venue": venue, "event": event("stated-factor", factor="0.990610")}
    result = calculated(write("ticker,kind,strike,size\nM&M,call,1400,500\nM&M,call,1300,500\n", **keys))
    first = result.to_dict()["adjustments"][0]
    assert (column(first, "new_price"), column(first, "new_size")) == (["1386.85", "1287.80"], ["505", "505"])
    text = text_of(result, "md")
    assert "to the nearest multiple of 0.05" in text
    assert "version" not in text


def test_new_tickers_come_from_the_table_where_they_are_product_codes(write, tmp_path):
    venue = write_venue(tmp_path, extends="lse", tickers="product-code")
    line = adjustment(write("ticker,new ticker,kind,strike\nAB1,AB7,call,80\n", venue=venue))["series"][0]
    assert (line["new_ticker"], line["new_marker"]) == ("AB7", "X")


def test_record_and_payment_dates_are_printed_and_reported(write):
    result = calculated(write(record_date="2024-05-08", payment_date="2024-05-21"))
    assert "The record date is May 8, 2024, and the payment date May 21, 2024." in text_of(result, "html")
    assert result.to_dict()["adjustments"][0]["record_date"] == "2024-05-08"
