import pytest
from stdnum import isin

from tests.samples import NOTICES, SEA, adjustment, calculated, event, placeholder_isin, refusal, write_venue

EUREX = {"venue": "eurex", "sizes": {"0": "100"}}
CLOSE_OUT = {"event": event("close-out")}
OTHER = {"underlying": SEA | {"currency": "NOK", "market": "XOSL"}, "event": event("capital-repayment")}
BASKET = "ticker,underlying,deliverable\nEXF4L80,EXF,\nEXFB4L1000X,EXFB,100 EXF + 20 EXS\n"
OPTIONEN = {"type": "option", "label": "Optionen"}
GROSS_ON_LSE = {"venue": "lse", "products": "gross return futures", "series": None}
UNADJUSTED = {"underlying": {"dividend_class": "extraordinary-only"}}
VALUED = {"event": event("close-out", fair_value={"rate": "3%"})}
OLD_PRICE = "ticker,expiry,price\nEXF4L,2024-12-20,"
THRESHOLD = {"underlying": {"dividend_class": "threshold", "dividend_threshold": "5%"}}
SPLIT_TOO = OTHER | {"event": event("split"), "price": "40"}
MULTIPLIED = {"multiply_positions": "true", "series": None}


def in_london(currency, price, amount):
    underlying, days = {"currency": currency, "market": "XLON"}, {"date": "2024-05-08", "ex_date": "2024-05-09"}
    return {"underlying": underlying, "price": price, "event": event("dividend", amount=amount), "series": None, **days}


def in_pence(kind, **terms):
    return in_london("GBX", "665", "") | {"event": event(kind, **terms)}


def without_market(ex_date, venue="nasdaq", **underlying):
    keys = {"underlying": {"market": None, "currency": "EUR"} | underlying, "series": None, "sizes": None}
    return keys | {"venue": venue, "date": ex_date, "ex_date": ex_date}


def from_country(code):
    return f"{code}000000007" + isin.calc_check_digit(f"{code}000000007")


def european(style):
    return {
        "table": "ticker,price\nEXF4X120,33\n",
        "event": event("close-out", fair_value={"rate": "3%", "style": style}),
    }


def checks(path):
    return [finding.check for finding in calculated(path).findings]


