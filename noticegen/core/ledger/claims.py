"""`no` is a claim. A position that may be a notice's, and that it does not restate, is refused."""

from noticegen.core.calculation.result import Outcome
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import Ambiguous, ContractIndex, Match, Mismatch, NoMatch, match
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.tickers import root_of
from noticegen.core.ledger.belonging import has_expired, is_other_product, other_size
from noticegen.core.ledger.issue import Issue
from noticegen.core.ledger.names import Names
from noticegen.core.ledger.position import Position
from noticegen.core.methods.cash_in_lieu import CashInLieuTerms
from noticegen.core.values.findings import NoticeError, quoted

_ASK = "If it is another share's, add a column underlying that says whose each row is."
_NAME_IT = "Say which columns have the ticker or the ISIN, with --column NAME=HEADER, or remove the row."


def require_not_in(issue: Issue, position: Position, may_be_newer: bool) -> None:
    """A position that may be newer than the notice need not be in its annex."""
    for names, outcome in issue.names:
        if naming := [cell for cell in position.cells if names.occur_in(cell[1])]:
            # Where the ticker is only the firm's description, another column may have the real name.
            is_series = isinstance(outcome.adjustment.contract_rules.identify(position.row), Contract)
            cell = next((cell for cell in naming if is_series or cell in position.other_cells), naming[0])
            is_explained = _is_explained(position, names, outcome)
            if not (is_explained or (may_be_newer and cell not in position.other_cells)):
                raise _unexplained(issue.annex, position, cell, outcome)
        elif not (position.row.underlying or may_be_newer) and _may_be_own(position.row, outcome):
            raise _unexplained(issue.annex, position, position.cells[0], outcome)


def _is_explained(position: Position, names: Names, outcome: Outcome) -> bool:
    row = position.row
    if _is_the_shares(position, outcome) or _is_another_shares(row, names, outcome) or _is_acquirers(row, outcome):
        return True
    if position.faults:
        raise NoticeError(position.faults)
    series = outcome.adjustment.contract_rules.identify(row) if isinstance(outcome.terms, CashInLieuTerms) else None
    has_no_fraction = isinstance(series, Contract) and all(
        (series.root, series.marker) != (listed.root, listed.marker) for listed in outcome.contracts
    )
    return has_no_fraction or is_other_product(row, outcome) or has_expired(row, outcome)


def _unexplained(annex: ContractIndex, position: Position, cell: tuple[str, str], outcome: Outcome) -> NoticeError:
    row, company = position.row, outcome.adjustment.underlying.name
    ask = "" if row.underlying else f" {_ASK}"
    if (found := match(row, annex)) != NoMatch(Mismatch.UNKNOWN):
        return _mismatch(position, found)
    if cell in position.other_cells or (row.underlying and not row.ticker):
        return position.refused(f"names {company}, but the row fits none of its series. {_NAME_IT}", cell)
    if row.ticker and not outcome.listed:
        return position.refused(f"may or may not be a series of {company}.{ask}")
    return position.refused(f"is not in the notice's annex. Ask the exchange whether it is adjusted.{ask}")


def _mismatch(position: Position, found: Match | NoMatch | Ambiguous) -> NoticeError:
    if not isinstance(found, NoMatch):
        return position.refused("may be the shares, or any of their series. Add a column kind.")
    if found.nearest and found.reason is Mismatch.ISIN_OF_ANOTHER:
        return position.refused(f"has the ISIN of {found.nearest.label} in the notice. Check both.")
    if found.nearest and found.reason is Mismatch.SIZE:
        return other_size(position, found.nearest)
    if found.reason is Mismatch.UNDERLYING:
        problem = f"is in the notice, but the row's underlying is {quoted(position.row.underlying or '')}."
        remedy = "If that is your name for the share, pass over the column with --column underlying="
        return position.refused(f"{problem} {remedy}")
    return position.refused("is in the notice, but not with this row's ISIN, kind, expiry, strike and version.")


def _may_be_own(row: Row, outcome: Outcome) -> bool:
    """Although no cell names the share: an ISIN that the annex cannot rule out, or the symbol with more letters."""
    if is_other_product(row, outcome):
        return False
    if not row.ticker:
        return bool(row.isin) and not (outcome.listed and all(series.isin for series in outcome.contracts))
    share = outcome.adjustment.underlying
    if outcome.adjustment.venue.tickers.spells_series:
        return not outcome.listed and outcome.adjustment.venue.tickers.reads(row.ticker, share.symbols)
    return not outcome.listed and row.ticker.startswith(share.symbols)


def _is_the_shares(position: Position, outcome: Outcome) -> bool:
    row, share = position.row, outcome.adjustment.underlying
    if position.is_shares:
        return True
    if row.has_terms or position.faults:
        return False
    if not share.is_called(row.ticker):
        return row.isin is not None and row.isin == share.isin and not any(map(str.isdigit, row.ticker))
    may_be_futures = any(series.is_future and series.ticker == row.ticker for series in outcome.contracts)
    return (row.isin is not None and row.isin == share.isin) or (position.may_be_shares and not may_be_futures)


def _is_acquirers(row: Row, outcome: Outcome) -> bool:
    """A standard series that the acquirer has of its own."""
    adjustment, tickers = outcome.adjustment, outcome.adjustment.venue.tickers
    symbols = (
        [adjustment.contract_rules.successor.symbol]
        if adjustment.contract_rules.successor and adjustment.contract_rules.successor.symbol
        else []
    )
    if not (symbols and tickers.reads(row.ticker, symbols)) or row.deliverable:
        return False
    series = tickers.identify(row, symbols, adjustment.venue.markers, adjustment.year)
    if not isinstance(series, Contract):
        return False
    made = {
        (line.new.root, line.new.marker) for line in outcome.series or outcome.terms.rule.standard_changes() if line.new
    }
    is_its_own = tickers.has_just(row.ticker, symbols, adjustment.venue.markers) and tickers.is_standard(
        series, row, symbols
    )
    return is_its_own and (series.root, series.marker) not in made and series.root not in adjustment.underlying.symbols


def _is_another_shares(row: Row, names: Names, outcome: Outcome) -> bool:
    share = outcome.adjustment.underlying
    if row.deliverable or row.isin in names.isins or (row.underlying and share.is_called(row.underlying)):
        return False
    root = root_of(row.ticker, share.symbols)
    tickers = outcome.adjustment.venue.tickers
    is_spelt = root != row.ticker and (tickers.spells_series or tickers.reads(row.ticker, share.symbols))
    has_class_letters = not outcome.listed and not row.underlying and root.startswith(share.symbols)
    return is_spelt and not names.occur_in(root) and not has_class_letters
