"""Histories in which the ledger once lost a contract, or refused a sound notice."""

import datetime
import json
from decimal import Decimal

import pytest

from noticegen.core.calculation.calculate import calculate
from noticegen.core.contracts.series import Row
from noticegen.core.ledger.catalogue import Catalogue
from noticegen.core.ledger.history import histories
from noticegen.core.ledger.ledger import Ledger
from noticegen.core.ledger.position import Position, TermsDate
from noticegen.core.ledger.stored_notice import stored_notices
from noticegen.core.values.findings import NoticeError
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import MemoryFiles
from noticegen.reading.tables.instrument_list import InstrumentList
from noticegen.reading.tables.list_update import update_list
from noticegen.reading.tables.table import TableSource
from noticegen.rendering.view.listing import listings
from tests.samples import event, placeholder_isin

FACTOR = event("stated-factor", factor="0.9")
SPLIT, REVERSE_SPLIT = event("split", after="2"), event("split", before="4", after="1")
MERGER = event("merger", company={"name": "Example B", "symbol": "EXB"})
CASH_IN_LIEU = {"type": "cash-in-lieu", "amount": "30"}
OSI = "270618C00080000"


class Venue:
    """Its notices go out a week apart, and are numbered from 1."""

    def __init__(self, name="nasdaq"):
        self.name, self.files, self.records = name, {}, []

    def day_of(self, number):
        return datetime.date(2026, 7, 1) + datetime.timedelta(7 * number)

    def adjust(self, event, table, share="EXA", **keys):
        number = len(self.records) + 1
        self.files[f"{number}.csv"] = table.encode()
        keys |= {"venue": self.name, "stage": "final", "event": event, "sizes": {"standard": 100}}
        keys |= {"underlying": {"name": f"Example {share}", "symbol": share, "currency": "USD"}}
        return self._issue(keys | {"series": f"{number}.csv", "ex_date": str(self.day_of(number))})

    def amend(self, link, number, **keys):
        earlier = json.loads(self.files[f"{number}.yaml"])
        earlier.pop("corrects", None)
        since = [f"{each}.json" for each in range(1, len(self.records) + 1)]
        stage = "cancellation" if link == "reverses" else "final"
        return self._issue(earlier | keys | {link: f"{number}.yaml", "since": since, "stage": stage, "reason": "Oh."})

    def _issue(self, keys):
        number = len(self.records) + 1
        keys |= {"number": str(number), "date": str(self.day_of(number) - datetime.timedelta(1))}
        self.files[f"{number}.yaml"] = json.dumps(keys).encode()
        self.records.append(calculate(read_notice(f"{number}.yaml", MemoryFiles(self.files))).record)
        self.files[f"{number}.json"] = json.dumps(self.records[-1].stated).encode()
        return self.records[-1].stated["entries"]

    def conflicts_of_the_last(self):
        return list(Ledger(stored_notices(self.records[:-1])).conflicts(self.records[-1]))

    def moved(self, table, shown):
        """Return the tickers of a list that has been through the first notices, and the rows that are in doubt."""
        listed, notices = InstrumentList(TableSource(table.encode(), "list.csv")), stored_notices(self.records)
        unmoved = update_list(listed, Ledger(notices), frozenset(notices[:shown]))
        return [cells[0].replace(" ", "") for cells in listed.lines.values()], unmoved


def closed_out_and_corrected():
    venue = Venue()
    venue.adjust(event("close-out"), "ticker,price\nEXA7F80,12.50\n")
    venue.files["right.csv"] = b"ticker,price\nEXA7F80,13\n"
    return venue, venue.amend("corrects", 1, series="right.csv")


def test_close_out_can_be_corrected_and_reversed_although_its_contracts_are_not_live():
    venue, _ = closed_out_and_corrected()
    assert not venue.conflicts_of_the_last()
    venue.amend("reverses", 2)
    assert not venue.conflicts_of_the_last()


def test_corrected_close_out_pays_the_difference_and_its_reversal_takes_all_back():
    venue, (corrected,) = closed_out_and_corrected()
    (reversed_,) = venue.amend("reverses", 2)
    assert (corrected["cash"], reversed_["cash"], reversed_["equalisation"]) == ("50.00", "-1300.00", None)


def test_basket_of_just_the_contract_size_is_the_same_as_a_plain_contract():
    venue = Venue("occ")
    venue.adjust(SPLIT, f"ticker,underlying,deliverable\nEXA1{OSI},EXA1,50 EXA\n", new_symbol="EXA2")
    venue.adjust(MERGER, f"ticker,underlying,deliverable\nEXA2{OSI},EXA2,100 EXA\n", new_symbol="EXB1")
    assert not venue.conflicts_of_the_last()


