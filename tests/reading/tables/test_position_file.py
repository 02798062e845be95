"""What apply makes of the columns of a member's book: its sides, its dates, and the columns that it does not read."""

import csv
import datetime
import io
import random
from decimal import Decimal

import openpyxl
import pytest

from noticegen.cli.members import restated_book
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.values.findings import NoticeError
from noticegen.reading.tables import position_file
from noticegen.reading.tables.position_file import PositionFile
from noticegen.reading.tables.table import TableSource
from tests.samples import calculated, event

CLOSE_OUT = {"table": "ticker,price\nEXF4L80,15.40\nEXF4X,95\n", "event": event("close-out")}
SPLIT = {"event": event("split", after="4")}
BY_PRODUCT_CODE = {
    "venue": "eurex",
    "underlying": {"currency": "EUR", "market": None},
    "event": event("split", after="2"),
    "price": None,
    "sizes": {"standard": "100"},
    "series": None,
}


@pytest.fixture
def apply(cli, write, tmp_path):
    """Return the rows by column, or the refusal. The ex-date is 7 May 2024."""

    def run(book, *options, status=0, **keys):
        (tmp_path / "book.csv").write_text(book)
        result = cli("apply", write(**keys), "book.csv", *options, status=status)
        return result.stderr if status else list(csv.DictReader(io.StringIO(result.stdout)))

    return run


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    "book",
    [
        "ticker,side,quantity\nEXF4L80,Buy,10\nEXF4L80,Sell,10\n",
        "ticker,B/S,quantity\nEXF4L80,b,10\nEXF4L80,S,-10\n",
        "ticker,Long/Short,quantity\nEXF4L80,LONG,10\nEXF4L80,short,10\n",
        "ticker,long,short\nEXF4L80,12,2\nEXF4L80,,10\n",
        "ticker,long qty,short qty,net position\nEXF4L80,10,0,10\nEXF4L80,0,-10,-10\n",
    ],
)
def test_seller_pays_what_the_buyer_receives_on_a_close_out(apply, book):
    assert column(apply(book, **CLOSE_OUT), "cash") == ["15400.00", "-15400.00"]


def test_position_above_the_header_is_not_left_out_of_the_book(apply):
    book = "ticker,quantity\nEXF4L80,2\n"
    assert 'book.csv:1: the row "EXF4L80 5" stands above the header' in apply(f"EXF4L80,5\n{book}", status=1)
    assert column(apply(f"Account,12345\n{book}"), "quantity") == ["2"]


def test_seller_of_a_future_pays_its_gain(apply):
    assert column(apply("ticker,side,quantity,price\nEXF4X,sell,2,84.35\n", **CLOSE_OUT), "cash") == ["-2130.00"]


def test_new_quantity_is_unsigned_beside_a_side_and_net_beside_long_and_short(apply):
    assert column(apply("ticker,side,quantity\nEXF4L80,sell,3\n", **SPLIT), "new_quantity") == ["12"]
    assert column(apply("ticker,long,short\nEXF4L80,2,5\nEXF4L80,,\n", **SPLIT), "new_quantity") == ["-12", ""]


@pytest.mark.parametrize(
    ("book", "words"),
    [
        ("ticker,side,quantity\nEXF4L80,,10", "book.csv:2: side: the row has none"),
        ("ticker,side,quantity\nEXF4L80,Call,10", '"Call" is not a side'),
        ("ticker,side,quantity\nEXF4L80,Buy,-10", "is bought, but has -10"),
        ("ticker,side,quantity\nEXF4L80,Sell,10\nEXF4L80,Sell,-10", "book.csv:3: quantity: some sales have a minus"),
        ("ticker,long,short,quantity\nEXF4L80,15,2,17", "long less short is 13"),
        ("ticker,long,short,side\nEXF4L80,15,2,S", "contradicts the side"),
        ("ticker,long,short\nEXF4L80,-15,2", "book.csv:2: long"),
    ],
)
def test_row_whose_direction_is_unclear_is_refused(apply, book, words):
    assert words in apply(book, status=1, **CLOSE_OUT)


@pytest.mark.parametrize(
    ("book", "name", "header"),
    [
        ("ticker,quantity,Direction\nEXF4L80,2,Sell", "side", "Direction"),
        ("ticker,quantity,Way\nOTH4L80,1,B\nEXF4L80,2,S", "side", "Way"),
        ("ticker,quantity,Riktning\nEXF4L80,2,Sälj", "side", "Riktning"),
        ("ticker,quantity,Execution date\nEXF4L80,2,2024-05-06", "trade_date", "Execution date"),
        ("ticker,quantity,Time\nEXF4L80,2,20240506-09:30:00", "trade_date", "Time"),
        ("ticker,quantity,Done\nEXF4L80,2,Monday 6 May 2024", "trade_date", "Done"),
        ("ticker,Antal\nEXF4L80,(2)", "quantity", "Antal"),
        ("ticker,long,Kort\nEXF4L80,5,2", "short", "Kort"),
        ('ticker,quantity,Kurs\nEXF4X,2,"NOK 84,35"', "price", "Kurs"),
    ],
)
def test_unread_column_stops_the_run_until_it_is_named_or_ruled_out(apply, book, name, header):
    refusal = apply(book, status=1, **SPLIT)
    assert f'"{header}"' in refusal and f'--column "{name}={header}"' in refusal
    for option in (f"{name}={header}", f"{name}="):
        assert apply(book, "--column", option, **SPLIT)[-1]["adjusted"] == "yes"


