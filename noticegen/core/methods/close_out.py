"""The series end, and are settled in cash."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from noticegen.core.contracts.series import Restated, Series
from noticegen.core.events import Event
from noticegen.core.events.shares import CloseOut
from noticegen.core.findings import Finding
from noticegen.core.methods.base import Method

if TYPE_CHECKING:
    from noticegen.core.terms import Terms


class CloseOutMethod(Method):
    name = "close-out"
    is_implied = True
    closes_out = True

    def applies_to(self, event: type[Event]) -> bool:
        return issubclass(event, CloseOut)

    def series_faults(self, terms: "Terms", series: Series) -> Iterator[Finding]:
        if series.row.price is None:
            message = f"{series.label} has no settlement value. Give it in the price column; 0 if it is worthless."
            yield Finding.error("no-settlement-value", series.row.where.at("price"), message)

    def restate(self, terms: "Terms", series: Series) -> Restated:
        return Restated(series, None, series.row.price, closed_out=True)
