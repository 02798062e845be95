"""Each code that changes what a message means, in MT564 and in ISO 20022."""

from dataclasses import dataclass
from itertools import permutations

import pytest
import yaml

from noticegen import NoticeError
from noticegen.reading.announcements import read_messages
from noticegen.reading.announcements.order import header_of, oldest_first
from tests.market import ISIN, LIST, OTHER_ISIN, mt564, seev031, seev039, with_header
from tests.reading.announcements.test_messages import keys_of
from tests.reading.announcements.test_movements import GIVEN_UP, Cash, Shares, in_words, read


@dataclass(frozen=True)
class Fields:
    """A cash movement, given by its fields in each standard."""

    in_mt564: str
    in_xml: str

    def mt(self):
        return f":16R:CASHMOVE|:22H::CRDB//CRED|{self.in_mt564}|:16S:CASHMOVE"

    def xml(self):
        return f"<CshMvmntDtls><CdtDbtInd>CRDT</CdtDbtInd>{self.in_xml}</CshMvmntDtls>"


def gross(rate):
    return f"<RateAndAmtDtls><GrssDvddRate>{rate}</GrssDvddRate></RateAndAmtDtls>"


def cash_of_type(code, amount):
    rate = f'<RateTp><Cd>{code}</Cd></RateTp><Amt Ccy="NOK">{amount}</Amt>'
    return Fields(f":92J::GRSS//{code}/NOK{amount},", gross(f"<RateTpAndAmtAndRateSts>{rate}</RateTpAndAmtAndRateSts>"))


def of_income_type(code):
    in_xml = f"<IncmTp><Id>{code}</Id><Issr>IRSX</Issr></IncmTp>" + gross('<Amt Ccy="NOK">1</Amt>')
    return Fields(f":22F::ITYP/IRSX/{code}|:92F::GRSS//NOK1,", in_xml)


NIL = Fields(":92K::GRSS//NILP", gross("<NotSpcfdRate>NILP</NotSpcfdRate>"))
IN_LIEU = Fields(
    ":90B::CINL//ACTU/NOK80,",
    "<PricDtls><CshInLieuOfShrPric><AmtPric><AmtPricTp>ACTU</AmtPricTp>"
    '<PricVal Ccy="NOK">80</PricVal></AmtPric></CshInLieuOfShrPric></PricDtls>',
)
BONUS = Shares(ISIN, "ADEX", 1, 4)


@pytest.mark.parametrize(
    ("code", "movements", "events"),
    [
        ("DVCA", [cash_of_type("CAPO", 8), cash_of_type("INCO", 2)], "dividend NOK 2; capital-repayment NOK 8"),
        ("CAPD", [cash_of_type("INCO", 2), cash_of_type("CAPO", 2)], "dividend NOK 2; capital-repayment NOK 2"),
        (
            "DVCA",
            [cash_of_type("INCO", 1), cash_of_type("INCO", 2), cash_of_type("CAPO", 8)],
            "dividend NOK 3; capital-repayment NOK 8",
        ),
        ("DVCA", [cash_of_type("CAPO", 8), NIL], "capital-repayment NOK 8"),
        ("DVCA", [cash_of_type("CAPO", 8), Cash("2")], "refused"),
        ("DVCA", [cash_of_type("CAPO", 8), cash_of_type("INCO", 2), Cash("")], "refused"),
        ("DVCA", [cash_of_type("INCO", 8), cash_of_type("INTR", 2)], "refused"),
        ("DVCA", [of_income_type("0006"), of_income_type("0037")], "refused"),
        ("TEND", [Cash("50", is_price=True), Cash("2")], "refused"),
        ("DVCA", [NIL], "refused"),
        ("DLST", [NIL], "refused"),
        ("SPLF", [Shares(ISIN, "NEWO", 2), NIL], "split 1 2"),
        ("MRGR", [GIVEN_UP, Shares(OTHER_ISIN, "NEWO"), NIL], f"merger SUND {OTHER_ISIN} 1 1"),
        ("BONU", [BONUS, IN_LIEU], "bonus-issue 1 4"),
        ("SPLR", [Shares(ISIN, "NEWO", 1, 10), IN_LIEU], "split 10 1"),
        ("BONU", [BONUS, Cash("10", is_price=True)], "refused"),
        ("DVSE", [BONUS, Cash("10")], "refused"),
        ("BONU", [BONUS, IN_LIEU, Cash("")], "refused"),
    ],
)
def test_cash_is_read_by_its_type(code, movements, events):
    assert read(code, *movements) == events


def test_cash_without_a_rate_is_for_fractions_if_the_message_says_that_those_are_paid():
    option = f"{BONUS.mt()}|{Fields(':98A::PAYD//20240521', '').mt()}"
    assert keys_of(mt564("BONU", f":22F::DISF//CINL|{option}"))["event"]["type"] == "bonus-issue"
    with pytest.raises(NoticeError, match="the cash in a BONU"):
        keys_of(mt564("BONU", option))


def test_nil_rate_is_not_read_as_an_unknown_amount():
    with pytest.raises(NoticeError, match="NILP: nothing is paid"):
        keys_of(mt564("DVCA", NIL.mt()))


def test_partial_offer_is_a_partial_tender_even_without_a_portion():
    offer = Cash("100", is_price=True)
    for text in (
        mt564("TEND", offer.mt(), details=":22F::OFFE//FCFS :22F::OFFE//PART"),
        seev031("TEND", offer.xml(), "<OfferTp><Cd>PART</Cd></OfferTp>"),
    ):
        assert keys_of(text)["event"] == {"type": "partial-tender", "portion": "", "offer_price": "NOK 100"}
    assert "close-out" in in_words(keys_of(mt564("TEND", offer.mt(), details=":22F::OFFE//FINL"))["event"])
    with pytest.raises(NoticeError, match="PART"):
        keys_of(mt564("TEND", offer.mt(), details=":22F::OFFE//PART :92A::PTSC//100,"))


