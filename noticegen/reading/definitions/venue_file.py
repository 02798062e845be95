"""This module reads a venue file with those that it extends, and picks the rules for a date, market and currency.

Later settings override earlier ones. The order is by file, starting with the one that extends no other. Within a file,
the top level and the dated changes come first, then their settings for the currency, and last those for the market.

Where a venue's published rules can be understood in two ways, the file has the second "reading" under `unsure`.
"""

import datetime
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files as package_files

from noticegen.core.contracts.markers import Letters, Markers, NoMarkers, Versions
from noticegen.core.contracts.products import GROSS_RETURN, TYPES, Product, ProductRules
from noticegen.core.contracts.schemes import PRODUCT_CODES, SCHEMES, SPELT_OUT, TickerScheme
from noticegen.core.events import EVENT_TYPES
from noticegen.core.methods.choice import methods_of
from noticegen.core.notices.venue import (
    DEFAULT_SYMBOLS,
    RULE_CASES,
    Contact,
    Layout,
    OtherReading,
    Venue,
    named_contacts,
)
from noticegen.core.values.findings import Finding, NoticeError, Where, quoted, refusal, suggestion
from noticegen.core.values.keys import as_key
from noticegen.core.values.rounding import Rounding
from noticegen.reading.definitions.cross_checks import cross_check
from noticegen.reading.definitions.finding_collector import FindingCollector
from noticegen.reading.definitions.validation import unknown_key_errors, validate
from noticegen.reading.definitions.venue_assets import ASSETS
from noticegen.reading.definitions.venue_keys import SETTINGS, VENUE_FILE
from noticegen.reading.definitions.yaml_tree import Map, parse_yaml
from noticegen.reading.files import Files
from noticegen.reading.limits import LINKED_FILES, YAML_BYTES
from noticegen.reading.values.codes import parse_market
from noticegen.reading.values.currencies import parse_currency
from noticegen.reading.values.products import stated_products
from noticegen.reading.values.stated import StatedValues
from noticegen.reading.values.text import BadValue, decode

BUILT_IN = ("lse", "nasdaq", "eurex", "occ", "hkex")
LAYOUTS = ("lse", "nasdaq")
_NOT_INHERITED_BY_ANOTHER_EXCHANGE = (
    "contacts", "signature", "offices", "website", "logo", "colour", "disclaimer",
    "rulebook", "rules", "full_class_name", "segments", "adjustment_time",
)  # fmt: skip


@dataclass(frozen=True)
class Layer:
    """One file in a chain of `extends`."""

    name: str
    stated: StatedValues
    tree: Map

    @property
    def changes(self) -> list[StatedValues]:
        return sorted(self.stated.many("changes", StatedValues), key=_first_day)

    def unsure(self, date: datetime.date) -> list[StatedValues]:
        """Return the entries of `unsure` that apply on this date. Each is another possible reading of the rules."""
        return [entry for entry in self.stated.many("unsure", StatedValues) if _first_day(entry) <= date]

    def periods(self, date: datetime.date, reading: StatedValues | None) -> list[StatedValues]:
        """Return the top level and the changes up to this date, and then `reading` if it is in this file's `unsure`."""
        changes = [change for change in self.changes if _first_day(change) <= date]
        readings = [entry for entry in self.unsure(date) if entry is reading]
        return [self.stated, *changes, *readings]


def _settings(periods: list[StatedValues], market: str, currency: str) -> Iterator[StatedValues]:
    """Yield the settings of these periods that apply to a market and a currency. Later ones override earlier ones."""
    yield from periods
    yield from (period.named("currencies", StatedValues).get(currency.lower(), StatedValues()) for period in periods)
    yield from (period.named("markets", StatedValues).get(market.lower(), StatedValues()) for period in periods)


