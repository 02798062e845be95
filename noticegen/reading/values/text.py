"""Bytes into text, and text into the one spelling that the parsers see."""

import re
import unicodedata

from charset_normalizer import from_bytes

from noticegen.core.values.findings import Where, quoted, refusal

_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202c\u2060\ufeff]")
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]
_SAVE_AS = "Save it as UTF-8 text."


class BadValue(ValueError):
    """A value that cannot be read. The text names the value and the remedy; the caller adds the place."""

    def __init__(self, value: str, complaint: str, check: str = "bad-value") -> None:
        super().__init__(f"{quoted(value)} {complaint}")
        self.check = check


def decode(content: bytes, file: str) -> str:
    """Text with plain spaces and \\n line endings, from UTF-8, UTF-16 or Windows-1252."""
    # The library's bar for odd-looking text is lifted, since tables look odd. Valid UTF-8 is never meant otherwise.
    readings = from_bytes(content, cp_isolation=_ENCODINGS, threshold=1000, preemptive_behaviour=False)
    reading = min(
        readings, key=lambda match: "\0" in str(match) or "utf_8" not in match.could_be_from_charset, default=None
    )
    if reading is None:
        raise refusal("encoding", Where(file), f"this is not UTF-8, UTF-16 or Windows-1252 text. {_SAVE_AS}")
    text = str(reading).rstrip("\x1a")  # the end-of-file mark of old Windows programs
    if "\0" in text:
        raise refusal("encoding", Where(file), f"this is not a text file. {_SAVE_AS}")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else _plain(text)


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
