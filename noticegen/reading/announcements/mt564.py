"""ISO 15022 MT564, with or without the network's envelope."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.reading.announcements.message import (
    Message,
    Movement,
    Name,
    Option,
    Part,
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
    "20 CORP": "reference", "20 SEME": "serial", "22 CAEV": "event", "70 NAME": "new_name", "92 PTSC": "portion",
    "22 DIVI": "dividend_type", "22 RHDI": "distribution_type", "22 CHAN": "change_type",
    "98 XDTE": "ex_date", "98 RDTE": "record_date", "98 PAYD": "payment_date", "98 EFFD": "effective_date",
    "13 CAON": "option_number", "22 CAOP": "option_type", "22 OSTA": "option_status", "22 CRDB": "direction",
    "92 GRSS": "gross", "92 NEWO": "new_for_old", "92 ADEX": "more_for_held",
    "90 PRPP": "subscription_price", "90 OFFR": "offer_price", "90 CINL": "in_lieu", "19 CINL": "in_lieu",
}  # fmt: skip
_AMOUNT = r"(?P<currency>[A-Z]{3})(?P<figure>[0-9]+,[0-9]*)"
_AMOUNTS = {
    "92F": _AMOUNT,
    "92H": rf"{_AMOUNT}/(?P<status>[A-Z]{{4}})",
    "92J": rf"(?P<part>[A-Z0-9]{{4}})/{_AMOUNT}(/(?P<status>[A-Z]{{4}}))?",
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


def read(text: str, file: str, remarks: list[str]) -> Iterator[Message]:
    for fields in _blocks(text, file, remarks):
        message = Message(Where(file, fields[0].line))
        sequences: list[tuple[str, Part]] = []
        for tagged in fields:
            _take(message, sequences, tagged, Where(file, tagged.line, tagged.tag))
        if sequences or fields[-1].tag != "16S":
            raise cut_off(Where(file, fields[-1].line), "it ends inside a sequence")
        yield message


def _pieces(text: str) -> Iterator[tuple[int, str]]:
    """By line. The envelope may stand on the lines of the first and the last field."""
    for count, line in enumerate(text.split("\n"), 1):
        for piece in re.split(r"(?<=\{4:)(?=:)|(?=-\})" if "{4:" in line or ":16S:" in line else "$^", line):
            yield count, piece.strip()


def _blocks(text: str, file: str, remarks: list[str]) -> Iterator[list[_Field]]:
    """The fields of each MT564."""
    fields: list[_Field] = []
    is_enveloped, kind = False, "564"
    for count, piece in _pieces(text):
        where, is_end = Where(file, count), re.match(r"-(\}|\$?$)|\$$", piece)
        if (is_end or "{4:" in piece or piece == ":16R:GENL") and fields:
            if is_enveloped and not piece.startswith("-"):
                raise cut_off(where, 'the next one starts before its "-}"')
            yield from [fields] if kind == "564" else ()
            fields, is_enveloped, kind = [], False, "564"
        if header := re.search(r"\{2:[IO]([0-9]{3})", piece):
            if (kind := header[1]) == "568":
                remarks.append(f"{where}: an MT568 is passed over. It has only text, which a person must read.")
            elif kind != "564":
                raise refusal("syntax", where, f"this is an MT{kind}. Only an MT564 announces an event.")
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


def _opened(name: str, around: Part, where: Where) -> Part:
    """The part that a sequence's terms belong to."""
    if name == "CAOPTN" and isinstance(around, Message):
        around.options.append(Option(where.at(name)))
        return around.options[-1]
    if name in ("SECMOVE", "CASHMOVE") and isinstance(around, Option):
        around.movements.append(Movement(where.at(name), is_cash=name == "CASHMOVE"))
        return around.movements[-1]
    if name in ("CAOPTN", "SECMOVE", "CASHMOVE"):
        raise cut_off(where, f"{name} stands outside its sequence")
    return Part(where) if name in _NOT_THE_EVENT else around


def _take(message: Message, sequences: list[tuple[str, Part]], tagged: _Field, where: Where) -> None:
    inside, part = sequences[-1] if sequences else ("", message)
    qualified = _QUALIFIED.fullmatch(tagged.text)
    if tagged.tag == "16R":
        sequences.append((tagged.text, _opened(tagged.text, part, where)))
    elif not inside or (tagged.tag == "16S" and inside != tagged.text):
        what = quoted(tagged.text) if tagged.tag == "16S" else "the field"
        raise cut_off(where, f"{what} stands outside its sequence")
    elif tagged.tag == "16S":
        sequences.pop()
    elif tagged.tag == "28E" and not re.fullmatch(r"0*1/(ONLY|LAST)", tagged.text):
        raise cut_off(where, f"it is the page {quoted(tagged.text)} of several")
    elif type(part) is Part:
        return
    elif tagged.tag == "23G":
        part.said.append(StatedTerm("function", tagged.text.partition("/")[0], where))
    elif tagged.tag == "35B" and inside in ("USECU", "SECMOVE"):
        first, *rest = tagged.text.split("\n")
        code, lines = (first[5:], rest) if first.startswith("ISIN ") else ("", [first, *rest])
        name = " ".join(line for line in lines if not line.startswith("/"))
        part.said += [StatedTerm("isin", code, where), StatedTerm("name", name, where)]
    elif qualified and (known := _NAMES.get(f"{tagged.tag[:2]} {qualified[1]}")):
        where = where.at(f"{tagged.tag} {qualified[1]}")
        if qualified[2] and tagged.tag[:2] == "22" and known != "option_type":
            raise not_understood(where, tagged.text)  # the sender's own code, which may mean anything
        part.said.append(_term(tagged.tag, known, qualified[3], where))
    elif not qualified and tagged.tag[:2] in ("90", "92", "98", "22"):
        raise not_understood(where, tagged.text)


def _term(tag: str, name: Name, text: str, where: Where) -> StatedTerm:
    is_ratio = name in ("new_for_old", "more_for_held")
    if (tag, name) == ("92A", "portion"):
        return StatedTerm(name, checked(number, text.replace(",", "."), where), where)
    if tag in _LEFT_OPEN or (tag in _PERCENTAGES and not is_ratio) or name == "in_lieu":
        return StatedTerm(name, "", where)
    if tag[:2] in ("13", "20", "22", "70"):
        return StatedTerm(name, " ".join(text.split()), where)
    if re.fullmatch(r"98A [0-9]{8}|98C [0-9]{14}|98E [0-9]{14}\S*", f"{tag} {text}"):
        return StatedTerm(name, checked(day, text, where), where)
    if is_ratio and tag == "92D" and re.fullmatch(r"[0-9]+,[0-9]*/[0-9]+,[0-9]*", text):
        return StatedTerm(name, checked(ratio, text.replace(",", "."), where), where)
    if not is_ratio and tag in _AMOUNTS and (match := re.fullmatch(_AMOUNTS[tag], text)):
        figure, found = checked(number, match["figure"].replace(",", "."), where), match.groupdict()
        return StatedTerm(
            name, f"{match['currency']} {figure}", where, found.get("part", ""), found.get("status") == "INDI"
        )
    raise not_understood(where, text)
