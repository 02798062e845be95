"""A message is read whole or refused, and alike in both standards."""

from dataclasses import dataclass

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from noticegen import NoticeError
from noticegen.core.notices.draft import Draft
from tests.market import ISIN, LIST, OTHER_ISIN, mt564, seev031, seev039
from tests.reading.announcements.test_messages import keys_of
from tests.samples import calculated


@dataclass(frozen=True)
class Cash:
    amount: str
    is_price: bool = False
    status: str = "ACTU"
    is_debit: bool = False

    def mt(self):
        figure = self.amount.replace(".", ",") + "," * ("." not in self.amount)
        rate = f":90B::OFFR//ACTU/NOK{figure}" if self.is_price else f":92H::GRSS//NOK{figure}/{self.status}"
        rate = rate if self.amount else ":92K::GRSS//UKWN"
        return f":16R:CASHMOVE|:22H::CRDB//{'DEBT' if self.is_debit else 'CRED'}|{rate}|:16S:CASHMOVE"

    def xml(self):
        rate = f'<AmtAndRateSts><Amt Ccy="NOK">{self.amount}</Amt><RateSts>{self.status}</RateSts></AmtAndRateSts>'
        rate = f"<GrssDvddRate>{rate if self.amount else '<NotSpcfdRate>UKWN</NotSpcfdRate>'}</GrssDvddRate>"
        price = f'<AmtPric><AmtPricTp>ACTU</AmtPricTp><PricVal Ccy="NOK">{self.amount}</PricVal></AmtPric>'
        terms = f"<GncCshPricRcvdPerPdct>{price}</GncCshPricRcvdPerPdct>" if self.is_price else rate
        return f"<CshMvmntDtls><CdtDbtInd>{'DBIT' if self.is_debit else 'CRDT'}</CdtDbtInd>{terms}</CshMvmntDtls>"


@dataclass(frozen=True)
class Shares:
    isin: str
    kind: str = ""
    """NEWO or ADEX. Without one, they are given up."""
    above: int = 1
    below: int = 1

    def mt(self):
        ratio = f"|:92D::{self.kind}//{self.above},/{self.below}," if self.kind else ""
        return (
            f":16R:SECMOVE|:22H::CRDB//{'CRED' if self.kind else 'DEBT'}|:35B:ISIN {self.isin}|SUND{ratio}|:16S:SECMOVE"
        )

    def xml(self):
        tag = {"NEWO": "NewToOd", "ADEX": "AddtlQtyForExstgScties"}.get(self.kind)
        ratio = f"<{tag}><QtyToQty><Qty1>{self.above}</Qty1><Qty2>{self.below}</Qty2></QtyToQty></{tag}>" if tag else ""
        share = f"<SctyDtls><FinInstrmId><ISIN>{self.isin}</ISIN><Desc>SUND</Desc></FinInstrmId></SctyDtls>"
        return f"<SctiesMvmntDtls>{share}<CdtDbtInd>{'CRDT' if tag else 'DBIT'}</CdtDbtInd>{ratio}</SctiesMvmntDtls>"


def in_words(node):
    return " ".join(filter(None, map(in_words, node.values()))) if isinstance(node, dict) else node


def read(code, *movements):
    """Each event's values, or "refused". Both standards must give the same."""
    found = []
    for text in (
        mt564(code, "|".join([":13A::CAON//001", *(movement.mt() for movement in movements)])),
        seev031(code, "".join(movement.xml() for movement in movements)),
    ):
        try:
            found.append("; ".join(map(in_words, Draft(keys_of(text)).entries("event"))))
        except NoticeError:
            found.append("refused")
    assert found[0] == found[1]
    return found[0]


GIVEN_UP, SUND = Shares(ISIN), f"SUND {OTHER_ISIN}"


@pytest.mark.parametrize(
    ("code", "movements", "events"),
    [
        ("CAPD", [Shares(ISIN, "NEWO", 9, 10), Cash("12")], "capital-repayment NOK 12; split 10 9"),
        ("DECR", [Cash("12")], "capital-repayment NOK 12"),
        ("DVCA", [Cash("0.45"), Cash("0.45")], "dividend NOK 0.90"),
        ("DVCA", [Cash("0.45"), Cash("")], "dividend"),
        ("DVCA", [Cash("1"), Shares(ISIN, "ADEX", 1, 20)], "dividend NOK 1; bonus-issue 1 20"),
        ("DVCA", [Cash("1"), Cash("0.1", is_debit=True)], "refused"),
        ("CAPD", [Cash("12"), GIVEN_UP], "refused"),
        ("SPLR", [GIVEN_UP, Shares(OTHER_ISIN, "NEWO", 1, 10)], f"split 10 1; identifier-change {OTHER_ISIN}"),
        ("SPLF", [Shares(ISIN, "NEWO", 2), Cash("5", True)], "capital-repayment NOK 5; split 1 2"),
        ("SPLF", [Shares(OTHER_ISIN, "ADEX")], "refused"),
        ("BONU", [Shares(OTHER_ISIN, "ADEX", 1, 5)], f"demerger {SUND} 1 5"),
        ("SOFF", [Shares(ISIN, "NEWO", 4, 5), Shares(OTHER_ISIN, "ADEX")], f"demerger {SUND} 1 1; split 5 4"),
        ("SOFF", [Shares(OTHER_ISIN, "ADEX"), Cash("1")], "refused"),
        ("MRGR", [GIVEN_UP, Cash("54.2", True)], "close-out a cash merger at NOK 54.20 per share"),
        ("TEND", [GIVEN_UP, Cash("54", True)], "close-out a cash offer at NOK 54.00 per share"),
        ("EXOF", [GIVEN_UP, Shares(OTHER_ISIN, "NEWO", 7, 4), Cash("5", True)], f"merger {SUND} 7 4 NOK 5 true"),
        ("MRGR", [Shares(OTHER_ISIN, "NEWO"), Shares(OTHER_ISIN, "NEWO", 2)], "refused"),
        ("BIDS", [GIVEN_UP, Cash("100", True)], "partial-tender NOK 100"),
        ("CHAN", [Cash("1")], "refused"),
    ],
)
def test_movements_become_events(code, movements, events):
    assert read(code, *movements) == events