def test_correction_reaches_a_list_whose_contracts_a_merger_has_put_under_another_symbol():
    venue = Venue("occ")
    venue.adjust(event("capital-repayment", amount="0.25"), f"ticker\nEXA{OSI}\n")
    venue.adjust(MERGER, "ticker\nEXA270618C00079750\n", new_symbol="EXB1")
    venue.amend("corrects", 1, event=event("capital-repayment", amount="0.50"))
    table = "ticker,underlying,deliverable\nEXB1  270618C00079750,EXB1,175 EXB\n"
    assert venue.moved(table, shown=2) == (["EXB1270618C00079500"], [])


def test_merger_leaves_a_basket_that_has_only_the_acquirers_shares():
    venue = Venue("occ")
    venue.adjust(MERGER, f"ticker\nEXA{OSI}\n", new_symbol="EXB1")
    assert venue.moved(f"ticker,underlying,deliverable\nEXB5{OSI},EXB5,25 EXB\n", shown=0) == ([f"EXB5{OSI}"], [])


def test_trade_in_a_basket_can_follow_the_reversal_of_a_split():
    venue = Venue("occ")
    venue.adjust(SPLIT, f"ticker,underlying,deliverable\nEXA1{OSI},EXA1,25 EXA\n", new_symbol="EXA2")
    venue.amend("reverses", 1)
    position = Position(Row(f"EXA2{OSI}"))
    restated = Catalogue.of(venue.records).restated(position, TermsDate(venue.day_of(1), True))
    assert (restated.last.new.root, str(restated.last.new.basket), restated.multiplier) == ("EXA1", "25 EXA", 1)


def test_relisted_series_keeps_its_history_when_an_older_one_merges_with_it():
    venue = Venue()
    venue.adjust(FACTOR, "ticker\nEXA7F80\n")
    venue.adjust(FACTOR, "ticker,size\nEXA7F72X,111\nEXA7F80,100\n")
    venue.amend("reverses", 1)
    lives = histories(Catalogue.of(venue.records), "EXA7F80")
    assert [[entry.record.number for entry in entries] for entries in lives] == [["1", "2", "3"], ["2"]]


def test_contract_that_takes_over_the_former_terms_of_another_keeps_its_own_isin():
    venue, isins = Venue("occ"), [placeholder_isin(1), placeholder_isin(2)]
    venue.adjust(SPLIT, f"ticker\nEXA{OSI}\nEXA270618C00040000\n")
    table = f"ticker,new_isin\nEXA270618C00040000,{isins[0]}\nEXA270618C00020000,{isins[1]}\n"
    venue.adjust(event("capital-repayment", amount="1"), table)
    entries = venue.amend("reverses", 1)
    assert [(Decimal(entry["new_price"]), entry["new_isin"]) for entry in entries] == [(79, isins[0]), (39, isins[1])]


def test_contract_is_followed_under_the_isin_of_one_that_it_has_merged_with():
    venue = Venue()
    venue.adjust(FACTOR, f"ticker,isin\nEXA7F80,{placeholder_isin(1)}\n")
    venue.amend("reverses", 1)
    venue.adjust(FACTOR, f"ticker,isin\nEXA7F80,{placeholder_isin(2)}\n")
    assert venue.moved(f"ticker,isin,underlying\nEXA7F80,{placeholder_isin(1)},EXA\n", shown=0) == (["EXA7F72.00X"], [])


def test_basket_is_followed_through_several_new_roots():
    venue, row = Venue("occ"), "ticker,underlying,deliverable\n{0}" + OSI + ",{0},{1} EXA\n"
    venue.adjust(REVERSE_SPLIT, f"ticker\nEXA{OSI}\n", new_symbol="EXA1")
    venue.adjust(SPLIT, row.format("EXA1", 25), new_symbol="EXA2")
    venue.adjust(SPLIT, row.format("EXA2", 50), new_symbol="EXA3")
    (entry,) = venue.amend("corrects", 1, event=event("split", before="5", after="1"))
    assert (entry["old_ticker"][:4], entry["new_deliverable"]) == ("EXA3", "80 EXA")


def test_contract_that_is_no_longer_a_basket_takes_the_later_rule_for_standard_contracts():
    venue = Venue("occ")
    venue.adjust(REVERSE_SPLIT, f"ticker\nEXA{OSI}\n", new_symbol="EXA1")
    table = f"ticker,underlying,deliverable\nEXA1{OSI},EXA1,25 EXA\nEXA270618C00300000,EXA,\n"
    venue.adjust(SPLIT, table, new_symbol={"EXA1": "EXA2"})
    (entry,) = venue.amend("reverses", 1)
    assert (entry["new_price"], entry["new_deliverable"], entry["position_multiplier"]) == ("40.00", None, "2")


