"""These tests cover the archive of sent notices, and the signature on an approved PDF."""

import datetime
import json
import re
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest import mock

import feedparser
import pytest
from playwright.sync_api import expect

from noticegen import signatures
from noticegen.desk.records import listing_cache
from tests.desk.issuing import issue
from tests.keys import write_key
from tests.mail_server import attachments
from tests.samples import event
from tests.web.browsing import look_over


def test_archive_has_what_went_out_and_says_what_no_longer_applies(desk, server, write, tmp_path, browser):
    issue(
        desk,
        write(
            name="first.yaml",
            title="<b>A & B</b>",
            price="3.5",
            accept={"large-adjustment": "INTERNAL", "price-far-from-series": "INTERNAL"},
        ),
    )
    issue(desk, write(number="next", corrects="first.yaml", reason="A mistake."))
    issue(desk, write(number="next", underlying={"name": "Unsent ASA", "symbol": "UNS"}, series=None), send=False)
    desk("publish", "-o", ".", "--url", "https://example.com/n", status=2)
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    site = tmp_path / "site"
    everything = b"".join(path.read_bytes() for path in site.rglob("*.*"))
    assert not [word for word in (b"INTERNAL", b"Unsent", b"drafter", b"firm0@") if word in everything]
    listed = json.loads((site / "index.json").read_text())["notices"]
    assert [(one["number"], one["standing"]) for one in listed] == [("13/24", "current"), ("12/24", "corrected")]
    assert all((site / path).is_file() for one in listed for path in one["files"])
    feed = feedparser.parse((site / "feed.xml").read_bytes())
    assert (feed.bozo, feed.version) == (False, "atom10")
    assert feed.entries[1].title == "Specimen: [corrected] 12/24: <b>A & B</b>"
    assert feed.entries[1].link == "https://example.com/n/nasdaq-12-24/index.html"

    with browser.new_page() as page:
        page.goto((site / "index.html").as_uri())
        look_over(page)
        page.get_by_label("Company").fill("fjord 12/24")
        page.locator("li:visible a").click()
        expect(page.locator("main > :first-child")).to_contain_text("has been corrected by notice 13/24")
        expect(page.frame_locator("iframe").locator("body")).to_contain_text("Example Fjord")
        look_over(page)


def test_notice_that_reached_nobody_is_not_published(desk, server, write, tmp_path):
    issue(desk, write(), send=False)
    server.at_rcpt.default_factory = lambda: ["550 No such user"]
    desk("send", 1, "--as", "drafter", status=1)
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    assert json.loads((tmp_path / "site/index.json").read_text())["notices"] == []


def published(desk, folder, url="https://example.com/n"):
    desk("publish", "-o", folder, "--url", url)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_publishing_again_writes_only_changed_files_and_gives_the_same_site_as_a_first_run(
    desk, server, write, tmp_path
):
    site = tmp_path / "site"
    issue(desk, write(name="first.yaml"))
    published(desk, site, "https://example.com/old")
    issue(desk, write(number="next", corrects="first.yaml", reason="A mistake.", price="86"))
    (site / "nasdaq-12-24/nasdaq-12-24.md").unlink()
    (site / "nasdaq-12-24/nasdaq-12-24.json").write_text("{}")
    pdf_before = (site / "nasdaq-12-24/nasdaq-12-24.pdf").stat()
    again = published(desk, site)
    assert (site / "nasdaq-12-24/nasdaq-12-24.pdf").stat().st_ino == pdf_before.st_ino
    assert b"has been corrected by" in again["nasdaq-12-24/index.html"]
    with mock.patch.object(listing_cache, "log_length", return_value=0):
        assert again == published(desk, tmp_path / "fresh")


def test_publishing_that_fails_leaves_the_folder_as_it_was(desk, server, write, tmp_path):
    issue(desk, write())
    (tmp_path / "site/index.html").mkdir(parents=True)
    assert "this is a folder" in desk("publish", "-o", "site", "--url", "https://example.com/n", status=1).stderr
    assert not [path for path in (tmp_path / "site").rglob("*") if path.is_file()]


def test_index_has_the_order_of_sending_and_not_of_submitting(desk, server, write, tmp_path):
    issue(desk, write(), send=False)
    issue(desk, write(number="next", underlying={"name": "Other ASA", "symbol": "OTH"}, series=None))
    desk("send", 1, "--as", "drafter")
    listed = json.loads(published(desk, tmp_path / "site")["index.json"])["notices"]
    assert [one["number"] for one in listed] == ["12/24", "13/24"]


def test_page_of_a_later_notice_points_to_the_correction_that_was_carried_through_it(desk, server, write, tmp_path):
    first = {"table": "ticker\nEXF4L80\n", "event": event("stated-factor", factor="0.95")}
    issue(desk, write(name="first.yaml", **first))
    second = {"event": event("stated-factor", factor="0.9"), "date": "2024-06-03", "ex_date": "2024-06-04"}
    issue(desk, write("ticker,size\nEXF4L76.00X,105\n", number="next", sizes=None, **second))
    published(desk, tmp_path / "site")
    first |= {"event": event("stated-factor", factor="0.94"), "date": "2024-06-10"}
    issue(desk, write(number="next", corrects="first.yaml", reason="A mistake.", **first))
    site = published(desk, tmp_path / "site")
    correction, later, _ = json.loads(site["index.json"])["notices"]
    assert (correction["since"], later["standing"]) == (["13/24"], "current")
    link = {"number": "14/24", "path": "nasdaq-14-24/index.html", "corrects": "12/24", "reverses": None}
    assert later["contracts_changed_by"] == [link]
    top = " ".join(site[later["path"]].decode().partition("All notices")[0].split())
    assert '<a href="../nasdaq-14-24/index.html">notice 14/24</a>, which corrects notice 12/24.' in top


