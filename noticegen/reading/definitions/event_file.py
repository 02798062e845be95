"""This module reads an event file into a `Notice`, together with its venue, its tables and the notices that it names.

Reading goes on after a mistake wherever it can, so that all mistakes are reported at once.
"""

import datetime
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.earlier_releases import as_record, is_record
from noticegen.core.contracts.underlying import Underlying
from noticegen.core.events import EVENT_TYPES
from noticegen.core.ledger.record import Json, Record, in_sending_order
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.notices.kind import CORRECTS, LINKS, UPDATE
from noticegen.core.notices.notice import NOTICE, Notice
from noticegen.core.notices.venue import Contact, Reference, named_contacts
from noticegen.core.values.findings import ACCEPTABLE, Finding, NoticeError, Where, has_error, quoted, refusal
from noticegen.core.values.keys import keys_of
from noticegen.core.values.message import THIS_KEY
from noticegen.reading.calendars import calendar_around
from noticegen.reading.definitions.adjustment_reader import AdjustmentReader
from noticegen.reading.definitions.cross_checks import cross_check
from noticegen.reading.definitions.draft_file import draft_of, read_draft, read_tree
from noticegen.reading.definitions.finding_collector import FindingCollector
from noticegen.reading.definitions.from_market import MarketFiles
from noticegen.reading.definitions.home_market import assumed_market_warnings
from noticegen.reading.definitions.notes import check_size_of_notes
from noticegen.reading.definitions.public_inputs import public_inputs
from noticegen.reading.definitions.validation import unknown_key_errors, validate
from noticegen.reading.definitions.venue_file import is_built_in, read_venue
from noticegen.reading.definitions.yaml_tree import Map, Seq, value_places
from noticegen.reading.files import DiskFiles, Files
from noticegen.reading.limits import LINKED_FILES, PDF_BYTES, YAML_BYTES
from noticegen.reading.pdf_file import EVENT_FILE, SINCE_FILE, issued_files
from noticegen.reading.records import records_in, stored_result
from noticegen.reading.values.stated import StatedValues

_FOOTNOTE_KEYS = [name for name in NOTICE.keys if name not in ("format", "footnotes", "accept")]
_FOOTNOTE_KEYS += keys_of(Underlying)
_FOOTNOTE_KEYS += [name for event in EVENT_TYPES.values() for name in event.own_keys()]
_FOOTNOTE_KEYS += ["dividend", "extraordinary", "rate"]
_ARITHMETIC_KEYS = {"currency", "pair", "rate", "method", "rounding", "shares_per_receipt", "multiply_positions"}
_ARITHMETIC_CHECKS = {"amount-reaches-price", "no-exchange-rate", "rounds-to-zero", "series-collision"}
"""These checks may fail only because one of `_ARITHMETIC_KEYS` was invalid and its default was used."""


Chain = tuple[tuple[str, str], ...]
"""The event files that led to the one being read, each with the key that named the next, such as `corrects`."""


def load(path: str | os.PathLike[str]) -> Notice:
    """Read an event file with its venue and tables, or raise NoticeError with all their mistakes."""
    return read_notice(Path(path).name, DiskFiles(Path(path).parent))


