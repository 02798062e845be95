"""Which of a notice's contracts a row means."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from noticegen.core.contracts.kind import ContractKind
from noticegen.core.contracts.matching import Ambiguous, ContractIndex, Match, Mismatch, match, matching_changes
from noticegen.core.contracts.query import ContractQuery
from tests.samples import calculated, placeholder_isin, write_event

FIRST, SECOND, UNKNOWN = map(placeholder_isin, (1, 2, 3))
SPELT_OUT = f"ticker,isin\nEXF4L80,{FIRST}\nEXF4L90,{SECOND}\n"
CODES = (
    "ticker,kind,expiry,strike,price,size\n"
    "EXFO,call,2024-12-20,80,,100\nEXFO,put,2024-12-20,80,,100\nEXFO,call,2025-03-21,90,,100\n"
    "EXFG,future,2024-12-20,,84,100\n"
)


@pytest.fixture(scope="module")
def spelt_out(tmp_path_factory):
    return calculated(write_event(tmp_path_factory.mktemp("spelt"), SPELT_OUT)).outcomes[0].series


@pytest.fixture(scope="module")
def coded(tmp_path_factory):
    return (
        calculated(write_event(tmp_path_factory.mktemp("coded"), CODES, venue="eurex", sizes=None)).outcomes[0].series
    )


@pytest.mark.parametrize(
    "query",
    [
        ContractQuery("EXF4L80.00"),
        ContractQuery("", isin=FIRST),
        ContractQuery("FJORD DEC 80 CALL", isin=FIRST, underlying="Our own name"),
        ContractQuery("EXF4L80", size=Decimal(100), underlying="EXF NO Equity"),
    ],
)
def test_contract_is_found_by_its_ticker_or_its_isin(spelt_out, query):
    assert match(query, ContractIndex(spelt_out)) == Match(spelt_out[0])


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        (ContractQuery("EXF4L70"), Mismatch.UNKNOWN),
        (ContractQuery("EXF4L90", isin=FIRST), Mismatch.ISIN_OF_ANOTHER),
        (ContractQuery("EXF4L87.89X", isin=FIRST), Mismatch.ISIN_OF_ANOTHER),
        (ContractQuery("EXF4L80", isin=UNKNOWN), Mismatch.TERMS),
        (ContractQuery("EXF4L80", size=Decimal(102)), Mismatch.SIZE),
        (ContractQuery("EXF4L80", underlying="EXS"), Mismatch.UNDERLYING),
    ],
)
def test_no_match_says_why(spelt_out, query, reason):
    assert match(query, ContractIndex(spelt_out)).reason is reason


def test_contract_is_found_by_its_new_terms(spelt_out):
    index = ContractIndex(spelt_out, by_new_terms=True)
    assert match(ContractQuery("EXF4L78.13X"), index) == Match(spelt_out[0])
    assert match(ContractQuery("EXF4L80"), index).reason is Mismatch.UNKNOWN


def test_product_code_is_ambiguous_until_the_terms_tell_its_series_apart(coded):
    index = ContractIndex(coded)
    assert match(ContractQuery("EXFO", strike=Decimal(80)), index) == Ambiguous(coded[:2])
    assert match(ContractQuery("EXFO", ContractKind.PUT), index) == Match(coded[1])
    assert match(ContractQuery("EXFO", strike=Decimal(85)), index).reason is Mismatch.TERMS


@given(st.integers(0, 3), st.sets(st.sampled_from(["kind", "expiry", "strike", "marker"])))
def test_query_that_says_less_still_fits_its_contract(coded, number, left_out):
    index, whole = ContractIndex(coded), ContractQuery.naming(coded[number].old)
    assert match(whole, index) == Match(coded[number])
    assert coded[number] in matching_changes(replace(whole, **dict.fromkeys(left_out)), index)
