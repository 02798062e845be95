"""`noticegen apply` restates the positions in a book, and refuses those that it is not sure of."""

import csv
import io
from decimal import Decimal

import pytest

from tests.samples import adjustment, event, placeholder_isin, refusal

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
        return result.stderr if status else [row[-13:-7] for row in csv.reader(io.StringIO(result.stdout))][1:]

    return run


NO = ["no", "", "", "", "", ""]


@pytest.mark.parametrize("series", ["series.csv", None])
def test_book_is_restated_the_same_with_or_without_an_annex(apply, series):
    assert apply("ticker;qty;price\nEXF4L80.00;-40;7,35\nother;lots;USD 2\nexf4x;5;84,35\n;;3\n", series=series) == [
        ["yes", "EXF4L78.13X", "", "-40", "", "102"],
        NO,
        ["yes", "EXF4XX", "", "5", "82.38", "102"],
        NO,
    ]


def test_futures_trade_on_a_split_gets_its_new_quantity_and_price(apply):
    assert apply("ticker,qty,price\nEXF4X,-40,86.10\n", event=event("split")) == [
        ["yes", "EXF4XX", "", "-120", "28.70", "100"]
    ]


def test_pdf_is_verified_and_every_column_is_kept(cli, write, tmp_path):
    cli("render", write(f"ticker,isin,new_isin\nEXF4L80,{OLD},{NEW}\n", event=event("split"), price=None), "-f", "pdf")
    (tmp_path / "book.csv").write_text(f"account,ISIN,quantity\n=A1,{OLD},-40\nB,{placeholder_isin(3)},1\n")
    cli("apply", "out/event.pdf", "book.csv", "-o", "new.csv")
    assert (tmp_path / "new.csv").read_text().splitlines()[1:] == [
        f"=A1,{OLD},-40,yes,EXF4L26.67X,{NEW},-120,,100,3,26.67,X,,EXF,,12/24",
        f"B,{placeholder_isin(3)},1,no{',' * 12}",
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
def test_row_that_the_notice_may_affect_but_does_not_restate_is_refused(apply, book, keys, words):
    assert words in apply(book, status=1, **keys)


def test_underlying_column_says_which_share_a_row_is_on(apply):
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


@pytest.fixture
def restated(cli, write, tmp_path):
    """The rows by column, or the refusal."""

    def run(book, *options, status=0, **keys):
        (tmp_path / "book.csv").write_text(book)
        result = cli("apply", write(**keys), "book.csv", *options, status=status)
        return result.stderr if status else list(csv.DictReader(io.StringIO(result.stdout)))

    return run


def column(rows, name="adjusted"):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    "book",
    [
        "Symbol,Description,Qty\nOPT123,EXF 20DEC24 80 C,5",
        "Symbol,Typ,Lösenpris,Förfall,Antal\nEXF,Köp,80,2024-12,5",
        "Instrument,Local code,Qty\n991234,EXF4L80,5",
        "Contract,Issuer,Qty\nC80 DEC24,Example Fjord,5",
        f"Product,Symbool/ISIN,Aantal\nCall 80,{OLD},5",
        "Symbol,Put/Call,Strike,Expiry,Qty\nEXF,C,80,2024-12-20,5",
    ],
)
def test_row_that_names_the_share_in_any_cell_is_never_ignored(restated, book):
    assert "book.csv:2" in restated(book, status=1, table=f"ticker,isin\nEXF4L80,{OLD}\n")


def test_row_that_is_certainly_unaffected_is_marked_no(restated):
    book = (
        "ticker,kind,currency,note,isin\nOTH4L80,,NOK,a hedge for EXF,\nEXF,,NOK,,\nEXF,Equity,,,\nEXFC4L80,,,,\n"
        f"EXF4C80,,,expired in March,\n4EXF4L,,,gross return,\nFJORD,,,,{NEW}\nFLEXFUND,,,,\n"
    )
    assert column(restated(book, underlying={"isin": NEW})) == ["no"] * 8


@pytest.mark.parametrize("table", ["ticker,price\n4EXF4F,86\n", None])
def test_ordinary_future_stays_where_the_notice_is_for_gross_return(restated, table):
    keys = {"products": ["gross return futures"], **({"table": table} if table else {"series": None})}
    assert column(restated("ticker,price\nEXF4F,86\n4EXF4F,86\n", **keys), "new_price") == ["", "84.00"]


def test_series_of_a_basket_that_the_annex_lacks_is_refused(restated):
    keys = {"underlying": {"symbol": "EXS", "name": "Example Sea ASA"}, "event": event("split", after="2")}
    keys["table"] = "ticker,underlying,deliverable\nEXFB4L80.00X,EXFB,100 EXF + 20 EXS\n"
    assert column(restated("ticker\nEXFB4L80X\n", **keys), "new_deliverable") == ["100 EXF + 40 EXS"]
    assert "not in the notice's annex" in restated("ticker\nEXFB4L90X\n", status=1, **keys)


@pytest.mark.parametrize(
    ("book", "words"),
    [
        ("ticker,kind,expiry,size,price\nEXFF,future,2024-12,200,42", 'size: "200" is not the size'),
        ("ticker,kind,expiry,strike,currency\nEXF,call,2024-12,80,USD", 'currency: "USD" is not'),
        ("ticker,quantity,note\nEXF,5000,", "may be the shares"),
        ("ticker,underlying,kind,strike\nEXF,Fjord ord,call,80", "--column underlying="),
    ],
)
def test_row_that_contradicts_its_series_is_refused_at_the_cell(restated, book, words):
    keys = (
        {"table": EUREX["table"]} if "EXFF" in book else {"table": "ticker,kind,expiry,strike\nEXF,call,2024-12,80\n"}
    )
    assert words in restated(book, status=1, **EUREX | keys)


