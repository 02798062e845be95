"""Inputs that once gave a clean, confident, wrong notice. Each gives the right value now, or a refusal."""

import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from noticegen.reading.values.text import decode
from tests.samples import adjustment, calculated, event, placeholder_isin, refusal, text_of

EUREX = {"venue": "eurex", "sizes": {"0": "100"}}
PENCE = {"underlying": {"currency": "GBX"}, "event": event("dividend", currency="GBX")}


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"event": event("bonus-issue", held="1.000"), "price": None}, "could be 1 or 1000"),
        ({"event": event("split"), "price": None, "sizes": {"standard": "1.234"}}, "could be 1.234 or 1234"),
        ({"event": event("dividend", amount="1.250"), "price": "85,50"}, "could be 1.25 or 1250"),
        ({"table": "ticker,size\nEXF4L80,1.000\n"}, "could be 1 or 1000"),
        ({"table": "ticker;price\nEXF4X;1.200\n"}, "Write 1.2 or 1200"),
        ({"table": "ticker;price\nEXF4X;1.234\n"}, "Write 1.2340 or 1234"),
        ({"table": "ticker,Size of one lot\nEXF4L80,1000\n"}, "may be the size"),
        ({"table": "ticker,Kontraktgröße\nEXF4L80,1000\n"}, "may be the size"),
        ({"table": "ticker,price,currency\nEXF4X,0.86,GBP\n", **PENCE}, "priced in GBX"),
        ({"table": "ticker,price,ccy\nEXF4X,86,SEK\n"}, "the row is in SEK"),
        ({"table": "ticker,price\nEXFA,86\nEXFB,87\nSum,173\n", **EUREX}, "looks like a sum"),
        ({"table": "ticker,price\nEXFA,86\nEXFB,87\nYhteensa,173\n", **EUREX}, "looks like a sum"),
        ({"underlying": {"currency": "XXX"}}, "no currency that anything is paid in"),
        ({"underlying": {"currency": "DEM"}}, "DEM was withdrawn"),
        ({"event": event("dividend", amount="HRK 2"), "fx": {"pair": "HRK/NOK", "rate": "1.5"}}, "HRK was withdrawn"),
        ({"underlying": {"currency": "USd"}}, "could be in USD or USd"),
        ({"underlying": {"currency": "JPy"}}, "is not a currency"),
    ],
)
def test_input_that_could_be_misread_is_refused_with_the_reason(write, keys, says):
    assert says in refusal(write(**keys))


@pytest.mark.parametrize(
    ("table", "field", "value"),
    [
        ("ticker,Multiplier\nEXF4L80,1000\n", "old_size", "1000"),
        ("ticker,Shares per contract,Tick size\nEXF4L80,1000,0.05\n", "old_size", "1000"),
        ("ticker,Contract\n,size\nEXF4L80,1000\n", "old_size", "1000"),
        (",Lot size,New\nticker,,size\nEXF4L80,1000,1024\n", "old_size", "1000"),
        ("ticker;size;price\nEXF4X;1.000;86,15\n", "old_size", "1000"),
        ("ticker,size,price\nEXF4X,102.503,86.15\n", "old_size", "102.503"),
        ("ticker,price\nEXF4X,84.086\n", "old_price", "84.086"),
        ("ticker,strike,price\nEXF4X,-,–\n", "old_price", None),
        ('ticker,open interest\nEXF4L80,"1,250"\n', "new_ticker", "EXF4L78.13X"),
    ],
)
def test_ordinary_table_is_read_as_it_is_meant(write, table, field, value):
    assert adjustment(write(table))["series"][0][field] == value


def test_share_count_with_decimals_is_accepted(write):
    assert adjustment(write(event=event("merger", new="2.533", held="1"), price=None))["factor"] == "0.3947888"


@pytest.mark.parametrize(
    ("written", "code", "whole", "dividend"),
    [
        ("USd", "USd", "USD", "200"),
        ("ZAC", "ZAc", "ZAR", "200"),
        ("ILA", "ILA", "ILS", "200"),
        ("KWf", "KWd", "KWD", "2000"),
    ],
)
def test_minor_unit_converts_with_its_currency(write, written, code, whole, dividend):
    keys = {"underlying": {"currency": written}, "event": event("dividend", currency=whole), "price": "8550"}
    result = adjustment(write(series=None, **keys))
    assert (result["currency"], result["figures"]["dividend"]) == (code, dividend)


def test_withdrawn_currency_is_accepted_in_a_notice_from_when_it_was_in_use(write):
    keys = {"date": "1998-05-06", "ex_date": "1998-05-07", "underlying": {"currency": "DEM", "market": "XFRA"}}
    assert adjustment(write(series=None, **keys))["currency"] == "DEM"


def test_name_is_not_cut_off_at_a_hash_but_a_comment_is_still_a_comment(write):
    path = write()
    text = path.read_text()
    path.write_text(text.replace("Example Fjord ASA", "Example Fund #2 ASA"))
    assert '"Example Fund #2 ASA" would be cut off' in refusal(path)
    path.write_text(
        text.replace("Example Fjord ASA", "'Example Fund #2 ASA' # as listed").replace("85.50", "85.50 #6 May")
    )
    assert "Example Fund #2 ASA" in text_of(calculated(path), "html")