SHARES = st.builds(
    Shares, st.sampled_from([ISIN, OTHER_ISIN]), st.sampled_from(["NEWO", "ADEX"]), st.just(7), st.just(3)
)
CODES = st.sampled_from(
    ["DVCA", "CAPD", "DECR", "SPLF", "BONU", "DVSE", "SOFF", "MRGR", "TEND", "BIDS", "CHAN", "DLST"]
)


@given(CODES, st.lists(SHARES | st.just(GIVEN_UP), max_size=2), SHARES | st.builds(Cash, st.just("11"), st.booleans()))
def test_whatever_holders_receive_shows_in_the_event_or_is_refused(code, others, received):
    whole = read(code, *others, received)
    assert whole == "refused" or whole != read(code, *others)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (mt564("RHDI", ":13A::CAON//001", details=":22F::RHDI//DVOP"), '"DVOP"'),
        (seev031("CHAN", "", "<ChngTp><Cd>TERM</Cd></ChngTp>"), '"TERM"'),
        (mt564("DVCA", ":22F::OSTA//CANC|:92F::GRSS//NOK1,"), "every option is cancelled"),
        (
            mt564("MRGR", Shares(OTHER_ISIN, "NEWO").mt(), f"{Shares(OTHER_ISIN, 'NEWO').mt()}|{Cash('5').mt()}"),
            "several",
        ),
        (seev039("DVCA", "PROC"), "voids"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_refusal_gives_the_true_reason(text, words):
    with pytest.raises(NoticeError, match=words):
        keys_of(text)


def test_complete_message_is_read_in_its_less_common_forms():
    assert keys_of(mt564().replace("\r\n-}", "-}"))["event"]["amount"] == "NOK 1.3"
    assert keys_of(mt564().replace(f"ISIN {ISIN}", "/US/000000000"))["underlying"]["isin"] == ""
    assert keys_of(seev039("DVCA"))["stage"] == "cancellation"
    assert keys_of(mt564(details=":22F::DIVI//SPRE"))["event"]["type"] == "extraordinary-dividend"
    assert "indicative" in keys_of(seev031("DVCA", Cash("1", status="INDI").xml()))["subject_to"]
    partial = mt564("TEND", Cash("9", True).mt(), details=":92A::PTSC//20,")
    assert in_words(keys_of(partial)["event"]) == "partial-tender 20% NOK 9"


def test_a_days_messages_make_one_event_file_that_says_what_was_passed_over(cli, tmp_path):
    cancelled = mt564("DVCA", ":92F::GRSS//NOK0,5", ":13A::CAON//002|:22F::OSTA//CANC|:92F::GRSS//NOK0,45")
    special = mt564(details=":22F::DIVI//SPEC :98A::XDTE//20240507")
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "a.txt").write_text("\n".join([cancelled, mt564().replace("I564", "I568"), special]))
    (tmp_path / "b.xml").write_text(seev031("DVCA", Cash("6").xml()).replace(ISIN, OTHER_ISIN))
    options = ("--venue", "nasdaq", "--instruments", "list.csv", "--together")
    printed = cli("import", "a.txt", "b.xml", *options).stdout
    assert "Option 002 is passed over: it is cancelled." in printed
    assert "an MT568 is passed over" in printed
    assert yaml.safe_load(printed)["adjustments"][1]["fx"]["pair"] == "NOK/DKK"
    (tmp_path / "day.yaml").write_text(printed)
    assert [len(outcome.adjustment.events) for outcome in calculated(tmp_path / "day.yaml").outcomes] == [2, 1]
    (tmp_path / "again.txt").write_text(mt564())
    assert "may or may not be replaced" in cli("import", "a.txt", "again.txt", *options, status=1).stderr
    (tmp_path / "c.txt").write_text(mt564(details=":98A::XDTE//20240508"))
    assert "2024-05-07, 2024-05-08" in cli("import", "b.xml", "c.txt", *options, status=1).stderr
