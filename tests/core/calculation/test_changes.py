import re

import pytest

from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events import EVENT_TYPES
from noticegen.core.notices.notice import NOTICE
from noticegen.core.values.keys import keys_of
from tests.samples import EVENTS, calculated, event, placeholder_isin, text_of

# A value for each key that is not the sample's. A new key needs one here.
OTHER = {
    "underlying": {"name": "Example Nord ASA"},
    "event": event("capital-repayment"),
    "fx": {"pair": "USD/NOK", "rate": "8"},
    "announcement_price": "80",
    "ex_date_provisional": "true",
    "subject_to": "approval",
    "adjustment_date": "2024-05-03",
    "without_open_interest": "leave",
    "record_date": "2024-05-08",
    "payment_date": "2024-05-21",
    "basket_isin": placeholder_isin(2),
    "new_symbol": "EXN",
    "new_marker": "Q",
    "series_url": "https://example.com",
    "products": ["options"],
    "price_basis": "close",
    "rounding": {"amount": "3"},
    "multiply_positions": "false",
    "closed": "2024-05-17",
    "open": "2024-05-18",
    "venue": "lse",
    "stage": "anticipated",
    "ex_date": "2024-05-08",
    "announcement": {"date": "2024-04-02"},
    "rule": "rule 1",
    "notes": "Mind this.",
    "footnotes": {"price": "Mind this."},
    "contacts": {"phone": "1"},
}
OTHER_OF_UNDERLYING = {
    "name": {"name": "Example Nord ASA"},
    "short_name": {"short_name": "Fjord"},
    "symbol": {"symbol": ["EXF", "EXFN"]},
    "currency": {"currency": "SEK"},
    "market": {"market": "XSTO"},
    "isin": {"isin": placeholder_isin(1)},
    "dividend_class": {"dividend_class": "extraordinary-only"},
    "dividend_threshold": {"dividend_class": "threshold", "dividend_threshold": "1%"},
    "shares_per_receipt": {"shares_per_receipt": "2"},
}


@pytest.fixture
def corrected(write):
    def run(earlier=None, **keys):
        write(name="first.yaml", **earlier or {})
        return calculated(write(corrects="first.yaml", reason="A slip.", **keys))

    return run


def names(result):
    return [change["what"] for change in result.to_dict()["changes"]]


@pytest.mark.parametrize(
    "name", [name for name, key in NOTICE.keys.items() if key.compared and name not in ("format", "effective_date")]
)
def test_correction_lists_a_change_to_any_key(corrected, name):
    result = corrected(**{name: OTHER[name]})
    assert {"underlying": "name", "event": "events", "fx": "rate"}.get(name, name) in names(result)
    assert "No figure has changed" not in text_of(result, "md")


@pytest.mark.parametrize("name", keys_of(Underlying))
def test_correction_lists_a_change_to_any_key_of_the_underlying(corrected, name):
    assert keys_of(Underlying)[name].attribute in names(corrected(underlying=OTHER_OF_UNDERLYING[name]))


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in EVENT_TYPES for name in EVENTS.get(kind, ())])
def test_correction_lists_a_change_to_any_key_of_an_event_even_before_there_is_a_factor(corrected, kind, name):
    other = {"company": {"name": "Example West ASA"}, "portion": "10%"}.get(name, "9")
    keys = {"stage": "anticipated", "price": None}
    result = corrected(keys | {"event": event(kind)}, event=event(kind, **{name: other}), **keys)
    assert [change for change in result.changes if re.match("9|10%|(name: )?Example West", str(change.now))]


def test_change_is_printed_under_its_label_with_only_the_part_that_differs(corrected):
    text = text_of(corrected(rounding={"price": "3"}, price_basis="close", ex_date="2024-05-08"), "md")
    for row in ("Rounding price: 2 price: 3", "Price basis VWAP Close", "Ex-date May 7, 2024 May 8, 2024"):
        assert row in text


def test_correction_that_changes_nothing_says_so(corrected):
    result = corrected(number="13/24", title="Once more")
    assert names(result) == []
    assert "No figure has changed" in text_of(result, "md")


def test_changes_are_paired_by_underlying_and_products_and_name_their_adjustment(corrected):
    options, futures = {"products": "options", "series": "series.csv"}, {"products": "futures", "method": "reduction"}
    earlier = {"adjustments": [options, futures], "series": None, "table": "EXF4L80"}
    result = corrected(
        earlier, **earlier | {"adjustments": [futures | {"event": event("dividend", amount="3")}, options]}
    )
    assert result.to_dict()["changes"] == [{"what": "dividend", "was": "2", "now": "3", "adjustment": 1}]


def test_series_that_is_gone_and_a_futures_new_price_are_changes(corrected, tmp_path):
    (tmp_path / "first.csv").write_text("ticker,price\nEXF4L80,\nEXF4X,86\n")
    changes = corrected({"series": "first.csv"}, table="ticker,price\nEXF4X,68\n").to_dict()["changes"]
    assert {"what": "EXF4L80", "was": "EXF4L78.13X", "now": None} in changes
    assert {"what": "EXF4X", "was": "83.99", "now": "66.41", "field": "new_price"} in changes


def test_declared_amount_and_second_event_have_their_own_rows(corrected):
    def keys(amount):
        second = event("dividend", amount=amount, currency="USD")
        return {"event": [event("split"), second], "fx": {"pair": "USD/NOK", "rate": "8"}}

    text = text_of(corrected(keys("0.10"), **keys("0.20")), "md")
    assert "Stated amount, event 2 USD 0.10 USD 0.20" in text
    assert "Dividend, event 2 NOK 0.80 NOK 1.60" in text
