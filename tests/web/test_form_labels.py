"""The form prints the keys that a finding mentions under their labels, and changes no other word."""

import pytest

from noticegen.core.values.findings import Finding, Where
from noticegen.core.values.message import THIS_KEY, mention
from noticegen.web.form_fields import Field, field_and_text


def shown(finding):
    root = Field("section", "", "", main=[Field("text", "price", "Cum price")])
    return field_and_text(root, finding, "event.yaml")[1]


AT_PRICE = Where("event.yaml", 3, "price")


@pytest.mark.parametrize(
    ("text", "in_file", "in_form"),
    [
        ("raise " + mention("underlying.symbol"), "raise underlying.symbol", "Raise “Symbol”"),
        ("set " + mention("stage", "new-series"), "set stage: new-series", "Set “Stage” to “New series”"),
        ("use " + mention("method", "ratio"), "use method: ratio", "Use “Method” set to “Ratio”"),
        (THIS_KEY + "is empty.", "is empty.", "This is empty."),
    ],
)
def test_each_front_end_prints_a_key_in_its_own_way(text, in_file, in_form):
    finding = Finding.error("bad-value", AT_PRICE, text)
    assert (finding.message, shown(finding)) == (in_file, in_form)


def test_users_text_that_looks_like_a_key_is_left_alone():
    company = "Add sizes to price_trades, stage: final. Remove the key Ltd"
    finding = Finding.warning("shared-price", AT_PRICE, f"{company} needs " + mention("price_trades") + ".")
    assert shown(finding) == f"{company} needs “Trades for the VWAP”."
