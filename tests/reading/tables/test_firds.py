"""ESMA's FIRDS files as an instrument list. The records are made up."""

import io
import zipfile

import pytest

import noticegen
from noticegen.reading.tables import firds_files
from noticegen.verification import verify_pdf
from tests.market import ISIN, OTHER_ISIN, firds_file, firds_record
from tests.samples import adjustment, calculated, event, placeholder_isin, refusal, write_venue

RECORDS = [
    firds_record(1, "EXF4L80", strike="80"),
    firds_record(2, "EXF4LCX", size="100.125"),
    firds_record(3, "4EXF4L"),
    firds_record(4, "EXF4L90", strike="90", segment="XOSL"),
    firds_record(5, "EXFS4L", currency="SEK"),
    firds_record(6, "EXF4L70", strike="70", ends="2024-05-06"),
    firds_record(7, "EXF4D", expiry="2024-04-19"),
    firds_record(8, "EXF4X", cfi="FFICSX"),
    firds_record(9, "EXF2B4L", underlying=OTHER_ISIN),
    firds_record(10, "EXF4L60", strike="60"),
]
CANCELLED = (
    f"<FinInstrmGnlAttrbts><Id>{placeholder_isin(10)}</Id></FinInstrmGnlAttrbts>"
    "<TradgVnRltdAttrbts><Id>NOED</Id></TradgVnRltdAttrbts>"
)
DELTA = firds_file(RECORDS, cancelled=[CANCELLED])
TAKEN = [("EXF4L80", "100"), ("EXF4LCX", "100.1250"), ("4EXF4L", "100")]


FULL = firds_file(RECORDS[:-1], full=True)


def zipped(*contents, **named):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"FULINS_{number}.xml", content)
        for name, content in named.items():
            archive.writestr(f"{name}.xml", content)
    return out.getvalue()


@pytest.fixture
def listed(write, tmp_path):
    def run(content, **keys):
        (tmp_path / "firds").write_bytes(content)
        own = {"series": None, "sizes": None, "instruments": "firds", "products": "all", "event": event("split")}
        own |= {"accept": {"partial-list": "It has every series."}} if content == DELTA else {}
        return write(**own | {"underlying": {"isin": ISIN}} | keys)

    return run


def taken(path):
    return [(line["old_ticker"], line["old_size"]) for line in adjustment(path)["series"]]


@pytest.mark.parametrize(
    "content",
    [
        DELTA,
        zipped(DELTA),
        firds_file(RECORDS[:-1], full=True),
        firds_file(RECORDS[:-1], namespace=False),
        zipped(firds_file(RECORDS[:1], full=True), firds_file(RECORDS[1:-1], full=True)),
    ],
    ids=["delta", "zipped", "full", "bare", "two parts"],
)
def test_notice_takes_the_live_series_of_its_share_currency_and_segments(listed, content):
    assert taken(listed(content)) == TAKEN


def test_products_choose_by_type_and_the_pdf_verifies(listed):
    assert taken(listed(DELTA, products="gross return futures")) == TAKEN[2:]
    assert taken(listed(DELTA, products=["options", "futures"])) == TAKEN[:2]
    result = calculated(listed(DELTA, event=event("dividend")))
    again = verify_pdf(noticegen.render(result, "pdf"), "notice.pdf").result
    assert [outcome.terms.name for outcome in again.outcomes] == ["ratio", "reduction"]


