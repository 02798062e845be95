"""The day's prices and the numbering agency's ISINs."""

import datetime

import pytest

import noticegen
from noticegen.reading.tables.market_files import PriceFile
from noticegen.reading.tables.table import TableSource
from noticegen.verification import verify_pdf
from tests.samples import adjustment, calculated, event, placeholder_isin, refusal

ISINS = [placeholder_isin(number) for number in range(9)]
NEW = f"new_ticker,new_isin\nEXF4XX,{ISINS[2]}\nOTH4L9X,none\nEXF4X90.34Y,{ISINS[1]}\nexf4l78.13x,{ISINS[0]}\n"


@pytest.fixture
def priced(write, tmp_path):
    def priced(table, **keys):
        (tmp_path / "prices.csv").write_text(table)
        return write(**{"price": None, "prices": "prices.csv"} | keys)

    return priced


@pytest.fixture
def allotted(write, tmp_path):
    def allotted(isins, **keys):
        (tmp_path / "isins.csv").write_text(isins)
        return write(stage="new-series", isins="isins.csv", **keys)

    return allotted


@pytest.mark.parametrize(
    "table",
    [
        "underlying,date,price\nOTH,never,n/a\nOTH,2024-05-06,1,5\nEXF,2024-05-03,90\nexf,2024-05-06,85.50\n",
        f"ISIN;Date;Price;Currency\n{ISINS[8]};06.05.2024;8,10;EUR\n{ISINS[8]};06.05.2024;85,50;NOK\n",
        "underlying,date,price\nOTH,04/30/2024,1\nEXF,06/05/2024,90\nEXF,05/06/2024,85.50\n",
    ],
)
def test_price_is_that_of_the_adjustment_date(priced, table):
    assert adjustment(priced(table, underlying={"isin": ISINS[8]}))["factor"] == "0.9766082"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("EXF,2024-05-03,90\nEXF,2024-05-02,90", "for 2024-05-06, the adjustment date. It has 2024-05-03, 2024-05-02."),
        ("EXFB,2024-05-06,90", "no row for EXF"),
        ("EXF,2024-05-06,85,50\nOTH,2024-05-06,1", "more cells than the header"),
        ("EXF,2024-05-06,85.50\nEXF,2024-05-06,86", "86 differs from 85.50 in line 2"),
        ("EXF,2024-05-06,SEK 85.50", "is in SEK"),
    ],
)
def test_price_that_is_missing_or_in_doubt_is_refused(priced, rows, words):
    refused = refusal(priced(f"underlying,date,price\n{rows}\n"))
    assert words in refused
    assert "is missing" not in refused


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("EXF,2024-05-06,86,10,NOK", "more cells than the header"),
        ("EXF,6 May,86,10,NOK", "more cells than the header"),
        ("EXF;2024-05-06;86.10;NOK", "lacks an underlying or a date"),
        (",EXF,2024-05-06,86.10", "lacks an underlying or a date"),
        ("EXF,2024-05-06,86.10,kr", '"kr" is not a currency'),
        ("EXF,2024-05-06,86.10,-", "86.10 differs from 85.50"),
        ("EXF,,86.10,NOK", "has no date"),
    ],
)
def test_malformed_row_that_could_have_the_price_is_refused_beside_a_valid_one(priced, row, words):
    refused = refusal(priced(f"underlying,date,price,currency\nEXF,2024-05-06,85.50,NOK\n{row}\n"))
    assert "prices.csv:3" in refused
    assert words in refused


@pytest.mark.parametrize("row", ["EXF,2024-05-03,86,10", "EXFB,2024-05-06,86,10", "OTH;2024-05-06;1", "End of file"])
def test_malformed_row_of_another_share_or_day_does_not_matter(priced, row):
    assert adjustment(priced(f"underlying,date,price\nEXF,2024-05-06,85.50\n{row}\n"))["factor"] == "0.9766082"


def test_price_above_the_header_matters_only_if_it_is_the_shares_own(priced):
    table = "underlying,date,price\nEXF,2024-05-06,85.50\n"
    assert "above the header" in refusal(priced(f"EXF,2024-05-06,86.10\n{table}"))
    assert adjustment(priced(f"Prices of EXF,2024-05-06\nOTH,2024-05-06,1\n{table}"))["factor"] == "0.9766082"


def test_malformed_price_counts_as_filled_in_so_that_an_earlier_file_is_not_used_instead():
    prices = PriceFile(TableSource(b"underlying,date,price\nEXF,2024-05-06,85,50\nOTH,2024-05-06,1\n", "prices.csv"))
    assert prices.has_price(["EXF"], datetime.date(2024, 5, 6))
    assert not prices.has_price(["EXF"], datetime.date(2024, 5, 3))


