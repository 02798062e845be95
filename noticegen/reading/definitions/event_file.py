"""An event file into a Notice, with every fault of it and its tables reported at once."""

import datetime
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from noticegen.core.calculation import calculate
from noticegen.core.events import EVENT_TYPES
from noticegen.core.findings import ACCEPTABLE, Finding, NoticeError, has_error, quoted, refusal
from noticegen.core.notice import Announcement, Notice
from noticegen.core.venue import Reference
from noticegen.reading.definitions.adjustment_reader import AdjustmentReader
from noticegen.reading.definitions.event_keys import REQUIRED, AdjustmentKeys, NoticeKeys
from noticegen.reading.definitions.models import Faults, contacts_of, validate
from noticegen.reading.definitions.public_inputs import public_inputs
from noticegen.reading.definitions.venue_file import VenueFile, read_venue, unknown_names
from noticegen.reading.definitions.yaml_tree import Map, parse_yaml, texts
from noticegen.reading.files import DiskFiles, Files
from noticegen.reading.limits import LINKED_FILES, YAML_BYTES

_FOOTNOTE_KEYS = (
    *("ex_date", "adjustment_date", "follows", "announcement", "rule", "reason", "title", "subject_to"),
    *("underlying", "name", "symbol", "isin", "dividend_class", "dividend_threshold", "shares_per_receipt"),
    *("event", "dividend", "extraordinary", "fx", "rate", "price", "sizes", "series", "factor", "rounding"),
    *("products", "method", "new_symbol", "new_marker", "series_url", "price_trades", "date", "number"),
    *(key for event in EVENT_TYPES.values() for key in event.terms()),
)
_ARITHMETIC_KEYS = {"currency", "pair", "rate", "method", "rounding", "shares_per_receipt", "multiply_positions"}
_ARITHMETIC_CHECKS = {"amount-reaches-price", "no-exchange-rate", "rounds-to-zero", "series-collision"}


def load(path: str | os.PathLike[str]) -> Notice:
    """Read an event file with its venue and tables, or raise NoticeError with all their faults."""
    return read_notice(Path(path).name, DiskFiles(Path(path).parent))


def read_tree(name: str, files: Files, findings: list[Finding]) -> Map:
    return parse_yaml(files.read(name, YAML_BYTES), files.label(name), findings)


def read_notice(name: str, files: Files, corrections: tuple[str, ...] = ()) -> Notice:
    """`corrections` are the files that led to this one through `corrects`."""
    faults = Faults()
    tree = read_tree(name, files, faults.findings)
    keys = validate(NoticeKeys, tree, faults)
    if keys is None:
        raise NoticeError(faults.findings)
    for key in REQUIRED:
        if key not in tree:
            faults.add(Finding.missing(tree.places()[key], f"Add it. {NoticeKeys.model_fields[key].description}."))
    faults.findings += _name_faults(tree)
    try:
        if keys.venue is None:
            raise NoticeError(())
        venue_file = read_venue(keys.venue, files, name, tree.wheres["venue"])
        notice = _notice(AdjustmentReader(keys, tree, name, files, venue_file, faults), venue_file)
    except NoticeError as error:
        raise NoticeError([*faults.findings, *error.findings]) from None
    if keys.corrects:
        try:
            notice = replace(notice, corrects=_corrected(name, tree, files, corrections))
        except NoticeError as error:
            faults.findings += [finding for finding in error.findings if finding.level == "error"]
    if has_error(faults.findings):
        raise NoticeError([*faults.findings, *_further_faults(notice, faults)])
    notice = replace(notice, warnings=tuple(faults.findings))
    return replace(notice, public_inputs=public_inputs(notice, tree, venue_file, len(corrections)))


def _notice(reader: AdjustmentReader, venue_file: VenueFile) -> Notice:
    keys, tree = reader.top, reader.tree
    # The stand-ins for a missing date or stage let the other checks run; the notice is refused all the same.
    date, stage = keys.date or keys.ex_date or datetime.date.max, keys.stage or "anticipated"
    if "adjustments" in reader.faults.refused_keys and not keys.adjustments:
        raise NoticeError(())
    entries: list[tuple[AdjustmentKeys, Map]] = [(keys, tree)]
    if keys.adjustments:
        entries = list(zip(keys.adjustments, tree["adjustments"], strict=True))
    adjustments = tuple(found for entry, node in entries if (found := reader.read(entry, node, date)))
    if not adjustments:
        raise NoticeError(())
    return Notice(
        date=date,
        stage=stage,
        adjustments=adjustments,
        number=None if (keys.number or "").casefold() == "next" else keys.number,  # the desk fills that in
        ex_date=keys.ex_date,
        follows=tuple(Reference(earlier.number, earlier.url) for earlier in keys.follows or ()),
        announcement=Announcement(**keys.announcement.given()) if keys.announcement else None,
        title=keys.title,
        rule=keys.rule.reference() if keys.rule else None,
        notes=tuple(keys.notes or ()),
        footnotes={key.rpartition(".")[2]: text for key, text in (keys.footnotes or {}).items()},
        contacts=adjustments[0].venue.contacts if keys.contacts is None else contacts_of(keys.contacts),
        reason=keys.reason,
        accept={check.replace("_", "-"): reason for check, reason in (keys.accept or {}).items()},
        specimen=bool(keys.specimen),
        places=tree.places(),
        texts=tuple(where for top in (tree, *(layer.tree for layer in venue_file.layers)) for where in texts(top)),
    )


def _name_faults(tree: Map) -> Iterator[Finding]:
    accept, footnotes = tree.get("accept"), tree.get("footnotes")
    for finding in unknown_names(accept, ACCEPTABLE):
        yield replace(finding, message=f"{finding.message} Of the errors, only series-collision can be accepted.")
    for check, where in accept.wheres.items() if accept is not None else ():
        if check not in tree["accept"]:
            yield Finding.error("bad-value", where, "has no reason. Say why the finding is acceptable.")
    dotted = [key for key in footnotes or () if key.rpartition(".")[2] in _FOOTNOTE_KEYS]
    yield from unknown_names(footnotes, (*_FOOTNOTE_KEYS, *dotted))
    seen: set[str] = set()
    for key in dotted:
        if (last := key.rpartition(".")[2]) in seen:
            yield Finding.error("repeated-key", tree["footnotes"].wheres[key], f"{last} has two footnotes. Join them.")
        seen.add(last)


def _corrected(name: str, tree: Map, files: Files, corrections: tuple[str, ...]) -> Notice:
    where = tree.wheres["corrects"]
    earlier, chain = files.beside(name, where.value.strip()), (*corrections, name)
    if earlier in chain or len(chain) > LINKED_FILES:
        problem = "leads back to this file" if earlier in chain else f"is past the limit of {LINKED_FILES} corrections"
        raise refusal("bad-value", where, f"{quoted(where.value)} {problem}. Name the published notice's event file.")
    files.read(earlier, YAML_BYTES, where)
    return read_notice(earlier, files, chain)


def _further_faults(notice: Notice, faults: Faults) -> list[Finding]:
    """What calculating finds, less what only follows from a value that was already refused."""
    try:
        findings = calculate(notice).findings
    except NoticeError as error:
        findings = error.findings
    unsure = _ARITHMETIC_CHECKS if faults.refused_keys & _ARITHMETIC_KEYS else set()
    faulty_cells = {finding.where for finding in faults.findings}
    return [
        finding
        for finding in findings
        if finding.level == "error"
        and finding.lacks not in faults.refused_keys - {""}
        and finding.check not in unsure
        and finding.where not in faulty_cells
    ]
