"""The history that the ledger's docstrings use: the factors 0.95 and 0.90, and a correction of the first to 0.94."""

import datetime
from decimal import Decimal

import pytest

from noticegen.core.contracts.series import Row
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.values.findings import NoticeError
from tests.core.ledger.test_rare_histories import Venue
from tests.samples import event


@pytest.fixture(scope="module")
def venue():
    venue = Venue()
    venue.adjust(event("stated-factor", factor="0.95"), "ticker,size\nEXA7F80,100\nEXA7F,100\n")
    venue.adjust(event("stated-factor", factor="0.90"), "ticker,size\nEXA7F76.00X,105\nEXA7FX,105\n")
    venue.amend("corrects", 1, event=event("stated-factor", factor="0.94"))
    return venue


def restated(venue, ticker, after_notice, is_trade_date):
    terms_date = TermsDate(venue.day_of(after_notice) + datetime.timedelta(1), is_trade_date)
    return Catalogue.of(venue.records).restated(Position(Row(ticker)), terms_date)


def test_entry_of_a_correction_starts_from_the_terms_that_members_hold(venue):
    correction = venue.records[-1].stated
    assert correction["adjustments"][0]["series"][0]["new_ticker"] == "EXA7F75.20X"
    entry = correction["entries"][0]
    assert (entry["old_ticker"], entry["new_ticker"], correction["since"]) == ("EXA7F68.40Y", "EXA7F67.68Y", ["2"])


@pytest.mark.parametrize(
    ("ticker", "after_notice", "price", "new_price"), [("EXA7F", 0, 100, "84.60"), ("EXA7FX", 1, 96, "86.40")]
)
def test_future_takes_the_standing_factors_since_its_trade_date(venue, ticker, after_notice, price, new_price):
    position = restated(venue, ticker, after_notice, is_trade_date=True)
    assert position.at_price(Decimal(price)) == (Decimal(new_price), None)


def test_price_that_was_restated_by_the_wrong_factor_is_refused(venue):
    with pytest.raises(NoticeError, match="the original price is needed"):
        restated(venue, "EXA7FX", 1, is_trade_date=False).at_price(Decimal("95.00"))
