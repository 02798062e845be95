"""This module describes a venue's rules as text, for `noticegen venues`."""

import datetime
from collections.abc import Mapping

from noticegen.core.contracts.products import ProductRules, labels_of
from noticegen.core.notices.venue import Venue
from noticegen.core.values.rounding import Precision


def _product_rules(rules: ProductRules) -> str:
    texts = [f"{event}: {method}" for event, method in rules.methods.items()]
    if rules.deducts_dividends is False:
        texts.append("fair values deduct no dividends")
    return "; ".join(texts)


def _rules_by_label(venue: Venue) -> dict[str, str]:
    """Return the text of each rule. The rules that few venues have are left out where they do not apply."""
    rounding = venue.rounding

    def decimals(options: Precision, futures: Precision) -> str:
        return str(options) if options == futures else f"options {options}, futures {futures}"

    rules = {
        "name": venue.name,
        "layout": venue.layout.base + (f", with {len(venue.layout.parts)} own parts" if venue.layout.parts else ""),
        "calendar": venue.market,
        "products": ", ".join(labels_of(venue.products)),
        "methods": "; ".join(f"{event}: {method}" for event, method in venue.methods.items()) or "ratio",
        "baskets": "always by deliverable" if venue.baskets_by_deliverable else None,
        **{name: _product_rules(rules) for name, rules in venue.by_product.items()},
        "factor decimals": str(rounding.factor),
        "price decimals": decimals(rounding.of_price("option"), rounding.of_price("future")),
        "size decimals": decimals(rounding.of_size("option"), rounding.of_size("future")),
        "dividend futures": f"price decimals {rounding.of_price('dividend-future')}"
        if rounding.dividend_futures_price
        else "as futures",
        "theoretical size": f"decimals {rounding.theoretical_size}" if rounding.theoretical_size else "not used",
        "sizes stay": f"if they would grow by under {venue.keep_size_below:f}%" if venue.keep_size_below else "never",
        "sizes": "old price × old size / new price" if venue.sizes_from_prices else None,
        "standard size": f"{venue.standard_size:f}" if venue.standard_size else None,
        "splits": "by an exact divisor" if venue.exact_divisor else None,
        "minimum": "; ".join(f"{name}: {rule}" for name, rule in venue.minimum.items()) or None,
        "equalisation payment": "yes" if venue.equalisation_payment else "no",
        "whole-number splits": "multiply positions" if venue.multiply_positions else "change the size",
        "dividend class": venue.dividend_class or "no default",
        "name of class full": venue.full_class_name or "none",
        "cum price": venue.price_basis,
        "FIRDS segments": ", ".join(venue.segments) or "not known",
        "tickers": venue.tickers.name,
        "markers": str(venue.markers),
        "factor symbol": venue.symbol("factor"),
        "rule references": "; ".join(f"{name}: {rule.text}" for name, rule in venue.rules.items()) or "not known",
        "dates": venue.date_format,
    }
    return {label: text for label, text in rules.items() if text is not None}


def summary(periods: Mapping[str, Mapping[datetime.date, Venue]]) -> str:
    """Return the general rules in full, followed by only what differs at a later date or in a narrower scope.

    `periods` has the rules for each scope, such as "contracts in EUR", by the date from which they hold. The general
    scope comes first, and each scope starts at `date.min`.
    """
    lines: list[str] = []
    general = next(iter(periods.values()))
    for scope, dated in periods.items():
        previous: dict[str, str] = {}
        for date, venue in dated.items():
            rules = _rules_by_label(venue)
            if dated is not general:
                rules = _differing(rules, _rules_by_label(general[date]))
            if changed := _differing(rules, previous):
                since = f"from {date}" if date > datetime.date.min else ""
                lines.append(", ".join(filter(None, (venue.id, scope, since))))
                lines += [f"  {label:<22}{text}" for label, text in changed.items()]
            previous = rules
    return "\n".join(lines) + "\n"


def _differing(rules: Mapping[str, str], others: Mapping[str, str]) -> dict[str, str]:
    return {label: text for label, text in rules.items() if others.get(label) != text}
