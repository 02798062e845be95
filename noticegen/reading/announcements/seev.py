"""This module reads ISO 20022 seev.031 and seev.039 messages.

Elements are found by their names alone, because their namespace and their depth differ from version to version.
"""

import re
from collections.abc import Iterator

from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements.message import (
    CASH,
    NIL,
    RATIOS,
    Message,
    MessagePart,
    Movement,
    Option,
    Term,
    TermName,
    incomplete_message,
    not_understood,
    parse_day,
    parse_number,
    parse_or_refuse,
    parse_ratio,
    parse_timestamp,
)
from noticegen.reading.xml_parser import DoctypeError, Element, XmlError, parse

_IN_APPLICATION_HEADER: dict[str, TermName] = {"BizMsgIdr": "identifier", "CreDt": "prepared_at"}
_IN_MESSAGE: dict[str, TermName] = {
    "NtfctnGnlInf/NtfctnTp": "function",
    "NtfctnGnlInf/NtfctnId": "identifier",
    "NtfctnGnlInf/PrcgSts//EvtConfSts": "status",
    "NtfctnGnlInf/PrcgSts/Prtry": "status",
    "PrvsNtfctnId/Id": "previous",
    "CxlAdvcGnlInf/CxlRsnCd": "function",
    "CorpActnGnlInf/CorpActnEvtId": "reference",
    "CorpActnGnlInf/EvtTp": "event",
    "CorpActnGnlInf//ISIN": "isin",
    "CorpActnGnlInf/UndrlygScty/FinInstrmId/Desc": "name",
    "CorpActnGnlInf/FinInstrmId/Desc": "name",
}
_IN_MOVEMENT: dict[str, TermName] = {"SctyDtls/*/ISIN": "isin", "SctyDtls/FinInstrmId/Desc": "name"}
_AT_ANY_DEPTH: dict[str, TermName] = {
    "DvddTp": "dividend_type", "IntrmdtSctiesDstrbtnTp": "distribution_type", "ChngTp": "change_type",
    "OfferTp": "offer_type", "IncmTp": "income_type", "FrctnDspstn": "fractions",
    "NewCpnyNm": "new_name", "PctgSght": "portion",
    "ExDvddDt": "ex_date", "RcrdDt": "record_date", "PmtDt": "payment_date", "FctvDt": "effective_date",
    "OptnNb": "option_number", "OptnTp": "option_type", "OptnAvlbtySts": "option_status", "CdtDbtInd": "direction",
    "GrssDvddRate": "gross", "GrssDstrbtnRate": "gross",
    "NewToOd": "new_for_old", "AddtlQtyForExstgScties": "more_for_held",
    "GncCshPricPdPerPdct": "subscription_price", "GncCshPricRcvdPerPdct": "offer_price",
    "CshInLieuOfShrPric": "in_lieu", "CshInLieuOfShr": "in_lieu",
}  # fmt: skip
_MOVEMENTS = ("SctiesMvmntDtls", "CshMvmntDtls")
_STANDARD_CODES = ("event", "dividend_type", "distribution_type", "change_type", "offer_type", "option_status")
"""The terms in which a code of the sender's own is refused, because it could change what the event is."""
_FIGURES_AND_DATES = (*CASH, *RATIOS, "subscription_price", "portion", "ex_date", "record_date", "payment_date",
                      "effective_date")  # fmt: skip
_UNSPECIFIED = ("NotSpcfdRate", "NotSpcfdPric", "NotSpcfdDt", "DtCd", "Rate", "PctgPric")


