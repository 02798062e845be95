"""This module knows which characters the bundled fonts have, and how wide those are."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import repeat
from pathlib import Path

from noticegen.core.notices.notice import Notice
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import Finding, Where, quoted

FOLDER = Path(__file__).resolve().parent / "liberation"
FACES = {
    "LiberationSans-Regular.ttf": ("normal", "normal"),
    "LiberationSans-Bold.ttf": ("bold", "normal"),
    "LiberationSans-Italic.ttf": ("normal", "italic"),
    "LiberationSans-BoldItalic.ttf": ("bold", "italic"),
}
REGULAR, BOLD = list(FACES)[:2]


@cache
def advances(face: str) -> dict[str, float]:
    """Return the width of each character, in em."""
    from fontTools.ttLib import TTFont

    with TTFont(FOLDER / face, lazy=True) as font:
        metrics, units = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(code): metrics[glyph][0] / units for code, glyph in font.getBestCmap().items()}


def width(text: str, face: str = REGULAR) -> float:
    return sum(map(advances(face).get, text, repeat(1.0)))


def is_drawable(character: str) -> bool:
    """Return whether the regular face has a character, and simply sets it to the right of the one before."""
    return character in advances(REGULAR) and unicodedata.bidirectional(character) not in ("R", "NSM")


def characters_in(rows: Iterable[Iterable[str]]) -> set[str]:
    return set("".join(map("".join, rows)))


def sources(venue: Venue) -> dict[str, Path | bytes]:
    """Return each font's file, by the URL that `with_font_faces` gives it."""
    built_in: dict[str, Path | bytes] = {f"font:{file}": FOLDER / file for file in FACES}
    return built_in | {"font:venue": venue.font.content} if venue.font else built_in


def with_font_faces(html: str, venue: Venue) -> str:
    before, _, rest = html.partition("<style>")
    style, _, after = rest.partition("</style>")
    faces = "".join(
        f'@font-face {{ font-family: "Notice Sans"; src: url(font:{file}); font-weight: {bold}; font-style: {slant} }}'
        for file, (bold, slant) in FACES.items()
    )
    if venue.font:
        style = style.replace('"Notice Sans"', '"Notice Sans", "Venue Font"')
        faces += '@font-face { font-family: "Venue Font"; src: url(font:venue) }'
    return f"{before}<style>{faces}{style}</style>{after}"


def missing_characters(text: str, notice: Notice) -> Iterator[Finding]:
    """Report each input that puts a character into `text` which the PDF would print as a box."""
    unusual = {character for character in set(text) if character > "\xff" and character not in "–−•“”’"}
    missing = {character for character in unusual if not all(character in advances(face) for face in FACES)}
    missing -= notice.venue.font.characters if notice.venue.font else frozenset()
    parts = [Where(file, None, "", source) for file, source in notice.venue.layout.parts.values()]
    inputs = [*notice.texts, *(text for earlier in notice.linked.values() for text in earlier.texts), *parts]
    unplaced = set(missing)
    for where in inputs:
        if found := missing.intersection(where.value):
            unplaced -= found
            yield _finding(where, found, f" in {quoted(where.value)}" if where.key else "")
    if unplaced:
        yield _finding(notice.places.home, unplaced, "")


def _finding(where: Where, characters: set[str], context: str) -> Finding:
    names = ", ".join(f"{c} (U+{ord(c):04X} {unicodedata.name(c, 'unnamed')})" for c in sorted(characters)[:5])
    message = f"the PDF's font has no {names}{context}. Use other letters, or name a font for it in the venue file."
    return Finding.error("missing-character", where, message)