@pytest.fixture
def key(tmp_path, monkeypatch):
    monkeypatch.setenv("NOTICEGEN_SIGNING_KEY", str(write_key(tmp_path, "desk")))
    monkeypatch.setenv("NOTICEGEN_SIGNING_PASSWORD", "secret")


def in_own_thread(command):
    """pyHanko starts an event loop, which it cannot in the thread where the browser's is running."""

    def run(*arguments, **options):
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(command, *arguments, **options).result()

    return run


def test_desk_that_has_signed_refuses_to_approve_without_a_key_unless_the_key_is_none(desk, write, key):
    desk = in_own_thread(desk)
    desk("submit", write(), "--as", "drafter")
    desk("approve", 1, "--as", "reviewer")
    desk("submit", "event.yaml", "--revises", 1, "--as", "drafter")
    refused = desk("approve", 1, "--as", "reviewer", status=1, env={"NOTICEGEN_SIGNING_KEY": None})
    assert "This desk signs its notices" in refused.stderr
    desk("approve", 1, "--as", "reviewer", env={"NOTICEGEN_SIGNING_KEY": "none"})
    assert desk("show", 1).stdout.count("and signed it") == 1


def test_approved_pdf_is_signed_by_appending(desk, cli, server, write, key, tmp_path):
    desk, cli = in_own_thread(desk), in_own_thread(cli)

    def problem(name, certificate="desk.pem"):
        return cli("verify", name, "--trust", certificate, status=1).stderr

    desk("submit", write(), "--as", "drafter")
    desk("export", 1, "-o", "reviewed")
    wrong = {"NOTICEGEN_SIGNING_PASSWORD": "wrong"}
    assert "nothing was approved" in desk("approve", 1, "--as", "reviewer", status=1, env=wrong).stderr
    desk("approve", 1, "--as", "reviewer")
    desk("send", 1, "--as", "drafter")
    signed = attachments(server.messages()[0])["nasdaq-12-24.pdf"]
    assert signed.startswith((tmp_path / "reviewed/nasdaq-12-24.pdf").read_bytes())
    (tmp_path / "signed.pdf").write_bytes(signed)
    (tmp_path / "longer.pdf").write_bytes(signed + b"%\n")
    assert "whole file is signed by" in cli("verify", "signed.pdf", "--trust", "desk.pem").stdout
    write_key(tmp_path, "other")
    assert "not with other.pem" in problem("signed.pdf", "other.pem")
    assert "not signed" in problem("reviewed/nasdaq-12-24.pdf")
    assert "added to" in problem("longer.pdf")
    assert "PEM or DER" in problem("signed.pdf", "event.yaml")
    desk("audit")


def test_expired_certificate_does_not_sign_but_its_earlier_signatures_stay_valid(desk, cli, write, key, tmp_path):
    desk, cli, now = in_own_thread(desk), in_own_thread(cli), datetime.datetime.now(datetime.UTC)
    desk("submit", write(), "--as", "drafter")
    write_key(tmp_path, "desk", not_after=now - datetime.timedelta(1))
    assert "the certificate expired on" in desk("approve", 1, "--as", "reviewer", status=1).stderr
    write_key(tmp_path, "desk", not_after=now + datetime.timedelta(1))
    desk("approve", 1, "--as", "reviewer")
    desk("export", 1, "-o", "signed")

    class Later(datetime.datetime):
        @classmethod
        def now(cls, tz=None):
            return now + datetime.timedelta(30)

    with mock.patch.object(signatures, "datetime", SimpleNamespace(datetime=Later, UTC=datetime.UTC)):
        for trusted in ("desk.pem", "desk-issuer.pem"):
            output = cli("verify", "signed/nasdaq-12-24.pdf", "--trust", trusted).stdout
            assert f"expired on {now + datetime.timedelta(1):%Y-%m-%d}; the signature is dated {now:%Y-%m}" in output


def test_archive_finds_every_name_keeps_its_filter_and_links_an_actions_notices(desk, server, write, tmp_path, browser):
    merger = {"event": event("merger"), "price": None, "underlying": {"name": "Ørsted Example A/S"}}
    issue(desk, write(stage="anticipated", **merger))
    issue(desk, write(number="next", follows="12/24", **merger))
    renamed = {"underlying": {"name": "Other ASA", "symbol": "OTH"}, "price": None, "sizes": None, "series": None}
    issue(desk, write(number="next", event=event("identifier-change"), **renamed))
    (leftover := tmp_path / f"site/gone/.{'0f' * 8}.part").parent.mkdir(parents=True)
    leftover.touch()
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    assert not leftover.exists()
    with browser.new_page() as page:
        page.goto((tmp_path / "site/index.html").as_uri())
        for words, count in {
            "Nord": 1,
            "exn": 1,
            "example sea": 2,
            "EXS": 2,
            "ørsted": 2,
            "nobody": 0,
            "Orsted": 2,
        }.items():
            page.get_by_label("Company").fill(words)
            expect(page.locator("li:visible")).to_have_count(count)
            expect(page.get_by_text("No notice matches")).to_be_visible(visible=not count)
        page.locator("li:visible a").first.click()
        expect(page.get_by_role("navigation").get_by_role("link")).to_have_text([re.compile("^12.24: Anticipated")])
        look_over(page)
        page.go_back()
        expect(page.get_by_label("Company")).to_have_value("Orsted")
        expect(page.locator("li:visible")).to_have_count(2)
