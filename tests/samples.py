"""Event files and tables that tests and the benchmark write for themselves."""

import copy
import html
import re
from dataclasses import replace
from itertools import count, islice
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from stdnum import isin

import noticegen
from noticegen.pdf_text import page_texts
from noticegen.reading.definitions.yaml_tree import dump_yaml

NOTICES = Path(__file__).parent.parent / "notices"
PASSWORD = "a password for tests"
SERIES = "ticker\nEXF4L80\nEXF4X92.50X\nEXF4X\n"
EVENT = {
    "venue": "nasdaq",
    "number": "12/24",
    "date": "2024-05-06",
    "stage": "final",
    "specimen": "true",
    "underlying": {
        "name": "Example Fjord ASA",
        "symbol": "EXF",
        "currency": "NOK",
        "market": "XOSL",
        "dividend_class": "full",
    },
    "ex_date": "2024-05-07",
    "event": {"type": "dividend", "amount": "2"},
    "price": "85.50",
    "sizes": {"standard": "100", "X": "107"},
    "series": "series.csv",
    "contacts": {"name": "Operations", "email": "operations@example.com"},
}
SEA = {"name": "Example Sea ASA", "symbol": "EXS"}
EVENTS = {
    "dividend": {"amount": "2"},
    "extraordinary-dividend": {"amount": "3", "ordinary": "2"},
    "capital-repayment": {"amount": "6.25"},
    "redemption": {"amount": "11.50", "new": "1", "held": "4"},
    "split": {"before": "1", "after": "3"},
    "bonus-issue": {"new": "1", "held": "4"},
    "rights-issue": {"new": "1", "held": "4", "subscription_price": "60"},
    "partial-tender": {"portion": "20%", "offer_price": "100"},
    "demerger": {"company": SEA, "new": "1", "held": "5", "value": "31.40"},
    "merger": {"company": SEA, "new": "7", "held": "4"},
    "identifier-change": {"company": {"name": "Example Nord ASA", "symbol": "EXN"}},
    "close-out": {"reason": "a cash takeover"},
    "stated-factor": {"factor": "0.75", "reason": "a distribution of warrants"},
}


def event(kind, **terms):
    return {"type": kind, **EVENTS[kind], **terms}


def write_event(folder, table=SERIES, name="event.yaml", **changes):
    """Return the sample event with some keys changed. None removes a key; `underlying` is merged."""
    keys = copy.deepcopy(EVENT)
    underlying = {k: v for k, v in (keys["underlying"] | changes.pop("underlying", {})).items() if v is not None}
    keys = {k: v for k, v in (keys | {"underlying": underlying} | changes).items() if v is not None}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "series.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    (folder / name).write_text(dump_yaml(keys), "utf-8")
    return folder / name


def write_venue(folder, **keys):
    """Write a venue file beside the event file, and return what to write after `venue:`."""
    (folder / "venue.yaml").write_text(dump_yaml(keys), "utf-8")
    return "venue.yaml"


def write_members(folder, count):
    rows = "".join(f"Firm {number},firm{number}@example.com\n" for number in range(count))
    (folder / "members.csv").write_text(f"firm,email\n{rows}")
    return folder / "members.csv"


def calculated(path):
    return noticegen.calculate(noticegen.load(path))


def placeholder_isin(number):
    """Return a valid ISIN that no real security has, since XF is the prefix for a firm's internal codes."""
    stem = f"XF{number:09}"
    return stem + isin.calc_check_digit(stem)


def long_table(rows):
    months = "ABCDEFGHIJKLMNOPQRSTUVWX"
    tickers = islice((f"EXF5{month}{strike}" for strike in count(20) for month in months), rows)
    lines = (f"{ticker},{placeholder_isin(n)},{placeholder_isin(n + 10**6)}" for n, ticker in enumerate(tickers))
    return "ticker,isin,new_isin\n" + "\n".join(lines) + "\n"


def adjustment(path):
    """Return the first adjustment of the JSON result."""
    return calculated(path).to_dict()["adjustments"][0]


def refusal(path):
    """Return the text of the error that the event file must give."""
    with pytest.raises(noticegen.NoticeError) as caught:
        calculated(path)
    return str(caught.value)


def pdf_pages(content):
    return page_texts(content, "notice.pdf")


def rendered(result, format, draft=False):
    """Return the notice as if its warnings had been accepted."""
    findings = tuple(finding.accepted() if finding.level == "warning" else finding for finding in result.findings)
    return noticegen.render(replace(result, findings=findings), format, draft=draft)


def text_of(result, format, draft=False):
    """Return what a reader of that format sees, on one line."""
    content = rendered(result, format, draft)
    if format == "pdf":
        return " ".join(" ".join(pdf_pages(content)).split())
    markup = content.decode()
    if format == "md":
        markup = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markup)
    return " ".join(html.unescape(re.sub(r"(?s)<head>.*</head>|<[^>]*>", "", markup)).split())