@pytest.mark.parametrize(
    "name",
    [
        "Åsgård Ørsted",
        "Wärtsilä",
        "Hermès",
        "L’Oréal",
        "Telefónica España",
        "Münchener Rück",
        "Société Générale",
        "Össur Þór",
        "£0.68 – €1",
    ],
)
def test_western_names_are_read_from_windows_1252(name):
    for text in (f"name: {name}\ndate: 2024-05-06\n", f"firm,email\n{name},desk@example.com\n"):
        assert decode(text.encode("cp1252"), "file") == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("cell", ["€1.30", "£0.68", "Ørsted", "WÄRTSILÄ", "Société"])
def test_text_that_does_not_look_like_prose_keeps_its_letters(cell, encoding):
    for text in (cell, f"{cell}\n", "ticker\tprice\n" + f"EXF4L80\t{cell}\n" * 8):
        assert decode(text.encode(encoding), "file") == text


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("name", ["Example", "Ørsted"])
def test_utf_16_without_a_byte_order_mark_is_refused_with_the_remedy(write, name, encoding):
    path = write(underlying={"name": name})
    path.write_bytes(path.read_text("utf-8").encode(encoding))
    assert "UTF-16 without a byte order mark. Save it as UTF-8 text." in refusal(path)


@given(st.text(st.characters(categories=["L", "Nd", "Sc"]), min_size=1, max_size=30), st.integers(1, 40))
def test_utf_8_is_read_in_any_script(name, rows):
    text = unicodedata.normalize("NFC", "ticker;underlying\n" + f"EXF4L80;{name}\n" * rows)
    assert decode(text.encode(), "file") == text


TRADES = "09:00,85,2000\n11:30,86,500\n"


@pytest.fixture
def with_trades(write, tmp_path):
    def run(table, **keys):
        (tmp_path / "trades.csv").write_text(table, "utf-8")
        return write(price=None, price_trades="trades.csv", **keys)

    return run


@pytest.mark.parametrize(
    ("table", "says"),
    [
        (f"time,price,volume\n{TRADES}Yhteensä,85.5,2500\n", "looks like a sum"),
        (f"time,price,volume\n{TRADES},85.5,2500\n", "looks like a sum"),
        (f"time,price,volume\nИтого,85.2,2500\n{TRADES}", "looks like a sum"),
        (f"time,price,volume\n{TRADES}Matin,85.2,2500\n14:00,87,100\n15:00,88,300\n", "looks like a sum"),
        (f"time,price,volume\n{TRADES}Moyenne,85.5,1250\n", "looks like a sum"),
        ("price,volume\n85,2000\n86,500\n171,2500\n", "looks like a sum"),
        ("price,volume\n85,2000\n86,500\n85.20,2500\n", "looks like a sum"),
        ("price,volume\n85,2.000\n", "could be 2 or 2000"),
        ("symbol,price,volume\nEXF,85,2000\nOTH,40,900\n", 'a trade in "OTH"'),
        ("symbol,price,volume\nOTH,85,2000\n", 'a trade in "OTH"'),
        ("papir,price,volume\nEXF,85,2000\nEXF B,40,900\n", 'a trade in "EXF B"'),
        (f"code,price,volume\n{placeholder_isin(1)},85,2000\n{placeholder_isin(2)},40,900\n", "a trade in"),
        ("date,price,volume\n2024-05-06,85,2000\n2024-05-03,86,500\n", "is not of 2024-05-06"),
        ("time,price,volume\n03.05.2024 09:00,85,2000\n", "is not of 2024-05-06"),
        ("price,volume,currency\n85,2000,NOK\n7.3,500,EUR\n", "the row is in EUR"),
    ],
)
def test_row_that_is_no_trade_of_this_share_and_day_is_refused(with_trades, table, says):
    assert says in refusal(with_trades(table))


@pytest.mark.parametrize(
    ("table", "vwap"),
    [
        ("time,price,volume\n09:00,85,100\n09:01,86,100\n09:02,87,200\n", "86.25"),
        (f"time,price,volume\n{TRADES}Closing auction,87,1500\n", "85.875"),
        (
            "ric,date,settles,price,volume\nEXF.OL,06/05/2024,2024-05-08,85,1\nEXF.OL,06/05/2024,2024-05-08,86,3\n",
            "85.75",
        ),
        ("buyer,side,price,volume\nABC,B,85,100\nDEF,S,86,300\nABC,B,86,600\n", "85.9"),
    ],
)
def test_real_trades_are_all_counted(with_trades, table, vwap):
    assert adjustment(with_trades(table))["figures"]["price"].rstrip("0") == vwap


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_full_disk_is_a_message_and_not_a_traceback(write):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "noticegen", "calc", write()], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "Free some space" in done.stderr
