"""The desk's SQLite file: creating, opening, migrating and copying it."""

import datetime
import os
import secrets
import sqlite3
from collections.abc import Iterator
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
    return refusal("not-allowed", Where(), message)


class Desk:
    """One connection, for one thread. As a context it closes itself, and turns SQLite's errors into refusals."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.connection = sqlite3.connect(path, timeout=60, isolation_level=None)
        self.connection.row_factory = sqlite3.Row
        self.recorded: dict[int, str] = {}
        """The hash of each log entry that this connection has written, by the entry's id."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.connection.close()
        if isinstance(error, sqlite3.DatabaseError | PermissionError):
            raise unusable(self.path, error) from None

    def run(self, sql: str, *values: object) -> sqlite3.Cursor:
        return self.connection.execute(sql, values)

    def rows(self, sql: str, *values: object) -> list[sqlite3.Row]:
        return self.run(sql, *values).fetchall()

    def row(self, sql: str, *values: object) -> sqlite3.Row | None:
        return next(iter(self.rows(sql, *values)), None)

    def value(self, sql: str, *values: object) -> Any:
        row = self.row(sql, *values)
        return row[0] if row else None

    def version(self) -> int:
        """It changes when another connection has written."""
        return int(self.value("PRAGMA data_version"))

    @contextmanager
    def transaction(self, writing: bool = True) -> Iterator[None]:
        """Writers take turns, so what is checked inside still holds when it is written."""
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


def unusable(path: Path, error: Exception) -> NoticeError:
    problem = error.strerror if isinstance(error, OSError) else error
    remedy = "Check the path, its permissions and the free space. If the file is damaged, restore a backup."
    return refusal("desk", Where(str(path)), f"the desk cannot be used ({problem}). {remedy}")


@contextmanager
def _new_file(path: Path) -> Iterator[Path]:
    """A file that takes its name only when it is complete. It holds password hashes, so others may not read it."""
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
        raise unusable(path, error) from None


@contextmanager
def created(folder: Path) -> Iterator[Desk]:
    with _new_file(folder / FILE_NAME) as path, Desk(path) as desk:
        desk.run(f"PRAGMA application_id = {APPLICATION_ID}")
        desk.migrate()
        yield desk
        desk.run("PRAGMA journal_mode = WAL")


def back_up(desk: Desk, target: Path) -> None:
    with _new_file(target) as path, closing(sqlite3.connect(path)) as copy:
        desk.connection.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # one file, whole in itself