def with_status(status):
    if status in ("CONF", "UCON"):
        code = f"<PrcgSts><Cd><EvtCmpltnsSts>INCO</EvtCmpltnsSts><EvtConfSts>{status}</EvtConfSts></Cd></PrcgSts>"
        return seev031("DVCA", Cash("2").xml()).replace("</NtfctnGnlInf>", f"{code}</NtfctnGnlInf>")
    return with_header(mt564(), status=status)


@pytest.mark.parametrize("status", ["PREU", "COMU", "UCON", "PREC", "COMP", "CONF"])
def test_notice_says_that_confirmation_is_awaited_only_if_it_is(cli, tmp_path, status):
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "message").write_text(with_status(status))
    printed = cli("import", "message", "--venue", "nasdaq", "--instruments", "list.csv").stdout
    awaited = "confirmation of the event, which is awaited" if status in ("PREU", "COMU", "UCON") else None
    assert yaml.safe_load(printed).get("subject_to") == awaited


def in_order(*texts):
    """Return the identifiers of these messages, from the oldest to the latest."""
    messages = [message for text in texts for message in read_messages(text.encode(), "messages", [])]
    return "".join(message.first("identifier") for message in oldest_first(messages, header_of))


def xml(identifier, previous="", prepared=""):
    link = f"<PrvsNtfctnId><Id>{previous}</Id></PrvsNtfctnId>" if previous else ""
    created = f"<CreDt>{prepared}</CreDt>" if prepared else ""
    text = seev031("DVCA", "").replace("</NtfctnGnlInf>", f"</NtfctnGnlInf>{link}")
    return text.replace("<Envelope>", f"<Envelope><AppHdr><BizMsgIdr>{identifier}</BizMsgIdr>{created}</AppHdr>")


def mt(identifier, previous="", prepared=""):
    return with_header(mt564(function="REPL" if previous else "NEWM"), identifier, previous, prepared)


@pytest.mark.parametrize(
    "texts",
    [
        [mt("A"), mt("B", "A"), mt("C", "B")],
        [xml("A"), xml("B", "A"), xml("C", "B")],
        [mt("A", prepared="20240502120000"), mt("B", "A", "20240501120000"), mt("C", "B")],
        [mt("A", prepared="20240501"), mt("B", prepared="20240502090000"), mt("C", prepared="20240502090001")],
        [mt("A", prepared="20240501120000"), mt("B", prepared="20240502120000"), mt("C", "B")],
        [mt("A"), mt("B", "A", "20240501120000"), mt("C", prepared="20240502120000")],
        [mt("A"), mt("C", "B")],
        # 10:00, 10:30 and 11:00 UTC
        [mt("A", "", "20240502120000/02"), xml("B", "", "2024-05-02T10:30:00Z"), mt("C", "", "20240502060000,5/N0500")],
    ],
    ids=range(8),
)
def test_links_and_then_times_give_the_order_however_the_messages_are_loaded(texts):
    orders = {in_order(*loaded) for loaded in permutations(texts)}
    assert orders == {"ABC" if len(texts) == 3 else "AC"}


def test_order_of_loading_decides_where_neither_links_nor_times_do():
    assert in_order(mt("B"), mt("A")) == "BA"
    assert in_order(mt("B", prepared="20240502090000"), mt("A", prepared="20240502")) == "BA"
    assert in_order(mt("B", "A"), mt("A", "B")) == "BA"


def test_import_passes_over_a_message_that_a_later_one_replaces(cli, tmp_path):
    (tmp_path / "both.txt").write_text(mt("B", "A").replace("NOK1,3", "NOK4,7") + mt("A"))
    printed = cli("import", "both.txt", "--venue", "nasdaq").stdout
    assert yaml.safe_load(printed)["event"]["amount"] == "NOK 4.7"
    assert "a later one replaces it" in printed


@pytest.mark.parametrize(
    "faulty",
    [
        mt564("DVCA", ":92F::GRSS//NOK1.300,5"),
        mt564("DVCA", ":92F::GRSS//NOK1|,3"),
        mt564(details=":98A::XDTE//20240532"),
        mt564(details=":22F::DIVI/EXMP/ODDS"),
        mt564(details=":28E:1/MORE"),
        with_header(mt564(), prepared="20240502256000"),
        seev031("DVCA", Cash("1,3").xml()),
        xml("A", prepared="yesterday"),
    ],
    ids=range(8),
)
def test_value_that_cannot_be_read_does_not_stop_the_next_message(faulty):
    if faulty.startswith("<"):
        text = faulty.replace("</Envelope>", f"{seev039('DVCA')}</Envelope>")
    else:
        text = f"{faulty}\n{mt564(function='WITH')}"
    first, second = read_messages(text.encode(), "messages", [])
    assert (bool(first.errors), first.first("isin")) == (True, ISIN)
    assert (second.errors, second.withdraws) == ([], True)


def test_messages_that_are_not_about_the_event_are_passed_over():
    advice = mt564(function="CANC", details=":22F::ADDB//CAPA")
    remarks = []
    (message,) = read_messages("\n".join([advice, mt564().replace("I564", "I566"), mt564()]).encode(), "day", remarks)
    assert not message.withdraws
    assert "advice of payment" in remarks[0]
    assert "an MT566 is passed over" in remarks[1]
