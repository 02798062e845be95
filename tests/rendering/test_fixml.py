"""The amounts in a FIXML file."""

from xml.etree import ElementTree

import pytest

import noticegen
from tests.samples import SEA, calculated, event


@pytest.fixture
def updates(write):
    def run(currency="GBX", **keys):
        own = {"venue": "eurex", "underlying": {"currency": currency, "market": "XLON"}, "price": None, "sizes": None}
        table = "ticker,kind,expiry,strike,size,price\nEXF,call,2024-12,260,1000,12.5\n"
        content = noticegen.render(calculated(write(table, products=["options"], **own | keys)), "fixml")
        return ElementTree.fromstring(content).findall(".//{*}SecDefUpd")

    return run


@pytest.mark.parametrize(
    ("currency", "written", "strikes"),
    [("GBX", "GBP", ["2.60", "1.30"]), ("ZAc", "ZAR", ["2.60", "1.3000"]), ("EUR", "EUR", ["260", "130.00"])],
)
def test_strike_is_in_the_major_currency_unit(updates, currency, written, strikes):
    both = updates(currency, event=event("split", after="2"))
    assert [update.get("Ccy") for update in both] == [written, written]
    assert [update.find("{*}Instrmt").get("StrkPx") for update in both] == strikes


def test_close_out_value_is_in_pounds(updates):
    (deleted,) = updates(event=event("close-out"))
    assert "closed out at 0.125" in deleted.get("Txt")


def test_cash_in_a_deliverable_is_in_pounds(updates):
    merger = {"type": "merger", "company": SEA, "new": "1", "held": "1", "cash": "GBX 45"}
    cash = updates(event=merger, method="deliverable")[1].findall("{*}Undly")[-1]
    assert (cash.get("Ccy"), cash.get("CashAmt")) == ("GBP", "450.00")
