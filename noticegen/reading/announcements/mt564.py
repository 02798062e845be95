"""This module reads ISO 15022 MT564 messages, with or without the network's envelope."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from noticegen.core.values.findings import Where, quoted, refusal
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

_FIELD = re.compile(r":([0-9]{2}[A-Z]?):(.*)")
_QUALIFIED = re.compile(r":(?P<qualifier>[A-Z0-9]{4})/(?P<scheme>[A-Z0-9]{0,8})/(?P<text>.*)", re.S)
_NAMES: dict[str, TermName] = {
    "20 CORP": "reference", "20 SEME": "identifier", "98 PREP": "prepared_at", "25 PROC": "status",
    "22 CAEV": "event", "22 ADDB": "process", "70 NAME": "new_name", "92 PTSC": "portion",
    "22 DIVI": "dividend_type", "22 RHDI": "distribution_type", "22 CHAN": "change_type", "22 OFFE": "offer_type",
    "22 ITYP": "income_type", "22 DISF": "fractions",
    "98 XDTE": "ex_date", "98 RDTE": "record_date", "98 PAYD": "payment_date", "98 EFFD": "effective_date",
    "13 CAON": "option_number", "22 CAOP": "option_type", "22 OSTA": "option_status", "22 CRDB": "direction",
    "92 GRSS": "gross", "92 NEWO": "new_for_old", "92 ADEX": "more_for_held",
    "90 PRPP": "subscription_price", "90 OFFR": "offer_price", "90 CINL": "in_lieu", "19 CINL": "in_lieu",
}  # fmt: skip
_AMOUNT = r"(?P<currency>[A-Z]{3})(?P<figure>[0-9]+,[0-9]*)"
_AMOUNTS = {
    "92F": _AMOUNT,
    "92H": rf"{_AMOUNT}/(?P<status>[A-Z]{{4}})",
    "92J": rf"(?P<rate_type>[A-Z0-9]{{4}})/{_AMOUNT}(/(?P<status>[A-Z]{{4}}))?",
    "90B": rf"ACTU/{_AMOUNT}",
}
_TIMESTAMP = re.compile(r"([0-9]{8})([0-9]{6}(?:,[0-9]{1,3})?)(?:/(N?)([0-9]{2}|[0-9]{4}))?")
_CODE_FOR_A_VALUE = ("98B", "92K", "90E")
_PERCENTAGES = ("92A", "90A")
_MAY_BE_PROPRIETARY = ("option_type", "process", "income_type", "fractions")
"""The terms that may have a code of the sender's own. In any other, such a code could change what the event is."""
_NOT_ABOUT_THE_EVENT = ("ACCTINFO", "FIA", "INTSEC", "LINK")


@dataclass
class _Field:
    line: int
    tag: str
    text: str


def read(text: str, file: str, remarks: list[str]) -> Iterator[Message]:
    for fields in _fields_by_message(text, file, remarks):
        message = _message(fields, file)
        if message.first("function") == "CANC" and any(term.value == "CAPA" for term in message.all("process")):
            remarks.append(f"{message.where}: a CANC is passed over. It cancels an advice of payment, not the event.")
        else:
            yield message


