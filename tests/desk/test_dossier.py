"""These tests read the dossier on a corporate action as an auditor would."""

import hashlib
import io
import shutil
import sqlite3
import stat
import zipfile
from contextlib import closing
from pathlib import Path
from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup

from noticegen.desk.evidence.zip_file import SafeZipFile
from noticegen.desk.records import notices
from noticegen.web import create_app
from tests.desk.issuing import issue
from tests.earlier import foreign_pdf, row, write_table
from tests.mail_server import attachments
from tests.market import ISIN, mt564
from tests.web.browsing import look_over
from tests.web.visiting import Visitor

DATA = Path(__file__).parents[1] / "data"
STORED_DESKS = sorted(DATA.rglob("*desk.sqlite3"))
COMMENT = "Is it <script>alert(1)</script> & gross?"


def opened(content):
    """Return a dossier's files and its page, once every link and every hash on the page is found to be right."""
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
    page = BeautifulSoup(files["index.html"], "html.parser")
    for link in page.select("a"):
        assert page.find(id=link["href"][1:]) if link["href"].startswith("#") else unquote(link["href"]) in files
    for link in page.select("td > a[href^=notice]"):
        assert hashlib.sha256(files[unquote(link["href"])]).hexdigest() == link.find_next("small").text
    return files, page


def dossier(cli, notice):
    cli("desk", "dossier", notice, "-o", "dossier.zip")
    return opened(Path("dossier.zip").read_bytes())


def test_dossier_tells_who_did_what_in_order(cli, desk, server, write, tmp_path, monkeypatch, browser):
    def announce(amount, function):
        (tmp_path / "message.txt").write_text(mt564("DVCA", f":92F::GRSS//NOK{amount}", function=function))
        desk("announcements", "message.txt", "--venue", "nasdaq")

    share = {"isin": ISIN}
    announce("2,", "NEWM")
    issue(desk, write(name="first.yaml", number="11/24", stage="anticipated", price=None, underlying=share))
    desk("submit", write(follows="11/24", price="58.50", underlying=share), "--as", "drafter")
    desk("comment", 2, "--as", "reviewer", "--text", COMMENT)
    desk("reject", 2, "--as", "reviewer", "--reason", "The price is 85.50.")
    desk("submit", write(follows="11/24", underlying=share), "--as", "drafter", "--revises", 2)
    desk("approve", 2, "--as", "reviewer", "--check", "price=85.50")
    announce("2,5", "REPL")
    assert "is held" in desk("send", 2, "--as", "drafter", status=1).stderr
    assert "Held: Example Fjord ASA has announced other terms" in dossier(cli, 1)[1].text
    reviewer = Visitor(create_app(tmp_path / "desk"), "reviewer")
    desk("dismiss", 2, "--as", "reviewer", "--reason", "The company confirms 2.00.")
    server.at_rcpt["firm2@example.com"] = ["550 No such user"]
    desk("send", 2, "--as", "both", status=1)
    desk("send", 2, "--as", "drafter", "--retry-failed")
    desk(
        "submit", write(number="13/24", underlying={"name": "Other ASA", "symbol": "OTH"}, series=None), "--as", "both"
    )

    monkeypatch.setattr(notices, "_calculated", None)  # Calculating a stored notice would now fail.
    files, page = dossier(cli, "11/24")
    steps = [" ".join(line.text.split()) for line in page.select("#steps > tr")]
    remaining = iter(steps)
    for expected in (
        "Loaded an announcement (announcement 1)",
        "drafter 11/24 Submitted revision 1",
        "drafter 11/24 E-mails: 3 sent",
        f"reviewer 12/24 Commented: {COMMENT}",
        "reviewer 12/24 Rejected revision 1: The price is 85.50.",
        "-price: 58.50 +price: 85.50",
        "reviewer 12/24 Approved revision 2, having keyed in: Cum price",
        "Announcement 2 had other terms than 12/24.",
        "The company confirms 2.00. (announcement 2)",
        "both 12/24 E-mails: 2 sent, 1 failed firm2@example.com: failed. 550 No such user",
        "drafter 12/24 E-mails: 1 sent",
    ):
        assert any(expected in step for step in remaining), (expected, steps)
    assert page.script is None
    assert not [name for name, content in files.items() if b"Other ASA" in content or b"77701" in content]
    assert b"58.50" in files["notice-2-12-24/revision-1/inputs/event.yaml"]
    mailed = page.select("p:-soup-contains('Each message had')")[-1].select("a")
    assert {link.text: files[link["href"]] for link in mailed} == attachments(server.messages()[-1])
    assert stat.S_IMODE(Path("dossier.zip").stat().st_mode) == 0o600
    assert opened(reviewer.get("/notices/2/dossier").data)[0].keys() == files.keys()

    shutil.unpack_archive("dossier.zip", "unpacked")
    with browser.new_page() as tab:
        tab.goto((tmp_path / "unpacked/index.html").as_uri())
        look_over(tab)


