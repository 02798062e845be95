"""These parsers read words and codes, such as choices, ISINs, symbols, links and e-mail addresses."""

import re
from collections.abc import Callable, Mapping

import idna
from stdnum.isin import calc_check_digit

from noticegen.core.contracts.new_symbols import NewSymbols
from noticegen.core.notices.colour import Colour
from noticegen.core.values.findings import suggestion
from noticegen.core.values.keys import as_key
from noticegen.reading.limits import TEXT_CHARACTERS
from noticegen.reading.values.text import BadValue, one_line, printable

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
ISIN_FORM = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")
_ATOM = r"[\w!#$%&'*+/=?^`{|}~-]+"
_EMAIL = re.compile(rf"{_ATOM}(\.{_ATOM})*@([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z0-9-]{{2,}}", re.A | re.I)


def parse_text(text: str) -> str:
    if len(text) > TEXT_CHARACTERS:
        raise BadValue(text, f"is longer than the limit of {TEXT_CHARACTERS:,} characters. Shorten it.", "limit")
    return printable(one_line(text))


def parse_markdown(text: str) -> str:
    return printable(text.strip())


def parse_colour(text: str) -> Colour:
    """Read a colour as CSS writes it in hexadecimal, where #c00 is short for #cc0000."""
    match = re.fullmatch(r"#([0-9a-f]{3}|[0-9a-f]{6})", text.strip(), re.I)
    if not match:
        raise BadValue(text, 'is not a colour. Write # and six hexadecimal digits in quotes, as "#7a1f2b".')
    digits = match[1] if len(match[1]) == 6 else "".join(digit * 2 for digit in match[1])
    return Colour(*bytes.fromhex(digits))


def choice(*words: str, synonyms: Mapping[str, str] | None = None) -> Callable[[str], str]:
    """Return a parser for one of these words, whatever its case and separators. `synonyms` maps synonyms to them."""
    known = {as_key(word): word for word in words} | {as_key(k): v for k, v in (synonyms or {}).items()}

    def parse(text: str) -> str:
        if as_key(text) not in known:
            raise BadValue(text, f"is not known here. {suggestion(as_key(text).replace('_', '-'), words)}")
        return known[as_key(text)]

    return parse


def parse_flag(text: str) -> bool:
    if as_key(text) not in _FLAGS:
        raise BadValue(text, "is neither true nor false. Write one of the two.")
    return _FLAGS[as_key(text)]


def is_isin(code: str) -> bool:
    """Return whether a code has an ISIN's form and check digit. Any two letters pass as its country."""
    return bool(ISIN_FORM.fullmatch(code)) and calc_check_digit(code[:-1]) == code[-1]


def parse_isin(text: str) -> str:
    code = one_line(text).replace(" ", "").upper()
    if not ISIN_FORM.fullmatch(code):
        raise BadValue(text, "is not an ISIN, which has two letters and ten more characters. Copy it again.", "isin")
    if not is_isin(code):
        raise BadValue(text, "has a wrong check digit. Copy it again from the numbering agency's list.", "isin")
    return code


def parse_symbol(text: str) -> str:
    symbol = one_line(text).upper()
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9.&-]{0,19}", symbol):
        raise BadValue(text, "is not a symbol. Write it as the tickers start, with no spaces; several as [MHGN, MHG].")
    return symbol


def parse_new_symbols(text: str) -> NewSymbols:
    """Parse one new symbol, or pairs of an old and a new one such as "EXF: EXF1, EXF1: EXF2"."""
    if ":" not in text:
        return NewSymbols(parse_symbol(text))
    pairs = []
    for pair in text.strip("{ }").split(","):
        old, _, new = pair.partition(":")
        pairs.append((parse_symbol(old), parse_symbol(new)))
    if len(dict(pairs)) < len(pairs):
        raise BadValue(text, "names an old symbol twice. Keep one.", "repeated-key")
    return NewSymbols(by_old=tuple(pairs))


def parse_market(text: str) -> str:
    code = one_line(text).upper()
    if not re.fullmatch(r"[A-Z0-9]{4}", code):
        raise BadValue(text, "is not a market identifier code (MIC). Write four characters, as XOSL or XLON.")
    return code


def parse_url(text: str) -> str:
    url = printable(text.strip())
    if not re.fullmatch(r"(https?://[^\s/<>\"\\]|mailto:)[^\s<>\"\\]*", url, re.I):
        raise BadValue(text, "is not a link. Start it with https://, http:// or mailto:, and use no spaces.")
    return url


def parse_website(text: str) -> str:
    return parse_url(text if ":" in text else f"https://{text.strip()}")


def with_ascii_domain(address: str) -> str:
    """Return an e-mail address with its domain in ASCII, as SMTP needs it, or unchanged if it has no such form."""
    if address.isascii():
        return address

    name, _, domain = address.rpartition("@")
    try:
        return f"{name}@{idna.encode(domain, uts46=True).decode()}"
    except UnicodeError:
        return address


def parse_email(text: str) -> str:
    address = one_line(text)
    if (
        len(address) > 254
        or "=?" in address
        or not address.isprintable()
        or not _EMAIL.fullmatch(with_ascii_domain(address))
    ):
        raise BadValue(text, "is not an e-mail address. Write one address, as name@example.com.")
    return address
