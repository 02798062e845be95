"""A desk after one year and after ten, at 300 notices a year."""

import datetime
import itertools
import json
import shutil
import string
from functools import partial
from unittest import mock

import exchange_calendars

from noticegen.desk.opening import open_desk
from noticegen.desk.records import accounts, notices
from noticegen.desk.register import submission
from noticegen.desk.store import log
from noticegen.reading.files import MemoryFiles
from noticegen.rendering import FORMATS, render
from tests.benchmark.desk import new_desk, on_desk
from tests.benchmark.timing import side_by_side, verdict
from tests.samples import EVENT

SYMBOLS = ["Q" + "".join(letters) for letters in itertools.product(string.ascii_uppercase, repeat=2)][:200]
NOTICES_A_YEAR = 300
COLUMNS = "ticker,expiry,size,underlying,underlying_name,currency,market,dividend_class\n"
STAND_IN = bytes(40_000)


def _without_typesetting(result, document, draft=False):
    """Return a notice's files. Only the JSON is real, and the measured commands read no other but to copy it."""
    stem = f"nasdaq-{result.notice.number.replace('/', '-')}"
    outputs = {stem + each.ending: STAND_IN for each in FORMATS.values()}
    return {"outputs": outputs | {f"{stem}.json": render(result, "json")}, "mail": {}, "review": {}}


