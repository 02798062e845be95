"""This module limits the size of a notice's notes and footnotes, because huge Markdown takes too long to render."""

from collections.abc import Iterator, Sequence

from noticegen.core.values.findings import Finding, Where
from noticegen.reading.limits import NOTE_BRACKETS, NOTE_CELLS, NOTE_CHARACTERS


def check_size_of_notes(texts: Sequence[str], where: Where) -> Iterator[Finding]:
    """Yield an error for the first limit that the texts exceed together."""
    paragraphs = [paragraph.split("\n") for text in texts for paragraph in text.split("\n\n")]
    # A table's short rows are filled up, so a few characters can stand for very many cells.
    cells = sum(len(lines) * max(line.strip("| ").count("|") + ("|" in line) for line in lines) for lines in paragraphs)
    for count, limit, what in (
        (sum(map(len, texts)), NOTE_CHARACTERS, "characters"),
        (sum(text.count("[") for text in texts), NOTE_BRACKETS, "opening square brackets"),
        (cells, NOTE_CELLS, "table cells"),
    ):
        if count > limit:
            message = f"the notes and footnotes have {count:,} {what}, and the limit is {limit:,}. Shorten them."
            yield Finding.error("limit", where, message)
            return
