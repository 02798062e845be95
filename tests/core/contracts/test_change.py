"""Contract changes, and following a contract through them."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import reduce

import pytest

import noticegen
from noticegen.core.contracts.change import ContractChange, follow
from noticegen.core.following import changes_of
from noticegen.core.formula import Quantity, less
from noticegen.core.money import Cash
from noticegen.verification import verify_pdf
from tests.samples import SEA, adjustment, calculated, event, placeholder_isin, refusal

NEW, OF_SEA = placeholder_isin(2), placeholder_isin(3)


def test_contract_goes_through_a_notice_its_isins_and_a_split(write):
    final = changes_of(calculated(write()))
    isins = changes_of(calculated(write(f"ticker,new_isin\nEXF4L80,{NEW}\n", stage="new-series")))
    later = {"date": "2024-06-10", "ex_date": "2024-06-11", "price": None, "event": event("split")}
    split = changes_of(calculated(write("ticker,size\nEXF4L78.130X,102\n", **later)))
    course = list(follow(final.changes[0].old, [final, isins, split]))
    assert [(change.new.ticker, change.new.isin, str(change.holds_from)) for change in course] == [
        ("EXF4L78.13X", None, "2024-05-07"),
        ("EXF4L78.13X", NEW, "2024-05-07"),
        ("EXF4L26.04Y", None, "2024-06-11"),
    ]
    whole = reduce(ContractChange.then, course)
    assert (whole.old.ticker, whole.new.ticker, whole.multiplier) == ("EXF4L80", "EXF4L26.04Y", 3)


def test_contract_takes_one_change_of_a_notice_although_its_new_terms_are_another_series_old_ones(write):
    table = "ticker,kind,strike,version,size\nEXF,call,60,0,100\nEXF,call,30,1,200\n"
    changes = changes_of(calculated(write(table, venue="eurex", sizes=None, event=event("split", after="2"))))
    assert [change.new.label for change in follow(changes.changes[0].old, [changes])] == ["EXF call 30.00 v1"]


def test_future_is_followed_at_its_own_price_until_it_is_closed_out(write):
    final = changes_of(calculated(write("ticker,price\nEXF4X,86\n")))
    end = changes_of(calculated(write("ticker,price,size\nEXF4XX,90,102\n", event=event("close-out"))))
    first, last = follow(replace(final.changes[0].old, price=Decimal("84.35")), [final, end, final])
    assert (first.new.price, last.new, str(last.cash)) == (Decimal("82.38"), None, "777.24 NOK")


def test_correction_leads_from_the_published_terms_where_they_differ(write):
    path = write(name="first.yaml", table="", series="old.csv", event=event("split"))
    path.with_name("old.csv").write_text("ticker,size\nEXF4L80,100\nEXF4L90,100\nEXF4L70,100\n")
    keys = {"corrects": "first.yaml", "reason": "A slip.", "event": event("split"), "date": "2024-05-09"}
    changes = changes_of(calculated(write("ticker,size\nEXF4L80,100\nEXF4L90,10\n", **keys))).changes
    assert [(c.old.ticker, c.new.ticker, c.new.size, c.multiplier) for c in changes] == [
        ("EXF4L30.00X", "EXF4L30.00X", 10, 1),
        ("EXF4L23.33X", "EXF4L70", 100, Fraction(1, 3)),
    ]
    assert str(changes[0].holds_from) == "2024-05-09"


def test_cash_is_not_added_to_another_currency():
    assert str(Cash(Decimal("1.5"), "EUR") + Cash(Decimal(2), "EUR") * 3) == "7.50 EUR"
    with pytest.raises(ValueError, match="cannot be added"):
        Cash(Decimal(1), "EUR") + Cash(Decimal(1), "SEK")


def test_fee_within_cash_is_not_taken_off_a_price():
    price, gross, fee = (Quantity("any", Decimal(figure)) for figure in (100, 5, 1))
    assert (less(price, gross - fee).value(), less(price, gross + fee).value()) == (96, 94)


def basket(write, deliverable, **keys):
    return write(f"ticker,underlying,deliverable\nEXFB4L80X,EXFB,{deliverable}\n", **keys)


@pytest.mark.parametrize(
    ("deliverable", "keys", "new"),
    [
        ("100 EXF + 550 NOK", {"event": event("split")}, "300 EXF + 550.00 NOK"),
        ("NOK 5.125 + 100 EXF", {"event": event("demerger"), "method": "basket"}, "100 EXF + 20 EXS + 5.125 NOK"),
        ("100 EXF + 550 GBp", {"event": event("split"), "underlying": {"currency": "GBX"}}, "300 EXF + 550 GBX"),
        (f"30 EXF + 20 {NEW} + 1 EXS", {"event": event("split"), "underlying": {"isin": NEW}}, "150 EXF + 1 EXS"),
        (f"100 EXF + 50 {OF_SEA}", {"event": event("merger", company=SEA | {"isin": OF_SEA})}, "225 EXS"),
        (
            f"100 EXF + 50 {OF_SEA}",
            {"event": event("demerger", company=SEA | {"isin": OF_SEA}), "method": "basket"},
            "100 EXF + 70 EXS",
        ),
        (
            "100 EXF + 5 NOK",
            {"event": event("demerger", company=SEA | {"symbol": "NOK", "isin": OF_SEA}), "method": "basket"},
            f"100 EXF + 20 {OF_SEA} + 5.00 NOK",
        ),
    ],
)
def test_deliverable_has_cash_apart_and_each_share_once(write, deliverable, keys, new):
    path = basket(write, deliverable, **keys)
    assert adjustment(path)["series"][0]["new_deliverable"] == new
    verify_pdf(noticegen.render(calculated(path), "pdf"), "notice.pdf")


def test_cash_is_named_once(write):
    assert "names cash twice" in refusal(basket(write, "100 EXF + 5 NOK + 6 NOK"))