@pytest.mark.parametrize(
    ("check", "keys", "innocent"),
    [
        ("price-far-from-series", {"table": "EXF4L856"}, {"table": "EXF4L855"}),
        ("price-far-from-series", {"table": "EXF4L8.50"}, {"table": "EXF4L8.50\nEXF4L9"}),
        ("unknown-product", {"products": ["Optionen", "futures"]}, {"products": [OPTIONEN, "futures"]}),
        ("gross-return-by-ratio", {"table": "4EXF4F", "method": "ratio"}, {"table": "4EXF4F"}),
        ("gross-return-by-ratio", GROSS_ON_LSE, GROSS_ON_LSE | {"event": event("rights-issue")}),
        ("gross-return-by-ratio", GROSS_ON_LSE | UNADJUSTED, GROSS_ON_LSE | UNADJUSTED | {"method": "reduction"}),
        ("stated-value", VALUED | {"table": f"{OLD_PRICE}40.47"}, VALUED | {"table": f"{OLD_PRICE}86.50"}),
        ("pounds-or-pence", in_london("GBP", "600", "GBP 0.30"), in_london("GBP", "6", "GBP 0.30")),
        ("pounds-or-pence", in_london("GBX", "600", "GBX 0.30"), in_london("GBX", "600", "GBP 0.30")),
        *(
            ("pounds-or-pence", in_pence(kind, **{key: wrong}), in_pence(kind, **{key: right}))
            for kind, key, wrong, right in [
                ("rights-issue", "subscription_price", "GBX 4.50", "GBP 4.50"),
                ("rights-issue", "subscription_price", "GBP 450", "GBX 450"),
                ("rights-issue", "subscription_price", "GBX 13.29", "GBX 13.30"),
                ("rights-issue", "subscription_price", "GBX 0.01", "GBX 0"),
                ("demerger", "value", "GBX 1.20", "GBP 1.20"),
            ]
        ),
        (
            "pounds-or-pence",
            in_pence("partial-tender", portion="1%", offer_price="GBP 400"),
            in_pence("partial-tender", portion="1%", offer_price="GBP 7"),
        ),
        (
            "low-offer",
            {"event": [event("split", after="2"), event("partial-tender", offer_price="21.37")]},
            {"event": [event("split", after="2"), event("partial-tender", offer_price="21.38")]},
        ),
        # Stockholm was closed on 6 June 2025, Helsinki on 6 December 2024, and Zurich on 1 August 2025.
        ("market-assumed", without_market("2025-06-09"), without_market("2025-06-09", market="XSTO")),
        ("market-assumed", without_market("2024-12-09", isin=from_country("FI")), without_market("2024-12-10")),
        (
            "market-assumed",
            without_market("2024-12-09", "eurex", isin=from_country("FI")),
            without_market("2024-12-09", "eurex", isin=from_country("DE")),
        ),
        (
            "market-assumed",
            without_market("2025-08-04", "eurex", currency="CHF"),
            without_market("2025-08-04", "eurex", currency="CHF") | {"adjustment_date": "2025-08-01"},
        ),
        (
            "market-assumed",
            without_market("2025-07-07", "lse", currency="USD", isin=from_country("US")),
            without_market("2025-07-07", "lse", currency="USD", isin=from_country("US"), shares_per_receipt="1"),
        ),
        (
            "market-assumed",
            without_market("2025-06-09", isin=from_country("FI")),
            without_market("2025-06-09", isin=from_country("FI"), currency="SEK"),
        ),
        (
            "shared-marker",
            {"new_marker": "X", "sizes": {"standard": "103", "X": "108", "Y": "134"}, "series": None},
            {"new_marker": "Z", "sizes": {"standard": "100"}, "table": "ticker,size\nEXF4L80,100\nEXF4X,1000\n"},
        ),
        (
            "tiny-adjustment",
            {"event": event("dividend", amount="0.04")},
            {"event": event("dividend", amount="4.28"), **THRESHOLD},
        ),
        ("unused-key", MULTIPLIED, MULTIPLIED | {"adjustments": [{}, SPLIT_TOO]}),
        ("implausible-value", european("american"), european("european")),
        (
            "ignored-column",
            {"table": "ticker,option tpe\nEXF4L80,call\n"},
            {"table": "ticker,option style,product code\nEXF4L80,American,EXF\n"},
        ),
        ("mixed-classes", {"table": "EXFA4L80\nEXFC4L80"}, {"table": "EXFAD4L80\nEXFFAD4X"}),
        ("underlying-column", {"table": "ticker,underlying\nEXF4L80,EXFA\n"}, {"table": BASKET}),
        (
            "shared-price",
            {"series": None, "adjustments": [{}, OTHER]},
            {"series": None, "adjustments": [{}, OTHER | {"price": "85.50"}]},
        ),
        (
            "repeated-event",
            {"event": [event("dividend")] * 2},
            {"event": [event("dividend"), event("dividend", amount="1")]},
        ),
        ("early-notice", {"date": "2024-05-03"}, {"date": "2024-05-03", "event": event("split")}),
        ("unusual-adjustment-date", {"adjustment_date": "2024-05-03"}, {"adjustment_date": "2024-05-06"}),
        ("market-assumed", {"underlying": {"market": None}}, {"underlying": {"market": None, "currency": "EUR"}}),
        ("market-assumed", {"underlying": {"market": None}}, {"underlying": {"market": None}, "series": None, **EUREX}),
        ("expired-series", {"table": "EXF4D80"}, {"table": "EXF4E80\nEXF4E07Y80\nEXF9A80"}),
        ("expired-series", {"table": "EXF4E06Y80"}, {"table": "ticker,expiry\nEXF4E80,2024-05-07\n"}),
        (
            "possible-lepo",
            {"table": "ticker,kind,strike\nEXF,call,0.01\nEXF,call,80\n", **EUREX},
            {"table": "ticker,kind,strike\nEXF,lepo,0.01\n", **EUREX},
        ),
        (
            "strike-in-ticker",
            {"table": "ticker,kind,strike\nEXF241220C00092500,call,92.50\n", **EUREX},
            {"table": "ticker,kind,strike\nEXF9,call,90\nEXF801,call,80\n", **EUREX},
        ),
        (
            "strike-in-ticker",
            {"table": "ticker,kind,strike\nEXF24DEC80CE,call,80\n", **EUREX},
            {"table": "ticker,new ticker,kind,strike\nEXF24DEC80CE,EXF24DEC78CE,call,80\n", **EUREX},
        ),
        (
            "implausible-value",
            {"table": "ticker,price\nEXF4L80,5.49\n", **CLOSE_OUT},
            {"table": "ticker,price\nEXF4L80,5.50\n", **CLOSE_OUT},
        ),
        (
            "implausible-value",
            {"table": "ticker,price\nEXF4X80,81\n", **CLOSE_OUT},
            {"table": "ticker,price\nEXF4L80,81\n", **CLOSE_OUT},
        ),
        (
            "implausible-value",
            {"table": "ticker,price\nEXF4L80,86\n", **CLOSE_OUT},
            {"table": "ticker,price\nEXF4L80,86\n", "price": None, **CLOSE_OUT},
        ),
        ("products-disagree", {"products": "options"}, {"products": ["Options", "forwards"]}),
        ("products-disagree", {"products": "futures"}, {"products": "futures", "table": "EXF4X"}),
        (
            "missing-isins",
            {"stage": "new-series"},
            {"stage": "new-series", "table": f"ticker,new isin\nEXF4L80,{placeholder_isin(1)}\n"},
        ),
    ],
)
def test_likely_mistake_gets_a_warning_and_a_similar_correct_input_does_not(write, check, keys, innocent):
    assert checks(write(**keys)) == [check]
    assert checks(write(**innocent)) == []


