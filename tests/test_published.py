"""The figures that exchanges published, from the terms that they published."""

from pathlib import Path

import pytest

from tests.samples import NOTICES, adjustment, calculated, text_of

TICKERS = [line.split() for line in (Path(__file__).parent / "data/lse-2014-065-published.txt").open()][1:]


@pytest.mark.parametrize(
    ("name", "factor", "sizes", "date"),
    [
        ("lse-2014-065", "0.988341", ["101", "108"], "2014-09-02"),
        ("lse-2016-090", "0.986870", ["101", "104"], "2016-12-13"),
        ("nasdaq-49-15", "0.9853784", ["101", "102"], "2015-05-26"),
        ("nasdaq-39-17", None, [], "2017-06-01"),
        ("lse-2014-091", None, [], "2014-12-18"),
    ],
)
def test_reference_notice_has_its_factor_sizes_and_date(name, factor, sizes, date):
    result = adjustment(NOTICES / f"{name}.yaml")
    assert result["factor"] == factor
    assert [size["new_size"] for size in result["sizes"]] == sizes
    assert result["adjustment_date"] == date


def test_dollar_dividend_is_converted_as_published():
    assert adjustment(NOTICES / "lse-2016-090.yaml")["figures"] == {"price": "64.24428730", "dividend": "0.8435"}


def test_extraordinary_part_of_a_total_is_as_published():
    figures = adjustment(NOTICES / "lse-2014-091.yaml")["figures"]
    assert (figures["extraordinary_share"], figures["declared_extraordinary"]) == ("0.539568", "41.13")


@pytest.mark.parametrize("format", ["md", "html", "pdf"])
def test_all_58_published_tickers_stand_beside_their_old_ones(format):
    text = text_of(calculated(NOTICES / "lse-2014-065.yaml"), format)
    assert len(TICKERS) == 58
    assert [pair for pair in TICKERS if " ".join(pair) + " " not in text] == []


@pytest.mark.parametrize(
    ("terms", "price", "strike", "expected"),
    [
        ({"amount": "5.00", "ordinary": "2.60"}, "596.20", "280.00", ("0.99157682", "277.64", "100.8495")),
        ({"amount": "1.27"}, "42.60", "9.60", ("0.97018779", "9.31", "103.0728")),
    ],
    ids=["Hermes 2018", "Randstad 2024"],
)
def test_eurex_special_dividend(write, terms, price, strike, expected):
    keys = {"venue": "eurex", "price": price, "sizes": {"0": "100"}, "underlying": {"dividend_class": None}}
    event = {"type": "extraordinary-dividend", **terms}
    result = adjustment(write(f"ticker,strike\nEXF,{strike}\n", event=event, **keys))
    assert (result["factor"], result["series"][0]["new_price"], result["series"][0]["new_size"]) == expected


def test_liffe_special_dividend_with_a_consolidation(write):
    events = [
        {"type": "extraordinary-dividend", "amount": "0.68", "currency": "GBP"},
        {"type": "split", "before": "17", "after": "12"},
    ]
    path = write(event=events, price="235.5", underlying={"currency": "GBX"}, rounding={"factor": "4"})
    assert adjustment(path)["factor"] == "1.0076"
