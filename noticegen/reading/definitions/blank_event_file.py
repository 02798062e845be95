"""This module writes the event file that `noticegen new` prints for a person to fill in.

Required keys are blank, optional ones are commented out, and each has its help as a comment.
"""

from collections.abc import Iterator

from noticegen.core.calculation.needs import Need, Needs, method_choices
from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import FINAL, KINDS
from noticegen.core.notices.venue import Venue
from noticegen.core.values.keys import Section
from noticegen.reading.definitions.draft_file import as_event_file
from noticegen.reading.values.products import ALL

BLANK_FILE_SUBJECTS = (*EVENT_TYPES, *(kind.stage for kind in KINDS if not kind.has_event))
"""What a blank event file can be for: each type of event, and the stage of each notice that has no event."""


def blank_event_file(subject: str, venue_name: str, venue: Venue, instruments: str | None = None) -> str:
    """Return the blank event file for one of `BLANK_FILE_SUBJECTS`. `venue_name` is the value of its key `venue`."""
    if subject in EVENT_TYPES:
        draft = Draft.of(venue=venue_name, stage=FINAL.stage, instruments=instruments or "", event={"type": subject})
    else:
        draft = Draft.of(venue=venue_name, stage=subject)
    needs = Needs(draft, venue)
    lines = [
        "# Fill in the blank keys, and remove the # from those you need. Then run: noticegen check FILE",
        as_event_file(draft.only(["venue"])).strip(),
        _line(draft, "number"),
        _line(draft, "date"),
    ]
    lines += _event_notice_lines(needs, venue, subject) if draft.kind.has_event else _lines_without_event(draft)
    if needs.of(draft, "contacts") >= Need.ASKED:
        lines += [_line(draft, "contacts"), "  - name:", "    phone:", "    email:"]
    return "\n".join(lines) + "\n"


def _event_notice_lines(needs: Needs, venue: Venue, event_type: str) -> Iterator[str]:
    draft = needs.draft
    yield f"{'stage: final':<35} # Or anticipated, while the price or the terms are not known"
    yield _line(draft, "follows", optional=True)
    if draft.has("instruments"):
        yield as_event_file(draft.only(["instruments"])).strip()
        yield _line(draft, "products", ALL)
    yield from _underlying_lines(needs, venue)
    yield _line(draft, "ex_date")
    yield from _event_lines(needs)
    yield from _price_method_and_series_lines(needs, method_choices(EVENT_TYPES[event_type], venue))


def _lines_without_event(draft: Draft) -> Iterator[str]:
    yield f"stage: {draft.kind.stage}"
    yield _line(draft, "follows", optional=True)
    yield _line(draft, "underlying", "{name: , symbol: }", optional=True)
    yield from (_line(draft, name) for name in draft.kind.needs)


def _line(part: Draft, name: str, value: str = "", optional: bool = False) -> str:
    entry = f"{'  ' if part.parent else ''}{'# ' if optional else ''}{name}: {value}"
    return f"{entry:<35} # {part.section.keys[name].help}"


def _line_as_needed(needs: Needs, part: Draft, name: str, value: str = "") -> str:
    """Return a key's line, which is commented out unless the draft requires the key."""
    return _line(part, name, value, optional=needs.of(part, name) is not Need.REQUIRED)


def _underlying_lines(needs: Needs, venue: Venue) -> Iterator[str]:
    share = needs.draft.part("underlying")
    yield "underlying:"
    yield from (_line_as_needed(needs, share, name) for name, key in share.section.keys.items() if key.required)
    yield _line_as_needed(needs, share, "market", venue.market)
    yield from (_line_as_needed(needs, share, name) for name in ("short_name", "isin"))
    if needs.of(share, "dividend_class") >= Need.OFFERED:
        line = _line_as_needed(needs, share, "dividend_class", venue.dividend_class or "")
        yield f"{line}: full, extraordinary-only or threshold"


def _event_lines(needs: Needs) -> Iterator[str]:
    event = needs.draft.part("event")
    yield "event:"
    yield f"  type: {event.text('type')}"
    for name, key in event.section.keys.items():
        if name == "type":
            continue
        yield _line_as_needed(needs, event, name)
        for inner in key.kind.keys if isinstance(key.kind, Section) else ():
            is_asked = needs.of(event, name) is Need.REQUIRED and needs.of(event.part(name), inner) >= Need.ASKED
            yield f"    {'' if is_asked else '# '}{inner}:"


def _price_method_and_series_lines(needs: Needs, methods: list[str]) -> Iterator[str]:
    draft = needs.draft
    if needs.of(draft, "fx") >= Need.OFFERED:
        yield _line_as_needed(needs, draft, "fx", "{pair: USD/NOK, rate: }")
    if needs.of(draft, "price") >= Need.ASKED:
        is_optional = needs.of(draft, "price") is not Need.REQUIRED
        yield f"{'# price:' if is_optional else 'price:':<35} # {needs.price_help}"
    for name in ("announcement_price", "new_symbol"):
        if needs.of(draft, name) >= Need.ASKED:
            yield _line_as_needed(needs, draft, name)
    if needs.of(draft, "method") >= Need.OFFERED:
        yield _line_as_needed(needs, draft, "method", methods[1])
    if needs.of(draft, "override") >= Need.OFFERED:
        yield _line_as_needed(needs, draft, "override", "{factor: , by: , reason: }")
    if needs.of(draft, "sizes") is Need.REQUIRED:
        yield f"{_line(draft, 'sizes')}, as {{standard: 100, X: 103}}"
    yield _line_as_needed(needs, draft, "series", "series.csv")