def test_price_file_is_not_used_if_the_price_is_stated_or_not_needed(priced):
    other = "underlying,date,price\nOTH,2024-05-06,1\n"
    assert adjustment(priced(other, price="85.50"))["factor"] == "0.9766082"
    assert adjustment(priced(other, event=event("split")))["position_multiplier"] == "3"


def test_isins_go_to_their_new_tickers_and_the_pdf_has_only_what_was_taken(allotted, priced, tmp_path):
    priced("underlying,date,price\nEXF,2024-05-06,85.50\nOTH,2024-05-06,1\n")
    result = calculated(allotted(NEW + f"EXF4L80,{ISINS[3]}\nEXFB4L8X,{ISINS[4]}\n", price=None, prices="prices.csv"))
    assert [line.new.isin for line in result.outcomes[0].series] == ISINS[:3]
    assert [(finding.level, finding.message[-8:]) for finding in result.findings] == [("note", "EXF4L80.")]
    assert "OTH" not in "".join(result.notice.public_inputs.values())
    assert verify_pdf(noticegen.render(result, "pdf"), "notice.pdf").result.to_dict() == result.to_dict()


@pytest.mark.parametrize(
    ("row", "words"),
    [(f"EXF4L78.14X,{ISINS[5]}", "makes no such series"), (f"EXF4XX,{ISINS[5]}", "Keep one"), ("EXF4XX,XF1", "XF1")],
)
def test_isin_of_an_adjusted_series_that_the_notice_does_not_make_is_an_error(allotted, row, words):
    assert words in refusal(allotted(f"{NEW}{row}\n"))


def test_row_with_too_many_cells_is_refused_however_far_along_its_ticker_stands(allotted):
    rows = f",EXF4XX,{ISINS[2]}\n{'Example Fisheries ' * 5},EXF4X90.34Y,{ISINS[1]},more\n"
    assert "more cells than the header" in refusal(allotted(f"remark,new_ticker,new_isin\n{rows}"))


def test_other_shares_row_with_too_many_cells_is_ignored_even_if_the_symbol_is_an_english_word(allotted):
    keys = {"underlying": {"symbol": "ROW"}, "table": "ticker,size\nROW4L80,100\n"}
    isins = f"new_ticker,new_isin\nROW4L78.13X,{ISINS[0]}\nOTH4L9X,{ISINS[1]},more\n"
    assert adjustment(allotted(isins, **keys))["series"][0]["new_isin"] == ISINS[0]


def test_product_codes_need_the_columns_that_tell_their_series_apart(allotted):
    keys = {"venue": "eurex", "event": event("split", after="2"), "price": None, "sizes": {"standard": "100"}}
    keys["table"] = "ticker,kind,strike,expiry\nEXF,call,80,2024-12\nEXF,call,160,2024-12\n"
    header = "new_ticker,new_isin,kind,strike,expiry,version\n"
    rows = [
        f"EXF,{isin},call,{strike},2024-12,{version}\n"
        for isin, strike, version in zip(ISINS, (80, 40, 80), "110", strict=False)
    ]
    assert [line["new_isin"] for line in adjustment(allotted(header + "".join(rows), **keys))["series"]] == [
        ISINS[1],
        ISINS[0],
    ]
    assert "fits several series" in refusal(allotted(f"new_ticker,new_isin\nEXF,{ISINS[0]}\n", **keys))


@pytest.mark.parametrize(
    ("first", "keys", "ticker", "delivers"),
    [
        (event("split", before="10", after="1"), {}, "EXN4L800.00X", None),
        (event("dividend"), {"method": "reduction"}, "EXN4L78.00X", None),
        (event("dividend"), {"underlying": {"dividend_class": "extraordinary-only"}}, "EXN4L80", None),
        (event("demerger"), {"method": "basket"}, "EXN4L80.00X", "100 EXN + 20 EXS"),
    ],
)
def test_change_of_identifiers_may_end_any_list_of_events(write, first, keys, ticker, delivers):
    result = calculated(write(event=[first, event("identifier-change")], **keys))
    line = result.to_dict()["adjustments"][0]["series"][0]
    assert (line["new_ticker"], line["new_deliverable"]) == (ticker, delivers)
    assert "Example Nord ASA" in noticegen.render(result, "md").decode()
    assert "the last event" in refusal(write(event=[event("identifier-change"), first], **keys))