@pytest.mark.parametrize("path", sorted(NOTICES.glob("*.yaml")), ids=lambda path: path.stem)
def test_example_notices_get_no_warning(path):
    assert checks(path) == []


def test_row_of_another_underlying_among_this_ones_is_an_error(write):
    table = f"ticker,underlying\nEXF4L80,example fjord asa\nEXF4L90,{placeholder_isin(1)}\nEXFC4L80,EXFC\n"
    message = refusal(write(table, underlying={"isin": placeholder_isin(1)}))
    assert [line.split(": ")[2][:8] for line in message.splitlines() if "[error" in line] == ["EXFC4L80"]


@pytest.mark.parametrize("market", ["XSTP", "XSES"])
def test_without_a_calendar_weekdays_count(write, market):
    keys = {"underlying": {"market": market}, "date": "2131-01-05", "ex_date": "2131-01-08", "series": None}
    (finding,) = calculated(write(**keys)).findings
    assert (finding.check, "XSTO" in finding.message) == ("calendar-unknown", False)
    assert adjustment(write(**keys))["adjustment_date"] == "2131-01-05"
    assert adjustment(write(**keys, closed="2131-01-05"))["adjustment_date"] == "2131-01-04"
    assert checks(write(**keys, closed="2131-01-01")) == checks(write(**keys, adjustment_date="2131-01-05")) == []
    assert "is closed on" in refusal(write(**keys | {"ex_date": "2131-01-07"}))


def test_calendar_is_corrected_by_the_venue_and_then_by_the_event_file(write, tmp_path):
    keys = {"venue": write_venue(tmp_path, extends="nasdaq", closed=["2024-05-06", "2024-05-03"]), "date": "2024-05-06"}
    assert adjustment(write(**keys))["adjustment_date"] == "2024-05-02"
    assert adjustment(write(**keys, open="2024-05-03"))["adjustment_date"] == "2024-05-03"
    assert "is closed on 2024-05-07" in refusal(write(closed="2024-05-07"))


def test_final_notice_warns_of_the_series_that_its_table_of_isins_lacks(write, tmp_path):
    path, table = write("EXF4L80\nEXF4L90", isins="isins.csv", event=event("split", after="2")), tmp_path / "isins.csv"
    table.write_text(f"new_ticker,new_isin\nEXF4L40X,{placeholder_isin(1)}\n")
    (finding,) = calculated(path).findings
    assert (finding.check, finding.where.key, "EXF4L90" in finding.message) == ("missing-isins", "isins", True)
    table.write_text(table.read_text() + f"EXF4L45X,{placeholder_isin(2)}\n")
    assert checks(path) == []
