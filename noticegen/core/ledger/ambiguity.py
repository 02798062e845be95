"""This module refuses a position that an adjustment does not restate, but that may be on its share all the same.

Leaving a row unchanged tells the member that it is not affected, so that must be certain. Take a notice on the options
on EXF. The row "EXF DEC 80 CALL" names the share but matches no series, so it is refused. A holding of EXF shares, a
future on EXF and an option that has expired are all left as they are.
"""

from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import Ambiguous, Match, Mismatch, NoMatch, match
from noticegen.core.contracts.osi import as_root
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.tickers import root_of
from noticegen.core.ledger.corporate_action import CorporateAction
from noticegen.core.ledger.lookup import has_expired, is_other_product, wrong_size_error
from noticegen.core.ledger.position import Position
from noticegen.core.ledger.record import RecordedAdjustment
from noticegen.core.ledger.stored_notice import StoredNotice
from noticegen.core.values.findings import NoticeError, quoted

_ASK_FOR_UNDERLYING = "If it is another share's, add a column underlying that names each row's share."
_ASK_FOR_COLUMNS = "Say which columns have the ticker or the ISIN, with --column NAME=HEADER, or remove the row."


def ambiguity_error(
    position: Position, action: CorporateAction[StoredNotice], may_be_newer: bool = False
) -> NoticeError | None:
    """Return the error for a position that an action does not restate but may be about, or None if it is unaffected.

    With `may_be_newer`, the position may be in a series that was listed after the action, and so is in no annex.
    """
    replaced = {notice.replaces for notice in action.notices} - {action.with_figures[-1].notice.id}
    adjustments = [each.recorded for each in action.with_figures if each.notice.id not in replaced]
    errors = (_error_for(position, adjustment, may_be_newer) for adjustment in adjustments if adjustment.adjusts)
    return next(filter(None, errors), None)


def _error_for(position: Position, adjustment: RecordedAdjustment, may_be_newer: bool) -> NoticeError | None:
    row = position.row
    naming_cells = [(header, text) for header, text in position.cells if adjustment.names.occur_in(text)]
    if not naming_cells:
        if row.underlying or may_be_newer or not _may_be_on_the_share(position, adjustment):
            return None
        return _no_match_error(position, position.cells[0], adjustment)
    if _is_on_another_share(row, adjustment) or _is_shareholding(position, adjustment):
        return None
    if _is_acquirers_own_series(row, adjustment):
        return None
    if position.errors:
        return NoticeError(position.errors)
    # Where the ticker is only the firm's description, another column may have the exchange's ticker.
    is_series = isinstance(adjustment.contract_rules.identify(row), Contract)
    cell = next((cell for cell in naming_cells if is_series or cell in position.other_cells), naming_cells[0])
    if _is_exempt(row, adjustment) or (may_be_newer and cell not in position.other_cells):
        return None
    return _no_match_error(position, cell, adjustment)


