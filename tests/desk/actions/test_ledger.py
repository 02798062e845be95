"""Members' contracts stay right through corrections and reversals that come after a later adjustment."""

import csv
import datetime
import io
import json
from xml.etree import ElementTree

import pytest

from noticegen.desk.actions import current_list
from tests.samples import placeholder_isin

LIST = "ticker,size,underlying,product\nEXA7F80,100,EXA,options\nEXA7F,100,EXA,futures\nEXB7F80,100,EXB,options\n"
BASKET = "ticker,size,underlying,product,deliverable\nEXK7F90.00X,100,EXK,options,100 EXA + 20 EXB\n"
MARCH, APRIL, MAY, JUNE = ("2026-03-11", "2026-04-15", "2026-05-20", "2026-06-10")


def share(symbol):
    details = {"name": f"Example {symbol[-1]} AB", "symbol": symbol, "currency": "SEK", "market": "XSTO"}
    return details | {"dividend_class": None}


def repayment(ex_date, amount, symbol="EXA", **keys):
    """With the share at 100, an amount of 5 gives the factor 0.95."""
    eve = datetime.date.fromisoformat(ex_date) - datetime.timedelta(1)
    event = {"type": "capital-repayment", "amount": str(amount)}
    terms = {"date": str(eve), "ex_date": ex_date, "underlying": share(symbol), "event": event, "price": "100"}
    return terms | {"instruments": "current", "products": "all", "series": None, "sizes": None} | keys


def reversal(number, ex_date, date):
    return repayment(ex_date, 5, date=date, stage="cancellation", reverses=f"{number}.yaml")


@pytest.fixture
def load(team, tmp_path):
    def load(text=LIST, as_of="2026-01-02"):
        (tmp_path / "list.csv").write_text(text)
        team.desk("instruments", "list.csv", "--venue", "nasdaq", "--as-of", as_of)

    load()
    return load


@pytest.fixture
def twice_adjusted(team, load):
    team.sent(**repayment(MARCH, 5))
    team.sent(**repayment(APRIL, 10))


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def listed(team, root="EXA", on="2026-12-01"):
    rows = table(team.desk("contracts", "--venue", "nasdaq", "--on", on).stdout)
    return [(row["ticker"], row["size"]) for row in rows if row["ticker"].startswith(root)]


def exported(team, number, tmp_path, ending):
    team.desk("export", number, "-o", f"export-{number}")
    return tmp_path / f"export-{number}/nasdaq-{number}-24.{ending}"


def entries(team, number, tmp_path):
    result = json.loads(exported(team, number, tmp_path, "json").read_text())
    return [(entry["old_ticker"], entry["new_ticker"], entry["new_size"]) for entry in result["entries"]]


def applied(team, cli, tmp_path, *trades):
    team.desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    (tmp_path / "book.csv").write_text("\n".join(["trade_date,ticker,quantity,price", *trades]))
    rows = table(cli("apply", "site", "book.csv").stdout)
    return [(row["new_ticker"], row["new_size"], row["new_price"]) for row in rows]


@pytest.mark.parametrize(
    ("keys", "option", "future", "size", "price"),
    [
        (repayment(MARCH, 6, date="2026-04-16", corrects=1), "EXA7F67.68Y", "EXA7FY", "118", "60.36"),
        (reversal(1, MARCH, "2026-04-16"), "EXA7F72.00X", "EXA7FX", "111", "64.22"),
    ],
    ids=["correction", "reversal"],
)
def test_late_notice_leads_from_the_contract_that_members_have(
    team, twice_adjusted, cli, tmp_path, keys, option, future, size, price
):
    late = team.sent(**keys)
    assert entries(team, late, tmp_path) == [("EXA7F68.40Y", option, size), ("EXA7FY", future, size)]
    updates = ElementTree.parse(exported(team, late, tmp_path, "fixml")).iterfind(".//{*}SecDefUpd")
    changes = [(each.get("UpdActn"), each.find("{*}Instrmt").get("Sym"), each.get("EfctvBizDt")) for each in updates]
    assert changes[::2] == [("D", "EXA7F68.40Y", "2026-04-17"), ("A", option, "2026-04-17")]
    assert listed(team) == [(option, size), (future, size)]
    options = ("2026-03-02,EXA7F80,1,", "2026-03-12,EXA7F76.00X,1,", "2026-04-16,EXA7F68.40Y,1,")
    futures = ("2026-03-02,EXA7F,1,71.35", "2026-03-12,EXA7FX,1,71.35", "2026-04-16,EXA7FY,1,71.35")
    assert applied(team, cli, tmp_path, *options, *futures) == [
        *[(option, size, "")] * 3,
        (future, size, price),
        (future, size, "64.22"),
        (future, size, "71.35"),
    ]
    cli("verify", exported(team, late, tmp_path, "pdf"))


