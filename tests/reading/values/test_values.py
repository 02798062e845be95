"""The parsers of numbers, amounts and dates."""

import datetime
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from noticegen.core.values.money import Money
from noticegen.reading.values import codes, currencies, numbers
from noticegen.reading.values.dates import parse_date, parse_expiry
from noticegen.reading.values.text import BadValue


@pytest.mark.parametrize(
    ("text", "figure", "currency"),
    [
        ("1.30", "1.30", None),
        ("1,30", "1.30", None),
        ("0,165", "0.165", None),
        ("1.300", "1.300", None),
        ("1,300.50", "1300.50", None),
        ("1.300,50", "1300.50", None),
        ("1\u00a0300,5", "1300.5", None),
        ("1'300.5", "1300.5", None),
        ("nok 1.30", "1.30", "NOK"),
        ("1,30 NOK", "1.30", "NOK"),
        ("£0.68", "0.68", "GBP"),
        ("68p", "68", "GBX"),
        ("GBp 68", "68", "GBX"),
    ],
)
def test_amount_keeps_its_digits(text, figure, currency):
    amount = numbers.parse_money(text)
    assert (str(amount.figure), amount.currency) == (figure, currency)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("1,300", "could be 1.3 or 1300"),
        ("gbp 1", "pounds or pence"),
        ("kr 1", "NOK, SEK or DKK"),
        ("1e3", "not a"),
        ("NaN", "not a number"),
        ("1 30", "not a number"),
        ("(2)", "negative"),
        ("1" * 31, "limit of 30 digits"),
    ],
)
def test_invalid_or_ambiguous_amount_is_refused(text, says):
    with pytest.raises(BadValue, match=says):
        numbers.parse_money(text)


@pytest.mark.parametrize(
    "text",
    [
        *("2016-12-14", "14.12.2016", "14/12/2016", "12/14/2016", "14 December 2016", "Dec 14, 2016", "14-Dec-16"),
        *("Wednesday, 14th December 2016", "onsdag 14. desember 2016", "2016-12-14 00:00:00"),
    ],
)
def test_each_accepted_form_of_a_date_gives_the_same_day(text):
    assert parse_date(text) == datetime.date(2016, 12, 14)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("07/05/2024", "2024-05-07 or 2024-07-05"),
        ("Monday 14 December 2016", "is a Wednesday"),
        ("2023-02-29", "does not exist"),
        ("14.12.16", "four-digit year"),
    ],
)
def test_invalid_or_ambiguous_date_is_refused(text, says):
    with pytest.raises(BadValue, match=says):
        parse_date(text)


@given(st.decimals(0, 10**12, places=2), st.sampled_from([",.", ".,", " ,", " .", "'."]))
def test_number_survives_any_separators(value, marks):
    assert numbers.parse_money(f"{value:,}".translate(str.maketrans(",.", marks))) == Money(Decimal(value))


@given(
    st.dates(datetime.date(1970, 1, 1), datetime.date(2199, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d %B %Y", "%b %d, %Y", "%A %d %B %Y", "%a, %B %d %Y"]),
)
def test_date_survives_any_accepted_form(date, form):
    assert parse_date(date.strftime(form)) == date


PIECES = [*"0123456789.,-/ %£p'(²٣", "NOK", "May", "Dec", "Monday", "2024", "th", "\u00a0", "9" * 40]


@pytest.mark.parametrize(
    "parse",
    [
        *(numbers.parse_money, numbers.parse_whole, numbers.parse_percentage, numbers.parse_proportion),
        *(parse_date, parse_expiry, codes.parse_isin, currencies.parse_pair, codes.parse_email),
    ],
)
@given(text=st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | st.text())
def test_any_text_gives_a_value_or_our_own_error(parse, text):
    with suppress(BadValue):
        assert parse(text) is not None


def test_deliverable_reads_back_as_it_is_printed_where_capitals_would_change_its_letters():
    deliverable = numbers.parse_deliverable("1 \u03b078")
    assert numbers.parse_deliverable(str(deliverable)) == deliverable
