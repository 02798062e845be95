"""A draft's form: a field for each key that it needs, with each finding beside its field."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from noticegen.core.contracts.markers import Letters
from noticegen.core.findings import ACCEPTABLE, MOST_LISTED, Finding, NoticeError, Where
from noticegen.core.keys import Choice, Key, Section
from noticegen.core.notice import NOTICE
from noticegen.core.venue import Venue
from noticegen.desk.register import venues
from noticegen.desk.register.drafts import Draft, without_blanks
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.venue_file import read_venue
from noticegen.reading.definitions.yaml_tree import entries
from noticegen.reading.files import Files
from noticegen.reading.values.codes import parse_flag
from noticegen.reading.values.text import BadValue, as_key
from noticegen.web.context import sentence
from noticegen.web.controls import as_section, control_of, section_of
from noticegen.web.form_input import table_text
from noticegen.web.form_needs import Needs

_SECTIONS = {
    "Notice": ("venue", "stage", "number", "date", "reason", "follows"),
    "Share": ("underlying",),
    "Corporate action": ("event", "ex_date", "price", "fx"),
    "Contracts": ("sizes", "series"),
    "Questions from members": ("contacts",),
}
_TABLE_HELP = "Paste it from a spreadsheet, or choose a file."
_ROW_NAMES = {
    "event": "event",
    "follows": "earlier notice",
    "contacts": "contact",
    "adjustments": "adjustment",
    "dividends": "dividend",
}


@dataclass
class Field:
    """An input, or a group of them."""

    kind: str
    name: str
    label: str
    help: str = ""
    value: str = ""
    example: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    file: str = ""
    main: list["Field"] = field(default_factory=list)
    more: list["Field"] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)
    """The level and the text of each finding."""
    reasons: list["Field"] = field(default_factory=list)
    """The inputs that accept its warnings."""

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in (*self.main, *self.more):
            yield from child.walk()

    @property
    def more_in_use(self) -> bool:
        return any(one.value or one.file or one.notes for child in self.more for one in child.walk())


@dataclass
class Form:
    root: Field
    errors: int
    warnings: int


def build_form(desk: Desk, draft: Draft, findings: list[Finding]) -> Form:
    accepted = {check.replace("_", "-"): reason for check, reason in (draft.keys.get("accept") or {}).items()}
    shown = {finding.check for finding in findings[:MOST_LISTED]}
    keys = draft.keys | {"accept": {check: why for check, why in accepted.items() if why and check not in shown}}
    keys["event"] = entries(keys.get("event")) or ([] if keys.get("adjustments") else [{}])
    builder = _Builder(
        draft, Needs(keys, _venue(desk, draft), {finding.lacks for finding in findings}), venues.choices(desk)
    )
    root = builder.section(Field("section", "", ""), NOTICE, keys)
    asked = {one.name: one for one in root.main}
    groups = {label: [asked.pop(key) for key in names if key in asked] for label, names in _SECTIONS.items()}
    root.main = [Field("part", label, label, main=fields) for label, fields in groups.items() if fields]
    root.main += asked.values()

    for finding in findings[:MOST_LISTED]:
        home, text = _place(root, finding, draft)
        home.notes.append(("needed" if finding.check == "missing-key" else finding.level, text))
        if finding.check in ACCEPTABLE and finding.check in shown:
            shown.remove(finding.check)
            label = f"Reason for accepting {finding.check}"
            home.reasons.append(Field("text", f"accept.{finding.check}", label, value=accepted.get(finding.check, "")))
    levels = [finding.level for finding in findings]
    return Form(root, levels.count("error"), levels.count("warning"))


def _venue(desk: Desk, draft: Draft) -> Venue | None:
    try:
        venue_file = read_venue(draft.keys.get("venue", ""), draft.files(desk), "", Where())
        market = (draft.keys.get("underlying") or {}).get("market", "").strip()
        return venue_file.latest(market)
    except NoticeError:
        return None


def _place(root: Field, finding: Finding, draft: Draft) -> tuple[Field, str]:
    """The field that a finding is about, and its text there."""
    where, message = finding.where, finding.message
    if where.file != draft.event_file:
        for one in root.walk():
            if one.file and re.fullmatch(rf"{re.escape(one.file)}(\[.*\])?", where.file):
                place = ", ".join(filter(None, (f"Line {where.line}" if where.line else "", where.key)))
                return one, f"{place}: {message}" if place else message
        return root, sentence(finding)
    # A list of one is written without its brackets, so they do not count here.
    key = wanted = "underlying.dividend_class" if finding.lacks == "dividend_class" else where.key.replace("[1]", "")
    fields = {one.name.replace("[1]", ""): one for one in root.walk()}
    while key not in fields:
        key = re.sub(r"\.?[^.\[]*$|\[\d+\]$", "", key, count=1)
    text = f"This {message}" if message.startswith(("is ", "has ", "must ")) else message[:1].upper() + message[1:]
    text = "Still needed." if message.startswith("is missing. Add it") else text
    return fields[key], text if key == wanted else f"{where.key}: {message}"


@dataclass
class _Builder:
    draft: Draft
    needs: Needs
    venues: dict[str, str]

    def section(self, own: Field, section: Section, values: dict[str, Any]) -> Field:
        parent = re.sub(r"\[\d+\]", "", own.name).rpartition(".")[2]
        for name, key in section.keys.items():
            filled = without_blanks(values.get(name, ""))
            if not own.name and (name in ("format", "corrects") or (name == "accept" and not filled)):
                continue
            need = self.needs.of(name, key, parent, values)
            if need != "none" or filled:
                built = self._field(key, f"{own.name}.{name}".lstrip("."), values.get(name))
                (own.main if need == "main" else own.more).append(built)
        return own

    def _below(self, key: Key, path: str, value: Any) -> Field:
        section = section_of(key, value.get("type", "") if isinstance(value, dict) else "")
        return self.section(Field("section", path, key.label, key.help), section, as_section(section, value))

    def _field(self, key: Key, path: str, value: Any) -> Field:
        name = path.rpartition(".")[2]
        own = Field(control_of(key), path, key.label, key.help)
        match own.kind:
            case "section":
                return self._below(key, path, value)
            case "rows":
                rows = entries(value) or ([{}] if name in ("contacts", "follows") else [])
                own.main = [self._below(key, f"{path}[{number}]", row) for number, row in enumerate(rows, 1)]
                own.example = _ROW_NAMES.get(name, "row")
            case "pairs":
                self._fill_pairs(own, name, value or {})
            case "table":
                own.help = f"{key.help}. {_TABLE_HELP}"
                own.file = Files.beside("", value.strip()) if value else ""
                own.value = table_text(self.draft.content(value or "")) or ""
            case "markdown":
                own.value = "\n\n".join(filter(None, entries(value)))
            case "words":
                own.help = f"{key.help}; several with commas"
                own.value = ", ".join(filter(None, entries(value)))
            case _:
                self._fill_value(own, key, value or "")
        return own

    def _fill_value(self, own: Field, key: Key, value: str) -> None:
        own.value, own.example = value, "YYYY-MM-DD" if key.kind == "date" else ""
        if own.name == "price" and (venue := self.needs.venue):
            vwap = as_key(self.draft.keys.get("price_basis") or venue.price_basis) == "vwap"
            own.help = f"The {'VWAP' if vwap else 'close'} on the last trading day before the ex-date"
        elif own.name == "venue":
            own.help = ""
            self._fill_choices(own, self.venues)
        elif key.kind == "flag":
            self._fill_choices(own, {"true": "Yes", "false": "No"})
        elif isinstance(key.kind, Choice):
            self._fill_choices(own, dict(key.kind.labels))

    def _fill_pairs(self, own: Field, name: str, values: dict[str, str]) -> None:
        if name != "sizes":
            own.main = [Field("markdown", f"{own.name}.{k}", k, value=text) for k, text in values.items()]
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