@dataclass(frozen=True)
class VenueFile:
    """A venue's rules for all dates, markets and currencies. `layers` starts with the file that extends no other."""

    layers: tuple[Layer, ...]
    layout: Layout
    assets: dict[tuple[str, str], object]
    """Each logo and font, by the name of the venue file that names it and the path that it has there."""

    @property
    def id(self) -> str:
        own = self.layers[-1]
        return own.stated.text("id") or posixpath.splitext(posixpath.basename(own.name))[0]

    @property
    def market(self) -> str:
        return next((layer.stated.text("market") for layer in reversed(self.layers) if "market" in layer.stated), "")

    def change_dates(self) -> list[datetime.date]:
        return sorted({_first_day(change) for layer in self.layers for change in layer.changes})

    def with_own_rules(self, group: str) -> list[str]:
        """Return the markets or the currencies that have rules of their own. `group` says which of the two."""
        periods = (period for layer in self.layers for period in (layer.stated, *layer.changes))
        return sorted({name.upper() for period in periods for name in period.named(group, StatedValues)})

    def latest(self, market: str = "") -> Venue:
        return self.on(datetime.date.max, market or self.market)

    def other_readings(self, date: datetime.date, market: str, currency: str) -> Iterator[OtherReading]:
        """Yield the rules as they would be under each entry of `unsure`.

        An entry has no effect on a key that an extending file states, which is how a user settles the question.
        """
        for entry in (entry for layer in self.layers for entry in layer.unsure(date)):
            keys = (key for setting in _settings([entry], market, currency) for key in _dotted_keys(setting))
            yield OtherReading(tuple(dict.fromkeys(keys)), self.on(date, market, currency, entry))

    def on(self, date: datetime.date, market: str, currency: str = "", reading: StatedValues | None = None) -> Venue:
        """Return the rules for an adjustment on this date. `reading` is an entry of `unsure` to apply as well."""
        values = StatedValues(symbols={})
        for layer in self.layers:
            if layer.stated.get("name") not in (None, values.get("name")):
                # Another exchange must not sign with the address of the one it extends, nor cite its rules.
                values = values.only(lambda key: key not in _NOT_INHERITED_BY_ANOTHER_EXCHANGE)
            for setting in _settings(layer.periods(date, reading), market, currency):
                self._apply(layer, setting, values)
        missing = [key for key in ("name", "markers") if key not in values]
        if not self.market:
            missing.append("market")
        missing += [f"rounding.{key}" for key in ("factor", "price", "size") if key not in values.section("rounding")]
        if missing:
            places = self.layers[-1].tree.places()
            raise NoticeError(Finding.missing(places[key], "Add it, or start with extends: lse.") for key in missing)
        markers = _markers(values.many("markers", str))
        return values.build(
            Venue,
            id=self.id,
            layout=self.layout,
            market=self.market,
            rounding=values.section("rounding").build(Rounding),
            markers=markers,
            tickers=self._scheme(values.one("tickers", str), markers),
        )

    def _scheme(self, stated: str | None, markers: Markers) -> TickerScheme:
        if isinstance(markers, Letters):
            return SCHEMES[stated] if stated else SPELT_OUT
        if stated == SPELT_OUT.name:
            message = f"{stated} tickers end in a letter, but markers is {markers}. List letters, or use product-code."
            raise refusal("contradiction", self.layers[-1].tree.places()["tickers"], message)
        return SCHEMES[stated] if stated and not SCHEMES[stated].encode_terms else PRODUCT_CODES

    def _apply(self, layer: Layer, setting: StatedValues, values: StatedValues) -> None:
        """Merge one group of settings into `values`. Most keys replace the inherited value, but some add to it."""
        for key in setting:
            if key == "rounding":
                values[key] = StatedValues(values.section(key) | setting.section(key))
            elif key in ("closed", "open"):
                other = "open" if key == "closed" else "closed"
                days = setting.many(key, datetime.date)
                values[key] = (*values.many(key, datetime.date), *days)
                values[other] = tuple(day for day in values.many(other, datetime.date) if day not in days)
            elif key in ("symbols", "rules", "by_product", "methods", "minimum"):
                inherited, named = values.named(key, object), _by_name(key, setting)
                if "demerger" in named:  # A rule for all demergers also replaces an inherited one for some of them.
                    inherited.pop("valued-demerger", None)
                replaces_all = key == "rules" and "all" in named
                values[key] = named if replaces_all else inherited | named
            elif key == "products":
                values[key] = _products(setting.many(key, StatedValues), layer)
            elif key == "contacts":
                values[key] = named_contacts(setting.many(key, Contact))
            elif key in ASSETS:
                values[key] = self.assets[layer.name, setting.text(key)]
            elif key in SETTINGS.keys:
                values[key] = setting[key]


