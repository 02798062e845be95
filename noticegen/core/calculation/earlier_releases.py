"""This module makes a record from the JSON result of an earlier release, which has no rules and no entries.

The notice is calculated once more for that. Where this release arrives at other figures, the published ones win.
"""

from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.stored_results import differences_from_stored
from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.markers import Letters, Versions
from noticegen.core.contracts.products import TYPES, Product
from noticegen.core.contracts.rules import ContractRules
from noticegen.core.contracts.schemes import PRODUCT_CODES, SCHEMES
from noticegen.core.contracts.tickers import root_of
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.ledger.record import Json, date_field, notice_kind_of
from noticegen.core.ledger.stored_rule import formula_from_text, rule_to_json
from noticegen.core.methods.ratio_rule import RatioRule
from noticegen.core.methods.rule import Rule
from noticegen.core.notices.method_name import MethodName
from noticegen.core.notices.notice import Notice
from noticegen.core.values.findings import NoticeError
from noticegen.core.values.rounding import Precision, Rounding

_FIGURE_FIELDS = ("underlying", "method", "factor", "strike_divisor", "position_multiplier", "figures", "sizes")


def is_record(stored: Json) -> bool:
    return "entries" in stored


def as_record(stored: Json, notice: Notice | None) -> Json:
    """Return an old result with the fields of a record. `notice` is read from its inputs, if they can still be read."""
    try:
        result = calculate(notice) if notice else None
    except NoticeError:
        result = None
    if result and not any(differences_from_stored(result, stored)):
        return result.to_dict()
    calculated = result.to_dict()["adjustments"] if result else []
    adjustments = [_upgraded_adjustment(stored, each, calculated, notice) for each in stored["adjustments"]]
    kind = notice_kind_of(stored)
    entries = []
    if kind.gives_figures and not (kind.is_correction or kind.lists_new_series):  # Its entries are then its lines.
        for adjustment in adjustments:
            share = {"share": adjustment["underlying"]["symbols"][0], "currency": adjustment["currency"]}
            entries += [{**share, "holds_from": stored["ex_date"], **line} for line in adjustment["series"]]
    return {**stored, "adjustments": adjustments, "entries": entries}


def _upgraded_adjustment(
    stored: Json, published: Json, calculated: Iterable[Json], notice: Notice | None
) -> dict[str, Any]:
    """Return a published adjustment with the rule, the products and the fields of its lines that it lacks."""
    agreeing = (
        each for each in calculated if all(each[key] == published[key] for key in _FIGURE_FIELDS if key in published)
    )
    if same := next(agreeing, None):
        rule, products = same["rule"], same["product_types"]
    else:
        rules = _contract_rules(stored, published, notice)
        rule = rule_to_json(_rule_from_figures(published, rules) if notice else Rule(contracts=rules))
        products = list(map(asdict, rules.products))
    lines = {key: [_upgraded_line(line, published) for line in published[key]] for key in ("series", "unadjusted")}
    return {**published, **lines, "rule": rule, "product_types": products}


def _upgraded_line(line: Json, adjustment: Json) -> Json:
    """Return a line of an annex with the fields that later releases added."""
    own = adjustment["underlying"]["symbols"]
    successor = (adjustment.get("new_underlying") or {}).get("symbol")
    symbols = [*own, successor] if successor else own

    def symbol_in(ticker: str | None) -> str | None:
        if not ticker:
            return None
        root = root_of(ticker, symbols)
        starts = [symbol for symbol in symbols if root.startswith(symbol) and not line.get("old_deliverable")]
        return max(starts, key=len, default=own[0] if root == ticker else root)

    added = {"old_symbol": symbol_in(line["old_ticker"]), "new_symbol": symbol_in(line["new_ticker"])}
    return {"product": "", "position_multiplier": adjustment["position_multiplier"], **added, **line}


def _contract_rules(stored: Json, published: Json, notice: Notice | None) -> ContractRules:
    """Return the rules in the notice's inputs, or else just enough to read the tickers of its annex."""
    share, symbols = published["underlying"], tuple(published["underlying"]["symbols"])
    adjustments = notice.adjustments if notice else ()
    if on_share := [each.contract_rules for each in adjustments if each.underlying.symbols == symbols]:
        labels = published.get("products", ())
        return max(on_share, key=lambda rules: any(product.label in labels for product in rules.products))
    lines = published["series"] + published["unadjusted"]
    has_versions = any(line["old_marker"].isdigit() for line in lines)
    is_osi = any(SCHEMES["osi"].may_name_series_on(line["old_ticker"], symbols) for line in lines)
    gross_return = published["method"] == MethodName.REDUCTION
    unknown = Precision(0)
    return ContractRules(
        share=Underlying(name=share["name"], symbols=symbols, isin=share["isin"], currency=published["currency"]),
        ex_date=date_field(stored, "ex_date"),
        year=int((stored["ex_date"] or stored["date"])[:4]),
        products=tuple(Product.usual(name, gross_return) for name in TYPES if name != "option" or not gross_return),
        tickers=PRODUCT_CODES if has_versions else SCHEMES["osi" if is_osi else "nordic"],
        markers=Versions() if has_versions else Letters(()),
        rounding=Rounding(factor=unknown, price=unknown, size=unknown),
        sizes={},
        has_table=bool(lines),
    )


def _rule_from_figures(published: Json, rules: ContractRules) -> Rule:
    """Return a ratio rule if the published factor gives the published sizes, or else one that restates nothing."""
    is_plain_ratio = published["method"] in (MethodName.RATIO, MethodName.REPLACEMENT) and published["factor"]
    if not is_plain_ratio or "theoretical_size" in published["figures"]:
        return Rule(contracts=rules)
    factor, multiplier = Decimal(published["factor"]), int(published["position_multiplier"])
    rule = RatioRule(
        contracts=rules,
        new_price=formula_from_text(f"old_price * {factor}"),
        new_size=None if multiplier > 1 else formula_from_text(f"old_size / {factor}"),
        multiplier=multiplier,
        only_ordinary=True,
    )
    sizes = [size for size in published["sizes"] if size["new_size"] and "kind" not in size]
    gives_its_sizes = all(
        rule.size_for(Decimal(s["old_size"]), ContractKind.OPTION) == Decimal(s["new_size"]) for s in sizes
    )
    return rule if sizes and gives_its_sizes else Rule(contracts=rules)
