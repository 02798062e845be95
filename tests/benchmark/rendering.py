"""noticegen beside stock WeasyPrint, Chromium and Typst on the same rows."""

import os
import shutil
import sys
from functools import partial

from noticegen.core.contracts.tickers import parse_ticker
from tests.benchmark.timing import run, side_by_side, verdict
from tests.samples import NOTICES, calculated, long_table, write_event

NOTICEGEN = (sys.executable, "-m", "noticegen")
HEADINGS = ("Old ticker", "New ticker", "Old ISIN", "New ISIN", "Size")
_BARE_CALCULATION = """import csv, json, sys
from decimal import ROUND_HALF_UP, Decimal
from stdnum import isin
factor, cent, series = Decimal("0.9766082"), Decimal("0.01"), []
with open(sys.argv[1], newline="") as table:
    for row in csv.DictReader(table):
        stem, strike = row["ticker"][:5], Decimal(row["ticker"][5:])
        new_strike = (strike * factor).quantize(cent, ROUND_HALF_UP)
        series.append({
            "old_ticker": row["ticker"], "new_ticker": f"{stem}{new_strike}X",
            "old_isin": isin.validate(row["isin"]), "new_isin": isin.validate(row["new_isin"]),
            "old_strike": str(strike), "new_strike": str(new_strike),
        })
print(json.dumps({"series": series}, indent=2))
"""


def _prepared(folder, rows):
    """An event with so many series, and the same five columns as plain HTML and as Typst."""
    event = write_event(folder, long_table(rows))
    fields = ("old_ticker", "new_ticker", "old_isin", "new_isin", "new_size")
    table = [[row[field] for field in fields] for row in calculated(event).to_dict()["adjustments"][0]["series"]]
    head = "".join(f"<th>{heading}</th>" for heading in HEADINGS)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in table)
    (folder / "plain.html").write_text(f"<!DOCTYPE html><table><thead><tr>{head}</tr></thead>{body}</table>")
    cells = ",\n".join(", ".join(f'"{cell}"' for cell in row) for row in table)
    header = ", ".join(f'"{heading}"' for heading in HEADINGS)
    (folder / "plain.typ").write_text(f"#table(columns: 5, table.header({header}),\n{cells})")
    return event


def _ours(event, folder, formats="pdf"):
    return lambda: run((*NOTICEGEN, "render", event, "-o", folder / "out", "-f", formats))


def _baseline(folder):
    return lambda: run((sys.executable, "-m", "weasyprint", folder / "plain.html", folder / "baseline.pdf"))


def _with_caches_filled(event, folder):
    """As on any day but the first."""
    _ours(event, folder, "md,html,pdf")()
    return event


