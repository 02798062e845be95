"""Working through many event files: one that is refused does not stop the others."""

import gc
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import click

from noticegen.cli.output import identities, write_all
from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import Finding, NoticeError, Where, refusal, require_settled
from noticegen.reading.definitions.draft_file import read_tree
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import DiskFiles
from noticegen.rendering import FORMATS, render
from noticegen.rendering.pdf.typesetting import keep_fonts_loaded
from noticegen.workers import started, workers

Outputs = dict[str, bytes]
"""By the endings of their files."""


@dataclass
class Batch:
    inputs: set[tuple[int, int]] = field(default_factory=set)
    refused: int = 0

    def refuse(self, error: NoticeError) -> None:
        click.echo(str(error), err=True)
        self.refused += 1

    def event_files(self, paths: Sequence[Path]) -> list[Path]:
        """Those named and those in the folders named, each once."""
        files: dict[str, Path] = {}
        for path in paths:
            found = _event_files(path) if os.path.isdir(path) else [path]
            if not found:
                message = "the folder has no event file. Their names end in .yaml."
                self.refuse(refusal("no-file", Where(str(path)), message))
            for file in found:
                files.setdefault(os.path.abspath(file), file)
        return list(files.values())

    def calculated(self, event_files: Sequence[Path], draft: bool = False) -> Iterator[tuple[Path, Result]]:
        for path in event_files:
            files = DiskFiles(path.parent)
            try:
                result = calculate(read_notice(path.name, files))
                if not draft:
                    require_settled(result.findings)
            except NoticeError as error:
                self.refuse(error)
            else:
                yield path, result
            self.inputs |= identities(files.paths())


def calculate_one(path: Path, draft: bool = False) -> tuple[Result, DiskFiles]:
    """Return the result and the files that it was read from. A warning stops it, unless a draft will do."""
    files = DiskFiles(path.parent)
    notice = read_notice(path.name, files)
    files.seen.clear()  # the largest tables need the room
    result = calculate(notice)
    if not draft:
        require_settled(result.findings)
    _show_unaccepted(result)
    return result, files


def show_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        click.echo(str(finding), err=True)


def _show_unaccepted(result: Result) -> None:
    show_findings(finding for finding in result.findings if finding.level != "accepted")


def _event_files(folder: Path) -> list[Path]:
    named = (path for path in folder.glob("*") if path.suffix.lower() in (".yaml", ".yml") and path.name[0] not in ".~")
    return sorted(path for path in named if not _is_venue_file(path))


def _is_venue_file(path: Path) -> bool:
    try:
        keys = read_tree(path.name, DiskFiles(path.parent), []).wheres.keys()
    except NoticeError:
        return False
    return bool(keys & {"extends", "layout", "markers"}) and not keys & {"venue", "event", "underlying"}


def _rendered(result: Result, formats: Sequence[str], draft: bool) -> Outputs:
    try:
        return {FORMATS[name].ending: render(result, name, draft=draft) for name in formats}
    finally:
        if "weasyprint" in sys.modules:
            gc.collect(0)  # the command has the collector off, but a layout is large and holds temporary files


def write_notices(batch: Batch, paths: Sequence[Path], folder: Path, formats: Sequence[str], draft: bool) -> None:
    """Workers render while the rest is calculated. Writing waits until all is read, so that it replaces no input."""
    event_files = batch.event_files(paths)
    is_shared_out = "pdf" in formats and len(event_files) > 1
    stems: dict[str, Path] = {}
    jobs: dict[Path, Callable[[], Outputs]] = {}
    with workers(len(event_files) if is_shared_out else 0, keep_fonts_loaded) as pool:
        for path, result in batch.calculated(event_files, draft):
            if (first := stems.setdefault(path.stem.casefold(), path)) is not path:
                message = f"its output would replace that of {first}. Rename one."
                batch.refuse(refusal("overwrite", Where(str(path)), message))
                continue
            _show_unaccepted(result)
            jobs[path] = started(pool, partial(_rendered, result, formats, draft))
        _write(batch, jobs, folder)


def _write(batch: Batch, jobs: dict[Path, Callable[[], Outputs]], folder: Path) -> None:
    written, errors = [], []
    hidden = len(jobs) < 2 or not sys.stderr.isatty()
    with click.progressbar(list(jobs), label="Rendering", hidden=hidden, show_pos=True, file=sys.stderr) as bar:
        for path in bar:
            try:
                files = {folder / (path.stem + ending): content for ending, content in jobs.pop(path)().items()}
                write_all(files, batch.inputs, source=path)
                written += list(files)
            except NoticeError as error:
                errors.append(error)
    for file in written:
        click.echo(file)
    for refused in errors:
        batch.refuse(refused)
