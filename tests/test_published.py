"""The figures that exchanges published, from the terms that they published."""

from pathlib import Path

import pytest

from tests.samples import NOTICES, adjustment, calculated, text_of
from tests.world import write_us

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


def special(amount, **terms):
    return {"type": "extraordinary-dividend", "amount": amount, **terms}


def split(before, after):
    return {"type": "split", "before": before, "after": after}


def shares(kind, new, held, symbol=None, **terms):
    return {"type": kind, "new": new, "held": held, **terms} | (
        {"company": {"name": symbol, "symbol": symbol}} if symbol else {}
    )


RIGHTS = {"type": "stated-factor", "factor": "0.37598204", "reason": "a rights issue"}
COMPASS = [{"type": "capital-repayment", "amount": "61"}, split("26", "25")]
MEDIOBANCA = shares("merger", "2533", "1000", "BMPS", cash="0.90", value="8.366")
# The event, the cum price, a series as kind, strike and size, and its factor, strike and size as published.
EUREX = {
    "Hermes 2018": (special("5.00", ordinary="2.60"), "596.20", "call,280,100", ("0.99157682", "277.64", "100.8495")),
    "Inditex 2018": (special("0.21", ordinary="0.165"), "25.15", "call,21,100", ("0.99159496", "20.82", "100.8476")),
    "Inditex 2025": (special("0.55", ordinary="0.29"), "49.22", "call,50,100", ("0.98875945", "49.44", "101.1368")),
    "Randstad 2024": (special("1.27"), "42.60", "call,9.60,100", ("0.97018779", "9.31", "103.0728")),
    "Colruyt 2023": (special("1.00"), "40.96", "lepo,0.01,100", ("0.97558594", "0.01", "102.5031")),
    "Meyer Burger 2024": (RIGHTS, "0.0378", "call,1.40,100", ("0.37598204", "0.53", "265.9702")),
    "Eckert & Ziegler 2025": (shares("bonus-issue", "2", "1"), None, "call,8,100", ("0.33333333", "2.67", "300.0000")),
    "Mediobanca 2025": (MEDIOBANCA, None, "call,3.20,500", ("0.37870492", "1.21", "1320.2892")),
    "Compass 2017": (COMPASS, "1674", "call,720,1000", ("1.00210275", None, "997.9017")),
}
ASX = {
    "IOOF 2021": (special("0.02", ordinary="0.095"), "4.7272", "call,4,100", ("0.995683", None, "100")),
    "Telstra 2018": (special("0.035", ordinary="0.075"), "3.1814", "call,4,100", ("0.988733", None, "100")),
    "Oil Search 2021": (shares("merger", "6275", "10000", "STO"), None, "call,1.90,100", (None, "3.03", "62")),
}
# The share, the event, the new root, and the old strikes with what was published of the new series.
XONE = shares("merger", "21416", "10000", "DM", cash="8.50")
OCC = {
    "CX 2015": (shares("bonus-issue", "4", "100"), "CX2", {4: "3.85", 13: "12.50", 25: "24.04"}),
    "ISRG 2021": (split("1", "3"), None, {195: "65.00", 200: "66.67", 220: "73.33"}),
    "USO 2020": (split("8", "1"), "USO1", {5: "12 USO + cash for 0.5 USO"}),
    "XONE 2021": (XONE, "DM1", {25: "214 DM + 850.00 USD + cash for 0.16 DM"}),
    "EXPE 2011": ([shares("demerger", "1", "2", "TRIP"), split("2", "1")], "EXPE1", {30: "50 EXPE + 50 TRIP"}),
}
REPRODUCED = {"lse": 3, "nasdaq": 1, "eurex": len(EUREX), "occ": len(OCC), "hkex": 0, "asx-like.yaml": len(ASX)}
"""The README states these counts. For LSE and Nasdaq, they are the reference notices above that have figures."""


@pytest.mark.parametrize("name", [*EUREX, *ASX])
def test_factor_strike_and_size_are_as_published(write, name):
    event, price, row, published = (EUREX | ASX)[name]
    venue = "eurex" if name in EUREX else str(NOTICES / "venues/asx-like.yaml")
    keys = {"venue": venue, "price": price, "sizes": None, "underlying": {"dividend_class": None, "market": None}}
    result = adjustment(write(f"ticker,kind,strike,size\nEXF,{row}\n", event=event, **keys))
    figures = (result["factor"], result["series"][0]["new_price"], result["series"][0]["new_size"])
    assert tuple(figure if known else None for figure, known in zip(figures, published, strict=True)) == published


@pytest.mark.parametrize("name", OCC)
def test_us_strikes_and_deliverables_are_as_published(tmp_path, name):
    (event, root, published), symbol = OCC[name], name.split()[0]
    table = "ticker\n" + "".join(f"{symbol:<6}241220C{strike:05}000\n" for strike in published)
    result = adjustment(write_us(tmp_path, table, event=event, new_symbol=root, underlying={"symbol": symbol}))
    assert [line["new_deliverable"] or line["new_price"] for line in result["series"]] == list(published.values())
    assert result["factor"] is None


def test_liffe_special_dividend_with_a_consolidation_gives_the_published_factor(write):
    events = [
        {"type": "extraordinary-dividend", "amount": "0.68", "currency": "GBP"},
        {"type": "split", "before": "17", "after": "12"},
    ]
    path = write(event=events, price="235.5", underlying={"currency": "GBX"}, rounding={"factor": "4"})
    assert adjustment(path)["factor"] == "1.0076"