class Market:
    """Adjusts one share after another. Series run for up to a year, so that many are adjusted twice."""

    def __init__(self, count):
        today = datetime.date.today()
        start = today - datetime.timedelta(365 * count // NOTICES_A_YEAR)
        sessions = exchange_calendars.get_calendar("XSTO", start=str(start), end=str(today)).sessions
        self.days, self.count = [session.date() for session in sessions[:-3]], count
        self.adjusted = {symbol: [] for symbol in SYMBOLS}
        self.numbers = {}

    def rows(self, symbol, day):
        """Return the series of a share on a day: the adjusted ones that are live, and the standard ones."""
        months = [divmod(12 * day.year + day.month + ahead, 12) for ahead in range(12)]
        standard = [
            (f"{symbol}{year % 10}{letters[month]}{strike}", f"{year}-{month + 1:02}", 100)
            for year, month in months
            for letters in ("ABCDEFGHIJKL", "MNOPQRSTUVWX")
            for strike in (80, 90)
            if month % 3 == 2
        ]
        rows = [row for row in self.adjusted[symbol] if row[1] > f"{day:%Y-%m}"] + standard
        share = f"{symbol},Example {symbol},SEK,XSTO,full"
        return "".join(f"{ticker},{expiry},{size},{share}\n" for ticker, expiry, size in rows)

    def listed(self, day):
        return COLUMNS + "".join(self.rows(symbol, day) for symbol in SYMBOLS)

    def dating(self, place):
        date, ex_date = self.days[place : place + 2]
        serial = next(self.numbers.setdefault(date.year, itertools.count(1)))
        return {"number": f"{serial}/{date:%y}", "date": str(date), "ex_date": str(ex_date)}

    def notice(self, symbol, place):
        underlying = {"name": f"Example {symbol}", "symbol": symbol, "currency": "SEK", "dividend_class": "full"}
        keys = {key: value for key, value in EVENT.items() if key != "sizes"}
        files = {"series.csv": (COLUMNS + self.rows(symbol, self.days[place + 1])).encode()}
        return keys | self.dating(place) | {"underlying": underlying}, files

    def fill(self, desk):
        """Every fiftieth notice corrects the one that went out twenty before it."""
        sent = []
        for number in range(self.count):
            place = number * (len(self.days) - 2) // self.count
            if number % 50 == 49:
                was, files = sent[-20]
                files = files | {"published.yaml": json.dumps(was, indent=1).encode()}
                keys = was | self.dating(place) | {"ex_date": was["ex_date"], "price": "84.50"}
                keys |= {"corrects": "published.yaml", "reason": "The price was wrong."}
            else:
                keys, files = self.notice(SYMBOLS[number % len(SYMBOLS)], place)
            self.send(desk, keys, files)
            sent.append((keys, files))

    def send(self, desk, keys, files):
        files = MemoryFiles(files | {"event.yaml": json.dumps(keys).encode()})
        with mock.patch.object(submission, "_rendered", _without_typesetting):
            notice = submission.submit(desk, accounts.User("drafter", ("drafter",)), "event.yaml", files)
        revision, step = notices.revision(desk, notice), partial(log.record, desk)
        step("reviewer", "review", notice.id, revision=1, hash=revision.hash, verdict="approved", reason="")
        step("drafter", "send", notice.id, added=[("firm@example.com", "Firm", "")], again=[], withdrawn=[])
        step("drafter", "delivery", notice.id, email="firm@example.com", status="sent", detail="")
        lines = revision.stored_result(desk)["adjustments"][0]["series"]
        self.adjusted[keys["underlying"]["symbol"]] = [(s["new_ticker"], s["expiry"], s["new_size"]) for s in lines]


class OldDesk:
    def __init__(self, folder, count):
        self.folder, self.market, self.symbols = folder, Market(count), iter(SYMBOLS[49::50] + SYMBOLS[100:149])
        self.path, self.is_submitted = new_desk(folder / "desk"), False
        (folder / "first.csv").write_text(self.market.listed(self.market.days[0]))
        with open_desk(self.path) as desk, desk.transaction():
            self.market.fill(desk)
        (folder / "last.csv").write_text(self.market.listed(self.market.days[-2]))

    def load(self, name, day):
        on_desk(self.path, "instruments", self.folder / name, "--venue", "nasdaq", "--as-of", self.market.days[day])
        return self.contracts()

    def contracts(self):
        return on_desk(self.path, "contracts", "--venue", "nasdaq")

    def history(self):
        return on_desk(self.path, "history", self.market.adjusted[SYMBOLS[0]][0][0])

    def submit(self, from_the_list):
        """Submit a notice with real files to a copy of the desk."""
        keys, files = self.market.notice(SYMBOLS[0], len(self.market.days) - 2)
        if from_the_list:
            keys["instruments"] = "current"
            del keys["series"]
        (self.folder / "series.csv").write_bytes(files["series.csv"])
        (self.folder / "event.yaml").write_text(json.dumps(keys))
        copy = shutil.copytree(self.path, self.folder / "copy", dirs_exist_ok=True)
        return on_desk(copy, "submit", self.folder / "event.yaml", "--as", "drafter")

    def publish(self):
        return on_desk(self.path, "publish", "-o", self.folder / "site", "--url", "https://example.com/notices")

    def publish_one_more(self):
        with open_desk(self.path) as desk:
            self.market.send(desk, *self.market.notice(next(self.symbols), len(self.market.days) - 2))
        return self.publish()


def old_desk(folder, runs):
    """A desk with 3,000 sent notices against one with 300, on the same 200 shares"""
    desks = {f"{count:,} notices": OldDesk(folder / str(count), count) for count in (300, 3000)}

    def compared(what, work, runs=runs, most=2):
        young, old = side_by_side({name: partial(work, desk) for name, desk in desks.items()}, runs).values()
        return verdict(f"time of {what} on the older desk", old.seconds / young.seconds, most=most)

    verdicts = [compared("history", OldDesk.history)]
    for when, name, day in (("at the start", "first.csv", 0), ("lately", "last.csv", -2)):
        compared(f"the first use of a list loaded {when}", partial(OldDesk.load, name=name, day=day), 1, None)
        verdicts.append(compared(f"contracts, with a list loaded {when},", OldDesk.contracts))
        submit = partial(OldDesk.submit, from_the_list=when == "lately")
        verdicts.append(compared(f"submit, with a list loaded {when},", submit))
    _, first = side_by_side({f"first publish, {name}": desk.publish for name, desk in desks.items()}, 1).values()
    verdicts.append(verdict("megabytes of the first publish", first.megabytes, most=300))
    return [*verdicts, compared("publish after one new notice", OldDesk.publish_one_more)]


BENCHMARKS = (old_desk,)
