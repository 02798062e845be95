"""Notices that went out under a rule which has since been corrected keep the figures that they published.

The release that made data/format-3 also made this desk. It sent one notice for each rule, with the figures below.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from noticegen.web import create_app
from tests.samples import PASSWORD, calculated, event
from tests.web.visiting import Visitor
from tests.world import write_us

CALL = "   241220C00050000"
# The venue, a member's row, and the column and value that the notice published for it.
PUBLISHED = {
    "rights by ratio": ("occ", f"EXA{CALL},,,,", "new_ticker", "EXA1  241220C00040000"),
    "tender by ratio": ("occ", f"EXB{CALL},,,,", "new_ticker", "EXB1  241220C00046880"),
    "two shares added up": ("occ", f"EXC{CALL},,,,", "new_deliverable", "300 EXG"),
    "ordinary dividend taken off": ("occ", f"EXD{CALL},,,,", "new_ticker", "EXD   241220C00045000"),
    "dividend lost beside a merger": ("nasdaq", "4EXF4X,,,,120.00", "new_price", "60.00"),
    "size with decimals under the old symbol": ("hkex", "EXH,call,2007-06,45,", "new_size", "1099.9756"),
}
CORRECTED_IN_THE_CODE = ("two shares added up", "ordinary dividend taken off", "dividend lost beside a merger")
"""The other rules were corrected in a venue file, of which a PDF carries its own copy."""


@pytest.fixture
def former_desk(cli, tmp_path, monkeypatch):
    (tmp_path / "desk").mkdir()
    shutil.copy(Path(__file__).parent / "data/former-rules-desk.sqlite3", tmp_path / "desk/desk.sqlite3")
    monkeypatch.setenv("NOTICEGEN_PASSWORD", PASSWORD)
    monkeypatch.delenv("NOTICEGEN_DESK", raising=False)
    return lambda *arguments, **options: cli("desk", *arguments, **options)


def pdf_of(former_desk, rule):
    former_desk("export", list(PUBLISHED).index(rule) + 1, "-o", "export")
    return next(Path("export").glob("*.pdf"))


def applied(cli, source, rule):
    venue, row, column, _ = PUBLISHED[rule]
    Path("book.csv").write_text(f"ticker,kind,expiry,strike,price,quantity\n{row},1\n")
    restated = cli("apply", source, "book.csv", "--venue", venue, "--as-of", "2007-01-02").stdout
    return next(csv.DictReader(restated.splitlines()))[column]


@pytest.mark.parametrize("rule", PUBLISHED)
def test_apply_gives_the_published_figures_whether_or_not_the_pdf_still_verifies(former_desk, cli, rule):
    pdf = pdf_of(former_desk, rule)
    cli("verify", pdf, status=int(rule in CORRECTED_IN_THE_CODE))
    assert applied(cli, pdf, rule) == PUBLISHED[rule][-1]


def test_archive_gives_the_published_figures(former_desk, cli):
    former_desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    assert {rule: applied(cli, "site", rule) for rule in PUBLISHED} == {r: row[-1] for r, row in PUBLISHED.items()}


def test_desk_shows_the_published_figures(former_desk, tmp_path):
    former_desk("audit")
    reviewer = Visitor(create_app(tmp_path / "desk"), "reviewer")
    for notice, (venue, row, _, figure) in enumerate(PUBLISHED.values(), 1):
        assert json.loads(former_desk("show", notice, "--json").stdout)["state"] == "sent"
        assert reviewer.get(f"/notices/{notice}").status_code == 200
        assert " ".join(figure.split()) in former_desk("history", row.split(",")[0], "--venue", venue).stdout


def test_desk_carries_its_list_through_the_published_figures(former_desk):
    rows = "".join(f"{symbol}{CALL},100,{symbol}\n" for symbol in ("EXA", "EXB", "EXC", "EXD"))
    Path("list.csv").write_text(f"ticker,size,underlying\n{rows}")
    former_desk("instruments", "list.csv", "--venue", "occ", "--as-of", "2024-05-03")
    listed = former_desk("contracts", "--venue", "occ", "--on", "2024-05-08").stdout
    assert all(figure in listed for venue, *_, figure in PUBLISHED.values() if venue == "occ")


def test_correction_under_the_new_rule_starts_from_the_published_figures(former_desk, tmp_path):
    class_c = {"type": "demerger", "company": {"name": "Example Class C", "symbol": "EXC"}, "new": "2", "held": "1"}
    keys = {"underlying": {"name": "Example EXC Inc.", "symbol": "EXC"}, "new_symbol": "EXG2", "number": "7"}
    keys |= {"corrects": str(pdf_of(former_desk, "two shares added up")), "reason": "Two shares were added up."}
    events = [class_c, event("identifier-change", company={"symbol": "EXG"})]
    (entry,) = calculated(write_us(tmp_path, f"ticker\nEXC{CALL}\n", event=events, **keys)).to_dict()["entries"]
    assert (entry["old_deliverable"], entry["new_deliverable"]) == ("300 EXG", "100 EXG + 200 EXC")
