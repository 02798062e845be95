"""A member's book is taken through all of a venue's notices, with their corrections and reversals."""

import csv
import datetime
import io
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from noticegen.cli.members import restated_book
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.history import histories
from noticegen.reading.tables.position_file import PositionFile
from noticegen.reading.tables.table import TableSource
from tests.samples import calculated, event, placeholder_isin, write_event

FIRST_EX_DATE = datetime.date(2024, 9, 3)
RIGHT_AND_WRONG = [
    ({"event": event("dividend")}, {"price": "58.50"}),
    ({"event": event("capital-repayment")}, {"event": event("capital-repayment", amount="5.25")}),
    ({"event": event("rights-issue")}, {"price": "95"}),
    ({"event": event("split", after="2"), "price": None}, {"record_date": "2024-12-02"}),
    ({"event": event("demerger"), "method": "ratio"}, {"price": "70"}),
]
STEPS = st.lists(
    st.tuples(st.sampled_from(RIGHT_AND_WRONG), st.sampled_from(["stands", "isins", "corrected", "reversed"])),
    min_size=1,
    max_size=4,
)
TRADES = st.lists(
    st.tuples(st.integers(0, 2), st.integers(-3, 30), st.integers(-9, 9), st.integers(6000, 9000)),
    min_size=1,
    max_size=12,
)


@dataclass(frozen=True)
class Contract:
    ticker: str
    size: Decimal
    isin: str = ""


class Market:
    """Writes the notices, and remembers under which terms each contract was traded from which day."""

    def __init__(self, folder):
        self.folder, self.results, self.right = folder, [], []
        self.traded = [
            (datetime.date.min, [Contract(ticker, Decimal(100)) for ticker in ("EXF4L80", "EXF4X92.50", "EXF4X")])
        ]

    def issue(self, name, contracts, day, isins=(), **keys):
        rows = zip(contracts, isins or [""] * 3, strict=True)
        table = "ticker,size,isin,new_isin\n" + "".join(f"{c.ticker},{c.size},{c.isin},{new}\n" for c, new in rows)
        keys |= {"number": f"{len(self.results) + 1}/24", "date": str(day), "sizes": None}
        self.results.append(calculated(write_event(self.folder / name, table, **keys)))
        lines = self.results[-1].outcomes[0].series
        return [Contract(line.new.ticker, line.new.size, line.new.isin or "") for line in lines]

    def step(self, week, right, slip, fate):
        old, ex_date = self.traded[-1][1], FIRST_EX_DATE + datetime.timedelta(7 * week)
        eve, later, after = (ex_date + datetime.timedelta(days) for days in (-1, 1, 2))
        keys, first = right | {"ex_date": str(ex_date)}, f"../{week}/event.yaml"
        self.traded.append((ex_date, self.issue(f"{week}", old, eve, **keys | (slip if fate == "corrected" else {}))))
        if fate == "isins":
            isins = [placeholder_isin(10 * week + number) for number in (1, 2, 3)]
            follows = self.results[-1].notice.number
            self.traded.append(
                (after, self.issue(f"{week}-isins", old, later, isins, **keys, stage="new-series", follows=follows))
            )
        elif fate == "corrected":
            self.traded.append((after, self.issue(f"{week}-fix", old, later, **keys, corrects=first, reason="A slip.")))
        elif fate == "reversed":
            off = {"stage": "cancellation", "price": None, "reverses": first, "reason": "It is off."}
            self.issue(f"{week}-back", old, later, **keys | off)
            self.traded.append((after, old))
        if fate != "reversed":
            self.right.append(self.results[-1])

    def catalogue(self):
        return Catalogue.of([result.record for result in self.results])

    def terms_on(self, day):
        return next(contracts for start, contracts in reversed(self.traded) if start <= day)


def applied(catalogue, table, is_archive=False):
    content = b"".join(
        restated_book(PositionFile(TableSource(table.encode(), "book.csv"), catalogue, None, is_archive))
    )
    return list(csv.DictReader(io.StringIO(content.decode())))


def one_by_one(market, number, day, quantity, price):
    """Only the notices that were right, each applied by itself to what the one before left."""
    for result in (result for result in market.right if result.notice.ex_date > day):
        ticker = result.outcomes[0].series[number].old.ticker
        table = f"ticker,trade_date,quantity,price\n{ticker},{day},{quantity},{price}\n"
        (row,) = applied(Catalogue.of([*result.earlier, result.record], only_last=True), table)
        quantity, price = int(row["new_quantity"]), row["new_price"] or price
    return quantity, Decimal(price)


@settings(max_examples=40, deadline=None)
@given(STEPS, TRADES)
def test_applying_an_archive_equals_applying_the_right_notices_one_by_one(tmp_path_factory, steps, trades):
    market, unsafe = Market(tmp_path_factory.mktemp("chain")), set()
    for week, ((right, slip), fate) in enumerate(steps):
        market.step(week, right, slip, fate)
        if fate == "reversed" and right["event"]["type"] == "split":
            unsafe |= {7 * week, 7 * week + 1}
    trades = [
        (number, FIRST_EX_DATE + datetime.timedelta(days), quantity, Decimal(cents) / 100)
        for number, days, quantity, cents in trades
        if days not in unsafe
    ]
    rows = (
        f"{market.terms_on(day)[number].ticker},{day},{quantity},{price}\n" for number, day, quantity, price in trades
    )
    table = "ticker,trade_date,quantity,price\nOTH4X,2024-09-01,1,1\n" + "".join(rows)
    caught_up = applied(market.catalogue(), table, is_archive=True)
    assert caught_up == applied(market.catalogue(), table, is_archive=True)
    assert caught_up[0]["adjusted"] == "no"
    for row, (number, day, quantity, price) in zip(caught_up[1:], trades, strict=True):
        then, today = market.terms_on(day)[number], market.traded[-1][1][number]
        now = (
            then if row["adjusted"] == "no" else Contract(row["new_ticker"], Decimal(row["new_size"]), row["new_isin"])
        )
        assert replace(now, isin=now.isin or today.isin) == today
        assert now.isin == today.isin or then.isin == today.isin
        assert (int(row["new_quantity"] or quantity), Decimal(row["new_price"] or price)) == one_by_one(
            market, number, day, quantity, price
        )


@settings(max_examples=25, deadline=None)
@given(STEPS)
def test_history_leads_from_the_first_terms_to_todays_by_any_name(tmp_path_factory, steps):
    market = Market(tmp_path_factory.mktemp("chain"))
    for week, ((right, slip), fate) in enumerate(steps):
        market.step(week, right, slip, fate)
    today = market.traded[-1][1][0]
    for name in {name for _, contracts in market.traded for name in (contracts[0].ticker, contracts[0].isin)} - {""}:
        (entries,) = histories(market.catalogue(), name)
        assert (entries[0].change.old.ticker, entries[-1].change.new.ticker) == ("EXF4L80", today.ticker)
        assert all(before.change.new.ticker == after.change.old.ticker for before, after in pairwise(entries))
