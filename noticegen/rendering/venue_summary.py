"""A venue's rules as text: the earliest ones in full, then only what differs."""

import datetime
from collections.abc import Mapping

from noticegen.core.contracts.products import ProductRules, labels_of
from noticegen.core.notices.venue import Venue
from noticegen.core.values.rounding import Precision


def _of_product(rules: ProductRules) -> str:
    said = [f"{event}: {method}" for event, method in rules.methods.items()]
    return "; ".join([*said, *(["fair values deduct no dividends"] if rules.deducts_dividends is False else [])])


def _rules(venue: Venue) -> dict[str, str]:
    rounding = venue.rounding

    def decimals(options: Precision, futures: Precision) -> str:
        return str(options) if options == futures else f"options {options}, futures {futures}"

    return {
        "name": venue.name,
        "layout": venue.layout.base + (f", with {len(venue.layout.parts)} own parts" if venue.layout.parts else ""),
        "calendar": venue.market,
        "products": ", ".join(labels_of(venue.products)),
        "methods": "; ".join(f"{event}: {method}" for event, method in venue.methods.items()) or "ratio",
        **({"baskets": "always by deliverable"} if venue.baskets_by_deliverable else {}),
        **{name: _of_product(rules) for name, rules in venue.by_product.items()},
        "factor decimals": str(rounding.factor),
        "price decimals": decimals(rounding.of_price("option"), rounding.of_price("future")),
        "size decimals": decimals(rounding.of_size("option"), rounding.of_size("future")),
        "dividend futures": f"price decimals {rounding.of_price('dividend-future')}"
        if rounding.dividend_futures_price
        else "as futures",
        "theoretical size": f"decimals {rounding.theoretical_size}" if rounding.theoretical_size else "not used",
        "sizes stay": f"if they would grow by under {venue.keep_size_below:f}%" if venue.keep_size_below else "never",
        **({"sizes": "old price × old size / new price"} if venue.sizes_from_prices else {}),
        **({"standard size": f"{venue.standard_size:f}"} if venue.standard_size else {}),
        **({"splits": "by an exact divisor"} if venue.exact_divisor else {}),
        **({"minimum": "; ".join(f"{name}: {rule}" for name, rule in venue.minimum.items())} if venue.minimum else {}),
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


def summary(periods: Mapping[str, Mapping[datetime.date, Venue]]) -> str:
    """`periods` has the rules by what they apply to and by first date, starting with the general and earliest ones."""
    lines: list[str] = []
    general: Mapping[datetime.date, Venue] = {}
    for scope, dated in periods.items():
        shown: dict[str, str] = {}
        for date, venue in dated.items():
            usual = _rules(general[date]) if general else {}
            rules = {key: value for key, value in _rules(venue).items() if usual.get(key) != value}
            if differing := {key: value for key, value in rules.items() if shown.get(key) != value}:
                lines.append(", ".join(filter(None, (venue.id, scope, f"from {date}" if date.year > 1 else ""))))
                lines += [f"  {key:<22}{value}" for key, value in differing.items()]
            shown = rules
        general = general or dated
    return "\n".join(lines) + "\n"
