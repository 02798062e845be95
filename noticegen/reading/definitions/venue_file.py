"""Venue files: following `extends`, and picking the rules for a date and a market."""

import datetime
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files as package_files
from operator import itemgetter
from typing import Any

from noticegen.core.contracts.markers import Letters, Markers, NoMarkers, Versions
from noticegen.core.contracts.products import GROSS_RETURN, TYPES, Product, ProductRules
from noticegen.core.contracts.schemes import PRODUCT_CODES, SCHEMES, SPELT_OUT, TickerScheme
from noticegen.core.events import EVENT_TYPES
from noticegen.core.methods.choice import methods_of
from noticegen.core.notices.venue import DEFAULT_SYMBOLS, RULE_CASES, Layout, Venue, named_contacts
from noticegen.core.values.findings import Finding, NoticeError, Where, quoted, refusal, suggestion
from noticegen.core.values.keys import as_key
from noticegen.core.values.rounding import Rounding
from noticegen.reading.definitions.doubts import doubts
from noticegen.reading.definitions.faults import Faults
from noticegen.reading.definitions.validation import Stated, unknown_names, validate
from noticegen.reading.definitions.venue_assets import ASSETS
from noticegen.reading.definitions.venue_keys import SETTINGS, VENUE_FILE
from noticegen.reading.definitions.yaml_tree import Map, parse_yaml
from noticegen.reading.files import Files
from noticegen.reading.limits import LINKED_FILES, YAML_BYTES
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.products import stated_products
from noticegen.reading.values.text import BadValue, decode

BUILT_IN = ("lse", "nasdaq", "eurex", "occ", "hkex")
LAYOUTS = ("lse", "nasdaq")
_IDENTITY = (
    *("contacts", "signature", "offices", "website", "logo", "disclaimer"),
    *("rulebook", "rules", "full_class_name", "segments", "adjustment_time"),
)


@dataclass(frozen=True)
class Layer:
    """One file of a chain of `extends`."""

    name: str
    keys: Stated
    tree: Map

    @property
    def changes(self) -> list[Stated]:
        return sorted(self.keys.get("changes", ()), key=itemgetter("from"))

    def settings(self, date: datetime.date, market: str, currency: str = "") -> Iterator[Stated]:
        """What applies, weakest first: the top level, the changes so far, then the same for the currency and market."""
        periods = [self.keys, *(change for change in self.changes if change["from"] <= date)]
        yield from periods
        yield from (period.get("currencies", {}).get(currency.lower(), {}) for period in periods)
        yield from (period.get("markets", {}).get(market.lower(), {}) for period in periods)


