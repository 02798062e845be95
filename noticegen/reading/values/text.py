"""Bytes into text, and text into the one spelling that the parsers see."""

import codecs
import re
import unicodedata

from noticegen.core.findings import Where, quoted, refusal
from noticegen.reading.values.code_pages import foreign_word

_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202c\u2060\ufeff]")
_UTF_8_SEQUENCE = re.compile(rb"[\xc2-\xc5\xd0\xd1][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]")
_SAVE_AS = "Save it as UTF-8 text."


class BadValue(ValueError):
    """A value that cannot be read. The text names the value and the remedy; the caller adds the place."""

    def __init__(self, value: str, complaint: str, check: str = "bad-value") -> None:
        super().__init__(f"{quoted(value)} {complaint}")
        self.check = check


def decode(content: bytes, file: str) -> str:
    """Text with plain spaces and \\n line endings, from UTF-8, UTF-16 or Windows-1252."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        where = Where(file, content.count(b"\n", 0, error.start) + 1)
        if encoding != "utf-8":
            raise refusal("encoding", where, f"the file's text is damaged here. {_SAVE_AS}") from None
        if _UTF_8_SEQUENCE.search(content):
            raise refusal("encoding", where, f"the file mixes UTF-8 with another encoding. {_SAVE_AS}") from None
        try:
            text = content.decode("cp1252")
        except UnicodeDecodeError:
            raise refusal("encoding", where, f"this is not UTF-8, UTF-16 or Windows-1252 text. {_SAVE_AS}") from None
        if word := foreign_word(text):
            line = text.count("\n", 0, word.start()) + 1
            message = (
                f"{quoted(word[0])} looks like text of another Windows code page, which would be garbled. {_SAVE_AS}"
            )
            raise refusal("encoding", Where(file, line), message) from None
    text = text.rstrip("\x1a")  # the end-of-file mark of old Windows programs
    if "\0" in text:
        raise refusal("encoding", Where(file), f"this is not a text file. {_SAVE_AS}")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else _plain(text)


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    start = content[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) // 4:
            return encoding
    return "utf-8"


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _SPACES.sub(" ", text)))


def one_line(text: str) -> str:
    return " ".join((text if text.isascii() else _plain(text)).split())


def printable(text: str) -> str:
    """The text, if it has no character that hides or reorders others."""
    if text.isprintable():
        return text
    for character in text:
        if character not in "\n\t" and unicodedata.category(character) in ("Cc", "Cf", "Co", "Cs"):
            raise BadValue(text, f"has the invisible character U+{ord(character):04X}. Type the text again without it.")
    return text


def as_key(text: str) -> str:
    """One spelling for "Ex-date", "ex date" and "EX_DATE"."""
    return re.sub(r"[\s_\-\u2010-\u2015]+", "_", text.strip()).casefold()
