"""Files, kept under the hash of their content and checked against it whenever they are read."""

import json
import posixpath
from collections.abc import Iterable, Mapping

from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.desk.store.database import Desk
from noticegen.desk.store.log import digest


def put(desk: Desk, files: Mapping[str, bytes]) -> dict[str, str]:
    """Store the files, and give the hash of each by name."""
    hashes = {name: digest(content) for name, content in files.items()}
    for name, content in files.items():
        desk.run("INSERT OR IGNORE INTO blobs VALUES (?, ?)", hashes[name], content)
    return hashes


def blob(desk: Desk, hash: str) -> bytes | None:
    content = desk.value("SELECT content FROM blobs WHERE hash = ?", hash)
    return content if isinstance(content, bytes) and digest(content) == hash else None


def get(desk: Desk, hashes: Mapping[str, str]) -> dict[str, bytes]:
    files = {}
    for name, hash in hashes.items():
        if (content := blob(desk, hash)) is None:
            message = f"the stored file {quoted(name)} was changed or removed. Run noticegen desk audit."
            raise refusal("audit", Where(str(desk.path)), message)
        files[name] = content
    return files


def content_hash(files: Mapping[str, Mapping[str, str]]) -> str:
    return digest(json.dumps(files, sort_keys=True).encode())


def inside(folder: str, names: Iterable[str]) -> dict[str, str]:
    """A path inside `folder` for each name. Relative names keep their relation, even those that start with `..`."""
    names = list(names)
    home = posixpath.join(folder, *["below"] * max((name.split("/").count("..") for name in names), default=0))
    return {name: posixpath.normpath(f"{home}/{name.replace(':', '')}") for name in names}