def _first_day(change: StatedValues) -> datetime.date:
    return change.one("from", datetime.date) or datetime.date.min


def _dotted_keys(setting: StatedValues) -> Iterator[str]:
    """Yield the name of each value that a group of settings states, such as `rounding.size`."""
    for key in setting.only(SETTINGS.keys.__contains__):
        if key == "rounding":
            yield from (f"{key}.{name}" for name in setting.section(key))
        elif SETTINGS.keys[key].shape == "named":
            yield from (f"{key}.{name}" for name in _by_name(key, setting))
        else:
            yield key


def _by_name(key: str, setting: StatedValues) -> dict[str, object]:
    """Return the values under a key, with the names of events, products and methods spelt as the core spells them."""
    if key == "symbols":
        return setting.named(key, object)
    if key == "by_product":
        return {_hyphenated(name): _product_rules(rules) for name, rules in setting.named(key, ProductRules).items()}
    if key == "methods":
        return {_hyphenated(name): _method(method) for name, method in setting.named(key, str).items()}
    return {_hyphenated(name): value for name, value in setting.named(key, object).items()}


def _hyphenated(key: str) -> str:
    return key.replace("_", "-")


def _products(entries: tuple[StatedValues, ...], layer: Layer) -> tuple[Product, ...]:
    try:
        return stated_products(entries)
    except BadValue as error:
        raise refusal(error.check, layer.tree.places()["products"], error.text) from None


def _method(name: str) -> str:
    return _hyphenated(as_key(name))


def _product_rules(rules: ProductRules) -> ProductRules:
    return replace(rules, methods={_hyphenated(event): _method(method) for event, method in rules.methods.items()})


def _markers(words: tuple[str, ...]) -> Markers:
    if len(words[0]) == 1:
        return Letters(tuple(map(str.upper, words)))
    return NoMarkers() if words[0].lower() == "none" else Versions()


def read_venue(reference: str, files: Files, beside: str, named_at: Where) -> VenueFile:
    """Read the built-in venue or the venue file that the file `beside` names as `reference`."""
    layers: list[Layer] = []
    while True:
        layers.insert(0, layer := _read_layer(reference, files, beside, named_at))
        if "extends" not in layer.stated:
            break
        reference, beside, named_at = layer.stated.text("extends"), layer.name, layer.tree.wheres["extends"]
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


def _read_layer(reference: str, files: Files, beside: str, named_at: Where) -> Layer:
    if is_built_in(reference):
        return _built_in(as_key(reference))
    name = files.beside(beside, reference)
    try:
        content = files.read(name, YAML_BYTES, named_at)
    except NoticeError:
        if re.search(r"[./\\]", reference):
            raise
        if installed := files.installed_venue(reference):
            files.contents_read |= {files.beside(beside, path): content for path, content in installed.items()}
            return _read_layer(reference, files, beside, named_at)
        message = (
            f"{quoted(reference)} is neither a built-in venue nor a file. {suggestion(as_key(reference), BUILT_IN)}"
        )
        raise refusal("bad-value", named_at, message) from None
    return _parse_layer(name, content, files.label(name), files.is_from_pdf)


@cache
def _built_in(name: str) -> Layer:
    content = (package_files("noticegen") / "venues" / f"{name}.yaml").read_bytes()
    return _parse_layer(name, content, f"{name} (built in)")