def long_annex(folder, runs):
    """6,000 series to PDF"""
    event = _with_caches_filled(_prepared(folder, 6000), folder)
    chromium = [shutil.which("chromium") or shutil.which("google-chrome") or "chromium", "--headless", "--disable-gpu"]
    chromium += ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    chromium += ["--disable-quic", f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={folder / 'chromium.pdf'}"]
    chromium += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    typst = (sys.executable, "-c", "import sys, typst; typst.compile(*sys.argv[1:])")
    contenders = {
        "noticegen": _ours(event, folder),
        "WeasyPrint, plain table": _baseline(folder),
        "Chromium, plain table": lambda: run((*chromium, folder / "plain.html")),
        "Typst, plain table": lambda: run((*typst, folder / "plain.typ", folder / "typst.pdf")),
    }
    ours, baseline, browser, typeset = side_by_side(contenders, runs).values()
    return [
        verdict("speed against the baseline", baseline.seconds / ours.seconds, least=5),
        verdict("speed against Chromium", browser.seconds / ours.seconds, least=1),
        verdict("speed against Typst", typeset.seconds / ours.seconds, least=1),
        verdict("peak memory in MB", ours.megabytes, most=300),
    ]


def scaling(folder, runs):
    """30,000 series against 3,000"""
    events = {rows: write_event(folder / str(rows), long_table(rows)) for rows in (3000, 30000)}
    small, large = side_by_side({f"{n:,} series": _ours(e, folder) for n, e in events.items()}, runs).values()
    return [verdict("time for ten times the series", large.seconds / small.seconds, most=12)]


def reference(folder, runs):
    """The 58-series reference notice as Markdown, HTML and PDF"""
    _prepared(folder, 58)
    event = _with_caches_filled(NOTICES / "lse-2014-065.yaml", folder)
    nowhere = str(event / "below a file")
    uncached = os.environ | {"HOME": nowhere, "XDG_CACHE_HOME": nowhere}
    contenders = {
        "noticegen render": _ours(event, folder, "md,html,pdf"),
        "noticegen check": lambda: run((*NOTICEGEN, "check", event)),
        "noticegen check, without a cache": lambda: run((*NOTICEGEN, "check", event), env=uncached),
        "WeasyPrint, 58 rows": _baseline(folder),
    }
    ours, check, first, baseline = side_by_side(contenders, 5 * runs).values()  # short runs vary most
    return [
        verdict("time of render against the baseline", ours.seconds / baseline.seconds, most=1.5),
        verdict("time of check against the baseline", check.seconds / baseline.seconds, most=0.6),
        verdict("the same without a cache", first.seconds / baseline.seconds),
    ]


def largest_table(folder, runs):
    """calc --json on 200,000 series; one run"""
    _with_caches_filled(write_event(folder), folder)
    tables = {"3 columns": long_table(200_000), "11 columns": _with_every_detail(long_table(200_000))}
    contenders = {
        name: partial(run, (*NOTICEGEN, "calc", write_event(folder / name, table), "--json"))
        for name, table in tables.items()
    }
    measures = side_by_side(contenders, 1)
    return [verdict(f"peak memory in MB, {name}", one.megabytes, most=400) for name, one in measures.items()]


def calc_json(folder, runs):
    """calc --json on 60,000 series with old and new ISINs"""
    event = write_event(folder, long_table(60_000))
    _with_caches_filled(write_event(folder / "small"), folder)
    contenders = {
        "noticegen calc --json": lambda: run((*NOTICEGEN, "calc", event, "--json")),
        "a bare script": lambda: run((sys.executable, "-c", _BARE_CALCULATION, folder / "series.csv")),
    }
    ours, bare = side_by_side(contenders, runs).values()
    return [verdict("time against the bare script", ours.seconds / bare.seconds, most=3)]


def _with_every_detail(table):
    header, *rows = table.splitlines()
    lines = [f"{header},kind,expiry,strike,size,price,open interest,underlying,currency"]
    for number, row in enumerate(rows):
        parts = parse_ticker(row.partition(",")[0], ["EXF"])
        price = f"{number % 977}.{number % 97:02}"
        lines.append(f"{row},{parts.kind},2025-{parts.month:02}-20,{parts.strike},100,{price},{number % 5000},EXF,NOK")
    return "\n".join(lines)


def many_notices(folder, runs):
    """A folder of 100 notices (the reference notice, numbered anew) in all three formats; one run"""
    shutil.copytree(NOTICES / "series", folder / "in" / "series")
    text = (NOTICES / "lse-2014-065.yaml").read_text()
    events = [folder / "in" / f"{number}.yaml" for number in range(100)]
    for number, event in enumerate(events):
        event.write_text(text.replace("number: 2014/065", f"number: 2014/{number:03}"))
    _with_caches_filled(events[0], folder)
    separate = [(*NOTICEGEN, "render", event, "-o", folder / "out") for event in events]
    # Half before and half after, so that a busy spell hits both sides.
    contenders = {
        "50 separate runs": lambda: run(*separate[:50]),
        "one run on the folder": _ours(folder / "in", folder, "md,html,pdf"),
        "the other 50": lambda: run(*separate[50:]),
    }
    before, together, after = side_by_side(contenders, 1).values()
    return [verdict("speed against separate runs", (before.seconds + after.seconds) / together.seconds, least=4)]


def fair_values(folder, runs):
    """500 American options valued on a tree of 100 steps, as JSON"""
    rows = (f"EXF5{month}{strike},2025-06-20" for strike in range(1, 251) for month in "FR")
    model = {"rate": "3%", "volatility": "28%", "dividends": {"ex_date": "2024-08-29", "amount": "1.70"}}
    terms = {"type": "close-out", "reason": "a cash takeover", "fair_value": model}
    event = write_event(folder, "\n".join(["ticker,expiry", *rows]), event=terms)
    (ours,) = side_by_side({"noticegen": _ours(event, folder, "json")}, runs).values()
    return [verdict("seconds", ours.seconds, most=10)]


BENCHMARKS = (largest_table, calc_json, fair_values, long_annex, scaling, reference, many_notices)