@pytest.mark.parametrize("day", ["08/05/2024", "8.5.24", "08MAY24", '"May 8, 2024"', "2024-05-08T09:30:00Z"])
def test_date_is_noticed_in_a_form_that_could_not_be_read(apply, day):
    assert "there are dates in" in apply(f"ticker,quantity,Done\nEXF4L80,2,{day}", status=1, **SPLIT)


@pytest.mark.parametrize("side", ["Sell (open)", "SELL_OPEN", "Short call", "V"])
def test_side_is_noticed_in_a_longer_phrase_or_another_language(apply, side):
    assert "there are sides in" in apply(f"ticker,quantity,Action\nEXF4L80,2,{side}", status=1, **SPLIT)


def test_trade_after_the_ex_date_is_not_adjusted_once_its_column_is_named(apply):
    book = "ticker,quantity,Execution date\nEXF4L80,10,2024-05-08\n"
    assert column(apply(book, "--column", "trade_date=Execution date", **SPLIT), "adjusted") == ["no"]
    assert column(apply(book, "--as-of", "2024-05-06", **SPLIT), "new_quantity") == ["40"]


def test_row_without_its_trade_date_is_stopped_by_a_date_in_another_column(apply):
    book = "ticker,quantity,trade_date,Done\nEXF4L80,1,2024-05-06,2024-05-06\nEXF4L80,1,,2024-05-08\n"
    assert '"Done"' in apply(book, status=1, **SPLIT)


@pytest.mark.parametrize(
    "book",
    [
        "ticker,quantity,Premium\nEXF4L80,2,7.35",
        "ticker,quantity,Note\nEXF4L80,2,\nOTH4L80,1,2024-05-08\nOTH4L80,1,Sell",
        "ticker,quantity,Account\nEXF4L80,2,B\nOTH4L80,1,A\nOTH4L80,1,C",
        "ticker,quantity,Account,Text\nEXF4X,2,A-101,Future of 20 December 2024",
        "ticker,quantity,side,trade_date,price,Fee,Settles,Their side\nEXF4X,2,B,2024-05-06,84,1.25,2024-05-08,Sell",
    ],
)
def test_unread_column_that_cannot_change_a_result_is_passed_over(apply, book):
    assert apply(book, **SPLIT)[0]["new_quantity"] == "8"


@pytest.mark.parametrize(
    ("days", "adjusted"),
    [
        (["02/05/2024", "08/05/2024 09:30", "28/04/2024"], ["yes", "no", "no"]),
        (["05/02/2024", "05/08/2024", "04/28/2024"], ["yes", "no", "no"]),
        (["05.02.2024", "05.08.2024", "04.28.2024"], ["yes", "no", "no"]),
    ],
)
def test_dates_have_the_order_that_any_row_of_their_column_shows(apply, days, adjusted):
    book = "ticker,trade_date\nEXF4L80,{}\nEXF4L80,{}\nOTH4L80,{}\n".format(*days)
    assert column(apply(book, **SPLIT), "adjusted") == adjusted


@pytest.mark.parametrize("others", ["", "OTH4L80,28/04/2024\nOTH4L80,04/28/2024\n"])
def test_date_is_refused_where_its_column_shows_no_order_or_both(apply, others):
    book = f"ticker,trade_date\nEXF4L80,02/05/2024\n{others}"
    assert "could be 2024-05-02 or 2024-02-05" in apply(book, status=1, **SPLIT)


def test_expiries_show_their_order_in_a_book_and_in_a_table_of_series(apply):
    table = "ticker,kind,expiry,strike\nEXF,call,06/12/2024,80\nEXF,call,20/12/2024,90\n"
    book = "ticker,kind,expiry,strike\nEXF,call,12/06/2024,80\nOTH,call,12/20/2024,90\n"
    rows = apply(book, **BY_PRODUCT_CODE | {"series": "series.csv", "table": table})
    assert column(rows, "new_strike") == ["40.00", ""]


@pytest.mark.parametrize("series", ["series.csv", None])
@pytest.mark.parametrize("symbol", ["EXC B", "EXC.B", "exc/b", "EXC-B", "EXC B 241220C00200000"])
def test_symbol_with_a_separator_is_never_left_as_it_is(apply, symbol, series):
    keys = {"venue": "occ", "table": "ticker\nEXCB 241220C00200000\n", "series": series, "price": None, "sizes": None}
    keys |= {"underlying": {"symbol": "EXCB", "currency": "USD", "market": None}, **SPLIT}
    book = f"Symbol,Expiry,Strike,Quantity\n{symbol},2024-12-20,200,-3\n"
    assert symbol.upper() in apply(book, status=1, **keys)
    book = "ticker,underlying,quantity\nEXCB 241220C00200000,EXC B,-3\nEXC B,,500\nEXC 241220C00200000,EXC,1\n"
    if series:
        assert column(apply(book, **keys), "new_quantity") == ["-12", "", ""]


