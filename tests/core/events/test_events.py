"""Each expected figure is worked from docs/calculation.md with a cum price of 85.50."""

import pytest

from tests.samples import adjustment, calculated, event

THRESHOLD = {"dividend_class": "threshold", "dividend_threshold": "1%"}


def tickers(result):
    return [series["new_ticker"] for series in result["series"]]


@pytest.mark.parametrize(
    ("kind", "underlying", "factor"),
    [
        ("dividend", {}, "0.9766082"),
        ("dividend", THRESHOLD, "0.9864729"),
        ("extraordinary-dividend", {}, "0.9415205"),
        ("extraordinary-dividend", {"dividend_class": "extraordinary-only"}, "0.9640719"),
        ("extraordinary-dividend", THRESHOLD, "0.9510308"),
        ("capital-repayment", {}, "0.9269006"),
        ("split", {}, "0.3333333"),
        ("bonus-issue", {}, "0.8000000"),
        ("rights-issue", {}, "0.9403509"),
        ("partial-tender", {}, "0.9576023"),
        ("demerger", {}, "0.9265497"),
        ("merger", {}, "0.5714286"),
        ("stated-factor", {}, "0.7500000"),
    ],
)
def test_each_event_gives_its_documented_factor(write, kind, underlying, factor):
    assert adjustment(write(event=event(kind), underlying=underlying))["factor"] == factor


@pytest.mark.parametrize(
    "keys",
    [
        {"underlying": {"dividend_class": "extraordinary-only"}},
        {"underlying": THRESHOLD | {"dividend_threshold": "10%"}},
        {"event": event("rights-issue", subscription_price="85", dividend_disadvantage="0.50")},
        {"event": event("partial-tender", offer_price="85.50")},
    ],
)
def test_no_adjustment_is_a_result_without_series(write, keys):
    result = adjustment(write(**keys))
    assert (result["method"], result["factor"], result["series"]) == ("none", None, [])


def test_prices_use_the_factor_as_printed_and_ties_round_up(write):
    path = write("ticker\nEXF4L10.10\n", price="100", event=event("dividend", amount="5.004"), rounding={"factor": "2"})
    assert tickers(adjustment(path)) == ["EXF4L9.60X"]  # 10.10 × 0.95 = 9.595


def test_x_is_read_as_a_month_before_it_is_read_as_a_marker(write):
    assert tickers(adjustment(write("ticker\nEXFF4X\nEXFF4UX\nEXF4X80X\n"))) == ["EXFF4XX", "EXFF4UY", "EXF4X78.13Y"]


def test_whole_number_split_multiplies_positions_only_where_the_venue_does(write):
    nasdaq, lse = (adjustment(write(event=event("split"), venue=venue)) for venue in ("nasdaq", "lse"))
    assert (nasdaq["position_multiplier"], nasdaq["sizes"][0]["new_size"]) == ("3", "100")
    assert (lse["position_multiplier"], lse["sizes"][0]["new_size"]) == ("1", "300")


def test_reduction_lowers_prices_by_the_amount_and_needs_no_price(write):
    line = adjustment(write("ticker,price\nEXF4X,86.10\n", method="reduction", price=None))["series"][0]
    assert (line["new_ticker"], line["new_price"], line["new_size"]) == ("EXF4XX", "84.10", "100")


def test_basket_keeps_prices_and_states_what_a_contract_delivers(write):
    result = adjustment(write(event=event("demerger"), method="basket"))
    assert tickers(result)[0] == "EXF4L80.00X"
    assert [size["basket"][0]["shares"] for size in result["sizes"]] == ["20", "21.4"]


def test_merger_puts_the_acquirer_in_each_ticker(write):
    assert tickers(adjustment(write(event=event("merger")))) == ["EXS4L45.71X", "EXS4X52.86Y", "EXS4XX"]


def test_close_out_lists_settlement_values(write):
    line = adjustment(write("ticker,price\nEXF4L80,7.25\n", event=event("close-out")))["series"][0]
    assert (line["new_ticker"], line["new_price"]) == (None, "7.25")


def test_second_event_starts_from_the_price_that_the_first_leaves(write):
    result = adjustment(write(event=[event("split"), event("dividend")]))
    assert result["factor"] == "0.3099415"  # (28.50 − 2) / 85.50
    assert result["figures"]["dividend_2"] == "2"


@pytest.mark.parametrize(("pair", "rate", "dividend"), [("USD/NOK", "8", "16.00"), ("NOK/USD", "0.3", "6.66666667")])
def test_currency_pair_works_in_either_order(write, pair, rate, dividend):
    path = write(event=event("dividend", currency="USD"), fx={"pair": pair, "rate": rate})
    assert adjustment(path)["figures"]["dividend"] == dividend


def test_vwap_is_taken_from_trades(write, tmp_path):
    (tmp_path / "trades.csv").write_text("price,volume\n85,100\n86,200\n")
    assert adjustment(write(price=None, price_trades="trades.csv"))["figures"]["price"] == "85.66666667"


