"""The OSI symbol of a US option has a root, the expiry as YYMMDD, C or P, and the strike in thousandths in 8 digits."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from noticegen.core.contracts.kind import ContractKind
from noticegen.core.values.rounding import padded, shifted

ROOT = re.compile(r"[A-Z0-9]{1,6}")
_SYMBOL = re.compile(rf"({ROOT.pattern})( *)([0-9]{{2}})([0-9]{{2}})([0-9]{{2}})([CP])([0-9]{{8}})")
LIKE_A_SYMBOL = re.compile(r".*[0-9]{6} ?[CP] ?[0-9]+")
_ROOT_WIDTH = 6


@dataclass(frozen=True, slots=True)
class OsiSymbol:
    symbol: str
    """The root."""
    year: int
    month: int
    day: int
    kind: ContractKind
    strike: Decimal
    is_padded: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        """Return the symbol as a page shows it, with one space for any padding."""
        return " ".join(self.written(self.is_padded).split())

    def written(self, is_padded: bool) -> str:
        root = self.symbol.ljust(_ROOT_WIDTH) if is_padded else self.symbol
        expiry = f"{self.year % 100:02}{self.month:02}{self.day:02}"
        return f"{root}{expiry}{self.kind[0].upper()}{int(shifted(self.strike, 3)):08}"

    @property
    def can_be_written(self) -> bool:
        thousandths = shifted(self.strike, 3)
        return bool(ROOT.fullmatch(self.symbol)) and thousandths == int(thousandths) < 10**8


def parse_osi(text: str) -> OsiSymbol | None:
    """Return the parts of an OSI symbol, or None if the text is not one. One space counts as full padding."""
    if not (match := _SYMBOL.fullmatch(text)):
        return None
    root, spaces, year, month, day, kind, strike = match.groups()
    expiry, price = (2000 + int(year), int(month), int(day)), padded(shifted(Decimal(strike), -3), 2)
    right = ContractKind.CALL if kind == "C" else ContractKind.PUT
    return OsiSymbol(root, *expiry, right, price, bool(spaces) or len(root) == _ROOT_WIDTH)


def as_root(symbol: str) -> str:
    """Return the root for a share's symbol. BRK.B has the root BRKB."""
    return re.sub(r"[^A-Z0-9]", "", symbol)
