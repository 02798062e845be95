"""Who may read the files that the commands write, and which files they do not replace."""

import os
import stat
from pathlib import Path

import pytest

from tests.desk.issuing import issue

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes.")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


def modes(folder):
    return {mode(path) for path in [folder, *Path(folder).rglob("*")]}


@pytest.mark.parametrize("kept", [0o600, 0o640, 0o664, 0o444])
def test_replaced_file_keeps_its_mode(cli, write, kept):
    command = ("render", write(), "-f", "md")
    cli(*command)
    assert mode("out/event.md") == 0o644
    os.chmod("out/event.md", kept)
    cli(*command)
    assert mode("out/event.md") == kept


def test_replaced_file_keeps_its_group(cli, write):
    groups = [1] if os.geteuid() == 0 else [group for group in os.getgroups() if group != os.getegid()]
    if not groups:
        pytest.skip("This needs an account with a second group.")
    cli("render", write(), "-f", "md")
    os.chown("out/event.md", -1, groups[0])
    cli("render", write(), "-f", "md")
    assert os.stat("out/event.md").st_gid == groups[0]


def test_new_file_is_as_private_as_its_source_file(cli, write):
    (event := write()).chmod(0o600)
    (book := Path("book.csv")).write_text("ticker,quantity\nOTHER,1\n")
    book.chmod(0o640)
    cli("render", event, "-f", "md")
    cli("calc", event, "--new-series", "next.csv")
    cli("apply", event, book, "-o", "restated.csv")
    assert list(map(mode, ["out/event.md", "next.csv", "restated.csv"])) == [0o600, 0o600, 0o640]


def test_pipe_is_not_replaced_by_a_file(cli, write):
    os.mkfifo("pipe")
    assert "a device or a pipe" in cli("calc", write(), "--new-series", "pipe", status=1).stderr
    assert Path("pipe").is_fifo()


def test_only_the_owner_can_read_files_that_contain_an_unsent_notice(desk, server, write):
    desk("submit", write(), "--as", "drafter", "--dry-run", "-o", "trial")
    desk("submit", write(), "--as", "drafter")
    desk("submit", write(), "--as", "drafter", "--revises", 1)
    desk("export", 1, "-o", "unsent")
    os.chmod("unsent/nasdaq-12-24.pdf", 0o644)
    desk("approve", 1, "--as", "reviewer")
    desk("export", 1, "-o", "unsent")
    desk("send", 1, "--as", "drafter", "--dry-run", "messages")
    desk("backup", "backups/monday.sqlite3")
    assert modes("desk") == {0o700, 0o600}
    desk("send", 1, "--as", "drafter")
    desk("export", 1, "-o", "replaced", "--revision", 1)
    for folder in ("trial", "unsent", "messages", "backups", "replaced"):
        assert modes(folder) == {0o700, 0o600}, folder
    desk("export", 1, "-o", "sent")
    desk("publish", "-o", "site", "--url", "https://example.com/")
    assert modes("sent") == modes("site") == {0o755, 0o644}


def test_publishing_neither_replaces_another_site_nor_drops_a_notice(desk, server, write):
    publish = ("publish", "--url", "https://example.com/", "-o")
    desk("backup", "before.sqlite3")
    issue(desk, write())
    desk(*publish, "site")
    index = Path("site/index.json").read_bytes()
    refused = desk(*publish, "site", "--desk", "before.sqlite3", status=1).stderr
    assert "it lists nasdaq 12/24" in refused
    assert "If you have restored a backup, first register the notices" in refused
    assert Path("site/index.json").read_bytes() == index
    Path("home").mkdir()
    Path("home/index.html").write_text("Welcome")
    assert "a folder of its own" in desk(*publish, "home", status=1).stderr
    Path("home/index.json").write_text("[1]")
    assert "not the index of an archive" in desk(*publish, "home", status=1).stderr
    assert Path("home/index.html").read_text() == "Welcome"