def read_notice(name: str, files: Files, chain: Chain = ()) -> Notice:
    """Read the event file `name` among these files, or raise NoticeError with all its mistakes."""
    collector = FindingCollector()
    tree = read_tree(name, files, collector.findings)
    stated = validate(NOTICE, tree, collector)
    if stated is None:
        raise NoticeError(collector.findings)
    for key_name, key in NOTICE.keys.items():
        if key.required and key_name not in tree:
            collector.add(Finding.missing(tree.places()[key_name], f"Add it: {key.help[0].lower()}{key.help[1:]}."))
    collector.findings += _check_accept_and_footnotes(tree)
    if not files.is_from_pdf:
        for finding in cross_check(NOTICE, tree, stated.one("date", datetime.date)):
            collector.add(finding)
        notes = [*stated.many("notes", str), *stated.named("footnotes", str).values()]
        collector.findings += check_size_of_notes(notes, tree.places()["notes" if "notes" in stated else "footnotes"])
    try:
        if "venue" not in stated:
            raise NoticeError(())  # The reason is among the findings already.
        venue_file = read_venue(stated.text("venue"), files, name, tree.wheres["venue"])
        notice = _build_notice(AdjustmentReader(stated, tree, name, files, venue_file, collector))
    except NoticeError as error:
        raise NoticeError([*collector.findings, *error.findings]) from None
    collector.findings += assumed_market_warnings(notice)
    named = [(link, tree.wheres[link]) for link in LINKS if link in stated]
    named += [("since", where) for where in _places_of(tree, "since")]
    for key_name, where in named:
        try:
            notice = _with_earlier_notice(notice, key_name, where, name, files, chain)
            collector.findings += _recalculation_warning(where, name, files)
        except NoticeError as error:
            collector.findings += [finding for finding in error.findings if finding.level == "error"]
    if notice.kind.amends_contracts and not (notice.effective_date or files.is_from_pdf):
        notice = replace(notice, effective_date=_usual_effective_date(notice))
    if has_error(collector.findings):
        raise NoticeError([*collector.findings, *_calculation_errors(notice, collector)])
    notice = replace(notice, warnings=tuple(collector.findings))
    return replace(notice, public_inputs=public_inputs(notice, draft_of(tree), venue_file, [link for _, link in chain]))


def _build_notice(reader: AdjustmentReader) -> Notice:
    """Return the notice without its links. Any key that is not named here fills its field of `Notice` directly."""
    stated, tree = reader.top, reader.tree
    # The stand-ins for a missing date or stage let the other checks run; the notice is refused all the same.
    date = stated.one("date", datetime.date) or reader.ex_date or datetime.date.max
    if reader.kind.has_event:
        adjustments = _adjustments(reader, date)
        underlyings, venue = tuple(adjustment.underlying for adjustment in adjustments), adjustments[0].venue
    else:
        adjustments, underlyings = (), _underlying_without_event(reader)
        venue = reader.venue_file.on(date, stated.section("underlying").text("market") or reader.venue_file.market)
    trees = [tree] + [layer.tree for layer in reader.venue_file.layers]
    contacts = stated.many("contacts", Contact) if "contacts" in stated else venue.contacts
    return stated.only(lambda name: name in keys_of(Notice) and name not in (*LINKS, "since")).build(
        Notice,
        venue=venue,
        underlyings=underlyings,
        places=tree.places(),
        texts=tuple(where for top in trees for where in value_places(top)),
        date=date,
        stage=reader.kind.stage,
        adjustments=adjustments,
        number=None if stated.text("number").casefold() == "next" else stated.get("number"),  # the desk fills it in
        footnotes={name.rpartition(".")[2]: text for name, text in stated.named("footnotes", str).items()},
        contacts=named_contacts(contacts),
        accept={check.replace("_", "-"): reason for check, reason in stated.named("accept", str).items()},
    )


def _adjustments(reader: AdjustmentReader, date: datetime.date) -> tuple[Adjustment, ...]:
    stated, tree = reader.top, reader.tree
    if "adjustments" in reader.collector.refused_keys and "adjustments" not in stated:
        raise NoticeError(())
    entries = stated.many("adjustments", StatedValues) or [stated]
    listed = zip(entries, tree.entries("adjustments") or [tree], strict=True)
    adjustments = tuple(found for entry, node in listed if (found := reader.read(entry, node, date)))
    if not adjustments:
        raise NoticeError(())
    if reader.kind.gives_figures:
        adjustments = _with_market_data(adjustments, reader)
    for selection in reader.selections.values():
        reader.collector.findings += selection.series_left_out(adjustments[0].places["instruments"])
    return adjustments


