import math
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import noticegen
from noticegen.core.contracts.tickers import Ticker, parse_ticker
from noticegen.core.ledger.stored_rule import rule_from_json
from noticegen.core.values.rounding import rounded
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.files import MemoryFiles
from noticegen.rendering.documents.notation import Arithmetic
from tests.samples import EVENT, SEA


def figures(least, most, places=2):
    return st.decimals(least, most, places=places).map(str)


COUNT, CASH = st.integers(1, 4).map(str), figures("0.01", "3", 4)
TERMS = {
    "dividend": {"amount": CASH},
    "extraordinary-dividend": {"amount": CASH, "ordinary": CASH},
    "capital-repayment": {"amount": CASH},
    "redemption": {"amount": CASH, "new": COUNT, "held": COUNT},
    "split": {"before": st.just("5"), "after": st.sampled_from(["2", "3", "7", "10"])},
    "bonus-issue": {"new": COUNT, "held": COUNT},
    "rights-issue": {"new": COUNT, "held": COUNT, "subscription_price": CASH, "dividend_disadvantage": CASH},
    "partial-tender": {"portion": figures("0.01", "0.05"), "offer_price": figures(1000, 1200)},
    "demerger": {"company": st.just(SEA), "new": COUNT, "held": COUNT, "value": CASH},
}
EVENTS = st.one_of(st.fixed_dictionaries({"type": st.just(kind), **terms}) for kind, terms in TERMS.items())


@st.composite
def outcomes(draw, with_override=False):
    keys = EVENT | {
        "venue": draw(st.sampled_from(["lse", "nasdaq"])),
        "event": draw(st.lists(EVENTS, min_size=1, max_size=2)),
        "price": draw(figures(400, 900, 8)),
        "sizes": {"standard": draw(figures(50, 1000, 0))},
    }
    if with_override:
        decided = {"factor": draw(figures("0.5", "2", 9)), "sizes": {"standard": draw(figures(50, 1000, 0))}}
        names = draw(st.sets(st.sampled_from(sorted(decided)), min_size=1))
        keys["override"] = {"by": "the board", "reason": "A halt.", **{name: decided[name] for name in sorted(names)}}
        keys["multiply_positions"] = "false"
    table = f"ticker\nEXF4L{draw(figures(10, 900))}\n"
    files = MemoryFiles({"event.yaml": dump_yaml(keys).encode(), "series.csv": table.encode()})
    return noticegen.calculate(read_notice("event.yaml", files)).outcomes[0]


@given(outcomes())
def test_contract_keeps_its_value_within_the_rounding(outcome):
    line, terms = outcome.series[0], outcome.terms
    old_price, old_size, price, size = map(Fraction, (line.old.strike, line.old.size, line.new.strike, line.new.size))
    price_step = Fraction(1, 2 * 10**terms.adjustment.venue.rounding.price.places)
    # With positions multiplied, the factor's own rounding is not undone by the size.
    factor_step = (
        Fraction(1, 2 * 10**terms.adjustment.venue.rounding.factor.places) * old_price if terms.multiplier > 1 else 0
    )
    bound = (price_step + factor_step) * (size + Fraction(1, 2)) + (price + price_step) / 2
    assert abs(price * size * terms.multiplier - old_price * old_size) <= bound * terms.multiplier


@given(outcomes())
def test_printed_formula_gives_the_printed_factor_which_gives_the_printed_price(outcome):
    terms, line = outcome.terms, outcome.series[0]
    rounding = terms.adjustment.venue.rounding
    printed = Arithmetic(terms.adjustment.venue).write(terms.factor.source)
    python = re.sub(r"[0-9.]+", r"F('\g<0>')", printed).replace("%", "*F('0.01')").replace("−", "-").replace("×", "*")

    def to(decimals, value):
        return Fraction(math.floor(value * 10**decimals + Fraction(1, 2)), 10**decimals)

    assert to(rounding.factor.places, eval(python, {"F": Fraction})) == terms.factor.figure
    assert to(rounding.price.places, Fraction(terms.factor.figure) * Fraction(line.old.strike)) == line.new.strike


@given(outcomes(with_override=True))
def test_decided_figures_give_the_new_terms_now_and_from_the_stored_rule(outcome):
    line, override, stated = outcome.series[0], outcome.adjustment.override, outcome.to_dict()
    factor, rounding = Fraction(stated["factor"]), outcome.adjustment.venue.rounding
    assert factor == Fraction(override.factor or stated["calculated_factor"])
    assert Fraction(stated["calculated_factor"]) == rounding.factor(outcome.terms.exact_factor.value())
    assert line.new.strike == rounded(factor * Fraction(line.old.strike), rounding.price.places)
    assert line.new.size == (override.sizes.get("") or rounded(Fraction(line.old.size) / factor, 0))
    assert rule_from_json(stated["rule"]).restate(outcome.listed[0]).new == line.new


@given(st.decimals(-(10**9), 10**9, places=9), st.integers(0, 8))
def test_rounding_agrees_with_the_decimal_module(value, decimals):
    with localcontext(prec=50):
        assert rounded(Fraction(value), decimals) == value.quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)


@given(
    st.builds(
        Ticker,
        st.sampled_from(["MHG", "TEL2B", "NOK1V3"]),
        st.text("ADFX", max_size=3),
        st.sampled_from("0123456789"),
        st.sampled_from("ABCDEFGHIJKLMNOPQRSTUVWX"),
        st.none() | st.decimals("0.01", 9999, places=2),
        st.sampled_from(["", *"XYZQ"]),
        prefix=st.sampled_from(["", "4"]),
        day=st.none(),
    )
)
def test_ticker_survives_printing_and_parsing(ticker):
    assert parse_ticker(str(ticker), ["TEL", "NOK", ticker.symbol]) == ticker


@given(st.text("MHGADX0149. ", max_size=12) | st.text())
def test_any_text_is_a_ticker_that_prints_as_typed_or_none(text):
    ticker = parse_ticker(f"MHG{text}", ["MHG"])
    assert ticker is None or str(ticker) == f"MHG{text}"