def test_second_adjustment_is_held_once_the_first_is_corrected(team, load):
    team.sent(**repayment(MARCH, 5))
    second = team.approved(**repayment(APRIL, 10))
    team.sent(**repayment(MARCH, 6, date="2026-03-12", corrects=1))
    refusal = team.send(second, status=1)
    assert "2/24 is held" in refusal
    assert "the correction 3/24 has changed: EXA7F76.00X is now EXA7F75.20X" in refusal
    assert "Held: 2/24" in team.desk("agenda").stdout


def test_correction_is_held_once_a_later_adjustment_has_gone_out(team, load):
    team.sent(**repayment(MARCH, 5))
    correction = team.approved(**repayment(MARCH, 6, date="2026-04-16", corrects=1))
    team.sent(**repayment(APRIL, 10))
    assert "carried through that notice" in team.send(correction, status=1)


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_second_of_two_notices_on_the_same_series_is_held(team, load, order):
    team.approved(**repayment(MARCH, 5))
    team.approved(**repayment(APRIL, 10))
    team.send(order[0])
    assert f"which notice {order[0]}/24 has changed" in team.send(order[1], status=1)


def test_notice_on_series_that_another_has_changed_cannot_be_approved_or_accepted(team, load):
    team.approved(**repayment(MARCH, 5))
    second = team.submit(**repayment(APRIL, 10))
    team.send(1)
    assert "notice 1/24 has changed" in team.desk("approve", second, "--as", "reviewer", status=1).stderr
    stale = repayment(MAY, 10, instruments=None, products=None, series="series.csv", table="ticker,size\nEXA7F80,100\n")
    assert "[error: not-live]" in team.submit(**stale, status=1)


def test_adjustment_may_not_take_effect_before_the_one_that_it_builds_on(team, load):
    team.sent(**repayment(APRIL, 10))
    own = {"instruments": None, "products": None, "series": "series.csv", "table": "ticker,size\nEXA7F72.00X,111\n"}
    assert "before notice 1/24 takes effect, on 2026-04-15" in team.submit(**repayment(MARCH, 5, **own), status=1)


def test_standard_series_that_is_listed_anew_is_live(team, load, tmp_path):
    team.sent(**repayment(MARCH, 5))
    both = "ticker,size\nEXA7F76.00X,105\nEXA7F80,100\n"
    team.sent(**repayment(APRIL, 10, instruments=None, products=None, series="series.csv", table=both))
    assert entries(team, 2, tmp_path) == [("EXA7F76.00X", "EXA7F68.40Y", "117"), ("EXA7F80", "EXA7F72.00X", "111")]


def test_two_contracts_that_end_with_the_same_terms_become_one(team, load, cli, tmp_path):
    team.sent(**repayment(MARCH, 5))
    relisted = "ticker,size,underlying,open_interest\nEXA7F76.00X,105,EXA,3\nEXA7F80,100,EXA,4\n"
    load(relisted, as_of="2026-03-12")
    team.sent(**repayment(APRIL, 10))
    team.sent(**reversal(1, MARCH, "2026-04-16"))
    (row,) = table(team.desk("contracts", "--venue", "nasdaq").stdout)
    assert (row["ticker"], row["open_interest"]) == ("EXA7F72.00X", "7")
    trades = ("2026-03-02,EXA7F80,1,", "2026-03-13,EXA7F80,1,", "2026-04-16,EXA7F68.40Y,1,")
    assert applied(team, cli, tmp_path, *trades) == [("EXA7F72.00X", "111", "")] * 3


def test_current_list_has_the_series_of_one_company_after_a_notice_on_two(team, load, tmp_path):
    team.sent(**repayment(MARCH, 5) | both_shares())
    second = team.sent(**repayment(APRIL, 10))
    assert entries(team, second, tmp_path)[0] == ("EXA7F76.00X", "EXA7F68.40Y", "117")


def both_shares():
    given = [{key: value for key, value in share(symbol).items() if value} for symbol in ("EXA", "EXB")]
    return {"adjustments": [{"underlying": underlying, "price": "100"} for underlying in given], "price": None}


