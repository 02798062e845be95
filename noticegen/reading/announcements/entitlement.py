"""An entitlement is what a holder receives and gives under one option of a message.

The reader of an event takes the movements that it understands out of an `AnnouncedEntitlement`. If any is left over,
the message is refused, so that no part of an event is silently dropped.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from noticegen.core.values.findings import NoticeError, quoted, refusal
from noticegen.core.values.rounding import decimals_of, printed, rounded
from noticegen.reading.announcements.message import (
    BY_HAND,
    CASH,
    NIL,
    RATIOS,
    Message,
    Movement,
    Option,
    Term,
    TermName,
    agreed_term,
)


@dataclass(frozen=True)
class Ratio:
    """A number of shares for a number that is held. NEWO 3/2 and ADEX 1/2 both leave three shares in place of two."""

    term: Term
    stated: Decimal
    before: Decimal

    @property
    def replaces(self) -> bool:
        """Whether the stated shares take the place of those that are held, instead of being added to them."""
        return self.term.name == "new_for_old"

    @property
    def after(self) -> Decimal:
        return self.stated if self.replaces else self.stated + self.before


@dataclass(frozen=True)
class SharesReceived:
    movement: Movement
    has_other_isin: bool
    ratio: Ratio | None


class AnnouncedEntitlement:
    def __init__(self, message: Message, option: Option) -> None:
        self.message, self.option = message, option
        self._movements_left = list(option.movements)
        # Older messages state a rate for the option as a whole, for the event, or with the shares that are given up.
        self._general_terms = [*message.terms, *option.terms]
        for movement in option.movements:
            if movement.is_debit:
                self._general_terms += movement.all(*RATIOS)
        self.remarks: list[str] = []
        self.is_indicative = False
        self.nil_rate: Term | None = None
        """The rate NILP, once the cash has been taken and there has turned out to be none."""

    def _take_movements(self, is_wanted: Callable[[Movement], bool]) -> list[Movement]:
        taken = list(filter(is_wanted, self._movements_left))
        self._movements_left = [movement for movement in self._movements_left if movement not in taken]
        return taken

    def _take_general_terms(self, *names: TermName) -> list[Term]:
        taken = [term for term in self._general_terms if term.name in names]
        self._general_terms = [term for term in self._general_terms if term.name not in names]
        return taken

    def terms_anywhere(self, name: TermName) -> list[Term]:
        parts = (self.message, self.option, *self.option.movements)
        return [term for part in parts for term in part.all(name)]

    @property
    def has_shares(self) -> bool:
        return any(map(Movement.is_security_received, self.option.movements)) or bool(self.option.all(*RATIOS))

    @property
    def is_empty(self) -> bool:
        return not (self.option.movements or self.option.all(*CASH, *RATIOS, "subscription_price"))

    def take_cash_for_fractions(self, expects_other_cash: bool) -> None:
        """Set aside the cash that is paid for fractions of a share, which is no event.

        In an event that has no cash of its own, that includes any cash movement without a rate, if the message says
        that fractions are paid in cash.
        """
        is_implied = not expects_other_cash and any(term.value == "CINL" for term in self.terms_anywhere("fractions"))

        def is_for_fractions(movement: Movement) -> bool:
            is_cash_without_rate = movement.is_cash_received() and not movement.all(*CASH)
            return is_cash_without_rate and (is_implied or bool(movement.all("in_lieu")))

        if self._take_movements(is_for_fractions):
            self.remarks.append("The cash for fractions of a share is no part of the event.")

    def take_payments(self) -> list[Term]:
        """Return what is paid for each share, as one amount for each type of cash. An unknown amount is blank."""
        rates = list(map(_rate_of, self._take_movements(Movement.is_cash_received)))
        totals = self._take_general_terms(*CASH)
        self.is_indicative = any(term.is_indicative for term in (*rates, *totals))
        rates = [rate for rate in rates if rate.value != NIL] or rates[:1]
        by_type: dict[tuple[TermName, str], list[Term]] = {}
        for rate in rates:
            if rate.value:
                by_type.setdefault((rate.name, rate.rate_type), []).append(rate)
        unknown = [rate for rate in rates if not rate.value]
        if len(by_type) > 1:
            if unknown or any(total.value for total in totals):
                raise mixed_cash_types(rates)
            return [_sum(same_type) for same_type in by_type.values()]
        if by_type and unknown:
            return unknown[:1]
        payment = agreed_term([*map(_sum, by_type.values()), *unknown, *totals])
        if payment and payment.value == NIL:
            self.nil_rate = payment
            return []
        return [payment] if payment else []

    def take_cash(self) -> Term | None:
        """Return the one amount that is paid for each share. Cash of several types is refused."""
        payments = self.take_payments()
        if len(payments) > 1:
            raise mixed_cash_types(payments)
        return next(iter(payments), None)

    def take_shares(self) -> list[SharesReceived]:
        movements = self._take_movements(Movement.is_security_received)
        ratios = self._take_general_terms(*RATIOS)
        if ratios and len(movements) > 1:
            raise refusal("ambiguous", ratios[0].where, f"it could be the ratio of either share. {BY_HAND}")
        if ratios and not movements:
            movements = [Movement(ratios[0].where)]
        own_isins = ("", self.message.value("isin"))
        return [
            SharesReceived(movement, movement.value("isin") not in own_isins, _ratio([*movement.all(*RATIOS), *ratios]))
            for movement in movements
        ]

    def take_shares_given_up(self, of_any_isin: bool = False) -> bool:
        """Return whether holders hand their shares in."""
        own_isins = ("", self.message.value("isin"))

        def is_given_up(movement: Movement) -> bool:
            return movement.is_debit and not movement.is_cash and (of_any_isin or movement.value("isin") in own_isins)

        return bool(self._take_movements(is_given_up))

    def take_subscription_price(self) -> Term | None:
        def is_subscription(movement: Movement) -> bool:
            return movement.is_cash and (movement.is_debit or bool(movement.all("subscription_price")))

        self._take_movements(is_subscription)
        self._take_general_terms("subscription_price")
        return agreed_term(self.terms_anywhere("subscription_price"))

    def require_all_taken(self, code: str) -> None:
        if self._movements_left:
            raise unexpected_movement(self._movements_left[0], code)
        for term in self._take_general_terms(*CASH, *RATIOS, "subscription_price"):
            if term.value not in ("", NIL):
                problem = f"{quoted(term.value)} has no place in a {code}."
                raise refusal("unused-movement", term.where, f"{problem} {BY_HAND}")


def unexpected_movement(movement: Movement, code: str) -> NoticeError:
    what = "cash" if movement.is_cash else f"the security {movement.value('isin')}".strip()
    problem = f"holders also {'give' if movement.is_debit else 'receive'} {what}, which has no place in a {code}."
    return refusal("unused-movement", movement.where, f"{problem} {BY_HAND}")


def mixed_cash_types(payments: list[Term]) -> NoticeError:
    types = " and ".join(dict.fromkeys(payment.rate_type or payment.where.key for payment in payments))
    problem = f"the cash is of several types, {types}, which may need different treatment."
    return refusal("ambiguous", payments[-1].where, f"{problem} {BY_HAND}")


def _rate_of(movement: Movement) -> Term:
    """Return a cash movement's amount for each share. If the rate has no type, it takes the movement's income type."""
    rate = movement.one(*CASH) or Term("gross", "", movement.where)
    is_indicative = any(term.is_indicative for term in movement.all(*CASH))
    return replace(rate, rate_type=rate.rate_type or movement.first("income_type"), is_indicative=is_indicative)


def _sum(rates: list[Term]) -> Term:
    if len(rates) == 1:
        return rates[0]
    currencies, texts = zip(*(rate.value.split() for rate in rates), strict=True)
    if len(set(currencies)) > 1:
        raise refusal("ambiguous", rates[1].where, f"the payments are in several currencies. {BY_HAND}")
    figures = list(map(Decimal, texts))
    total = rounded(sum(map(Fraction, figures), Fraction()), max(map(decimals_of, figures)))
    where = rates[0].where.at(f"{rates[0].where.key}, {' + '.join(texts)}")
    return replace(rates[0], value=f"{currencies[0]} {printed(total)}", where=where)


def _ratio(terms: list[Term]) -> Ratio | None:
    """Return the ratio that these terms state. If it is stated both as NEWO and as ADEX, the two must agree."""
    ratios = []
    for name in RATIOS:
        term = agreed_term([term for term in terms if term.name == name])
        if term and term.value:
            ratios.append(Ratio(term, *map(Decimal, term.value.split("/"))))
    if len(ratios) == 2 and ratios[0].after * ratios[1].before != ratios[1].after * ratios[0].before:
        raise refusal("ambiguous", ratios[1].term.where, f"it disagrees with {ratios[0].term.where.key}. {BY_HAND}")
    return next(iter(ratios), None)
