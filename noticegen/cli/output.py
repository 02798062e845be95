"""Writing files so that none is half written and no input is replaced."""

import errno
import os
import re
import secrets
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


def write_all(contents: Mapping[Path, bytes], inputs: set[tuple[int, int]]) -> None:
    """Write every file beside its place first, and move them in only when all are complete."""
    for path in contents:
        _require_writable(path, inputs)
    write_in_turn(((path, content, None) for path, content in contents.items()), inputs)


def _require_writable(path: Path, inputs: set[tuple[int, int]]) -> None:
    if identities([path]) & inputs:
        raise refusal("overwrite", Where(str(path)), "this is an input, and is not overwritten. Write elsewhere.")
    if os.path.isdir(path):
        raise refusal("cannot-write", Where(str(path)), "this is a folder. Move it, or write elsewhere.")


def write_in_turn(files: Iterable[tuple[Path, bytes, int | None]], inputs: set[tuple[int, int]]) -> None:
    """Do as `write_all`, but hold one file at a time. A file may come with its time of change, in nanoseconds."""
    staged: dict[Path, Path] = {}
    try:
        for path, content, modified_ns in files:
            _require_writable(path, inputs)
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            staged[path].write_bytes(content)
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
