"""These commands show or write out the desk's tasks, notices and records, and change nothing."""

import datetime
import json
import os
from dataclasses import asdict
from pathlib import Path

import click

from noticegen.cli.arguments import parse_date_option
from noticegen.cli.common import PATH
from noticegen.cli.desk_access import id_argument, pass_desk
from noticegen.cli.members import print_histories
from noticegen.cli.output import file_ids, print_table, write_all
from noticegen.desk.actions import agenda, rules
from noticegen.desk.actions.overview import overview
from noticegen.desk.archive.history import history_of
from noticegen.desk.evidence import dossier, report
from noticegen.desk.records import comments, notices
from noticegen.desk.records.search import search
from noticegen.desk.register import comparing
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk
from noticegen.rendering.worksheet import change_line


@click.command("agenda")
@pass_desk
def list_agenda(desk: Desk) -> None:
    """List the team's tasks: first those due today, then overdue ones, then coming ones.

    The column "next" is the task, "id" is the notice that it is about, and "by" says who can do it.
    """
    rows = []
    for section, tasks in agenda.Agenda().sections(desk, datetime.date.today()).items():
        for assignment in agenda.assigned(desk, tasks):
            task, topic = assignment.task, assignment.task.columns
            notes = [task.put_aside, *task.holds, task.remark]
            notes += [f"{name} has a draft open." for name in assignment.draft_owners]
            note = " ".join(str(note) for note in notes if note) or None
            about = (topic.ex_date, ", ".join(topic.companies), topic.events, topic.stage)
            rows.append((*about, task.instruction, task.notice_id or None, assignment.who, note, task.due, section))
    print_table([("ex-date", "company", "event", "stage", "next", "id", "by", "note", "due", "when"), *rows])
    for _, warning in comparing.broken_contracts(desk):
        click.echo(f"Contracts in doubt: {warning}")


@click.command(name="list")
@click.argument("words", nargs=-1)
@click.option("--state", type=click.Choice(notices.STATES, False), help="List only the notices in this state.")
@click.option(
    "--standing", type=click.Choice(rules.STANDINGS, False), help="List only the sent notices with this standing."
)
@pass_desk
def list_notices(desk: Desk, words: tuple[str, ...], state: str | None, standing: str | None) -> None:
    """List the notices, newest first. WORDS search them by company, ticker, ISIN, date or number."""
    among = rules.with_standing(desk, standing) if standing else None
    found = search(desk, " ".join(words), state or "", among=among)
    rows = [(row.id, row.state, row.revision, row.venue, row.number, row.ex_date, row.title) for row in found]
    print_table([("id", "state", "revision", "venue", "number", "ex-date", "title"), *rows])


def _print_section(heading: str, lines: list[str]) -> None:
    if lines:
        click.echo(f"\n{heading}")
        click.echo("\n".join(f"  {line}".rstrip() for line in lines))


def _comment_lines(comment: comments.Comment) -> list[str]:
    heading = f"{comment.at} {comment.author}, on revision {comment.revision}:"
    return [heading] + [f"  {line}" for line in comment.text.splitlines()]


