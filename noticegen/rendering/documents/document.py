"""A `Document` is a notice in words, from which every text format is written.

Its text is Markdown. Whatever each format prints in its own way, such as a formula or a footnote, is a "slot". The text
has only the slot's index in `Document.slots`, between two private-use characters.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from markupsafe import Markup

from noticegen.core.notices.venue import Venue
from noticegen.core.values.formula import Formula, Quantity
from noticegen.rendering.documents.notation import Notation
from noticegen.rendering.view.annex import Annex

# Private-use characters are refused in every input, so no user's text can be taken for a slot.
SLOT = re.compile("\ue000([0-9]+)\ue001")


@dataclass(frozen=True)
class Math:
    """A formula, as a part asks for it with `math()`. docs/templates.md explains the options."""

    formula: Formula
    venue: Venue
    words: Mapping[str, str]
    """The words to print in the place of a quantity's symbol, by the quantity's name."""
    equation: bool = False
    display: bool = False
    worked: bool = False
    in_line: bool = False

    def written(self, notation: type[Notation]) -> str:
        writer = notation(self.venue, self.words, stacks=not self.in_line)
        if self.equation and isinstance(self.formula, Quantity):
            return writer.equation(self.formula, self.worked)
        return writer.write(self.formula)


@dataclass(frozen=True)
class Footnote:
    key: str
    """The key that the drafter wrote the footnote for. It is empty in a footnote of a template."""
    text: str


@dataclass(frozen=True)
class AnnexTable:
    annex: Annex
    headings: tuple[str, ...]


@dataclass(frozen=True)
class Boundary:
    """The start or end of a named region, for the formats that can style one."""

    name: str
    opens: bool


@dataclass(frozen=True)
class Note:
    """Markdown that a user wrote, such as the notice's `notes`. It must come out as GitHub reads it."""

    markdown: str


Slot = Math | Footnote | AnnexTable | Boundary | Note


@dataclass
class Document:
    title: str = ""
    marks: list[str] = field(default_factory=list)
    """The lines on every page that mark the notice as a specimen or a draft."""
    footer: list[str] = field(default_factory=list)
    body: str = ""
    annexes: str = ""
    enclosures: str = ""
    """What an e-mail says in the place of the annexes."""
    slots: list[Slot] = field(default_factory=list)
    footnotes: list[Footnote] = field(default_factory=list)
    """The footnotes, in the order of their marks."""
    event_sentences: list[str] = field(default_factory=list)
    """The sentences that give an event's own terms. Their figures are the company's, and not the adjustment's."""

    def slot(self, content: Slot) -> Markup:
        """Add a slot, and return the text that stands for it."""
        self.slots.append(content)
        return Markup(f"\ue000{len(self.slots) - 1}\ue001")

    def slots_in(self, text: str) -> Iterator[Slot]:
        return (self.slots[int(index)] for index in SLOT.findall(text))

    def filled(self, text: str, fill: Callable[[Slot], str]) -> str:
        """Return the text with each slot replaced by what `fill` returns for it."""
        return SLOT.sub(lambda match: fill(self.slots[int(match[1])]), text)

    def keep_first_footnote_marks(self, text: str) -> str:
        """Add the text's new footnotes to `footnotes`, and return it without the marks of any repeated ones."""

        def keep(match: re.Match[str]) -> str:
            slot = self.slots[int(match[1])]
            if isinstance(slot, Footnote):
                if slot in self.footnotes:
                    return ""
                self.footnotes.append(slot)
            return match[0]

        return SLOT.sub(keep, text)

    def move_footnote_marks_off_digits(self) -> None:
        """Move each mark that follows a digit, where it reads as a power, and put the footnotes in the marks' order."""
        self.body, self.annexes = (
            "\n".join(map(self._line_clear_of_digits, text.split("\n"))) for text in (self.body, self.annexes)
        )
        self.footnotes = [slot for slot in self.slots_in(self.body + self.annexes) if isinstance(slot, Footnote)]

    def _line_clear_of_digits(self, line: str) -> str:
        for match in SLOT.finditer(line):
            before = line[: match.start()]
            if isinstance(self.slots[int(match[1])], Footnote) and self._ends_in_a_figure(before):
                rest = before + line[match.end() :]
                at = _place_for_mark(rest, len(before))
                if at is not None and not self._ends_in_a_figure(rest[:at]):
                    return self._line_clear_of_digits(rest[:at] + match[0] + rest[at:])
        return line

    def _ends_in_a_figure(self, text: str) -> bool:
        ending = self.filled(text, lambda slot: "0" if isinstance(slot, Math) else "").rstrip("*%")
        return ending[-1:].isdigit()


def _place_for_mark(line: str, figure_end: int) -> int | None:
    """Return the end of a table row's label, or else the next punctuation, or else the last word before the figure."""
    if line.startswith("| ") and (label := re.match(r"\| ((?:\\.|[^|\\])*?[^\W\d]) \|", line)):
        return label.end(1)
    outside_links = re.sub(r"(?<!\\)\[.*?\]\(\S*?\)", lambda link: "x" * len(link[0]), line)
    if not line.startswith("| ") and (stop := re.search(r"[.,;:](?=\s|$)", outside_links[figure_end:])):
        return figure_end + stop.end()
    words = [word for word in re.finditer(r"[^\W\d]+(?= )", outside_links[:figure_end]) if not word[0].isupper()]
    words = words or list(re.finditer(r"[^\W\d]+(?= )", outside_links[:figure_end]))
    return words[-1].end() if words else None
