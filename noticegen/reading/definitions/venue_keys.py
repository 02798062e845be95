"""This module declares the keys of a venue file.

The fields of `Venue` are its settings. They can stand at the top level, in a change from some date on, and within
either of those for one market or one currency.
"""

from dataclasses import replace

from noticegen.core.notices.notice import FORMAT_KEY
from noticegen.core.notices.venue import Venue
from noticegen.core.values.keys import Key, Section, keys_of
from noticegen.reading.values.stated import StatedValues

SETTINGS = Section("Setting", keys_of(Venue))
_PERIOD = {
    **SETTINGS.keys,
    "markets": Key(SETTINGS, "Markets", "What differs for the shares of one market, by MIC", shape="named"),
    "currencies": Key(SETTINGS, "Currencies", "What differs for contracts in one currency", shape="named"),
}
_START = Key("date", "From", "The first adjustment date that the change applies to", required=True)
VENUE_FILE = Section(
    "Venue",
    {
        **_PERIOD,
        "format": FORMAT_KEY,
        "id": Key("text", "Id", "The venue's short name in results and member lists; the file's name when left out"),
        "extends": Key("path", "Extends", "A built-in venue or a venue file, of which this one states the differences"),
        "layout": Key("path", "Layout", "lse, nasdaq, or a folder of template parts"),
        "market": Key("market", "Market", "The MIC of the trading calendar of an underlying that states none"),
        "changes": Key(
            Section("Change", {**_PERIOD, "from": _START}, StatedValues),
            "Changes",
            "What changes from a date on",
            shape="list",
        ),
        "unsure": Key(
            Section("Reading", {**_PERIOD, "from": replace(_START, required=False)}, StatedValues),
            "Unsure",
            "Other readings of the rules, each written like a change",
            shape="list",
        ),
    },
)
