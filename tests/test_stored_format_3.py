"""What users stored with the release that made data/format-3 still opens, and gives what it gave then.

These tests use only the commands, the desk's pages and the Python interface, so that they outlast any change to the
inner structure.
"""

import csv
import io
import json
import re
import shutil
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest

import noticegen
from noticegen.web import create_app
from tests.web.visiting import Visitor, form_values

FORMAT_3 = Path(__file__).parent / "data/format-3"
ARCHIVE = FORMAT_3 / "archive"
EVENT_FILES = sorted(FORMAT_3.glob("notices/*.yaml"))
EFFECTIVE_DATES = {"correction": "2025-05-13", "day-corrected": "2025-05-20"}
"""That release gave a correction no effective date."""
STORED_NOTICES = {
    1: ("1/26", "sent", "current"),
    2: ("2/26", "sent", "current"),
    3: ("45/25", "sent", "corrected"),
    4: ("46/25", "sent", "current"),
    5: ("47/25", "sent", "current"),
    6: ("42/25", "sent", "updated"),
    7: ("48/25", "sent", "current"),
    8: ("102", "sent", "current"),
    9: ("041/25", "in-review", None),
    10: ("CA-2025-07", "rejected", None),
}
STORED_DRAFTS = {
    1: {"underlying.name": "Example Øst ASA", "ex_date": "31/02/2025", "price": "1,300", "event[1].new": "one"},
    2: {"event[1].ordinary": "2.50", "adjustments:rows": "2", "adjustments[2].method": "reduction"},
    3: {"reason": "The cash is 4.25, not 4.20.", "event[1].cash": "4.25", "new_symbol": "SMP: EXH1, SMP1D: EXH2D"},
    4: {"event[1].company.symbol": "MDL", "follows[1].number": "42/25", "follows[2].number": "48/25"},
    5: {"number": "041/25", "price": "61.35", "announcement_price": "58.20"},
    6: {"underlying.isin": "XF0000090021", "event[1].type": "split", "event[1].after": "3", "instruments": "current"},
    7: {"underlying.isin": "XF0000090013", "event[1].amount": "SEK 1.5", "ex_date": "2025-11-11"},
}


@pytest.fixture
def stored_desk(copy_of_desk):
    return copy_of_desk(FORMAT_3 / "desk.sqlite3")


@pytest.fixture
def drafter(stored_desk, tmp_path):
    return Visitor(create_app(tmp_path / "desk"), "drafter")


@pytest.fixture
def event_file(request, tmp_path):
    """Return a stored event file, with the line that the changelog asks of a notice on Eurex's dividend futures."""
    if request.param.stem != "merger-with-cash":
        return request.param
    copy = shutil.copytree(FORMAT_3 / "notices", tmp_path / "notices") / request.param.name
    copy.write_text(copy.read_text("utf-8") + "rounding: {dividend_futures_price: 4}\n", "utf-8")
    return copy


def rendered(event_file, file_format):
    return noticegen.render(noticegen.calculate(noticegen.load(event_file)), file_format)


def on_stored_fields(current, stored):
    """Return the current JSON without the fields that have been added since the stored JSON was written."""
    if isinstance(current, dict) and isinstance(stored, dict):
        return {key: on_stored_fields(value, stored[key]) for key, value in current.items() if key in stored}
    if isinstance(current, list) and isinstance(stored, list) and len(current) == len(stored):
        return [on_stored_fields(*pair) for pair in zip(current, stored, strict=True)]
    return current


def figures_and_codes(text):
    """Return the numbers, tickers and ISINs in a notice. Its wording may improve, and 60 may become 60.00."""
    words = re.findall(r"[A-Z]*\d(?:[A-Z\d.]*[A-Z\d])?", text)
    return {Decimal(word) if re.fullmatch(r"\d+(\.\d+)?", word) else word for word in words}


def columns(table, *names):
    return [tuple(row[name] for name in names) for row in csv.DictReader(table.splitlines())]


def exported_json(stored_desk, notice):
    stored_desk("export", notice, "-o", "export")
    return json.loads(next(Path("export").glob("*.json")).read_bytes())


@pytest.mark.parametrize("pdf", sorted(FORMAT_3.rglob("*.pdf")), ids=lambda path: path.stem)
def test_stored_pdf_verifies(cli, pdf):
    assert f"{pdf.name}: consistent" in cli("verify", pdf).stdout


@pytest.mark.parametrize("event_file", EVENT_FILES, ids=lambda path: path.stem, indirect=True)
def test_event_file_prints_every_figure_and_code_of_the_stored_markdown(event_file):
    stored = event_file.with_suffix(".md").read_text("utf-8")
    assert figures_and_codes(stored) <= figures_and_codes(rendered(event_file, "md").decode())


@pytest.mark.parametrize("event_file", EVENT_FILES, ids=lambda path: path.stem, indirect=True)
def test_event_file_gives_every_stored_json_field(event_file):
    stored = json.loads(event_file.with_suffix(".json").read_bytes())
    stored["effective_date"] = stored["effective_date"] or EFFECTIVE_DATES.get(event_file.stem)
    assert on_stored_fields(json.loads(rendered(event_file, "json")), stored) == stored


