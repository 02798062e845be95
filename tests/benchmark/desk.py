"""The desk: sending, the preview and the board."""

import datetime
import itertools
import json
import os
import shutil
import string
import sys
import time
import urllib.parse
import urllib.request
from contextlib import contextmanager
from functools import partial

from noticegen.desk.opening import open_desk
from noticegen.desk.records import notices, search
from noticegen.desk.store import log
from tests.benchmark.rendering import NOTICEGEN
from tests.benchmark.timing import Measure, run, side_by_side, verdict
from tests.mail_server import mail_server
from tests.market import FROM_LIST, ISIN, OTHER_ISIN, firds_file, firds_record
from tests.samples import NOTICES, PASSWORD, placeholder_isin, write_event, write_members
from tests.web.visiting import form_values, served

REFERENCE = NOTICES / "lse-2014-065.yaml"
BARE_LOOP = """
import pathlib, smtplib, sys
with smtplib.SMTP("127.0.0.1", int(sys.argv[1])) as server:
    for path in sorted(pathlib.Path(sys.argv[2]).iterdir()):
        server.sendmail("desk@example.com", path.stem.partition("-")[2], path.read_bytes())
"""


def on_desk(folder, *arguments, **settings):
    environment = {"NOTICEGEN_PASSWORD": PASSWORD, "NOTICEGEN_MAIL_FROM": "desk@example.com", **settings}
    return run((*NOTICEGEN, "desk", "--desk", folder, *arguments), env=os.environ | environment)


def new_desk(folder):
    on_desk(folder, "init")
    for role in ("drafter", "reviewer"):
        on_desk(folder, "add-user", role, "--role", role)
    return folder


def sending(folder, runs):
    """The reference notice to 500 addresses, through aiosmtpd on loopback"""
    desk = new_desk(folder / "desk")
    on_desk(desk, "members", write_members(folder, 500))
    on_desk(desk, "submit", REFERENCE, "--as", "drafter")
    on_desk(desk, "approve", 1, "--as", "reviewer")
    on_desk(desk, "send", 1, "--as", "drafter", "--dry-run", folder / "mail")
    with mail_server() as box:

        def ours():
            shutil.rmtree(folder / "copy", ignore_errors=True)
            copy = shutil.copytree(desk, folder / "copy")
            return on_desk(copy, "send", 1, "--as", "drafter", NOTICEGEN_SMTP_URL=f"smtp://127.0.0.1:{box.port}")

        bare = (sys.executable, "-c", BARE_LOOP, box.port, folder / "mail")
        sent, loop = side_by_side({"noticegen desk send": ours, "bare smtplib loop": lambda: run(bare)}, runs).values()
    assert len(box.envelopes) == 1000 * runs
    return [verdict("time against the bare loop", sent.seconds / loop.seconds, most=3)]


@contextmanager
def _browsing(desk):
    """A function that fetches a page as the drafter, from `desk serve` in a process of its own."""
    with served(desk) as url:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())

        def fetch(path, **form):
            body = urllib.parse.urlencode(form | {"csrf_token": token}).encode() if form else None
            return opener.open(url + path, body).read().decode()

        token = form_values(fetch("/login"))["csrf_token"]
        fetch("/login", name="drafter", password=PASSWORD)
        yield fetch


def _timed(work):
    work()

    def measure():
        start = time.perf_counter()
        for _ in range(10):
            work()
        return Measure((time.perf_counter() - start) / 10)

    return measure


def preview(folder, runs):
    """The preview of the 58-series notice: saving the form, then fetching the preview"""
    desk = new_desk(folder / "desk")
    on_desk(desk, "submit", REFERENCE, "--as", "drafter")
    with _browsing(desk) as fetch:
        form, prices = form_values(fetch("/drafts/from/1", purpose="revision")), itertools.count(10)

        def edit():
            price = f"85.{next(prices)}"
            fetch("/drafts/1", **form | {"action": "autosave", "price": price})
            assert price in fetch("/drafts/1/preview")

        cold = (*NOTICEGEN, "render", REFERENCE, "-o", folder / "out")
        contenders = {
            "preview": _timed(edit),
            "cold render": lambda: run(cold),
            "cold render, HTML only": lambda: run((*cold, "-f", "html")),
        }
        live, every, html = side_by_side(contenders, runs).values()
    return [
        verdict("speed against a cold render", every.seconds / live.seconds, least=5),
        verdict("speed against a cold render of HTML only", html.seconds / live.seconds),
    ]


