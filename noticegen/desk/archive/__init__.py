"""The public archive: a static site of the notices that have gone out."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from noticegen.core.notices.notice import number_key
from noticegen.core.notices.venue import Logo
from noticegen.desk.archive.letterheads import letterhead
from noticegen.desk.archive.listing import Listing, all_listings
from noticegen.desk.records import venues
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.venue_file import is_built_in
from noticegen.rendering.pdf.small_logo import small_logo

_HERE = Path(__file__).parent
_IN_THE_FEED = 200
_AS_JSON = json.JSONEncoder(ensure_ascii=False).encode


class SiteFile(NamedTuple):
    path: str
    digest: str
    """A hash of what it is made from, so that it need not be made where the folder has it already."""
    content: Callable[[], bytes]


def site(desk: Desk, url: str) -> Iterator[SiteFile]:
    """Yield each file, and the indexes last. `url` is where the site will be."""
    archive, listed, lines, words = _Archive(all_listings(desk), url.rstrip("/") + "/"), [], [], {}
    templates = Environment(
        loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    layout = log.digest((_HERE / "page.html").read_bytes() + (_HERE / "notice.html").read_bytes())
    latest_notices = {listing.facts["venue"].casefold(): key for key, listing in archive.listings.items()}
    venue_ids = list(latest_notices) or venues.installed_ids(desk)
    letterheads = {venue: letterhead(desk, venue, latest_notices.get(venue)) for venue in venue_ids}
    # The front page is the desk's own, even if it has also sent a notice under a built-in venue's name.
    front = [look for venue, look in letterheads.items() if not is_built_in(venue)] or list(letterheads.values())
    looks = {venue: f"{look.name} {look.colour} {look.logo_path}" for venue, look in letterheads.items()}

    def filled(template: str, **values: object) -> bytes:
        return templates.get_template(template).render(values).encode()

    def stored(name: str, digest: str) -> bytes:
        return blobs.get(desk, {name: digest})[name]

    for name in ("archive.css", "filter.js"):
        yield _made(name, (_HERE / name).read_bytes())
    for path, logo in {look.logo_path: look.logo for look in letterheads.values()}.items():
        if path and logo:
            yield SiteFile(path, log.digest(logo.content), partial(_png, logo))
    for key, listing in reversed(archive.listings.items()):
        listed.append(facts := archive.facts(key))
        lines.append(_AS_JSON(facts))
        words[facts["path"]] = listing.words
        for path, (name, digest) in zip(facts["files"], listing.files.items(), strict=True):
            yield SiteFile(path, digest, partial(stored, name, digest))
        others = [archive.listings[other].facts | archive.link(other) for other in archive.among(listing.others)]
        venue = facts["venue"].casefold()
        digest = log.digest(f"{layout} {looks[venue]} {lines[-1]} {others}".encode())
        page = partial(filled, "notice.html", root="../", letterheads=[letterheads[venue]], notice=facts, others=others)
        yield SiteFile(facts["path"], digest, page)
    latest = sorted(listed, key=lambda item: item["updated"], reverse=True)[:_IN_THE_FEED]
    yield _made("feed.xml", filled("feed.xml", letterheads=front, notices=latest, url=archive.url))
    yield _made("index.json", ('{"format": 1, "notices": [\n' + ",\n".join(lines) + "\n]}\n").encode())
    yield _made("index.html", filled("index.html", root="", letterheads=front, notices=listed, words=words))


def _png(logo: Logo) -> bytes:
    return small_logo(logo).png


def _made(path: str, content: bytes) -> SiteFile:
    return SiteFile(path, log.digest(content), lambda: content)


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
