"""ISO 20022 seev.031 and seev.039. Elements are found by name, since their namespace and depth differ by version."""

import re
from collections.abc import Iterator

from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements.message import (
    Message,
    Movement,
    Name,
    Option,
    StatedTerm,
    checked,
    cut_off,
    day,
    not_understood,
    number,
    ratio,
)
from noticegen.reading.xml_parser import DoctypeError, Element, XmlError, parse

_HEAD: dict[str, Name] = {
    "NtfctnGnlInf/NtfctnTp": "function",
    "NtfctnGnlInf/NtfctnId": "serial",
    "CxlAdvcGnlInf/CxlRsnCd": "function",
    "CorpActnGnlInf/CorpActnEvtId": "reference",
    "CorpActnGnlInf/EvtTp": "event",
    "CorpActnGnlInf//ISIN": "isin",
    "CorpActnGnlInf/UndrlygScty/FinInstrmId/Desc": "name",
    "CorpActnGnlInf/FinInstrmId/Desc": "name",
}
_OF_A_SHARE: dict[str, Name] = {"SctyDtls/*/ISIN": "isin", "SctyDtls/FinInstrmId/Desc": "name"}
_TERMS: dict[str, Name] = {
    "DvddTp": "dividend_type", "IntrmdtSctiesDstrbtnTp": "distribution_type", "ChngTp": "change_type",
    "NewCpnyNm": "new_name", "PctgSght": "portion",
    "ExDvddDt": "ex_date", "RcrdDt": "record_date", "PmtDt": "payment_date", "FctvDt": "effective_date",
    "OptnNb": "option_number", "OptnTp": "option_type", "OptnAvlbtySts": "option_status", "CdtDbtInd": "direction",
    "GrssDvddRate": "gross", "GrssDstrbtnRate": "gross",
    "NewToOd": "new_for_old", "AddtlQtyForExstgScties": "more_for_held",
    "GncCshPricPdPerPdct": "subscription_price", "GncCshPricRcvdPerPdct": "offer_price",
    "CshInLieuOfShrPric": "in_lieu", "CshInLieuOfShr": "in_lieu",
}  # fmt: skip
_MOVEMENTS = ("SctiesMvmntDtls", "CshMvmntDtls")
_CODES = ("event", "dividend_type", "distribution_type", "change_type", "option_status")
_TEXTS = (*_HEAD.values(), *_CODES, "option_number", "option_type", "direction")
_LEFT_OPEN = ("NotSpcfdRate", "NotSpcfdPric", "NotSpcfdDt", "DtCd", "Rate", "PctgPric")


def read(text: str, file: str, remarks: list[str]) -> Iterator[Message]:
    try:
        root = parse(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    except DoctypeError:
        raise refusal("syntax", Where(file), "it has a DOCTYPE, which no seev.031 message has. Get it again.") from None
    except XmlError as error:
        raise cut_off(Where(file, error.line), f"its XML breaks off or is faulty ({error})") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    for notification in (element for element in root.iter() if element.tag in ("CorpActnNtfctn", "CorpActnCxlAdvc")):
        yield _message(notification, Where(file))


def _text(element: Element | None) -> str:
    return " ".join("".join(element.itertext()).split()) if element is not None else ""


def _message(notification: Element, where: Where) -> Message:
    page, is_last = (_text(notification.find(f"Pgntn/{name}")) for name in ("PgNb", "LastPgInd"))
    if page.lstrip("0") not in ("", "1") or is_last in ("false", "0"):
        raise cut_off(where.at("Pgntn"), "it is one page of several")
    message = Message(where, _at_paths(notification, _HEAD, where))
    for child in notification:
        if child.tag in ("CorpActnDtls", "AddtlInf"):
            message.said += _terms_below(child, where)
        elif child.tag == "CorpActnOptnDtls":
            movements = [_movement(move, where.at(move.tag)) for move in child if move.tag in _MOVEMENTS]
            message.options.append(Option(where.at(child.tag), list(_terms_below(child, where)), movements))
    return message


def _movement(element: Element, where: Where) -> Movement:
    terms = [*_at_paths(element, _OF_A_SHARE, where), *_terms_below(element, where)]
    return Movement(where, terms, is_cash=element.tag == "CshMvmntDtls")


def _at_paths(element: Element, names: dict[str, Name], where: Where) -> list[StatedTerm]:
    return [_term(name, found, where.at(found.tag)) for path, name in names.items() for found in element.findall(path)]


def _terms_below(element: Element, where: Where) -> Iterator[StatedTerm]:
    """Without those of its movements."""
    for child in (child for child in element if child.tag not in _MOVEMENTS):
        yield from (
            _term(_TERMS[inner.tag], inner, where.at(inner.tag)) for inner in child.iter() if inner.tag in _TERMS
        )


def _term(name: Name, element: Element, where: Where) -> StatedTerm:
    is_indicative = _text(element.find(".//RateSts")) == "INDI"
    return StatedTerm(name, _value(name, element, where), where, _text(element.find(".//RateTp")), is_indicative)


def _value(name: Name, element: Element, where: Where) -> str:
    if name in _CODES and element.find("Cd") is None:
        raise not_understood(where, _text(element))  # the sender's own code, which may mean anything
    if name == "new_name":
        return _text(element if (inner := element.find("AddtlInf")) is None else inner)
    if name in _TEXTS:
        return _text(element)
    if name == "portion" and element.find("Rate") is not None:
        return checked(number, _text(element), where)
    if name == "in_lieu" or any(child.tag in _LEFT_OPEN for child in element):
        return ""
    if name.endswith("_date"):
        return checked(day, _text(element), where)
    if (pair := element.find("QtyToQty")) is not None and name in ("new_for_old", "more_for_held"):
        return checked(ratio, f"{_text(pair.find('Qty1'))}/{_text(pair.find('Qty2'))}", where)
    is_actual = _text(element.find("AmtPric/AmtPricTp")) == "ACTU"
    amounts = element.findall(".//Amt") if name == "gross" else element.findall("AmtPric/PricVal") if is_actual else []
    if len(amounts) != 1 or not re.fullmatch("[A-Z]{3}", amounts[0].get("Ccy", "")):
        raise not_understood(where, _text(element))
    return f"{amounts[0].get('Ccy')} {checked(number, _text(amounts[0]), where)}"
