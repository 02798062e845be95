"""This module writes a zip file whose names are safe to unpack on any system."""

import io
import re
import unicodedata
import zipfile
from pathlib import PurePosixPath

_LONGEST_NAME = 60
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


class SafeZipFile:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._zip = zipfile.ZipFile(self._buffer, "w", zipfile.ZIP_DEFLATED)
        self._taken: set[str] = set()

    def add(self, path: str, content: bytes) -> str:
        """Add a file under this path, or under one like it that is safe and free. Return that path."""
        wanted = PurePosixPath(*map(safe_name, path.split("/")))
        free, count = wanted, 1
        while str(free).casefold() in self._taken:
            count += 1
            free = wanted.with_stem(f"{wanted.stem}-{count}")
        self._taken.add(str(free).casefold())
        self._zip.writestr(str(free), content)
        return str(free)

    def finished(self) -> bytes:
        self._zip.close()
        return self._buffer.getvalue()


def safe_name(name: str) -> str:
    """Return the name with only letters, digits, dots, underscores and hyphens. A long one keeps its end."""
    name = re.sub(r"[^\w.-]+", "-", unicodedata.normalize("NFKC", name))[-_LONGEST_NAME:].strip(".-") or "file"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name
