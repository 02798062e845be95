"""An event file's `new_symbol` gives adjusted contracts either one new symbol, or one for each old symbol."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NewSymbols:
    only: str | None = None
    """The new symbol, if a single one is given."""
    by_old: tuple[tuple[str, str], ...] = ()
    """The pairs of an old symbol and its new one, if several are given."""

    def __str__(self) -> str:
        return self.only or ", ".join(f"{old}: {new}" for old, new in self.by_old)

    def of(self, old: str) -> str | None:
        return dict(self.by_old).get(old)
