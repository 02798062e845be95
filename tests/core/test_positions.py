"""noticegen apply."""

import csv
import io
from decimal import Decimal

import pytest

from tests.samples import event, placeholder_isin

OLD, NEW = placeholder_isin(1), placeholder_isin(2)
EUREX = {
    "venue": "eurex",
    "underlying": {"currency": "EUR", "market": None},
    "event": event("split", after="2"),
    "price": None,
    "sizes": {"standard": "100"},
    "table": "ticker,kind,expiry,strike,version\nEXF,call,2024-12,80,0\nEXF,call,2024-12,90,0\n"
    "EXFF,future,2024-12,,0\n",
}


@pytest.fixture
def apply(cli, write, tmp_path):
    def run(book, status=0, **keys):
        (tmp_path / "book.csv").write_text(book)
        result = cli("apply", write(**keys), "book.csv", status=status)
        return result.stderr if status else [row[-6:] for row in csv.reader(io.StringIO(result.stdout))][1:]

    return run


NO = ["no", "", "", "", "", ""]


@pytest.mark.parametrize("series", ["series.csv", None])
def test_whole_book_with_or_without_an_annex(apply, series):
    assert apply("ticker;qty;price\nEXF4L80.00;-40;7,35\nother;lots;USD 2\nexf4x;5;84,35\n;;3\n", series=series) == [
        ["yes", "EXF4L78.13X", "", "-40", "", "102"],
        NO,
        ["yes", "EXF4XX", "", "5", "82.38", "102"],
        NO,
    ]


def test_pdf_is_verified_and_every_column_is_kept(cli, write, tmp_path):
    cli("render", write(f"ticker,isin,new_isin\nEXF4L80,{OLD},{NEW}\n", event=event("split"), price=None), "-f", "pdf")
    (tmp_path / "book.csv").write_text(f"account,ISIN,quantity\n=A1,{OLD},-40\nB,{placeholder_isin(3)},1\n")
    cli("apply", "out/event.pdf", "book.csv", "-o", "new.csv")
    assert (tmp_path / "new.csv").read_text().splitlines()[1:] == [
        f"'=A1,{OLD},-40,yes,EXF4L26.67X,{NEW},-120,,100",
        f"B,{placeholder_isin(3)},1,no,,,,,",
    ]
    assert "has a column adjusted already" in cli("apply", "out/event.pdf", "new.csv", status=1).stderr
    assert "not overwritten" in cli("apply", "out/event.pdf", "book.csv", "-o", "book.csv", status=1).stderr


@pytest.mark.parametrize(
    ("book", "keys", "words"),
    [
        ("ticker\nEXF4L85", {}, "add a column underlying"),
        ("ticker,quantity\n,1", {}, "no row has a ticker"),
        ("ticker\nEXF4L80.OL", {}, "add a column underlying"),
        ("ticker\nEXF 4L80", {"series": None}, "add a column underlying"),
        ("ticker,underlying\nEXF4L85,EXF", {}, "not in the notice's annex"),
        ("ticker,underlying\nEXF4L80,OTH", {}, "the row's underlying"),
        ("ticker\nEXFC4L80", {"series": None}, "add a column underlying"),
        ("ticker\nEXF4L80Y", {"series": None}, "contract size"),
        (f"isin\n{OLD}", {}, "not in the notice's annex"),
        ("ticker,quantity\nEXF4L80,many", {}, "book.csv:2: quantity"),
        ("ticker\nEXF4L80", {"stage": "anticipated", "price": None}, "no final figures"),
        ("ticker,kind\nEXF,call", EUREX, "fits several series"),
        ("ticker,kind,strike\nEXF,call,85", EUREX, "not with this row's"),
        ("ticker,kind\nEXFF,future", EUREX | {"series": None}, "add a column underlying"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_notice_cannot_account_for_is_refused(apply, book, keys, words):
    assert words in apply(book, status=1, **keys)


def test_underlying_column_says_whose_a_row_is(apply):
    rows = apply("ticker,underlying\nEXFC4L80,EXFC\nEXFAD4L80,exf\n3EXF4X,EXF\n", series=None)
    assert [row[:2] for row in rows] == [["no", ""], ["yes", "EXFAD4L78.13X"], ["no", ""]]


def test_columns_tell_a_product_codes_series_apart(apply):
    book = "ticker,kind,expiry,strike,price\nEXF,C,2024-12-20,90.00,3\nEXFF,future,2024-12,,84.30\nODAX,?,?,?,?\n"
    option, future, other = apply(book, **EUREX)
    assert (option[:2], Decimal(future[4]), other) == (["yes", "EXF"], Decimal("42.15"), NO)


def test_decimal_mark_holds_through_a_long_book(apply):
    rows = apply("ticker;price\nEXF4X;84,350\n" + "OTH4X;1\n" * 6000 + "EXF4X;84,35\n")
    assert (len(rows), rows[0][4], rows[-1][4]) == (6002, "82.38", "82.38")


def test_expiry_tells_two_series_of_one_strike_apart(apply):
    table = "ticker,kind,expiry,strike,version,size\nEXF,call,2024-12,80,0,100\nEXF,call,2025-03,80,0,150\n"
    keys = EUREX | {"table": table, "event": event("split", before="2", after="3"), "sizes": None}
    book = "ticker,kind,expiry,strike\nEXF,C,2025-03-21,80\nEXF,C,2024-12-20,80\n"
    assert [Decimal(row[5]) for row in apply(book, **keys)] == [225, 150]
    assert "not with this row's" in apply(book.replace("2025-03-21", "2025-06-20"), status=1, **keys)
