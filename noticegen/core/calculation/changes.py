"""This module lists the differences between two calculated notices, for a correction or an update to print."""

from collections.abc import Iterator
from dataclasses import replace

from noticegen.core.calculation.facts import Facts, notice_facts, outcome_facts
from noticegen.core.calculation.result import Change, Outcome, Result
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.products import labels_of

COMPARED_FIELDS = {
    "new_ticker": "New ticker",
    "new_price": "New price",
    "new_marker": "New marker",
    "new_size": "New size",
    "old_isin": "Old ISIN",
    "new_isin": "New ISIN",
    "expiry": "Expiry",
    "kind": "Kind",
    "old_deliverable": "Old deliverable",
    "new_deliverable": "New deliverable",
    "equalisation": "Equalisation payment",
    "volatility": "Volatility",
}


def changes_between(earlier: Result, later: Result) -> tuple[Change, ...]:
    found = list(_differences(notice_facts(earlier.notice), notice_facts(later.notice)))
    pairs = paired_outcomes(earlier, later)
    outcomes = [outcome for was, now in pairs if (outcome := now or was)]
    for number, (was, now) in enumerate(pairs, 1):
        changes = [*_differences(outcome_facts(was), outcome_facts(now)), *_series_changes(was, now)]
        if len(pairs) > 1:
            subject = _subject_label(outcomes[number - 1], outcomes)
            changes = [replace(change, adjustment=number, subject=subject) for change in changes]
        found += changes
    return tuple(found)


def _subject_label(outcome: Outcome, among: list[Outcome]) -> str:
    share = outcome.adjustment.underlying
    name = f"{share.name} ({', '.join(share.symbols)})"
    is_alone = sum(other.adjustment.underlying.symbols == share.symbols for other in among) == 1
    return name if is_alone else f"{name}, {', '.join(labels_of(outcome.adjustment.venue.products))}"


def _differences(was: Facts, now: Facts) -> Iterator[Change]:
    for what, fact in {**now, **was}.items():
        before, after = (facts[what].value if what in facts else None for facts in (was, now))
        if before != after:
            old, new = _differing_part(before, after), _differing_part(after, before)
            units = (was.get(what, fact).unit, now.get(what, fact).unit)
            yield Change(what, old, new, label=fact.label, kind=fact.kind, units=units)


def _differing_part(value: str | dict[str, str] | None, other: str | dict[str, str] | None) -> str | None:
    """Return a value as text. If it has named parts, leave out those that the other value shares."""
    if not isinstance(value, dict):
        return value
    shared = other.items() if isinstance(other, dict) else ()
    return "; ".join(f"{name}: {part}" for name, part in value.items() if (name, part) not in shared) or None


def differing_fields(was: ContractChange | None, now: ContractChange | None) -> list[str]:
    before, after = (line.to_dict() if line else {} for line in (was, now))
    return [field for field in COMPARED_FIELDS if before.get(field) != after.get(field)]


def _series_changes(was: Outcome | None, now: Outcome | None) -> Iterator[Change]:
    for series, was_line, now_line in paired_series(was, now):
        before, after = (line.to_dict() if line else {} for line in (was_line, now_line))
        fields = differing_fields(was_line, now_line)
        if not (was_line and now_line):
            fields = [field for field in fields if field != "kind"]
        if "new_ticker" in fields and series.old.ticker_encodes_terms and not series.old.is_future:
            fields = [field for field in fields if field not in ("new_price", "new_marker")]  # the ticker has them
        for field in fields:
            yield Change(series.old.label, before.get(field), after.get(field), field, label=COMPARED_FIELDS[field])


def paired_outcomes(earlier: Result, later: Result) -> list[tuple[Outcome | None, Outcome | None]]:
    """Pair each later outcome with an earlier one, and then list the earlier ones that are left.

    Outcomes with the same share and products are paired first, then those with the same share, and then any others.
    """
    unpaired = dict(enumerate(earlier.outcomes))
    matched: dict[int, Outcome] = {}
    for subject_of in (_share_and_products, _share, lambda _: None):
        for index, now in enumerate(later.outcomes):
            alike = [key for key, was in unpaired.items() if subject_of(was) == subject_of(now)]
            if index not in matched and alike:
                matched[index] = unpaired.pop(alike[0])
    pairs = [(matched.get(index), now) for index, now in enumerate(later.outcomes)]
    withdrawn = [(was, None) for was in unpaired.values()]
    return [*pairs, *withdrawn]


def paired_series(
    was: Outcome | None, now: Outcome | None
) -> list[tuple[ContractChange, ContractChange | None, ContractChange | None]]:
    """Return three lines for each series that either notice adjusts: whichever exists, the earlier, and the later."""
    before = {line.old.identity: line for line in (was.series if was else ())}
    after = {line.old.identity: line for line in (now.series if now else ())}
    gone = {key: line for key, line in before.items() if key not in after}
    return [(line, before.get(key), after.get(key)) for key, line in (after | gone).items()]


def _share(outcome: Outcome) -> object:
    return outcome.adjustment.underlying.symbols


def _share_and_products(outcome: Outcome) -> object:
    return _share(outcome), labels_of(outcome.adjustment.venue.products)