def read(text: str, file: str) -> Iterator[Message]:
    try:
        root = parse(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    except DoctypeError:
        raise refusal("syntax", Where(file), "it has a DOCTYPE, which no seev.031 message has. Get it again.") from None
    except XmlError as error:
        raise incomplete_message(Where(file, error.line), f"its XML breaks off or is faulty ({error})") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    application_header = None
    for element in root.iter("AppHdr", "Document", "CorpActnNtfctn", "CorpActnCxlAdvc"):
        if element.tag == "AppHdr":
            application_header = element
        elif element.tag != "Document":
            yield _message(element, application_header, file)
            application_header = None
        elif element.find(".//CorpActnNtfctn") is None and element.find(".//CorpActnCxlAdvc") is None:
            application_header = None  # It belonged to a message of another kind.


def _text(element: Element | None) -> str:
    return " ".join("".join(element.itertext()).split()) if element is not None else ""


def _message(notification: Element, application_header: Element | None, file: str) -> Message:
    message = Message(Where(file, notification.sourceline))

    def place(element: Element) -> Where:
        return Where(file, element.sourceline, element.tag)

    def add(part: MessagePart, found: Iterator[tuple[TermName, Element]]) -> None:
        for name, element in found:
            with message.collecting_errors():
                part.terms.append(_term(name, element, place(element)))

    page, is_last = _text(notification.find("Pgntn/PgNb")), _text(notification.find("Pgntn/LastPgInd"))
    if page.lstrip("0") not in ("", "1") or is_last in ("false", "0"):
        message.errors.append(incomplete_message(message.where.at("Pgntn"), "it is one page of several"))
    add(message, _at_paths(notification, _IN_MESSAGE))
    if application_header is not None:
        add(message, _at_paths(application_header, _IN_APPLICATION_HEADER))
    for details in notification.iterchildren("CorpActnDtls", "AddtlInf"):
        add(message, _at_any_depth(details))
    for details in notification.iterchildren("CorpActnOptnDtls"):
        option = Option(place(details))
        message.options.append(option)
        add(option, _at_any_depth(details))
        for inner in details.iterchildren(*_MOVEMENTS):
            movement = Movement(place(inner), is_cash=inner.tag == "CshMvmntDtls")
            option.movements.append(movement)
            add(movement, _at_paths(inner, _IN_MOVEMENT))
            add(movement, _at_any_depth(inner))
    return message


def _at_paths(parent: Element, names: dict[str, TermName]) -> Iterator[tuple[TermName, Element]]:
    for path, name in names.items():
        for element in parent.findall(path):
            yield name, element


def _at_any_depth(parent: Element) -> Iterator[tuple[TermName, Element]]:
    """Yield the known elements below this one, except for those inside its movements."""
    for child in parent:
        if child.tag not in _MOVEMENTS:
            for element in child.iter(*_AT_ANY_DEPTH):
                yield _AT_ANY_DEPTH[element.tag], element


def _term(name: TermName, element: Element, where: Where) -> Term:
    is_indicative = _text(element.find(".//RateSts")) == "INDI"
    return Term(name, _value(name, element, where), where, _text(element.find(".//RateTp")), is_indicative)


def _value(name: TermName, element: Element, where: Where) -> str:
    text = _text(element)
    if element.tag == "Prtry" or (name in _STANDARD_CODES and element.find("Cd") is None):
        raise not_understood(where, text)
    if name == "in_lieu":
        return ""
    if name == "new_name" and (inner := element.find("AddtlInf")) is not None:
        return _text(inner)
    if name == "prepared_at":
        return parse_or_refuse(parse_timestamp, text, where)
    if name not in _FIGURES_AND_DATES or (name in CASH and text == NIL):
        return text
    if name == "portion" and element.find("Rate") is not None:
        return parse_or_refuse(parse_number, text, where)
    if any(child.tag in _UNSPECIFIED for child in element):
        return ""
    if name.endswith("_date"):
        return parse_or_refuse(parse_day, text, where)
    if name in RATIOS and (pair := element.find("QtyToQty")) is not None:
        return parse_or_refuse(parse_ratio, f"{_text(pair.find('Qty1'))}/{_text(pair.find('Qty2'))}", where)
    amounts = element.findall(".//Amt" if name == "gross" else "AmtPric/PricVal")
    is_per_share = name == "gross" or _text(element.find("AmtPric/AmtPricTp")) == "ACTU"
    if not is_per_share or len(amounts) != 1 or not re.fullmatch("[A-Z]{3}", amounts[0].get("Ccy", "")):
        raise not_understood(where, text)
    return f"{amounts[0].get('Ccy')} {parse_or_refuse(parse_number, _text(amounts[0]), where)}"