@pytest.mark.parametrize("fixml", sorted(FORMAT_3.glob("notices/*.fixml")), ids=lambda path: path.stem)
def test_event_file_gives_the_stored_fixml(fixml):
    assert rendered(fixml.with_suffix(".yaml"), "fixml") == fixml.read_bytes()


def test_stored_pdf_is_corrected_without_its_event_file(tmp_path):
    notices = Path(shutil.copytree(FORMAT_3 / "notices", tmp_path / "notices"))
    shutil.copy(FORMAT_3 / "us-merger.pdf", notices)
    text = (notices / "us-merger.yaml").read_text().replace("number: 102", "number: 104").replace("4.20", "4.25")
    (notices / "fix.yaml").write_text(f"{text}corrects: us-merger.pdf\nreason: The cash was misread.\n")
    changes = json.loads(rendered(notices / "fix.yaml", "json"))["changes"]
    assert any("420.00" in change["was"] and "425.00" in change["now"] for change in changes)


def test_desk_passes_its_audit_and_its_log_ends_in_the_same_hash(stored_desk):
    head = "404a3702dd7f1b22ec67199f11963cda1d6c8ec6e269e42383b4af57733ac8ec"
    assert "the register and the stored files agree" in stored_desk("audit", "--head", head).stdout


def test_desk_lists_its_contracts_as_its_notices_left_them(stored_desk):
    listed = stored_desk("contracts", "--venue", "practice", "--on", "2025-05-13").stdout
    assert columns(listed, "ticker", "size", "isin") == [
        ("EXH5F77.92X", "103", "XF0000091011"),
        ("EXH5R87.66X", "103", "XF0000091029"),
        ("EXH5RX", "103", "XF0000091037"),
        ("EXF5F116.34X", "103", "XF0000091045"),
        ("EXF5RX", "103", "XF0000091052"),
        ("EXS5F40", "100", None),
    ]


@pytest.mark.parametrize("notice", STORED_NOTICES)
def test_desk_shows_each_notice(stored_desk, drafter, notice):
    shown = json.loads(stored_desk("show", notice, "--json").stdout)
    assert (shown["number"], shown["state"], shown["standing"]) == STORED_NOTICES[notice]
    assert "Worksheet" in stored_desk("show", notice).stdout
    for path in (f"/notices/{notice}", f"/notices/{notice}/action"):
        page = drafter.get(path)
        assert page.status_code == 200
        assert shown["number"] in page.text
        assert "cannot be worked out" not in page.text


@pytest.mark.parametrize("draft", STORED_DRAFTS)
def test_desk_shows_each_draft_as_it_was_typed_and_saves_it_again(drafter, draft):
    assert f'href="/drafts/{draft}"' in drafter.get("/").text
    page = drafter.get(f"/drafts/{draft}")
    assert STORED_DRAFTS[draft].items() <= form_values(page.text).items()
    assert STORED_DRAFTS[draft].items() <= form_values(drafter.change(page).text).items()


def test_mistyped_draft_is_still_refused_with_its_findings(drafter):
    page = drafter.change(drafter.get("/drafts/1"), action="submit")
    assert page.status_code == 422
    assert "could be 1.3 or 1300" in page.text
    assert form_values(page.text)["series"] == "EXO5F80\nnot a ticker"


def test_draft_with_two_adjustments_gives_the_figures_of_its_event_file(stored_desk, drafter):
    assert drafter.change(drafter.get("/drafts/2"), action="submit").request.path == "/notices/11"
    stored = json.loads((FORMAT_3 / "notices/two-adjustments.json").read_bytes())["adjustments"]
    assert on_stored_fields(exported_json(stored_desk, 11)["adjustments"], stored) == stored


def test_draft_of_a_correction_is_submitted(stored_desk, drafter):
    assert drafter.change(drafter.get("/drafts/3"), action="submit").request.path == "/notices/11"
    changes = exported_json(stored_desk, 11)["changes"]
    assert any("420.00" in change["was"] and "425.00" in change["now"] for change in changes)


def test_draft_of_a_revision_still_revises_its_notice(stored_desk, drafter):
    assert drafter.change(drafter.get("/drafts/5"), {"price": "61.40"}, action="submit").request.path == "/notices/9"
    assert "State: in-review, revision 2" in stored_desk("show", 9).stdout


def test_draft_from_an_evening_keeps_its_price_file(drafter):
    download = drafter.change(drafter.get("/drafts/7"), action="all-files")
    assert b"EXH,2025-11-10,90.00" in zipfile.ZipFile(io.BytesIO(download.data)).read("draft/november.csv")


def test_announcement_without_an_ex_date_is_still_listed(stored_desk, drafter):
    # The others leave the list some weeks after they were filed, by the machine's clock.
    last_row = stored_desk("announcements").stdout.splitlines()[-1]
    assert " ".join(last_row.split()) == "6 - Example Fjord ASA Dividend no notice"
    assert "Example Fjord ASA" in drafter.get("/announcements").text


