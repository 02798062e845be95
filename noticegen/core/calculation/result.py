"""A result is a calculated notice. This module also writes its JSON form."""

import datetime
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract
from noticegen.core.contracts.products import Product, labels_of
from noticegen.core.contracts.series import Series
from noticegen.core.contracts.underlying import Company, Underlying
from noticegen.core.ledger.amendment import Amendment
from noticegen.core.ledger.record import Record, RecordedAdjustment
from noticegen.core.ledger.stored_rule import rule_to_json
from noticegen.core.methods.close_out import CloseOutTerms
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.rule import Rule
from noticegen.core.methods.sizes import SizeChange
from noticegen.core.methods.terms import Terms
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.kind import LINKS
from noticegen.core.notices.notice import Notice
from noticegen.core.notices.override import Override
from noticegen.core.values.findings import Finding
from noticegen.core.values.keys import Kind
from noticegen.core.values.rounding import printed_or_none
from noticegen.core.values.stated import as_stated

FORMAT = 1
CALCULATION = 2
"""Raise this whenever a correction to the code makes it give other figures for a notice that has been published."""


AsLines = Callable[[Iterator[dict[str, str | None]]], object]
"""A function that collects the lines of an annex for the JSON result. By default they become a list."""


def iso(date: datetime.date | None) -> str | None:
    return date.isoformat() if date else None


@dataclass(frozen=True)
class Outcome:
    """The calculation of one adjustment, or of the part of it that takes one method."""

    terms: Terms
    listed: tuple[Series, ...]
    """The series as the table lists them."""
    sizes: tuple[SizeChange, ...] = ()
    series: tuple[ContractChange, ...] = ()
    """The changes to the series that are adjusted."""
    unadjusted: tuple[ContractChange, ...] = ()
    adjustment_index: int = 0
    """The index of its adjustment among the notice's adjustments."""
    undoes: "Outcome | None" = None
    """In a reversal, the outcome that is reversed. `sizes` and `series` then lead back from its terms."""
    published: RecordedAdjustment | None = None
    """The adjustment as an earlier notice published it, if this release would calculate other figures."""

    @property
    def adjustment(self) -> Adjustment:
        return self.terms.adjustment

    @property
    def adjusts(self) -> bool:
        return self.terms.adjusts

    @property
    def restates(self) -> bool:
        """Whether the series continue with new terms."""
        return self.terms.restates

    @property
    def closes_out(self) -> bool:
        return isinstance(self.terms, CloseOutTerms)

    @property
    def gives_new_series(self) -> bool:
        """Whether the restated contracts are new series, with the next marker and with ISINs of their own."""
        return isinstance(self.terms.rule, Restatement) and self.terms.rule.gives_new_series

    @property
    def contracts(self) -> list[Contract]:
        return [series.contract for series in self.listed]

    @property
    def changes(self) -> tuple[ContractChange, ...]:
        """A change for each listed series, including those that are not adjusted."""
        return (self.series + self.unadjusted) or tuple(map(self.terms.rule.unchanged, self.listed))

    @property
    def sizes_in_use(self) -> list[SizeChange]:
        """The sizes that a restated series has, or all the sizes if no series are listed."""
        if not self.adjustment.rows:
            return list(self.sizes)
        used = {(line.old.marker, line.old.size) for line in self.series if line.old.is_ordinary}
        return [size for size in self.sizes if (size.old_marker, size.old_size) in used]

    @property
    def decided_sizes(self) -> list[SizeChange]:
        if not self.adjustment.override:
            return []
        return [size for size in self.sizes_in_use if size.calculated_size is not None]

    @property
    def override(self) -> Override | None:
        """The adjustment's override, if it replaces a figure of these products."""
        return self.adjustment.override if self.terms.calculated_factor or self.decided_sizes else None

    @property
    def products(self) -> list[Product]:
        """The products that the adjustment names, and any others that its series have."""
        return list(dict.fromkeys(chain(self.adjustment.venue.products, (each.product for each in self.contracts))))

    @property
    def new_underlying(self) -> Company | None:
        return self.adjustment.contract_rules.underlying_after if self.adjusts else None

    def to_dict(self, gives_figures: bool = True, as_lines: AsLines = list) -> dict[str, Any]:
        terms, adjustment, underlying = self.terms, self.adjustment, self.adjustment.underlying
        rule = terms.rule if gives_figures else Rule(contracts=replace(adjustment.contract_rules, has_table=False))
        # The PDF of a notice without figures does not carry its table.
        products = self.products if gives_figures or self.undoes else adjustment.venue.products
        return {
            "underlying": _identifiers(underlying),
            "currency": underlying.currency,
            "events": [event.type for event in adjustment.events],
            "adjustment_date": iso(adjustment.adjustment_date),
            "record_date": iso(adjustment.record_date),
            "payment_date": iso(adjustment.payment_date),
            "basket_isin": adjustment.basket_isin,
            "method": str(terms.name) or None,
            "factor": printed_or_none(terms.factor.figure) if terms.factor else None,
            **self._override_as_dict(),
            "position_multiplier": str(terms.multiplier),
            "strike_divisor": terms.written_divisor,
            "products": list(labels_of(adjustment.venue.products)),
            "ex_date_provisional": adjustment.ex_date_provisional,
            "subject_to": adjustment.subject_to,
            "new_underlying": asdict(self.new_underlying) if self.new_underlying else None,
            "terms": [{"type": event.type, **as_stated(event)} for event in adjustment.events],
            "figures": {name: printed_or_none(quantity.figure) for name, quantity in terms.figures().items()},
            "sizes": [size.to_dict() for size in self.sizes],
            "series": as_lines(map(ContractChange.to_dict, self.series)),
            "unadjusted": as_lines(map(ContractChange.to_dict, self.unadjusted)),
            "product_types": list(map(asdict, products)),
            "baskets_only": adjustment.is_for_baskets,
            "rule": rule_to_json(rule),
        }

    def _override_as_dict(self) -> dict[str, object]:
        if not self.override:
            return {}
        calculated = self.terms.calculated_factor or self.terms.factor
        return {
            "calculated_factor": printed_or_none(calculated.figure) if calculated else None,
            "override": {"by": self.override.by, "reason": self.override.reason},
        }


