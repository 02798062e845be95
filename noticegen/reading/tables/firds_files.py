"""A FIRDS source is one XML file or a zip of several. This module puts them in order, and streams their records."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import IO

from noticegen.core.values.findings import NoticeError, Where, refusal, short_list
from noticegen.reading.limits import FIRDS_BYTES, MEGABYTE
from noticegen.reading.xml_parser import CHUNK_BYTES, DoctypeError, Element, XmlError, parse_in_chunks

_NAME = re.compile(
    r"(?P<set>(?:FULINS_(?P<category>[A-Z])|DLTINS)_(?P<day>[0-9]{8}))_(?P<part>[0-9]{1,3})of(?P<parts>[0-9]{1,3})"
)
"""ESMA's name for a file, as FULINS_O_20260307_01of03. The file's own header repeats it."""
_REPORTED_DAY = re.compile(r"RptgPrd>\s*<(?:\w+:)?Dt>([0-9]{4})-([0-9]{2})-([0-9]{2})")
_HEADER_BYTES = 8192
_LONGEST_GAP = 5 * MEGABYTE
"""The most bytes between two records. Other elements stay in memory, so other XML must be refused early."""
_DOWNLOAD = "Download it again."
_Open = Callable[[], AbstractContextManager[IO[bytes]]]


def is_firds(file: IO[bytes]) -> bool:
    """Return whether the file is XML, or a zip that is no workbook."""
    start = file.read(200)
    try:
        if not start.startswith(b"PK"):
            return start.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
        names = zipfile.ZipFile(file).namelist()
        return "[Content_Types].xml" not in names and "content.xml" not in names
    except zipfile.BadZipFile:
        return bool(re.search(rb"FULINS|DLTINS", start))  # its directory is at the end, so it was cut off
    finally:
        file.seek(0)


@dataclass(frozen=True)
class FirdsFile:
    name: str
    open: _Open
    is_delta: bool
    day: str
    """Its date as YYYYMMDD. It is empty if neither the name nor the header gives it."""
    set_name: str = ""
    """What all the parts of one day's full or delta file have in common, as FULINS_O_20260307."""
    category: str = ""
    """The first letter of the CFI codes that a full file covers."""
    part: int = 1
    parts: int = 1

    @staticmethod
    def of(name: str, opener: _Open) -> "FirdsFile":
        with opener() as stream:
            header = stream.read(_HEADER_BYTES).decode(errors="replace")
            stream.seek(0)
        is_delta = "FinInstrmRptgRefDataDltaRpt" in header
        if named := _NAME.search(name) or _NAME.search(header):
            part, parts = int(named["part"]), int(named["parts"])
            return FirdsFile(name, opener, is_delta, named["day"], named["set"], named["category"] or "", part, parts)
        reported = _REPORTED_DAY.search(header)
        return FirdsFile(name, opener, is_delta, "".join(reported.groups()) if reported else "")

    def records(self, label: str) -> Iterator[Element]:
        with _refusing_damage(label), self.open() as stream:
            yield from _records_in(stream, label)


def files_in_order(source: IO[bytes], label: str) -> list[FirdsFile]:
    """Return the source's files by their dates. On one day, a full file comes before a delta."""
    with _refusing_damage(label):
        files = [FirdsFile.of(name, opener) for name, opener in _members(source, label)]
    if not files:
        raise _not_firds(label)
    _require_all_parts(files, label)
    undated = [file.name for file in files if not file.day]
    if undated and len(files) > 1 and any(file.is_delta or file.day for file in files):
        message = f"nothing gives the date of {short_list(undated)}, so the order of the files is unknown."
        raise refusal("ambiguous", Where(label), f"{message} Keep ESMA's names for them.")
    return sorted(files, key=lambda file: (file.day, file.is_delta, file.set_name, file.part, file.name))


def _members(source: IO[bytes], label: str) -> list[tuple[str, _Open]]:
    is_zip = source.read(2) == b"PK"
    size = source.seek(0, io.SEEK_END)
    source.seek(0)
    archive = zipfile.ZipFile(source) if is_zip else None
    entries = [entry for entry in archive.infolist() if not entry.filename.startswith("__MACOSX/")] if archive else []
    if max(size, sum(entry.file_size for entry in entries)) > FIRDS_BYTES:
        message = f"the file is larger than the limit of {FIRDS_BYTES // MEGABYTE:,} MB unpacked."
        raise refusal("limit", Where(label), f"{message} Leave out files that it can do without, or use a CSV list.")
    if not archive:
        return [(label, lambda: nullcontext(source))]
    if zipped := [entry.filename for entry in entries if entry.filename.lower().endswith(".zip")]:
        raise refusal("syntax", Where(label), f"it has {short_list(zipped)} in it. Put in the unpacked XML instead.")
    return [(e.filename, partial(archive.open, e)) for e in entries if e.filename.lower().endswith(".xml")]


def _require_all_parts(files: Sequence[FirdsFile], label: str) -> None:
    present = {(file.set_name, file.part) for file in files}
    for file in files:
        absent = [part for part in range(1, file.parts + 1) if (file.set_name, part) not in present]
        if absent:
            lacking = short_list([f"{part:02}of{file.parts:02}" for part in absent])
            problem = f"it has {file.set_name}_{file.part:02}of{file.parts:02}, but not {lacking}."
            raise refusal("missing-part", Where(label), f"{problem} Put the XML of all parts into one zip file.")


@contextmanager
def _refusing_damage(label: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise refusal("syntax", Where(label), f"the zip file is damaged, cut off or locked. {_DOWNLOAD}") from None


def _not_firds(label: str) -> NoticeError:
    message = "this has no FIRDS records (auth.017 or auth.036). Use ESMA's file, or save the list as CSV or xlsx."
    return refusal("syntax", Where(label), message)


def _records_in(stream: IO[bytes], label: str) -> Iterator[Element]:
    gap, has_records = 0, False
    try:
        for records in parse_in_chunks(stream, "{*}FinInstrm", "{*}RefData"):
            if not records:
                gap += CHUNK_BYTES
                if gap > _LONGEST_GAP:
                    raise _not_firds(label)
                continue
            gap, has_records = 0, True
            for record in records:
                yield record
                record.clear()
            if (report := record.getparent()) is not None:
                del report[: report.index(record)]
    except DoctypeError:
        raise _not_firds(label) from None
    except XmlError as error:
        raise refusal("syntax", Where(label, error.line), f"the XML is damaged or cut off here. {_DOWNLOAD}") from None
    if not has_records:
        raise _not_firds(label)