def _pieces(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number. A line that has both a field and a part of the envelope is split in two."""
    for number, line in enumerate(text.split("\n"), 1):
        may_have_both = "{4:" in line or ":16S:" in line
        for piece in re.split(r"(?<=\{4:)(?=:)|(?=-\})", line) if may_have_both else [line]:
            yield number, piece.strip()


def _fields_by_message(text: str, file: str, remarks: list[str]) -> Iterator[list[_Field]]:
    """Yield the fields of each MT564, and add a remark for each message of another type."""
    fields: list[_Field] = []
    is_enveloped, message_type = False, "564"
    for number, piece in _pieces(text):
        where, is_end = Where(file, number), re.match(r"-(\}|\$?$)|\$$", piece)
        if fields and (is_end or "{4:" in piece or piece == ":16R:GENL"):
            if is_enveloped and not piece.startswith("-"):
                raise incomplete_message(where, 'the next one starts before its "-}"')
            if message_type == "564":
                yield fields
            fields, is_enveloped, message_type = [], False, "564"
        if header := re.search(r"\{2:[IO]([0-9]{3})", piece):
            message_type = header[1]
            if message_type == "568":
                remarks.append(f"{where}: an MT568 is passed over. It has only text, which a person must read.")
            elif message_type != "564":
                remarks.append(f"{where}: an MT{message_type} is passed over. Only an MT564 announces an event.")
        if "{4:" in piece:
            is_enveloped = True
        elif match := _FIELD.fullmatch(piece):
            fields.append(_Field(number, match[1], match[2]))
        elif fields and piece:
            fields[-1].text += f"\n{piece}"
    if is_enveloped:
        raise incomplete_message(Where(file, text.rstrip().count("\n") + 1), 'it does not end in "-}"')
    if fields:
        yield fields


def _message(fields: list[_Field], file: str) -> Message:
    """Sort a message's fields into its options and movements. Sequences that do not nest mean that it is incomplete."""
    message = Message(Where(file, fields[0].line))
    open_sequences: list[tuple[str, MessagePart]] = []
    for field in fields:
        where = Where(file, field.line, field.tag)
        sequence, part = open_sequences[-1] if open_sequences else ("", message)
        if field.tag == "16R":
            open_sequences.append((field.text, _part_for(field.text, part, where)))
        elif not sequence or (field.tag == "16S" and sequence != field.text):
            what = quoted(field.text) if field.tag == "16S" else "the field"
            raise incomplete_message(where, f"{what} stands outside its sequence")
        elif field.tag == "16S":
            open_sequences.pop()
        elif sequence == "LINK" and field.tag == "20C" and field.text.startswith(":PREV//"):
            message.terms.append(Term("previous", field.text.removeprefix(":PREV//"), where))
        else:
            with message.collecting_errors():
                _check_layout(field, where)
                if type(part) is not MessagePart:
                    part.terms += _terms_in(field, sequence, where)
    if open_sequences or fields[-1].tag != "16S":
        raise incomplete_message(Where(file, fields[-1].line), "it ends inside a sequence")
    if not message.all("isin"):
        message.errors.append(incomplete_message(message.where, "it names no share"))
    return message


def _part_for(sequence: str, parent: MessagePart, where: Where) -> MessagePart:
    """Return the part that takes the terms of a new sequence. The terms of a plain `MessagePart` are unused."""
    if sequence == "CAOPTN" and isinstance(parent, Message):
        parent.options.append(Option(where.at(sequence)))
        return parent.options[-1]
    if sequence in ("SECMOVE", "CASHMOVE") and isinstance(parent, Option):
        parent.movements.append(Movement(where.at(sequence), is_cash=sequence == "CASHMOVE"))
        return parent.movements[-1]
    if sequence in ("CAOPTN", "SECMOVE", "CASHMOVE"):
        raise incomplete_message(where, f"{sequence} stands outside its sequence")
    return MessagePart(where) if sequence in _NOT_ABOUT_THE_EVENT else parent


def _check_layout(field: _Field, where: Where) -> None:
    """Refuse a page of a longer message, and a second line in any field but a narrative or a description."""
    for line in field.text.split("\n")[1:]:
        if not field.tag.startswith(("35", "70", "95", "94")) or re.match(r":[0-9]", line):
            raise refusal("syntax", where, f"{quoted(line)} is not a field. Get the message again.")
    if field.tag == "28E" and not re.fullmatch(r"0*1/(ONLY|LAST)", field.text):
        raise incomplete_message(where, f"it is the page {quoted(field.text)} of several")


def _terms_in(field: _Field, sequence: str, where: Where) -> list[Term]:
    if field.tag == "23G":
        return [Term("function", field.text.partition("/")[0], where)]
    if field.tag == "35B" and sequence in ("USECU", "SECMOVE"):
        lines = field.text.split("\n")
        isin = lines.pop(0).removeprefix("ISIN ") if lines[0].startswith("ISIN ") else ""
        description = " ".join(line for line in lines if not line.startswith("/"))
        return [Term("isin", isin, where), Term("name", description, where)]
    number, qualified = field.tag[:2], _QUALIFIED.fullmatch(field.text)
    if not qualified and number in ("22", "25", "90", "92", "98"):
        raise not_understood(where, field.text)
    if not qualified or not (name := _NAMES.get(f"{number} {qualified['qualifier']}")):
        return []
    where = where.at(f"{field.tag} {qualified['qualifier']}")
    if qualified["scheme"] and number in ("22", "25") and name not in _MAY_BE_PROPRIETARY:
        raise not_understood(where, field.text)
    if name in (*CASH, "subscription_price"):
        return [_amount(field.tag, name, qualified, where)]
    return [Term(name, _value(field.tag, name, qualified["text"], where), where)]


def _amount(tag: str, name: TermName, qualified: re.Match[str], where: Where) -> Term:
    text = qualified["text"]
    if tag in _CODE_FOR_A_VALUE or tag in _PERCENTAGES:
        return Term(name, NIL if text == NIL and name in CASH else "", where)
    if tag not in _AMOUNTS or not (match := re.fullmatch(_AMOUNTS[tag], text)):
        raise not_understood(where, text)
    found = match.groupdict()
    figure = parse_or_refuse(parse_number, found["figure"].replace(",", "."), where)
    rate_type = f"{qualified['scheme']} {found.get('rate_type', '')}".strip()
    return Term(name, f"{found['currency']} {figure}", where, rate_type, found.get("status") == "INDI")


def _value(tag: str, name: TermName, text: str, where: Where) -> str:
    if tag in _CODE_FOR_A_VALUE or name == "in_lieu":
        return ""
    if tag[:2] in ("13", "20", "22", "25", "70"):
        return " ".join(text.split())
    if name == "portion" and tag == "92A":
        return parse_or_refuse(parse_number, text.replace(",", "."), where)
    if name in RATIOS and tag == "92D" and re.fullmatch(r"[0-9]+,[0-9]*/[0-9]+,[0-9]*", text):
        return parse_or_refuse(parse_ratio, text.replace(",", "."), where)
    if name == "prepared_at":
        return parse_or_refuse(_parse_preparation, text, where)
    if re.fullmatch(r"98A [0-9]{8}|98C [0-9]{14}|98E [0-9]{14}\S*", f"{tag} {text}"):
        return parse_or_refuse(parse_day, text, where)
    raise not_understood(where, text)


def _parse_preparation(text: str) -> str:
    """Return a day or a time. In 20240503101500/N05, the end means five hours behind UTC."""
    if not (match := _TIMESTAMP.fullmatch(text)):
        return parse_day(text)
    day, time, is_behind, offset = match.groups()
    zone = f"{'-' if is_behind else '+'}{offset}" if offset else ""
    return parse_timestamp(f"{day}T{time}{zone}")
