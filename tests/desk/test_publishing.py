"""What members get beside the mail: the archive, and a signature."""

import json
from concurrent.futures import ThreadPoolExecutor

import feedparser
import pytest
from playwright.sync_api import expect

from tests.desk.issuing import issue
from tests.keys import write_key
from tests.mail_server import attachments
from tests.web.browsing import look_over


def test_archive_has_what_went_out_and_says_what_no_longer_holds(desk, server, write, tmp_path, browser):
    issue(
        desk,
        write(
            name="first.yaml",
            title="<b>A & B</b>",
            price="3.5",
            accept={"large-adjustment": "INTERNAL", "price-far-from-series": "INTERNAL"},
        ),
    )
    issue(desk, write(number="next", corrects="first.yaml", reason="A slip."))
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


def test_archive_lacks_a_notice_that_every_server_refused(desk, server, write, tmp_path):
    issue(desk, write(), send=False)
    server.at_rcpt.default_factory = lambda: ["550 No such user"]
    desk("send", 1, "--as", "drafter", status=1)
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    assert json.loads((tmp_path / "site/index.json").read_text())["notices"] == []


@pytest.fixture
def key(tmp_path, monkeypatch):
    monkeypatch.setenv("NOTICEGEN_SIGNING_KEY", str(write_key(tmp_path, "desk")))
    monkeypatch.setenv("NOTICEGEN_SIGNING_PASSWORD", "secret")


def apart(command):
    """pyHanko starts an event loop, which it cannot in the thread where the browser's is running."""

    def run(*arguments, **options):
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(command, *arguments, **options).result()

    return run


def test_approved_pdf_is_signed_by_appending(desk, cli, server, write, key, tmp_path):
    desk, cli = apart(desk), apart(cli)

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