@dataclass(frozen=True)
class VenueFile:
    """A venue with all its dates. `layers` starts with the file that extends no other."""

    layers: tuple[Layer, ...]
    layout: Layout
    assets: dict[tuple[str, str], object]
    """By the venue file that names each, and its path there."""

    @property
    def id(self) -> str:
        own = self.layers[-1]
        return own.keys.get("id") or posixpath.splitext(posixpath.basename(own.name))[0]

    @property
    def market(self) -> str:
        return next((layer.keys["market"] for layer in reversed(self.layers) if "market" in layer.keys), "")

    def change_dates(self) -> list[datetime.date]:
        return sorted({change["from"] for layer in self.layers for change in layer.changes})

    def special(self, group: str) -> list[str]:
        """The markets, or the currencies, that have rules of their own."""
        periods = (period for layer in self.layers for period in (layer.keys, *layer.changes))
        return sorted({name.upper() for period in periods for name in period.get(group, ())})

    def latest(self, market: str = "") -> Venue:
        return self.on(datetime.date.max, market or self.market)

    def on(self, date: datetime.date, market: str, currency: str = "") -> Venue:
        values: dict[str, Any] = {"rounding": {}, "symbols": {}}
        for layer in self.layers:
            if layer.keys.get("name") not in (None, values.get("name")):
                # Another exchange must not sign with the address of the one it extends, nor cite its rules.
                values = {key: value for key, value in values.items() if key not in _IDENTITY}
            for setting in layer.settings(date, market, currency):
                self._apply(layer, setting, values)
        lacking = [key for key in ("name", "markers") if key not in values] + ([] if self.market else ["market"])
        lacking += [f"rounding.{key}" for key in ("factor", "price", "size") if key not in values["rounding"]]
        if lacking:
            places = self.layers[-1].tree.places()
            raise NoticeError(Finding.missing(places[key], "Add it, or start with extends: lse.") for key in lacking)
        values["rounding"] = Rounding(**values["rounding"])
        values["tickers"] = self._scheme(values.get("tickers"), values["markers"])
        return Venue(id=self.id, layout=self.layout, market=self.market, **values)

    def _scheme(self, stated: str | None, markers: Markers) -> TickerScheme:
        if isinstance(markers, Letters):
            return SCHEMES[stated] if stated else SPELT_OUT
        if stated == SPELT_OUT.name:
            message = f"{stated} tickers end in a letter, but markers is {markers}. List letters, or use product-code."
            raise refusal("contradiction", self.layers[-1].tree.places()["tickers"], message)
        return SCHEMES[stated] if stated and not SCHEMES[stated].spells_series else PRODUCT_CODES

    def _apply(self, layer: Layer, setting: Stated, values: dict[str, Any]) -> None:
        for key, value in setting.items():
            if key in ("rounding", "symbols"):
                values[key] = values[key] | value
            elif key in ("closed", "open"):
                other = "open" if key == "closed" else "closed"
                values[key] = (*values.get(key, ()), *value)
                values[other] = tuple(day for day in values.get(other, ()) if day not in value)
            elif key == "rules":
                kept = {} if "all" in value else values.get(key, {})
                values[key] = kept | {_hyphenated(name): rule for name, rule in value.items()}
            elif key == "products":
                values[key] = _products(value, layer)
            elif key == "by_product":
                values[key] = values.get(key, {}) | {_hyphenated(name): _rules(rules) for name, rules in value.items()}
            elif key in ("methods", "minimum"):
                rules = {_hyphenated(name): _method(rule) if key == "methods" else rule for name, rule in value.items()}
                values[key] = values.get(key, {}) | rules
            elif key == "markers":
                values[key] = _markers(value)
            elif key == "contacts":
                values[key] = named_contacts(value)
            elif key in ASSETS:
                values[key] = self.assets[layer.name, value]
            elif key in SETTINGS.keys:
                values[key] = value


def _hyphenated(key: str) -> str:
    return key.replace("_", "-")


def _products(entries: tuple[Stated, ...], layer: Layer) -> tuple[Product, ...]:
    try:
        return stated_products(entries)
    except BadValue as error:
        raise refusal(error.check, layer.tree.places()["products"], error.text) from None


def _method(name: str) -> str:
    return _hyphenated(as_key(name))


def _rules(rules: ProductRules) -> ProductRules:
    return replace(rules, methods={_hyphenated(event): _method(method) for event, method in rules.methods.items()})


def _markers(words: tuple[str, ...]) -> Markers:
    if len(words[0]) == 1:
        return Letters(tuple(map(str.upper, words)))
    return NoMarkers() if words[0].lower() == "none" else Versions()


def read_venue(reference: str, files: Files, beside: str, named_at: Where) -> VenueFile:
    layers: list[Layer] = []
    while True:
        layers.insert(0, layer := _layer(reference, files, beside, named_at))
        if "extends" not in layer.keys:
            break
        reference, beside, named_at = layer.keys["extends"], layer.name, layer.tree.wheres["extends"]
        if len(layers) >= LINKED_FILES:
            message = f"{quoted(reference)} leads in a circle, or through over {LINKED_FILES} files. Extend another."
            raise refusal("limit", named_at, message)
    assets = {
        (layer.name, node[key].strip()): read(files, layer.name, node.wheres[key])
        for layer in layers
        for node in _setting_nodes(layer.tree)
        for key, read in ASSETS.items()
        if key in node
    }
    return VenueFile(tuple(layers), _layout(layers, files), dict(assets))


def is_built_in(reference: str) -> bool:
    return as_key(reference) in BUILT_IN


def _layer(reference: str, files: Files, beside: str, named_at: Where) -> Layer:
    if is_built_in(reference):
        return _built_in(as_key(reference))
    name = files.beside(beside, reference)
    try:
        content = files.read(name, YAML_BYTES, named_at)
    except NoticeError:
        if re.search(r"[./\\]", reference):
            raise
        if installed := files.installed_venue(reference):
            files.seen |= {files.beside(beside, path): content for path, content in installed.items()}
            return _layer(reference, files, beside, named_at)
        message = (
            f"{quoted(reference)} is neither a built-in venue nor a file. {suggestion(as_key(reference), BUILT_IN)}"
        )
        raise refusal("bad-value", named_at, message) from None
    return _parsed(name, content, files.label(name), files.were_issued)


