"""The public archive: a static site of the notices that have gone out."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from anyascii import anyascii
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from noticegen.core.contracts.tickers import root_of
from noticegen.desk.actions import rules
from noticegen.desk.records import notices
from noticegen.desk.records.filed import actions_of, as_filed
from noticegen.desk.records.notices import Registered
from noticegen.desk.store.database import Desk

_HERE = Path(__file__).parent
_IN_THE_FEED = 200


@dataclass(frozen=True)
class _Entry:
    notice: Registered
    folder: str
    date: str
    sent_at: str
    underlyings: list[dict[str, Any]]
    files: dict[str, bytes]
    standing: rules.Standing
    links: dict[str, object]
    others: list[int]
    """The notices on its corporate actions, in the order in which they went out."""
    words: list[str]
    """What else it is found by."""


def _entries(desk: Desk) -> dict[int, _Entry]:
    found: dict[int, _Entry] = {}
    folders: set[str] = set()
    for notice in notices.issued(desk):
        if notices.may_have_arrived(desk, notice):
            revision = notices.revision(desk, notice)
            files, stored = revision.read(desk, "outputs"), revision.stored_result(desk)
            folder = next(name for name in files if name.endswith(".pdf")).removesuffix(".pdf").lower()
            folders.add(folder := f"{folder}-{notice.id}" if folder in folders else folder)
            sent_at = notices.first_sent_at(desk, notice)
            shares = [adjustment["underlying"] for adjustment in stored["adjustments"]]
            actions = actions_of(desk, own := as_filed(desk, notice.id))
            others = list(dict.fromkeys(other.id for action in actions for other in action.issued if other != own))
            found[notice.id] = _Entry(
                *(notice, folder, stored["date"], sent_at, shares, files, rules.standing(own, actions)),
                *(_links(desk, notice), others, _words(desk, notice, stored)),
            )
    return found


def _words(desk: Desk, notice: Registered, stored: dict[str, Any]) -> list[str]:
    """Its companies under all their names, also in ASCII, and what its contracts are called afterwards."""
    words = [notice.title]
    for adjustment in stored["adjustments"]:
        share = adjustment["underlying"]
        words += [
            share["name"],
            *{root_of(line["new_ticker"] or "", share["symbols"]) for line in adjustment["series"]},
        ]
    for adjustment in as_filed(desk, notice.id).record().adjustments:
        companies = [
            adjustment.stated.get("new_underlying"),
            *(e.get("company") for e in adjustment.stated.get("terms", ())),
        ]
        words += [name for company in companies if company for name in company.values() if name]
    return sorted({*words, *map(anyascii, words)})


def _links(desk: Desk, notice: Registered) -> dict[str, object]:
    """As the desk filed them, since an older notice's own JSON lacks them."""
    filed = as_filed(desk, notice.id)
    ids = {"corrects": notice.corrects, "updates": None if notice.corrects else filed.replaces}
    return {
        "follows": [notices.notice(desk, other).number for other in sorted(filed.follows)],
        **{link: notices.notice(desk, other).number if other else None for link, other in ids.items()},
        "reverses": notices.revision(desk, notice).stored_result(desk).get("reverses"),
    }


def _ended(entry: _Entry, how: str, by: _Entry) -> list[dict[str, Any]]:
    """The underlyings for which the later notice ends this one."""
    codes = {code for share in by.underlyings for code in _codes(share)}
    named = [share for share in entry.underlyings if codes & _codes(share)]
    shares = named if named and how in ("cancelled", "reinstated") else entry.underlyings
    return list({share["name"]: share for share in shares}.values())


def _codes(share: dict[str, Any]) -> set[str]:
    return set(filter(None, (*share["symbols"], share["isin"])))


def site(desk: Desk, url: str) -> dict[str, bytes]:
    """Each file by its path. `url` is where the site will be."""
    with desk.transaction(writing=False):
        entries = _entries(desk)
    url, pages, listed, words = url.rstrip("/") + "/", dict[str, bytes](), [], {}
    templates = Environment(
        loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    for entry in sorted(entries.values(), key=lambda item: (item.sent_at, item.notice.id), reverse=True):
        # A correction that has reached nobody yet is as unsent as any other notice.
        endings = [(ending.how, entries[ending.by.id]) for ending in entry.standing.endings if ending.by.id in entries]
        facts: dict[str, Any] = {
            **{key: getattr(entry.notice, key) for key in ("venue", "number", "title", "stage", "ex_date")},
            "date": entry.date,
            "specimen": bool(entry.notice.specimen),
            "standing": entry.standing.word if endings else "current",
            "replaced_by": [
                {
                    "how": how,
                    "number": by.notice.number,
                    "path": f"{by.folder}/index.html",
                    "underlyings": _ended(entry, how, by),
                }
                for how, by in endings
            ],
            **entry.links,
            "underlyings": entry.underlyings,
            "url": f"{url}{entry.folder}/index.html",
            "path": f"{entry.folder}/index.html",
            "files": [f"{entry.folder}/{name}" for name in entry.files],
            "published": entry.sent_at,
            "updated": max([entry.sent_at, *(by.sent_at for _, by in endings)]),
        }
        listed.append(facts)
        words[facts["path"]] = entry.words
        others = [entries[other] for other in entry.others if other in entries]
        pages |= {f"{entry.folder}/{name}": content for name, content in entry.files.items()}
        pages[facts["path"]] = templates.get_template("notice.html").render(notice=facts, others=others).encode()
    latest = sorted(listed, key=lambda item: item["updated"], reverse=True)[:_IN_THE_FEED]
    pages["feed.xml"] = templates.get_template("feed.xml").render(notices=latest, url=url).encode()
    pages["index.json"] = json.dumps({"format": 1, "notices": listed}, indent=2, ensure_ascii=False).encode()
    pages["index.html"] = templates.get_template("index.html").render(notices=listed, words=words).encode()
    return {name: (_HERE / name).read_bytes() for name in ("archive.css", "filter.js")} | pages
