"""A draft's form: a field for each key that it needs, with each finding beside its field."""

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
from noticegen.web import form_removals
from noticegen.web.controls import as_words, control_of, keys_to_fill_in
from noticegen.web.form_fields import Field, nearest, place
from noticegen.web.form_input import table_text
from noticegen.web.form_memory import bases

_SECTIONS = {
    "Notice": ("venue", "stage", "number", "date", "reason", "effective_date", "follows"),
    "Share": ("instruments", "underlying"),
    "Text": ("title", "notes"),
    "Corporate action": ("event", "ex_date", "price", "announcement_price", "prices", "fx"),
    "Contracts": ("products", "sizes", "series", "new_symbol", "isins"),
    "Wording": ("reword",),
    "Questions from members": ("contacts",),
}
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


@dataclass
class Form:
    root: Field
    errors: int
    warnings: int
    underlyings: dict[str, dict[str, str]]
    removed: str | None
    """The name of what was removed last, while that can be undone."""


def build_form(desk: Desk, stored: StoredDraft, result: Result | None, findings: list[Finding]) -> Form:
    accepted = {check.replace("_", "-"): reason for check, reason in stored.draft.named("accept").items()}
    shown = {finding.check for finding in findings[:MOST_LISTED]}
    draft = stored.draft | Draft.of(
        accept={check: why for check, why in accepted.items() if why and check not in shown}
    )
    if not draft.entries("event") and not draft.has("adjustments"):
        draft.set(event=[{}])
    listed = instruments.underlyings(desk, venues.id_of(desk, draft.text("venue")))
    needs = Needs(draft, _venue(desk, stored))
    builder = _FormBuilder(stored, needs, set(map(_lacked, findings)), bool(listed), venues.choices(desk))
    root = builder.section(Field("section", "", ""), draft)
    asked = {node.name: node for node in root.main}
    groups = {label: [asked.pop(key) for key in names if key in asked] for label, names in _SECTIONS.items()}
    root.main = [Field("part", label, label, main=fields) for label, fields in groups.items() if fields]
    if "adjustments" in asked:
        root.main.insert(-2, asked.pop("adjustments"))
    root.main += asked.values()
    _add_hints(root, stored, listed if draft.text("instruments") == CURRENT else {}, result)

    basis = bases(result, findings)
    for finding in findings[:MOST_LISTED]:
        home, text = place(root, finding, stored.event_file)
        home.notes.append(
            ("needed" if finding.check == "missing-key" or finding.level == "note" else finding.level, text)
        )
        if finding.check in ACCEPTABLE and finding.check in shown:
            shown.remove(finding.check)
            label = _pair_label(finding.check)
            reason = Field("text", f"accept.{finding.check}", label, value=accepted.get(finding.check, ""))
            home.reasons.append(replace(reason, basis=basis[finding.check] if result else ""))
    levels = [finding.level for finding in findings]
    return Form(root, levels.count("error"), levels.count("warning"), listed, _last_removed(stored))


def _last_removed(stored: StoredDraft) -> str | None:
    if not (path := form_removals.last_path(stored)):
        return None
    key, _, row = path.rpartition(".")[2].partition("[")
    return f"{_ROW_NAMES.get(key, 'row')} {row.removesuffix(']')}" if row else "the file"


def _lacked(finding: Finding) -> str:
    """An event's key is not the notice's of the same name."""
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


def _add_hints(root: Field, stored: StoredDraft, listed: dict[str, dict[str, str]], result: Result | None) -> None:
    """What the message and the instrument list have given, and whose calendar counts."""
    for path, said in stored.memory.get("sources", {}).items():
        node, left = nearest(root, path)
        if not left and node.value == said["text"] and said["source"] not in ("", "today", "fill in, or write next"):
            node.help = f"From the message: {said['source'].removeprefix('fill in: ')}"
    shares = [node for node in root.walk() if node.name.endswith("underlying") and node.kind == "section"]
    for number, share in enumerate(share for share in shares if share.name != "underlying" or not shares[1:]):
        fields = {node.name.rpartition(".")[2]: node for node in share.walk()}
        fields["symbol"].suggestions = "underlyings" if listed else ""
        symbol, isin = fields["symbol"].value.strip().upper(), fields["isin"].value.strip().upper()
        code = symbol or next(
            (code for code, listed_share in listed.items() if isin and isin == listed_share["isin"].upper()), ""
        )
        for name, value in ({"symbol": code} | listed[code]).items() if code in listed else ():
            if value and name in fields and not fields[name].value:
                fields[name].example, fields[name].help = value, f"From the instrument list: {value}"
        if result and result.notice.adjustments[number:]:
            adjustment = result.notice.adjustments[number]
            if not fields["market"].value and "market" not in adjustment.from_list:
                text = (
                    f"With none given, the trading days are those of {adjustment.underlying.market}, the venue's own."
                )
                fields["market"].notes.append(("needed", text))
    taken = sum(len(outcome.listed) for outcome in result.outcomes if outcome.adjustment.instruments) if result else 0
    for node in root.walk():
        if node.name == "instruments" and taken:
            node.help = f"Series in this notice: {taken}"


def _ask_first(level: Field, events: list[Draft]) -> None:
    """What decides which terms an event needs stands next to its type, wherever its key belongs."""
    rows = next((node.main for node in level.main if node.name.endswith("event")), [])
    for row, event in zip(rows, events, strict=False):
        kind = event.event_type
        if kind and (node := _taken_out(kind.asked_first, row.main, row.more, level.main, level.more)):
            offered = {node.value, *method_choices(kind, None)}
            choices = {value: label for value, label in node.choices.items() if value and value in offered}
            row.main.insert(1, replace(node, decides=True, choices={"": "As the venue does"} | choices))


