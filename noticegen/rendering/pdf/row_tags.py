"""This module adds drawn rows to a PDF's structure tree, so that a screen reader finds them (ISO 32000-1, 14.7)."""

from collections.abc import Iterator

from pikepdf import Array, Dictionary, Name, NumberTree, Object, Page, Pdf

from noticegen.core.values.findings import Where, refusal


class TaggedTable:
    """The table whose one empty cell is the last cell on a page. It gains a row of one cell for each further page."""

    def __init__(self, pdf: Pdf, first_page: Page) -> None:
        self._pdf, self._first_page = pdf, first_page
        self._parents = NumberTree(pdf.Root.StructTreeRoot.ParentTree)
        cells = [element for element in _elements_on(first_page, pdf.Root.StructTreeRoot) if element.S == Name.TD]
        if not cells:
            raise refusal("template", Where(), "a long annex must be a table. Check the venue's styles for it.")
        self._first_cell = cells[-1]

    def mark(self, page: Page) -> int:
        """Return the marked-content id that ties this page's rows to their cell."""
        cell = self._first_cell if page.obj.objgen == self._first_page.obj.objgen else self._new_cell(page)
        on_page = self._parents[int(page.StructParents)]
        number = len(on_page)
        on_page.append(cell)
        cell.K = Array([number])
        return number

    def _new_cell(self, page: Page) -> Object:
        cell = self._add(Name.TD, self._add(Name.TR, self._first_cell.P.P, page), page)
        cell.A = self._first_cell.A  # its span, and its headers
        return cell

    def _add(self, kind: Name, parent: Object, page: Page) -> Object:
        element = self._pdf.make_indirect(Dictionary(Type=Name.StructElem, S=kind, P=parent, Pg=page.obj, K=[]))
        parent.K.append(element)
        return element


def _elements_on(page: Page, parent: Object) -> Iterator[Object]:
    """Yield a page's structure elements in reading order."""
    kids = parent.get("/K")
    for kid in kids if isinstance(kids, Array) else [kids]:
        if isinstance(kid, Dictionary) and Name.S in kid:
            if Name.Pg in kid and kid.Pg.objgen == page.obj.objgen:
                yield kid
            yield from _elements_on(page, kid)
