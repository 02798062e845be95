"""This module builds a draft's form: a field for each key that it needs, with each finding beside its field."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from noticegen.core.calculation.needs import Need, Needs, method_choices
from noticegen.core.calculation.result import Result
from noticegen.core.contracts.markers import Letters
from noticegen.core.contracts.products import labels_of
from noticegen.core.events import ANY_EVENT
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import ADJUSTMENT, MARKET_FILES, NOTICE, OWN_KEYS
from noticegen.core.notices.venue import Venue
from noticegen.core.values.findings import ACCEPTABLE, MOST_LISTED, Finding, NoticeError, Where
from noticegen.core.values.keys import Choice, Key, as_key
from noticegen.desk.records import instruments, venues
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.venue_file import read_venue
from noticegen.reading.files import Files
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.tables.series_file import SERIES_COLUMNS
from noticegen.reading.values.codes import parse_flag
from noticegen.reading.values.text import BadValue
from noticegen.web import form_hints, form_removals
from noticegen.web.controls import control_of, join_entries, keys_to_fill_in
from noticegen.web.form_fields import Field, field_and_text
from noticegen.web.form_input import table_text
from noticegen.web.form_state import warning_hashes

_CARDS = {
    "Notice": ("venue", "stage", "number", "date", "reason", "effective_date", "follows"),
    "Text": ("title", "notes"),
    "Share": ("instruments", "underlying"),
    "Corporate action": ("event", "ex_date", "price", "announcement_price", "prices", "fx"),
    "Contracts": ("products", "sizes", "series", "new_symbol", "isins"),
    "Wording": ("reword",),
    "Questions from members": ("contacts",),
}
_NEVER_SHOWN = ("format", "since", *LINKS)
_TABLE_HELP = "Paste it from a spreadsheet, or choose a file."
_SERIES_HELP = f" It needs a column ticker, and may have: {', '.join(column.name for column in SERIES_COLUMNS[1:])}."
_ROW_NAMES = {
    "event": "event",
    "follows": "earlier notice",
    "contacts": "contact",
    "adjustments": "adjustment",
    "dividends": "dividend",
    "reword": "rewording",
}
_NEW_PAIR_LABELS = {
    "footnotes": "The figure that a new footnote explains, such as price",
    "columns": "A column that has another header in your table, such as ticker",
}


@dataclass
class Form:
    root: Field
    errors: int
    warnings: int
    underlyings: dict[str, dict[str, str]]
    removed: str | None
    """The name of what was removed last, while that can be undone."""


def build_form(desk: Desk, stored: StoredDraft, result: Result | None, findings: list[Finding]) -> Form:
    shown = findings[:MOST_LISTED]
    reasons = {check.replace("_", "-"): reason for check, reason in stored.draft.named("accept").items()}
    # The reason for a warning that is shown stands beside that warning. Only the others stay under `accept`.
    shown_checks = {finding.check for finding in shown}
    other_reasons = {check: reason for check, reason in reasons.items() if reason and check not in shown_checks}
    draft = stored.draft | Draft.of(accept=other_reasons)
    if not draft.entries("event") and not draft.has("adjustments"):
        draft.set(event=[{}])

    listed = instruments.underlyings(desk, venues.id_of(desk, draft.text("venue")))
    needs = Needs(draft, _venue(desk, stored))
    builder = _FormBuilder(stored, needs, set(map(_missing_key, findings)), bool(listed), venues.choices(desk))
    root = builder.section(Field("section", "", ""), draft)
    root.main = _in_cards(root.main)
    form_hints.name_sources(root, stored, listed if draft.text("instruments") == CURRENT else {}, result)
    _add_findings(root, shown, stored.event_file, reasons, warning_hashes(result, findings) if result else {})
    levels = [finding.level for finding in findings]
    return Form(root, levels.count("error"), levels.count("warning"), listed, _last_removed(stored))


def _in_cards(fields: list[Field]) -> list[Field]:
    """Group the fields of the top level under the headings of `_CARDS`. The adjustments have cards of their own."""
    remaining = {node.name: node for node in fields}
    cards = []
    for heading, names in _CARDS.items():
        if heading == "Wording" and "adjustments" in remaining:
            cards.append(remaining.pop("adjustments"))
        if inside := [remaining.pop(name) for name in names if name in remaining]:
            cards.append(Field("card", heading, heading, main=inside))
    return cards + list(remaining.values())


def _add_findings(
    root: Field, findings: list[Finding], event_file: str, reasons: dict[str, str], hashes: dict[str, str]
) -> None:
    """Put each finding beside its field. The first warning of each check gets an input for a reason to accept it."""
    without_input = set(ACCEPTABLE)
    for finding in findings:
        check = finding.check
        node, text = field_and_text(root, finding, event_file)
        node.notes.append(("info" if check == "missing-key" or finding.level == "note" else finding.level, text))
        if check in without_input:
            without_input.remove(check)
            reason = Field("text", f"accept.{check}", _pair_label(check), value=reasons.get(check, ""))
            node.reasons.append(replace(reason, warning_hash=hashes.get(check, "")))


def _last_removed(stored: StoredDraft) -> str | None:
    if not (path := form_removals.last_path(stored)):
        return None
    key, _, row = path.rpartition(".")[2].partition("[")
    return f"{_ROW_NAMES.get(key, 'row')} {row.removesuffix(']')}" if row else "the file"


def _missing_key(finding: Finding) -> str:
    """Return the key that a finding asks for, or "". An event's key gets a prefix, since `reason` is a notice's too."""
    is_of_event = re.search(rf"\bevent(\[\d+\])?\.{finding.lacks}$", finding.where.key)
    return f"event.{finding.lacks}" if is_of_event else finding.lacks or ""


def _venue(desk: Desk, stored: StoredDraft) -> Venue | None:
    try:
        venue_file = read_venue(stored.draft.text("venue"), stored.files(desk), "", Where())
        market = stored.draft.part("underlying").text("market").strip()
        return venue_file.latest(market)
    except NoticeError:
        return None


def _pair_label(name: str) -> str:
    return f"Reason for accepting {ACCEPTABLE[name]}" if name in ACCEPTABLE else name


def _move_deciding_fields(level: Field, events: list[Draft]) -> None:
    """Move the field that decides which terms an event needs, such as a demerger's method, next to the event's type."""
    rows = next((node.main for node in level.main if node.name.endswith("event")), [])
    for row, event in zip(rows, events, strict=False):
        event_type = event.event_type
        if event_type and (node := _pop_field(event_type.asked_first, row.main, row.more, level.main, level.more)):
            offered = {node.value, *method_choices(event_type, None)}
            choices = {value: label for value, label in node.choices.items() if value and value in offered}
            row.main.insert(1, replace(node, choices={"": "As the venue does"} | choices))


def _pop_field(key: str | None, *lists: list[Field]) -> Field | None:
    """Remove the first field for this key from whichever list has it, and return it."""
    for fields in lists:
        for index, node in enumerate(fields):
            if node.name.rpartition(".")[2] == key:
                return fields.pop(index)
    return None


@dataclass
class _FormBuilder:
    stored: StoredDraft
    needs: Needs
    missing_keys: set[str]
    """The keys that the calculation has asked for, whatever `needs` expects."""
    desk_has_list: bool
    venues: dict[str, str]

    def section(self, node: Field, part: Draft) -> Field:
        for name, key in keys_to_fill_in(part).items():
            if not part.parent and name in _NEVER_SHOWN:
                continue
            if name == "accept" and not part.has(name):
                continue
            need = self._need(part, name)
            if need >= Need.OFFERED or part.has(name):
                built = self._field(key, f"{node.name}.{name}".lstrip("."), part)
                (node.main if need >= Need.ASKED else node.more).append(built)
        if "event" in part.section.keys:
            _move_deciding_fields(node, part.parts("event"))
        return node

    def _need(self, part: Draft, name: str) -> Need:
        """Return how much the form needs a key. It differs from an event file in where it has some of them."""
        need = self.needs.of(part, name)
        if name in MARKET_FILES and part.parent:
            return Need.UNUSED
        if name in (*MARKET_FILES, "follows") and part.has(name):
            return Need.ASKED
        if name == "reword":
            return Need.ASKED
        if name == "instruments":
            return Need.ASKED if self.desk_has_list and need >= Need.OFFERED else Need.UNUSED
        if name in OWN_KEYS and not part.parent and part.has("adjustments"):
            return Need.UNUSED
        if name == "products" and need == Need.OFFERED:
            return Need.ASKED
        if part.shape is ANY_EVENT:
            return Need.REQUIRED if f"event.{name}" in self.missing_keys else need
        return Need.REQUIRED if name in self.missing_keys and part.shape in (NOTICE, ADJUSTMENT) else need

    def _field(self, key: Key, path: str, part: Draft) -> Field:
        name = path.rpartition(".")[2]
        hint = form_hints.hint_for(part, name)
        node = Field(control_of(key), path, key.label, hint or key.help)
        match node.kind:
            case "section":
                self.section(node, part.part(name))
            case "rows":
                rows = part.parts(name)
                needs_row = name in ("contacts", "follows") or (name == "event" and not self.stored.draft.has("event"))
                if needs_row and not rows:
                    rows = [Draft({}, key.below, part)]
                for number, row in enumerate(rows, 1):
                    is_blank = name != "adjustments" and not row.without_blanks().values
                    empty = Field("section", f"{path}[{number}]", key.label, is_blank=is_blank)
                    node.main.append(self.section(empty, row))
                node.entry_name = _ROW_NAMES.get(name, "row")
                node.help = hint or ""  # the key's own help says how a list is written in a file
            case "pairs":
                self._fill_pairs(node, name, part.named(name))
            case "table":
                node.help = f"{node.help}. {_TABLE_HELP}{_SERIES_HELP if name == 'series' and not hint else ''}"
                node.file = Files.beside("", part.text(name).strip()) if part.text(name) else ""
                node.value = table_text(self.stored.content(part.text(name))) or ""
            case "markdown":
                node.value = "\n\n".join(filter(None, part.texts(name)))
            case "comma-list":
                node.help = f"{key.help}; several with commas"
                node.value = join_entries(part.entries(name))
                is_from_venue = not any(map(self.stored.draft.has, ("products", "instruments")))
                if name == "products" and self.needs.venue and is_from_venue:
                    node.placeholder = ", ".join(labels_of(self.needs.venue.products))
                    node.help = "What is adjusted, in words, with commas. Left empty, it is all of the venue's products"
            case _:
                self._fill_value(node, key, part.text(name))
        return node

    def _fill_value(self, node: Field, key: Key, value: str) -> None:
        node.value, node.placeholder = value, "YYYY-MM-DD" if key.kind == "date" else ""
        if node.name == "instruments":
            self._fill_choices(node, {CURRENT: "The desk's list"})
        elif node.name == "price" and self.needs.venue:
            node.help = self.needs.price_help
        elif node.name == "venue":
            node.help = "The exchange whose rules and member list apply"
            self._fill_choices(node, self.venues)
        elif key.kind == "flag":
            self._fill_choices(node, {"true": "Yes", "false": "No"})
        elif isinstance(key.kind, Choice):
            self._fill_choices(node, dict(key.kind.labels))

    def _fill_pairs(self, node: Field, name: str, values: dict[str, str]) -> None:
        if name != "sizes":
            for key, text in values.items():
                node.main.append(Field("markdown", f"{node.name}.{key}", _pair_label(key), value=text))
            node.entry_name = _NEW_PAIR_LABELS.get(name, "")
            return
        markers = self.needs.venue.markers if self.needs.venue else Letters(())
        offered = [marker.lower() for marker in markers.first_few()]
        # There is always one empty field after the last marker that has a size.
        last = max((index for index, marker in enumerate(offered) if values.get(marker)), default=-1)
        for marker in dict.fromkeys(["standard", *offered[: last + 2], *(k for k, size in values.items() if size)]):
            label = "Standard" if marker == "standard" else f"{markers.noun.capitalize()} {marker.upper()}"
            node.main.append(Field("text", f"{node.name}.{marker}", label, value=values.get(marker, "")))

    @staticmethod
    def _fill_choices(node: Field, choices: dict[str, str]) -> None:
        if choices:
            if "true" in choices and node.value:
                with suppress(BadValue):
                    node.value = str(parse_flag(node.value)).lower()
            node.value = next((choice for choice in choices if as_key(choice) == as_key(node.value)), node.value)
            node.kind = "choice"
            node.choices = {"": ""} | choices | ({} if node.value in choices else {node.value: node.value})