def _is_exempt(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether a row on the share is rightly left alone, because of its root, its product or its expiry."""
    if adjustment.rule.is_for_listed_roots and isinstance(
        contract := adjustment.contract_rules.identify(row), Contract
    ):
        roots = {(listed.root, listed.marker) for listed in adjustment.listed}
        if (contract.root, contract.marker) not in roots:
            return True
    return is_other_product(row, adjustment) or has_expired(row, adjustment)


def _no_match_error(position: Position, cell: tuple[str, str], adjustment: RecordedAdjustment) -> NoticeError:
    row, company = position.row, adjustment.share.name
    ask = "" if row.underlying else f" {_ASK_FOR_UNDERLYING}"
    if (found := match(row, adjustment.annex)) != NoMatch(Mismatch.UNKNOWN):
        return _mismatch_error(position, found)
    if cell in position.other_cells or (row.underlying and not row.ticker):
        return position.refused(f"names {company}, but the row fits none of its series. {_ASK_FOR_COLUMNS}", cell)
    if row.ticker and not adjustment.has_annex:
        remedy = f"If it is, give it the underlying {adjustment.share.symbols[0]} and the exchange's own ticker."
        return position.refused(f"may or may not be a series of {company}. {remedy}{ask}")
    return position.refused(f"is not in the notice's annex. Ask the exchange whether it is adjusted.{ask}")


def _mismatch_error(position: Position, found: Match | NoMatch | Ambiguous) -> NoticeError:
    if not isinstance(found, NoMatch):
        return position.refused("may be the shares, or any of their series. Add a column kind.")
    if found.nearest and found.reason is Mismatch.ISIN_OF_ANOTHER:
        return position.refused(f"has the ISIN of {found.nearest.label} in the notice. Check both.")
    if found.nearest and found.reason is Mismatch.SIZE:
        return wrong_size_error(position, found.nearest)
    if found.reason is Mismatch.UNDERLYING:
        problem = f"is in the notice, but the row's underlying is {quoted(position.row.underlying or '')}."
        remedy = "If that is your name for the share, ignore the column with --column underlying="
        return position.refused(f"{problem} {remedy}")
    return position.refused("is in the notice, but not with this row's ISIN, kind, expiry, strike and version.")


def _may_be_on_the_share(position: Position, adjustment: RecordedAdjustment) -> bool:
    """Return whether a row may be on the share although no cell names that.

    An ISIN may be one that the annex lacks. Without an annex, a ticker may have the symbol with more letters, and any
    product code may be one of the share's.
    """
    row, share, tickers = position.row, adjustment.share, adjustment.contract_rules.tickers
    if is_other_product(row, adjustment):
        return False
    if not row.ticker:
        return bool(row.isin) and not (adjustment.has_annex and all(series.isin for series in adjustment.listed))
    if adjustment.has_annex:
        return False
    if tickers.encode_terms:
        return tickers.may_name_series_on(row.ticker, share.symbols)
    if tickers.may_name_series_on(row.ticker, share.symbols):
        return row.ticker.startswith(share.symbols)
    is_shares = position.is_shares or (position.has_columns_for_terms and not (row.has_terms or position.errors))
    return not (is_shares or has_expired(row, adjustment))


def _is_shareholding(position: Position, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row holds the shares themselves, and not a derivative."""
    row, share = position.row, adjustment.share
    if position.is_shares:
        return True
    if row.has_terms or position.errors:
        return False
    has_its_isin = row.isin is not None and row.isin == share.isin
    if not (share.is_called(row.ticker) or as_root(row.ticker) in map(as_root, share.symbols)):
        return has_its_isin and not any(map(str.isdigit, row.ticker))
    may_be_futures = any(series.is_future and series.ticker == row.ticker for series in adjustment.listed)
    return has_its_isin or (position.may_be_shares and not may_be_futures)


def _is_acquirers_own_series(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the row is a series that the acquirer has of its own, and not one that the merger makes."""
    rules, tickers = adjustment.contract_rules, adjustment.contract_rules.tickers
    if not (rules.successor and rules.successor.symbol):
        return False
    symbols = [rules.successor.symbol]
    if row.deliverable:
        is_unlisted = adjustment.has_annex and not adjustment.annex.knows_ticker(row.ticker)
        return is_unlisted and not row.deliverable.mentions(rules.share)
    if not (
        tickers.may_name_series_on(row.ticker, symbols) and tickers.has_exact_symbol(row.ticker, symbols, rules.markers)
    ):
        return False
    contract = tickers.identify(row, symbols, rules.markers, rules.year)
    if not isinstance(contract, Contract) or contract.root in rules.share.symbols:
        return False
    if adjustment.has_annex:
        return not adjustment.annex_by_new_terms.with_ticker(row.ticker)
    created = {(change.new.root, change.new.marker) for change in adjustment.rule.standard_changes() if change.new}
    return tickers.is_standard(contract, row, symbols) and (contract.root, contract.marker) not in created


def _is_on_another_share(row: Row, adjustment: RecordedAdjustment) -> bool:
    """Return whether the ticker shows that the row is on another share, although some cell names this one."""
    share, names = adjustment.share, adjustment.names
    if row.deliverable or row.isin in names.isins or (row.underlying and share.is_called(row.underlying)):
        return False
    root = root_of(row.ticker, share.symbols)
    tickers = adjustment.contract_rules.tickers
    encodes_terms = root != row.ticker and (
        tickers.encode_terms or tickers.may_name_series_on(row.ticker, share.symbols)
    )
    has_class_letters = not adjustment.has_annex and not row.underlying and root.startswith(share.symbols)
    return encodes_terms and not names.occur_in(root) and not has_class_letters