def test_correction_starts_from_the_series_that_the_notice_had_whatever_list_is_loaded(team, load, tmp_path):
    team.sent(**repayment(MARCH, 5))
    load("ticker,size,underlying\nEXA7F76.00X,105,EXA\nEXA7FX,105,EXA\nEXA7F70,100,EXA\n", as_of="2026-03-11")
    team.sent(**repayment(MARCH, 6, date="2026-03-12", corrects=1))
    assert entries(team, 2, tmp_path) == [("EXA7F76.00X", "EXA7F75.20X", "106"), ("EXA7FX", "EXA7FX", "106")]
    assert listed(team) == [("EXA7F75.20X", "106"), ("EXA7FX", "106"), ("EXA7F70", "100")]


def test_acquirers_own_adjusted_series_takes_only_its_own_adjustment(team, load, cli, tmp_path):
    team.sent(**repayment(MARCH, 5, "EXB"))
    merger = {"type": "merger", "company": {"name": "Example B AB", "symbol": "EXB"}, "new": "2", "held": "1"}
    team.sent(**repayment(APRIL, 0, event=merger, price=None))
    trades = ("2026-03-02,EXB7F80,1,", "2026-03-12,EXB7F76.00X,1,", "2026-03-02,EXA7F80,1,")
    assert applied(team, cli, tmp_path, *trades) == [
        ("EXB7F76.00X", "105", ""),
        ("", "", ""),
        ("EXB7F40.00X", "200", ""),
    ]


def test_history_has_each_contract_that_has_had_a_ticker(team, load, cli):
    team.sent(**repayment(MARCH, 5))
    team.sent(**reversal(1, MARCH, "2026-03-12"))
    team.sent(**repayment(APRIL, 10))
    load("ticker,size,underlying\nEXA7F72.00X,111,EXA\nEXA7F80,100,EXA\n", as_of="2026-04-16")
    team.sent(**repayment(MAY, 20))
    team.desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    for printed in (team.desk("history", "EXA7F80", "--json"), cli("history", "site", "EXA7F80", "--json")):
        lives = json.loads(printed.stdout)["contracts"]
        assert [[(step["holds_from"], step["terms"]["ticker"]) for step in life["steps"]] for life in lives] == [
            [(MARCH, "EXA7F76.00X"), ("2026-03-13", "EXA7F80"), (APRIL, "EXA7F72.00X"), (MAY, "EXA7F57.60Y")],
            [(MAY, "EXA7F64.00X")],
        ]


@pytest.mark.parametrize("order", [(2, 1), (1, 2)])
def test_trade_takes_only_the_last_adjustment_after_two_were_reversed(team, twice_adjusted, cli, tmp_path, order):
    for number, date in zip(order, ("2026-04-20", "2026-04-22"), strict=True):
        team.sent(**reversal(number, (MARCH, APRIL)[number - 1], date))
    team.sent(**repayment(MAY, 20))
    trades = ("2026-03-02,EXA7F80,1,", "2026-03-12,EXA7F76.00X,1,", "2026-03-02,EXA7F,1,71.35")
    expected = [("EXA7F64.00X", "125", ""), ("EXA7F64.00X", "125", ""), ("EXA7FX", "125", "57.08")]
    assert applied(team, cli, tmp_path, *trades) == expected


def deliverables(team):
    rows = table(team.desk("contracts", "--venue", "nasdaq").stdout)
    return [(row["ticker"], row["deliverable"]) for row in rows]


def test_second_notice_with_one_ex_date_starts_from_the_first_ones_basket(team, load, tmp_path):
    load(BASKET)
    team.sent(**repayment(MARCH, 20))
    team.sent(**repayment(MARCH, 20, "EXB"))
    assert entries(team, 2, tmp_path) == [("EXK7F90.00Y", "EXK7F90.00Z", "100")]
    assert deliverables(team) == [("EXK7F90.00Z", "125 EXA + 25 EXB")]


def test_basket_passes_through_two_adjustments_of_one_notice_in_one_entry(team, load, tmp_path):
    load(BASKET)
    team.sent(**repayment(MARCH, 20) | both_shares())
    assert entries(team, 1, tmp_path) == [("EXK7F90.00X", "EXK7F90.00Z", "100")]
    assert deliverables(team) == [("EXK7F90.00Z", "125 EXA + 25 EXB")]


