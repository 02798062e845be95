"""Each test writes its workbook in every format."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.samples import adjustment, event, refusal

ROWS = [["ticker", "size", "price"], ["EXF4L80", 1000, None], ["EXF4X", 100, 86.15]]


def xlsx(*sheets, hidden=(), merged=(), pounds=False):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for area in merged:
                sheet.merge_range(*area, "")
            for number, row in enumerate(rows):
                sheet.set_row(number, None, None, {"hidden": number in hidden})
                for column, cell in enumerate(row):
                    looks = book.add_format({"num_format": "£0.00"}) if pounds and isinstance(cell, float) else None
                    sheet.write(number, column, cell, looks)
    return out.getvalue()


def strict(*sheets, **looks):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx(*sheets, **looks))) as usual, zipfile.ZipFile(out, "w") as archive:
        for name in usual.namelist():
            part = usual.read(name)
            for kind, end in ((b"spreadsheetml", b"main"), (b"officeDocument", b"relationships")):
                part = part.replace(
                    b"schemas.openxmlformats.org/%s/2006/%s" % (kind, end), b"purl.oclc.org/ooxml/%s/%s" % (kind, end)
                )
            archive.writestr(name, part)
    return out.getvalue()


def xls(*sheets, hidden=(), merged=(), pounds=False):
    book, out = xlwt.Workbook(), io.BytesIO()
    for name, rows in enumerate(sheets):
        sheet = book.add_sheet(f"Sheet{name}", cell_overwrite_ok=True)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
        for number, row in enumerate(rows):
            sheet.row(number).hidden = number in hidden
            for column, cell in enumerate(row):
                looks = "£0.00" if pounds and isinstance(cell, float) else "General"
                sheet.write(number, column, cell, xlwt.easyxf(num_format_str=looks))
    book.save(out)
    return out.getvalue()


def ods(*sheets, hidden=(), merged=(), pounds=False):
    book, out = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    spans = {
        (t, left): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - left + 1} for t, left, b, r in merged
    }
    for name, rows in enumerate(sheets):
        book.spreadsheet.addElement(sheet := table.Table(name=f"Sheet{name}"))
        for number, row in enumerate(rows):
            sheet.addElement(line := table.TableRow(visibility="filter" if number in hidden else "visible"))
            for column, cell in enumerate(row):
                about = {"valuetype": "float", "value": cell} if isinstance(cell, int | float) else {}
                about |= {"valuetype": "currency", "currency": "GBP"} if pounds and isinstance(cell, float) else {}
                about |= {"valuetype": "string"} if isinstance(cell, str) else {}
                line.addElement(written := table.TableCell(**about, **spans.get((number, column), {})))
                if cell is not None:
                    written.addElement(text.P(text=str(cell)))
    book.write(out)
    return out.getvalue()


@pytest.fixture(params=[xlsx, strict, xls, ods])
def workbook(request):
    return request.param


def sizes(path):
    return [line["old_size"] for line in adjustment(path)["series"]]


def test_workbook_gives_the_same_result_as_a_plain_csv_file(write, workbook):
    clean = adjustment(write("ticker,size,price\nEXF4L80,1000,\nEXF4X,100,86.15\n"))
    assert adjustment(write(workbook(ROWS, [["Made on", "6 May"]]))) == clean


def test_hidden_row_is_neither_used_nor_dropped(write, workbook):
    assert ':3: the row "EXF4X 100 86.15" is hidden' in refusal(write(workbook(ROWS, hidden=[2])))


def test_cell_merged_downwards_holds_for_each_of_its_rows(write, workbook):
    rows = [["ticker", "size"], ["EXF4L80", 1000], ["EXF4L90", None], ["EXF4L100", None]]
    assert sizes(write(workbook(rows, merged=[(1, 1, 2, 1)]))) == ["1000", "1000", "100"]


def test_cell_merged_sideways_is_not_taken_for_empty(write, workbook):
    rows = [["ticker", "price", "size"], ["EXF4X", 86, None]]
    assert "merged" in refusal(write(workbook(rows, merged=[(1, 1, 1, 2)])))


def test_header_may_take_two_rows(write, workbook):
    rows = [["Ticker", "Contract", None], [None, "size", "month"], ["EXF4L80", 1000, "2024-12"]]
    assert sizes(write(workbook(rows, merged=[(0, 0, 1, 0), (0, 1, 0, 2)]))) == ["1000"]


def test_second_sheet_without_a_header_is_not_dropped(write, workbook):
    first, second = [["product", "kind", "strike"], ["EXF", "call", 80]], [["EXF", "put", 90]]
    assert "look like the table" in refusal(write(workbook(first, second), venue="eurex", sizes={"0": "100"}))


def test_price_formatted_in_pounds_is_not_taken_for_pence(write, workbook):
    content, terms = workbook(ROWS, pounds=True), event("dividend", currency="GBP", amount="0.02")
    assert "formatted as GBP, but must be in GBX" in refusal(
        write(content, underlying={"currency": "GBX"}, event=terms)
    )
    assert sizes(write(content, underlying={"currency": "GBP"})) == ["1000", "100"]


def test_formula_that_was_never_calculated_is_not_zero(write):
    content = xlsx([["ticker", "open interest"], ["EXF4L80", "=100+25"]])
    assert "never calculated" in refusal(write(content, without_open_interest="leave"))


def test_ods_that_repeats_a_row_without_end_is_refused(write):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(ods(ROWS))) as small, zipfile.ZipFile(out, "w") as archive:
        for name in small.namelist():
            archive.writestr(
                name,
                small.read(name).replace(
                    b"<table:table-row ", b'<table:table-row table:number-rows-repeated="99999999" '
                ),
            )
    assert "limit" in refusal(write(out.getvalue()))