def _taken_out(key: str | None, *places: list[Field]) -> Field | None:
    for fields in places:
        for index, node in enumerate(fields):
            if node.name.rpartition(".")[2] == key:
                return fields.pop(index)
    return None


@dataclass
class _FormBuilder:
    stored: StoredDraft
    needs: Needs
    lacked: set[str]
    """The keys that the calculation has asked for, whatever `needs` expects."""
    desk_has_list: bool
    venues: dict[str, str]

    def section(self, own: Field, part: Draft) -> Field:
        for name, key in keys_to_fill_in(part).items():
            if not part.parent and (name in ("format", "since", *LINKS) or (name == "accept" and not part.has(name))):
                continue
            need = self._need(part, name)
            if need >= Need.OFFERED or part.has(name):
                built = self._field(key, f"{own.name}.{name}".lstrip("."), part)
                (own.main if need >= Need.ASKED else own.more).append(built)
        if "event" in part.section.keys:
            _ask_first(own, part.parts("event"))
        return own

    def _need(self, part: Draft, name: str) -> Need:
        """The form has the market's files at the top level only, and all other keys of an adjustment beside it."""
        need = self.needs.of(part, name)
        if name in MARKET_FILES and part.parent:
            return Need.UNUSED
        if name in MARKET_FILES and part.has(name):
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
            return Need.REQUIRED if f"event.{name}" in self.lacked else need
        return Need.REQUIRED if name in self.lacked and part.shape in (NOTICE, ADJUSTMENT) else need

    def _below(self, key: Key, path: str, part: Draft) -> Field:
        return self.section(Field("section", path, key.label, key.help), part)

    def _field(self, key: Key, path: str, part: Draft) -> Field:
        name = path.rpartition(".")[2]
        own = Field(control_of(key), path, key.label, key.help)
        match own.kind:
            case "section":
                return self._below(key, path, part.part(name))
            case "rows":
                rows = part.parts(name)
                needs_row = name in ("contacts", "follows") or (name == "event" and not self.stored.draft.has("event"))
                if needs_row and not rows:
                    rows = [Draft({}, key.below, part)]
                own.main = [self._below(key, f"{path}[{number}]", row) for number, row in enumerate(rows, 1)]
                for built, row in zip(own.main, rows, strict=True):
                    built.is_blank = name != "adjustments" and not row.without_blanks().values
                own.example = _ROW_NAMES.get(name, "row")
            case "pairs":
                self._fill_pairs(own, name, part.named(name))
            case "table":
                own.help = f"{key.help}. {_TABLE_HELP}{_SERIES_HELP if name == 'series' else ''}"
                own.file = Files.beside("", part.text(name).strip()) if part.text(name) else ""
                own.value = table_text(self.stored.content(part.text(name))) or ""
            case "markdown":
                own.value = "\n\n".join(filter(None, part.texts(name)))
            case "words":
                own.help = f"{key.help}; several with commas"
                own.value = as_words(part.entries(name))
                is_from_venue = not any(map(self.stored.draft.has, ("products", "instruments")))
                if name == "products" and self.needs.venue and is_from_venue:
                    own.example = ", ".join(labels_of(self.needs.venue.products))
                    own.help = "What is adjusted, in words, with commas. Left empty, it is all of the venue's products"
            case _:
                self._fill_value(own, key, part.text(name))
        return own

    def _fill_value(self, own: Field, key: Key, value: str) -> None:
        own.value, own.example = value, "YYYY-MM-DD" if key.kind == "date" else ""
        if own.name == "instruments":
            self._fill_choices(own, {CURRENT: "The desk's list"})
        elif own.name == "price" and self.needs.venue:
            own.help = self.needs.price_help
        elif own.name == "venue":
            own.help = "The exchange whose rules and member list apply"
            self._fill_choices(own, self.venues)
        elif key.kind == "flag":
            self._fill_choices(own, {"true": "Yes", "false": "No"})
        elif isinstance(key.kind, Choice):
            self._fill_choices(own, dict(key.kind.labels))

    def _fill_pairs(self, own: Field, name: str, values: dict[str, str]) -> None:
        if name != "sizes":
            own.main = [Field("markdown", f"{own.name}.{k}", _pair_label(k), value=text) for k, text in values.items()]
            own.example = "the key whose figure a footnote explains, as price" if name == "footnotes" else ""
            return
        markers = self.needs.venue.markers if self.needs.venue else Letters(())
        offered = [marker.lower() for marker in markers.first_few()]
        # There is always one empty field after the last marker that has a size.
        last = max((index for index, marker in enumerate(offered) if values.get(marker)), default=-1)
        for marker in dict.fromkeys(["standard", *offered[: last + 2], *(k for k, size in values.items() if size)]):
            label = "Standard" if marker == "standard" else f"{markers.noun.capitalize()} {marker.upper()}"
            own.main.append(Field("text", f"{own.name}.{marker}", label, value=values.get(marker, "")))

    @staticmethod
    def _fill_choices(own: Field, choices: dict[str, str]) -> None:
        if choices:
            if "true" in choices and own.value:
                with suppress(BadValue):
                    own.value = str(parse_flag(own.value)).lower()
            own.value = next((choice for choice in choices if as_key(choice) == as_key(own.value)), own.value)
            own.kind = "choice"
            own.choices = {"": ""} | choices | ({} if own.value in choices else {own.value: own.value})