def _underlying_without_event(reader: AdjustmentReader) -> tuple[Underlying, ...]:
    """Return the share, if any, that a notice without an event names. It needs only a name."""
    share = reader.top.section("underlying")
    if not share:
        return ()
    if "name" not in share:
        reader.collector.add(Finding.missing(reader.tree.places()["underlying.name"], "Add it."))
    symbols = share.many("symbols", str)
    return (share.build(Underlying, name=share.text("name"), symbols=symbols, currency=share.text("currency")),)


def _with_market_data(adjustments: tuple[Adjustment, ...], reader: AdjustmentReader) -> tuple[Adjustment, ...]:
    market, priced = MarketFiles(reader.files, reader.file_name, reader.collector.findings), list(adjustments)
    for index, adjustment in enumerate(adjustments):
        try:
            priced[index] = market.with_price(adjustment)
        except NoticeError as error:
            reader.collector.findings += error.findings
            reader.collector.refused_keys.add("price")
    return market.with_isins(priced)


def _check_accept_and_footnotes(tree: Map) -> Iterator[Finding]:
    accept, footnotes = tree.get("accept"), tree.get("footnotes")
    for finding in unknown_key_errors(accept, ACCEPTABLE):
        hint = " Of the errors, only series-collision and same-action can be accepted."
        yield replace(finding, text=finding.text + hint)
    if accept is not None:
        for where in accept.places().blanks.values():
            yield Finding.error("bad-value", where, THIS_KEY + "has no reason. Say why the finding is acceptable.")
    dotted = [key for key in footnotes or () if key.rpartition(".")[2] in _FOOTNOTE_KEYS]
    yield from unknown_key_errors(footnotes, (*_FOOTNOTE_KEYS, *dotted))
    seen: set[str] = set()
    for key in dotted:
        if (last := key.rpartition(".")[2]) in seen:
            yield Finding.error("repeated-key", tree["footnotes"].wheres[key], f"{last} has two footnotes. Join them.")
        seen.add(last)


def _places_of(tree: Map, key: str) -> list[Where]:
    if key not in tree:
        return []
    return tree[key].wheres if isinstance(tree[key], Seq) else [tree.wheres[key]]


def _with_earlier_notice(notice: Notice, key: str, where: Where, name: str, files: Files, chain: Chain) -> Notice:
    """Return the notice with the earlier one that a link, or an entry of `since`, names."""
    file, chain = files.beside(name, where.value.strip()), (*chain, (name, key))
    if file in dict(chain) or len(chain) > LINKED_FILES:
        too_long = f"is past the limit of {LINKED_FILES} notices in a chain"
        problem = "leads back to this file" if file in dict(chain) else too_long
        raise refusal("bad-value", where, f"{quoted(where.value)} {problem}. Name the published notice's event file.")
    if key not in LINKS and file.lower().endswith(".json"):
        return _with_records(notice, records_in(files.read(file, PDF_BYTES, where), files.label(file)))
    if issued := _issued_files(file, files, where):
        if key != UPDATE.link:
            notice = _with_records(notice, published_records(issued, files.label(file)))
        return _with_link(notice, key, read_notice(EVENT_FILE, issued, chain)) if key in LINKS else notice
    files.read(file, YAML_BYTES, where)  # so that a missing file is reported at the key that names it
    earlier = read_notice(file, files, chain)
    if key in LINKS:
        return _with_link(notice, key, earlier)
    result = calculate(earlier)
    return _with_records(notice, [*result.earlier, result.record])


def _recalculation_warning(where: Where, name: str, files: Files) -> Iterator[Finding]:
    """Warn of an earlier notice whose venue file may have changed. A desk compares it with what went out instead."""
    file = files.beside(name, where.value.strip())
    if files.is_from_pdf or files.desk_list or file.lower().endswith((".pdf", ".json")):
        return
    if not is_built_in(venue := read_draft(file, files).text("venue").strip()):
        message = (
            f"{quoted(where.value)} is calculated again under {quoted(venue)} as that is today, which may not give "
            "what was published. Name the notice's PDF instead, which carries the rules of its time."
        )
        yield Finding.warning("earlier-recalculated", where, message)


