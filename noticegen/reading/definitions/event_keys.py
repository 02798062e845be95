"""The keys of the event file. Reading, the JSON Schema and the starter files all come from these models."""

import operator
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationInfo, create_model

from noticegen.core.events import EVENT_TYPES, Event
from noticegen.core.findings import Finding
from noticegen.core.notice import STAGES
from noticegen.reading.definitions.models import (
    ONE_OR_MORE,
    AlreadyReported,
    Amount,
    AmountOrZero,
    Contacts,
    Count,
    Currency,
    Date,
    DividendClass,
    Faults,
    FilePath,
    Flag,
    Format,
    Markdown,
    Market,
    Percentage,
    PriceBasis,
    Quotient,
    RoundingKeys,
    Rule,
    Section,
    Share,
    Symbol,
    Text,
    Texts,
    Url,
    key,
    one_of,
    or_just,
    scalar,
)
from noticegen.reading.definitions.yaml_tree import Map
from noticegen.reading.limits import ADJUSTMENTS, EVENTS
from noticegen.reading.values import codes
from noticegen.reading.values.text import BadValue

parse_event_type = codes.choice(*EVENT_TYPES)


class CompanyKeys(Section):
    name: Text = Field(description="The company's name")
    symbol: Symbol | None = key("Its symbol")


class EventKeys(Section):
    type: str
    resolved_by: Text | None = key("Who decided, as: the board")
    description: Text | None = key("What the company calls it, as: quarterly dividend")


_TERM_TYPES: dict[str, Any] = {
    "amount": Amount,
    "amount_or_zero": AmountOrZero,
    "count": Count,
    "portion": Percentage,
    "share": Share,
    "company": Annotated[CompanyKeys, *or_just("name")],
    "text": Text,
}


def _keys_of(event: type[Event]) -> type[EventKeys]:
    fields: dict[str, Any] = {"type": (Annotated[str, *one_of(event.type)], Field(description="The kind of event"))}
    fields |= {name: (_TERM_TYPES[term.kind] | None, key(term.help)) for name, term in event.terms().items()}
    if any(term.kind.startswith("amount") for term in event.terms().values()):
        fields["currency"] = (Currency | None, key("The currency of the amounts, if not the underlying's"))
    return create_model(event.__name__, __base__=EventKeys, **fields)


EVENT_KEYS = {name: _keys_of(event) for name, event in EVENT_TYPES.items()}


def _has_a_type(node: Any, info: ValidationInfo) -> Any:
    if not isinstance(node, Map):
        raise ValueError("must have keys of its own, as {type: dividend, amount: 1.30}.")
    faults = info.context
    assert isinstance(faults, Faults)
    where = node.places()["type"]
    try:
        if isinstance(node.get("type"), str):
            parse_event_type(node["type"])
            return node
        faults.add(Finding.error("missing-key", where, f"is missing. Use one of: {', '.join(EVENT_TYPES)}."))
    except BadValue as error:
        faults.add(Finding.error(error.check, where, str(error)))
    raise AlreadyReported


if TYPE_CHECKING:
    AnyEvent = EventKeys
else:
    # The tags cannot be mistaken for keys when an error's path is followed through the file.
    AnyEvent = Annotated[
        reduce(operator.or_, (Annotated[keys, Tag(f"<{name}>")] for name, keys in EVENT_KEYS.items())),
        Discriminator(lambda node: f"<{parse_event_type(node['type'])}>"),
        BeforeValidator(_has_a_type),
    ]


class UnderlyingKeys(Section):
    name: Text | None = key("The company's full name")
    short_name: Text | None = key("The name used after the first mention")
    symbol: Annotated[list[Symbol], Field(min_length=1), *ONE_OR_MORE] | None = key(
        "The symbol that tickers start with"
    )
    currency: Currency | None = key("The currency of prices and contracts; GBX for pence")
    market: Market | None = key("The MIC of the trading calendar, if not the venue's")
    isin: Annotated[str, *scalar(codes.parse_isin)] | None = key("The share's ISIN")
    dividend_class: DividendClass | None = key("Which dividends are adjusted for")
    dividend_threshold: Percentage | None = key("In class threshold: the part of the price not adjusted for, as 10%")
    shares_per_receipt: Count | None = key("For depositary receipts: the shares that one receipt represents")


class FxKeys(Section):
    pair: Annotated[tuple[str, str], *scalar(codes.parse_pair)] = Field(description="USD/NOK: one USD costs rate NOK")
    rate: Quotient | None = key("The exchange rate")
    source: Text | None = key("Who publishes the rate, and when")