def test_eurex_has_the_product_code_and_the_version_in_the_name_and_pence_as_pounds(listed):
    eurex = {"segment": "XEUR", "currency": "GBP"}
    records = [
        firds_record(1, "EXF SI 20241220 PS AM C 720 1", strike="7.2", **eurex),
        firds_record(2, "EXF SI 20241220 PS AM C 1 0", strike="0.01", **eurex),
        firds_record(3, "EXFF SI 20241220 CS", **eurex),
    ]
    underlying = {"isin": ISIN, "currency": "GBX", "market": None}
    series = adjustment(listed(firds_file(records), venue="eurex", underlying=underlying, price="GBX 700"))["series"]
    assert [(line["old_ticker"], line["kind"], line["old_marker"], line["new_price"]) for line in series] == [
        ("EXF", "call", "1", "240"),
        ("EXF", "lepo", "0", "1"),
        ("EXFF", "future", "0", None),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (DELTA[:-300], "damaged or cut off"),
        (zipped(DELTA)[:-50], "damaged, cut off"),
        (zipped(DELTA[:-300]), "damaged or cut off"),
        (b"<html><p>Not found</p></html>", "no FIRDS records"),
        (b"<a>" + b"<b/>" * 2_000_000, "no FIRDS records"),
        (DELTA.replace(b"<BizData", b'<!DOCTYPE a [<!ENTITY a "b">]><BizData'), "no FIRDS records"),
        (firds_file(RECORDS[3:4]), "no options or futures on EXF"),
        (
            firds_file([*RECORDS, firds_record(11, "EXF4L50", strike="50", underlying=OTHER_ISIN)]),
            "EXF4L50 is a series",
        ),
        (firds_file([firds_record(1, "EXF4L80", strike="81")]), "contradicts the ticker"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_or_ambiguous_file_is_refused(listed, content, words):
    assert words in refusal(listed(content))


def test_firds_file_is_refused_past_the_size_limit_or_if_the_venue_has_no_segments(listed, monkeypatch, tmp_path):
    assert "under segments" in refusal(listed(DELTA, venue=write_venue(tmp_path, extends="nasdaq", name="Example")))
    monkeypatch.setattr(firds_files, "FIRDS_BYTES", len(DELTA) - 1)
    assert "larger than the limit" in refusal(listed(zipped(DELTA)))


def test_desk_loads_a_firds_file_as_its_instrument_list(desk, listed, tmp_path):
    path = listed(zipped(FULL), instruments="current")
    assert "Rows on the list: 7." in desk("instruments", "firds", "--venue", "nasdaq").stderr
    desk("submit", path, "--as", "drafter")
    desk("export", 1, "-o", "export")
    assert taken(tmp_path / "export/inputs/event.yaml") == TAKEN
    desk("submit", listed(FULL), "--as", "drafter", "--revises", 1)
    desk("export", 1, "-o", "again")
    assert taken(tmp_path / "again/inputs/event.yaml") == TAKEN


def checks(path):
    return [finding.check for finding in calculated(path).findings]


def test_files_apply_in_the_order_of_their_dates(listed):
    full = [firds_record(number, f"EXF4L{number}0", strike=f"{number}0") for number in (6, 7, 8)]
    ended = firds_record(7, "EXF4L70", strike="70", ends="2024-05-03")
    source = zipped(
        DLTINS_20240504_01of01=firds_file([firds_record(8, "EXF4L80", strike="80", size="105"), ended]),
        DLTINS_20240502_01of01=firds_file([firds_record(8, "EXF4L80", strike="80", size="103")], cancelled=full[:1]),
        FULINS_O_20240427_01of01=firds_file(full, full=True),
    )
    assert taken(listed(source)) == [("EXF4L80", "105")]
    assert "partial-list" not in checks(listed(source))


def test_later_full_file_replaces_the_series_of_its_category(listed):
    source = zipped(
        FULINS_O_20240504_02of02=firds_file([firds_record(11, "EXF4L50", strike="50")], full=True),
        FULINS_O_20240504_01of02=firds_file(RECORDS[:1], full=True),
        DLTINS_20240502_01of01=firds_file([RECORDS[2], RECORDS[9]]),
    )
    assert sorted(ticker for ticker, _ in taken(listed(source))) == ["4EXF4L", "EXF4L50", "EXF4L80"]


def test_renamed_files_go_by_the_dates_in_their_headers(listed):
    later = firds_file([firds_record(1, "EXF4L80", strike="80", size="105")]).replace(b"2024-05-04", b"2024-05-06")
    assert ("EXF4L80", "105") in taken(listed(zipped(a=later, b=FULL)))
    assert "the date of a.xml" in refusal(listed(zipped(a=later.replace(b"2024-05-06", b""), b=FULL)))


@pytest.mark.parametrize(
    "content",
    [
        zipped(FULINS_O_20240504_01of03=FULL, FULINS_O_20240504_03of03=FULL),
        zipped(FULINS_O_20240504_01of03=FULL, FULINS_F_20240504_02of03=FULL),
        zipped(FULINS_O_20240427_01of01=FULL, DLTINS_20240504_01of03=DELTA),
        FULL.replace(b"<Pyld>", b"<Hdr><BizMsgIdr>FULINS_O_20240504_01of03</BizMsgIdr></Hdr><Pyld>"),
    ],
    ids=["full", "other category", "delta", "named in its header"],
)
def test_set_that_lacks_a_part_is_refused(desk, listed, content):
    assert "_01of03, but not 02of03" in refusal(listed(content))
    assert "but not 02of03" in desk("instruments", "firds", "--venue", "nasdaq", status=1).stderr


def test_deltas_alone_give_a_warning_also_from_the_desks_list(desk, listed):
    assert "partial-list" in checks(listed(zipped(DELTA)))
    assert "partial-list" not in checks(listed(FULL))
    path = listed(zipped(DELTA), instruments="current")
    assert "delta files alone" in desk("instruments", "firds", "--venue", "nasdaq").stderr
    assert "partial-list" in desk("submit", path, "--as", "drafter", status=1).stderr


def test_dividend_futures_are_taken(listed):
    records = [firds_record(1, "E1XF SI 20241220 CS", size="1000", cfi="FFVCSX", segment="XEUR", currency="EUR")]
    keys = {"venue": "eurex", "underlying": {"isin": ISIN, "currency": "EUR", "market": None}}
    (line,) = adjustment(listed(firds_file(records, full=True), **keys))["series"]
    assert (line["old_ticker"], line["kind"], line["old_size"]) == ("E1XF", "dividend-future", "1000")


def test_series_first_traded_on_or_after_the_ex_date_is_not_taken(listed):
    days = {60: "2024-05-06", 70: "2024-05-07", 80: "2024-05-08"}
    records = [firds_record(strike, f"EXF4L{strike}", strike=strike, starts=day) for strike, day in days.items()]
    assert taken(listed(firds_file(records, full=True))) == [("EXF4L60", "100")]