def _with_records(notice: Notice, records: Sequence[Record]) -> Notice:
    """Return the notice with these records added to its `since`, in the order in which they were sent."""
    joined = in_sending_order(list(map(Record, notice.since)), records)
    return replace(notice, since=tuple(record.stated for record in joined))


def _published_record(issued: Files, label: str) -> Json:
    """Return the record in a PDF's files. A notice of an earlier release is calculated once to give it one."""
    stored = stored_result(issued, label)
    if is_record(stored):
        return stored
    try:
        return as_record(stored, read_notice(EVENT_FILE, issued))
    except NoticeError:
        return as_record(stored, None)


def published_records(issued: Files, label: str) -> list[Record]:
    """Return the records of the notices that a PDF's notice names, and last its own."""
    own = Record(_published_record(issued, label))
    if not own.kind.amends_contracts:
        return [own]
    if SINCE_FILE in issued.below(".", SINCE_FILE):
        since = records_in(issued.read(SINCE_FILE, PDF_BYTES), label)
        linked = {own.stated.get(link) for link in LINKS} - {None}
        if linked <= {record.number for record in since}:
            return [*since, own]
    with suppress(NoticeError):
        return [*calculate(read_notice(EVENT_FILE, issued)).earlier, own]
    return [own]


def _with_link(notice: Notice, link: str, earlier: Notice) -> Notice:
    implied = StatedValues({link: earlier})
    if link != CORRECTS and earlier.number and all(other.text != earlier.number for other in notice.follows):
        implied["follows"] = (*notice.follows, Reference(earlier.number))
    return implied.build(partial(replace, notice))


def _usual_effective_date(notice: Notice) -> datetime.date:
    """Return the next trading day or, if it is later, the day on which the last notice on these shares takes effect."""
    days = [_next_trading_day(notice), (notice.reverses or notice).ex_date or notice.date]
    codes = {code for each in notice.adjustments for code in (*each.underlying.symbols, each.underlying.isin)}
    linked = {earlier.number for earlier in notice.linked.values()}
    for record in map(Record, notice.since):
        if record.number not in linked and any(each.names.all_shares & codes for each in record.adjustments):
            days.append(record.holds_from)
    return max(days)


def _next_trading_day(notice: Notice) -> datetime.date:
    """Return the day by which each of the notice's markets has opened again after the notice's date."""
    days = [notice.date]
    for market, venue in {each.underlying.market: each.venue for each in notice.adjustments}.items():
        with suppress(OverflowError):
            calendar = calendar_around(market, notice.date, notice.date + datetime.timedelta(14))
            days.append(calendar.corrected(venue.closed, venue.open).first_after(notice.date) or notice.date)
    return max(days)


def _issued_files(name: str, files: Files, where: Where) -> Files | None:
    """Return the inputs and rules with which a notice was sent, if it is named by its PDF or a desk has them."""
    if name.lower().endswith(".pdf"):
        return issued_files(files.read(name, PDF_BYTES, where), files.label(name))
    return files.inputs_as_sent(name)


def _calculation_errors(notice: Notice, collector: FindingCollector) -> list[Finding]:
    """Return the errors that calculating a faulty notice finds, except for those caused by a reported mistake."""
    try:
        findings = calculate(notice).findings
    except NoticeError as error:
        findings = error.findings
    unreliable_checks = _ARITHMETIC_CHECKS if collector.refused_keys & _ARITHMETIC_KEYS else set()
    reported_places = {finding.where for finding in collector.findings}
    return [
        finding
        for finding in findings
        if finding.level == "error"
        and finding.lacks not in collector.refused_keys - {""}
        and finding.check not in unreliable_checks
        and finding.where not in reported_places
    ]
