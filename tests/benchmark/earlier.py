"""Registering ten years of notices from before the desk."""

import json
import random
from functools import partial

from tests.benchmark.desk import new_desk, on_desk
from tests.benchmark.old_desk import SYMBOLS, Market
from tests.benchmark.timing import side_by_side, verdict
from tests.earlier import foreign_pdf, row, write_table

PADDING = random.Random(1).randbytes(90_000).hex()
"""This makes a PDF of about 100 kB."""


def _table(folder, count):
    """Write a table in which every tenth notice has an event file."""
    market, rows = Market(count), []
    for index in range(count):
        symbol = SYMBOLS[index % len(SYMBOLS)]
        keys, files = market.notice(symbol, index * (len(market.days) - 2) // count)
        rows.append(cells := row(folder, keys["number"], keys["date"], underlying=symbol, ex_date=keys["ex_date"]))
        (folder / cells["file"]).write_bytes(foreign_pdf(f"Notice {keys['number']} {PADDING}"))
        if index % 10 == 0:
            cells["event"] = f"{index}.yaml"
            (folder / f"{index}.yaml").write_text(json.dumps(keys | {"series": f"{index}.csv"}))
            (folder / f"{index}.csv").write_bytes(files["series.csv"])
    return write_table(folder, *rows)


def earlier(folder, runs):
    """desk earlier on 3,000 notices against 300, and the same table again"""
    commands = {}
    for count in (300, 3000):
        desk, table = new_desk(folder / f"desk-{count}"), _table(folder / str(count), count)
        commands[f"{count:,} notices"] = partial(on_desk, desk, "earlier", table, "--venue", "nasdaq")
    commands["3,000 notices again"] = commands["3,000 notices"]
    few, many, _ = side_by_side(commands, 1).values()
    return [
        verdict("time of ten times the notices", many.seconds / few.seconds, most=12),
        verdict("megabytes", many.megabytes, most=300),
    ]


BENCHMARKS = (earlier,)
