"""This module writes the copies of a notice's inputs that are attached to its PDF.

They leave out whatever is private: comments, paths, unused columns, open interest and the reasons under `accept`. They
are ordinary event files, venue files and tables, so the usual readers open them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

from noticegen.core.contracts.series import Row
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.draft import Draft, Given
from noticegen.core.notices.notice import ADJUSTMENT, MARKET_FILES, Notice
from noticegen.core.values.rounding import printed
from noticegen.reading.definitions.draft_file import as_event_file
from noticegen.reading.definitions.kinds import FORMAT
from noticegen.reading.definitions.venue_assets import ASSETS
from noticegen.reading.definitions.venue_file import VenueFile
from noticegen.reading.definitions.yaml_tree import dump_yaml
from noticegen.reading.pdf_file import EVENT_FILE, SINCE_FILE
from noticegen.reading.records import records_as_json
from noticegen.reading.tables.grids import as_csv

_SERIES_COLUMNS = (
    "ticker", "kind", "expiry", "strike", "price", "marker", "size", "isin", "new_isin",
    "underlying", "deliverable", "new_ticker", "volatility", "products",
)  # fmt: skip


def _prefix(links: Sequence[str]) -> str:
    """Return the start of the file names of a linked notice, such as `earlier-c-` for the one that is corrected."""
    return f"earlier-{''.join(link[0] for link in links)}-" if links else ""


def public_inputs(notice: Notice, draft: Draft, venue_file: VenueFile, links: Sequence[str]) -> dict[str, str]:
    """Return the text of each attachment by its name, including those of the notices that this one links to.

    `links` are the keys, such as `corrects`, that lead from the PDF's own notice to this one.
    """
    prefix, public = _prefix(links), Draft.of(format=str(FORMAT)) | draft
    files = _venue_files(venue_file, prefix)
    public.set(venue=next(reversed(files)))
    if notice.accept:
        public.set(accept=dict.fromkeys(notice.accept, "accepted"))
    for link, earlier in notice.linked.items():
        public.set(**{link: _prefix([*links, link]) + EVENT_FILE})
        files |= earlier.public_inputs
    public.remove("since")
    if notice.since and notice.kind.amends_contracts:
        public.set(since=prefix + SINCE_FILE)
        files[prefix + SINCE_FILE] = records_as_json(notice.since)
    if notice.effective_date:
        public.set(effective_date=notice.effective_date.isoformat())
    if "adjustments" in public:
        # Each entry is written out in full, so that no value stays behind that the notice does not use.
        public.move_into_adjustments(list(ADJUSTMENT.keys))
        public = public.without("adjustments") | public.only(["adjustments"])
    for number, (entry, adjustment) in enumerate(zip(public.adjustments, notice.adjustments, strict=True), 1):
        entry.remove("series", "columns", "price_trades", *MARKET_FILES)
        if "products" in entry:
            entry.set(products=_typed_products(adjustment))
        entry.part("underlying").set(**adjustment.from_list)
        if adjustment.price is None or not notice.kind.gives_figures:
            entry.remove("price")
        elif "price" not in entry:
            entry.set(price=printed(adjustment.price))
        if adjustment.adjustment_date:  # calendars are revised, and the notice must not move with them
            entry.set(adjustment_date=adjustment.adjustment_date.isoformat())
        if adjustment.rows and notice.kind.gives_figures:
            entry.set(series=f"{prefix}series-{number}.csv")
            files[entry.text("series")] = _series_csv(adjustment)
        if adjustment.trades:
            entry.set(price_basis="vwap")
        if adjustment.trades and notice.kind.gives_figures:
            entry.set(price_trades=f"{prefix}trades-{number}.csv")
            trades = ((trade.price, trade.volume) for trade in adjustment.trades)
            files[entry.text("price_trades")] = _csv(("price", "volume"), trades)
    return {prefix + EVENT_FILE: as_event_file(public), **files}


def _venue_files(venue_file: VenueFile, prefix: str) -> dict[str, str]:
    """Return a file for each in the venue's chain of `extends`. The venue's own file is the last."""
    files: dict[str, str] = {}
    for number, layer in enumerate(venue_file.layers, 1):
        keys = _without_paths(layer.tree) | {"id": venue_file.id, "layout": venue_file.layout.base}
        if files:
            keys["extends"] = next(reversed(files))
        files[f"{prefix}venue-{number}.yaml"] = dump_yaml(keys)
    return files


def _without_paths(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_paths(value) for key, value in node.items() if key not in ASSETS}
    return [_without_paths(item) for item in node] if isinstance(node, list) else node


def _series_csv(adjustment: Adjustment) -> str:
    uses_option_prices = adjustment.closes_out or adjustment.venue.equalisation_payment
    columns = [name for name in _SERIES_COLUMNS if any(getattr(row, name) not in (None, ()) for row in adjustment.rows)]
    if not uses_option_prices and all(row.strike for row in adjustment.rows):
        columns = [name for name in columns if name != "price"]
    if not adjustment.closes_out:
        columns = [name for name in columns if name != "volatility"]
    rows = [[_cell(row, name) for name in columns] for row in adjustment.rows]
    if adjustment.contract_rules.leaves_unheld:
        columns.append("open_interest")
        for cells, row in zip(rows, adjustment.rows, strict=True):
            cells.append("no" if row.open_interest == 0 else "yes")
    return _csv(["product" if name == "products" else name for name in columns], rows)


def _cell(row: Row, column: str) -> object:
    if column == "products":
        return row.products[0].label if row.products else None
    if column == "deliverable" and row.deliverable and (cash := row.deliverable.cash):
        return f"{replace(row.deliverable, cash=None)} + {cash.currency} {printed(cash.amount)}".lstrip(" +")
    if column == "volatility" and row.volatility:
        return f"{printed(row.volatility)}%"
    return getattr(row, column)


def _typed_products(adjustment: Adjustment) -> list[Given]:
    """Return the products with their types, so that a later release need not infer those from the labels."""
    written: dict[object, Given] = {}
    for product in adjustment.venue.products:
        typed = {"type": product.type, "label": product.label, "gross_return": str(product.gross_return).lower()}
        if product.is_known:
            written[product] = typed
        else:
            written[product.label] = product.label
    return list(written.values())


def _csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    texts = ([printed(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows)
    return as_csv(chain([header], texts))
