"""This module draws the rows and repeated headers of a long table onto the pages that `long_annex` left empty."""

from collections.abc import Iterator
from itertools import accumulate

from pikepdf import Array, Name, Object, Page, Pdf

from noticegen.core.values.findings import Where, refusal
from noticegen.pdf_text import page_texts
from noticegen.rendering.pdf.archival import open_pdf
from noticegen.rendering.pdf.fonts import characters_in, width
from noticegen.rendering.pdf.long_annex import ROW_HEIGHT, LongTable, PagedTable, Rows, place_of
from noticegen.rendering.pdf.row_font import ASCENT, DESCENT, RowFont, encoded, name_as_subset
from noticegen.rendering.pdf.row_tags import TaggedTable
from noticegen.rendering.pdf.typesetting import POINTS_PER_PIXEL, Place, TypesetPdf

# As style.css.j2 has them for other tables: #16191d and #d5dbe1.
_TEXT_COLOUR, _BORDER_COLOUR = "0.086 0.098 0.114 rg", "0.835 0.859 0.882 rg"


class Drawing:
    """The rows of one long table as PDF operators. They are slow to make, so that is done during typesetting."""

    def __init__(self, paged: PagedTable) -> None:
        self._paged = paged
        self._sample = open_pdf(paged.sample)  # it must stay open until the notice is saved
        self._font = RowFont({" ", *characters_in(paged.table.rows)})
        self._texts = [_text(paged.table, rows) for rows in paged.pages]

    def repeated_headers(self, typeset: TypesetPdf) -> dict[int, str]:
        """Return the text of the repeated header for each page that gets one, by the index of the page."""
        text = page_texts(self._paged.sample, "the notice")[self._paged.header.page]
        return {place.page: text for place in self._places(typeset)[1:]}

    def draw(self, pdf: Pdf, typeset: TypesetPdf) -> None:
        paged, places, pages = self._paged, self._places(typeset), list(pdf.pages)
        font, header = self._font.embedded_in(pdf), self._header_in(pdf)
        for key, typeface in (("rows", font), *header.Resources.Font.items()):
            name_as_subset(typeface, f"{paged.table.name} {key}")
        tags = TaggedTable(pdf, pages[places[0].page])
        for number, (place, rows, text) in enumerate(zip(places, paged.pages, self._texts, strict=True)):
            page, x, y, operators = pages[place.page], place.x, place.y, []
            page.add_resource(font, Name.Font, _font_name(paged.table))
            if number:
                name = page.add_resource(header, Name.XObject, Name(f"/{paged.table.name}-header"))
                right, up = x - paged.header.x, y - paged.header.y
                operators.append(f"/Artifact BMC q {_translation(right, up, scale=1)} {name} Do Q EMC")
                x, y = paged.first_row.x + right, paged.first_row.y + up
            if y - len(rows) * ROW_HEIGHT < paged.end.y - 1:
                message = "a long annex would run off its page. Give all its pages one size in the venue's styles."
                raise refusal("template", Where(), message)
            operators.append(_translation(x, y, scale=POINTS_PER_PIXEL))
            operators.append(f"/Artifact BMC {_row_borders(paged.table, len(rows))} EMC")
            operators.append(f"/TD << /MCID {tags.mark(page)} >> BDC {text} EMC")
            _paint_over(page, "\n".join(operators))

    def _places(self, typeset: TypesetPdf) -> list[Place]:
        return [place_of(self._paged.anchor(number), typeset) for number in range(len(self._paged.pages))]

    def _header_in(self, pdf: Pdf) -> Object:
        """Copy the sample's page into the PDF, cut down to the header."""
        top, bottom = self._paged.header, self._paged.first_row
        form = pdf.copy_foreign(self._sample.pages[top.page].as_form_xobject())
        left, _, right, _ = form.BBox.as_list()
        form.BBox = Array([left, bottom.y * POINTS_PER_PIXEL, right, (top.y + 1) * POINTS_PER_PIXEL])
        return form


def _font_name(table: LongTable) -> Name:
    return Name(f"/{table.name}-font")


def _paint_over(page: Page, operators: str) -> None:
    """Add operators to a page. Its earlier content is bracketed, so that its graphics state does not carry over."""
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(f"\nQ q\n{operators}\nQ".encode())


def _translation(right: float, up: float, scale: float) -> str:
    return f"{scale} 0 0 {scale} {right * POINTS_PER_PIXEL:.3f} {up * POINTS_PER_PIXEL:.3f} cm"


def _row_borders(table: LongTable, rows: int) -> str:
    lines = " ".join(f"0 {-ROW_HEIGHT * number} {sum(table.widths)} 1 re" for number in range(1, rows + 1))
    return f"{_BORDER_COLOUR} {lines} f"


def _text(table: LongTable, rows: Rows) -> str:
    """Return the operators that print these rows, in pixels from the top left corner of the first."""
    # The text is centred in the row, above its bottom border of one pixel.
    baseline = (ROW_HEIGHT - 1) / 2 + (ASCENT - DESCENT) / 2 * table.font_size
    start = f"{_TEXT_COLOUR} BT {_font_name(table)} {table.font_size} Tf 0 {-baseline:.2f} Td\n"
    return f"{start}{''.join(_cells(table, rows))}ET"


def _cells(table: LongTable, rows: Rows) -> Iterator[str]:
    columns = list(zip(accumulate(table.widths), table.widths, table.aligned_right, strict=True))
    at = 0.0
    for number, row in enumerate(rows):
        down = ROW_HEIGHT if number else 0
        for text, (end, column_width, aligned_right) in zip(row, columns, strict=True):
            if aligned_right:
                start = end - table.padding - round(width(text) * table.font_size, 2)
            else:
                start = end - column_width + table.padding
            # The space keeps the cells apart when the row is copied or read aloud.
            yield f"{start - at:.2f} {-down} Td {encoded(text + ' ')} Tj\n"
            at, down = start, 0
