"""Past 500 series, the rows are drawn onto pages that WeasyPrint leaves empty."""

import io
import re

import pikepdf
import pypdf
import pypdfium2
import pytest
from PIL import ImageChops, ImageFilter

import noticegen
from noticegen.rendering.pdf import column_widths
from noticegen.rendering.view.annex import Annex
from noticegen.verification import verify_pdf
from tests.samples import calculated, long_table, pdf_pages, write_venue


@pytest.fixture
def styled(write, tmp_path):
    """The PDF on a venue that adds these styles."""

    def run(css, rows=520):
        (tmp_path / "parts").mkdir(exist_ok=True)
        (tmp_path / "parts/layout.css.j2").write_text('{% include "builtin/layout.css.j2" %}' + css)
        venue = write_venue(tmp_path, extends="nasdaq", id="own", layout="parts")
        return noticegen.render(calculated(write(long_table(rows), venue=venue)), "pdf")

    return run


def picture(content, page):
    return pypdfium2.PdfDocument(content)[page].render(scale=2).to_pil().convert("L")


def test_drawn_rows_and_header_look_like_typeset_ones(styled, monkeypatch):
    typeset = styled(".annex { break-before: page; margin-top: 0 }", rows=120)
    monkeypatch.setattr(column_widths, "MAX_TYPESET_ROWS", 100)
    drawn = styled("", rows=120)

    def difference(page, height):
        one, other = (picture(pdf, page).filter(ImageFilter.BoxBlur(2)) for pdf in (typeset, drawn))
        return ImageChops.difference(one, other).crop((0, 100, one.width, height)).getextrema()[1]

    assert drawn != typeset
    # Of 255 levels; a 3 for an 8 gives over 70. A further page has other rows, so only its header is compared.
    assert difference(page=1, height=1300) < 40
    assert difference(page=2, height=158) < 40


@pytest.mark.parametrize(
    "css",
    [
        "@page { size: Letter; margin-bottom: 50mm }",
        "@page :first { margin-top: 70mm } @page :left { margin-left: 10mm; margin-right: 30mm }",
        '@page :right { @top-left { content: "Right-hand page " counter(page, lower-roman) } }',
        ".series th { padding-top: 40px } html { background: #ffe } body { position: relative }",
    ],
)
def test_rows_fill_the_venues_own_page_and_stay_clear_of_its_footer(styled, css):
    content = styled(css)
    assert len(verify_pdf(content, "notice.pdf").result.outcomes[0].series) == 520
    pages = [page.get_textpage() for page in pypdfium2.PdfDocument(content)]
    for page in pages[-4:-1]:
        text = page.get_text_range()
        header, first, last, footer = (
            page.get_charbox(at)
            for at in (text.index("Old ticker"), text.index("EXF5"), text.rindex("EXF5"), text.index("Page "))
        )
        assert first[0] == pytest.approx(header[0], abs=1)
        assert 5 < header[1] - first[3] < 15
        assert 14 < last[1] - footer[3] < 35


@pytest.mark.parametrize(
    ("css", "says"),
    [
        ("@page { size: 210mm 70mm }", "no room"),
        (".series { display: none }", "hidden"),
        ("@page :nth(5) { size: A5 }", "off its page"),
    ],
)
def test_styles_that_would_lose_rows_are_refused(styled, css, says):
    with pytest.raises(noticegen.NoticeError, match=says):
        styled(css)


@pytest.mark.parametrize("left", [3, 510], ids=["then a short table", "then a long one"])
def test_tables_keep_their_order(write, left):
    header, *rows = long_table(510 + left).splitlines()
    rows = [f"{row},{int(number < 510)}" for number, row in enumerate(rows)]
    path = write("\n".join([f"{header},open interest", *rows]), without_open_interest="leave")
    content = noticegen.render(calculated(path), "pdf")
    printed = [line.split()[0] for page in pdf_pages(content) for line in page.splitlines() if line.startswith("EXF5")]
    assert printed == [row.partition(",")[0] for row in rows]
    assert len(verify_pdf(content, "notice.pdf").result.outcomes[0].unadjusted) == left
    with pikepdf.open(io.BytesIO(content)) as pdf:
        names = [
            str(one.FontName) for one in pdf.objects if isinstance(one, pikepdf.Dictionary) and "/FontFile2" in one
        ]
    assert len(set(names)) == len(names) > 3


def test_other_pdf_libraries_find_every_row_and_one_tagged_table(write):
    rows = "".join(f"EXFB4L{strike},EXFB,100 EXF + 20 Łódź\n" for strike in range(20, 540))
    path = write("ticker,underlying,deliverable\n" + rows)
    reader = pypdf.PdfReader(io.BytesIO(noticegen.render(calculated(path), "pdf")))
    counts = [len(re.findall(r"(?m)^EXFB4L.* 20 Łódź", page.extract_text())) for page in reader.pages]
    assert sum(counts) == 520
    with_rows = [page for page, count in zip(reader.pages, counts, strict=True) if count]
    numbers = reader.root_object["/StructTreeRoot"]["/ParentTree"]["/Nums"]
    marked = dict(zip(numbers[::2], numbers[1::2], strict=True))
    cells = [marked[page["/StructParents"]].get_object()[-1].get_object() for page in with_rows]
    for page, cell in zip(with_rows, cells, strict=True):
        assert (cell["/S"], cell.raw_get("/Pg")) == ("/TD", page.indirect_reference)
        assert f"/TD << /MCID {cell['/K'][0]} >> BDC".encode() in page.get_contents().get_data()
        assert len(cell["/A"]["/Headers"]) == cell["/A"]["/ColSpan"]
    assert [row.get_object()["/K"][0].get_object() for row in cells[0]["/P"]["/P"]["/K"]] == cells


@pytest.mark.parametrize(("name", "drawn"), [("Норникель", True), ("株式会社", False), ("טבע", False)])
def test_long_table_is_drawn_only_if_its_letters_need_no_shaping(name, drawn):
    annex = Annex(("delivers_after",), ((f"100 EXF + 20 {name}",),) * 501, tuple(range(501)), "adjusted", "options")
    assert column_widths.is_long(annex) is drawn


@pytest.mark.parametrize("wide_first", [True, False])
def test_one_wide_table_makes_every_page_of_its_annex_landscape(write, wide_first):
    wide = [f"EXFB4L{n},EXFB,100 EXF + 20 Example Company With A Long Name Holding" for n in range(20, 23)]
    narrow = [f"EXF4L{strike},EXF," for strike in range(20, 540)]
    rows = [*wide, *narrow] if wide_first else [*narrow, *wide]
    content = noticegen.render(calculated(write("\n".join(["ticker,underlying,deliverable", *rows]))), "pdf")
    with_rows = [page for page in pypdfium2.PdfDocument(content) if "4L" in page.get_textpage().get_text_range()]
    assert {page.get_width() > page.get_height() for page in with_rows} == {True}
    assert sum(page.get_textpage().get_text_bounded(0, 60, 800, 595).count("4L") for page in with_rows) == 2 * 523
