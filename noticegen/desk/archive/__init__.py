"""The archive is a static web site of the notices that members have been sent. `desk publish` writes it.

Start reading at `site`. `listing.py` works out what the site says about each notice, and `letterheads.py` finds each
venue's name, logo and colour. `history.py` gives one contract's history from the same notices.
"""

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
from noticegen.desk.archive.listing import ArchiveListing, all_listings
from noticegen.desk.records import venues
from noticegen.desk.store import blobs, log
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.venue_file import is_built_in
from noticegen.rendering.pdf.small_logo import small_logo

_HERE = Path(__file__).parent
_TEMPLATES = Environment(loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined, trim_blocks=True)
_FEED_LENGTH = 200
_AS_JSON = json.JSONEncoder(ensure_ascii=False).encode


class SiteFile(NamedTuple):
    path: str
    digest: str
    """A hash of everything that the content depends on. A file whose digest is unchanged need not be made again."""
    content: Callable[[], bytes]


def site(desk: Desk, url: str) -> Iterator[SiteFile]:
    """Yield each file of the site, with the indexes last. `url` is the address at which it will be served."""
    archive = _Archive(all_listings(desk), url.rstrip("/") + "/")
    latest_by_venue = {listing.fields["venue"].casefold(): notice_id for notice_id, listing in archive.listings.items()}
    venue_ids = list(latest_by_venue) or venues.installed_ids(desk)
    letterheads = {venue: letterhead(desk, venue, latest_by_venue.get(venue)) for venue in venue_ids}
    for name in ("archive.css", "filter.js"):
        yield _ready_file(name, (_HERE / name).read_bytes())
    for path, logo in {head.logo_path: head.logo for head in letterheads.values()}.items():
        if path and logo:
            yield SiteFile(path, log.digest(logo.content), partial(_png, logo))

    layout = log.digest((_HERE / "page.html").read_bytes() + (_HERE / "notice.html").read_bytes())
    designs = {venue: f"{layout} {head.name} {head.colour} {head.logo_path}" for venue, head in letterheads.items()}
    newest_first, json_lines, words = [], [], {}
    for notice_id, listing in reversed(archive.listings.items()):
        fields = archive.index_entry(notice_id)
        newest_first.append(fields)
        json_lines.append(_AS_JSON(fields))
        words[fields["path"]] = listing.words
        for path, (name, digest) in zip(fields["files"], listing.files.items(), strict=True):
            yield SiteFile(path, digest, partial(blobs.get_one, desk, name, digest))
        venue, others = fields["venue"].casefold(), archive.others(notice_id)
        page = partial(
            _render, "notice.html", root="../", letterheads=[letterheads[venue]], notice=fields, others=others
        )
        yield SiteFile(fields["path"], log.digest(f"{designs[venue]} {json_lines[-1]} {others}".encode()), page)

    # The front page is the desk's own, even if it has also sent a notice under a built-in venue's name.
    front = [head for venue, head in letterheads.items() if not is_built_in(venue)] or list(letterheads.values())
    in_feed = sorted(newest_first, key=lambda fields: fields["updated"], reverse=True)[:_FEED_LENGTH]
    yield _ready_file("feed.xml", _render("feed.xml", letterheads=front, notices=in_feed, url=archive.url))
    yield _ready_file("index.json", ('{"format": 1, "notices": [\n' + ",\n".join(json_lines) + "\n]}\n").encode())
    front_page = _render("index.html", root="", letterheads=front, notices=newest_first, words=words)
    yield _ready_file("index.html", front_page)


def _render(template: str, **values: object) -> bytes:
    return _TEMPLATES.get_template(template).render(values).encode()


def _png(logo: Logo) -> bytes:
    return small_logo(logo).png


def _ready_file(path: str, content: bytes) -> SiteFile:
    return SiteFile(path, log.digest(content), lambda: content)


class _Archive:
    """All published notices, with their folders and the links between them."""

    def __init__(self, listings: dict[int, ArchiveListing], url: str) -> None:
        self.url = url
        self.listings = dict(sorted(listings.items(), key=lambda item: item[1].sending_order))
        """The listings by notice id, in the order of sending. Members' `apply` takes that order from index.json."""
        self.folders: dict[int, str] = {}
        taken: set[str] = set()
        for notice_id, listing in listings.items():
            folder = next(name for name in listing.files if name.endswith(".pdf")).removesuffix(".pdf").lower()
            self.folders[notice_id] = f"{folder}-{notice_id}" if folder in taken else folder
            taken.add(self.folders[notice_id])
        self.changed_by: dict[tuple[str, str], list[int]] = defaultdict(list)
        """For a notice's venue and number, the corrections and reversals that name it under `since`."""
        for notice_id, listing in self.listings.items():
            for number in listing.fields["since"]:
                self.changed_by[listing.fields["venue"].casefold(), number_key(number)].append(notice_id)

    def others(self, notice_id: int) -> list[dict[str, Any]]:
        """Return the published notices that are on a corporate action with this one."""
        published = (other for other in self.listings[notice_id].others if other in self.listings)
        return [self.listings[other].fields | self.link(other) for other in published]

    def link(self, notice_id: int) -> dict[str, str]:
        return {"number": self.listings[notice_id].fields["number"], "path": f"{self.folders[notice_id]}/index.html"}

    def index_entry(self, notice_id: int) -> dict[str, Any]:
        """Return a notice's entry in index.json."""
        listing, folder = self.listings[notice_id], self.folders[notice_id]
        # A correction that has reached nobody yet is as unsent as any other notice.
        endings = [(how, by) for how, by in listing.endings if by in self.listings]
        changed_by = self.changed_by.get((listing.fields["venue"].casefold(), number_key(listing.fields["number"])), [])
        later = [by for _, by in endings] + changed_by
        return listing.fields | {
            "standing": listing.standing if endings else "current",
            "replaced_by": [
                {"how": how, **self.link(by), "underlyings": _ended_underlyings(listing, how, self.listings[by])}
                for how, by in endings
            ],
            "contracts_changed_by": [
                self.link(by) | {link: self.listings[by].fields[link] for link in ("corrects", "reverses")}
                for by in changed_by
            ],
            "url": f"{self.url}{folder}/index.html",
            "path": f"{folder}/index.html",
            "files": [f"{folder}/{name}" for name in listing.files],
            "published": listing.sent_at,
            "updated": max(self.listings[each].sent_at for each in [notice_id, *later]),
        }


def _ended_underlyings(listing: ArchiveListing, how: str, by: ArchiveListing) -> list[dict[str, Any]]:
    """Return the underlyings for which the later notice `by` ends this one. A cancellation may end only some."""
    codes = {code for share in by.fields["underlyings"] for code in _codes(share)}
    named = [share for share in listing.fields["underlyings"] if codes & _codes(share)]
    shares = named if named and how in ("cancelled", "reinstated") else listing.fields["underlyings"]
    return list({share["name"]: share for share in shares}.values())


def _codes(share: dict[str, Any]) -> set[str]:
    return set(filter(None, (*share["symbols"], share["isin"])))
