"""This module looks a position up in one adjustment: in its annex or, if it has none, by its rule."""

from collections.abc import Sequence
from dataclasses import replace

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, fitting
from noticegen.core.contracts.series import Row, Series
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.record import RecordedAdjustment
from noticegen.core.ledger.scope import has_expired, is_other_product, is_own, wrong_size_error
from noticegen.core.methods.restatement import Restatement
from noticegen.core.values.findings import NoticeError, Where


def in_annex(position: Position, annex: ContractIndex) -> ContractChange | None:
    return single_change(position, candidates(position.row, annex))


def candidates(row: Row, index: ContractIndex) -> list[ContractChange]:
    """Return the changes that a book's row may mean. A row with nothing but the share's symbol may be the shares."""
    found = fitting(row, index)
    if row.has_terms or index.with_isin(row.isin):
        return list(found)
    return [change for change in found if change.old.ticker_encodes_terms or row.ticker not in change.share.symbols]


def single_change(position: Position, found: Sequence[ContractChange]) -> ContractChange | None:
    """Return the change that was found for a position, or raise NoticeError if that leaves room for doubt."""
    if not found:
        return None
    if position.faults:
        raise NoticeError(position.faults)
    if found[1:] and len({change.effect for change in found}) > 1:
        raise position.fits_several()
    if position.currency not in (None, found[0].share.currency):
        problem = f"is not the currency of {found[0].old.label}, which is {found[0].share.currency}. Check both."
        raise position.refused(problem, ("currency", position.currency or ""))
    return found[0]


def covers(adjustment: RecordedAdjustment, contract: Contract) -> bool:
    """Return whether a contract is on the adjustment's share, is one of its products, and is live at its ex-date."""
    ex_date = adjustment.contract_rules.ex_date
    expiry = contract.expiry_near(ex_date.year) if ex_date else None
    if expiry and ex_date and expiry.is_before(ex_date):
        return False
    is_its_product = any(product.may_have(contract.product) for product in adjustment.products)
    return is_its_product and adjustment.rule.bears_on(contract)


def without_annex(position: Position, adjustment: RecordedAdjustment) -> ContractChange | None:
    """Return the change that the adjustment's rule gives a position, if it is about that position beyond doubt."""
    row, rule = position.row, adjustment.rule
    if not is_own(row, adjustment) or is_other_product(row, adjustment):
        return None
    contract = rule.contracts.identify(row if row.deliverable else replace(row, size=None))
    if not isinstance(contract, Contract):
        raise NoticeError(position.faults or contract)
    if has_expired(row, adjustment):
        return single_change(position, [rule.unchanged(Series(contract, row))])
    shows_its_product = contract.ticker_encodes_terms or row.products
    if not shows_its_product and all(product.gross_return for product in adjustment.products):
        raise position.refused("may be an ordinary or a gross return contract. Add a column product that says which.")
    if row.size and contract.size and row.size != contract.size:
        raise wrong_size_error(position, contract)
    contract = replace(contract, size=contract.size or row.size)
    if adjustment.closes_out:
        raise position.refused("is closed out, and the notice has no value for it. Ask the exchange for it.")
    if not isinstance(rule, Restatement):
        raise position.refused(
            "is adjusted by a rule that this noticegen cannot apply. Ask the exchange for its terms."
        )
    if contract.size is None:
        raise position.refused("has a contract size that the notice does not give. Add a column size.")
    change = rule.restate(Series(contract, row))
    faults = list(rule.marker_faults(contract.marker, row.where.at("ticker"), row.ticker))
    faults += rule.change_faults(change)
    if faults:
        raise NoticeError(replace(fault, where=Where(key=fault.where.key)) for fault in faults)
    return single_change(position, [change])


def may_have_new_terms(position: Position, adjustment: RecordedAdjustment) -> bool:
    """Return whether the position may have been restated already by an adjustment that has no annex.

    EXA7F76.00X may have been, because it has a marker. EXA7F80 has not, unless the adjustment leaves markers alone.
    """
    row, rule, rules = position.row, adjustment.rule, adjustment.contract_rules
    if adjustment.has_annex or not isinstance(rule, Restatement):
        return False
    symbols = (*rules.share.symbols, rules.symbol_after) if rules.symbol_after else rules.share.symbols
    contract = rules.tickers.identify(row, symbols, rules.markers, rules.year)
    if not isinstance(contract, Contract) or is_other_product(row, adjustment):
        return False
    if not (contract.ticker_encodes_terms or row.ticker in symbols or is_own(row, adjustment)):
        return False
    standard = rules.markers.standard
    is_unmarked = contract.marker == standard and (contract.ticker_encodes_terms or row.marker is not None)
    return not is_unmarked or rule.marker_after(standard) == standard
