"""noticegen import."""

import datetime
from contextlib import suppress

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from noticegen import NoticeError
from noticegen.reading.announcements import read_messages
from noticegen.reading.announcements.proposal import propose, proposed_draft
from tests.market import LIST, OTHER_ISIN, mt564, seev031
from tests.samples import adjustment, placeholder_isin

NEW_SHARE = f":16R:SECMOVE|:22H::CRDB//CRED|:35B:ISIN {OTHER_ISIN}|EXAMPLE SUND|%s|:16S:SECMOVE"
SUND = {"name": "EXAMPLE SUND", "symbol": "", "isin": OTHER_ISIN}
RATIO = "<SctiesMvmntDtls><{0}><QtyToQty><Qty1>{1}</Qty1><Qty2>{2}</Qty2></QtyToQty></{0}></SctiesMvmntDtls>"
GROSS = '<Amt Ccy="NOK">1.3</Amt>'


def keys_of(text):
    (message,) = read_messages(text.encode(), "message", [])
    return proposed_draft([propose(message)], "nasdaq", None, datetime.date(2024, 5, 1)).values


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        (mt564("DVCA", ":19B::GRSS//NOK5617,3|:92F::NETT//NOK1,|:92F::GRSS//NOK1,3"), ("dividend", "NOK 1.3")),
        (mt564("DVOP", ":92J::GRSS//INCO/USD0,25/ACTU", ":92D::ADEX//1,/80,"), ("dividend", "USD 0.25")),
        (mt564("DVCA", ":92F::GRSS//NOK1,30", ":92H::GRSS//NOK1,3/INDI"), ("dividend", "NOK 1.30")),
        (mt564("DVCA", ":92A::GRSS//5,"), ("dividend", "")),
        (mt564(details=":22F::DIVI//SPEC"), ("extraordinary-dividend", "NOK 1.3")),
        (mt564("SHPR"), ("capital-repayment", "NOK 1.3")),
        (mt564("SPLF", ":92D::ADEX//3,/1,"), ("split", "1", "4")),
        (mt564("SPLR", ":92D::NEWO//1,000/10,"), ("split", "10", "1")),
        (mt564("BONU", ":92D::NEWO//5,/4,"), ("bonus-issue", "1", "4")),
        (mt564("DVSE", ":92D::ADEX//1,/20,"), ("bonus-issue", "1", "20")),
        (mt564("RHTS", ":92D::ADEX//2,/7,|:90B::PRPP//ACTU/NOK60,"), ("rights-issue", "2", "7", "NOK 60")),
        (mt564("RHDI", ":92D::ADEX//1,/1,|:90E::PRPP//UKWN"), ("rights-issue", "", "", "")),
        (mt564("SOFF", NEW_SHARE % ":92D::ADEX//1,/5,"), ("demerger", SUND, "1", "5", "")),
        (
            mt564("MRGR", NEW_SHARE % ":92D::NEWO//7,/4," + "|:90B::OFFR//ACTU/NOK5,"),
            ("merger", SUND, "7", "4", "NOK 5"),
        ),
        (mt564("CHAN", NEW_SHARE % ":70E::NAME//NORD"), ("identifier-change", SUND | {"name": "NORD"})),
        (mt564("DLST", ":22F::CAOP//NOAC"), ("close-out", "a delisting")),
        (
            seev031("DVCA", f"<RateAndAmtDtls><GrssDvddRate>{GROSS}</GrssDvddRate></RateAndAmtDtls>"),
            ("dividend", "NOK 1.3"),
        ),
        (
            seev031(
                "DVCA",
                f"<CshMvmntDtls><AmtDtls><GrssAmt Ccy='NOK'>99</GrssAmt></AmtDtls><RateAndAmtDtls><GrssDstrbtnRate>"
                f"<AmtAndRateSts>{GROSS}</AmtAndRateSts></GrssDstrbtnRate></RateAndAmtDtls></CshMvmntDtls>",
                "<DtDtls><ExDvddDt><Dt><Dt>2024-05-07</Dt></Dt></ExDvddDt></DtDtls><DvddTp><Cd>SPEC</Cd></DvddTp>",
                "002.15",
            ),
            ("extraordinary-dividend", "NOK 1.3"),
        ),
        (seev031("SPLF", RATIO.format("NewToOd", 4, 1)), ("split", "1", "4")),
        (seev031("BONU", RATIO.format("AddtlQtyForExstgScties", 1, 4)), ("bonus-issue", "1", "4")),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_message_gives_its_event_and_terms(text, terms):
    assert tuple(keys_of(text)["event"].values()) == terms


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (mt564("DVCA", ":92F::GRSS//NOK1,3", ":92F::GRSS//USD0,12"), "disagrees"),
        (mt564("DVCA", ":92J::GRSS//FLFR/AUD0,5|:92J::GRSS//UNFR/AUD0,5"), "in parts"),
        (mt564("DVCA", ":92F::GRSS//NOK1.300,5"), "not understood"),
        (mt564("DVCA", ":92F::GRSS//NOK1|,3"), "not a field"),
        (mt564("SPLF", ":92D::NEWO//1,/4,"), "does not fit"),
        (mt564("MRGR", ":92D::NEWO//1,/4,", ":90B::OFFR//ACTU/NOK5,"), "several offers"),
        (mt564("RHTS", ":90B::PRPP//DISC/NOK5,"), "not understood"),
        (mt564(details=":98A::XDTE//20240532"), "not understood"),
        (mt564(details=":28E:1/MORE"), "page"),
        (mt564("MEET"), "MEET"),
        (mt564(function="CANC"), "voids"),
        (seev031("DVCA", "")[:-30], "not whole"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "DOCTYPE"),
        ("A letter.", "no MT564"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_unclear_or_unsupported_message_is_refused(text, words):
    with pytest.raises(NoticeError, match=words):
        keys_of(text)


def test_message_that_is_cut_off_anywhere_is_refused():
    text = mt564()
    for length in range(text.index("-}") + 1):
        with pytest.raises(NoticeError):
            keys_of(text[:length])


@given(st.sampled_from([mt564(), seev031("SPLF", RATIO.format("NewToOd", 4, 1))]), st.data())
def test_damaged_message_is_read_or_refused(text, data):
    at = data.draw(st.integers(0, len(text)))
    with suppress(NoticeError):
        keys = keys_of(
            text[:at] + data.draw(st.text(":/,<>-{}\n0A", max_size=3)) + text[at + data.draw(st.integers(0, 9)) :]
        )
        assert keys["event"]["type"] in ("dividend", "split")


def test_unknown_ex_date_stays_blank_and_a_withdrawal_gives_a_cancellation():
    assert keys_of(mt564(details=":98B::XDTE//UKWN"))["ex_date"] == ""
    assert keys_of(mt564(function="WITH"))["stage"] == "cancellation"


def test_command_names_each_field_and_writes_all_messages_or_none(cli, tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "one.txt").write_text(mt564())
    (tmp_path / "two.txt").write_text(mt564() + "$" + mt564("DVCA", ":92F::GRSS//NOK2,", function="REPL"))
    (tmp_path / "bad.txt").write_text(mt564() + "\n" + mt564("MEET"))
    options = ("--venue", "nasdaq", "--instruments", "list.csv")
    printed = cli("import", "one.txt", *options).stdout
    assert "amount: NOK 1.3  # 92F GRSS" in printed
    assert yaml.safe_load(printed)["date"] == datetime.date.today()
    assert "77701" not in printed
    assert "-o" in cli("import", "two.txt", *options, status=1).stderr
    cli("import", "bad.txt", *options, "-o", "out", status=1)
    assert not (tmp_path / "out").exists()
    paths = cli("import", "two.txt", *options, "-o", "out").stdout.split()
    assert [adjustment(tmp_path / path)["figures"]["dividend"] for path in paths] == ["1.3", "2"]


def test_share_that_holders_give_up_is_not_the_new_one():
    given_up = f":16R:SECMOVE|:22H::CRDB//DEBT|:35B:ISIN {placeholder_isin(77)}|INTERIM LINE|:16S:SECMOVE|"
    assert keys_of(mt564("MRGR", given_up + NEW_SHARE % ":92D::NEWO//7,/4,"))["event"]["company"] == SUND
