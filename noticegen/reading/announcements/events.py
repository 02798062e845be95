"""The events that each code of the standards stands for, made of an option's movements."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from noticegen.core.events import ANY_EVENT
from noticegen.core.notices.draft import Draft, Given
from noticegen.core.values.findings import NoticeError, quoted, refusal
from noticegen.core.values.money import as_money
from noticegen.core.values.rounding import printed
from noticegen.reading.announcements.entitlement import Entitlement, Shares, StatedRatio, unused
from noticegen.reading.announcements.message import BY_HAND, Movement, Name, StatedTerm, agreed
from noticegen.reading.announcements.values import SourcedText, parsed, value_of
from noticegen.reading.values.codes import parse_isin, parse_text

PAYMENTS = ("DVCA", "DVOP", "CAPD", "SHPR", "DECR")
_SPLITS, _BONUSES = ("SPLF", "SPLR"), ("BONU", "DVSE")


def _contradiction(said: StatedTerm, code: str) -> NoticeError:
    return refusal("contradiction", said.where, f"{quoted(said.value)} does not fit the event {code}. Ask the sender.")


def _require_type(terms: Entitlement, name: Name, wanted: str, code: str) -> None:
    for said in (said for said in terms.message.all(name) if said.value != wanted):
        problem = f"a {code} of the type {quoted(said.value)} is not read, only one of the type {wanted}."
        raise refusal("not-an-event", said.where, f"{problem} If contracts must be adjusted, write the file by hand.")


def _only(shares: list[Shares], code: str) -> Shares | None:
    if shares[1:]:
        raise unused(shares[1].movement, code)
    return next(iter(shares), None)


def _event(event_type: str, **terms: Given) -> Draft:
    return Draft.of(ANY_EVENT, type=event_type, **terms)


def _company(shares: Shares | None) -> dict[str, str]:
    name, isin = (shares.movement.one("name"), shares.movement.one("isin")) if shares else (None, None)
    return {"name": parsed(name, parse_text), "symbol": "", "isin": parsed(isin, parse_isin)}


def _allotted(ratio: StatedRatio | None, code: str, are_added: bool = False) -> dict[str, str]:
    """Another company's shares are not added to the old ones, so there both kinds of ratio count them alone."""
    if not ratio:
        return {"new": "", "held": ""}
    new = ratio.after - ratio.before if are_added else ratio.stated
    if new <= 0:
        raise _contradiction(ratio.said, code)
    return {"new": value_of(ratio.said, printed(new)), "held": value_of(ratio.said, printed(ratio.before))}


def _distribution(terms: Entitlement, code: str) -> Iterator[Draft]:
    """Cash first, then other companies' shares, then the number of shares, and last a new ISIN."""
    cash, shares = terms.cash(), terms.shares()
    others = [other for other in shares if _is_spun_off(other, code)]
    own = _only([other for other in shares if other not in others], code)
    if cash and code == "SOFF":
        raise refusal("unused-movement", cash.where, f"the cash could be a dividend or a repayment. {BY_HAND}")
    if own and not cash and code in PAYMENTS and code != "DECR":
        raise unused(own.movement, code)
    if cash or (code in PAYMENTS and not own):
        is_special = any(said.value in ("SPEC", "SPRE") for said in terms.message.all("dividend_type"))
        dividend = "extraordinary-dividend" if is_special else "dividend"
        yield _event(dividend if code in ("DVCA", "DVOP", *_BONUSES) else "capital-repayment", amount=value_of(cash))
    for other in others or [Shares(Movement(terms.option.where), True, None)] * (code == "SOFF"):
        yield _event("demerger", company=_company(other), **_allotted(other.ratio, code), value="")
    if own or code in _SPLITS or (code in _BONUSES and not others):
        yield from _share_count(terms, own, code)


def _is_spun_off(shares: Shares, code: str) -> bool:
    if code == "SOFF":
        return shares.is_other or not shares.movement.value("isin")
    is_added = bool(shares.ratio and not shares.ratio.replaces)
    return shares.is_other and (code in _BONUSES or (is_added and code not in _SPLITS))


def _share_count(terms: Entitlement, shares: Shares | None, code: str) -> Iterator[Draft]:
    ratio = shares.ratio if shares else None
    if code in _BONUSES or (code not in _SPLITS and ratio and not ratio.replaces):
        yield _event("bonus-issue", **_allotted(ratio, code, are_added=True))
        return
    is_exchanged = terms.given_up() or not ratio or ratio.replaces
    if not ratio:
        yield _event("split", before="", after="")
    elif code in _SPLITS and (ratio.after == ratio.before or (ratio.after > ratio.before) != (code == "SPLF")):
        raise _contradiction(ratio.said, code)
    elif ratio.after != ratio.before:
        before, after = (value_of(ratio.said, printed(count)) for count in (ratio.before, ratio.after))
        yield _event("split", before=before, after=after)
    if shares and shares.is_other:
        if not is_exchanged:
            raise unused(shares.movement, code)
        yield _event("identifier-change", company={"isin": _company(shares)["isin"]})


