"""An uploaded list is kept here while its uploader previews what it would change."""

from noticegen.desk.store.database import Desk, not_allowed
from noticegen.desk.store.log import digest


def keep(desk: Desk, owner: str, kind: str, name: str, content: bytes) -> str:
    """Keep the file, and return the hash with which to take it."""
    desk.run("REPLACE INTO uploads VALUES (?, ?, ?, ?)", owner, kind, name, content)
    return digest(content)


def take(desk: Desk, owner: str, kind: str, hash: str) -> tuple[str, bytes]:
    """Return the name and content of the kept file, and forget it. Call this in the transaction that uses the file."""
    row = desk.row("SELECT name, content FROM uploads WHERE owner = ? AND kind = ?", owner, kind)
    if row is None or digest(row["content"]) != hash:
        raise not_allowed("That upload has been used or replaced since you saw it. Choose the file again.")
    desk.run("DELETE FROM uploads WHERE owner = ? AND kind = ?", owner, kind)
    return row["name"], row["content"]
