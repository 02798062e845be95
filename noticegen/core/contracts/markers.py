"""A marker tells an adjusted series from a standard one. Each adjustment gives the next, as X, Y, Z or 1, 2, 3."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar


class Markers(ABC):
    noun: ClassVar[str]
    standard: ClassVar[str]
    """The marker of a series that was never adjusted."""
    form: ClassVar[str]
    """The words with which an error message says how a marker is written."""

    @abstractmethod
    def spelling(self, text: str) -> str | None:
        """Return the marker in its standard spelling, or None if the text is not a marker."""

    @abstractmethod
    def rank(self, marker: str) -> int: ...

    @abstractmethod
    def after(self, marker: str) -> str | None:
        """Return the next marker, or None if there are no more."""

    @abstractmethod
    def first_few(self) -> Sequence[str]:
        """Return the first markers after the standard one, for a form to offer."""


@dataclass(frozen=True)
class Letters(Markers):
    noun = "marker"
    standard = ""
    form = "one letter, such as X"

    letters: tuple[str, ...]

    def __str__(self) -> str:
        return ", ".join(self.letters)

    def spelling(self, text: str) -> str | None:
        return text.upper() if len(text) == 1 and text.isascii() and text.isalpha() else None

    def rank(self, marker: str) -> int:
        order = (self.standard, *self.letters)
        return order.index(marker) if marker in order else len(order)

    def after(self, marker: str) -> str | None:
        rank = self.rank(marker)
        return self.letters[rank] if rank < len(self.letters) else None

    def first_few(self) -> Sequence[str]:
        return self.letters


@dataclass(frozen=True)
class Versions(Markers):
    noun = "version"
    standard = "0"
    form = "a version number, such as 1"

    def __str__(self) -> str:
        return "version numbers"

    def spelling(self, text: str) -> str | None:
        return str(int(text)) if text.isascii() and text.isdigit() and len(text) < 5 else None

    def rank(self, marker: str) -> int:
        return int(marker)

    def after(self, marker: str) -> str:
        return str(int(marker) + 1)

    def first_few(self) -> Sequence[str]:
        return "123456789"


@dataclass(frozen=True)
class NoMarkers(Markers):
    noun = ""
    standard = ""
    form = "left out, since the venue has no markers"

    def __str__(self) -> str:
        return "none"

    def spelling(self, text: str) -> str | None:
        return self.standard if text == "0" else None

    def rank(self, marker: str) -> int:
        return 0

    def after(self, marker: str) -> str:
        return self.standard

    def first_few(self) -> Sequence[str]:
        return ()
