"""This module looks a position up in one adjustment: in its annex or, if it has none, by its rule."""

from collections.abc import Sequence
from dataclasses import replace

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import ContractIndex, matching_changes
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Row, Series
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.record import RecordedAdjustment
from noticegen.core.methods.restatement import Restatement
from noticegen.core.values.findings import NoticeError, Where
from noticegen.core.values.rounding import printed_or_none


def line_in_annex(position: Position, annex: ContractIndex) -> ContractChange | None:
    return only_change(position, possible_changes(position.row, annex))


def possible_changes(row: Row, index: ContractIndex) -> list[ContractChange]:
    """Return the changes that a book's row may mean. A row with nothing but the share's symbol may be the shares."""
    found = matching_changes(row, index)
    if row.has_terms or index.with_isin(row.isin):
        return list(found)
    return [change for change in found if change.old.ticker_encodes_terms or row.ticker not in change.share.symbols]


def only_change(position: Position, found: Sequence[ContractChange]) -> ContractChange | None:
    """Return the change that was found for a position, or raise NoticeError if the row is unreadable or ambiguous."""
    if not found:
        return None
    if position.errors:
        raise NoticeError(position.errors)
    if len(found) > 1 and len({change.effect for change in found}) > 1:
        raise position.fits_several()
    if position.currency not in (None, found[0].share.currency):
        problem = f"is not the currency of {found[0].old.label}, which is {found[0].share.currency}. Check both."
        raise position.refused(problem, ("currency", position.currency or ""))
    return found[0]


def covers(adjustment: RecordedAdjustment, contract: Contract) -> bool:
    """Return whether a contract is on the adjustment's share, is one of its products, and is live at its ex-date."""
    ex_date = adjustment.contract_rules.ex_date
    if ex_date and contract.expires_before(ex_date):
        return False
    is_its_product = any(product.may_include(contract.product) for product in adjustment.products)
    return is_its_product and adjustment.rule.affects(contract)


def line_by_rule(position: Position, adjustment: RecordedAdjustment) -> ContractChange | None:
    """Return the line that an annex would have for the position, in an adjustment that has no annex.

    Return None unless the row is certainly one of its series. Raise NoticeError if it is, but cannot be restated.
    """
    row, rule = position.row, adjustment.rule
    if not _is_on_the_share(row, adjustment) or is_other_product(row, adjustment):
        return None
    # The row's size is left out so that the notice's own size is found, and can be compared with it below.
    contract = rule.contracts.identify(row if row.deliverable else replace(row, size=None))
    if not isinstance(contract, Contract):
        raise NoticeError(position.errors or contract)
    if has_expired(row, adjustment):
        return only_change(position, [rule.unchanged(Series(contract, row))])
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
    errors = list(rule.marker_errors(contract.marker, row.where.at("ticker"), row.ticker))
    errors += rule.change_errors(change)
    if errors:
        raise NoticeError(replace(error, where=Where(key=error.where.key)) for error in errors)
    return only_change(position, [change])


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
    if not (contract.ticker_encodes_terms or row.ticker in symbols or _is_on_the_share(row, adjustment)):
        return False
    standard = rules.markers.standard
    is_unmarked = contract.marker == standard and (contract.ticker_encodes_terms or row.marker is not None)
    return not is_unmarked or rule.marker_after(standard) == standard


def _is_on_the_share(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row's own cells show that it is a derivative on the adjustment's share."""
    share, rules = adjustment.share, adjustment.contract_rules
    if row.deliverable:
        return bool(row.deliverable.holdings_of(share))
    if rules.tickers.may_name_series_on(row.ticker, share.symbols):
        has_its_symbol = rules.tickers.has_exact_symbol(row.ticker, share.symbols, rules.markers)
        return share.is_called(row.underlying) if row.underlying else has_its_symbol
    is_product_code = bool(row.ticker) and not rules.tickers.encode_terms
    return is_product_code and row.has_terms and share.is_called(row.underlying or row.ticker)


def is_other_product(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row shows that it is another product, such as a future where the notice is about options."""
    rules = adjustment.contract_rules
    contract, ticker_shows_product = rules.identify(row), rules.tickers.encode_terms
    if isinstance(contract, Contract):
        product = contract.product
    elif row.kind:
        product, ticker_shows_product = Product.of_kind(row.kind), False
    else:
        return False
    has_other_code = adjustment.has_annex and all(listed.ticker != row.ticker for listed in adjustment.listed)
    if not ticker_shows_product and has_other_code and all(other.gross_return for other in adjustment.products):
        return True  # The annex has every gross return code, so any other code is an ordinary product.
    shows_gross_return = ticker_shows_product or bool(row.products)
    return not any(
        other.may_include(product) or (not shows_gross_return and other.is_future == product.is_future)
        for other in adjustment.products
    )


def has_expired(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row's series expired before the ex-date.

    An expiry of 2026-06 may be before or after an ex-date of 22 June 2026. It counts as before if there is an annex and
    no series in it expires in that month.
    """
    rules = adjustment.contract_rules
    contract, ex_date = rules.identify(row), rules.ex_date
    expiry = contract.expiry_near(rules.year) if isinstance(contract, Contract) else row.expiry
    if not (expiry and ex_date):
        return False
    month = (expiry.year, expiry.month)
    if expiry.day or month != (ex_date.year, ex_date.month) or not adjustment.has_annex:
        return expiry.is_before(ex_date)
    others = (listed.expiry_near(rules.year) for listed in adjustment.listed)
    return all(other and (other.year, other.month) != month for other in others)


def wrong_size_error(position: Position, series: Contract) -> NoticeError:
    problem = f"is not the size of {series.label}, which is {printed_or_none(series.size)}."
    cell = ("size", printed_or_none(position.row.size) or "")
    return position.refused(f"{problem} Check whether the row has been restated already.", cell)
