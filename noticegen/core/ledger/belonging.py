"""What a row's own cells show about whether an adjustment is for it."""

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.series import Row
from noticegen.core.ledger.position import Position
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.rounding import printed_or_none


def is_own(row: Row, outcome: Outcome) -> bool:
    """Beyond doubt, and without an annex to look in."""
    share, venue = outcome.adjustment.underlying, outcome.adjustment.venue
    if row.deliverable:
        return bool(row.deliverable.holdings_of(share))
    if venue.tickers.reads(row.ticker, share.symbols):
        has_just = venue.tickers.has_just(row.ticker, share.symbols, venue.markers)
        return share.is_called(row.underlying) if row.underlying else has_just
    is_code = bool(row.ticker) and not venue.tickers.spells_series
    return is_code and row.has_terms and share.is_called(row.underlying or row.ticker)


def is_other_product(row: Row, outcome: Outcome) -> bool:
    """As far as the row shows: a future where the notice is about options, or a gross return contract."""
    series, spells = outcome.adjustment.contract_rules.identify(row), outcome.adjustment.venue.tickers.spells_series
    if isinstance(series, Contract):
        product = series.product
    elif row.kind:
        product, spells = Product.usual(row.kind if row.kind.is_future else "option"), False
    else:
        return False
    has_other_code = outcome.listed and all(listed.ticker != row.ticker for listed in outcome.contracts)
    if not spells and has_other_code and all(other.gross_return for other in outcome.products):
        return True
    shows_gross_return = spells or bool(row.products)
    return not any(
        other.may_have(product) or (not shows_gross_return and other.is_future == product.is_future)
        for other in outcome.products
    )


def has_expired(row: Row, outcome: Outcome) -> bool:
    """In the month of the ex-date, it has if the annex has nothing that expires in that month."""
    adjustment, series = outcome.adjustment, outcome.adjustment.contract_rules.identify(row)
    expiry = series.expiry_near(adjustment.year) if isinstance(series, Contract) else row.expiry
    if not (expiry and adjustment.ex_date):
        return False
    month = (expiry.year, expiry.month)
    if expiry.day or month != (adjustment.ex_date.year, adjustment.ex_date.month) or not outcome.listed:
        return expiry.is_before(adjustment.ex_date)
    others = (listed.expiry_near(adjustment.year) for listed in outcome.contracts)
    return all(other and (other.year, other.month) != month for other in others)


def other_size(position: Position, series: Contract) -> NoticeError:
    problem = f"is not the size of {series.label}, which is {printed_or_none(series.size)}."
    cell = ("size", printed_or_none(position.row.size) or "")
    return position.refused(f"{problem} Check whether the row has been restated already.", cell)
