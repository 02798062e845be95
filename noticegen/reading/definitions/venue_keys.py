"""The keys of a venue file."""

import re
from typing import Annotated

from pydantic import Field

from noticegen.reading.definitions.models import (
    ONE_OR_MORE,
    Contacts,
    Date,
    DividendClass,
    FilePath,
    Flag,
    Format,
    Market,
    PriceBasis,
    RoundingKeys,
    Rule,
    Section,
    Text,
    Texts,
    key,
    one_of,
    scalar,
)
from noticegen.reading.values import codes
from noticegen.reading.values.text import BadValue


def _matching(pattern: str, complaint: str) -> tuple[object, ...]:
    def parse(text: str) -> str:
        plain = codes.parse_text(text)
        if len(plain) > 60 or not re.fullmatch(pattern, plain):
            raise BadValue(text, complaint)
        return plain

    return scalar(parse)


Notation = Annotated[
    str,
    *_matching(
        r"[A-Za-z]+(_[A-Za-z0-9]+)?(\^[A-Za-z0-9]+)?",
        "is not a symbol. Write letters, then any _subscript and ^superscript, as P_cum^vwap.",
    ),
]
DateFormat = Annotated[
    str,
    *_matching(
        r"(?=.*D)(?=.*M)(?=.*YYYY)(DD?(?!D)|Month|Mon|MM(?!M)|YYYY|[ ,./-])+",
        "is not a date format. Combine D or DD, Month, Mon or MM, and YYYY, as: D Month YYYY.",
    ),
]
NumberFormat = Annotated[
    str,
    *_matching(
        r"[^{}]*\{N+\}[^{}]*(\{(YY|YYYY)\}[^{}]*)?|[^{}]*\{(YY|YYYY)\}[^{}]*\{N+\}[^{}]*",
        "is not a number format. Use {N} or {NNN} once, and {YY} or {YYYY} for the year, as '{YYYY}/{NNN}'.",
    ),
]
Marker = Annotated[
    str, *_matching(r"[A-Za-z]|(?i:versions?)", "is not a marker. List single letters, or write version.")
]


class SettingKeys(Section):
    name: Text | None = key("The exchange's name")
    heading: Text | None = key("What it calls a notice")
    number_label: Text | None = key("The words before the number, in the nasdaq layout")
    number_format: NumberFormat | None = key("How the desk numbers notices")
    date_format: DateFormat | None = key("How dates are written")
    products: Annotated[Texts, Field(min_length=1)] | None = key("What is adjusted, in words")
    rounding: RoundingKeys | None = key("Decimals")
    markers: Annotated[list[Marker], Field(min_length=1), *ONE_OR_MORE] | None = key("Letters in order, or version")
    price_basis: PriceBasis | None = key("What the cum price is")
    dividend_class: DividendClass | None = key("The class of an underlying that states none")
    full_class_name: Text | None = key("What the venue calls the class full")
    multiply_positions: Flag | None = key("Whether whole-number splits multiply positions")
    equalisation_payment: Flag | None = key("Whether a payment settles what rounding takes from an option's size")
    adjustment_time: Text | None = key("The time after which series are adjusted, if not the close")
    new_isins: Annotated[str, *one_of("with-notice", "separate-notice", "unstated")] | None = key("How ISINs follow")
    futures_trade_by_trade: Flag | None = key("Whether futures prices are rounded for each trade")
    symbols: dict[str, Notation] | None = key("The symbols of the formulas")
    rulebook: Rule | None = key("The document that rule references point into")
    rules: dict[str, Rule] | None = key("Rule references by event type, or under all")
    contacts: Contacts | None = key("Whom members can ask")
    signature: Texts | None = key("The lines that sign a notice")
    offices: Texts | None = key("Postal addresses")
    website: Annotated[str, *scalar(codes.parse_website)] | None = key("The exchange's website")
    logo: FilePath | None = key("A PNG, JPEG or SVG file")


class PeriodKeys(SettingKeys):
    markets: dict[str, SettingKeys] | None = key("What differs for the shares of one market, by MIC")


class ChangeKeys(PeriodKeys):
    start: Date = Field(alias="from", description="The first adjustment date that the change applies to")


class VenueKeys(PeriodKeys):
    format: Format | None = key("The version of this format")
    id: Text | None = key("The venue's short name in results and member lists; the file's name when left out")
    extends: FilePath | None = key("A built-in venue or a venue file, of which this one states the differences")
    layout: FilePath | None = key("lse, nasdaq, or a folder of template parts")
    market: Market | None = key("The MIC of the trading calendar of an underlying that states none")
    changes: list[ChangeKeys] | None = key("What changes from a date on")
