"""What users stored with release 2.0.0, which made data/format-4, still opens and gives what it gave then.

The desk has an earlier notice (61/25), a later adjustment (62/25), a correction of the first (63/25), an information
notice (70/25) with the draft of its correction, and an approved notice (1/27) that a replacing message holds.
"""

import csv
import json
from pathlib import Path

import pytest

from noticegen.web import create_app
from tests.web.visiting import Visitor, form_values

FORMAT_4 = Path(__file__).parent / "data/format-4"
ARCHIVE = FORMAT_4 / "archive"


@pytest.fixture
def stored_desk(copy_of_desk):
    return copy_of_desk(FORMAT_4 / "desk.sqlite3")


@pytest.mark.parametrize("pdf", sorted(FORMAT_4.rglob("*.pdf")), ids=lambda path: path.stem)
def test_stored_pdf_verifies(cli, pdf):
    assert f"{pdf.name}: consistent" in cli("verify", pdf).stdout


def test_desk_passes_its_audit(stored_desk):
    assert "the register and the stored files agree" in stored_desk("audit").stdout


def test_desk_knows_which_notices_stand(stored_desk):
    shown = [json.loads(stored_desk("show", notice, "--json").stdout) for notice in range(1, 6)]
    assert [(notice["number"], notice["state"], notice["standing"]) for notice in shown] == [
        ("61/25", "sent", "corrected"),
        ("62/25", "sent", "current"),
        ("63/25", "sent", "current"),
        ("70/25", "sent", "current"),
        ("1/27", "approved", None),
    ]


def test_desk_keeps_its_comment_and_its_hold(stored_desk):
    assert "Is SEK 6.00 confirmed?" in stored_desk("show", "63/25").stdout
    assert "SEK 2.25 → SEK 4.70" in stored_desk("show", "1/27").stdout


def test_desk_shows_its_draft_as_it_was_typed(stored_desk, tmp_path):
    page = Visitor(create_app(tmp_path / "desk"), "drafter").get("/drafts/1")
    assert form_values(page.text)["reason"] == "The time was wrong."


def test_desk_publishes_the_pdfs_that_it_published(stored_desk, tmp_path):
    stored_desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    stored = {pdf.name: pdf.read_bytes() for pdf in ARCHIVE.glob("*/*.pdf")}
    assert {pdf.name: pdf.read_bytes() for pdf in (tmp_path / "site").glob("*/*.pdf")} == stored


def test_apply_takes_a_trade_through_the_stored_correction_and_the_later_notice(cli, tmp_path):
    (tmp_path / "trades.csv").write_text("ticker,trade_date,quantity\nSMP5F80,2025-03-03,10\n")
    [row] = csv.DictReader(cli("apply", ARCHIVE, "trades.csv").stdout.splitlines())
    # 80 × 0.94 × 0.90, and 100 / 0.94 = 106, then 106 / 0.90 = 118
    assert (row["new_ticker"], row["new_size"]) == ("SMP5F67.68Y", "118")
