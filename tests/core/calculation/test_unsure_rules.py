"""A rule that has another reading is pointed out where that reading gives other figures, and only there."""

import pytest

from tests.samples import adjustment, calculated, event, refusal, write_venue
from tests.world import write_hong_kong

EUREX = {
    "venue": "eurex",
    "underlying": {"currency": "EUR", "market": None, "dividend_class": None},
    "event": {"type": "extraordinary-dividend", "amount": "0.70"},
    "price": "58.17",
    "sizes": None,
    "products": "dividend futures",
}
DIVIDEND_FUTURE = "ticker,kind,expiry,price,size\nE2XF,dividend-future,2026-12,4.85,1000\n"
REPAID = {"event": event("capital-repayment"), "products": "gross return futures"}
GROSS_RETURN = "ticker,price\n4EXF4X,120.00\n"


def warnings(path):
    return [finding.message for finding in calculated(path).findings if finding.check == "unsure-rule"]


@pytest.mark.parametrize("dates", [{}, {"date": "2026-03-09", "ex_date": "2026-03-10"}])
@pytest.mark.parametrize("table", [{}, {"series": None, "sizes": {"standard": "1000"}}])
def test_unsure_decimals_of_a_dividend_future_get_a_warning_on_every_date(write, dates, table):
    (message,) = warnings(write(DIVIDEND_FUTURE, **EUREX | dates | table))
    assert "rounding.dividend_futures_price" in message


@pytest.mark.parametrize(("decimals", "price"), [("3", "4.792"), ("4", "4.7916")])
def test_event_file_or_own_venue_file_settles_the_decimals_of_a_dividend_future(write, tmp_path, decimals, price):
    rounding = {"dividend_futures_price": decimals}
    for keys in ({"rounding": rounding}, {"venue": write_venue(tmp_path, extends="eurex", rounding=rounding)}):
        path = write(DIVIDEND_FUTURE, **EUREX | keys)
        assert (adjustment(path)["series"][0]["new_price"], warnings(path)) == (price, [])


def test_own_venue_file_that_states_another_key_settles_nothing(write, tmp_path):
    venue = write_venue(tmp_path, extends="eurex", rounding={"price": "3"})
    assert len(warnings(write(DIVIDEND_FUTURE, **EUREX | {"venue": venue}))) == 1


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (DIVIDEND_FUTURE, {"event": event("split", after="2")}),  # 2.425 with three decimals and with four
        ("ticker,kind,strike,size\nEXF,call,57,100\n", {"products": None}),
        (DIVIDEND_FUTURE, {"stage": "anticipated", "price": None}),
    ],
)
def test_no_warning_is_given_if_all_readings_give_the_same_figures(write, table, keys):
    assert warnings(write(table, **EUREX | keys)) == []


@pytest.mark.parametrize("price", ["120", None])
def test_repayment_on_a_gross_return_future_gets_a_warning(write, price):
    (message,) = warnings(write(GROSS_RETURN, price=price, **REPAID))
    assert "by_product.gross-return" in message


def test_method_or_own_rule_settles_the_repayment_and_other_notices_need_neither(write, tmp_path):
    own = write_venue(
        tmp_path, extends="nasdaq", by_product={"gross-return": {"methods": {"capital-repayment": "reduction"}}}
    )
    for keys in ({"method": "reduction"}, {"venue": own}, {"event": event("dividend")}):
        assert warnings(write(GROSS_RETURN, **REPAID | keys)) == []
    assert warnings(write(event=event("capital-repayment"))) == []


@pytest.mark.parametrize(
    ("amount", "announced", "count"), [("0.50", None, 1), ("1.00", None, 1), ("1.00", "46", 0), ("5", None, 0)]
)
def test_hong_kong_repayment_gets_a_warning_if_it_may_be_under_two_percent(tmp_path, amount, announced, count):
    keys = {"event": event("capital-repayment", amount=amount), "announcement_price": announced, "new_symbol": "EXA"}
    assert len(warnings(write_hong_kong(tmp_path, **keys))) == count


@pytest.mark.parametrize(("minimum", "method"), [("0", "ratio"), ({"part": "2%"}, "none")])
def test_own_minimum_settles_whether_a_small_repayment_is_adjusted_for(tmp_path, minimum, method):
    venue = write_venue(tmp_path, extends="hkex", minimum={"capital-repayment": minimum})
    keys = {"event": event("capital-repayment", amount="0.50"), "announcement_price": "46", "new_symbol": "EXA"}
    path = write_hong_kong(tmp_path, venue=venue, **keys)
    assert (adjustment(path)["method"], warnings(path)) == (method, [])


@pytest.mark.parametrize(
    ("reading", "named"),
    [
        ({"rounding": {"size": "2"}}, ["rounding.size"]),
        ({"markets": {"XOSL": {"methods": {"dividend": "reduction"}}}}, ["methods.dividend"]),
        ({"dividend_class": "extraordinary-only"}, ["dividend_class"]),
        ({"markets": {"XHEL": {"rounding": {"size": "2"}}}}, []),
        ({"from": "2025-01-01", "rounding": {"size": "2"}}, []),
    ],
)
def test_own_venue_file_can_list_unsure_rules(write, tmp_path, reading, named):
    venue = write_venue(tmp_path, extends="nasdaq", dividend_class="full", unsure=[reading])
    found = warnings(write(venue=venue, underlying={"dividend_class": None}))
    assert len(found) == len(named)
    assert all(key in message for key, message in zip(named, found, strict=True))


def test_invalid_entry_under_unsure_is_refused(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", unsure=[{"methods": {"dividend": "basket"}}])
    assert '"basket" does not apply to the event dividend' in refusal(write(venue=venue))


def test_warning_can_be_accepted(write):
    path = write(DIVIDEND_FUTURE, accept={"unsure-rule": "Eurex has confirmed it."}, **EUREX)
    assert [finding.level for finding in calculated(path).findings] == ["accepted"]