def _parse_layer(name: str, content: bytes, label: str, is_trusted: bool = True) -> Layer:
    """Parse and check one venue file. A trusted one, built in or from a PDF, is not checked for ambiguous values."""
    collector = FindingCollector()
    tree = parse_yaml(content, label, collector.findings)
    stated = validate(VENUE_FILE, tree, collector)
    if stated is None or collector.findings:
        raise NoticeError(collector.findings)
    findings = [finding for node in _setting_nodes(tree) for finding in _check_settings(node)]
    if not is_trusted:
        findings += cross_check(VENUE_FILE, tree, None)
    if findings:
        raise NoticeError(findings)
    return Layer(name, stated, tree)


def _setting_nodes(node: Map) -> Iterator[Map]:
    """Yield this mapping, and each one below it that can have settings."""
    yield node
    nested = node.entries("changes") + node.entries("unsure")
    nested += node.get("markets", {}).values()
    nested += node.get("currencies", {}).values()
    for inner in nested:
        yield from _setting_nodes(inner)


def _check_settings(node: Map) -> Iterator[Finding]:
    if "colour" in node.wheres and "colour" not in node:
        message = 'no colour is given, since a # starts a comment. Put the colour in quotes, as "#7a1f2b".'
        yield Finding.error("bad-value", node.wheres["colour"], message)
    yield from unknown_key_errors(node.get("symbols"), DEFAULT_SYMBOLS)
    yield from unknown_key_errors(node.get("rules"), ("all", *EVENT_TYPES))
    yield from unknown_key_errors(node.get("by_product"), (GROSS_RETURN, *TYPES))
    yield from unknown_key_errors(node.get("minimum"), [name for name, event in EVENT_TYPES.items() if event.pays_cash])
    for rules in (node, *node.get("by_product", {}).values()):
        yield from _check_methods(rules.get("methods"))
    for key, parse in (("markets", parse_market), ("currencies", parse_currency)):
        for name in node.get(key, ()):
            try:
                parse(name.upper())
            except BadValue as error:
                yield error.finding_at(node[key].wheres[name])
    markers = [marker.upper() for marker in node["markers"]] if isinstance(node.get("markers"), list) else []
    mixes_in_a_word = len(markers) > 1 and any(len(marker) > 1 for marker in markers)
    if mixes_in_a_word or len(markers) > len(set(markers)):
        message = (
            f"{quoted(', '.join(markers))} must be different letters. List each once, or write just version or none."
        )
        yield Finding.error("bad-value", node.wheres["markers"], message)


def _check_methods(node: Map | None) -> Iterator[Finding]:
    yield from unknown_key_errors(node, (*EVENT_TYPES, *RULE_CASES))
    for name, method in (node or {}).items():
        event = EVENT_TYPES.get(RULE_CASES.get(_hyphenated(name), _hyphenated(name)))
        fitting = [method.name for method in methods_of(event)] if event else []
        if node and fitting and as_key(method) not in map(as_key, fitting):
            message = f"{quoted(method)} does not apply to the event {_hyphenated(name)}. Use {' or '.join(fitting)}."
            yield Finding.error("bad-value", node.wheres[name], message)


def _layout(layers: list[Layer], files: Files) -> Layout:
    """Return the last built-in layout that the files name, with the template parts of the folders named after it."""
    layout = Layout(LAYOUTS[0])
    for layer in layers:
        if "layout" not in layer.stated:
            continue
        if as_key(layer.stated.text("layout")) in LAYOUTS:
            layout = Layout(as_key(layer.stated.text("layout")))
            continue
        folder, where = files.beside(layer.name, layer.stated.text("layout")), layer.tree.wheres["layout"]
        parts = {}
        for name in files.below(folder, ".j2"):
            label = files.label(name)
            parts[posixpath.relpath(name, folder)] = (label, decode(files.read(name, YAML_BYTES, where), label))
        if not parts:
            message = f"{quoted(where.value)} is neither lse, nasdaq, nor a folder with .j2 files. Check the path."
            raise refusal("no-file", where, message)
        layout = Layout(layout.base, {**layout.parts, **parts})
    return layout
