"""This module reads, calculates and renders event files for the commands. A refused file does not stop the others."""

import gc
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import click

from noticegen.cli.common import say
from noticegen.cli.output import FileId, file_ids, write_all
from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import NoticeError, Where, refusal, require_settled
from noticegen.reading.definitions.draft_file import read_tree
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import DiskFiles
from noticegen.rendering import FORMATS, render
from noticegen.rendering.pdf.typesetting import keep_fonts_loaded
from noticegen.workers import start_job, workers

Outputs = dict[str, bytes]
"""The content of a notice's files, by the ending of each file's name, such as "-annex.csv"."""


@dataclass
class Batch:
    """One run over several event files, which prints each refusal and carries on."""

    inputs: set[FileId] = field(default_factory=set)
    """All the files that were read, which no output may replace."""
    refused: bool = False

    def refuse(self, error: NoticeError) -> None:
        say(error)
        self.refused = True

    def exit_if_refused(self) -> None:
        if self.refused:
            raise SystemExit(1)

    def event_files(self, paths: Sequence[Path]) -> list[Path]:
        """Return the files that `paths` names and the event files in the folders that it names, each once."""
        files: dict[str, Path] = {}
        for path in paths:
            found = _event_files(path) if os.path.isdir(path) else [path]
            if not found:
                message = "the folder has no event file. An event file's name must end in .yaml or .yml."
                self.refuse(refusal("no-file", Where(str(path)), message))
            for file in found:
                files.setdefault(os.path.abspath(file), file)
        return list(files.values())

    def calculate_each(
        self, event_files: Sequence[Path], allow_warnings: bool = False
    ) -> Iterator[tuple[Path, Result]]:
        """Yield each event file with its result, and report those that are refused."""
        for path in event_files:
            files = DiskFiles(path.parent)
            try:
                result = calculate(read_notice(path.name, files))
                if not allow_warnings:
                    require_settled(result.findings)
            except NoticeError as error:
                self.refuse(error)
            else:
                yield path, result
            self.inputs |= file_ids(files.paths())


def calculate_one(path: Path, allow_warnings: bool = False) -> tuple[Result, DiskFiles]:
    """Return an event file's result and the files that it was read from, and print its warnings."""
    files = DiskFiles(path.parent)
    notice = read_notice(path.name, files)
    files.contents_read.clear()  # free the files' bytes, since calculating a very large table needs the memory
    result = calculate(notice)
    if not allow_warnings:
        require_settled(result.findings)
    _show_unaccepted(result)
    return result, files


def _show_unaccepted(result: Result) -> None:
    for finding in result.findings:
        if finding.level != "accepted":
            say(finding)


def _event_files(folder: Path) -> list[Path]:
    """Return a folder's YAML files, except for hidden files, editors' temporary files and venue files."""
    found = (path for path in folder.glob("*") if path.suffix.lower() in (".yaml", ".yml"))
    return sorted(path for path in found if not path.name.startswith((".", "~")) and not _is_venue_file(path))


def _is_venue_file(path: Path) -> bool:
    try:
        keys = read_tree(path.name, DiskFiles(path.parent), []).wheres.keys()
    except NoticeError:
        return False
    return bool(keys & {"extends", "layout", "markers"}) and not keys & {"venue", "event", "underlying"}


def _render_formats(result: Result, formats: Sequence[str], draft: bool) -> Outputs:
    try:
        return {FORMATS[name].ending: render(result, name, draft=draft) for name in formats}
    finally:
        if "weasyprint" in sys.modules:
            gc.collect(0)  # automatic collection is off, but a PDF's layout is large and holds temporary files


def write_notices(batch: Batch, paths: Sequence[Path], folder: Path, formats: Sequence[str], draft: bool) -> None:
    """Render the event files, and write the results only once all are read, so that none replaces an input."""
    event_files = batch.event_files(paths)
    uses_workers = "pdf" in formats and len(event_files) > 1
    stems: dict[str, Path] = {}
    jobs: dict[Path, Callable[[], Outputs]] = {}
    with workers(len(event_files) if uses_workers else 0, keep_fonts_loaded) as pool:
        for path, result in batch.calculate_each(event_files, allow_warnings=draft):
            if (first := stems.setdefault(path.stem.casefold(), path)) is not path:
                message = f"its output would replace that of {first}. Rename one of the two files."
                batch.refuse(refusal("overwrite", Where(str(path)), message))
                continue
            _show_unaccepted(result)
            jobs[path] = start_job(pool, partial(_render_formats, result, formats, draft))
        _write(batch, jobs, folder)


def _write(batch: Batch, jobs: dict[Path, Callable[[], Outputs]], folder: Path) -> None:
    """Wait for each notice to be rendered, and write its files. Names and errors are printed after the progress bar."""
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
