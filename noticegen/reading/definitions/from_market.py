"""Filling a notice's adjustments in from the day's prices and from the numbering agency's ISINs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from noticegen.core.calculation.division import divide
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
from noticegen.core.values.findings import Finding, NoticeError, Where, has_error, some_of
from noticegen.reading.files import Files
from noticegen.reading.limits import TABLE_BYTES
from noticegen.reading.tables.market_files import IsinFile, PriceFile
from noticegen.reading.tables.table import Source


@dataclass
class MarketFiles:
    files: Files
    event_file: str
    findings: list[Finding]
    _prices: dict[str, PriceFile] = field(default_factory=dict)

    def _source(self, path: str, where: Where) -> Source:
        name = self.files.beside(self.event_file, path)
        return Source(self.files.read(name, TABLE_BYTES, where), self.files.label(name))

    def with_price(self, adjustment: Adjustment) -> Adjustment:
        """A price that the event file states itself goes first. Raises NoticeError."""
        path, day, places = adjustment.price_file, adjustment.adjustment_date, adjustment.places
        if not (path and day) or {"price", "price_trades"} & {*places.keys}:
            return adjustment
        if not any(terms.needs_price for terms, _ in _parts(adjustment, [])):
            return adjustment
        if path not in self._prices:
            self._prices[path] = PriceFile(self._source(path, places["prices"]))
        price, where = self._prices[path].price(adjustment.underlying, day)
        return replace(adjustment, price=price, places=replace(places, keys={**places.keys, "price": where}))

    def with_isins(self, adjustments: Sequence[Adjustment]) -> tuple[Adjustment, ...]:
        """Raises NoticeError."""
        isins: dict[Where, str] = {}
        for path in dict.fromkeys(filter(None, (adjustment.isin_file for adjustment in adjustments))):
            naming = [adjustment for adjustment in adjustments if adjustment.isin_file == path]
            table = IsinFile(self._source(path, naming[0].places["isins"]))
            isins |= _Allotting(table, naming, self.findings).isins()
        return tuple(
            replace(a, rows=tuple(replace(row, new_isin=isins.get(row.where, row.new_isin)) for row in a.rows))
            if a.isin_file
            else a
            for a in adjustments
        )


def _parts(adjustment: Adjustment, findings: list[Finding]) -> Iterator[tuple[Terms, list[Series]]]:
    """Yield the terms and the series of each part, as far as they can be calculated."""
    try:
        for part in divide(adjustment, listed_series(adjustment, findings), findings) if adjustment.events else ():
            yield terms_of(part.adjustment, part.method, FINAL), part.series
    except NoticeError as error:
        findings += error.findings


def _changes(adjustment: Adjustment) -> list[ContractChange] | None:
    """Return None unless every series can be restated. What stands in the way is reported when the notice is."""
    changes, findings = list[ContractChange](), list[Finding]()
    for terms, series in _parts(adjustment, findings):
        if not (terms.complete and (outcome := restate_all(terms, series, findings))):
            return None
        changes += (change for change in outcome.series if change.new)
    return None if has_error(findings) or not adjustment.events else changes


class _Allotting:
    def __init__(self, table: IsinFile, adjustments: Sequence[Adjustment], findings: list[Finding]) -> None:
        self.table, self.findings = table, findings
        self.changes = [(adjustment, _changes(adjustment)) for adjustment in adjustments]
        self.made = [change for _, changes in self.changes for change in changes or ()]
        self.index = ContractIndex(self.made, by_new_terms=True)

    def isins(self) -> dict[Where, str]:
        """By the row of each old series."""
        found: dict[Where, str] = {}
        standard: dict[Where, str] = {}
        for adjustment, changes in self.changes if all(changes is not None for _, changes in self.changes) else ():
            symbols = (
                [adjustment.contract_rules.symbol_after]
                if adjustment.contract_rules.symbol_after
                else list(adjustment.underlying.symbols)
            )
            new = [change.new for change in changes or () if change.new]
            roots = {root_of(series.ticker, [series.underlying]) for series in new}
            self.findings += self.table.faults(sorted(roots))
            for row, faults in self.table.rows((*roots, *symbols) if new else (), adjustment.underlying.currency):
                if root_of(row.ticker, [*symbols, *(series.underlying for series in new[:1])]) in {*roots, *symbols}:
                    self.findings += faults or self._take(row, adjustment, found, standard)
        for where in list(standard)[:1]:
            message = f"passed over, as series that this notice does not adjust: {some_of(list(standard.values()))}."
            self.findings.append(Finding("isins-passed-over", "note", where, message))
        return found

    def _take(
        self, row: Row, adjustment: Adjustment, found: dict[Where, str], others: dict[Where, str]
    ) -> list[Finding]:
        series, where = match(row, self.index), row.where.at("new_ticker")
        if isinstance(series, NoMatch) and self._may_be_another_series(row, adjustment):
            others[row.where] = row.ticker
        elif isinstance(series, NoMatch):
            message = f"the notice makes no such series {row.ticker}. Check its figures against the agency's."
            return [Finding.error("contradiction", where, message)]
        elif isinstance(series, Ambiguous):
            message = f"{row.ticker} fits several series. Add the columns kind, expiry, strike and version."
            return [Finding.error("ambiguous", where, message)]
        elif row.new_isin:
            listed, label = series.change.row, self.index.contract_of(series.change).label
            if (first := found.setdefault(listed.where, listed.new_isin or row.new_isin)) != row.new_isin:
                message = f"{label} has {row.new_isin} here, and {first} elsewhere. Keep one."
                return [Finding.error("contradiction", row.where.at("new_isin"), message)]
        return []

    def _may_be_another_series(self, row: Row, adjustment: Adjustment) -> bool:
        """A standard series, or one of a product that has a notice of its own."""
        venue = adjustment.venue
        series = venue.tickers.identify(
            row, [*adjustment.underlying.symbols, root_of(row.ticker, ())], venue.markers, adjustment.year
        )
        if not isinstance(series, Contract):
            return False
        shows_marker = series.ticker_encodes_terms or row.marker is not None or not venue.markers.noun
        products = [product for other, _ in self.changes for product in other.venue.products]
        products += (change.old.product for change in self.made)
        is_covered = any(product.may_have(series.product) for product in products)
        return not is_covered or (shows_marker and series.marker == venue.markers.standard)
