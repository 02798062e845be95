"""Which columns and rows an annex has. The headings are in the templates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from noticegen.core.changes import paired_series
from noticegen.core.contracts.series import Restated
from noticegen.core.result import Outcome

BLANK = "–"
Cells = Mapping[str, str | None]


@dataclass(frozen=True)
class Annex:
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    corrects: bool = False
    withdraws: bool = False
    """Whether a series that was published as adjusted no longer is."""

    @staticmethod
    def of(columns: Iterable[str], rows: Sequence[Cells], corrects: bool = False, withdraws: bool = False) -> "Annex":
        """The table, less its empty columns."""
        kept = tuple(column for column in columns if any(row.get(column) for row in rows))
        return Annex(kept, tuple(tuple(row.get(c) or BLANK for c in kept) for row in rows), corrects, withdraws)

    @property
    def numeric(self) -> tuple[bool, ...]:
        return tuple(column.endswith(("price", "size", "marker", "value")) for column in self.columns)


def _cells(line: Restated) -> dict[str, str | None]:
    cells = line.to_dict()
    if line.closed_out:
        cells["value"] = cells.pop("new_price")
    if line.old.parts is None:
        cells["product"] = cells.pop("old_ticker")
        if cells["new_ticker"] == cells["product"]:
            cells["new_ticker"] = None
    elif not line.old.is_future:
        cells["old_price"] = cells["new_price"] = None  # an option's strike stands in its ticker
    return cells


def _naming_columns(line: Restated) -> tuple[str, ...]:
    return ("old_ticker",) if line.old.parts else ("product", "kind", "expiry", "old_price", "old_marker")


def series_annex(outcome: Outcome) -> Annex | None:
    if not outcome.series:
        return None
    first = outcome.series[0]
    columns: tuple[str, ...]
    if first.closed_out:
        columns = (*_naming_columns(first), "old_isin", "old_size", "value")
    elif first.old.parts:
        columns = ("old_ticker", "new_ticker", "old_isin", "new_isin", "old_price", "new_price", "new_size")
    else:
        columns = ("product", "new_ticker", "kind", "expiry", "old_isin", "new_isin", "old_price", "new_price")
        columns += ("old_marker", "new_marker", "old_size", "new_size")
    return Annex.of(columns, [_cells(line) for line in outcome.series])


def unadjusted_annex(outcome: Outcome) -> Annex | None:
    if not outcome.unadjusted:
        return None
    columns = (*_naming_columns(outcome.unadjusted[0]), "old_isin", "old_size")
    return Annex.of(columns, [_cells(line) for line in outcome.unadjusted])


def correction_annex(published: Outcome | None, corrected: Outcome | None) -> Annex | None:
    """Each series as it was at first, as it was published and as it is now."""
    pairs = paired_series(published, corrected)
    if not pairs:
        return None
    rows = []
    for series, was, now in pairs:
        row = {key: cell for key, cell in _cells(series).items() if key != "value" and not key.startswith("new_")}
        for prefix, line in (("published", was), ("corrected", now)):
            cells = _cells(line) if line else {}
            row |= {f"{prefix}_{key}": cells.get(f"new_{key}") for key in ("ticker", "price", "marker", "size", "isin")}
            row[f"{prefix}_value"] = cells.get("value")
        rows.append(row | {"original_ticker": row.pop("old_ticker", None)})
    spelt = pairs[0][0].old.parts is not None
    columns = ["original_ticker", *(() if spelt else _naming_columns(pairs[0][0]))]
    for key in ("ticker", "isin", "price", *(() if spelt else ("marker",)), "size", "value"):
        columns += [f"old_{key}"] if key == "isin" or (key == "price" and spelt) else []
        if key == "ticker" or any(row[f"published_{key}"] != row[f"corrected_{key}"] for row in rows):
            columns.append(f"published_{key}")
        columns.append(f"corrected_{key}")
    return Annex.of(columns, rows, corrects=True, withdraws=any(now is None for _, _, now in pairs))