def _filled(folder, count):
    """One real notice, entered again under other numbers and dates and on 199 shares. Nine in ten are then sent."""
    on_desk(new_desk(folder), "submit", REFERENCE, "--as", "drafter")
    with open_desk(folder) as desk, desk.transaction():
        real, stored = log.history(desk, 1)[0].details, notices.revisions(desk, 1)[0].stored_result(desk)
        filed = json.loads(desk.value("SELECT details FROM log WHERE action = 'file'"))
        for notice in range(2, count + 1):
            day = datetime.date(2015, 1, 1) + datetime.timedelta(notice // 3)
            summary = real["summary"] | {"number": f"N{notice}", "ex_date": day.isoformat()}
            log.record(desk, "drafter", "submit", notice, **real | {"summary": summary, "number_key": f"={notice}"})
            subjects = [subject | {"codes": [f"S{notice % 199}"]} for subject in filed["subjects"]]
            days = {"date": str(day), "holds_from": str(day), "last_expiry": str(day + datetime.timedelta(180))}
            log.record(desk, None, "file", notice, **filed | days | {"subjects": subjects})
            search.index(desk, notices.notice(desk, notice), stored["adjustments"], day.isoformat())
            verdict = "approved" if notice % 20 else "rejected"
            log.record(desk, "reviewer", "review", notice, revision=1, hash=real["hash"], verdict=verdict, reason="")
            if notice % 10:
                added = [("firm@example.com", "Firm", "")]
                log.record(desk, "drafter", "send", notice, added=added, again=[], withdrawn=[])
                log.record(desk, "drafter", "delivery", notice, email="firm@example.com", status="sent", detail="")
    return folder


def board(folder, runs):
    """The full board against an empty one; it and two searches with 10,000 notices against 1,000"""
    with (
        _browsing(new_desk(folder / "none")) as none,
        _browsing(_filled(folder / "few", 1000)) as few,
        _browsing(_filled(folder / "many", 10_000)) as many,
        open_desk(folder / "few") as desk,
    ):

        def after_a_step():
            log.record(desk, "drafter", "take-up", 10)
            few("/")

        contenders = {"empty": partial(none, "/"), "full": partial(few, "/"), "full, after a step": after_a_step}
        empty, full, changed = side_by_side({name: _timed(work) for name, work in contenders.items()}, runs).values()
        verdicts = [
            verdict("time of the full board against the empty one", full.seconds / empty.seconds, most=5),
            verdict("the same after a step on one notice", changed.seconds / empty.seconds, most=5),
        ]
        for path in ("/", "/search?words=marine", "/search?words=2015-06-01"):
            contenders = {"1,000 notices": _timed(partial(few, path)), "10,000 notices": _timed(partial(many, path))}
            small, large = side_by_side(contenders, runs).values()
            verdicts.append(verdict(f"time of {path} for ten times the notices", large.seconds / small.seconds, most=2))
    return verdicts


def firds(folder, runs):
    """One underlying from a FIRDS file of 140,000 records, of which 5,000 are the venue's"""
    records = (
        firds_record(n, f"EXF4L{n + 1}", strike=n + 1)
        if n < 60
        else firds_record(n, f"OTH4L{n}", strike=n, underlying=OTHER_ISIN, segment="XEUR" if n % 28 else "NOED")
        if n % 7 < 3
        else firds_record(n, f"A bond of {n}", underlying=OTHER_ISIN, cfi="DBFTFB")
        for n in range(140_000)
    )
    (folder / "firds.xml").write_bytes(firds_file(records))
    keys = {"series": None, "sizes": None, "instruments": "firds.xml", "underlying": {"isin": ISIN}}
    calculate = (*NOTICEGEN, "calc", write_event(folder, **keys))
    bare = "import sys, xml.etree.ElementTree as tree\nfor _, element in tree.iterparse(sys.argv[1]): element.clear()"
    run(calculate)
    contenders = {
        "noticegen calc": lambda: run(calculate),
        "a bare iterparse": lambda: run((sys.executable, "-c", bare, folder / "firds.xml")),
    }
    ours, theirs = side_by_side(contenders, runs).values()
    return [
        verdict("time against the bare pass", ours.seconds / theirs.seconds, most=1),
        verdict("megabytes", ours.megabytes, most=150),
    ]


def instruments(folder, runs):
    """A notice of 58 series from a list of 200,000, and on the desk against its own 58 rows"""
    header = "ticker,size,isin,underlying,underlying_name,currency,market,dividend_class\n"
    symbols = ["EXF", *map("".join, itertools.product("QUVWYZ", string.ascii_uppercase, string.ascii_uppercase))]
    series = itertools.islice(((symbol, n) for symbol in symbols for n in range(58)), 200_000)
    rows = [
        f"{symbol}4L{60 + n},100,{placeholder_isin(line)},{symbol},Example {symbol},NOK,XOSL,full\n"
        for line, (symbol, n) in enumerate(series)
    ]
    (folder / "list.csv").write_text(header + "".join(rows))
    own = write_event(folder, header + "".join(rows[:58]), "own.yaml")
    from_file, current = (
        write_event(folder, header + "".join(rows[:58]), f"{name}.yaml", **FROM_LIST | {"instruments": name})
        for name in ("list.csv", "current")
    )
    desk = new_desk(folder / "desk")
    on_desk(desk, "instruments", folder / "list.csv", "--venue", "nasdaq")

    def submit(path):
        measure = on_desk(desk, "submit", path, "--as", "drafter", *(["--revises", 1] if submitted else []))
        submitted.append(path)
        return measure

    submitted = []
    contenders = {
        "from the file": lambda: run((*NOTICEGEN, "render", from_file, "-o", folder / "out")),
        "on the desk, from its list": lambda: submit(current),
        "on the desk, from its own rows": lambda: submit(own),
    }
    file, listed, alone = side_by_side(contenders, runs).values()
    return [
        verdict("megabytes from the file", file.megabytes, most=300),
        verdict("time on the desk against its own rows", listed.seconds / alone.seconds, most=1.5),
    ]


BENCHMARKS = (firds, sending, preview, board, instruments)