@click.command()
@id_argument
@click.option("--json", "as_json", is_flag=True, help="Print the state and the deliveries as JSON instead.")
@pass_desk
def show(desk: Desk, notice_id: str, as_json: bool) -> None:
    """Print a notice's state, worksheet, accepted warnings, changes, comments, deliveries and log."""
    with desk.transaction(writing=False):
        notice = notices.notice(desk, notice_id)
        revision = notices.revision(desk, notice)
        deliveries, copies = notices.deliveries(desk, notice.id), notices.copies(desk, notice.id)
        summary = overview(desk, notice.id)
        discussion = comments.discussion(desk, notice.id)
    if as_json:
        keys = ("id", "state", "revision", "venue", "number", "title", "ex_date")
        facts = {key: getattr(notice, key) for key in keys} | {
            "hash": revision.hash,
            "accepted": revision.accepted,
            "deliveries": list(map(asdict, deliveries)),
            "standing": summary.standing.status,
            "holds": list(map(str, summary.holds)),
            "copies": list(map(asdict, copies)),
            "comments": list(map(asdict, discussion)),
            "owed": [delivery.email for delivery in summary.owed],
        }
        click.echo(json.dumps(facts, indent=2, ensure_ascii=False))
        return
    click.echo(f"{notice.number}: {notice.title}\nState: {notice.state}, revision {notice.revision}")
    click.echo(f"Content hash: {revision.hash}")
    _print_section("Standing", [remark.text for remark in summary.remarks])
    _print_section("Held", list(map(str, summary.holds)))
    _print_section("Firms that lack it", [f"{owed.firm} ({owed.email}): {owed.outcome}" for owed in summary.owed])
    if len(summary.notices) > 1:
        lines = [f"{other.notice.number}: {other.notice.stage}, {other.status}" for other in summary.notices]
        _print_section("Notices on this corporate action", lines)
    _print_section("Worksheet", revision.content(desk, "review", "worksheet.txt").decode().splitlines())
    accepted = ["{check}: {message} Reason: {reason}".format_map(warning) for warning in revision.accepted]
    _print_section("Accepted warnings", accepted)
    for comparison in comparing.comparisons(desk, notice, revision):
        lines = [*map(change_line, comparison.changes), *comparison.summaries, *comparison.wording]
        reason = [f"The reason was: {comparison.rejection}"] if comparison.rejection else []
        _print_section(comparison.heading, reason + (lines or [comparison.remark or "None."]))
    _print_section("Discussion", [line for comment in discussion for line in _comment_lines(comment)])
    for heading, messages in (("Deliveries", deliveries), ("Further copies", copies)):
        lines = [f"{mail.status:<9}{mail.changed_at} {mail.email} ({mail.firm}) {mail.detail}" for mail in messages]
        _print_section(heading, lines)
    _print_section(
        "Log", [f"{entry.at} {entry.actor}: {log.in_words(entry)}" for entry in log.history(desk, notice.id)]
    )


@click.command()
@id_argument
@click.option("-o", "--out", "folder", metavar="DIR", required=True, type=PATH, help="The folder to write to.")
@click.option("--revision", metavar="N", type=int, help="The revision to write. Default: the latest.")
@pass_desk
def export(desk: Desk, notice_id: str, folder: Path, revision: int | None) -> None:
    """Write a notice's stored files, with its inputs under inputs/. Until it is sent, only you can read them."""
    notice = notices.notice(desk, notice_id)
    stored = notices.revision(desk, notice, revision)
    is_public = notice.state == "sent" and stored.revision == notice.revision
    inputs = stored.read(desk, "inputs")
    files = {folder / path: inputs[name] for name, path in blobs.inside("inputs", inputs).items()}
    # An input from an earlier export may have been edited since, and must then not be overwritten.
    edited = [path for path, content in files.items() if os.path.isfile(path) and path.read_bytes() != content]
    files |= {folder / name: content for name, content in stored.read(desk, "outputs").items()}
    write_all(files, file_ids([desk.path, *edited]), private=not is_public)
    click.echo("\n".join(map(str, files)))


@click.command()
@click.argument("name", metavar="TICKER-OR-ISIN")
@click.option("--venue", metavar="ID", help="Use only this venue's notices.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@pass_desk
def history(desk: Desk, name: str, venue: str | None, as_json: bool) -> None:
    """Print how notices have changed a contract, given any ticker or ISIN that it has had."""
    print_histories(history_of(desk, name, venue), name, as_json)


@click.command("dossier")
@id_argument
@click.option("-o", "--out", "path", metavar="FILE.zip", required=True, type=PATH, help="The zip file to write.")
@pass_desk
def write_dossier(desk: Desk, notice_id: str, path: Path) -> None:
    """Write all the records of a notice's corporate action to a zip file, which only you can read."""
    write_all({path: dossier.dossier(desk, notice_id)}, file_ids([desk.path]), private=True)
    click.echo(path)


@click.command("report")
@click.option(
    "--from", "first_day", metavar="DATE", required=True, callback=parse_date_option, help="The period's first day."
)
@click.option(
    "--to", "last_day", metavar="DATE", required=True, callback=parse_date_option, help="The period's last day."
)
@pass_desk
def print_report(desk: Desk, first_day: datetime.date, last_day: datetime.date) -> None:
    """Print a CSV table of the notices that were sent in a period, and whether each was on time."""
    click.echo(report.as_csv(report.rows(desk, first_day, last_day)), nl=False)
