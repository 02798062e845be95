"""This module uses the user's cache folder to store results that are slow to get and never change.

An entry starts with a checksum of its name, its content and the versions that made it. An entry therefore counts as
absent if it is damaged, half written by a parallel run, or left by another version.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import platformdirs

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def load(name: str, versions: str) -> bytes | None:
    """Return the content of an entry, or None if there is no usable one."""
    with suppress(OSError, RuntimeError), _path(name).open("rb") as file:
        # Compiled templates are run, so no other user may be able to write to an entry.
        status = os.fstat(file.fileno())
        if os.name == "nt" or (status.st_uid == os.geteuid() and not status.st_mode & 0o022):
            checksum, content = file.read(_CHECKSUM_BYTES), file.read()
            if checksum == _checksum(name, versions, content):
                return content
    return None


def store(name: str, versions: str, content: bytes) -> None:
    """Store an entry, or do nothing if the folder cannot be written."""
    with suppress(OSError, RuntimeError):
        path = _path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        with open(path, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(_checksum(name, versions, content) + content)


def _path(name: str) -> Path:
    folder = platformdirs.user_cache_path("noticegen", appauthor=False)
    if not folder.is_absolute():
        raise RuntimeError("the user has no home folder")
    return folder / name


def _checksum(name: str, versions: str, content: bytes) -> bytes:
    return hashlib.sha256(f"{name}\n{versions}\n".encode() + content).digest()
