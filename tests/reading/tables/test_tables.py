import io
import random
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import noticegen
from noticegen.reading.tables.grids import text_grids
from tests.samples import adjustment, calculated, refusal

CLEAN = "ticker,price,size\nEXF4L80,,100\nEXF4X,1085.25,107\n"
NORDIC = "Series;Settlement price;Lot size\r\nexf4l80;;100\r\nEXF4X ;1\u00a0085,25;107\r\n"


def workbook(*sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    "table",
    [
        NORDIC.encode("cp1252"),
        NORDIC.encode("utf-8-sig"),
        NORDIC.replace(";", "\t").encode("utf-16"),
        f"sep=;\r\n{NORDIC}",
        f"Open series, Example Fjord;;\r\n;;\r\n{NORDIC};;\r\n",
        CLEAN.replace("\n", "\r"),
        ',Old Ticker,Note,PRICE,Contract size\n,EXF4L80,"a, b",,100\n\n,EXF4X,,"1,085.25",107',
        workbook(
            [["Notes"]], [[], ["ticker", "price", "size"], ["EXF4L80", None, "100"], ["EXF4X", 1085.25 + 2e-13, 107]]
        ),
    ],
    ids=["Windows-1252", "BOM", "UTF-16", "sep line", "title", "old Mac", "other columns", "workbook"],
)
def test_table_gives_the_same_result_however_it_was_saved(write, table):
    assert adjustment(write(table)) == adjustment(write(CLEAN))


def test_bare_list_of_tickers_loses_none(write):
    assert len(adjustment(write("EXF4L80\nEXF4L90\n"))["series"]) == 2


@pytest.mark.parametrize(
    ("other", "typed", "price"), [("85,5", "1,300", "1.300"), ("85.5", "1,300", "1300"), ("85,5", "1.300", "1300")]
)
def test_other_cells_show_which_mark_is_the_decimal_one(write, other, typed, price):
    assert adjustment(write(f"ticker;price\nEXF4X;{typed}\nEXF4U;{other}\n"))["series"][0]["old_price"] == price


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ("ticker;price\nEXF4X;1,300\n", "could be 1.3 or 1300"),
        ("ticker,price\nEXF4X,85,50\n", "more cells than the header"),
        ("EXF4L70,100\nticker,size\nEXF4L80,100\n", "above the header"),
        ("ticker,size\n,100\nEXF4L80,100\n", "has no ticker"),
        ('ticker,note\nEXF4L80,"a\nEXF4L90,b\n', "quotation mark"),
        ("ticker,size,lot size\nEXF4L80,100,107\n", 'could be "size" (column 2) or "lot size"'),
        ("ticker\n", "no rows"),
        (workbook([["ticker"], ["EXF4L80"]], [["ticker"], ["EXF4L90"]]), "Keep it on one sheet"),
        (workbook([["ticker", "size"], ["EXF4L80", "=50*2"]]), "formula that was never calculated"),
        (workbook([["ticker"], ["EXF4L80"]])[:900], "not a readable workbook"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_table_is_refused_rather_than_a_cell_guessed_or_a_row_dropped(write, table, says):
    assert says in refusal(write(table))


def test_table_of_product_codes_accepts_a_version_saved_as_a_decimal_but_refuses_a_total(write):
    table = "ticker,strike,version,size\nEXF,80,1.0,100\n"
    assert adjustment(write(table, venue="eurex", sizes=None))["series"][0]["new_marker"] == "2"
    assert "looks like a sum" in refusal(write(f"{table}Total,80,1,100\n", venue="eurex", sizes=None))


@pytest.mark.parametrize("label", ["Total", "Subtotal", "Sub-total:", "VWAP"])
def test_sum_is_not_counted_as_a_trade(write, tmp_path, label):
    (tmp_path / "trades.csv").write_text(f"time,price,volume\n09:00,85,100\n10:00,86,200\n{label},171,300\n")
    assert f'trades.csv:4: the row "{label} 171 300" looks like a sum' in refusal(
        write(price=None, price_trades="trades.csv")
    )


def test_trade_above_the_header_is_not_left_out_of_the_vwap(write, tmp_path):
    (tmp_path / "trades.csv").write_text("Trades,2024-05-06\n90,1000\nprice,volume\n85,100\n86,200\n")
    refused = refusal(write(price=None, price_trades="trades.csv"))
    assert 'trades.csv:2: the row "90 1000" stands above the header in line 3' in refused
    assert "trades.csv:1" not in refused


def test_too_many_rows_are_refused(write):
    assert "limit of 200,000 rows" in refusal(write("ticker\n" + "EXF4L80\n" * 200_001))


def test_text_table_past_the_limit_of_cells_is_refused(write):
    assert "limit of 10,000,000 cells" in refusal(write("ticker" + "," * 999 + ("\nEXF4L80" + "," * 999) * 10_000))


def test_commas_between_quotation_marks_do_not_count_as_cells():
    assert text_grids((f'EXF4L80,"{"," * 1000}"\n' * 10_001).encode(), "series.csv")


def test_workbook_that_unpacks_past_the_limit_is_refused(write):
    out = io.BytesIO(workbook([["ticker"], ["EXF4L80"]]))
    with zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * (51 * 2**20))
    assert "limit of 50 MB" in refusal(write(out.getvalue()))


def gives_series_or_names_the_file(path):
    try:
        return bool(calculated(path).outcomes[0].series)
    except noticegen.NoticeError as error:
        return "series.csv" in str(error)


PIECES = ["ticker", "size", "price", "expiry", "EXF4L80", "EXF4X", "1", "0", "sep=", *',,;;\t"\n\n\r. -ø\0']


@given(table=st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.binary())
def test_any_table_gives_series_or_our_own_error(write, table):
    assert gives_series_or_names_the_file(write(table))


def test_damaged_workbook_gives_series_or_our_own_error(write):
    chance, sound = random.Random(4), workbook([["ticker", "size"], ["EXF4L80", 100]])
    for _ in range(60):
        at = chance.randrange(len(sound))
        assert gives_series_or_names_the_file(write(sound[:at] + chance.randbytes(3) + sound[at + 3 :]))