@dataclass(frozen=True)
class Change:
    """One difference from an earlier notice. `field` is set where `what` is a series."""

    what: str
    was: str | None
    now: str | None
    field: str | None = None
    adjustment: int | None = None
    """The number of the adjustment, counted from 1, if the notice has several."""
    label: str = ""
    """The name under which a notice prints it."""
    kind: Kind = "text"
    units: tuple[str, str] = ("", "")
    """The units of `was` and `now`. Each is a currency, a per cent sign or empty."""
    subject: str = ""
    """The share of that adjustment, and its products if the share has several."""

    def to_dict(self) -> dict[str, object]:
        entry: dict[str, object] = {"what": self.what, "was": self.was, "now": self.now}
        if self.field not in (None, "new_ticker"):
            entry["field"] = self.field
        if self.adjustment:
            entry["adjustment"] = self.adjustment
        return entry


@dataclass(frozen=True)
class Result:
    notice: Notice
    outcomes: tuple[Outcome, ...]
    findings: tuple[Finding, ...] = ()
    linked: Mapping[str, "Result"] = field(default_factory=dict)
    """The results of the notices that it corrects, updates or reverses, under those three keys."""
    changes: tuple[Change, ...] = ()
    """The differences from the notice that it replaces."""
    earlier: tuple[Record, ...] = ()
    """The records of all the notices that it names, directly or through others, in their order of sending."""
    entries: tuple[ContractChange, ...] = ()
    """The changes that it makes to the contracts that members hold."""
    amendment: Amendment = field(default_factory=Amendment)
    """In a correction or a reversal, how later notices affect its entries."""

    @cached_property
    def record(self) -> Record:
        return Record(self.to_dict())

    @property
    def replaced(self) -> "Result | None":
        """The result of the notice that this one replaces."""
        return self.linked.get(self.notice.kind.replaces or "") if self.notice.replaced else None

    def to_dict(self, as_lines: AsLines = list) -> dict[str, Any]:
        """Return the JSON result. With `as_lines=iter`, a writer gets the long lists as iterators and saves memory."""
        notice = self.notice
        return {
            "format": FORMAT,
            "venue": notice.venue.id,
            "number": notice.number,
            "date": iso(notice.date),
            "stage": notice.stage,
            "ex_date": iso(notice.ex_date),
            "follows": [reference.text for reference in notice.follows],
            **{link: notice.linked[link].number if link in notice.linked else None for link in LINKS},
            "effective_date": iso(notice.effective_date),
            "reason": notice.reason,
            **_fields_without_event(notice),
            "adjustments": [outcome.to_dict(notice.kind.gives_figures, as_lines) for outcome in self.outcomes],
            "links": list(notice.linked),
            "since": [record.number for record in self.amendment.since],
            "entries": as_lines(map(_entry_as_dict, self.entries)),
            "changes": [change.to_dict() for change in self.changes],
            "findings": [
                {"check": finding.check, "level": finding.level, "message": finding.message}
                for finding in self.findings
                if finding.level != "note"
            ],
        }


def _identifiers(share: Underlying) -> dict[str, Any]:
    return {"name": share.name, "symbols": list(share.symbols), "isin": share.isin}


def _fields_without_event(notice: Notice) -> dict[str, Any]:
    """Return what a notice without an event states in the place of adjustments."""
    if notice.kind.has_event:
        return {}
    underlyings = [_identifiers(share) for share in notice.underlyings]
    return {"title": notice.title, "notes": list(notice.notes), "underlyings": underlyings}


def _entry_as_dict(change: ContractChange) -> dict[str, str | None]:
    return {
        "share": change.share.symbols[0],
        "currency": change.share.currency,
        "holds_from": iso(change.holds_from),
        **change.to_dict(),
        "cash": printed_or_none(change.cash.amount) if change.cash else None,
    }
