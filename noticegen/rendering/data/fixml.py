"""This module writes a notice as a FIXML 5.0 SP2 batch, which deletes each old contract and adds each new one."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from decimal import Decimal

from lxml.etree import Comment, Element, SubElement, indent, tostring
from stdnum import isin

from noticegen.core.calculation.result import Outcome, Result, iso
from noticegen.core.calculation.reversal import is_on_share
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.underlying import Company
from noticegen.core.values.money import Money, in_units, major
from noticegen.core.values.rounding import printed, printed_or_none

_CORPORATE_ACTIONS = {
    "dividend": "F",
    "extraordinary-dividend": "F",
    "capital-repayment": "B",
    "bonus-issue": "G",
    "rights-issue": "N",
    "partial-tender": "Q",
    "demerger": "P",
    "merger": "M",
    "identifier-change": "U",
}
"""FIX's CorporateAction code for each type of event. That of a split depends on its ratio."""
_REVERSE_SPLIT, _INTEGER_SPLIT, _NON_INTEGER_SPLIT, _SPECIAL_ACTION = "I", "J", "H", "S"
_ADD, _DELETE = "A", "D"
_ISIN_SOURCE = "4"
_PUT_OR_CALL = {"put": "0", "call": "1", "lepo": "1"}


def fixml_file(result: Result, draft: bool = False) -> bytes:
    notice = result.notice
    changes = result.entries
    root = Element("FIXML", xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2", v="FIX.5.0SP2")
    marks = [mark for mark, holds in (("SPECIMEN", notice.specimen), ("DRAFT", draft)) if holds]
    root.extend([Comment(f" {mark} ") for mark in marks])
    joining = _joining_entries(result) if notice.kind.amends_contracts else set()
    updates = [(_DELETE, change) for change in changes]
    updates += [(_ADD, change) for change in changes if change.new and id(change) not in joining]
    companies = {action: _companies(result, is_new=action == _ADD) for action in (_DELETE, _ADD)}
    batch = _add_element(root, "Batch", ID=notice.number, TotMsg=str(len(updates)))
    outcomes = (*result.outcomes, *(result.replaced.outcomes if result.replaced else ()))
    for number, (action, change) in enumerate(updates, 1):
        outcome = next(outcome for outcome in outcomes if is_on_share(outcome, change.share))
        contract = change.new if action == _ADD and change.new else change.old
        update = _add_element(
            batch,
            "SecDefUpd",
            RptID=str(number),
            BizDt=iso(notice.date),
            UpdActn=action,
            CorpActn=" ".join(dict.fromkeys(_corporate_actions(outcome.undoes or outcome))),
            Ccy=major(change.share.currency),
            EfctvBizDt=iso(change.holds_from),
            Txt="; ".join((*marks, *_remarks(change, contract, id(change) in joining))),
        )
        _add_instrument(update, contract, change)
        company = companies[action].get(contract.share)
        _add_deliverable(update, contract, company or _delivered_share(result, outcome, is_new=action == _ADD))
    indent(root)
    content: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    # Files that earlier releases issued have a space before "/>". No value can match, because ">" is escaped there.
    return content.replace(b"/>", b" />") + b"\n"


def _joining_entries(result: Result) -> set[int]:
    """Return the ids of the entries whose new contract exists already, or is added by another entry.

    Their positions join those in that contract, so the batch must not add it a second time.
    """
    isins: dict[Hashable, str | None] = {}
    for entries in (*(record.entries for record in result.earlier), result.entries):
        for entry in entries:
            isins.pop((entry.old.identity, entry.old.size), None)
        if entries is not result.entries:
            isins |= {(entry.new.identity, entry.new.size): entry.new.isin for entry in entries if entry.new}
    joining = set()
    for entry in result.entries:
        if new := entry.new:
            terms = (new.identity, new.size)
            if terms in isins and new.isin in (None, isins[terms]):
                joining.add(id(entry))
            isins.setdefault(terms, new.isin)
    return joining


def _companies(result: Result, is_new: bool) -> dict[str, Company]:
    """Return the company behind each share code, if other notices have changed the series since.

    One of those may have renamed or replaced the share, so the last notice to name it counts. This notice counts only
    for the new contracts.
    """
    if not result.amendment.is_carried:
        return {}
    own = [result.record] if is_new else []
    companies = {}
    for record in (*result.earlier, *own, *result.amendment.since):
        for adjustment in record.adjustments:
            share = adjustment.share
            companies[share.code] = Company(share.name, share.symbols[0], share.isin)
            if adjustment.new_underlying:
                companies[adjustment.contract_rules.successor_code or share.code] = adjustment.new_underlying
    return companies


def _in_major_unit(amount: Decimal | None, currency: str) -> Decimal | None:
    """Return 260 pence as 2.60 pounds, for instance, because FIX has only ISO currencies."""
    return None if amount is None else in_units(Money(amount, currency), major(currency))


def _add_element(parent: Element, tag: str, **attributes: str | None) -> Element:
    """Add a child element, without the attributes that are empty."""
    return SubElement(parent, tag, {name: value for name, value in attributes.items() if value})


def _corporate_actions(outcome: Outcome) -> Iterator[str]:
    for effect in outcome.terms.effects:
        ratio = effect.factor.value() if effect.event.type == "split" and effect.factor else None
        if not ratio:
            yield effect.event.entry_in(_CORPORATE_ACTIONS) or _SPECIAL_ACTION
        elif ratio > 1:
            yield _REVERSE_SPLIT
        else:
            yield _INTEGER_SPLIT if ratio.numerator == 1 else _NON_INTEGER_SPLIT


def _remarks(change: ContractChange, contract: Contract, joins: bool) -> Iterator[str]:
    yield f"Position multiplier {change.multiplier}"
    if joins and change.new:
        joined = replace(change.new, strike=_in_major_unit(change.new.strike, change.share.currency))
        yield f"positions join those in {joined.label}"
    if (settlement := _in_major_unit(change.settlement, change.share.currency)) is not None:
        yield f"closed out at {printed(settlement)}"
    if len(contract.marker) > 1:  # OptAt has room for one character
        yield f"version {contract.marker}"


def _add_instrument(update: Element, contract: Contract, change: ContractChange) -> None:
    expiry = contract.expiry or change.expires
    _add_element(
        update,
        "Instrmt",
        Sym=contract.ticker_for_systems(),
        ID=contract.isin,
        Src=contract.isin and _ISIN_SOURCE,
        SecTyp="FUT" if contract.is_future else "OPT",
        MMY=f"{expiry.year}{expiry.month:02}" if expiry else None,
        MatDt=str(expiry) if expiry and expiry.day else None,
        PutCall=_PUT_OR_CALL.get(contract.kind),
        StrkPx=printed_or_none(_in_major_unit(contract.strike, change.share.currency)),
        Mult=printed_or_none(contract.size),
        OptAt=None if contract.ticker_encodes_terms or len(contract.marker) > 1 else contract.marker,
    )


def _delivered_share(result: Result, outcome: Outcome, is_new: bool) -> Company:
    """Return the share that the old or the new contract delivers, which differs if the event replaces the share.

    A reversal leads from the replacement back to the first share. In a correction or a notice of new series, the old
    contract has been adjusted already, so both deliver the replacement.
    """
    before = outcome.adjustment.underlying
    kind = result.notice.kind
    is_adjusted = not is_new if outcome.undoes else (is_new or kind.is_correction or kind.lists_new_series)
    after = (outcome.undoes or outcome).new_underlying if is_adjusted else None
    return after or Company(before.name, before.symbols[0], before.isin)


def _add_deliverable(update: Element, contract: Contract, share: Company) -> None:
    if not (basket := contract.basket):
        identity = {"Sym": share.symbol, "ID": share.isin, "Src": share.isin and _ISIN_SOURCE, "Issr": share.name}
        _add_element(update, "Undly", **identity, Qty=printed_or_none(contract.size))
        return
    for holding in (*basket.holdings, *basket.fractions):
        named = {"ID": holding.share, "Src": _ISIN_SOURCE} if isin.is_valid(holding.share) else {"Sym": holding.share}
        in_cash = "DIFF" if holding in basket.fractions else None  # at a price that is still to be set
        _add_element(update, "Undly", **named, Qty=printed(holding.quantity), CashTyp=in_cash)
    if basket.cash:
        amount = printed_or_none(_in_major_unit(basket.cash.amount, basket.cash.currency))
        _add_element(update, "Undly", SecTyp="CASH", Ccy=major(basket.cash.currency), CashAmt=amount, CashTyp="FIXED")
