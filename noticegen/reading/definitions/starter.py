"""A commented event file to fill in. Keys that must be filled in are blank; the others are commented out."""

from collections.abc import Iterator, Mapping

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events import ANY_EVENT, EVENT_TYPES, Event
from noticegen.core.methods.choice import methods_of, named_method
from noticegen.core.methods.deliverable import DeliverableTerms
from noticegen.core.methods.ratio import RatioTerms
from noticegen.core.methods.restatement import Restatement
from noticegen.core.notices.notice import NOTICE
from noticegen.core.notices.venue import Venue
from noticegen.core.values.keys import Key, Section, keys_of
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.values.products import ALL


def starter(event_type: str, reference: str, venue: Venue, instruments: str | None = None) -> str:
    event = EVENT_TYPES[event_type]
    lines = [
        "# Fill in the blank keys, and remove the # from those you need. Then run: noticegen check FILE",
        dump_yaml({"venue": reference}).strip(),
        _line("number"),
        _line("date"),
        f"{'stage: final':<35} # Or anticipated, while the price or the terms are not known",
        _line("follows", optional=True),
        *(_from_list(instruments) if instruments else ()),
        *_underlying(event, venue, bool(instruments)),
        _line("ex_date"),
        *_event(event, venue),
        *_contracts(event, venue, bool(instruments)),
    ]
    if not venue.contacts:
        lines += [_line("contacts"), "  - name:", "    phone:", "    email:"]
    return "\n".join(lines) + "\n"


def _line(name: str, value: str = "", keys: Mapping[str, Key] = NOTICE.keys, optional: bool = False) -> str:
    entry = f"{'' if keys is NOTICE.keys else '  '}{'# ' if optional else ''}{name}: {value}"
    return f"{entry:<35} # {keys[name].help}"


def _from_list(instruments: str) -> Iterator[str]:
    yield dump_yaml({"instruments": instruments}).strip()
    yield _line("products", ALL)


def _underlying(event: type[Event], venue: Venue, has_list: bool) -> Iterator[str]:
    keys = keys_of(Underlying)
    yield "underlying:"
    yield from (
        _line(name, keys=keys, optional=has_list and name != "symbol") for name, key in keys.items() if key.required
    )
    yield _line("market", venue.market, keys, optional=True)
    yield from (_line(name, keys=keys, optional=True) for name in ("short_name", "isin"))
    if event.uses_dividend_class:
        is_needed = event.uses_dividend_class == "always" and not (venue.dividend_class or has_list)
        line = _line("dividend_class", venue.dividend_class or "", keys, optional=not is_needed)
        yield f"{line}: full, extraordinary-only or threshold"


def _event(event: type[Event], venue: Venue) -> Iterator[str]:
    keys = ANY_EVENT.sections[event.type].keys
    named = named_method(event, venue)
    needed = event().needs(by_factor=not named or named.takes_factor(event()))
    yield "event:"
    yield f"  type: {event.type}"
    for name, key in keys.items():
        if name == "type":
            continue
        yield _line(name, keys=keys, optional=name not in needed)
        if isinstance(key.kind, Section):
            for inner, part in key.kind.keys.items():
                yield f"    {'' if name in needed and (part.required or part.asked) else '# '}{inner}:"


def _contracts(event: type[Event], venue: Venue, has_list: bool) -> Iterator[str]:
    named = named_method(event, venue)
    usual, *others = sorted(methods_of(event), key=lambda method: method is not named)
    if event.has_amounts():
        yield _line("fx", "{pair: USD/NOK, rate: }", optional=True)
    if event.uses_price and (issubclass(usual, RatioTerms) or not named):
        yield f"{_line('price')}: the {'VWAP' if venue.price_basis == 'vwap' else 'closing price'}"
    if (least := venue.minimum.get(event.type)) and least.part:
        yield _line("announcement_price")
    if venue.needs_new_symbol and issubclass(usual, Restatement) and not event.settles_fractions:
        # After a split or a bonus issue, the terms decide whether positions are multiplied under the old root.
        changes_size = issubclass(usual, RatioTerms) and not event.changes_share_count_only
        yield _line("new_symbol", optional=not (changes_size or usual is DeliverableTerms))
    if others:
        yield _line("method", others[0].name, optional=True)
    if issubclass(usual, Restatement) and not (has_list or venue.standard_size or venue.sizes_from_prices):
        yield f"{_line('sizes')}, as {{standard: 100, X: 103}}"
    yield _line("series", "series.csv", optional=True)
