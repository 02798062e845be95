"""A member's book."""

import datetime
import json
import random
import sys
from functools import partial

import noticegen
from tests.benchmark.rendering import NOTICEGEN
from tests.benchmark.timing import run, side_by_side, verdict
from tests.samples import calculated, write_event

_COPY = """import csv, sys
with open(sys.argv[1], newline="") as old, open(sys.argv[2], "w", newline="") as new:
    csv.writer(new).writerows(csv.reader(old))
"""
_HEADER = "trade id,account,client,ticker,description,currency,trade date,quantity,price,fee,venue,trader\n"


def _series(symbol):
    return [f"{symbol}4X", *(f"{symbol}4{month}{strike}" for month in "LX" for strike in range(70, 100, 2))]


def _symbol(number):
    return "Q" + "".join(chr(ord("A") + digit) for digit in divmod(number, 26))


def _book(path, own, others, rows):
    """Trades of a hundred days, of which a tenth are in the `own` shares."""
    chance, start = random.Random(1), datetime.date(2024, 1, 22)
    ours, theirs = ([ticker for symbol in symbols for ticker in _series(symbol)] for symbols in (own, others))
    lines = [_HEADER]
    for number in range(rows):
        ticker, account = chance.choice(theirs if number % 10 else ours), chance.randrange(500)
        day, price = (
            start + datetime.timedelta(chance.randrange(100)),
            f"{chance.randrange(80, 90)}.{chance.randrange(100):02}",
        )
        lines.append(
            f"T{number:09},ACC-{account:05},Client {account},{ticker},Equity derivative {ticker},NOK,{day},"
            f"{chance.randrange(-50, 50)},{price},1.25,XOSL,desk-{account % 7}\n"
        )
    path.write_text("".join(lines))
    return path


def _event(folder, symbol, **keys):
    underlying = {"name": f"Example {symbol} ASA", "symbol": symbol}
    return write_event(folder, "\n".join(["ticker", *_series(symbol)]), underlying=underlying, **keys)


def positions(folder, runs):
    """A firm's 200,000 trades in 12 columns, of which a tenth are adjusted, from the notice's PDF"""
    run((*NOTICEGEN, "render", _event(folder, "EXF"), "-f", "pdf", "-o", folder))
    book = _book(folder / "book.csv", ["EXF"], map(_symbol, range(60)), 200_000)
    contenders = {
        "noticegen apply": lambda: run((*NOTICEGEN, "apply", folder / "event.pdf", book, "-o", folder / "new.csv")),
        "a copy with csv": lambda: run((sys.executable, "-c", _COPY, book, folder / "copy.csv")),
    }
    applied, copied = side_by_side(contenders, 2 * runs + 1).values()
    return [
        verdict("time against the copy", applied.seconds / copied.seconds, most=6),
        verdict("megabytes", applied.megabytes, most=300),
    ]


def archive(folder, runs):
    """20,000 trades through an archive of 20 notices and one of 200, of which ten touch the book"""
    entries = []
    for number in range(200):
        result = calculated(_event(folder / f"n{number}", _symbol(number), number=f"{number + 1}/24"))
        files = {f"n{number}/notice.{ending}": noticegen.render(result, ending) for ending in ("pdf", "json")}
        for name, content in files.items():
            (folder / name).write_bytes(content)
        entries.append(
            {
                "venue": "nasdaq",
                "number": result.notice.number,
                "stage": "final",
                "replaced_by": [],
                "files": list(files),
            }
        )
    book = _book(folder / "book.csv", map(_symbol, range(10)), map(_symbol, range(300, 360)), 20_000)

    def through(count):
        (folder / "index.json").write_text(json.dumps({"format": 1, "notices": entries[:count]}))
        return run((*NOTICEGEN, "apply", folder, book, "-o", folder / "new.csv"))

    small, large = side_by_side({f"{count} notices": partial(through, count) for count in (20, 200)}, runs).values()
    return [verdict("time for ten times the archive", large.seconds / small.seconds, most=2)]


BENCHMARKS = (positions, archive)
