"""This module fills in a notice's cum prices and new ISINs from the tables under the keys `prices` and `isins`.

Those tables cover the whole market. The ISINs come from the numbering agency, which lists them by new ticker, so the
new series have to be calculated here before they can be matched.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from noticegen.core.calculation.adjustment_parts import split_by_method
from noticegen.core.calculation.identifying import listed_series
from noticegen.core.calculation.restating import restate_all
from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.matching import Ambiguous, ContractIndex, NoMatch, match
from noticegen.core.contracts.series import Row, Series
from noticegen.core.contracts.tickers import root_of
from noticegen.core.methods.choice import terms_of
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.kind import FINAL
from noticegen.core.values.findings import Finding, NoticeError, Where, has_error, short_list
from noticegen.reading.files import Files
from noticegen.reading.tables.market_files import IsinFile, PriceFile
from noticegen.reading.tables.table import TableSource


@dataclass
class MarketFiles:
    """The price files and ISIN files that one event file names. Its methods raise NoticeError for an unusable file."""

    files: Files
    event_file: str
    findings: list[Finding]
    _prices: dict[str, PriceFile] = field(default_factory=dict)

    def _source(self, path: str, where: Where) -> TableSource:
        return TableSource.read(self.files, self.files.beside(self.event_file, path), where)

    def with_price(self, adjustment: Adjustment) -> Adjustment:
        """Return the adjustment with its cum price from the price file, unless it states a price or needs none."""
        path, day, places = adjustment.price_file, adjustment.adjustment_date, adjustment.places
        if not (path and day) or "price" in places.keys or "price_trades" in places.keys:
            return adjustment
        if not any(terms.needs_price for terms, _ in _terms_and_series(adjustment, [])):
            return adjustment
        if path not in self._prices:
            self._prices[path] = PriceFile(self._source(path, places["prices"]))
        price, where = self._prices[path].price(adjustment.underlying, day)
        return replace(adjustment, price=price, places=replace(places, keys={**places.keys, "price": where}))

    def with_isins(self, adjustments: Sequence[Adjustment]) -> tuple[Adjustment, ...]:
        """Return the adjustments with the new ISIN of each series that their ISIN files have."""
        isins: dict[Where, str] = {}
        for path in dict.fromkeys(filter(None, (adjustment.isin_file for adjustment in adjustments))):
            using_it = [adjustment for adjustment in adjustments if adjustment.isin_file == path]
            table = IsinFile(self._source(path, using_it[0].places["isins"]))
            isins |= _IsinAssignment(table, using_it, self.findings).isins()
        return tuple(_with_new_isins(each, isins) if each.isin_file else each for each in adjustments)


def _with_new_isins(adjustment: Adjustment, isins: dict[Where, str]) -> Adjustment:
    rows = (replace(row, new_isin=isins.get(row.where, row.new_isin)) for row in adjustment.rows)
    return replace(adjustment, rows=tuple(rows))


def _terms_and_series(adjustment: Adjustment, findings: list[Finding]) -> Iterator[tuple[Terms, list[Series]]]:
    """Yield the terms and series of each group of products that is adjusted alike, up to the first error."""
    if not adjustment.events:
        return
    try:
        for part in split_by_method(adjustment, listed_series(adjustment, findings), findings):
            yield terms_of(part.adjustment, part.method, FINAL), part.series
    except NoticeError as error:
        findings += error.findings


def _contract_changes(adjustment: Adjustment) -> list[ContractChange] | None:
    """Return the change to each series, or None if any fails. The full calculation reports the reason later."""
    changes, findings = list[ContractChange](), list[Finding]()
    for terms, series in _terms_and_series(adjustment, findings):
        if not (terms.complete and (outcome := restate_all(terms, series, findings))):
            return None
        changes += (change for change in outcome.series if change.new)
    return None if has_error(findings) or not adjustment.events else changes


class _IsinAssignment:
    """The matching of an ISIN file's rows with the new series of a notice."""

    def __init__(self, table: IsinFile, adjustments: Sequence[Adjustment], findings: list[Finding]) -> None:
        self.table, self.findings = table, findings
        self.changes = [(adjustment, _contract_changes(adjustment)) for adjustment in adjustments]
        self.all_changes = [change for _, changes in self.changes for change in changes or ()]
        self.index = ContractIndex(self.all_changes, by_new_terms=True)
        self.assigned: dict[Where, str] = {}
        self.skipped_tickers: dict[Where, str] = {}

    def isins(self) -> dict[Where, str]:
        """Return each new ISIN by the place of its old series, or none unless every adjustment can be calculated."""
        if any(changes is None for _, changes in self.changes):
            return {}
        for adjustment, changes in self.changes:
            new_symbol = adjustment.contract_rules.symbol_after
            symbols = (new_symbol,) if new_symbol else adjustment.underlying.symbols
            new = [change.new for change in changes or () if change.new]
            if not new:
                self.findings += self.table.errors(())
                continue
            roots = {root_of(series.ticker, [series.underlying]) for series in new}
            self.findings += self.table.errors(sorted(roots))
            for row, errors in self.table.rows((*roots, *symbols), adjustment.underlying.currency):
                if root_of(row.ticker, [*symbols, new[0].underlying]) in {*roots, *symbols}:
                    self.findings += errors or self._assign(row, adjustment)
        if self.skipped_tickers:
            tickers = short_list(list(self.skipped_tickers.values()))
            message = f"these series are ignored, because this notice does not adjust them: {tickers}."
            self.findings.append(Finding("isins-passed-over", "note", next(iter(self.skipped_tickers)), message))
        return self.assigned

    def _assign(self, row: Row, adjustment: Adjustment) -> list[Finding]:
        """Give a row's ISIN to the new series that it names, or return the error that prevents this."""
        series, where = match(row, self.index), row.where.at("new_ticker")
        if isinstance(series, NoMatch) and self._may_be_another_series(row, adjustment):
            self.skipped_tickers[row.where] = row.ticker
        elif isinstance(series, NoMatch):
            message = f"the notice makes no such series {row.ticker}. Check its figures against the agency's."
            return [Finding.error("contradiction", where, message)]
        elif isinstance(series, Ambiguous):
            message = f"{row.ticker} fits several series. Add the columns kind, expiry, strike and version."
            return [Finding.error("ambiguous", where, message)]
        elif row.new_isin:
            old_row, label = series.change.row, self.index.contract_of(series.change).label
            first = self.assigned.setdefault(old_row.where, old_row.new_isin or row.new_isin)
            if first != row.new_isin:
                message = f"{label} has {row.new_isin} here, and {first} elsewhere. Keep one."
                return [Finding.error("contradiction", row.where.at("new_isin"), message)]
        return []

    def _may_be_another_series(self, row: Row, adjustment: Adjustment) -> bool:
        """Return whether an unmatched row may be a standard series, or one of a product that this notice leaves out."""
        venue = adjustment.venue
        symbols = [*adjustment.underlying.symbols, root_of(row.ticker, ())]
        series = venue.tickers.identify(row, symbols, venue.markers, adjustment.year)
        if not isinstance(series, Contract):
            return False
        shows_marker = series.ticker_encodes_terms or row.marker is not None or not venue.markers.noun
        products = [product for other, _ in self.changes for product in other.venue.products]
        products += (change.old.product for change in self.all_changes)
        is_covered = any(product.may_include(series.product) for product in products)
        return not is_covered or (shows_marker and series.marker == venue.markers.standard)