def test_dossier_has_the_notice_from_before_the_desk_that_was_followed(cli, desk, server, write, tmp_path):
    desk("earlier", write_table(tmp_path, row(tmp_path, "11/24", "2024-05-02")), "--venue", "nasdaq")
    issue(desk, write(follows="11/24"))
    for notice in ("11/24", "12/24"):
        files, page = dossier(cli, notice)
        assert foreign_pdf("Notice 11/24 from the old system") in files.values()
        assert "It went out on 2024-05-02, before the desk" in page.text
        assert "12/24" in page.table.text


def test_information_notice_is_in_the_dossier_of_the_notice_that_it_follows(cli, desk, server, write, tmp_path):
    issue(desk, write())
    keys = "venue: nasdaq\nnumber: 13/24\ndate: 2024-05-06\nspecimen: true\nstage: information\nfollows: 12/24\n"
    keys += "title: Trading resumes\nnotes: Trading resumes tomorrow.\ncontacts: {email: operations@example.com}\n"
    (tmp_path / "information.yaml").write_text(keys)
    issue(desk, "information.yaml")
    for notice in ("12/24", "13/24"):
        assert [link.text for link in dossier(cli, notice)[1].table.select("a")] == ["12/24", "13/24"]
    assert "\n13/24,information,,2024-05-06," in desk("report", "--from", "2024-01-01", "--to", "2099-12-31").stdout


@pytest.mark.parametrize("stored", STORED_DESKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_desks_of_earlier_releases_give_dossiers_and_a_report(cli, tmp_path, stored):
    (tmp_path / "desk").mkdir()
    shutil.copy(stored, "desk/desk.sqlite3")
    with closing(sqlite3.connect("desk/desk.sqlite3")) as file:
        listed = file.execute("SELECT id, number, state FROM notices").fetchall()
    report = cli("desk", "report", "--from", "2000-01-01", "--to", "2099-12-31").stdout
    for notice_id, number, state in listed:
        text = dossier(cli, notice_id)[1].text
        if (stored.parent.name, number) == ("format-4", "61/25"):
            assert "Registered it as a notice from before the desk" in text
            assert f"\n{number}," not in report
        else:
            assert f"Submitted revision 1 as {number}" in text
            assert f"\n{number}," in report or state != "sent"


def test_upgraded_desk_shows_a_difference_where_the_announcement_came_in(cli, tmp_path):
    (tmp_path / "desk").mkdir()
    shutil.copy(DATA / "format-3/desk.sqlite3", "desk/desk.sqlite3")
    [difference, *_] = dossier(cli, "1/26")[1].select("#steps .alert")
    assert difference.text == "Announcement 6 had other terms than 1/26. Amount: NOK 3.7 → NOK 4.1."
    assert difference.parent.p.text == "Loaded an announcement (announcement 6)"


def test_dossier_that_fails_on_a_damaged_file_does_not_overwrite_the_earlier_one(cli, desk, write):
    desk("submit", write(), "--as", "drafter")
    dossier(cli, 1)
    before = Path("dossier.zip").read_bytes()
    with closing(sqlite3.connect("desk/desk.sqlite3")) as file, file:
        file.execute("UPDATE blobs SET content = x'00' WHERE substr(content, 1, 4) = CAST('%PDF' AS BLOB)")
    assert "was changed or removed" in desk("dossier", 1, "-o", "dossier.zip", status=1).stderr
    assert Path("dossier.zip").read_bytes() == before


@pytest.mark.parametrize(
    ("paths", "safe"),
    [
        (["../up.csv", "/top.csv", "C:\\in\\a.csv"], ["file/up.csv", "file/top.csv", "C-in-a.csv"]),
        (["in/nul.csv", "in/a?b*.csv", "in/Øl.csv. "], ["in/_nul.csv", "in/a-b-.csv", "in/Øl.csv"]),
        (["a b.csv", "A-B.csv", "a:b.csv"], ["a-b.csv", "A-B-2.csv", "a-b-3.csv"]),
        (["x" * 300 + ".csv"], ["x" * 56 + ".csv"]),
    ],
)
def test_names_in_the_zip_file_are_safe_and_unique(paths, safe):
    zip_file = SafeZipFile()
    assert [zip_file.add(path, b"") for path in paths] == safe
    assert zipfile.ZipFile(io.BytesIO(zip_file.finished())).namelist() == safe