@cache
def _built_in(name: str) -> Layer:
    return _parsed(name, (package_files("noticegen") / "venues" / f"{name}.yaml").read_bytes(), f"{name} (built in)")


def _parsed(name: str, content: bytes, label: str, is_settled: bool = True) -> Layer:
    faults = Faults()
    tree = parse_yaml(content, label, faults.findings)
    keys = validate(VENUE_FILE, tree, faults)
    if keys is None or faults.findings:
        raise NoticeError(faults.findings)
    findings = [finding for node in _setting_nodes(tree) for finding in _faults(node)]
    if findings := findings + ([] if is_settled else list(doubts(VENUE_FILE, tree, None))):
        raise NoticeError(findings)
    return Layer(name, keys, tree)


def _setting_nodes(node: Map) -> Iterator[Map]:
    yield node
    for inner in (
        *node.entries("changes"),
        *node.get("markets", {}).values(),
        *node.get("currencies", {}).values(),
    ):
        yield from _setting_nodes(inner)


def _faults(node: Map) -> Iterator[Finding]:
    yield from unknown_names(node.get("symbols"), DEFAULT_SYMBOLS)
    yield from unknown_names(node.get("rules"), ("all", *EVENT_TYPES))
    yield from unknown_names(node.get("by_product"), (GROSS_RETURN, *TYPES))
    yield from unknown_names(node.get("minimum"), [name for name, event in EVENT_TYPES.items() if event.pays_cash])
    for rules in (node, *node.get("by_product", {}).values()):
        yield from _method_faults(rules.get("methods"))
    for market in node.get("markets", ()):
        if not re.fullmatch(r"[a-z0-9]{4}", market):
            message = f"{quoted(market)} is not a market identifier code (MIC). Write four characters, as XOSL."
            yield Finding.error("bad-value", node["markets"].wheres[market], message)
    for currency in node.get("currencies", ()):
        try:
            parse_currency(currency.upper())
        except BadValue as error:
            yield Finding.error(error.check, node["currencies"].wheres[currency], error.text)
    markers = [marker.upper() for marker in node["markers"]] if isinstance(node.get("markers"), list) else []
    if len(markers) > len(set(markers)) or (len(markers) > 1 and max(map(len, markers)) > 1):
        message = (
            f"{quoted(', '.join(markers))} must be different letters. List each once, or write just version or none."
        )
        yield Finding.error("bad-value", node.wheres["markers"], message)


def _method_faults(node: Map | None) -> Iterator[Finding]:
    yield from unknown_names(node, (*EVENT_TYPES, *RULE_CASES))
    for name, method in (node or {}).items():
        event = EVENT_TYPES.get(RULE_CASES.get(_hyphenated(name), _hyphenated(name)))
        fitting = [method.name for method in methods_of(event)] if event else []
        if node and fitting and as_key(method) not in map(as_key, fitting):
            message = f"{quoted(method)} does not apply to a {_hyphenated(name)}. Use {' or '.join(fitting)}."
            yield Finding.error("bad-value", node.wheres[name], message)


def _layout(layers: list[Layer], files: Files) -> Layout:
    layout = Layout(LAYOUTS[0])
    for layer in layers:
        if "layout" not in layer.keys:
            continue
        if as_key(layer.keys["layout"]) in LAYOUTS:
            layout = Layout(as_key(layer.keys["layout"]))
            continue
        folder, where = files.beside(layer.name, layer.keys["layout"]), layer.tree.wheres["layout"]
        parts = {}
        for name in files.below(folder, ".j2"):
            label = files.label(name)
            parts[posixpath.relpath(name, folder)] = (label, decode(files.read(name, YAML_BYTES, where), label))
        if not parts:
            message = f"{quoted(where.value)} is neither lse, nasdaq, nor a folder with .j2 files. Check the path."
            raise refusal("no-file", where, message)
        layout = Layout(layout.base, {**layout.parts, **parts})
    return layout
