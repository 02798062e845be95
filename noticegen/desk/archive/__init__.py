"""The public archive: a static site of the notices that have gone out."""

import datetime
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from noticegen.core.notices.notice import number_key
from noticegen.desk.archive.listing import Listing, all_listings
from noticegen.desk.store import blobs
from noticegen.desk.store.database import Desk

_HERE = Path(__file__).parent
_IN_THE_FEED = 200


@dataclass(frozen=True)
class StoredFile:
    """A file that went out with a notice. It never changes, and is read only if the site lacks it."""

    name: str
    hash: str
    sent_at: str

    @property
    def modified_ns(self) -> int:
        """The time to give its copy, which shows later that the copy is this file. The hash gives the microseconds."""
        seconds = int(datetime.datetime.fromisoformat(self.sent_at).timestamp())
        return (seconds * 10**6 + int(self.hash[:8], 16) % 10**6) * 1000

    def read(self, desk: Desk) -> bytes:
        return blobs.get(desk, {self.name: self.hash})[self.name]


def site(desk: Desk, url: str) -> Iterator[tuple[str, bytes | StoredFile]]:
    """Yield each file with its path, and the indexes last. `url` is where the site will be."""
    archive, listed, words = _Archive(all_listings(desk), url.rstrip("/") + "/"), [], {}
    templates = Environment(
        loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    page = templates.get_template("notice.html")
    for name in ("archive.css", "filter.js"):
        yield name, (_HERE / name).read_bytes()
    for key, listing in reversed(archive.listings.items()):
        listed.append(facts := archive.facts(key))
        words[facts["path"]] = listing.words
        for path, (name, digest) in zip(facts["files"], listing.files.items(), strict=True):
            yield path, StoredFile(name, digest, listing.sent_at)
        others = [archive.listings[other].facts | archive.link(other) for other in archive.among(listing.others)]
        yield facts["path"], page.render(notice=facts, others=others).encode()
    latest = sorted(listed, key=lambda item: item["updated"], reverse=True)[:_IN_THE_FEED]
    yield "feed.xml", templates.get_template("feed.xml").render(notices=latest, url=archive.url).encode()
    lines = ",\n".join(json.dumps(facts, ensure_ascii=False) for facts in listed)
    yield "index.json", f'{{"format": 1, "notices": [\n{lines}\n]}}\n'.encode()
    yield "index.html", templates.get_template("index.html").render(notices=listed, words=words).encode()


class _Archive:
    def __init__(self, listings: dict[int, Listing], url: str) -> None:
        self.url = url
        self.listings = dict(sorted(listings.items(), key=lambda item: item[1].began))
        """In the ledger's order, which members rebuild from index.json."""
        self.folders: dict[int, str] = {}
        taken: set[str] = set()
        for key, listing in listings.items():
            folder = next(name for name in listing.files if name.endswith(".pdf")).removesuffix(".pdf").lower()
            self.folders[key] = f"{folder}-{key}" if folder in taken else folder
            taken.add(self.folders[key])
        self.carried: dict[tuple[str, str], list[int]] = defaultdict(list)
        """The corrections and reversals that were carried through a notice, by its venue and number."""
        for key, listing in self.listings.items():
            for number in listing.facts["since"]:
                self.carried[listing.facts["venue"].casefold(), number_key(number)].append(key)

    def among(self, keys: list[int]) -> list[int]:
        return [key for key in keys if key in self.listings]

    def link(self, key: int) -> dict[str, str]:
        return {"number": self.listings[key].facts["number"], "path": f"{self.folders[key]}/index.html"}

    def facts(self, key: int) -> dict[str, Any]:
        """Return what index.json has on a notice."""
        listing, folder = self.listings[key], self.folders[key]
        # A correction that has reached nobody yet is as unsent as any other notice.
        endings = [(how, by) for how, by in listing.endings if by in self.listings]
        carried = self.carried.get((listing.facts["venue"].casefold(), number_key(listing.facts["number"])), [])
        later = [*(by for _, by in endings), *carried]
        return listing.facts | {
            "standing": listing.standing if endings else "current",
            "replaced_by": [
                {"how": how, **self.link(by), "underlyings": _ended(listing, how, self.listings[by])}
                for how, by in endings
            ],
            "contracts_changed_by": [
                self.link(by) | {link: self.listings[by].facts[link] for link in ("corrects", "reverses")}
                for by in carried
            ],
            "url": f"{self.url}{folder}/index.html",
            "path": f"{folder}/index.html",
            "files": [f"{folder}/{name}" for name in listing.files],
            "published": listing.sent_at,
            "updated": max([listing.sent_at, *(self.listings[by].sent_at for by in later)]),
        }


def _ended(listing: Listing, how: str, by: Listing) -> list[dict[str, Any]]:
    """Return the underlyings for which the later notice ends this one."""
    codes = {code for share in by.facts["underlyings"] for code in _codes(share)}
    named = [share for share in listing.facts["underlyings"] if codes & _codes(share)]
    shares = named if named and how in ("cancelled", "reinstated") else listing.facts["underlyings"]
    return list({share["name"]: share for share in shares}.values())


def _codes(share: dict[str, Any]) -> set[str]:
    return set(filter(None, (*share["symbols"], share["isin"])))
