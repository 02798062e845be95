"""Event files for a person to finish: a starter, and the follow-up to an existing notice."""

from typing import Any

from noticegen.core.events import EVENT_TYPES
from noticegen.core.findings import refusal
from noticegen.core.notice import Notice
from noticegen.core.result import Result
from noticegen.core.venue import Venue
from noticegen.reading.definitions.event_keys import EVENT_KEYS, NoticeKeys, UnderlyingKeys
from noticegen.reading.definitions.models import Section
from noticegen.reading.definitions.yaml_tree import Map, dump_yaml, plain

_NEXT_STAGE = {"anticipated": "final", "final": "new-series"}


def _line(model: type[Section], key: str, value: str = "", *, indent: int = 0, optional: bool = False) -> str:
    entry = f"{'  ' * indent}{'# ' if optional else ''}{key}: {value}"
    return f"{entry:<35} # {model.model_fields[key].description}"


def starter(event_type: str, reference: str, venue: Venue) -> str:
    """A commented event file. Keys that must be filled in are blank; the others are commented out."""
    event, keys = EVENT_TYPES[event_type], EVENT_KEYS[event_type]
    terms = event.terms()
    lines = [
        "# Fill in the blank keys, and remove the # from those you need. Then run: noticegen check FILE",
        dump_yaml({"venue": reference}).strip(),
        *(_line(NoticeKeys, key) for key in ("number", "date")),
        f"{'stage: final':<35} # Or anticipated, while the price or the terms are not known",
        _line(NoticeKeys, "follows", optional=True),
        "underlying:",
        *(_line(UnderlyingKeys, key, indent=1) for key in ("name", "symbol", "currency")),
        _line(UnderlyingKeys, "market", venue.market, indent=1, optional=True),
        *(_line(UnderlyingKeys, key, indent=1, optional=True) for key in ("short_name", "isin")),
    ]
    if event.uses_dividend_class:
        unneeded = bool(venue.dividend_class) or event_type != "dividend"
        line = _line(UnderlyingKeys, "dividend_class", venue.dividend_class or "", indent=1, optional=unneeded)
        lines.append(f"{line}: full, extraordinary-only or threshold")
    lines += [_line(NoticeKeys, "ex_date"), "event:", f"  type: {event_type}"]
    for key in (*terms, *(key for key in keys.model_fields if key not in terms and key != "type")):
        lines.append(_line(keys, key, indent=1, optional=key not in terms or terms[key].needed == "never"))
        if key == "company":
            lines += ["    name:", "    symbol:"]
    if "currency" in keys.model_fields:
        lines.append(_line(NoticeKeys, "fx", "{pair: USD/NOK, rate: }", optional=True))
    if event.uses_price:
        lines.append(f"{_line(NoticeKeys, 'price')}: the {'VWAP' if venue.price_basis == 'vwap' else 'closing price'}")
    if len(event.methods) > 1:
        lines.append(_line(NoticeKeys, "method", event.methods[1], optional=True))
    if event_type != "close-out":
        lines.append(_line(NoticeKeys, "sizes"))
    lines.append(_line(NoticeKeys, "series", "series.csv", optional=True))
    if not venue.contacts:
        lines += [_line(NoticeKeys, "contacts"), "  - name:", "    phone:", "    email:"]
    return "\n".join(lines) + "\n"


def follow_up(result: Result, tree: Map, name: str, stage: str | None, correct: bool) -> dict[str, Any]:
    """The keys of the next notice's event file. Those that a person must fill in are blank."""
    notice = result.notice
    stage = stage or (notice.stage if correct else _NEXT_STAGE.get(notice.stage))
    if stage is None:
        message = f"nothing follows a {notice.stage} notice by default. Use --correct, or --stage."
        raise refusal("no-follow-up", notice.places["stage"], message)
    if not correct and not notice.number:
        message = "the follow-up names this notice by its number. Add the number first."
        raise refusal("no-follow-up", notice.places["number"], message)
    carried = plain(tree)
    # What was accepted or noted for one notice has to be looked at again for the next.
    for key in ("number", "date", "stage", "corrects", "reason", "accept", *(() if correct else ("title", "notes"))):
        carried.pop(key, None)
    keys: dict[str, Any] = {"venue": carried.pop("venue"), "number": "", "date": "", "stage": stage}
    if correct:
        keys["corrects"] = name
    else:
        carried.pop("follows", None)
        earlier = [{"number": r.text, "url": r.url} if r.url else r.text for r in notice.follows]
        keys["follows"] = [*earlier, notice.number] if earlier else notice.number
    if correct or stage == "cancellation":
        keys["reason"] = ""
    keys |= carried
    if stage in ("final", "new-series"):
        _open_what_is_unset(result, keys, stage)
    return keys


def _open_what_is_unset(result: Result, keys: dict[str, Any], stage: str) -> None:
    notice: Notice = result.notice
    keys.setdefault("ex_date", "")
    for entry, outcome in zip(keys.get("adjustments") or [keys], result.outcomes, strict=True):
        terms, adjustment = outcome.terms, outcome.adjustment
        holder = {key: entry if key in entry else keys for key in ("event", "fx", "underlying")}
        if notice.stage == "anticipated":
            for level in (entry, keys):
                for key in ("ex_date_provisional", "subject_to", "price", "price_trades"):
                    level.pop(key, None)
        nodes = holder["event"]["event"]
        for node, event in zip(nodes if isinstance(nodes, list) else [nodes], adjustment.events, strict=True):
            node.update(dict.fromkeys(event.unset(adjustment.method), ""))
        if terms.awaits_rate:
            holder["fx"]["fx"]["rate"] = ""
        if stage == "new-series" and not adjustment.rows:
            entry["series"] = ""
    for entry, outcome in zip(keys.get("adjustments") or [keys], result.outcomes, strict=True):
        if outcome.terms.needs_price and not outcome.terms.price.known:
            (entry if "underlying" in entry else keys)["price"] = ""


def with_blanks_marked(keys: dict[str, Any]) -> str:
    return dump_yaml(keys).replace(": ''\n", ":  # fill in\n")