@pytest.mark.parametrize(
    ("announcement", "terms"),
    [
        (3, {"underlying.isin": "XF0000090039", "event[1].amount": "SEK 1.1", "ex_date": "2025-05-13"}),
        (4, {"underlying.isin": "XF0000090013", "event[1].amount": "SEK 1.5", "ex_date": "2025-11-11"}),
        (5, {"underlying.isin": "XF0000090021", "event[1].after": "3", "ex_date": "2025-11-12"}),
        (6, {"underlying.isin": "XF0000090021", "event[1].amount": "NOK 4.1", "ex_date": ""}),
    ],
)
def test_stored_announcement_starts_a_draft_with_its_terms(drafter, announcement, terms):
    page = drafter.post("/announcements/draft", messages=str(announcement))
    assert terms.items() <= form_values(page.text).items()


def test_stored_notice_is_corrected_from_the_figures_that_went_out(stored_desk, drafter):
    draft = drafter.post("/drafts/from/4", purpose="correction")
    assert form_values(draft.text)["adjustments[1].event[1].amount"] == "3.50"
    draft = drafter.change(draft, action="remove adjustments[2]")  # Notice 47/25 has reversed this one.
    fixes = {"date": "2025-05-20", "reason": "The dividend was misread.", "adjustments[1].event[1].amount": "3.75"}
    page = drafter.change(draft, fixes, action="submit")
    assert page.request.path == "/notices/11"
    stored_desk("approve", 11, "--as", "reviewer")
    changes = exported_json(stored_desk, 11)["changes"]
    # 212.40 - 3.50, and 212.40 - 3.75
    assert {"what": "4SPU5F", "was": "208.90", "now": "208.65", "field": "new_price", "adjustment": 1} in changes
    stored_desk("audit")


def test_notice_in_review_can_be_approved(stored_desk):
    stored_desk("approve", 9, "--as", "reviewer", "--check", "price=61.35")
    assert "State: approved, revision 1" in stored_desk("show", 9).stdout


def test_desk_publishes_the_notices_that_it_published(stored_desk, tmp_path):
    stored_desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    stored = json.loads((ARCHIVE / "index.json").read_bytes())
    assert on_stored_fields(json.loads((tmp_path / "site/index.json").read_bytes()), stored) == stored
    for pdf in ARCHIVE.glob("*/*.pdf"):
        assert (tmp_path / "site" / pdf.relative_to(ARCHIVE)).read_bytes() == pdf.read_bytes()


def test_apply_takes_trades_through_a_stored_correction_and_reversal(cli, tmp_path):
    (tmp_path / "trades.csv").write_text(
        "ticker,trade_date,quantity,price\n"
        "4SPU5F,2025-05-14,10,211.85\n"
        "4SIR5F,2025-05-15,-25,63.90\n"
        "4SIR5FX,2025-05-20,5,62.60\n"
    )
    restated = cli("apply", ARCHIVE, "trades.csv", "--venue", "nasdaq").stdout
    assert columns(restated, "adjusted", "new_ticker", "new_price", "notices") == [
        ("yes", "4SPU5FX", "208.35", "46/25"),
        ("no", "", "", ""),
        ("yes", "4SIR5F", "62.60", "47/25"),
    ]


def test_apply_gives_the_stored_new_isin(cli, tmp_path):
    (tmp_path / "book.csv").write_text("ticker,quantity\nEXH5F80,7\n")
    restated = cli("apply", ARCHIVE, "book.csv", "--venue", "practice", "--as-of", "2025-05-09").stdout
    assert columns(restated, "new_ticker", "new_isin", "new_size") == [("EXH5F77.92X", "XF0000091011", "103")]


def test_apply_gives_the_stored_deliverable(cli, tmp_path):
    (tmp_path / "book.csv").write_text("ticker,quantity\nSMP   250620C00055000,7\n")
    restated = cli("apply", ARCHIVE, "book.csv", "--venue", "occ", "--as-of", "2025-05-09").stdout
    # 100 x 1.3275 shares, and 100 x 4.20 in cash
    assert columns(restated, "new_ticker", "new_deliverable") == [
        ("EXH1  250620C00055000", "132 EXH + 420.00 USD + cash for 0.75 EXH")
    ]


def test_history_follows_a_contract_through_the_archive_and_the_desk(cli, stored_desk):
    from_archive = cli("history", ARCHIVE, "4SIR5FX", "--venue", "nasdaq").stdout
    assert [" ".join(line.split()) for line in from_archive.splitlines()[-3:]] == [
        "- - at first 4SIR5F 64.18 100",
        "2025-05-20 45/25 final 4SIR5FX 62.43 X 100",
        "2025-05-21 47/25 reversal 4SIR5F 64.18 100",
    ]
    assert stored_desk("history", "4SIR5FX", "--venue", "nasdaq").stdout == from_archive
