"""A split with mandatory redemption. The cum price is 85.50, and each figure is worked by hand."""

import pytest

import noticegen
from tests.samples import adjustment, calculated, text_of, write_venue

REDEMPTION = {"type": "redemption", "amount": "11.50"}
US = {
    "venue": "occ",
    "underlying": {"currency": "USD", "market": "XNYS", "dividend_class": None},
    "sizes": None,
}


def test_redemption_lowers_prices_and_does_not_multiply_positions(write):
    result = adjustment(write(event=REDEMPTION))
    series = result["series"][0]
    assert (result["factor"], result["position_multiplier"]) == ("0.8654971", "1")
    assert (series["new_price"], series["new_size"]) == ("69.24", "116")


@pytest.mark.parametrize(
    ("terms", "factor"),
    [({"held": "4"}, "0.9663743"), ({"new": "2", "held": "13"}, "0.9793072"), ({"new": "3", "held": "3"}, "0.8654971")],
)
def test_amount_is_spread_over_the_shares_held(write, terms, factor):
    assert adjustment(write(event=REDEMPTION | terms))["factor"] == factor


@pytest.mark.parametrize("venue", ["nasdaq", "lse"])
@pytest.mark.parametrize("keys", [{}, {"stage": "anticipated", "price": None, "event": {"type": "redemption"}}])
def test_notice_says_that_redemption_shares_are_not_delivered(write, venue, keys):
    text = text_of(calculated(write(**{"event": REDEMPTION, "venue": venue} | keys)), "md")
    assert "Redemption shares are not delivered under the contracts." in text


def test_gross_return_future_is_reduced_and_the_rule_is_unsure_as_for_a_repayment(write):
    table = "ticker,price\n4EXF4X,90\n"
    result = calculated(write(table, event=REDEMPTION | {"held": "2"}, products="gross return futures"))
    (outcome,) = result.to_dict()["adjustments"]
    assert (outcome["method"], outcome["series"][0]["new_price"]) == ("reduction", "84.25")
    assert [finding.check for finding in result.findings] == ["unsure-rule"]


@pytest.mark.parametrize(("held", "method", "prices"), [("92", "reduction", ["79.88"]), ("93", "none", [])])
def test_minimum_for_repayments_is_compared_with_the_amount_per_share_held(write, held, method, prices):
    result = adjustment(write("ticker\nEXF 241220C00080000\n", event=REDEMPTION | {"held": held}, **US))
    assert (result["method"], [series["new_price"] for series in result["series"]]) == (method, prices)


def test_venue_rule_for_repayments_counts_unless_there_is_one_for_redemptions(write, tmp_path):
    keys = {"extends": "nasdaq", "rules": {"capital-repayment": "the rule on repayments"}}
    venue = write_venue(tmp_path, methods={"capital-repayment": "reduction"}, **keys)
    result = calculated(write(event=REDEMPTION, venue=venue))
    assert result.outcomes[0].terms.name == "reduction"
    assert "the rule on repayments" in text_of(result, "md")
    write_venue(tmp_path, methods={"capital-repayment": "reduction", "redemption": "ratio"}, **keys)
    assert adjustment(write(event=REDEMPTION, venue=venue))["method"] == "ratio"


def test_counts_of_shares_are_not_taken_for_small_payments_in_pence(write):
    terms = {"type": "redemption", "amount": "GBX 400", "held": "4"}
    keys = {"venue": "lse", "underlying": {"currency": "GBX", "market": "XLON"}, "price": "900"}
    assert calculated(write("ticker\nEXF4L900\n", event=terms, **keys)).findings == ()


def test_fixml_calls_it_a_distribution(write):
    assert b'CorpActn="B"' in noticegen.render(calculated(write(event=REDEMPTION)), "fixml")
