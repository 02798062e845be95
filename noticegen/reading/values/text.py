"""This module turns bytes into text, and gives that text the plain spaces and line endings that the parsers expect."""

import re
import unicodedata

from charset_normalizer import from_bytes

from noticegen.core.values.findings import Finding, Where, quoted, refusal
from noticegen.core.values.message import Text

_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202c\u2060\ufeff]")
_NOT_ALLOWED_IN_XML = "\ufffe\uffff"
_ENCODINGS = ["utf_8", "utf_16", "cp1252"]
_SAVE_AS = "Save it as UTF-8 text."


class BadValue(ValueError):
    """A value that cannot be read. The text names the value and the remedy; the caller adds the place."""

    def __init__(self, value: str, problem: Text, check: str = "bad-value") -> None:
        self.text = f"{quoted(value)} " + problem
        super().__init__(str(self.text))
        self.check = check

    def finding_at(self, where: Where) -> Finding:
        return Finding.error(self.check, where, self.text)


def decode(content: bytes, file: str) -> str:
    """Return the text of a UTF-8, UTF-16 or Windows-1252 file, with plain spaces and \\n line endings."""
    # The library would judge each reading by how much samples of it look like prose, and in a table it then prefers
    # "â‚¬1.30" to "€1.30". With empty samples, a byte order mark decides, and valid UTF-8 is always read as UTF-8.
    reading = from_bytes(content, cp_isolation=_ENCODINGS, steps=1, chunk_size=0, preemptive_behaviour=False).best()
    if reading is None:
        raise refusal("encoding", Where(file), f"this is not UTF-8, UTF-16 or Windows-1252 text. {_SAVE_AS}")
    text = str(reading).rstrip("\x1a")  # the end-of-file mark of old Windows programs
    if "\0" in text:
        message = f"this is not a text file, or it is UTF-16 without a byte order mark. {_SAVE_AS}"
        raise refusal("encoding", Where(file), message)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else _plain(text)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _SPACES.sub(" ", text)))


def one_line(text: str) -> str:
    return " ".join((text if text.isascii() else _plain(text)).split())


def printable(text: str) -> str:
    """Return the text, or refuse it if it has a character that hides or reorders others."""
    if text.isprintable():
        return text
    for character in text:
        is_hidden = character not in "\n\t" and unicodedata.category(character) in ("Cc", "Cf", "Co", "Cs")
        if is_hidden or character in _NOT_ALLOWED_IN_XML:
            raise BadValue(text, f"has the invisible character U+{ord(character):04X}. Type the text again without it.")
    return text