def _rights(terms: Entitlement, code: str) -> Iterator[Draft]:
    _require_type(terms, "distribution_type", "EXRI", code)
    terms.given_up(of_any_isin=True)
    price, shares = value_of(terms.subscription_price()), _only(terms.shares(), code)
    ratio = shares.ratio if shares else None
    if ratio and (code == "RHDI" or ratio.replaces):
        doubt = "counts rights, not shares" if code == "RHDI" else "may count rights"
        counts: dict[str, str] = {
            "new": SourcedText(source=f"fill in: {ratio.said.where.key} {ratio.said.value} {doubt}"),
            "held": "",
        }
    else:
        counts = _allotted(ratio, code)
    yield _event("rights-issue", **counts, subscription_price=price)


def _close_out(what: str, cash: StatedTerm | None, terms: Entitlement) -> Draft:
    if not (cash and cash.value):
        return _event("close-out", reason=value_of(terms.message.one("event"), what))
    currency, figure = cash.value.split()
    reason = f"{what} at {currency} {printed(as_money(Decimal(figure), currency))} per share"
    return _event("close-out", reason=value_of(cash, reason))


def _takeover(terms: Entitlement, code: str) -> Iterator[Draft]:
    terms.given_up(of_any_isin=True)
    cash, shares = terms.cash(), _only(terms.shares(), code)
    if (portion := agreed(terms.anywhere("portion"))) and portion.value and Decimal(portion.value) < 100:
        if shares:
            raise unused(shares.movement, f"{code} for a part of the shares")
        yield _partial(portion, cash)
    elif not shares and (cash or terms.option.value("option_type") == "CASH"):
        yield _close_out("a cash merger" if code == "MRGR" else "a cash offer", cash, terms)
    elif shares and shares.movement.value("isin") and not shares.is_other:
        raise unused(shares.movement, code)
    elif shares and shares.ratio and not shares.ratio.replaces:
        raise _contradiction(shares.ratio.said, code)
    else:
        merger = _event("merger", company=_company(shares), **_allotted(shares.ratio if shares else None, code))
        if cash:
            merger.set(cash=value_of(cash))
        if code != "MRGR":
            merger.set(offer="true")
        yield merger


def _partial(portion: StatedTerm | None, cash: StatedTerm | None) -> Draft:
    percentage = value_of(portion, f"{portion.value}%" if portion else None)
    return _event("partial-tender", portion=percentage, offer_price=value_of(cash))


def _buy_back(terms: Entitlement, code: str) -> Iterator[Draft]:
    terms.given_up()
    yield _partial(agreed(terms.anywhere("portion")), terms.cash())


def _renaming(terms: Entitlement, code: str) -> Iterator[Draft]:
    _require_type(terms, "change_type", "NAME", code)
    terms.given_up()
    shares = _only(terms.shares(), code)
    if shares and shares.ratio and shares.ratio.after != shares.ratio.before:
        raise _contradiction(shares.ratio.said, code)
    name = parsed(agreed(terms.anywhere("new_name")), parse_text)
    yield _event("identifier-change", company=_company(shares if shares and shares.is_other else None) | {"name": name})


def _delisting(terms: Entitlement, code: str) -> Iterator[Draft]:
    terms.given_up()
    yield _close_out("a delisting", terms.cash(), terms)


_Reader = Callable[[Entitlement, str], Iterator[Draft]]
_KINDS: tuple[tuple[tuple[str, ...], _Reader, tuple[str, ...]], ...] = (
    (("DVCA", "DVOP"), _distribution, ("dividend", "extraordinary-dividend")),
    (("CAPD", "SHPR", "DECR"), _distribution, ("capital-repayment",)),
    (_SPLITS, _distribution, ("split",)),
    (_BONUSES, _distribution, ("bonus-issue", "demerger")),
    (("SOFF",), _distribution, ("demerger",)),
    (("RHTS", "RHDI"), _rights, ("rights-issue",)),
    (("MRGR", "TEND", "EXOF"), _takeover, ("merger", "close-out", "partial-tender")),
    (("BIDS",), _buy_back, ("partial-tender",)),
    (("CHAN",), _renaming, ("identifier-change",)),
    (("DLST",), _delisting, ("close-out",)),
)
READERS = {code: reader for codes, reader, _ in _KINDS for code in codes}
TYPES = {code: types for codes, _, types in _KINDS for code in codes}
"""What a notice on an event with this code can be about."""
NO_ADJUSTMENT = ("MEET", "OMET", "XMET", "CMET", "BMET", "INFO", "INTR", "WTRC", "CERT", "DSCL")
"""Meetings, information, interest and tax paperwork."""
