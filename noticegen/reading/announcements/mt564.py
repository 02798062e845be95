"""ISO 15022 MT564, with or without the network's envelope."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from noticegen.core.findings import Where, quoted, refusal
from noticegen.reading.announcements.message import (
    Message,
    Name,
    StatedTerm,
    checked,
    cut_off,
    day,
    not_understood,
    number,
    ratio,
)

_FIELD = re.compile(r":([0-9]{2}[A-Z]?):(.*)")
_QUALIFIED = re.compile(r":([A-Z0-9]{4})/([A-Z0-9]{0,8})/(.*)", re.S)
_NAMES: dict[str, Name] = {
    "20 CORP": "reference", "22 CAEV": "event", "22 DIVI": "dividend_type", "70 NAME": "new_name",
    "98 XDTE": "ex_date", "98 RDTE": "record_date", "98 PAYD": "payment_date", "98 EFFD": "effective_date",
    "92 GRSS": "gross", "92 NEWO": "new_for_old", "92 ADEX": "more_for_held",
    "90 PRPP": "subscription_price", "90 OFFR": "offer_price",
}  # fmt: skip
_AMOUNT = r"(?P<currency>[A-Z]{3})(?P<figure>[0-9]+,[0-9]*)"
_AMOUNTS = {
    "92F": _AMOUNT,
    "92H": rf"{_AMOUNT}/[A-Z]{{4}}",
    "92J": rf"(?P<part>[A-Z0-9]{{4}})/{_AMOUNT}(/[A-Z]{{4}})?",
    "90B": rf"ACTU/{_AMOUNT}",
}
_LEFT_OPEN = ("98B", "92K", "90E")
_PERCENTAGES = ("92A", "90A")
_NOT_THE_EVENT = {"ACCTINFO", "FIA", "INTSEC", "LINK"}


@dataclass
class _Field:
    line: int
    tag: str
    text: str


@dataclass
class _Reading:
    message: Message
    sequences: list[str] = field(default_factory=list)
    option: int = 0
    is_credit: bool = False


def read(text: str, file: str) -> Iterator[Message]:
    for fields in _blocks(text, file):
        reading = _Reading(Message(Where(file, fields[0].line)))
        for tagged in fields:
            _take(reading, tagged, Where(file, tagged.line, tagged.tag))
        if reading.sequences or fields[-1].tag != "16S":
            raise cut_off(Where(file, fields[-1].line), "it ends inside a sequence")
        yield reading.message


def _blocks(text: str, file: str) -> Iterator[list[_Field]]:
    """The fields of each message."""
    fields: list[_Field] = []
    is_enveloped = False
    for count, line in enumerate(re.sub(r"(\{4:)(?=:)", "\\1\0", text).split("\n"), 1):
        where = Where(file, count)
        for piece in map(str.strip, line.split("\0")):
            is_end = re.match(r"-(\}|\$?$)|\$$", piece)
            if (is_end or "{4:" in piece or piece == ":16R:GENL") and fields:
                if is_enveloped and not piece.startswith("-"):
                    raise cut_off(where, 'the next one starts before its "-}"')
                yield fields
                fields, is_enveloped = [], False
            if (kind := re.search(r"\{2:[IO]([0-9]{3})", piece)) and kind[1] != "564":
                raise refusal("syntax", where, f"this is an MT{kind[1]}. Only an MT564 announces an event.")
            if "{4:" in piece:
                is_enveloped = True
            elif match := _FIELD.fullmatch(piece):
                fields.append(_Field(count, match[1], match[2]))
            elif fields and piece:
                # Only a narrative or a description goes on in the next line.
                if not fields[-1].tag.startswith(("35", "70", "95", "94")) or re.match(r":[0-9]", piece):
                    raise refusal("syntax", where, f"{quoted(piece)} is not a field. Get the message again.")
                fields[-1].text += f"\n{piece}"
    if is_enveloped:
        raise cut_off(Where(file, text.rstrip().count("\n") + 1), 'it does not end in "-}"')
    if fields:
        yield fields


def _take(reading: _Reading, tagged: _Field, where: Where) -> None:
    def say(name: Name, value: str, part: str = "") -> None:
        option = reading.option if "CAOPTN" in reading.sequences else 0
        reading.message.said.append(StatedTerm(name, value, where, option, part))

    inside, qualified = reading.sequences[-1:], _QUALIFIED.fullmatch(tagged.text)
    if tagged.tag == "16R":
        reading.sequences.append(tagged.text)
        reading.option += tagged.text == "CAOPTN"
    elif not inside or (tagged.tag == "16S" and inside != [tagged.text]):
        raise cut_off(
            where, f"{quoted(tagged.text) if tagged.tag == '16S' else 'the field'} stands outside its sequence"
        )
    elif tagged.tag == "16S":
        reading.sequences.pop()
    elif tagged.tag == "28E" and not re.fullmatch(r"0*1/(ONLY|LAST)", tagged.text):
        raise cut_off(where, f"it is the page {quoted(tagged.text)} of several")
    elif _NOT_THE_EVENT & {*reading.sequences}:
        return
    elif tagged.tag == "23G":
        say("function", tagged.text.partition("/")[0])
    elif tagged.tag == "35B":
        first, *rest = tagged.text.split("\n")
        code, lines = (first[5:], rest) if first.startswith("ISIN ") else ("", [first, *rest])
        name = " ".join(line for line in lines if not line.startswith("/"))
        if inside == ["USECU"]:
            say("isin", code)
            say("name", name)
        elif inside == ["SECMOVE"] and reading.is_credit:
            say("new_isin", code, name)
    elif tagged.tag == "22H" and tagged.text.startswith(":CRDB/"):
        reading.is_credit = tagged.text.endswith("CRED")
    elif qualified and (known := _NAMES.get(f"{tagged.tag[:2]} {qualified[1]}")):
        where = where.at(f"{tagged.tag} {qualified[1]}")
        if qualified[2] and known in ("event", "dividend_type"):
            raise not_understood(where, tagged.text)  # the sender's own code, which may mean anything
        say(known, *_value(tagged.tag, known, qualified[3], where))
    elif not qualified and tagged.tag[:2] in ("90", "92", "98", "22"):
        raise not_understood(where, tagged.text)


def _value(tag: str, name: Name, text: str, where: Where) -> tuple[str, str]:
    if tag in _LEFT_OPEN or (tag in _PERCENTAGES and name not in ("new_for_old", "more_for_held")):
        return "", ""
    if tag[:2] in ("20", "22", "70"):
        return " ".join(text.split()), ""
    if re.fullmatch(r"98A [0-9]{8}|98C [0-9]{14}|98E [0-9]{14}\S*", f"{tag} {text}"):
        return checked(day, text, where), ""
    if name in ("new_for_old", "more_for_held"):
        if tag == "92D" and re.fullmatch(r"[0-9]+,[0-9]*/[0-9]+,[0-9]*", text):
            return checked(ratio, text.replace(",", "."), where), ""
    elif tag in _AMOUNTS and (match := re.fullmatch(_AMOUNTS[tag], text)):
        figure = checked(number, match["figure"].replace(",", "."), where)
        return f"{match['currency']} {figure}", match.groupdict().get("part", "")
    raise not_understood(where, text)
