from decimal import Decimal
from itertools import product

import pytest
import QuantLib as ql

from noticegen.core.methods.valuation import Market
from tests.samples import adjustment, calculated, event, refusal, text_of

TODAY = ql.Date(6, 5, 2024)
MODEL = {"rate": "3%", "volatility": "28%", "dividends": [{"ex_date": "2024-08-29", "amount": "1.70"}]}
TABLE = """ticker,expiry,volatility,price
EXF4L80,2024-12-20,,
EXF4X95,2024-12-20,,
EXF4I100,2024-09-20,35%,
EXF4X,2024-12-20,,
"""


def by_quantlib(strike, days, volatility, rate, call, american, engine):
    ql.Settings.instance().evaluationDate = TODAY
    count = ql.Actual365Fixed()
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, float(rate), count)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), float(volatility), count)),
    )
    exercise = ql.AmericanExercise(TODAY, TODAY + days) if american else ql.EuropeanExercise(TODAY + days)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call if call else ql.Option.Put, strike), exercise)
    option.setPricingEngine(engine(process))
    return option.NPV()


def differences(dividends, engine, steps):
    grid = product((80, 100, 120), (30, 200, 730), ("0.15", "0.45"), ("0.005", "0.05"), (True, False), (True, False))
    for strike, days, volatility, rate, call, american in grid:
        market = Market(Decimal(100), Decimal(rate), dividends)
        ours = market.option(Decimal(strike), days, Decimal(volatility), call=call, american=american, steps=steps)
        yield abs(float(ours) - by_quantlib(strike, days, volatility, rate, call, american, engine))


def test_tree_agrees_with_quantlibs():
    assert max(differences([], lambda process: ql.BinomialVanillaEngine(process, "crr", 100), 100)) < 0.015


def test_dividends_are_treated_as_in_quantlibs_escrowed_model():
    def engine(process):
        dividends = ql.DividendVector([TODAY + 20], [3.0])
        return ql.FdBlackScholesVanillaEngine(
            process,
            dividends,
            200,
            200,
            0,
            ql.FdmSchemeDesc.Douglas(),
            False,
            -ql.nullDouble(),
            ql.FdBlackScholesVanillaEngine.Escrowed,
        )

    assert max(differences([(20, Decimal(3))], engine, 100)) < 0.1


def values(path):
    return [line["new_price"] for line in adjustment(path)["series"]]


def test_close_out_values_each_series_and_prints_every_input(cli, write):
    path = write(TABLE + "EXF4L70,,,17.00\n", event=event("close-out", fair_value=MODEL))
    assert values(path) == ["10.23", "13.70", "2.57", "85.40", "17.00"]
    text = text_of(calculated(path), "pdf")
    inputs = (
        "NOK 85.50",
        "3%",
        "28%",
        "35%",
        "NOK 1.70",
        "August 29, 2024",
        "100 steps",
        "American",
        "2024-09-20",
        "stated",
    )
    assert [one for one in inputs if one not in text] == []
    cli("render", path, "-f", "pdf")
    cli("verify", "out/event.pdf")


@pytest.mark.parametrize(
    ("ex_date", "value"),
    [("2024-05-06", "85.50"), ("2024-05-07", "83.50"), ("2024-12-20", "83.50"), ("2024-12-21", "85.50")],
)
def test_dividend_counts_after_the_adjustment_date_and_until_expiry(write, ex_date, value):
    model = {"rate": "0", "dividends": {"ex_date": ex_date, "amount": "2"}}
    assert values(write("ticker,expiry\nEXF4X,2024-12-20\n", event=event("close-out", fair_value=model))) == [value]


def test_european_put_is_worth_less_and_an_option_on_its_last_day_its_intrinsic_value(write):
    table = "ticker,expiry\nEXF4X120,2024-12-20\nEXF4E80,2024-05-06\n"
    american, european = (
        values(write(table, event=event("close-out", fair_value=MODEL | {"style": style})))
        for style in ("american", "european")
    )
    assert Decimal(european[0]) < Decimal(american[0])
    assert american[1] == european[1] == "5.50"


@pytest.mark.parametrize(
    ("table", "model", "says"),
    [
        ("ticker,expiry\nEXF4L80,2024-12\n", {}, "needs the day of its expiry"),
        ("ticker,expiry\nEXF4C80,2024-03-15\n", {}, "expired before 2024-05-06"),
        (TABLE, {"volatility": ""}, "EXF4L80 has no volatility"),
        (TABLE, {"volatility": "28"}, "could be 28% or 2800%"),
        (TABLE, {"rate": ""}, "fair_value.rate: is missing"),
        (TABLE, {"rate": "3"}, "could be 3% or 300%"),
        (TABLE, {"rate": "60%", "volatility": "1%"}, "volatility is too low"),
        (TABLE, {"steps": "0"}, "not between 1"),
        (TABLE, {"dividends": {"ex_date": "2024-08-29", "amount": "90"}}, "worth the whole price"),
        (TABLE, {"dividends": {"ex_date": "2024-08-29", "amount": "USD 1"}}, "Give it in NOK"),
    ],
)
def test_inputs_that_give_no_value_are_refused(write, table, model, says):
    assert says in refusal(write(table, event=event("close-out", fair_value=MODEL | model)))


@pytest.mark.parametrize(
    ("currency", "price", "amount", "value"), [("GBX", "850", "GBP 0.20", "830"), ("GBP", "8.50", "GBX 20", "8.30")]
)
def test_expected_dividend_is_converted_between_pounds_and_pence(write, currency, price, amount, value):
    model = {"rate": "0", "dividends": {"ex_date": "2024-08-29", "amount": amount}}
    keys = {"underlying": {"currency": currency}, "price": price, "event": event("close-out", fair_value=model)}
    assert list(map(Decimal, values(write("ticker,expiry\nEXF4X,2024-12-20\n", **keys)))) == [Decimal(value)]
