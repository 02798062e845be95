"""Each value of a draft that is made from a message remembers the field that it came from, for a person to check."""

from collections.abc import Callable, Iterator, Mapping

from noticegen.core.notices.draft import Draft, Written
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements.message import Term
from noticegen.reading.definitions.draft_file import as_event_file
from noticegen.reading.values.text import BadValue

FILL_IN = "fill in"


class SourcedText(str):
    """A value of a draft that also says where it came from or, if it is blank, why a person must fill it in."""

    source: str

    def __new__(cls, text: str = "", source: str = FILL_IN) -> "SourcedText":
        made = super().__new__(cls, text)
        made.source = source
        return made


def source_of(text: str) -> str:
    if isinstance(text, SourcedText):
        return text.source
    return "" if text else FILL_IN


def sourced_value(term: Term | None, text: str | None = None) -> str:
    """Return the term's value, or `text` in its place, marked with its field. A term without a value gives a blank."""
    if term and term.value:
        return SourcedText(term.value if text is None else text, term.where.key)
    return SourcedText(source=f"{FILL_IN}: {term.where.key} does not settle it") if term else ""


def checked_value(term: Term | None, parse: Callable[[str], str]) -> str:
    """Return the term's value after checking it as the reader of event files would."""
    try:
        return SourcedText(parse(term.value), term.where.key) if term and term.value else ""
    except BadValue as error:
        raise refusal("bad-value", term.where if term else Where(), error.text) from None


def lines_with_sources(values: Mapping[str, Written]) -> Iterator[str]:
    """Yield the lines of an event file in which a comment beside each value gives its source."""
    for name, value in values.items():
        if isinstance(value, str):
            line = as_event_file(Draft({name: value})).strip() if value else f"{name}:"
            yield f"{line}  # {source_of(value)}" if source_of(value) else line
            continue
        yield f"{name}:"
        if isinstance(value, dict):
            yield from (f"  {line}" for line in lines_with_sources(value))
            continue
        for entry in value:
            assert isinstance(entry, dict)
            yield from (f"  {' ' if number else '-'} {line}" for number, line in enumerate(lines_with_sources(entry)))
