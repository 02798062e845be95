"""What a holder gets and gives under one option. An event takes movements out of it, and none may be left."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.values.findings import NoticeError, quoted, refusal
from noticegen.core.values.rounding import decimals_of, printed, rounded
from noticegen.reading.announcements.message import BY_HAND, Message, Movement, Name, Option, StatedTerm, agreed

_CASH: tuple[Name, ...] = ("gross", "offer_price")
_RATIOS: tuple[Name, ...] = ("new_for_old", "more_for_held")


@dataclass(frozen=True)
class StatedRatio:
    said: StatedTerm
    stated: Decimal
    before: Decimal

    @property
    def replaces(self) -> bool:
        return self.said.name == "new_for_old"

    @property
    def after(self) -> Decimal:
        return self.stated if self.replaces else self.stated + self.before


@dataclass(frozen=True)
class Shares:
    """That holders receive."""

    movement: Movement
    is_other: bool
    ratio: StatedRatio | None


class Entitlement:
    def __init__(self, message: Message, option: Option) -> None:
        self.message, self.option = message, option
        self._left = list(option.movements)
        # Older messages state a rate for the option as a whole, or for the event.
        self._loose = [*message.said, *option.said]
        self._loose += (term for move in self._left if move.is_debit for term in move.all(*_RATIOS))
        self.remarks: list[str] = []
        self.is_indicative = False

    def _take(self, is_wanted: Callable[[Movement], bool]) -> list[Movement]:
        taken = list(filter(is_wanted, self._left))
        self._left = [movement for movement in self._left if movement not in taken]
        return taken

    def _take_loose(self, *names: Name) -> list[StatedTerm]:
        taken = [term for term in self._loose if term.name in names]
        self._loose = [term for term in self._loose if term.name not in names]
        return taken

    def anywhere(self, name: Name) -> list[StatedTerm]:
        parts = (self.message, self.option, *self.option.movements)
        return [term for part in parts for term in part.all(name)]

    @property
    def has_shares(self) -> bool:
        credits = (movement for movement in self.option.movements if not (movement.is_cash or movement.is_debit))
        return any(credits) or bool(self.option.all(*_RATIOS))

    @property
    def is_empty(self) -> bool:
        return not (self.option.movements or self.option.all(*_CASH, *_RATIOS, "subscription_price"))

    def cash(self) -> StatedTerm | None:
        """All that is paid for each share, and blank if a part is unknown. None if there is no payment."""
        if self._take(lambda move: move.is_cash and bool(move.all("in_lieu")) and not move.all(*_CASH)):
            self.remarks.append("The cash for fractions of a share is no part of the event.")
        moves, whole = self._take(lambda move: move.is_cash and not move.is_debit), self._take_loose(*_CASH)
        parts = [move.one(*_CASH) or StatedTerm("gross", "", move.where) for move in moves]
        self.is_indicative |= any(term.is_indicative for term in (*parts, *whole))
        is_partly_known = len({bool(part.value) for part in parts}) > 1
        return agreed([*_sum(parts), *(() if is_partly_known else whole)])

    def shares(self) -> list[Shares]:
        moves, loose = self._take(lambda move: not (move.is_cash or move.is_debit)), self._take_loose(*_RATIOS)
        if loose and moves[1:]:
            raise refusal("ambiguous", loose[0].where, f"it could be the ratio of either share. {BY_HAND}")
        moves = moves or [Movement(term.where) for term in loose[:1]]
        own = self.message.value("isin")
        return [
            Shares(move, move.value("isin") not in ("", own), _ratio([*move.all(*_RATIOS), *loose])) for move in moves
        ]

    def given_up(self, of_any_isin: bool = False) -> bool:
        """Whether holders hand their shares in."""
        own = ("", self.message.value("isin"))
        return bool(
            self._take(lambda move: move.is_debit and not move.is_cash and (of_any_isin or move.value("isin") in own))
        )

    def subscription_price(self) -> StatedTerm | None:
        self._take(lambda move: move.is_cash and (move.is_debit or bool(move.all("subscription_price"))))
        self._take_loose("subscription_price")
        return agreed(self.anywhere("subscription_price"))

    def require_all_used(self, code: str) -> None:
        for movement in self._left:
            raise unused(movement, code)
        for term in self._take_loose(*_CASH, *_RATIOS, "subscription_price"):
            if term.value:
                raise refusal(
                    "unused-movement", term.where, f"{quoted(term.value)} has no place in a {code}. {BY_HAND}"
                )


def unused(movement: Movement, code: str) -> NoticeError:
    what = "cash" if movement.is_cash else f"the security {movement.value('isin')}".strip()
    problem = f"holders also {'give' if movement.is_debit else 'receive'} {what}, which has no place in a {code}."
    return refusal("unused-movement", movement.where, f"{problem} {BY_HAND}")


def _sum(parts: list[StatedTerm]) -> Iterator[StatedTerm]:
    if len(parts) < 2 or not all(part.value for part in parts):
        yield from [next((part for part in parts if not part.value), parts[0])] if parts else ()
        return
    currencies, texts = zip(*(part.value.split() for part in parts), strict=True)
    if len(set(currencies)) > 1:
        raise refusal("ambiguous", parts[1].where, f"the payments are in several currencies. {BY_HAND}")
    figures = list(map(Decimal, texts))
    total = rounded(sum(map(Fraction, figures), Fraction()), max(map(decimals_of, figures)))
    where = parts[0].where.at(f"{parts[0].where.key}, {' + '.join(texts)}")
    yield replace(parts[0], value=f"{currencies[0]} {printed(total)}", where=where, part="")


def _ratio(terms: list[StatedTerm]) -> StatedRatio | None:
    stated = (agreed([term for term in terms if term.name == name]) for name in _RATIOS)
    found = [StatedRatio(said, *map(Decimal, said.value.split("/"))) for said in stated if said and said.value]
    if found[1:] and found[0].after * found[1].before != found[1].after * found[0].before:
        raise refusal("ambiguous", found[1].said.where, f"it disagrees with {found[0].said.where.key}. {BY_HAND}")
    return next(iter(found), None)
