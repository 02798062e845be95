"""An adjustment neither makes nor destroys value, beyond what rounding does."""

from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import noticegen
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.files import MemoryFiles
from noticegen.rendering.data.csv_tables import SERIES_TABLE_FIELDS, csv_file, series_after
from tests.samples import EVENT
from tests.world import US

FINE = {"factor": "10", "price": "8", "size": "8"}
KINDS = ("split", "bonus", "dividend", "reduction", "rights", "demerger", "basket", "merger", "cash merger", "renaming")


def text(value):
    return f"{Decimal(value.numerator) / value.denominator:.10f}"


def happening(kind, share, prices, number, other):
    """The keys of the event. `prices` become those after it, worked here without the product's formulas."""
    price, company = prices.pop(share), {"name": other, "symbol": other}
    part = Fraction(text(price / (number + 4)))
    if kind in ("split", "bonus"):
        prices[share] = price / (number + 1)
        terms = {"type": "split", "before": "1", "after": str(number + 1)}
        return {"event": terms if kind == "split" else {"type": "bonus-issue", "new": str(number), "held": "1"}}
    if kind in ("dividend", "reduction"):
        prices[share] = price - part
        return {"event": {"type": "dividend", "amount": text(part)}, "method": "ratio" if kind == "dividend" else kind}
    if kind == "rights":
        prices[share] = (number * price + part) / (number + 1)
        return {"event": {"type": "rights-issue", "new": "1", "held": str(number), "subscription_price": text(part)}}
    if kind in ("demerger", "basket"):
        prices[share], prices[other] = price - part / number, part
        terms = {"type": "demerger", "company": company, "new": "1", "held": str(number), "value": text(part)}
        return {"event": terms, "method": "basket" if kind == "basket" else "ratio"}
    if kind == "renaming":
        prices[other] = price
        return {"event": {"type": "identifier-change", "company": company}}
    cash = part if kind == "cash merger" else 0
    prices[other] = (price - cash) / number
    terms = {"type": "merger", "company": company, "new": str(number), "held": "1"}
    return {"event": terms | ({"cash": text(part), "value": text(prices[other])} if cash else {})}


def worth(contract, price, prices):
    """Of one future to its buyer: what it delivers, less what must be paid."""
    delivered = sum(Fraction(holding.quantity) * prices[holding.share] for holding in contract.deliverable.holdings)
    return delivered - Fraction(price) * Fraction(contract.size)


@settings(max_examples=120)
@given(
    st.sampled_from(["lse", "nasdaq"]),
    st.lists(st.tuples(st.sampled_from(KINDS), st.integers(1, 5), st.integers(0, 9)), min_size=1, max_size=5),
)
def test_position_keeps_its_value_through_any_chain_of_events(venue, chain):
    table, held, prices = b"ticker,price,size\nEXF4X,800,100\n", ["EXF"], {"EXF": Fraction(850)}
    for step, (kind, number, pick) in enumerate(chain):
        share, other, before = held[pick % len(held)], f"NEW{'ABCDE'[step]}", dict(prices)
        keys = EVENT | {"venue": venue, "rounding": FINE, "price": text(prices[share])}
        keys["underlying"] = EVENT["underlying"] | {"symbol": share}
        keys |= happening(kind, share, prices, number, other)
        files = MemoryFiles({"event.yaml": dump_yaml(keys).encode(), "series.csv": table})
        try:
            result = noticegen.calculate(read_notice("event.yaml", files))
        except noticegen.NoticeError as error:
            assert "must stay above zero" in str(error)  # reductions can use up a price
            return
        (line,) = result.outcomes[0].series
        was = worth(line.old, line.old_price, before)
        now = worth(line.new, line.new_price, prices) * line.multiplier
        assert abs(now - was) < Fraction(1, 100)
        held = [one.share for one in line.new.deliverable.holdings]
        table = csv_file(SERIES_TABLE_FIELDS, series_after(result, result.outcomes[0]))


US_KINDS = ("split", "reverse", "stock dividend", "repayment", "basket", "merger", "cash merger", "in lieu", "renaming")


def us_happening(kind, share, prices, number, other):
    if kind in ("reverse", "stock dividend"):
        before, after = (number + 2, 1) if kind == "reverse" else (4, 5)
        prices[share] *= Fraction(before, after)
        return {"type": "split", "before": str(before), "after": str(after)}
    if kind == "in lieu":
        return {"type": "cash-in-lieu", "amount": text(prices[share])}
    terms = happening("reduction" if kind == "repayment" else kind, share, prices, number, other)["event"]
    terms.pop("value", None)
    return terms | ({"type": "capital-repayment"} if kind == "repayment" else {})


def us_worth(series, prices, share):
    basket = series.basket
    parts = [(part.quantity, part.share) for part in (*basket.holdings, *basket.fractions)] if basket else None
    delivered = sum(
        Fraction(count) * prices[name] for count, name in ([(series.size, share)] if parts is None else parts)
    )
    cash = basket.cash.amount if basket and basket.cash else 0
    return delivered + Fraction(cash) - Fraction(series.strike) * Fraction(series.size)


@settings(max_examples=120)
@given(st.lists(st.tuples(st.sampled_from(US_KINDS), st.integers(1, 5), st.integers(0, 9)), min_size=1, max_size=5))
def test_us_option_keeps_its_value_through_any_chain_of_events(chain):
    table, held, fractions, prices = b"ticker\nEXF   241220C00800000\n", ["EXF"], [], {"EXF": Fraction(850)}
    for step, (kind, number, pick) in enumerate(chain):
        if not (shares := fractions if kind == "in lieu" else held):
            continue
        share, other, before = shares[pick % len(shares)], f"NEW{'ABCDE'[step]}", dict(prices)
        keys = {key: value for key, value in EVENT.items() if key not in US} | {"venue": "occ"}
        keys["underlying"] = {"name": share, "symbol": share, "currency": "USD"}
        keys["event"] = us_happening(kind, share, prices, number, other)
        keys |= {} if kind in ("in lieu", "renaming") else {"new_symbol": f"R{step}"}
        files = MemoryFiles({"event.yaml": dump_yaml(keys).encode(), "series.csv": table})
        result = noticegen.calculate(read_notice("event.yaml", files))
        (line,) = result.outcomes[0].series
        successor = share if share in prices else other
        change = us_worth(line.new, prices, successor) * line.multiplier - us_worth(line.old, before, share)
        # A strike is rounded to the cent, cash too, and a fraction of a share to four decimals.
        by_strike = Fraction(line.new.size) * line.multiplier / 200 if line.new.strike != line.old.strike else 0
        assert abs(change) <= by_strike + Fraction(1, 200) + sum(prices.values()) / 20000
        basket = line.new.basket
        fractions = [part.share for part in basket.fractions] if basket else []
        held = [*(part.share for part in basket.holdings), *fractions] if basket else [successor]
        table = csv_file(SERIES_TABLE_FIELDS, series_after(result, result.outcomes[0]))
