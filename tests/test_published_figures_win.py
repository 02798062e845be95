"""A published notice is a record. It holds even if this release calculates it otherwise, or if it broke a rule."""

import csv
import io
import json
import re
import shutil
from pathlib import Path

import pypdf
import pytest

from noticegen.core.methods import ratio
from noticegen.core.values.formula import HUNDRED, ONE
from noticegen.desk.opening import open_desk
from noticegen.desk.records import ledger
from noticegen.rendering.pdf import attachments
from tests.samples import PASSWORD

DATA = Path(__file__).parent / "data"
FORMAT_3 = DATA / "format-3"
PRACTICE_PDF = FORMAT_3 / "archive/practice-1-26/practice-1-26.pdf"
ON_PRACTICE = ("--venue", "practice", "--as-of", "2025-05-09")


@pytest.fixture
def other_rule(monkeypatch):
    """Simulate a release that has corrected a rule, so that every factor comes out one per cent lower."""
    rounded, lower = ratio._rounded_factor, ONE - ONE / HUNDRED
    monkeypatch.setattr(ratio, "_rounded_factor", lambda adjustment, exact: rounded(adjustment, exact * lower))


@pytest.fixture
def opened(cli, tmp_path, monkeypatch):
    """Copy a stored desk, and return a function that runs a command on it."""
    monkeypatch.setenv("NOTICEGEN_PASSWORD", PASSWORD)
    monkeypatch.delenv("NOTICEGEN_DESK", raising=False)

    def run(database):
        (tmp_path / "desk").mkdir()
        shutil.copy(database, tmp_path / "desk/desk.sqlite3")
        return lambda *arguments, **options: cli("desk", *arguments, **options)

    return run


def columns(table, *names):
    return [tuple(row[name] for name in names) for row in csv.DictReader(table.splitlines())]


def test_verify_reports_the_other_calculation_and_apply_gives_the_published_terms(cli, other_rule):
    assert "factor" in cli("verify", PRACTICE_PDF, status=1).output
    Path("book.csv").write_text("ticker,quantity,price\nEXH5F80,7,\nEXH5R,1,100.00\n")
    for source in (PRACTICE_PDF, FORMAT_3 / "archive"):
        restated = cli("apply", source, "book.csv", *ON_PRACTICE).stdout
        assert columns(restated, "new_ticker", "new_size", "new_price") == [
            ("EXH5F77.92X", "103", ""),
            ("EXH5RX", "103", "97.40"),
        ]


@pytest.mark.parametrize(
    "database", sorted(DATA.glob("format-*/*desk.sqlite3")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_stored_desk_publishes_the_same_index_whatever_this_release_calculates(opened, request, tmp_path, database):
    def index():
        desk = opened(database)
        desk("audit")
        desk("publish", "-o", "site", "--url", "https://example.com/notices/")
        published = (tmp_path / "site/index.json").read_bytes()
        for folder in ("desk", "site"):
            shutil.rmtree(tmp_path / folder)
        return json.loads(published)

    as_calculated = index()
    request.getfixturevalue("other_rule")
    assert index() == as_calculated


def test_stored_desk_keeps_its_list_and_history(opened, other_rule):
    desk = opened(FORMAT_3 / "desk.sqlite3")
    listed = desk("contracts", "--venue", "practice", "--on", "2025-05-13").stdout
    assert columns(listed, "ticker", "size")[:2] == [("EXH5F77.92X", "103"), ("EXH5R87.66X", "103")]
    assert "EXH5F77.92X" in desk("history", "EXH5F80", "--venue", "practice").stdout


def test_correction_starts_from_the_published_terms(cli, other_rule):
    shutil.copytree(FORMAT_3 / "notices", "notices")
    shutil.copy(FORMAT_3 / "hong-kong.pdf", "notices")
    text = re.sub(r"(?m)^number: .*", "number: 999", Path("notices/hong-kong.yaml").read_text())
    Path("notices/fix.yaml").write_text(f"{text}corrects: hong-kong.pdf\nreason: The rule was misapplied.\n")
    corrected = json.loads(cli("calc", "notices/fix.yaml", "--json").stdout)
    published = json.loads(Path("notices/hong-kong.json").read_bytes())["adjustments"][0]["series"]
    assert [entry["old_size"] for entry in corrected["entries"]] == [line["new_size"] for line in published]
    assert all(entry["new_size"] != entry["old_size"] for entry in corrected["entries"])


def with_other_figure(pdf, attachments):
    writer = pypdf.PdfWriter(clone_from=pdf)
    for attachment in writer.attachment_list:
        if attachment.name in attachments:
            attachment.content = attachment.content.replace(b"77.92", b"77.29")
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


@pytest.mark.parametrize("attachments", [[attachments.RESULT_FILE], [attachments.RESULT_FILE, attachments.ANNEX_FILE]])
def test_pdf_with_an_altered_figure_is_not_taken_for_another_calculation(cli, attachments):
    Path("altered.pdf").write_bytes(with_other_figure(PRACTICE_PDF, attachments))
    Path("book.csv").write_text("ticker,quantity\nEXH5F80,7\n")
    assert "77.29" in cli("apply", "altered.pdf", "book.csv", *ON_PRACTICE, status=1).output


@pytest.fixture
def broken_desk(opened):
    """3/24 corrected 1/24 without regard to 2/24, and both 4/24 and 5/24 restated EXB7F80."""
    return opened(FORMAT_3 / "late-correction-desk.sqlite3")


def test_desk_with_conflicting_notices_names_their_contracts_until_a_newer_list_is_loaded(broken_desk, tmp_path):
    def named():
        with open_desk(tmp_path / "desk") as desk:
            return [(own.number, other.number, names) for own, other, names in ledger.broken_entries(desk)]

    listed = broken_desk("contracts", "--venue", "nasdaq")
    assert columns(listed.stdout, "ticker", "size")[:2] == [("EXA7F67.68Y", "118"), ("EXA7FY", "118")]
    assert "EXB7F76.00X as before 5/24" in listed.stderr
    assert named() == [("3/24", "2/24", ["EXA7F76.00X", "EXA7FX"]), ("5/24", "4/24", ["EXB7F80"])]
    assert "5/24 restated EXB7F80, which 4/24 had already changed" in broken_desk("agenda").stdout
    Path("list.csv").write_text("ticker,size,underlying\nEXA7F67.68Y,118,EXA\nEXB7F68.40Y,117,EXB\n")
    broken_desk("instruments", "list.csv", "--venue", "nasdaq", "--as-of", "2026-04-20")
    assert named() == []
    broken_desk("audit")


def test_apply_on_an_archive_with_conflicting_notices_gives_the_right_terms_or_refuses(broken_desk, cli):
    def applied(trade, **options):
        Path("trades.csv").write_text(f"trade_date,ticker,quantity\n{trade},1\n")
        return cli("apply", "site", "trades.csv", "--venue", "nasdaq", **options)

    broken_desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    for trade in ("2026-03-02,EXA7F80", "2026-03-12,EXA7F76.00X", "2026-04-15,EXA7F68.40Y"):
        assert columns(applied(trade).stdout, "new_ticker", "new_size") == [("EXA7F67.68Y", "118")]
    for trade in ("2026-03-20,EXA7F75.20X", "2026-03-02,EXB7F80", "2026-03-12,EXB7F76.00X"):
        assert "Ask the exchange" in applied(trade, status=1).stderr
