"""These functions judge from a row's own cells whether an adjustment applies to it."""

from collections.abc import Iterator

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Row
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.record import RecordedAdjustment
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.rounding import printed_or_none


def listed_in(adjustment: RecordedAdjustment) -> Iterator[Contract]:
    return (change.old for change in adjustment.changes)


def is_own(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row is on the adjustment's share beyond doubt, without an annex to look in."""
    share, rules = adjustment.share, adjustment.contract_rules
    if row.deliverable:
        return bool(row.deliverable.holdings_of(share))
    if rules.tickers.reads(row.ticker, share.symbols):
        has_just = rules.tickers.has_just(row.ticker, share.symbols, rules.markers)
        return share.is_called(row.underlying) if row.underlying else has_just
    is_code = bool(row.ticker) and not rules.tickers.spells_series
    return is_code and row.has_terms and share.is_called(row.underlying or row.ticker)


def is_other_product(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row shows that it is another product, such as a future where the notice is about options."""
    rules = adjustment.contract_rules
    contract, ticker_shows_product = rules.identify(row), rules.tickers.spells_series
    if isinstance(contract, Contract):
        product = contract.product
    elif row.kind:
        product, ticker_shows_product = Product.usual(row.kind if row.kind.is_future else "option"), False
    else:
        return False
    has_other_code = adjustment.has_annex and all(listed.ticker != row.ticker for listed in listed_in(adjustment))
    if not ticker_shows_product and has_other_code and all(other.gross_return for other in adjustment.products):
        return True
    shows_gross_return = ticker_shows_product or bool(row.products)
    return not any(
        other.may_have(product) or (not shows_gross_return and other.is_future == product.is_future)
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
    others = (listed.expiry_near(rules.year) for listed in listed_in(adjustment))
    return all(other and (other.year, other.month) != month for other in others)


def wrong_size_error(position: Position, series: Contract) -> NoticeError:
    problem = f"is not the size of {series.label}, which is {printed_or_none(series.size)}."
    cell = ("size", printed_or_none(position.row.size) or "")
    return position.refused(f"{problem} Check whether the row has been restated already.", cell)
