import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import noticegen
from noticegen.desk.store import database
from tests.samples import PASSWORD


@pytest.fixture
def used(desk, write, server, tmp_path):
    desk("submit", write(), "--as", "drafter")
    desk("approve", 1, "--as", "reviewer")
    desk("send", 1, "--as", "drafter")
    return tmp_path / "desk/desk.sqlite3"


def alter(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(sql)


def test_audit_finds_every_kind_of_alteration(desk, used, tmp_path):
    alterations = {
        "UPDATE log SET actor = 'both' WHERE action = 'review'": "log entry 8 was changed",
        "DELETE FROM log WHERE id = 3": "log entry 3 was removed",
        "DELETE FROM log WHERE id = (SELECT max(id) FROM log)": "was removed",
        "DELETE FROM log WHERE id > 9; UPDATE sqlite_sequence SET seq = 9": "table deliveries",
        "DELETE FROM log; DELETE FROM sqlite_sequence": "log entry 1 was removed",
        "UPDATE blobs SET content = x'00' WHERE substr(content, 1, 4) = x'25504446'": '"nasdaq-12-24.pdf" of notice 1',
        "DELETE FROM blobs": '"event.yaml" of notice 1',
        "UPDATE revisions SET reviewer = 'both'": "table revisions",
        "UPDATE subjects SET apart = 1": "table subjects",
        "UPDATE users SET roles = 'drafter reviewer'": "table users",
        "UPDATE members SET email = 'other@example.com' WHERE position = 0": "table members",
        "UPDATE passwords SET hash = 'x' WHERE name = 'both'": "password of both",
    }
    for sql, finding in alterations.items():
        alter(shutil.copy(used, tmp_path / "copy"), sql)
        assert finding in desk("audit", "--desk", "copy", status=1).stderr


def test_audit_with_an_earlier_head_finds_that_an_old_backup_was_restored(desk, used):
    desk("backup", "old")
    head = desk("audit").stdout.split()[-1]
    desk("disable-user", "both")
    desk("audit", "--head", head)
    desk("audit", "--desk", "old")
    assert "rewritten or cut short" in desk("audit", "--desk", "old", "--head", head, status=1).stderr


def change_one_digit(path, kind, ending):
    """The file stays a file of its kind, so that only its hash can give it away."""
    with closing(sqlite3.connect(path)) as connection, connection:
        files = json.loads(connection.execute("SELECT files FROM revisions").fetchone()[0])[kind]
        digest = next(digest for name, digest in files.items() if name.endswith(ending))
        (content,) = connection.execute("SELECT content FROM blobs WHERE hash = ?", [digest]).fetchone()
        connection.execute("UPDATE blobs SET content = ? WHERE hash = ?", [content.replace(b"7", b"1", 1), digest])


@pytest.mark.parametrize("file", [("outputs", ".pdf"), ("outputs", ".csv"), ("mail", "text"), ("mail", "html")])
def test_altered_file_is_not_sent(desk, write, server, tmp_path, file):
    desk("submit", write(), "--as", "drafter")
    desk("approve", 1, "--as", "reviewer")
    change_one_digit(tmp_path / "desk/desk.sqlite3", *file)
    assert "was changed or removed" in desk("send", 1, "--as", "drafter", status=1).stderr
    assert not server.envelopes


def test_file_that_was_swapped_for_another_stored_one_is_not_sent(desk, write, server, tmp_path):
    desk("submit", write(), "--as", "drafter")
    desk("approve", 1, "--as", "reviewer")
    swap = "UPDATE revisions SET files = json_set(files, '$.mail.text', json_extract(files, '$.mail.subject'))"
    alter(tmp_path / "desk/desk.sqlite3", swap)
    assert "not approved" in desk("send", 1, "--as", "drafter", status=1).stderr
    assert not server.envelopes


@pytest.mark.parametrize("file", [("inputs", ".yaml"), ("outputs", ".pdf"), ("mail", "text"), ("review", ".txt")])
def test_altered_file_is_not_approved(desk, write, tmp_path, file):
    desk("submit", write(), "--as", "drafter")
    change_one_digit(tmp_path / "desk/desk.sqlite3", *file)
    assert "was changed or removed" in desk("approve", 1, "--as", "reviewer", status=1).stderr
    assert "in-review" in desk("list").stdout


def test_passwords_are_kept_only_as_argon2_hashes(used):
    assert b"$argon2id$" in used.read_bytes()
    assert PASSWORD.encode() not in used.read_bytes()


def test_older_desk_is_migrated_and_a_later_one_refused(desk, tmp_path, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(database, "MIGRATIONS", database.MIGRATIONS[:1])
        desk("--desk", "older", "init")
    desk("--desk", "older", "add-user", "first", "--role", "drafter")
    desk("--desk", "older", "disable-user", "first")  # this needs a table of the second migration
    desk("--desk", "older", "audit")
    alter(tmp_path / "older/desk.sqlite3", "PRAGMA user_version = 999")
    assert "later noticegen" in desk("--desk", "older", "list", status=1).stderr


def test_only_store_and_records_contain_sql():
    sources = Path(noticegen.__file__).parent.rglob("*.py")
    with_sql = {
        path.parent.name for path in sources if re.search(r'"(SELECT|INSERT|UPDATE|DELETE) ', path.read_text("utf-8"))
    }
    assert with_sql == {"store", "records"}