def test_series_without_open_interest_can_be_left_but_a_blank_is_not_zero(write):
    table = "ticker,open interest\nEXF4L80,0\nEXF4L90,\nEXF4L100,5\n"
    result = adjustment(write(table, without_open_interest="leave"))
    assert tickers(result) == ["EXF4L87.89X", "EXF4L97.66X"]
    assert [series["old_ticker"] for series in result["unadjusted"]] == ["EXF4L80"]


@pytest.mark.parametrize(("ex_date", "size"), [("2025-11-14", "103.6364"), ("2025-11-17", "104")])
def test_adjustment_date_picks_the_venues_rules(write, ex_date, size):
    keys = {"venue": "eurex", "date": "2025-11-13", "ex_date": ex_date, "sizes": {"0": "100"}}
    path = write("ticker,strike\nEXF,80\n", event=event("capital-repayment", amount="3"), **keys)
    assert adjustment(path)["series"][0]["new_size"] == size


def test_adjustment_date_skips_a_holiday(write):
    assert adjustment(write(ex_date="2024-05-21"))["adjustment_date"] == "2024-05-16"


def test_anticipated_notice_has_a_factor_only_where_nothing_is_unknown(write):
    dividend, split = (
        adjustment(write(stage="anticipated", price=None, event=event(k))) for k in ("dividend", "split")
    )
    assert (dividend["factor"], split["factor"], split["series"]) == (None, "0.3333333", [])


def test_each_adjustment_takes_what_it_lacks_from_the_top(write):
    result = calculated(write(series=None, adjustments=[{"products": "options"}, {"method": "reduction"}])).to_dict()
    assert [(one["method"], one["factor"]) for one in result["adjustments"]] == [
        ("ratio", "0.9766082"),
        ("reduction", None),
    ]


def test_correction_lists_each_changed_figure(write):
    write(name="wrong.yaml", price="58.50")
    changes = calculated(write(corrects="wrong.yaml", reason="The price was mistyped.")).to_dict()["changes"]
    assert {"what": "factor", "was": "0.9658120", "now": "0.9766082"} in changes
    assert {"what": "EXF4L80", "was": "EXF4L77.26X", "now": "EXF4L78.13X"} in changes


def test_futures_keep_decimals_of_their_own(write):
    table = "ticker,price\nEXF4L80,\nEXF4X,86.10\n"
    series = adjustment(write(table, rounding={"futures_price": "4", "futures_size": "3"}))["series"]
    assert [(one["new_price"], one["new_size"]) for one in series] == [("78.13", "102"), ("84.0860", "102.395")]


def test_ordinary_dividend_is_what_the_extraordinary_part_leaves_of_the_total(write):
    total = {"type": "extraordinary-dividend", "total": "5", "extraordinary_share": "0.6"}
    result = adjustment(write(event=total, underlying={"dividend_class": "extraordinary-only"}))
    assert (result["figures"]["extraordinary"], result["figures"]["ordinary"]) == ("3.00", "2.00")
    assert result["factor"] == "0.9640719"  # 80.50 / 83.50


@pytest.mark.parametrize(
    "events",
    [
        event("capital-repayment", amount="42.75"),
        event("stated-factor", factor="0.5"),
        [event("capital-repayment", amount="21.375"), event("split", before="2", after="3")],
    ],
)
def test_only_a_change_in_the_number_of_shares_multiplies_positions(write, events):
    result = adjustment(write(event=events))
    assert (result["factor"], result["position_multiplier"]) == ("0.5000000", "1")
    assert result["sizes"][0]["new_size"] == "200"


@pytest.mark.parametrize(
    ("first", "factor"),
    [
        # Each is (the price that the first event leaves − 2) / 85.50.
        (event("capital-repayment"), "0.9035088"),  # 79.25
        (event("bonus-issue"), "0.7766082"),  # 68.40
        (event("rights-issue"), "0.9169591"),  # 80.40
        (event("partial-tender"), "0.9342105"),  # 81.875
        (event("demerger"), "0.9031579"),  # 79.22
        (event("stated-factor"), "0.7266082"),  # 64.125
        (event("rights-issue", subscription_price="90"), "0.9766082"),  # 85.50
    ],
)
def test_each_event_leaves_its_theoretical_price_to_the_next(write, first, factor):
    assert adjustment(write(event=[first, event("dividend")]))["factor"] == factor


@pytest.mark.parametrize(
    ("kind", "figures"),
    [
        ("dividend", {"dividend": "1.00"}),
        ("extraordinary-dividend", {"ordinary": "1.00", "extraordinary": "1.50"}),
        ("capital-repayment", {"amount": "3.125"}),
        ("partial-tender", {"offer_price": "100"}),
    ],
)
def test_payments_are_given_per_share_and_everything_else_per_receipt(write, kind, figures):
    result = adjustment(write(event=event(kind), underlying={"shares_per_receipt": "0.5"}))
    assert result["figures"] == {"price": "85.50", **figures}


def test_ordinary_dividend_within_the_threshold_is_left_out_of_an_extraordinary_ones_factor(write):
    path = write(event=event("extraordinary-dividend"), underlying=THRESHOLD | {"dividend_threshold": "10%"})
    assert adjustment(path)["factor"] == "0.9640719"  # 80.50 / 83.50
