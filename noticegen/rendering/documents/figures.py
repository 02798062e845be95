"""This module finds the figures and dates in a text, to tell whether a rewording has kept them."""

import re
from collections.abc import Iterator

from noticegen.rendering.documents.filters import NUMBER_WORDS

_MONTH = (
    r"(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?"
    r"|Sep(?:t|tember)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)"
)
_WEEKDAY = r"\b(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day\b"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_CURRENCY = r"(?:\b[A-Z]{2}[A-Zpc]|[$€£¥])"
_SIGN = r"(?:[-+−×/] ?|–|\bminus )"
_DIGITS = rf"(?:\b\w*\d\w*|\b(?i:{'|'.join(NUMBER_WORDS)})\b)"
_FIGURE = re.compile(
    rf"""
    (?P<date> \b(?:{_DAY}\.?[ ])? {_MONTH}\b (?:[ ]{_DAY}\b)? (?:,?[ ]\d{{4}}\b)? (?![.,]?\d) | {_WEEKDAY} )
    | (?P<number>
        (?-x:{_SIGN}?(?:{_CURRENCY} ?)?{_SIGN}?)
        (?:(?<!\w)[.,])? {_DIGITS} (?:[-–.,/:'’ ]\d\w*)*                 # Also a ticker, an ISIN or a time.
        (?:[ ]?[%‰] | [ ](?:per[ ]?cent|hundred|thousand|[mb]illion|pence|cents)\b)?
        (?:[ ]{_CURRENCY}\b | [ ]\([A-Z]\))?                             # As in 2.00 NOK, 100 EXF or 107 (X).
    )
    | (?P<marker> \b[B-HJ-Z]\b | (?<=\ban[ ])[AI]\b )
    """,
    re.VERBOSE,
)
_CODE = re.compile(r"\b[A-Z]{2,}\b")


def lost_figure(before: str, after: str) -> str | None:
    """Return the first figure of `before` that `after` has changed, dropped or put in another order.

    A number is taken with its sign and its unit, so "NOK 2.00" is lost in "SEK 2.00" and in "NOK 2.005". A date may
    move past a number, but two numbers or two dates must keep their order, or they could have been swapped.
    """
    for kind in _FIGURE.groupindex:
        remaining = map(_normalised, _figures(after, kind))
        for figure in _figures(before, kind):
            if _normalised(figure) not in remaining:  # The search uses up the iterator, and so checks the order.
                return figure
    # A word in capitals may be a symbol or a currency. It may be left out, but not exchanged for another.
    old_codes, new_codes = set(_CODE.findall(before)), set(_CODE.findall(after))
    return min(old_codes - new_codes, default=None) if new_codes - old_codes else None


def _figures(text: str, kind: str) -> Iterator[str]:
    return (match[0] for match in _FIGURE.finditer(text) if match.lastgroup == kind)


def _normalised(figure: str) -> object:
    """Return what two spellings of a figure share, such as "May 7, 2024" and "7 May 2024", or "two" and "2"."""
    if re.search(rf"\b{_MONTH}\b", figure):
        return sorted(re.findall(r"\d+|[A-Z][a-z]{2}", figure))
    return str(NUMBER_WORDS.index(figure.lower())) if figure.lower() in NUMBER_WORDS else figure
