"""The ledger against a plain model, over random histories. HISTORIES=N takes N of them for each venue."""

import json
import os
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import groupby

import pytest

from noticegen.core.contracts.tickers import ticker_key
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.ledger.history import histories
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.ledger.record import Record
from noticegen.core.ledger.stored_notice import stored_notices
from noticegen.core.values.findings import NoticeError
from noticegen.reading.archive import read_archive
from noticegen.reading.files import MemoryFiles
from noticegen.reading.tables.instrument_list import InstrumentList
from noticegen.reading.tables.list_update import update_list
from noticegen.reading.tables.series_file import series_in
from noticegen.reading.tables.table import TableSource
from tests.core.ledger.model import right_holding
from tests.core.ledger.random_history import CURRENCIES, History, cells, file_name, table, ticker

SEEDS = range(int(os.environ.get("HISTORIES", 20)))
TRADED_AT = "87.63"


@pytest.fixture(scope="module", params=[f"{venue}-{seed}" for seed in SEEDS for venue in CURRENCIES])
def history(request):
    made = History(*request.param.split("-"))
    made.records = [Record(json.loads(json.dumps(result.to_dict()))) for result in made.results]
    return made


def name_of(ticker, kind, expiry, strike, marker, size, deliverable):
    """Return a value that is equal for the same terms, however their figures are written."""
    parts = Counter()
    for quantity, name in re.findall(r"([0-9.]+) ([A-Z]+)", str(deliverable or "")):
        parts[name] += Fraction(quantity)
    if list(parts.values()) == [Fraction(size)]:
        parts.clear()
    in_columns = (
        () if re.search("7[A-X]|18C", ticker) else (str(kind), str(expiry), Fraction(strike or 0), marker or "")
    )
    return ticker_key(ticker), *in_columns, Fraction(size), *sorted(parts.items())


def in_row(row):
    columns = ("ticker", "kind", "expiry", "strike", "version", "size", "deliverable")
    return name_of(*map(row.get, columns))


def in_model(history, terms):
    return terms and in_row(cells(history.venue, terms, None))


def in_contract(c):
    return c and name_of(c.ticker, c.kind, c.expiry, c.strike, c.marker, c.size, c.basket)


def in_entry(entry, side):
    own = {key.removeprefix(f"{side}_"): value for key, value in entry.items()}
    strike = None if entry["kind"] == "future" else own["price"]
    terms = (entry["kind"], entry["expiry"], strike, own["marker"], own["size"], own["deliverable"])
    return own["ticker"] and name_of(own["ticker"], *terms)


def isins_of(terms, held):
    """Contracts that have become one may go by the ISIN of either."""
    return {each.isin for each in held.values() if each.terms == terms}


def catalogue_of(history):
    """Return the catalogue that a member gets from the archive. Here the JSON result stands in for the PDF."""
    files, listed = {}, []
    for record in reversed(history.records):
        names = [file_name(record.number) + ending for ending in (".json", ".pdf")]
        files |= dict.fromkeys(names, history.files[names[0]])
        facts = {key: record.stated[key] for key in ("venue", "number", "stage")}
        listed.append(facts | {"replaced_by": [], "files": names})
    files["index.json"] = json.dumps({"format": 1, "notices": listed}).encode()
    return read_archive(MemoryFiles(files), None, None, lambda content, _: (Record(json.loads(content)), {}), print)


def listing(rows):
    return InstrumentList(TableSource(table(rows), "list.csv"))


@lru_cache(maxsize=4096)
def position_in(venue, terms, isin):
    listed = listing([cells(venue, terms, isin)])
    share = Underlying(name="Example", symbols=(terms.root,), currency=CURRENCIES[venue])
    (row,) = series_in(listed.table(list(listed.lines)), share)
    return Position(row)