def test_correction_that_a_later_close_out_cannot_follow_is_refused(team, load):
    team.sent(**repayment(MARCH, 5))
    values = "ticker,size,price\nEXA7F76.00X,105,24\nEXA7FX,105,100\n"
    ending = {"event": {"type": "close-out", "reason": "a takeover"}, "series": "series.csv", "table": values}
    team.sent(**repayment(APRIL, 0, instruments=None, products=None, price=None) | ending)
    refusal = team.submit(**repayment(MARCH, 6, date="2026-04-16", corrects=1), status=1)
    assert "the later notice 2/24 cannot be applied to EXA7F75.20X" in refusal


def test_contract_keeps_the_isin_that_members_have(team, load, tmp_path):
    first, second = placeholder_isin(1), placeholder_isin(2)
    load(f"ticker,size,underlying,new_isin\nEXA7F80,100,EXA,{first}\n")
    team.sent(**repayment(MARCH, 5))
    load(f"ticker,size,underlying,isin,new_isin\nEXA7F76.00X,105,EXA,{first},{second}\n", as_of="2026-03-12")
    team.sent(**repayment(APRIL, 10))
    team.sent(**repayment(MARCH, 6, date="2026-04-16", corrects=1))
    (row,) = table(team.desk("contracts", "--venue", "nasdaq").stdout)
    assert (row["ticker"], row["isin"]) == ("EXA7F67.68Y", second)


def test_list_is_the_same_from_a_checkpoint(team, twice_adjusted, monkeypatch):
    monkeypatch.setattr(current_list, "CHECKPOINT_AFTER", 1)
    assert listed(team) == [("EXA7F68.40Y", "117"), ("EXA7FY", "117")]
    assert listed(team, on="2026-04-14") == [("EXA7F76.00X", "105"), ("EXA7FX", "105")]
    team.sent(**repayment(MARCH, 6, date="2026-04-16", corrects=1))
    assert listed(team) == [("EXA7F67.68Y", "118"), ("EXA7FY", "118")]
    team.sent(**repayment(JUNE, 10))
    assert listed(team) == [("EXA7F60.91Z", "131"), ("EXA7FZ", "131")]


def test_acquirers_current_series_follow_a_correction_on_the_share_that_it_took_over(team, load, tmp_path):
    team.sent(**repayment(MARCH, 5))
    merger = {"type": "merger", "company": {"name": "Example B AB", "symbol": "EXB"}, "new": "2", "held": "1"}
    team.sent(**repayment(APRIL, 0, event=merger, price=None))
    load("ticker,size,underlying,product\nEXB7F38.00Y,210,EXB,options\n", as_of="2026-04-20")
    team.sent(**repayment(MARCH, 6, date="2026-04-22", corrects=1))
    assert entries(team, team.sent(**repayment(MAY, 10, "EXB")), tmp_path) == [("EXB7F37.60Y", "EXB7F33.84Z", "236")]


DECISION = {"by": "the Adjustment Committee", "reason": "The closing auction was disrupted."}


def test_list_and_book_take_the_decided_figures(team, load, cli, tmp_path):
    team.sent(**repayment(MARCH, 5, override=DECISION | {"factor": "0.94", "sizes": {"standard": "107"}}))
    assert listed(team) == [("EXA7F75.20X", "107"), ("EXA7FX", "107")]
    trades = ("2026-03-02,EXA7F80,1,", "2026-03-02,EXA7F,1,50")
    assert applied(team, cli, tmp_path, *trades) == [("EXA7F75.20X", "107", ""), ("EXA7FX", "107", "47.00")]


def test_correction_is_carried_through_a_later_decision(team, load, tmp_path):
    team.sent(**repayment(MARCH, 5))
    team.sent(**repayment(APRIL, 10, override=DECISION | {"factor": "0.88", "sizes": {"X": "125"}}))
    assert listed(team)[0] == ("EXA7F66.88Y", "125")
    late = team.sent(**repayment(MARCH, 6, date="2026-04-16", corrects=1))
    # The strike is 80 × 0.94 × 0.88. The size 105 is corrected to 106, and 106 × 125 / 105 is 126.19.
    assert entries(team, late, tmp_path)[0] == ("EXA7F66.88Y", "EXA7F66.18Y", "126")


def test_reversal_leads_back_from_the_decided_figures(team, load):
    team.sent(**repayment(MARCH, 5, override=DECISION | {"factor": "0.94", "sizes": {"standard": "107"}}))
    team.sent(**reversal(1, MARCH, "2026-03-12"))
    assert listed(team) == [("EXA7F80", "100"), ("EXA7F", "100")]