def test_cash_in_lieu_skips_a_contract_that_no_longer_has_a_fraction():
    venue = Venue("occ")
    venue.adjust(event("split", before="3", after="1"), f"ticker\nEXA{OSI}\n", new_symbol="EXA1")
    venue.adjust(CASH_IN_LIEU, f"ticker,underlying,deliverable\nEXA1{OSI},EXA1,33 EXA + cash for 0.3333 EXA\n")
    (entry,) = venue.amend("corrects", 1, event=REVERSE_SPLIT)
    assert (entry["old_deliverable"], entry["new_deliverable"]) == ("33 EXA + 10.00 USD", "25 EXA")


def test_cash_in_lieu_settles_a_fraction_that_a_correction_gives_a_contract():
    venue = Venue("occ")
    venue.adjust(REVERSE_SPLIT, f"ticker\nEXA{OSI}\n", new_symbol="EXA1")
    venue.adjust(CASH_IN_LIEU, f"ticker,underlying,deliverable\nEXA9{OSI},EXA9,7 EXA + cash for 0.5 EXA\n")
    (entry,) = venue.amend("corrects", 1, event=event("split", before="3", after="1"))
    assert entry["new_deliverable"] == "33 EXA + 10.00 USD"


def test_baskets_that_end_with_the_same_terms_are_one_row_of_a_list():
    venue = Venue("occ")
    venue.adjust(REVERSE_SPLIT, f"ticker\nEXA{OSI}\n", new_symbol="EXA1")
    table = f"ticker,underlying,deliverable\nEXA1{OSI},EXA1,25 EXA\nEXA{OSI},EXA,\n"
    venue.adjust(event("split", before="5", after="1"), table, new_symbol={"EXA": "EXA2", "EXA1": "EXA3"})
    venue.amend("reverses", 1)
    table = f"ticker,underlying,size,deliverable\nEXA3{OSI},EXA3,100,5 EXA\nEXA2{OSI},EXA2,100,20 EXA\n"
    assert venue.moved(table, shown=2) == ([f"EXA2{OSI}"], [])


def test_reversal_is_refused_if_it_would_leave_an_adjusted_contract_under_the_standard_code():
    venue, row = Venue("hkex"), "ticker,kind,expiry,strike,size\n{},call,2027-06,{},{}\n"
    venue.adjust(SPLIT, row.format("EXA", 80, 100), new_symbol="EXC")
    venue.adjust(SPLIT, row.format("EXC", 40, 200), new_symbol={"EXC": "EXD"})
    with pytest.raises(NoticeError, match=r"notice 2 cannot be applied.*no new symbol to EXA"):
        venue.amend("reverses", 1)


def test_list_that_calls_a_basket_by_its_root_gets_the_new_root():
    venue, table = Venue("occ"), f"ticker,underlying,deliverable\nEXA1{OSI},EXA1,25 EXA\n"
    venue.adjust(SPLIT, table, new_symbol="EXA2")
    listed = InstrumentList(TableSource(table.encode(), "list.csv"))
    update_list(listed, Ledger(stored_notices(venue.records)), frozenset())
    assert [listed.cell(cells, "underlying") for cells in listed.lines.values()] == ["EXA2"]


def test_reversal_is_refused_after_a_close_out_that_also_had_the_standard_series():
    venue = Venue()
    venue.adjust(FACTOR, "ticker\nEXA7F80\n")
    venue.adjust(event("close-out"), "ticker,size,price\nEXA7F72X,111,5\nEXA7F80,100,5\n")
    with pytest.raises(NoticeError, match="notice 2 cannot be applied"):
        venue.amend("reverses", 1)


def test_carried_correction_lists_each_entry_under_the_method_of_its_product():
    venue = Venue()
    dividend = {"type": "extraordinary-dividend", "amount": "5"}
    venue.adjust([dividend, FACTOR], "ticker,price\nEXA7F80,\n4EXA7F,100\n", price="100", products="all")
    venue.adjust(FACTOR, "ticker,price,size\nEXA7F68.40X,,117\n4EXA7FX,85.50,111\n", products="all")
    venue.amend("corrects", 1, event=[dividend, FACTOR | {"factor": "0.8"}])
    options, futures = listings(calculate(read_notice("3.yaml", MemoryFiles(venue.files))))
    assert (options.outcome.terms.name, futures.outcome.terms.name) == ("ratio", "reduction-and-ratio")
    assert [row["old_ticker"] for row in options.main.rows.values()] == ["EXA7F61.56Y"]
    assert [row["old_ticker"] for row in futures.main.rows.values()] == ["4EXA7FY"]
