"""This module creates, connects to, migrates and backs up the desk's SQLite file."""

import datetime
import os
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self

from noticegen.core.values.findings import NoticeError, Where, refusal

FILE_NAME = "desk.sqlite3"
MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
APPLICATION_ID = int.from_bytes(b"NtcG")


def now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def not_allowed(message: str) -> NoticeError:
    """Return the error for a step that the user may not take, or not now."""
    return refusal("not-allowed", Where(), message)


class Desk:
    """A connection to the desk, for one thread. A `with` block closes it, and reports SQLite's errors as ours."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.connection = sqlite3.connect(path, timeout=60, isolation_level=None)
        self.connection.row_factory = sqlite3.Row
        self.written_entries: dict[int, str] = {}
        """The hash of each log entry that this connection has written, by the entry's id."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.connection.close()
        if isinstance(error, sqlite3.DatabaseError | PermissionError):
            raise unusable_desk_error(self.path, error) from None

    def run(self, sql: str, *values: object) -> sqlite3.Cursor:
        return self.connection.execute(sql, values)

    def rows(self, sql: str, *values: object) -> list[sqlite3.Row]:
        return self.run(sql, *values).fetchall()

    def row(self, sql: str, *values: object) -> sqlite3.Row | None:
        return next(iter(self.rows(sql, *values)), None)

    def value(self, sql: str, *values: object) -> Any:
        row = self.row(sql, *values)
        return row[0] if row else None

    def column(self, sql: str, *values: object) -> list[Any]:
        """Return the first value of each row."""
        return [row[0] for row in self.run(sql, *values)]

    def insert(self, table: str, columns: Mapping[str, object]) -> int:
        """Insert a row, and return its rowid."""
        sql = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        return self.run(sql, *columns.values()).lastrowid or 0

    def data_version(self) -> int:
        """Return a number that changes whenever another connection has written to the file."""
        return int(self.value("PRAGMA data_version"))

    @contextmanager
    def transaction(self, writing: bool = True) -> Iterator[None]:
        """Begin a transaction, or join the open one. Writers take turns, so what they have checked cannot change."""
        if self.connection.in_transaction:
            yield
            return
        self.run("BEGIN IMMEDIATE" if writing else "BEGIN")
        with self.connection:
            yield

    def migrate(self) -> None:
        with self.transaction():
            for script in MIGRATIONS[self.value("PRAGMA user_version") :]:
                statement = ""
                for line in script.read_text("utf-8").splitlines(keepends=True):
                    if sqlite3.complete_statement(statement := statement + line):
                        self.run(statement)
                        statement = ""
            self.run(f"PRAGMA user_version = {len(MIGRATIONS)}")


def unusable_desk_error(path: Path, error: Exception) -> NoticeError:
    problem = error.strerror if isinstance(error, OSError) else error
    remedy = "Check the path, its permissions and the free space. If the file is damaged, restore a backup."
    return refusal("desk", Where(str(path)), f"the desk cannot be used ({problem}). {remedy}")


@contextmanager
def _new_file(path: Path) -> Iterator[Path]:
    """Yield a temporary file that gets its name once it is complete. It is private, as it holds password hashes."""
    if os.path.lexists(path):
        raise refusal("overwrite", Where(str(path)), "this exists already, and is not overwritten. Name another.")
    temporary = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        temporary.touch(0o600)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except (OSError, sqlite3.Error) as error:
        raise unusable_desk_error(path, error) from None


@contextmanager
def new_desk(folder: Path) -> Iterator[Desk]:
    """Yield an empty desk, whose file appears in the folder only if the block succeeds."""
    with _new_file(folder / FILE_NAME) as path, Desk(path) as desk:
        desk.run(f"PRAGMA application_id = {APPLICATION_ID}")
        desk.migrate()
        yield desk
        desk.run("PRAGMA journal_mode = WAL")


def back_up(desk: Desk, target: Path) -> None:
    with _new_file(target) as path, closing(sqlite3.connect(path)) as copy:
        desk.connection.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # so that the backup is a single file
