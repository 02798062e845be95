"""This module makes up an exchange for the demonstration, and the files that come in during its day."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from stdnum.isin import calc_check_digit

from noticegen.core.calculation.calculate import calculate
from noticegen.core.notices.draft import Draft
from noticegen.reading.calendars import calendar_around
from noticegen.reading.definitions.draft_file import as_event_file
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.files import MemoryFiles

_PAYERS = ("Harbour", "Bank", "Cable", "Dairy", "Ferry", "Forest", "Mining", "Motor", "Power", "Rail", "Salt", "Wind")
"""The companies that announce a dividend."""
_NAMES = (*_PAYERS, "Boat", "Textile", "Timber", "Paper", "Steel", "Glass")
_RIGHTS = {"type": "rights-issue", "new": "1", "held": "4", "subscription_price": "60"}
_ANNOUNCED = {
    name: {"type": "dividend", "amount": str(Decimal("2.25") + number * Decimal("0.15"))}
    for number, name in enumerate(_PAYERS)
}
_ANNOUNCED["Boat"] = _RIGHTS
_ANNOUNCED["Textile"] = {"type": "dividend", "amount": "1.50"}  # its contracts are not adjusted for ordinary dividends
_UNDER_WAY = (
    ("Timber", "anticipated", {"type": "capital-repayment", "amount": "4.50"}, 1, "sent"),
    ("Paper", "anticipated", _RIGHTS, 14, "sent"),
    ("Steel", "final", {"type": "split", "before": "1", "after": "2"}, 1, "approved"),
    ("Glass", "final", {"type": "bonus-issue", "new": "1", "held": "10"}, 1, "in-review"),
)
"""For each notice that is under way: its company, stage, event, days until the ex-date, and state."""
_MESSAGE = """{{1:F01EXMPSESSAXXX0000000000}}{{2:I564EXMPSESSXXXXN}}{{4:
:16R:GENL
:20C::CORP//SPECIMEN{symbol}
:23G:NEWM
:22F::CAEV//{code}
:16S:GENL
:16R:USECU
:35B:ISIN {isin}
:16S:USECU
:16R:CADETL
:98A::XDTE//{ex_date:%Y%m%d}
:16S:CADETL
:16R:CAOPTN
:13A::CAON//001
{option}
:16S:CAOPTN
-}}
"""
_CASH = """:22F::CAOP//CASH
:16R:CASHMOVE
:22H::CRDB//CRED
:92F::GRSS//SEK{amount}
:16S:CASHMOVE"""
_SUBSCRIPTION = """:22F::CAOP//EXER
:16R:SECMOVE
:22H::CRDB//CRED
:92D::ADEX//{new},/{held},
:16S:SECMOVE
:16R:CASHMOVE
:22H::CRDB//DEBT
:90B::PRPP//ACTU/SEK{subscription_price},
:16S:CASHMOVE"""


def _symbol(name: str) -> str:
    return f"EX{name[:3].upper()}"


def _isin(number: int) -> str:
    code = f"XF{9000 + number:09}"  # XF is the prefix for a firm's internal codes
    return code + calc_check_digit(code)


def _price(name: str) -> Decimal:
    return Decimal("85.50") + _NAMES.index(name) * Decimal("0.35")


def _table(header: str, rows: Iterator[str]) -> bytes:
    return "\n".join([header, *rows, ""]).encode()


@dataclass(frozen=True)
class DemoMarket:
    today: datetime.date

    def _trading_day(self, days_later: int) -> datetime.date:
        earliest = self.today + datetime.timedelta(days_later)
        days = calendar_around("XSTO", earliest + datetime.timedelta(10)).trading_days
        return min(day for day in days if day >= earliest)

    def venue(self) -> bytes:
        """Return the venue file. The exchange is open today, whatever the calendar says."""
        keys = {"extends": "nasdaq", "name": "Demonstration Exchange", "open": str(self.today)}
        return dump_yaml(keys | {"contacts": {"name": "Operations", "email": "operations@example.com"}}).encode()

    def instruments(self) -> bytes:
        series = {"F80": "options", "F90": "options", "R80": "options", "R90": "options", "R": "futures"}
        rows = (
            f"{_symbol(name)}{(self.today.year + 1) % 10}{rest},{product},100,{_symbol(name)},Example {name} AB,"
            f"{_isin(number)},SEK,XSTO,{'extraordinary-only' if name == 'Textile' else 'full'}"
            for number, name in enumerate(_NAMES)
            for rest, product in series.items()
        )
        return _table(
            "ticker,product,size,underlying,underlying_name,underlying_isin,currency,market,dividend_class", rows
        )

    def _draft(self, name: str, stage: str, event: dict[str, str], days: int) -> Draft:
        draft = Draft.of(venue="demo", number="next", date=str(self.today), stage=stage)
        draft.set(instruments="current", products="all", underlying={"symbol": _symbol(name)})
        draft.set(event=event, ex_date=str(self._trading_day(days)))
        return draft

    def notices(self) -> Iterator[tuple[bytes, str]]:
        """Yield the event file of each notice that is under way, with the state that it should have."""
        for name, stage, event, days, state in _UNDER_WAY:
            yield as_event_file(self._draft(name, stage, event, days)).encode(), state

    def files(self) -> dict[str, bytes]:
        second_source = (
            f"{_isin(n)};{self.today:%d %b %Y};{_price(name)}".replace(".", ",") for n, name in enumerate(_NAMES)
        )
        prices = (f"{_symbol(name)},{self.today},{_price(name)}" for name in _NAMES)
        isins = (f"{ticker},{_isin(1000 + number)}" for number, ticker in enumerate(self._new_tickers()))
        return {
            "announcements.txt": "".join(self._messages()).encode(),
            "prices.csv": _table("underlying,date,price", prices),
            "prices-second-source.csv": _table("ISIN;Date;Price", second_source),
            "isins.csv": _table("new_ticker,new_isin", isins),
        }

    def _messages(self) -> Iterator[str]:
        for name, event in _ANNOUNCED.items():
            code, option = ("DVCA", _CASH) if "amount" in event else ("RHTS", _SUBSCRIPTION)
            share = {"symbol": _symbol(name), "isin": _isin(_NAMES.index(name)), "ex_date": self._trading_day(1)}
            yield _MESSAGE.format(code=code, option=option.format(**event).replace(".", ","), **share)

    def _new_tickers(self) -> Iterator[str]:
        next_to_go_ex = _ANNOUNCED | {name: event for name, _, event, days, _ in _UNDER_WAY if days == 1}
        for name, event in next_to_go_ex.items():
            draft = self._draft(name, "final", event, 1) | Draft.of(price=str(_price(name)))
            files = {"event.yaml": as_event_file(draft).encode(), "demo": self.venue(), "current": self.instruments()}
            for outcome in calculate(read_notice("event.yaml", MemoryFiles(files))).outcomes:
                yield from (line.new.ticker for line in outcome.series if line.new)
