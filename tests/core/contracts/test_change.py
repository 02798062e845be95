"""Contract changes, and following a contract through them."""

from decimal import Decimal
from fractions import Fraction

import pytest

import noticegen
from noticegen.core.values.formula import Quantity, minus
from noticegen.core.values.money import Cash
from noticegen.verification import verify_pdf
from tests.samples import SEA, adjustment, calculated, event, placeholder_isin, refusal

NEW, OF_SEA = placeholder_isin(2), placeholder_isin(3)


def test_correction_leads_from_the_published_terms_where_they_differ(write):
    path = write(name="first.yaml", table="", series="old.csv", event=event("split"))
    path.with_name("old.csv").write_text("ticker,size\nEXF4L80,100\nEXF4L90,100\nEXF4L70,100\n")
    keys = {"corrects": "first.yaml", "reason": "A slip.", "event": event("split"), "date": "2024-05-09"}
    changes = calculated(write("ticker,size\nEXF4L80,100\nEXF4L90,10\n", **keys)).entries
    assert [(c.old.ticker, c.new.ticker, c.new.size, c.multiplier) for c in changes] == [
        ("EXF4L30.00X", "EXF4L30.00X", 10, 1),
        ("EXF4L23.33X", "EXF4L70", 100, Fraction(1, 3)),
    ]
    assert str(changes[0].holds_from) == "2024-05-10"


def test_cash_is_not_added_to_another_currency():
    assert str(Cash(Decimal("1.5"), "EUR") + Cash(Decimal(2), "EUR") * 3) == "7.50 EUR"
    with pytest.raises(ValueError, match="cannot be added"):
        Cash(Decimal(1), "EUR") + Cash(Decimal(1), "SEK")


def test_subtracting_a_sum_or_a_difference_keeps_the_signs_right():
    price, gross, fee = (Quantity("any", Decimal(figure)) for figure in (100, 5, 1))
    assert (minus(price, gross - fee).value(), minus(price, gross + fee).value()) == (96, 94)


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


def test_deliverable_that_names_cash_twice_is_refused(write):
    assert "names cash twice" in refusal(basket(write, "100 EXF + 5 NOK + 6 NOK"))