def test_entries_in_their_order_give_a_clearing_system_the_right_positions(history):
    book = {contract: (in_model(history, contract.first), 1, 0) for contract in history.moments[0].held}
    closed = set()
    for moment, record in zip(history.moments[1:], history.records, strict=True):
        entries = {in_entry(entry, "old"): entry for entry in record.stated["entries"]}
        assert entries.keys() <= {name for name, _, _ in book.values()}, f"{record.number}\n{history}"
        for contract, right in moment.held.items():
            name, quantity, cash = book.get(contract, (None, 1, 0))
            if entry := entries.get(name):
                closed = closed - {contract} if entry["new_ticker"] else closed | {contract}
                name, cash = in_entry(entry, "new") or name, cash + quantity * Fraction(entry["cash"] or 0)
                quantity *= Fraction(entry["position_multiplier"])
                assert not right.terms or entry["new_isin"] in isins_of(right.terms, moment.held), f"{history}"
            book[contract] = name or in_model(history, contract.first), quantity, cash
            assert (contract in closed) == (right.terms is None), f"{record.number}\n{history}"
            if not right.terms and contract.first.strike:
                assert cash == right.cash, f"{record.number}\n{history}"
            if right.terms:
                expected = in_model(history, right.terms), right.quantity, right.cash
                assert book[contract] == expected, f"{record.number}\n{history}"


def test_trade_of_any_day_gets_its_right_contract_quantity_price_and_cash(history):
    catalogue, today = catalogue_of(history), history.moments[-1].held
    for moment in {moment.day: moment for moment in history.moments}.values():
        # Of contracts that have become one, the one that was listed last is traded.
        for contract, then in {then.terms: (c, then) for c, then in moment.held.items() if then.terms}.values():
            price = None if then.terms.strike else Decimal(TRADED_AT)
            right = right_holding(history.venue, contract, history.events, moment.day, price and Fraction(price))
            trade = f"{ticker(history.venue, then.terms)} of {moment.day}: {then}\n{history}"
            try:
                restated = catalogue.restated(
                    position_in(history.venue, then.terms, then.isin), TermsDate(moment.day, True)
                )
            except NoticeError as error:
                assert "after a split" in str(error), f"{error}\n{trade}"
                assert follows_a_changed_split(history, moment), trade
                continue
            name, isin, quantity, cash = in_model(history, then.terms), then.isin, 1, None
            if restated:
                new, quantity = restated.last.new, restated.quantity_after(1)
                name, isin, (price, cash) = in_contract(new), new and new.isin, restated.at_price(price)
            found = name, quantity, price, cash.amount if cash else 0
            assert found == (in_model(history, right.terms), right.quantity, right.price, right.cash), trade
            assert not right.terms or isin in isins_of(right.terms, today), trade


def follows_a_changed_split(history, moment):
    later = {record.number for record in history.records[moment.notices :]}
    amended = [action for action in history.actions if later.intersection(action.numbers[1:])]
    return any("split" in event.kind and event.ex_date <= moment.day for each in amended for event in each.events)


def test_history_has_all_the_terms_that_members_have_held(history):
    catalogue = catalogue_of(history)
    for contract in history.contracts:
        held = [moment.held[contract].terms for moment in history.moments if contract in moment.held]
        expected = [in_model(history, terms) for terms, _ in groupby(held)]
        found = []
        for entries in histories(catalogue, ticker(history.venue, contract.first)):
            contracts = [entries[0].change.old, *(entry.change.new for entry in entries)]
            found.append([name for name, _ in groupby(map(in_contract, contracts))])
        # Where it has become one with an older contract, its history is the end of that one's.
        assert expected in [terms[-len(expected) :] for terms in found] or not expected[1:], (
            f"{contract.first}\n{history}"
        )


def test_instrument_list_of_any_day_is_updated_to_todays_contracts(history):
    notices, today = stored_notices(history.records), history.moments[-1].held
    ledger = Ledger(notices)
    for moment in history.moments[:-1]:
        live = {contract: each for contract, each in moment.held.items() if each.terms}
        rows = {each.terms: cells(history.venue, each.terms, each.isin) for each in live.values()}
        if not rows:
            continue
        listed = listing(list(rows.values()))
        unmoved = update_list(listed, ledger, frozenset(notices[: moment.notices]))
        found = [in_row(dict(zip(listed.header.cells, line, strict=False))) for line in listed.lines.values()]
        expected = {in_model(history, today[contract].terms) for contract in live} - {None}
        assert (Counter(found), unmoved) == (Counter(expected), []), f"after {moment.notices} notices\n{history}"


def test_only_a_notice_on_stale_series_conflicts_with_the_ledger(history):
    for place, record in enumerate(history.records):
        ledger = Ledger(stored_notices(history.records[:place]))
        assert not [each.contract.label for each in ledger.conflicts(record)], f"{record.number}\n{history}"
    if stale := history.stale_notice():
        assert list(Ledger(stored_notices(history.records)).conflicts(stale.record)), f"{history}"