def test_shares_under_a_product_code_stay_unless_futures_have_that_code(restated):
    assert column(restated("ticker,quantity\nEXF,5000\n", **EUREX)) == ["no"]
    futures = {"table": "ticker,kind,expiry\nEXF,future,2024-12\n"}
    assert "may be the shares" in restated("ticker,quantity\nEXF,5000\n", status=1, **EUREX | futures)


def test_columns_are_named_and_the_firms_cells_come_back_as_they_were(cli, write, tmp_path):
    (tmp_path / "book.csv").write_text("Konto,Serie,Antal,Underlying\n  -A  1 ,exf4l80,-2,Fjord ord\n")
    path, named = write(event=event("split")), ("--column", "underlying=")
    assert '--column "quantity=Antal"' in cli("apply", path, "book.csv", *named, status=1).stderr
    restated = cli("apply", path, "book.csv", *named, "--column", "quantity=Antal").stdout
    assert restated.splitlines()[1].startswith("  -A  1 ,exf4l80,-2,Fjord ord,yes,EXF4L26.67X,,-6,")
    assert 'Did you mean "Antal"' in cli("apply", path, "book.csv", "--column", "quantity=Antall", status=1).stderr
    assert 'Did you mean "quantity"' in cli("apply", path, "book.csv", "--column", "quantty=Antal", status=1).stderr


def test_event_file_names_the_columns_of_its_tables(cli, write):
    path = write("Kod,Storlek\nEXF4L80,10\n", columns={"ticker": "Kod", "size": "Storlek"})
    assert adjustment(path)["series"][0]["old_size"] == "10"
    cli("render", path, "-f", "pdf")
    cli("verify", "out/event.pdf")
    assert 'no column is headed "Kode"' in refusal(write(columns={"isin": "Kode"}))


def test_close_out_pays_an_options_value_and_a_futures_gain(restated):
    keys = {"table": "ticker,price\nEXF4L80,15.40\nEXF4X,95\n", "event": event("close-out")}
    rows = restated("ticker,quantity,price\nEXF4L80,-3,7\nEXF4X,2,84.35\nEXF4X,2,\n", **keys)
    assert (column(rows), column(rows, "cash")) == (["closed"] * 3, ["-4620.00", "2130.00", ""])


class TestBookThatHasThePublishedTerms:
    TABLE = "ticker\nEXF4L80\nEXF4X\nEXF4FX\nEXF4F\n"

    @pytest.fixture
    def corrected(self, write):
        write(self.TABLE, name="first.yaml", price="65.50")
        return {
            "table": self.TABLE,
            "corrects": "first.yaml",
            "reason": "A slip.",
            "number": "13/24",
            "date": "2024-05-08",
        }

    def test_correction_moves_it_and_an_old_book_too(self, restated, corrected):
        rows = restated("ticker,quantity\nEXF4L77.56X,4\nEXF4L80,1\nEXF4L78.13X,1\n", **corrected)
        assert column(rows, "new_ticker") == ["EXF4L78.13X", "EXF4L78.13X", ""]

    def test_trade_date_decides_between_an_old_series_and_a_published_one(self, restated, corrected):
        assert "Add a column trade_date" in restated("ticker\nEXF4FX\n", status=1, **corrected)
        rows = restated("ticker,trade date\nEXF4FX,2024-05-06\nEXF4FX,2024-05-07 09:30\n", **corrected)
        assert [(row["new_ticker"], row["new_size"]) for row in rows] == [("EXF4FY", "110"), ("EXF4FX", "102")]

    def test_futures_price_stays_only_if_it_was_traded_since(self, restated, corrected):
        assert column(restated("ticker,trade_date,price\nEXF4XX,2024-05-07,83\n", **corrected), "new_price") == ["83"]
        assert "original price is needed" in restated("ticker,price\nEXF4XX,83\n", status=1, **corrected)

    def test_without_an_annex_a_marked_series_is_not_adjusted_twice(self, restated, write):
        write(name="first.yaml", price="65.50", series=None)
        keys = {"series": None, "corrects": "first.yaml", "reason": "A slip."}
        assert "old terms or the published ones" in restated("ticker\nEXF4L77.56X\n", status=1, **keys)

    def test_isin_notice_gives_only_the_isin(self, restated):
        keys = {"table": f"ticker,isin,new_isin\nEXF4X,{OLD},{NEW}\n", "stage": "new-series", "event": event("split")}
        (row,) = restated(f"ticker,isin,quantity,price\nEXF4XX,{OLD},6,28\n", **keys)
        assert [row[f"new_{name}"] for name in ("isin", "quantity", "price")] == [NEW, "6", "28"]

    def test_reversed_split_divides_what_was_booked_and_refuses_what_was_traded_in_between(self, restated, write):
        write(name="first.yaml", event=event("split"))
        keys = {
            "stage": "cancellation",
            "reverses": "first.yaml",
            "reason": "It is off.",
            "event": event("split"),
            "date": "2024-05-08",
        }
        rows = restated("ticker,quantity\nEXF4L26.67X,6\nEXF4L80,1\n", **keys)
        assert [(row["new_ticker"], row["new_quantity"]) for row in rows] == [("EXF4L80", "2"), ("", "")]
        assert "would become 4/3" in restated("ticker,quantity\nEXF4L26.67X,4\n", status=1, **keys)
        assert "traded after a split" in restated("ticker,trade_date\nEXF4L26.67X,2024-05-07\n", status=1, **keys)
