"""The sequence of markers by which an adjusted series is told from a standard one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar


class Markers(ABC):
    noun: ClassVar[str]
    standard: ClassVar[str]
    """The marker of a series that was never adjusted."""
    form: ClassVar[str]
    """How one is written, for messages."""

    @abstractmethod
    def spelling(self, text: str) -> str | None:
        """The one way to write this marker, or None if it is none."""

    @abstractmethod
    def rank(self, marker: str) -> int: ...

    @abstractmethod
    def after(self, marker: str) -> str | None:
        """None where the sequence has no more."""

    @abstractmethod
    def first_few(self) -> Sequence[str]:
        """Those after the standard one, for a form to offer."""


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
