"""The event file of the notice that follows or corrects another, for a person to finish."""

import re
from typing import Any

from noticegen.core.calculation.result import Result
from noticegen.core.notices.notice import STAGES_WITH_FIGURES, Notice
from noticegen.core.values.findings import refusal
from noticegen.reading.definitions.yaml_tree import Map, adjustments_in, dump_yaml, entries, plain, top_and_adjustments

_NEXT_STAGE = {"anticipated": "final", "final": "new-series"}
_OF_A_REVERSAL = ("reverses", "effective_date")


def follow_up(result: Result, tree: Map, name: str, stage: str | None, link: str | None) -> dict[str, Any]:
    """The keys of the next notice's event file, which may `corrects` or `updates` this one. Blanks are for a person."""
    notice, correct = result.notice, link == "corrects"
    stage = stage or (notice.stage if link else _NEXT_STAGE.get(notice.stage))
    if link == "updates" and {stage, notice.stage} != {"anticipated"}:
        message = "only an anticipated notice is updated, and by another. Use --correct."
        raise refusal("no-follow-up", notice.places["stage"], message)
    adjusting = {outcome.entry for outcome in result.outcomes if outcome.adjusts}
    if not link and stage == "cancellation" and notice.kind.gives_figures and adjusting:
        link = "reverses"
    if stage is None:
        message = f"nothing follows a {notice.stage} notice by default. Use --correct, or --stage."
        raise refusal("no-follow-up", notice.places["stage"], message)
    is_numbered_by_desk = not notice.number and "number" in notice.places.keys
    if not correct and not notice.number and not is_numbered_by_desk:
        message = "the follow-up names this notice by its number. Add the number first."
        raise refusal("no-follow-up", notice.places["number"], message)
    carried = plain(tree)
    # What was accepted or noted for one notice has to be looked at again for the next.
    for key in ("number", "date", "stage", "corrects", "updates", "reason", "accept"):
        carried.pop(key, None)
    for key in (
        *(() if correct else ("title", "notes")),
        *(() if correct and stage == notice.stage else _OF_A_REVERSAL),
    ):
        carried.pop(key, None)
    keys: dict[str, Any] = {"venue": carried.pop("venue"), "number": "", "date": "", "stage": stage}
    if is_numbered_by_desk:
        keys["number"] = "next"
    carried.pop("follows", None)
    earlier: list[object] = [{"number": r.text, "url": r.url} if r.url else r.text for r in notice.follows]
    if followed := earlier if link else [*earlier, notice.number or ""]:
        keys["follows"] = followed if followed[1:] or not isinstance(followed[0], str) else followed[0]
    if link:
        keys[link] = name
    if link or stage == "cancellation":
        keys["reason"] = ""
    keys |= carried
    for level in top_and_adjustments(keys):
        if "sizes" in level:  # keys are read in small letters, but tickers have their markers in capitals
            level["sizes"] = {m if m == "standard" else m.upper(): size for m, size in level["sizes"].items()}
    if stage in ("anticipated", "cancellation") and not correct:
        for level in top_and_adjustments(keys):
            for key in ("price", "price_trades", "prices", "isins"):
                level.pop(key, None)
    if link == "reverses" and "adjustments" in keys:
        keys["adjustments"] = [entry for n, entry in enumerate(entries(keys["adjustments"])) if n in adjusting]
    if stage in STAGES_WITH_FIGURES:
        _open_what_is_unset(result, keys, stage)
    return keys


def _open_what_is_unset(result: Result, keys: dict[str, Any], stage: str) -> None:
    notice: Notice = result.notice
    keys.setdefault("ex_date", "")
    written = adjustments_in(keys)
    pairs = [(written[outcome.entry], outcome) for outcome in result.outcomes]
    for entry, outcome in pairs:
        terms, adjustment = outcome.terms, outcome.adjustment
        holder = {key: entry if key in entry else keys for key in ("event", "fx")}
        if notice.stage in ("anticipated", "cancellation"):
            for level in (entry, keys):
                for key in ("ex_date_provisional", "subject_to", "price", "price_trades"):
                    level.pop(key, None)
        for node, event in zip(entries(holder["event"]["event"]), adjustment.events, strict=True):
            node.update(dict.fromkeys(terms.unset_keys(event), ""))
        if terms.awaits_rate:
            holder["fx"]["fx"]["rate"] = ""
        if stage == "new-series" and not {"series", "instruments"} & {*entry, *keys}:
            entry["series"] = ""
    for entry, outcome in pairs:
        if outcome.terms.needs_price and not outcome.terms.price.known:
            (entry if "underlying" in entry else keys)["price"] = ""


def with_blanks_marked(keys: dict[str, Any]) -> str:
    return re.sub(r"(?m)(:|^ *-) ''$", r"\1  # fill in", dump_yaml(keys))
