"""This module prints tables and writes files.

It never leaves a file half written, replaces a command's input, or makes a file readable by more people than before.
"""

import errno
import os
import re
import secrets
import stat
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from pathlib import Path

import click

from noticegen.core.values.findings import Where, refusal

FileId = tuple[int, int]
"""A file's device and inode, which identify it even through a link or another spelling of its path."""

_TEMPORARY_NAME = re.compile(r"\.[0-9a-f]{16}\.part")
_REMEDIES: dict[int | None, str] = {
    errno.ENOSPC: "Free some space",
    errno.EDQUOT: "Free some space",
    errno.EACCES: "Close it in other programs, check its permissions",
}


def file_ids(paths: Iterable[Path]) -> set[FileId]:
    """Return the ids of those files that exist."""
    found = set()
    for path in paths:
        with suppress(OSError, ValueError):
            status = path.stat()
            found.add((status.st_dev, status.st_ino))
    return found


def write_all(
    contents: Mapping[Path, bytes],
    inputs: Set[FileId] = frozenset(),
    *,
    source: Path | None = None,
    private: bool = False,
) -> None:
    """Write each file under a temporary name, and rename them only when all are complete.

    `inputs` has the `file_ids` of files that must not be replaced. A replaced file keeps its permissions, and a new one
    is no more readable than the `source` that it was made from. With `private`, only the owner can read the files and
    any new folders.
    """
    for path in contents:
        _require_writable(path, inputs)
    files = ((path, content, None) for path, content in contents.items())
    write_streamed(files, inputs, source=source, private=private)


def _require_writable(path: Path, inputs: Set[FileId]) -> None:
    if file_ids([path]) & inputs:
        raise refusal("overwrite", Where(str(path)), "this is an input, and is not overwritten. Write elsewhere.")
    if os.path.exists(path) and not os.path.isfile(path):
        what = "a folder" if os.path.isdir(path) else "a device or a pipe"
        raise refusal("cannot-write", Where(str(path)), f"this is {what}. Move it, or write elsewhere.")


def _mode_like(source: Path | None) -> int:
    """Return a mode that gives the group and others access only if they can read `source`. The umask still applies."""
    source_mode = source.stat().st_mode if source and source.exists() else 0o777
    return 0o600 | (0o060 if source_mode & stat.S_IRGRP else 0) | (0o006 if source_mode & stat.S_IROTH else 0)


def _copy_permissions(new: Path, old: os.stat_result) -> None:
    mode = old.st_mode & 0o777
    if new.stat().st_gid != old.st_gid:
        try:
            os.chown(new, -1, old.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG  # another group must not get the rights of the old file's group
    with suppress(OSError):  # some drives have no modes
        new.chmod(mode)


def write_streamed(
    files: Iterable[tuple[Path, bytes, int | None]],
    inputs: Set[FileId],
    *,
    source: Path | None = None,
    private: bool = False,
) -> None:
    """Write files as `write_all` does, but keep only one in memory at a time.

    Each file is a path, its content, and optionally the modification time to give it, in nanoseconds.
    """
    staged: dict[Path, Path] = {}
    try:
        for path, content, modified_ns in files:
            _require_writable(path, inputs)
            if not path.parent.is_dir():
                for folder in reversed(path.parents):
                    folder.mkdir(0o700 if private else 0o777, exist_ok=True)
            staged[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            replaces = path.exists()
            staged[path].touch(0o600 if private or replaces else _mode_like(source), exist_ok=False)
            staged[path].write_bytes(content)
            if replaces and not private:
                _copy_permissions(staged[path], path.stat())
            if modified_ns:
                with suppress(OSError):  # without its time, the file is merely written again by the next run
                    os.utime(staged[path], ns=(modified_ns, modified_ns))
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        problem = "a file is in the way of its folder" if isinstance(error, FileExistsError) else error.strerror
        message = f"cannot be written ({problem}). {_REMEDIES.get(error.errno, 'Fix that')}, or write elsewhere."
        raise refusal("cannot-write", Where(str(path)), message) from None
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


def remove_temporary_files(folder: Path) -> None:
    """Delete the temporary files that a killed run has left in a folder and its direct subfolders.

    Call this only for a folder to which no other run is writing.
    """
    with suppress(OSError):
        below = [entry.path for entry in os.scandir(folder) if entry.is_dir(follow_symlinks=False)]
        for parent in (str(folder), *below):
            with suppress(OSError):
                for name in filter(_TEMPORARY_NAME.fullmatch, os.listdir(parent)):
                    Path(parent, name).unlink()


def print_table(rows: Sequence[Sequence[object]]) -> None:
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
