"""A cash takeover of one share in a basket."""

import csv
import io

import yaml

from tests.samples import SEA, adjustment, calculated, refusal, text_of

TAKEOVER = {
    "underlying": SEA,
    "event": {"type": "cash-takeover-in-basket", "company": "Example Holdings", "cash": "120.50"},
    "price": None,
    "sizes": None,
}
HEADER = "ticker,size,underlying,deliverable\n"
BASKET, PLAIN = "EXFB4L80X,100,EXFB,100 EXF + 33.34 EXS\n", "EXS4L100,100,EXS,\n"


def test_basket_delivers_cash_for_the_share_and_contracts_on_the_share_alone_are_left(write, cli, tmp_path):
    path = write(HEADER + BASKET + PLAIN, **TAKEOVER)
    (line,) = adjustment(path)["series"]
    assert (line["new_ticker"], line["new_deliverable"]) == ("EXFB4L80.00Y", "100 EXF + 4017.47 NOK")
    text = text_of(calculated(path), "md")
    assert "Deliverable per contract" in text
    assert not any(row in text for row in ("Strike divisor", "Multiplier", "Pricing"))

    (tmp_path / "book.csv").write_text("ticker,quantity\nEXFB4L80X,3\nEXS4L100,2\n")
    rows = csv.DictReader(io.StringIO(cli("apply", path, "book.csv").stdout))
    assert [row["new_deliverable"] for row in rows] == ["100 EXF + 4017.47 NOK", ""]


def test_other_share_keeps_its_fraction(write):
    (line,) = adjustment(write(HEADER + BASKET, **TAKEOVER | {"underlying": {"symbol": "EXF"}}))["series"]
    assert line["new_deliverable"] == "33.34 EXS + 12050.00 NOK"


def test_final_notice_needs_a_basket_and_a_close_out_of_a_basket_suggests_this_event(write):
    assert "need the event close-out" in str(refusal(write(HEADER + PLAIN, **TAKEOVER)))
    assert "List the baskets' series" in str(refusal(write(**TAKEOVER, series=None)))
    close_out = TAKEOVER | {"event": {"type": "close-out", "reason": "a cash takeover"}}
    assert "cash-takeover-in-basket" in str(refusal(write(HEADER + BASKET, **close_out)))


def test_anticipated_notice_speaks_of_baskets_only(write):
    result = calculated(write(**TAKEOVER, series=None, stage="anticipated"))
    assert "on baskets containing Example Sea ASA" in text_of(result, "md")


def test_starter_asks_for_the_buyer_the_cash_and_the_series(cli):
    starter = yaml.safe_load(cli("new", "cash-takeover-in-basket", "--venue", "nasdaq").stdout)
    assert (list(starter["event"]), starter["series"]) == (["type", "company", "cash"], "series.csv")
    assert "sizes" not in starter
