"""A record is what one notice published. It is read from the notice's JSON result, and is never calculated again."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.contract import Contract, Expiry
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.matching import ContractIndex
from noticegen.core.contracts.products import Product
from noticegen.core.contracts.rules import ContractRules
from noticegen.core.contracts.series import Row
from noticegen.core.contracts.underlying import Company, Underlying
from noticegen.core.events import EVENT_TYPES
from noticegen.core.ledger.names import Names
from noticegen.core.ledger.stored_rule import rule_from_json
from noticegen.core.methods.restatement import Restatement
from noticegen.core.methods.rule import Rule
from noticegen.core.notices.kind import LINKS, NoticeKind
from noticegen.core.notices.method_name import MethodName
from noticegen.core.notices.notice import number_key
from noticegen.core.values.money import Cash

Json = Mapping[str, Any]


def date_field(stated: Json, key: str) -> datetime.date | None:
    return datetime.date.fromisoformat(stated[key]) if stated.get(key) else None


def effective_day(kind: NoticeKind, stated: Json) -> datetime.date:
    """Return the first day on which contracts are traded under a notice's terms, from its JSON result.

    That is the ex-date of an adjustment. A notice that changes an earlier one goes out in the evening, and so holds
    from the next day, unless it states a day of its own.
    """
    date, ex_date = datetime.date.fromisoformat(stated["date"]), date_field(stated, "ex_date")
    if ex_date and not (kind.is_follow_up or kind.is_correction):
        return ex_date
    return date_field(stated, "effective_date") or max(date + datetime.timedelta(1), ex_date or date)


def notice_kind_of(stated: Json) -> NoticeKind:
    return NoticeKind.of(stated["stage"], stated.get("links") or [link for link in LINKS if stated.get(link)])


class Record:
    def __init__(self, stated: Json) -> None:
        self.stated = stated
        self.number: str = stated["number"] or ""
        self.date = datetime.date.fromisoformat(stated["date"])
        self.ex_date = date_field(stated, "ex_date")
        self.kind = notice_kind_of(stated)
        self.holds_from = effective_day(self.kind, stated)
        self.adjustments = [RecordedAdjustment(adjustment) for adjustment in stated["adjustments"]]

    @property
    def identity(self) -> tuple[object, ...]:
        """A value that is equal for two records of the same notice. A correction may have its notice's number."""
        return number_key(self.number), self.date, self.kind.name, self.stated.get("reason")

    @property
    def underlyings(self) -> list[Json]:
        """The name, symbols and ISIN of each adjustment's share, or of the one that a notice without an event names."""
        return self.stated.get("underlyings") or [each.stated["underlying"] for each in self.adjustments]

    @cached_property
    def entries(self) -> list[ContractChange]:
        """The changes that it published, each from the terms that members then held."""
        by_symbol = {each.stated["underlying"]["symbols"][0]: each for each in self.adjustments}
        entries = []
        for entry in self.stated["entries"]:
            # A correction also has entries for a share that it no longer adjusts.
            adjustment = by_symbol.get(entry["share"], self.adjustments[0])
            entries.append(adjustment.change_in(entry, date_field(entry, "holds_from")))
        return entries


def in_sending_order(earlier: Sequence[Record], later: Sequence[Record]) -> list[Record]:
    """Merge two lists of records. `later` keeps its order, and those that only `earlier` has go in by their dates."""
    joined, place = list(later), 0
    for record in earlier:
        identities = [other.identity for other in joined]
        if record.identity in identities:
            place = identities.index(record.identity) + 1
            continue
        while place < len(joined) and joined[place].date < record.date:
            place += 1
        joined.insert(place, record)
        place += 1
    return joined


