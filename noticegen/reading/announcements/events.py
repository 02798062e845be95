"""This module turns what a holder receives and gives into the events of an event file, by the message's event code."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from noticegen.core.events import ANY_EVENT
from noticegen.core.notices.draft import Draft, Given
from noticegen.core.values.findings import NoticeError, quoted, refusal
from noticegen.core.values.money import as_money
from noticegen.core.values.rounding import printed
from noticegen.reading.announcements.entitlement import (
    AnnouncedEntitlement,
    Ratio,
    SharesReceived,
    mixed_cash_types,
    unexpected_movement,
)
from noticegen.reading.announcements.message import BY_HAND, Movement, Term, TermName, agreed_term
from noticegen.reading.announcements.values import SourcedText, checked_value, sourced_value
from noticegen.reading.values.codes import parse_isin, parse_text

_DIVIDENDS = ("DVCA", "DVOP")  # in cash, and with a choice of shares
_REPAYMENTS = ("CAPD", "SHPR", "DECR")  # of capital, of share premium, and by a decrease in face value
_SPLITS = ("SPLF", "SPLR")  # forward and reverse
_BONUSES = ("BONU", "DVSE")  # a bonus issue, and a dividend in shares
PAYMENTS = (*_DIVIDENDS, *_REPAYMENTS)
WITHOUT_CASH = (*_SPLITS, *_BONUSES, "SOFF", "RHTS", "RHDI", "CHAN")
"""The events in which holders normally receive no cash."""
NO_ADJUSTMENT = ("MEET", "OMET", "XMET", "CMET", "BMET", "INFO", "INTR", "WTRC", "CERT", "DSCL")
"""The events that change no contract: meetings, information, interest and tax paperwork."""
NIL_AMOUNT = "0"
"""The amount of a payment whose rate is NILP. It has no currency."""


def _contradiction(term: Term, code: str) -> NoticeError:
    return refusal("contradiction", term.where, f"{quoted(term.value)} does not fit the event {code}. Ask the sender.")


def _require_type(entitlement: AnnouncedEntitlement, name: TermName, wanted: str, code: str) -> None:
    for term in entitlement.message.all(name):
        if term.value != wanted:
            problem = f"a {code} of the type {quoted(term.value)} is not read, only one of the type {wanted}."
            remedy = "If contracts must be adjusted, write the file by hand."
            raise refusal("not-an-event", term.where, f"{problem} {remedy}")


def _at_most_one(shares: list[SharesReceived], code: str) -> SharesReceived | None:
    if len(shares) > 1:
        raise unexpected_movement(shares[1].movement, code)
    return next(iter(shares), None)


def _event(event_type: str, **terms: Given) -> Draft:
    return Draft.of(ANY_EVENT, type=event_type, **terms)


def _company(shares: SharesReceived | None) -> dict[str, str]:
    name, isin = (shares.movement.one("name"), shares.movement.one("isin")) if shares else (None, None)
    return {"name": checked_value(name, parse_text), "symbol": "", "isin": checked_value(isin, parse_isin)}


def _new_for_held(ratio: Ratio | None, code: str, are_added: bool = False) -> dict[str, str]:
    """Return the keys `new` and `held`.

    In a bonus issue, the new shares are added to the old ones, so NEWO 5/4 means one new share for four. Another
    company's shares are not, so there NEWO 5/4 and ADEX 5/4 both mean five for four.
    """
    if not ratio:
        return {"new": "", "held": ""}
    new = ratio.after - ratio.before if are_added else ratio.stated
    if new <= 0:
        raise _contradiction(ratio.term, code)
    return {"new": sourced_value(ratio.term, printed(new)), "held": sourced_value(ratio.term, printed(ratio.before))}


def _distribution(entitlement: AnnouncedEntitlement, code: str) -> Iterator[Draft]:
    """Yield the events in the order in which they apply: cash, other companies' shares, and the company's own."""
    payments, shares = entitlement.take_payments(), entitlement.take_shares()
    spun_off = [received for received in shares if _is_spun_off(received, code)]
    own = _at_most_one([received for received in shares if received not in spun_off], code)
    if payments and code in ("SOFF", *_BONUSES):
        problem = f"the cash in a {code} could be a dividend, a repayment or a payment for fractions."
        raise refusal("unused-movement", payments[0].where, f"{problem} Read the message. {BY_HAND}")
    if own and not payments and code in PAYMENTS and code != "DECR":
        raise unexpected_movement(own.movement, code)
    if payments:
        yield from _cash_events(entitlement, payments, code)
    elif code in PAYMENTS and not own and not (entitlement.nil_rate and spun_off):
        amount = sourced_value(entitlement.nil_rate, NIL_AMOUNT)
        yield _event(_payment_type(entitlement, "", code), amount=amount)
    if code == "SOFF" and not spun_off:
        spun_off = [SharesReceived(Movement(entitlement.option.where), has_other_isin=True, ratio=None)]
    for other in spun_off:
        yield _event("demerger", company=_company(other), **_new_for_held(other.ratio, code), value="")
    if own or code in _SPLITS or (code in _BONUSES and not spun_off):
        yield from _change_of_own_shares(entitlement, own, code)


def _cash_events(entitlement: AnnouncedEntitlement, payments: list[Term], code: str) -> Iterator[Draft]:
    """Yield one payment, or a dividend and a repayment for income and capital. Any other mixture is refused."""
    if len(payments) > 1 and sorted(payment.rate_type for payment in payments) != ["CAPO", "INCO"]:
        raise mixed_cash_types(payments)
    for payment in sorted(payments, key=lambda payment: payment.rate_type == "CAPO"):
        yield _event(_payment_type(entitlement, payment.rate_type, code), amount=sourced_value(payment))


def _payment_type(entitlement: AnnouncedEntitlement, rate_type: str, code: str) -> str:
    is_income = rate_type == "INCO" or (code in _DIVIDENDS and rate_type != "CAPO")
    if not is_income:
        return "capital-repayment"
    is_special = any(term.value in ("SPEC", "SPRE") for term in entitlement.message.all("dividend_type"))
    return "extraordinary-dividend" if is_special else "dividend"


def _is_spun_off(shares: SharesReceived, code: str) -> bool:
    if code == "SOFF":
        return shares.has_other_isin or not shares.movement.value("isin")
    is_added = bool(shares.ratio and not shares.ratio.replaces)
    return shares.has_other_isin and (code in _BONUSES or (is_added and code not in _SPLITS))


def _change_of_own_shares(
    entitlement: AnnouncedEntitlement, shares: SharesReceived | None, code: str
) -> Iterator[Draft]:
    """Yield a bonus issue or a split, and after a split the new ISIN if there is one."""
    ratio = shares.ratio if shares else None
    if code in _BONUSES or (code not in _SPLITS and ratio and not ratio.replaces):
        yield _event("bonus-issue", **_new_for_held(ratio, code, are_added=True))
        return
    is_exchanged = entitlement.take_shares_given_up() or not ratio or ratio.replaces
    if not ratio:
        yield _event("split", before="", after="")
    elif (code == "SPLF" and ratio.after <= ratio.before) or (code == "SPLR" and ratio.after >= ratio.before):
        raise _contradiction(ratio.term, code)
    elif ratio.after != ratio.before:
        before = sourced_value(ratio.term, printed(ratio.before))
        yield _event("split", before=before, after=sourced_value(ratio.term, printed(ratio.after)))
    if shares and shares.has_other_isin:
        if not is_exchanged:
            raise unexpected_movement(shares.movement, code)
        yield _event("identifier-change", company={"isin": _company(shares)["isin"]})


def _rights_issue(entitlement: AnnouncedEntitlement, code: str) -> Iterator[Draft]:
    _require_type(entitlement, "distribution_type", "EXRI", code)
    entitlement.take_shares_given_up(of_any_isin=True)
    price = sourced_value(entitlement.take_subscription_price())
    shares = _at_most_one(entitlement.take_shares(), code)
    ratio = shares.ratio if shares else None
    if ratio and (code == "RHDI" or ratio.replaces):
        reason = "counts rights, not shares" if code == "RHDI" else "may count rights"
        blank = SourcedText(source=f"fill in: {ratio.term.where.key} {ratio.term.value} {reason}")
        yield _event("rights-issue", new=blank, held="", subscription_price=price)
    else:
        yield _event("rights-issue", **_new_for_held(ratio, code), subscription_price=price)


def _takeover(entitlement: AnnouncedEntitlement, code: str) -> Iterator[Draft]:
    entitlement.take_shares_given_up(of_any_isin=True)
    cash, shares = entitlement.take_cash(), _at_most_one(entitlement.take_shares(), code)
    is_for_cash = cash or entitlement.nil_rate or entitlement.option.value("option_type") == "CASH"
    if _is_partial(entitlement):
        if shares:
            raise unexpected_movement(shares.movement, f"{code} for a part of the shares")
        yield _partial_tender(entitlement, cash)
    elif is_for_cash and not shares:
        yield _close_out(entitlement, "a cash merger" if code == "MRGR" else "a cash offer", cash)
    elif shares and shares.movement.value("isin") and not shares.has_other_isin:
        raise unexpected_movement(shares.movement, code)
    elif shares and shares.ratio and not shares.ratio.replaces:
        raise _contradiction(shares.ratio.term, code)
    else:
        merger = _event("merger", company=_company(shares), **_new_for_held(shares.ratio if shares else None, code))
        if cash:
            merger.set(cash=sourced_value(cash))
        if code != "MRGR":
            merger.set(offer="true")
        yield merger


def _is_partial(entitlement: AnnouncedEntitlement) -> bool:
    """Return whether an offer is for only some of the shares, by its portion or by the offer type PART."""
    is_called_partial = any(term.value == "PART" for term in entitlement.terms_anywhere("offer_type"))
    portion = agreed_term(entitlement.terms_anywhere("portion"))
    if not portion or not portion.value:
        return is_called_partial
    if is_called_partial and Decimal(portion.value) >= 100:
        raise _contradiction(portion, "of the offer type PART")
    return Decimal(portion.value) < 100


def _partial_tender(entitlement: AnnouncedEntitlement, cash: Term | None) -> Draft:
    portion = agreed_term(entitlement.terms_anywhere("portion"))
    percentage = sourced_value(portion, f"{portion.value}%" if portion else None)
    price = sourced_value(cash) if cash else sourced_value(entitlement.nil_rate, NIL_AMOUNT)
    return _event("partial-tender", portion=percentage, offer_price=price)


def _close_out(entitlement: AnnouncedEntitlement, what: str, cash: Term | None) -> Draft:
    if entitlement.nil_rate:
        problem = f"the rate is NILP, so holders are paid nothing in {what}."
        raise refusal("not-an-event", entitlement.nil_rate.where, f"{problem} {BY_HAND}")
    if not (cash and cash.value):
        return _event("close-out", reason=sourced_value(entitlement.message.one("event"), what))
    currency, figure = cash.value.split()
    reason = f"{what} at {currency} {printed(as_money(Decimal(figure), currency))} per share"
    return _event("close-out", reason=sourced_value(cash, reason))


def _buy_back(entitlement: AnnouncedEntitlement, code: str) -> Iterator[Draft]:
    entitlement.take_shares_given_up()
    yield _partial_tender(entitlement, entitlement.take_cash())


def _change_of_name(entitlement: AnnouncedEntitlement, code: str) -> Iterator[Draft]:
    _require_type(entitlement, "change_type", "NAME", code)
    entitlement.take_shares_given_up()
    shares = _at_most_one(entitlement.take_shares(), code)
    if shares and shares.ratio and shares.ratio.after != shares.ratio.before:
        raise _contradiction(shares.ratio.term, code)
    company = _company(shares if shares and shares.has_other_isin else None)
    company["name"] = checked_value(agreed_term(entitlement.terms_anywhere("new_name")), parse_text)
    yield _event("identifier-change", company=company)


def _delisting(entitlement: AnnouncedEntitlement, code: str) -> Iterator[Draft]:
    entitlement.take_shares_given_up()
    yield _close_out(entitlement, "a delisting", entitlement.take_cash())


_Reader = Callable[[AnnouncedEntitlement, str], Iterator[Draft]]
_KINDS: tuple[tuple[tuple[str, ...], _Reader, tuple[str, ...]], ...] = (
    (_DIVIDENDS, _distribution, ("dividend", "extraordinary-dividend")),
    (_REPAYMENTS, _distribution, ("capital-repayment",)),
    (_SPLITS, _distribution, ("split",)),
    (_BONUSES, _distribution, ("bonus-issue", "demerger")),
    (("SOFF",), _distribution, ("demerger",)),
    (("RHTS", "RHDI"), _rights_issue, ("rights-issue",)),
    (("MRGR", "TEND", "EXOF"), _takeover, ("merger", "close-out", "partial-tender")),
    (("BIDS",), _buy_back, ("partial-tender",)),
    (("CHAN",), _change_of_name, ("identifier-change",)),
    (("DLST",), _delisting, ("close-out",)),
)
READERS = {code: reader for codes, reader, _ in _KINDS for code in codes}
TYPES = {code: types for codes, _, types in _KINDS for code in codes}
"""For each event code, the types of event that a notice on it can have."""


def pays_nothing(events: list[Draft]) -> bool:
    """Return whether these events of a message are a payment whose rate is NILP."""
    return any(NIL_AMOUNT in event.values.values() for event in events)
