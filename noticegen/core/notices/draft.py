"""A draft has the keys of a notice's event file, with each value as the user typed it.

The commands, the desk and the browser's form all build and change a notice through `Draft`. A draft may be incomplete
or wrong, so nothing here parses a value. `reading.definitions.draft_file` reads and writes drafts, and
`calculation.needs` says which inputs one still needs.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from noticegen.core.events import EVENT_TYPES, Event
from noticegen.core.notices.kind import ANTICIPATED, LINKS, STAGES, NoticeKind
from noticegen.core.notices.notice import ADJUSTMENT, NOTICE, PRICE_KEYS
from noticegen.core.values.keys import Key, Section, Variants, as_key

Written = str | list["Written"] | dict[str, "Written"]
"""A value as an event file has it: text, or lists and mappings of text. An empty text is a blank to fill in."""


@dataclass
class Draft:
    """The keys of a whole notice, or of one part of it such as an adjustment, an event or the underlying.

    A part shares its values with the draft that it came from, so a change to the part is a change to that draft.
    Asking for or setting a key that is not declared raises KeyError. A key that the user misspelt is kept, so that the
    reader of event files can report it.
    """

    values: dict[str, Written] = field(default_factory=dict)
    shape: Section | Variants = field(default=NOTICE, repr=False)
    parent: "Draft | None" = field(default=None, compare=False, repr=False)

    @staticmethod
    def of(shape: Section | Variants = NOTICE, /, **values: "Given") -> "Draft":
        draft = Draft({}, shape)
        draft.set(**values)
        return draft

    @property
    def section(self) -> Section:
        """The keys that it can have. Those of an event depend on its type."""
        if isinstance(self.shape, Section):
            return self.shape
        chosen = self.values.get("type", "")
        return self.shape.section_for(chosen if isinstance(chosen, str) else "")

    def _value(self, name: str) -> Written:
        if name not in self.section.keys:
            raise KeyError(f"{name} is not a key of {self.section.name}")
        return self.values.get(name, "")

    def __contains__(self, name: str) -> bool:
        """Return whether the key is written, even if it is blank."""
        return name in self.values

    def has(self, name: str) -> bool:
        """Return whether anything is filled in under this key."""
        return bool(_without_blanks(self._value(name), name))

    def text(self, name: str) -> str:
        value = self._value(name)
        return value if isinstance(value, str) else ""

    def entries(self, name: str) -> list[Written]:
        """Return the entries of a key that takes a list, which may be written as its only entry."""
        value = self._value(name)
        if isinstance(value, list):
            return value
        return [] if value == "" else [value]

    def texts(self, name: str) -> list[str]:
        return [entry for entry in self.entries(name) if isinstance(entry, str)]

    def named(self, name: str) -> dict[str, str]:
        """Return the values of a key such as `sizes`, under which the user chooses the names."""
        value = self._value(name)
        pairs = value.items() if isinstance(value, dict) else ()
        return {inner: text for inner, text in pairs if isinstance(text, str)}

    def part(self, name: str) -> "Draft":
        """Return the keys below this one. If it has none, the part is empty and changing it has no effect."""
        return self._part(name, self._value(name))

    def parts(self, name: str) -> list["Draft"]:
        return [self._part(name, entry) for entry in self.entries(name)]

    def _part(self, name: str, value: Written) -> "Draft":
        shape = self.section.keys[name].below
        if isinstance(value, dict):
            return Draft(value, shape, self)
        main_key = shape.main_key if isinstance(shape, Section) else None
        return Draft({main_key: value} if main_key and value else {}, shape, self)

    def by_path(self) -> dict[str, str]:
        """Return every text under its path, such as event[2].amount."""
        return dict(_by_path(self.values, ""))

    def set(self, **values: "Given") -> None:
        """Give these keys copies of these values. A key that is already written keeps its place."""
        for name, value in values.items():
            self.values[name] = _checked(self.section.keys[name], value)

    def remove(self, *names: str) -> None:
        for name in names:
            self._value(name)
            self.values.pop(name, None)

    def copy(self) -> "Draft":
        return Draft(copy_of(self.values), self.shape)

    def __or__(self, other: "Draft") -> "Draft":
        """Return a copy with the other's values in the place of its own."""
        return Draft(copy_of(self.values | other.values), self.shape)

    def only(self, names: Iterable[str]) -> "Draft":
        """Return a copy with just these keys, in this order."""
        return Draft(copy_of({name: self.values[name] for name in names if name in self}), self.shape)

    def without(self, *names: str) -> "Draft":
        return self.only(name for name in self.values if name not in names)

    def without_blanks(self) -> "Draft":
        """Return a copy with only what is filled in, and with each list of one written as its only entry."""
        filled = ((name, _without_blanks(value, name)) for name, value in self.values.items())
        return Draft({name: value for name, value in filled if value}, self.shape)

    @property
    def kind(self) -> NoticeKind:
        """The kind of notice. One whose stage is missing or misspelt counts as anticipated, which needs the least."""
        stages = {as_key(stage): stage for stage in STAGES}
        stage = stages.get(as_key(self.text("stage")), ANTICIPATED.stage)
        return NoticeKind.of(stage, [link for link in LINKS if self.has(link)])

    @property
    def event_type(self) -> type[Event] | None:
        """The class of the event that this part is, once a known type has been chosen."""
        return EVENT_TYPES.get(as_key(self.text("type")).replace("_", "-"))

    @property
    def adjustments(self) -> list["Draft"]:
        """The notice's adjustments. A notice with an event, but without a list of them, is itself the only one."""
        if not self.kind.has_event:
            return []
        return self.parts("adjustments") or [self]

    @property
    def levels(self) -> list["Draft"]:
        """The places where an adjustment's keys may stand: the top level, and each entry of `adjustments`."""
        return [self, *self.parts("adjustments")]

    @property
    def events(self) -> list["Draft"]:
        """The events at all levels."""
        return [event for level in self.levels for event in level.parts("event")]

    def source_of(self, name: str) -> "Draft":
        """Return the level from which this adjustment takes a key: itself if it fills the key in, or else the top."""
        return self if self.has(name) or not self.parent else self.parent

    def adjustments_on(self, codes: Collection[str]) -> list["Draft"]:
        """Return the adjustments of the share that has one of these symbols or ISINs, which are in capitals."""
        found = []
        for adjustment in self.adjustments:
            share = adjustment.source_of("underlying").part("underlying")
            if any(code.strip().upper() in codes for code in (*share.texts("symbol"), share.text("isin"))):
                found.append(adjustment)
        return found

    def move_into_adjustments(self, names: Sequence[str]) -> None:
        """Move these keys from the top level into each adjustment that takes them from there."""
        shared, written_out = self.only(names), []
        for entry in self.parts("adjustments") or [Draft({}, ADJUSTMENT)]:
            has_own_price = any(map(entry.has, PRICE_KEYS))
            written_out.append((shared.without(*PRICE_KEYS) if has_own_price else shared) | entry)
        self.remove(*names)
        self.set(adjustments=written_out)