class RecordedAdjustment:
    """One adjustment of a record, with its rule and its annex."""

    def __init__(self, stated: Json) -> None:
        self.stated = stated
        self.events: list[str] = stated["events"]
        self.adjusts = stated["method"] not in (MethodName.NONE, None)
        self.closes_out = stated["method"] == MethodName.CLOSE_OUT
        self.has_annex = bool(stated["series"] or stated["unadjusted"])

    @cached_property
    def rule(self) -> Rule:
        return rule_from_json(self.stated["rule"])

    @property
    def contract_rules(self) -> ContractRules:
        return self.rule.contracts

    @property
    def share(self) -> Underlying:
        return self.rule.contracts.share

    @property
    def new_underlying(self) -> Company | None:
        company = self.stated.get("new_underlying")
        return Company(**company) if company else None

    @property
    def is_split(self) -> bool:
        return any(EVENT_TYPES[event].changes_share_count_only for event in self.events)

    @cached_property
    def products(self) -> list[Product]:
        """The products that the adjustment names, and any others that its series have."""
        return [Product(**product) for product in self.stated["product_types"]]

    @cached_property
    def names(self) -> Names:
        return Names.of(self.stated)

    @cached_property
    def changes(self) -> list[ContractChange]:
        """The lines of its annex, with those of the unadjusted series last."""
        lines = self.stated["series"] + self.stated["unadjusted"]
        rule = self.rule if isinstance(self.rule, Restatement) else None
        return [self.change_in(line, self.contract_rules.ex_date, rule) for line in lines]

    @cached_property
    def listed(self) -> list[Contract]:
        """The contracts in its annex, as they were before the event."""
        return [change.old for change in self.changes]

    @cached_property
    def annex(self) -> ContractIndex:
        return ContractIndex(self.changes)

    @cached_property
    def annex_by_new_terms(self) -> ContractIndex:
        return ContractIndex(self.changes, by_new_terms=True)

    def change_in(self, line: Json, day: datetime.date | None, rule: Restatement | None = None) -> ContractChange:
        """Return the change that a line of the annex, or an entry, stands for. It undoes `ContractChange.to_dict`."""
        share = self.share
        old = self._contract_in(line, "old", share.code)
        new = None
        if line["new_ticker"]:
            new = self._contract_in(line, "new", self.contract_rules.successor_code or share.code)
        old_price, new_price = _number(line["old_price"]), _number(line["new_price"])
        row = Row(
            ticker=old.ticker,
            price=old_price if old.is_future else _number(line.get("settlement_price")),
            underlying=old.underlying,
            new_isin=line["new_isin"],
            new_ticker=line.get("stated_ticker"),
        )
        multiplier = Fraction(line.get("position_multiplier") or self.stated["position_multiplier"])
        paid = _number(line.get("equalisation"))
        return ContractChange(
            share=share,
            holds_from=day,
            row=row,
            old=old,
            new=new,
            old_futures_price=old_price if old.is_future else None,
            new_futures_price=new_price if old.is_future and new else None,
            multiplier=int(multiplier) if multiplier.denominator == 1 else multiplier,
            cash=None if paid is None else Cash(paid, share.currency),
            settlement=None if new else new_price,
            volatility=_number(line.get("volatility")),
            rule=rule,
        )

    def _contract_in(self, line: Json, side: str, share: str) -> Contract:
        rules, kind, ticker = self.contract_rules, ContractKind(line["kind"]), line[f"{side}_ticker"]
        basket = line.get(f"{side}_deliverable")
        return Contract(
            ticker=ticker,
            kind=kind,
            product=self._product_called(line["product"], kind),
            strike=None if kind.is_future else Decimal(line[f"{side}_price"]),
            marker=line[f"{side}_marker"],
            size=_number(line[f"{side}_size"]),
            underlying=line[f"{side}_symbol"],
            share=share,
            isin=line[f"{side}_isin"],
            expiry=Expiry(*map(int, line["expiry"].split("-"))) if line["expiry"] else None,
            parts=rules.tickers.parts_of(ticker, [line[f"{side}_symbol"]], rules.markers),
            basket=Deliverable.from_text(basket, line.get("currency") or rules.share.currency) if basket else None,
        )

    def _product_called(self, label: str, kind: ContractKind) -> Product:
        usual = Product.of_kind(kind)
        called = [product for product in self.products if (product.label, product.is_future) == (label, kind.is_future)]
        return min(called, key=lambda product: (not product.is_known, product.type != usual.type), default=usual)


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
