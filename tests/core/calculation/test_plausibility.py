import pytest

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


def in_london(currency, price, amount):
    underlying, days = {"currency": currency, "market": "XLON"}, {"date": "2024-05-08", "ex_date": "2024-05-09"}
    return {"underlying": underlying, "price": price, "event": event("dividend", amount=amount), "series": None, **days}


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
def test_slip_draws_its_warning_and_its_innocent_twin_none(write, check, keys, innocent):
    assert checks(write(**keys)) == [check]
    assert checks(write(**innocent)) == []


@pytest.mark.parametrize("path", sorted(NOTICES.glob("*.yaml")), ids=lambda path: path.stem)
def test_example_draws_no_warning(path):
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
    assert "is closed on" in refusal(write(**keys | {"ex_date": "2131-01-07"}))


def test_calendar_is_corrected_by_the_venue_and_then_by_the_event_file(write, tmp_path):
    keys = {"venue": write_venue(tmp_path, extends="nasdaq", closed=["2024-05-06", "2024-05-03"]), "date": "2024-05-06"}
    assert adjustment(write(**keys))["adjustment_date"] == "2024-05-02"
    assert adjustment(write(**keys, open="2024-05-03"))["adjustment_date"] == "2024-05-03"
    assert "is closed on 2024-05-07" in refusal(write(closed="2024-05-07"))
