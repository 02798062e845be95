"""A US option root goes through a merger, its cash in lieu and a split, on the desk and in a book."""

import csv
import io
import json

from tests.desk.issuing import issue
from tests.samples import event
from tests.world import ACQUIRER, CALL, MERGER, write_us

LIST = f"""ticker,product,deliverable,underlying,underlying_name,currency
{CALL},options,,EXF,Example Fjord Inc.,USD
EXS   241220C00040000,options,,EXS,Example Sea Inc.,USD
"""
CURRENT = {"series": None, "instruments": "current", "products": "all", "number": "next"}


def test_us_option_is_followed_through_a_merger_cash_in_lieu_and_a_split(desk, server, cli, tmp_path):
    def contracts():
        rows = csv.DictReader(io.StringIO(desk("contracts", "--venue", "occ").stdout))
        return [(row["ticker"], row["deliverable"]) for row in rows]

    def send(name, days, **keys):
        dates = dict(zip(("date", "ex_date"), (f"2024-05-{day:02}" for day in days), strict=True))
        issue(desk, write_us(tmp_path, name=name, **CURRENT | dates | keys))

    (tmp_path / "list.csv").write_text(LIST)
    desk("instruments", "list.csv", "--venue", "occ")
    send("merger.yaml", (6, 7), event=MERGER, new_symbol="EXS1")
    assert contracts()[0] == ("EXS1  241220C00050000", "132 EXS + 420.00 USD + cash for 0.75 EXS")
    on_acquirer = {"underlying": ACQUIRER}
    send("cash.yaml", (13, 14), event={"type": "cash-in-lieu", "amount": "14"}, **on_acquirer)
    correction = {"corrects": "cash.yaml", "reason": "A mistake."}
    send("right.yaml", (14, 14), event={"type": "cash-in-lieu", "amount": "41"}, **on_acquirer, **correction)
    send("split.yaml", (20, 21), event=event("split", after="2"), new_symbol={"EXS1": "EXS2"}, **on_acquirer)
    assert contracts() == [("EXS2  241220C00050000", "264 EXS + 450.75 USD"), ("EXS   241220C00020000", "")]

    desk("publish", "-o", "site", "--url", "https://example.com/n")
    book = f"ticker,quantity\n{CALL},3\n{CALL.replace(' ', '')},1\nEXS241220C00040000,2\nOTH   241220C00040000,1\n"
    (tmp_path / "book.csv").write_text(book)
    rows = csv.DictReader(io.StringIO(cli("apply", "site", "book.csv", "--as-of", "2024-05-01").stdout))
    assert [(row["new_ticker"], row["new_quantity"], row["new_deliverable"]) for row in rows] == [
        ("EXS2  241220C00050000", "3", "264 EXS + 450.75 USD"),
        ("EXS2241220C00050000", "1", "264 EXS + 450.75 USD"),
        ("EXS241220C00020000", "4", ""),
        ("", "", ""),
    ]
    for name in (CALL, "EXS1241220C00050000", "EXS2 241220C00050000"):
        (history,) = json.loads(cli("history", "site", name, "--json").stdout)["contracts"]
        assert (len(history["steps"]), history["current"]["deliverable"]) == (4, "264 EXS + 450.75 USD")
    desk("audit")
