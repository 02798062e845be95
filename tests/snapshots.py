"""The Markdown and JSON of every example. `python3 run.py snapshots` writes them again."""

from pathlib import Path

import noticegen
from tests.samples import NOTICES, calculated

FOLDER = Path(__file__).parent / "data" / "snapshots"
EXAMPLES = sorted(NOTICES.glob("*.yaml"))


def snapshots_of(example):
    result = calculated(example)
    return {FOLDER / f"{example.stem}.{format}": noticegen.render(result, format) for format in ("md", "json")}


def renew():
    fresh = {path: content for example in EXAMPLES for path, content in snapshots_of(example).items()}
    for path in set(FOLDER.glob("*")) - fresh.keys():
        path.unlink()
    for path, content in fresh.items():
        path.write_bytes(content)
    print(f"Wrote {len(fresh)} snapshots. Read what changed: git diff tests/data/snapshots")


if __name__ == "__main__":
    renew()