@pytest.mark.parametrize(
    "book", ["ticker,kind,expiry,strike\nFJO,call,2024-12,80", "ticker,kind\nF2JO,future", "ticker,quantity\nFJOF,1"]
)
def test_product_code_needs_its_underlying_where_the_notice_has_no_annex(apply, book):
    assert "add a column underlying" in apply(book, status=1, **BY_PRODUCT_CODE)


def test_product_code_without_an_annex_is_settled_by_what_its_row_says(apply):
    book = (
        "ticker,underlying,kind,expiry,strike\nFJO,EXF,call,2024-12,80\nOTH,OTH,call,2024-12,80\n"
        "OTH,,,,\nOTH,,share,,\nFJO,,call,2024-03,80\n"
    )
    assert column(apply(book, **BY_PRODUCT_CODE), "new_strike") == ["40.00", "", "", "", ""]


def test_archive_asks_for_the_underlying_only_of_a_trade_from_before_a_notice_without_an_annex(write):
    def restated(day):
        book = TableSource(f"ticker,kind,strike,trade_date\nFJO,call,80,{day}\n".encode(), "book.csv")
        return b"".join(restated_book(PositionFile(book, Catalogue.of([record]), None, needs_dates=True))).decode()

    record = calculated(write(**BY_PRODUCT_CODE)).record
    assert "2024-05-07,no," in restated("2024-05-07")
    with pytest.raises(NoticeError, match="add a column underlying"):
        restated("2024-05-06")


def test_numeric_symbol_with_other_zeros_is_not_taken_for_another_share(apply):
    keys = BY_PRODUCT_CODE | {"underlying": {"symbol": "0987", "currency": "EUR", "market": None}}
    assert "the underlying 0987" in apply("ticker,underlying,kind,strike\nFJO,987,call,80\n", status=1, **keys)


def test_short_rows_under_a_wide_header_count_towards_the_limit_of_cells(apply, monkeypatch):
    monkeypatch.setattr(position_file, "TABLE_CELLS", 20)
    assert "more than the limit" in apply("ticker" + ",x" * 10 + "\nEXF4L80" * 2, status=1)


def saved(chance, trades):
    """Return a book with these trades, in one of the ways in which firms write and save one."""
    bought, sold = chance.choice([("Buy", "Sell"), ("B", "S"), ("long", "short"), (" BUY ", " SELL ")])
    sign, form = chance.choice([1, -1]), chance.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y"])
    layouts = {
        ("Qty",): lambda n: [n],
        ("Side", "Quantity"): lambda n: [bought, n] if n > 0 else [sold, sign * n],
        ("Long", "Short"): lambda n: [n, None] if n > 0 else [0, sign * n],
        ("LONG_QTY", "short qty", "Net position"): lambda n: [max(n, 0) + 3, 3 - min(n, 0), n],
    }
    headers, cells_of = chance.choice(list(layouts.items()))
    rows = [["Ticker", "Trade date", *headers]]
    rows += [[ticker, day.strftime(form), *cells_of(net)] for ticker, day, net in trades]
    order = chance.sample(range(len(rows[0])), len(rows[0]))
    rows = [["Positions"], []] * chance.randrange(2) + [[row[index] for index in order] for row in rows]
    if chance.random() < 0.2:
        workbook, content = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            workbook.active.append(row)
        workbook.save(content)
        return content.getvalue()
    text = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=chance.choice(",;\t"), quoting=quoting).writerows(rows)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


def test_book_gives_the_same_cash_however_it_was_saved_or_names_the_date_that_is_unclear(write):
    record, ex_date, read = calculated(write(**CLOSE_OUT)).record, datetime.date(2024, 5, 7), 0
    for seed in range(200):
        chance = random.Random(seed)
        days = [ex_date + datetime.timedelta(chance.randrange(-12, 5)) for _ in range(4)]
        trades = [(chance.choice(["EXF4L80", "OTH4L80"]), day, chance.choice([-1500, -7, 1, 20])) for day in days]
        book = PositionFile(
            TableSource(saved(chance, trades), "book"), Catalogue.of([record], only_last=True), None, False
        )
        try:
            rows = list(csv.DictReader(io.StringIO(b"".join(restated_book(book)).decode())))
        except NoticeError as error:
            assert max(day.day for day in days) <= 12, seed
            assert {(finding.check, finding.where.key) for finding in error.findings} == {
                ("ambiguous", "trade_date")
            }, seed
            continue
        expected = [1540 * net if ticker == "EXF4L80" and day < ex_date else 0 for ticker, day, net in trades]
        assert [Decimal(row["cash"] or 0) for row in rows] == expected, seed
        read += 1
    assert read > 150
