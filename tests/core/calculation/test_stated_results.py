"""The drafter's own new sizes, prices and strikes in a table of series. The factor is 0.9766082."""

import pytest

from tests.samples import adjustment, calculated, event, refusal

HEADER = "ticker,price,new_size,new_price,new_strike\n"


def test_results_that_agree_change_nothing(write):
    plain = adjustment(write("ticker,price\nEXF4L80,\nEXF4X,90\n"))
    assert adjustment(write(HEADER + "EXF4L80,,102,78.130,78.13\nEXF4X,90,102.0,87.89,-\n")) == plain


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("EXF4L80,,104,,", "series.csv:2: new_size: 104 differs from 102, which EXF4L80 calculates to"),
        ("EXF4L80,,,78.12,", "new_price: 78.12 differs from 78.13"),
        ("EXF4L80,,,,78.1", "new_strike: 78.1 differs from 78.13"),
        ("EXF4L80,,,0,78.13", "new_price: 0 differs from 78.13"),
        ("EXF4X,90,,87.90,", "new_price: 87.90 differs from 87.89"),
        ("EXF4X,,,87.89,", "87.89 cannot be checked, since EXF4X gets no new_price. Give the row its price"),
        ("EXF4X,90,,,87.89", "87.89 cannot be checked, since EXF4X gets no new_strike"),
        ("EXF4L80,,soon,,", 'new_size: "soon"'),
    ],
)
def test_result_that_differs_is_refused(write, row, message):
    assert message in refusal(write(f"{HEADER}{row}\n"))


@pytest.mark.parametrize("header", ["New contract size", "Adjusted size", "New exercise price", "New strike (NOK)"])
def test_columns_are_known_by_their_usual_headers(write, header):
    assert "104 differs from" in refusal(write(f"Series;{header}\nEXF4L80;104\n"))


def test_new_premium_of_an_option_is_not_taken_for_its_strike(write):
    assert calculated(write(HEADER + "EXF4L80,6.10,102,5.96,78.13\n")).findings == ()


def test_series_that_is_not_adjusted_must_keep_its_terms(write):
    keys = {"underlying": {"dividend_class": "extraordinary-only"}}
    assert "102 differs from 100" in refusal(write(HEADER + "EXF4L80,,102,,\n", **keys))
    assert adjustment(write(HEADER + "EXF4L80,,100,80,80\n", **keys))["method"] == "none"


def test_new_price_of_a_close_out_is_its_settlement_value(write):
    assert "6 differs from 5.50" in refusal(write(HEADER + "EXF4L80,5.50,,6,\n", event=event("close-out")))
