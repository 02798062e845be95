"""The value check values one contract before and after an adjustment."""

import re

import pytest

from noticegen.core.calculation.value_check import value_check
from tests.core.contracts.test_products import MIXED
from tests.samples import EVENTS, calculated, event


def test_worksheet_shows_each_product_before_and_after(write, cli):
    sheet = re.sub(" +", " ", cli("calc", write(**MIXED)).stdout)
    assert "with the share at 120 before and 110.5 after" in sheet
    # 100 × (120 − 110), and 105 × (110.50 − 105.24) with the ordinary dividend of 4.50 left out
    assert "options 100 EXF4L110 1000.00 552.30 450.00 2.30" in sheet
    assert "gross return futures 100 4EXF4L -72.00 -72.00 0.00 0.00" in sheet
    assert "loses" not in sheet


@pytest.mark.parametrize("happening", [MIXED["event"], event("dividend", amount="4.50")])
def test_gross_return_future_that_misses_a_dividend_stands_out(write, cli, happening):
    assert (
        "4EXF4L loses 450.00 of dividends" in cli("calc", write(**MIXED | {"event": happening}, method="ratio")).stdout
    )


@pytest.mark.parametrize("kind", sorted(EVENTS.keys() - {"close-out", "identifier-change"}))
@pytest.mark.parametrize("series", ["series.csv", None])
def test_with_fine_rounding_no_value_is_lost(write, kind, series):
    table = "ticker,price,kind,deliverable\nEXF4L80,,,\nEXF4X92.50X,,,\nEXF4X,86,,\nEXF4A,,,\nEXF4L0.01,,lepo,\n"
    table += "EXF4L70X,,,90 EXF + 20 EXS\n"
    fine = {"factor": "12", "price": "10", "size": "10"}
    (outcome,) = calculated(write(table, event=event(kind), rounding=fine, series=series)).outcomes
    contracts = value_check(outcome).contracts
    assert len(contracts) > 3
    assert max(abs(contract.rounding) for contract in contracts) < 1e-5
