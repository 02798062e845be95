"""Writing files so that none is half written, no input is replaced, and nobody new can read what was private."""

import errno
import os
import re
import secrets
import stat
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import click

from noticegen.core.values.findings import Where, refusal

_LEFTOVER = re.compile(r"\.[0-9a-f]{16}\.part")
_REMEDIES: dict[int | None, str] = {
    errno.ENOSPC: "Free some space",
    errno.EDQUOT: "Free some space",
    errno.EACCES: "Close it in other programs, check its permissions",
}


def identities(paths: Iterable[Path]) -> set[tuple[int, int]]:
    """What tells files apart whatever their names: links and letter case do not hide an input."""
    found = set()
    for path in paths:
        with suppress(OSError, ValueError):
            status = path.stat()
            found.add((status.st_dev, status.st_ino))
    return found


def write_all(
    contents: Mapping[Path, bytes], inputs: set[tuple[int, int]], *, source: Path | None = None, private: bool = False
) -> None:
    """Write every file beside its place first, and move them in only when all are complete.

    A replaced file keeps its permissions. A new one is closed to whoever may not read the `source` that it was made
    from. With `private`, every file and every new folder is for its owner only.
    """
    for path in contents:
        _require_writable(path, inputs)
    write_in_turn(((path, content, None) for path, content in contents.items()), inputs, source=source, private=private)


def _require_writable(path: Path, inputs: set[tuple[int, int]]) -> None:
    if identities([path]) & inputs:
        raise refusal("overwrite", Where(str(path)), "this is an input, and is not overwritten. Write elsewhere.")
    if os.path.exists(path) and not os.path.isfile(path):
        what = "a folder" if os.path.isdir(path) else "a device or a pipe"
        raise refusal("cannot-write", Where(str(path)), f"this is {what}. Move it, or write elsewhere.")


def _mode_like(source: Path | None) -> int:
    """Return the mode for a new file, before the umask takes from it."""
    source_mode = source.stat().st_mode if source and source.exists() else 0o777
    return 0o600 | (0o060 if source_mode & stat.S_IRGRP else 0) | (0o006 if source_mode & stat.S_IROTH else 0)


def _take_permissions(new: Path, old: os.stat_result) -> None:
    mode = old.st_mode & 0o777
    if new.stat().st_gid != old.st_gid:
        try:
            os.chown(new, -1, old.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG  # what the old file's group was allowed is not for another group
    with suppress(OSError):  # some drives have no modes
        new.chmod(mode)


def write_in_turn(
    files: Iterable[tuple[Path, bytes, int | None]],
    inputs: set[tuple[int, int]],
    *,
    source: Path | None = None,
    private: bool = False,
) -> None:
    """Do as `write_all`, but hold one file at a time. A file may come with its time of change, in nanoseconds."""
    staged: dict[Path, Path] = {}
    try:
        for path, content, modified_ns in files:
            _require_writable(path, inputs)
            for folder in () if path.parent.is_dir() else reversed(path.parents):
                folder.mkdir(0o700 if private else 0o777, exist_ok=True)
            staged[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            replaces = path.exists()
            staged[path].touch(0o600 if private or replaces else _mode_like(source), exist_ok=False)
            staged[path].write_bytes(content)
            if replaces and not private:
                _take_permissions(staged[path], path.stat())
            if modified_ns:
                with suppress(OSError):  # the file is then only written again next time
                    os.utime(staged[path], ns=(modified_ns, modified_ns))
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        problem = "a file is in the way of its folder" if isinstance(error, FileExistsError) else error.strerror
        message = f"cannot be written ({problem}). {_REMEDIES.get(error.errno, 'Mend that')}, or write elsewhere."
        raise refusal("cannot-write", Where(str(path)), message) from None
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


def remove_leftovers(folder: Path) -> None:
    """Of a `write_all` that was killed, in a folder that nothing else writes to and in those directly below it."""
    with suppress(OSError):
        below = [entry.path for entry in os.scandir(folder) if entry.is_dir(follow_symlinks=False)]
        for parent in (str(folder), *below):
            with suppress(OSError):
                for name in filter(_LEFTOVER.fullmatch, os.listdir(parent)):
                    Path(parent, name).unlink()


def print_table(rows: Sequence[Sequence[object]]) -> None:
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
