"""Readers get their files through this module, either from a folder on disk or from memory.

A name that is looked up in memory never reaches the disk, so an uploaded event file cannot read the server's files.
"""

import datetime
import io
import os
import posixpath
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import IO

from noticegen.core.values.findings import NoticeError, Where, closest, quoted, refusal
from noticegen.reading.limits import MEGABYTE


class Files(ABC):
    """The files that an event file can name, by their paths from its folder, with forward slashes."""

    is_from_pdf = False
    """Whether the files come from a notice's PDF. They were checked for ambiguity when the PDF was made."""

    def __init__(self) -> None:
        self.contents_read: dict[str, bytes] = {}
        """The content of each file that has been read. A caller may put content here to have it read instead."""
        self.requested: set[str] = set()
        self.inputs_as_sent: Callable[[str], Files | None] = lambda name: None
        """A desk sets this to look up, by an event file's name, the inputs and rules with which its notice was sent."""
        self.desk_list: Callable[[str, list[str], datetime.date, Where], bytes] | None = None
        """A desk sets this to supply the rows of its instrument list for a venue, some underlyings and a day."""
        self.installed_venue: Callable[[str], Mapping[str, bytes]] = lambda venue_id: {}
        """A desk sets this to supply the files of a venue by its id. The main venue file has that id as its name."""

    @abstractmethod
    def _open(self, name: str) -> IO[bytes]:
        """Open a file, or raise OSError."""

    @abstractmethod
    def _below(self, folder: str, suffix: str) -> Iterable[str]: ...

    def below(self, folder: str, suffix: str) -> list[str]:
        """Return the files with this ending at any depth in a folder."""
        return sorted({*self._below(folder, suffix), *_names_below(self.contents_read, folder, suffix)})

    def _names_in_same_folder(self, name: str) -> list[str]:
        """Return the names from which to suggest one for a misspelt name."""
        return []

    def label(self, name: str) -> str:
        """Return what messages call the file."""
        return name

    @staticmethod
    def beside(name: str, path: str) -> str:
        """Return the name of the file that `path` leads to from the file `name`."""
        return posixpath.normpath(posixpath.join(posixpath.dirname(name), path.replace("\\", "/")))

    def open(self, name: str, named_at: Where | None = None) -> IO[bytes]:
        self.requested.add(name)
        try:
            return io.BytesIO(self.contents_read[name]) if name in self.contents_read else self._open(name)
        except (OSError, ValueError) as error:
            raise self._unreadable(name, error, named_at) from None

    def read(self, name: str, limit: int, named_at: Where | None = None) -> bytes:
        """Return a file's bytes, or refuse if it is over the limit. `named_at` is where another file names it."""
        with self.open(name, named_at) as file:
            content = self.contents_read[name] if name in self.contents_read else file.read(limit + 1)
        if len(content) > limit:
            message = f"the file is larger than the limit of {limit // MEGABYTE} MB. Check that it is the right one."
            raise refusal("limit", Where(self.label(name)), message)
        self.contents_read[name] = content
        return content

    def _unreadable(self, name: str, error: Exception, named_at: Where | None) -> NoticeError:
        subject = quoted(named_at.value) if named_at else "this file"
        if isinstance(error, PermissionError):
            message = f"{subject} may not be read. Close it in other programs, and check its permissions."
        elif isinstance(error, IsADirectoryError):
            message = f"{subject} is not a file. Name a file."
        else:
            match = closest(posixpath.basename(name), self._names_in_same_folder(name), 0.8)
            hint = "Paths are relative to the file that names them." if named_at else "Check the name."
            message = f"{subject} does not exist. " + (f"Did you mean {quoted(match)}?" if match else hint)
        return refusal("no-file", named_at or Where(self.label(name)), message)


def _names_below(names: Iterable[str], folder: str, suffix: str) -> list[str]:
    prefix = "" if folder == "." else f"{folder}/"
    return [name for name in names if name.startswith(prefix) and name.endswith(suffix)]


class DiskFiles(Files):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder

    def label(self, name: str) -> str:
        return str(self.folder / name)

    def paths(self) -> set[Path]:
        """Return every file that was asked for, whether or not it could be read."""
        return {self.folder / name for name in self.requested}

    def _open(self, name: str) -> IO[bytes]:
        path = self.folder / name
        if path.exists() and not path.is_file():
            raise IsADirectoryError
        return path.open("rb")

    def _below(self, folder: str, suffix: str) -> Iterable[str]:
        root = self.folder / folder
        return (posixpath.join(folder, path.relative_to(root).as_posix()) for path in root.rglob(f"*{suffix}"))

    def _names_in_same_folder(self, name: str) -> list[str]:
        try:
            return os.listdir((self.folder / name).parent)
        except (OSError, ValueError):
            return []


class MemoryFiles(Files):
    def __init__(self, contents: Mapping[str, bytes]) -> None:
        super().__init__()
        self.contents = contents

    def _open(self, name: str) -> IO[bytes]:
        if name not in self.contents:
            raise FileNotFoundError
        return io.BytesIO(self.contents[name])

    def _below(self, folder: str, suffix: str) -> Iterable[str]:
        return _names_below(self.contents, folder, suffix)


class IssuedFiles(MemoryFiles):
    """The attachments of a notice's PDF."""

    is_from_pdf = True