Given = str | Draft | Sequence["Given"] | Mapping[str, "Given"]
"""What a key of a draft can be set to."""


def copy_of(values: Mapping[str, Written]) -> dict[str, Written]:
    """Return the values in ordinary lists and dictionaries, none of which is shared with another key."""
    return {name: _copy(value) for name, value in values.items()}


def _copy(value: Written) -> Written:
    if isinstance(value, list):
        return [_copy(entry) for entry in value]
    return copy_of(value) if isinstance(value, dict) else value


def _checked(key: Key, value: Given) -> Written:
    if isinstance(value, str):
        return value
    if isinstance(value, Draft):
        return copy_of(value.values)
    if not isinstance(value, Mapping):
        return [_checked(key, entry) for entry in value]
    if key.shape == "named":
        return {name: _checked(key, entry) for name, entry in value.items()}
    return Draft.of(key.below, **value).values


def _without_blanks(value: Written, name: str = "") -> Written:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, dict):
        return Draft(value).without_blanks().values
    entries = [_without_blanks(entry) for entry in value]
    if name == "adjustments":
        return entries  # An empty one is the adjustment that the top level describes.
    filled = [entry for entry in entries if entry]
    return filled[0] if len(filled) == 1 else filled


def _by_path(value: Written, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _by_path(inner, f"{path}.{name}".lstrip("."))
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            yield from _by_path(inner, f"{path}[{number}]")
    else:
        yield path, value
