"""This module sets HTML as PDF pages. It alone uses WeasyPrint, and only through its documented interface."""

import gc
import io
import re
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from noticegen.core.values.findings import Where, refusal
from noticegen.workers import start_job

POINTS_PER_PIXEL = 0.75
_ONE_AT_A_TIME = threading.Lock()  # WeasyPrint is not made for threads
_TYPESETTER: ContextVar[Executor | None] = ContextVar("typesetter", default=None)
_KEPT_FONTS: ContextVar[dict[Hashable, Any] | None] = ContextVar("kept_fonts", default=None)


@dataclass(frozen=True)
class Place:
    """The top left corner of an element, in CSS pixels from the bottom left of its page."""

    page: int
    x: float
    y: float


@dataclass(frozen=True)
class TypesetPdf:
    pdf: bytes
    places: Mapping[str, Place]
    """The place of each element that has an id."""


def keep_fonts_loaded() -> None:
    """Load each font only once.

    This suits only a short-lived process, since loaded fonts are temporary files that a system may clear away.
    """
    _KEPT_FONTS.set({})


@contextmanager
def typesetting_in(worker: Executor | None) -> Iterator[None]:
    """Leave typesetting to another process. It loads WeasyPrint at once, while this one reads and calculates."""
    if worker:
        worker.submit(_load_weasyprint)
    token = _TYPESETTER.set(worker)
    try:
        yield
    finally:
        _TYPESETTER.reset(token)


def start_typesetting(html: str, fonts: Mapping[str, Path | bytes], variant: str | None) -> Callable[[], TypesetPdf]:
    """Start typesetting, and return a function that waits for the pages.

    `fonts` has all that the HTML may fetch, by URL.
    """
    return start_job(_TYPESETTER.get(), partial(_typeset, html, fonts, variant))


def _load_weasyprint() -> None:
    try:
        with redirect_stdout(io.StringIO()):  # it prints a long complaint there before it raises
            import weasyprint  # noqa: F401
    except OSError:
        message = (
            "a PDF needs the Pango library. Install it with: apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0 (Debian, Ubuntu), dnf install pango (Fedora) or brew install pango (macOS)."
        )
        raise refusal("set-up", Where(), message) from None


def _typeset(html: str, fonts: Mapping[str, Path | bytes], variant: str | None) -> TypesetPdf:
    with _ONE_AT_A_TIME, _collector_paused():
        _load_weasyprint()
        from weasyprint import HTML

        source = HTML(string=html, url_fetcher=_fetcher(fonts))
        document = source.render(font_config=_font_configuration(html, fonts), pdf_variant=variant)
        places = {
            name: Place(number, x, page.height - y)
            for number, page in enumerate(document.pages)
            for name, (x, y, *_) in page.anchors.items()
        }
        return TypesetPdf(document.write_pdf(pdf_variant=variant, uncompressed_pdf=True), places)


def _font_configuration(html: str, fonts: Mapping[str, Path | bytes]) -> Any:
    from weasyprint.text.fonts import FontConfiguration

    kept = _KEPT_FONTS.get()
    if kept is None:
        return FontConfiguration()
    faces = (*fonts.items(), *re.findall(r"(?is)@font-face.*?\}", html))  # no venue may get another's fonts
    if faces not in kept:
        kept[faces] = FontConfiguration()
    return kept[faces]


def _fetcher(fonts: Mapping[str, Path | bytes]) -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if font := fonts.get(url):
                return URLFetcherResponse(url, font.read_bytes() if isinstance(font, Path) else font)
            return super().fetch(url, headers)

    return OwnFilesOnly(allowed_protocols={"data"})


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would only waste time on the millions of live objects that layout makes."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
