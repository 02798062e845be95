"""Checking a PDF against the data that it carries."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from noticegen.core.calculation import calculate
from noticegen.core.findings import NoticeError, Where, quoted, refusal
from noticegen.core.growth import differences_from_stored
from noticegen.core.result import Result
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import DiskFiles
from noticegen.reading.limits import PDF_BYTES
from noticegen.reading.pdf_file import EVENT_FILE, issued_files, page_texts
from noticegen.rendering.data.sheets import FIRST_ANNEX_WIDTH, annex_csv
from noticegen.rendering.pdf import proof
from noticegen.rendering.view.adjustment import adjustment_views, withdrawn_views
from noticegen.rendering.view.annex import Annex

_DISTRUST = "Do not rely on this file: ask the exchange for the original."


def verify_pdf(path: Path) -> tuple[Result, int]:
    """The notice as calculated again, and how many figures were compared. The first difference is raised."""
    where = Where(str(path))
    content = DiskFiles(path.parent).read(path.name, PDF_BYTES)
    issued, pages = issued_files(content, str(path)), page_texts(content, str(path))
    files = issued.contents
    if lacking := [name for name in (proof.RESULT_FILE, proof.ANNEX_FILE, proof.PRINTED_FILE) if name not in files]:
        message = f"the PDF carries no {lacking[0]}. It was not made by noticegen, or was printed to a new file since."
        raise refusal("no-data", where, f"{message} Verify the original.")
    try:
        attached, printed = json.loads(files[proof.RESULT_FILE]), json.loads(files[proof.PRINTED_FILE])
        version, figures = printed["format"], Counter({str(k): int(n) for k, n in printed["figures"].items()})
        columns = [[str(name) for name in names] for names in printed["annexes"]]
        if not attached["adjustments"] or not all(isinstance(change, dict) for change in attached["changes"]):
            raise ValueError
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise refusal("differs", where, f"the attached data is damaged. {_DISTRUST}") from None
    if version != proof.FORMAT:
        raise refusal("no-data", where, f"its data is in format {version}, from a later noticegen. Upgrade.")
    try:
        result = calculate(read_notice(EVENT_FILE, issued))
    except NoticeError as error:
        first = str(error).splitlines()[0]
        raise refusal("differs", where, f"the attached inputs are refused ({first}). {_DISTRUST}") from None

    for differences in (
        differences_from_stored(result, attached),
        _csv_differences(annex_csv(result), files[proof.ANNEX_FILE]),
        _text_differences(result, figures, "\n".join(pages)),
        _annex_differences(result, columns, pages),
    ):
        for difference in differences:
            raise refusal("differs", where, f"{difference}. {_DISTRUST}")
    return result, figures.total()


def _csv_differences(calculated: bytes, attached: bytes) -> Iterator[str]:
    """The annex gains columns only at its end, so an older one is compared as far as its header goes."""
    ours, theirs = (content.decode(errors="replace").splitlines() for content in (calculated, attached))
    width = max(len(theirs[0].split(",")) if theirs else 0, FIRST_ANNEX_WIDTH)
    for number, (wanted, found) in enumerate(zip(ours, theirs, strict=False), 1):
        for cell, other in zip_longest(wanted.split(",")[:width], found.split(",")):
            if cell != other:
                cells = f"{quoted(other or '')}, but calculates to {quoted(cell or '')}"
                yield f"line {number} of the attached annex has {cells}"
    if len(ours) != len(theirs):
        yield f"the attached annex has {len(theirs)} lines, but calculates to {len(ours)}"


def _named_figures(result: Result) -> Iterator[tuple[str, str]]:
    """The calculated figures that a notice prints, whatever its wording."""
    for view in adjustment_views(result):
        terms = view.outcome.terms
        quantities = [terms.factor, *view.symbols] if terms.factor and not view.factor_is_stated else view.symbols
        for quantity in [terms.factor] if view.factor_is_stated else quantities:
            if quantity and quantity.figure is not None:
                yield "price" if quantity is terms.price else quantity.name, format(quantity.figure, "f")
        for size in view.sizes:
            yield "new_size", format(size.new_size, "f")


def _text_differences(result: Result, expected: Counter[str], text: str) -> Iterator[str]:
    found, named = proof.figures_in(text), list(_named_figures(result))
    names = {figure: name for name, figure in reversed(named)}
    for name, figure in named:
        if not found[figure]:
            yield f"the {name} calculates to {figure}, which the pages do not show"
    for figure, count in expected.items():
        if found[figure] < count:
            what = f"the {names[figure]} {figure}" if figure in names else f"the figure {figure}"
            yield f"{what} should stand in {count} places, but the pages have it in {found[figure]}"


def _annex_differences(result: Result, columns: list[list[str]], pages: list[str]) -> Iterator[str]:
    views = [*adjustment_views(result), *withdrawn_views(result)]
    annexes: list[Annex] = [annex for view in views for annex in (view.annex, view.unadjusted) if annex]
    if len(annexes) != len(columns):
        yield f"the notice calculates to {len(annexes)} annexes, but {len(columns)} were printed"
    lines = [line.split() for page in pages for line in page.splitlines()]
    at = 0
    for annex, names in zip(annexes, columns, strict=True):
        indexes = [annex.columns.index(name) for name in names if name in annex.columns]
        if len(indexes) != len(names) or not names:
            yield f"an annex has the columns {', '.join(names)}, but calculates to {', '.join(annex.columns)}"
        for row in annex.rows:
            wanted = [row[index] for index in indexes]
            start = at
            try:
                at = lines.index(wanted, at) + 1
            except ValueError:
                yield _row_difference(names, wanted, lines[at:])
            if row is not annex.rows[0] and (extra := _stray_row(lines[start : at - 1], wanted)):
                yield f"the annex has a row that was not calculated: {quoted(extra)}"
        if extra := _stray_row(lines[at : at + 1], wanted):
            yield f"the annex has a row that was not calculated: {quoted(extra)}"


def _stray_row(between: list[list[str]], like: list[str]) -> str | None:
    """Headers and page margins stand between an annex's rows; anything that looks like a series must not."""
    return next((" ".join(line) for line in between if len(line) == len(like) and line[0][:3] == like[0][:3]), None)


def _row_difference(names: list[str], wanted: list[str], lines: list[list[str]]) -> str:
    alike = [line for line in lines if len(line) == len(wanted)]
    nearest = min(alike, key=lambda line: sum(a != b for a, b in zip(line, wanted, strict=True)), default=None)
    if nearest and (nearest[0] == wanted[0] or nearest[1:] == wanted[1:]):
        name, ours, theirs = next(cells for cells in zip(names, wanted, nearest, strict=True) if cells[1] != cells[2])
        return f"{name} of {wanted[0]} calculates to {ours}, but the annex prints {quoted(theirs)}"
    return f"the annex lacks the row {quoted(' '.join(wanted))}, or has it out of order"