class FollowsKeys(Section):
    number: Text = Field(description="The earlier notice's number")
    url: Url | None = key("Where it can be read")


class AnnouncementKeys(Section):
    date: Date | None = key("The day of the company's announcement")
    url: Url | None = key("Where it can be read")
    quote: Text | None = key("The company's own words")


class AdjustmentKeys(Section):
    underlying: UnderlyingKeys | None = key("The share or receipt")
    event: Annotated[list[AnyEvent], Field(min_length=1, max_length=EVENTS), *ONE_OR_MORE] | None = key(
        "One event, or a list of events with one ex-date"
    )
    fx: FxKeys | None = key("The exchange rate, for amounts in another currency")
    price: Amount | None = key("The cum price")
    price_trades: FilePath | None = key("Instead of price: a table of price and volume")
    sizes: dict[str, Count] | None = key("Contract sizes before the adjustment, by marker, as {standard: 100, X: 103}")
    series: FilePath | None = key("The table of series, which gives the annex")
    products: Annotated[Texts, Field(min_length=1)] | None = key("What is adjusted, in words, if not the venue's list")
    ex_date_provisional: Flag | None = key('true for "on or about"')
    subject_to: Text | None = key("A condition, as: approval by the general meeting")
    adjustment_date: Date | None = key("If not the last trading day before the ex-date")
    price_basis: PriceBasis | None = key("What the cum price is, if not as on the venue")
    method: Annotated[str, *one_of("ratio", "reduction", "basket", "replacement", "close-out")] | None = key(
        "How to adjust, if not by ratio"
    )
    rounding: RoundingKeys | None = key("Decimals, if not the venue's")
    multiply_positions: Flag | None = key("Whether a whole-number split multiplies positions, if not as on the venue")
    without_open_interest: Annotated[str, *one_of("adjust", "leave")] | None = key("What to do with unheld series")
    new_symbol: Symbol | None = key("A symbol that replaces the old one in the tickers")
    new_marker: Symbol | None = key("A marker for all adjusted series, instead of the next one")
    series_url: Url | None = key("Where the new series are published")


class NoticeKeys(AdjustmentKeys):
    """One adjustment notice."""

    format: Format | None = key("The version of this format")
    venue: FilePath | None = key("lse, nasdaq, eurex, or the path of a venue file")
    number: Text | None = key("The notice's number; next for the desk's next; may be left out while drafting")
    date: Date | None = key("The notice's date")
    stage: Annotated[str, *one_of(*STAGES)] | None = key("How far the event has come")
    follows: Annotated[list[Annotated[FollowsKeys, *or_just("number")]], *ONE_OR_MORE] | None = key(
        "The numbers of earlier notices on this event"
    )
    ex_date: Date | None = key("The first day on which the share trades without the entitlement")
    adjustments: Annotated[list[AdjustmentKeys], Field(min_length=1, max_length=ADJUSTMENTS)] | None = key(
        "Several adjustments in one notice; each takes what it lacks from the top level"
    )
    announcement: AnnouncementKeys | None = key("The company's statement that the notice rests on")
    title: Text | None = key("Replaces the generated title")
    rule: Rule | None = key("Replaces the venue's rule reference")
    notes: Annotated[list[Markdown], *ONE_OR_MORE] | None = key("Extra paragraphs, in Markdown")
    footnotes: dict[str, Markdown] | None = key("Footnotes in Markdown, by the key whose figure they explain")
    contacts: Contacts | None = key("Whom members can ask, if not the venue's contacts")
    corrects: FilePath | None = key("The event file of the notice that this one corrects")
    reason: Text | None = key("The reason for a correction or a cancellation")
    accept: dict[str, Text] | None = key("Findings that were looked at and accepted, as {check-name: reason}")
    specimen: Flag | None = key("true marks every page as a specimen")


REQUIRED = ("venue", "date", "stage")
REQUIRED_OF_UNDERLYING = ("name", "symbol", "currency")


def json_schema() -> dict[str, Any]:
    schema = NoticeKeys.model_json_schema()
    # The models leave these optional, so that a file without one is still checked in full.
    schema["$defs"]["UnderlyingKeys"]["required"] = list(REQUIRED_OF_UNDERLYING)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "noticegen event file",
        "required": list(REQUIRED),
        "anyOf": [{"required": ["underlying", "event"]}, {"required": ["adjustments"]}],
    }
