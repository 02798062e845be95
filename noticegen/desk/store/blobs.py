"""The desk stores each file under the hash of its content, and checks that hash whenever it reads the file."""

import json
import posixpath
from collections.abc import Iterable, Mapping

from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.desk.store.database import Desk
from noticegen.desk.store.log import digest


def put(desk: Desk, files: Mapping[str, bytes]) -> dict[str, str]:
    """Store the files, and return the hash of each by its name."""
    hashes = {name: digest(content) for name, content in files.items()}
    for name, content in files.items():
        desk.run("INSERT OR IGNORE INTO blobs VALUES (?, ?)", hashes[name], content)
    return hashes


def intact_content(desk: Desk, hash: str) -> bytes | None:
    """Return the content with this hash, or None if it is missing or has been altered."""
    content = desk.value("SELECT content FROM blobs WHERE hash = ?", hash)
    return content if isinstance(content, bytes) and digest(content) == hash else None


def get(desk: Desk, hashes: Mapping[str, str]) -> dict[str, bytes]:
    """Return the content of each file by its name. A missing or altered file is an error."""
    return {name: get_one(desk, name, hash) for name, hash in hashes.items()}


def get_one(desk: Desk, name: str, hash: str) -> bytes:
    if (content := intact_content(desk, hash)) is None:
        message = f"the stored file {quoted(name)} was changed or removed. Run noticegen desk audit."
        raise refusal("audit", Where(str(desk.path)), message)
    return content


def content_hash(files: Mapping[str, Mapping[str, str]]) -> str:
    """Return one hash for several groups of files, each of which maps names to hashes."""
    return digest(json.dumps(files, sort_keys=True).encode())


def inside(folder: str, names: Iterable[str]) -> dict[str, str]:
    """Return a path inside `folder` for each name, such that relative paths between the files still work.

    For `a.yaml` and `../b.csv`, the paths are `folder/below/a.yaml` and `folder/b.csv`.
    """
    names = list(names)
    depth = max((name.split("/").count("..") for name in names), default=0)
    home = posixpath.join(folder, "below/" * depth)
    return {name: posixpath.normpath(f"{home}/{name.replace(':', '')}") for name in names}
