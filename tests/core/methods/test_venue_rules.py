"""The rules of the built-in venues that published notices have corrected, and how they combine with other events."""

import pytest

from tests.samples import SEA, adjustment, calculated, event, refusal, text_of, write_event, write_venue
from tests.world import CALL, write_hong_kong, write_us

GROSS_RETURN = {"products": "gross return futures", "price": None}
FUTURE = "ticker,price\n4EXF4X,120.00\n"
SPIN_OFF = {"type": "demerger", "company": SEA, "new": "1", "held": "5"}
RIGHTS = event("rights-issue", rights={"name": "Example Fjord rights", "symbol": "EXFR"})
TAKES_THE_SYMBOL = {
    "type": "demerger",
    "company": {"name": "Example Class C", "symbol": "EXF"},
    "new": "2",
    "held": "1",
}
RENAMED = event("identifier-change", company={"symbol": "EXG"})
SIX, IN_TWO, TWO_FOR_ONE = event("dividend", amount="6"), event("split", after="2"), event("merger", new="2", held="1")


def basket(deliverable):
    return f"ticker,deliverable\nEXF1  241220C00050000,{deliverable}\n"


def first(path, *fields):
    line = adjustment(path)["series"][0]
    return line[fields[0]] if len(fields) == 1 else tuple(line[field] for field in fields)


def checks(path):
    return [finding.check for finding in calculated(path).findings]


def test_nasdaq_markers_go_on_after_w_with_d_and_e(write):
    result = adjustment(write("ticker,size\nEXF4L80W,100\nEXF4L80D,100\nEXF4LCD,100\n"))
    assert [line["new_ticker"] for line in result["series"]] == ["EXF4L78.13D", "EXF4L78.13E", "EXF4LCE"]


def test_nasdaq_demerger_goes_by_basket_from_15_june_2010_unless_it_states_a_value(write):
    keys = {"table": "ticker\nEXF0L80\n", "date": "2010-06-15", "ex_date": "2010-06-16"}
    assert first(write(event=SPIN_OFF, **keys), "new_price", "new_deliverable") == ("80.00", "100 EXF + 20 EXS")
    assert adjustment(write(event=event("demerger"), **keys))["factor"] == "0.9265497"  # (85.50 - 31.40 / 5) / 85.50
    assert "event.value: is missing" in refusal(write(event=SPIN_OFF, **keys | {"ex_date": "2010-06-15"}))


def test_own_method_for_demergers_holds_for_those_with_a_value_too(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", methods={"demerger": "basket"})
    assert adjustment(write(venue=venue, event=event("demerger")))["method"] == "basket"


def test_reduction_that_a_product_has_of_its_own_is_still_by_the_whole_dividend(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", by_product={"future": {"methods": {"dividend": "reduction"}}})
    share = {"dividend_class": "extraordinary-only"}
    assert first(write("ticker,price\nEXF4X,80\n", venue=venue, products="futures", underlying=share), "new_price") == (
        "78.00"
    )


@pytest.mark.parametrize(
    ("events", "price", "size"),
    [
        ([SIX, TWO_FOR_ONE], "57.00", "200"),  # (120 - 6) / 2
        ([IN_TWO, SIX, TWO_FOR_ONE], "27.00", "400"),  # (120 / 2 - 6) / 2
        ([SIX, IN_TWO, event("extraordinary-dividend", amount="3", ordinary="0")], "54.00", "100"),  # (120 - 6) / 2 - 3
        ([event("dividend", amount="0"), TWO_FOR_ONE], "60.00", "200"),
    ],
)
def test_gross_return_future_takes_cash_and_ratios_in_their_order(write, events, price, size):
    path = write(FUTURE, event=events, underlying={"dividend_class": "extraordinary-only"}, **GROSS_RETURN)
    assert first(path, "new_price", "new_size") == (price, size)
    assert checks(path) == []
    assert ("take the place of Example Fjord" in text_of(calculated(path), "md")) == (TWO_FOR_ONE in events)


def test_options_go_by_replacement_while_a_gross_return_future_takes_cash_and_merger(write):
    path = write(
        FUTURE + "EXF4L80,\n", event=[SIX, TWO_FOR_ONE], price="120", products=["options", "gross return futures"]
    )
    parts = calculated(path).to_dict()["adjustments"]
    assert [(part["method"], part["series"][0]["new_ticker"], part["series"][0]["new_price"]) for part in parts] == [
        ("replacement", "EXS4L38.00X", "38.00"),
        ("reduction-and-ratio", "4EXS4XX", "57.00"),
    ]


@pytest.mark.parametrize(
    ("terms", "deliverable"),
    [({}, "100 EXF + 100 EXFR"), ({"rights_per_share": "0.255"}, "100 EXF + 25 EXFR + cash for 0.5 EXFR")],
)
def test_us_contract_delivers_the_rights(tmp_path, terms, deliverable):
    path = write_us(tmp_path, event=RIGHTS | terms, new_symbol="EXF1")
    assert first(path, "new_price", "new_size", "new_deliverable") == ("50.00", "100", deliverable)
    assert "known as Example Fjord rights (EXFR)" in text_of(calculated(path), "md")


def test_us_rights_must_be_named_in_a_final_notice_only(tmp_path):
    assert "event.rights: is missing" in refusal(write_us(tmp_path, event=event("rights-issue"), new_symbol="EXF1"))
    text = text_of(calculated(write_us(tmp_path, event=event("rights-issue"), stage="anticipated")), "md")
    assert "at a subscription price of USD 60.00" in text
    assert "the name and symbol of the rights" in text


def test_basket_follows_a_rights_issue_by_its_factor_where_the_venue_goes_by_ratio(tmp_path):
    venue = write_venue(tmp_path, extends="occ", methods={"rights-issue": "ratio"})
    keys = {"venue": venue, "event": event("rights-issue", held="1", subscription_price="30"), "price": "50"}
    # The factor is (50 + 30) / 100.
    assert first(write_us(tmp_path, basket("100 EXF + 20 EXS"), new_symbol="EXF2", **keys), "new_deliverable") == (
        "125 EXF + 20 EXS"
    )


@pytest.mark.parametrize("stated", [RIGHTS, event("split", before="40", after="1", round_up="true")])
def test_key_for_deliverables_is_not_ignored_under_a_ratio(write, stated):
    assert "unused-key" in checks(write(event=stated))


def test_us_tender_is_not_adjusted_for_unless_the_drafter_names_a_method(tmp_path):
    path = write_us(tmp_path, event=event("partial-tender"))
    assert (adjustment(path)["method"], adjustment(path)["series"]) == ("none", [])
    assert "The partial tender offer does not call for an adjustment" in text_of(calculated(path), "md")
    by_ratio = write_us(tmp_path, event=event("partial-tender"), price="80", method="ratio", new_symbol="EXF1")
    assert adjustment(by_ratio)["factor"] == "0.93750000"  # (80 - 20) / (0.8 x 80)


@pytest.mark.parametrize(
    ("passed_over", "adjusted", "strike"),
    [
        (event("partial-tender"), IN_TWO, "25.00"),
        (event("partial-tender"), event("capital-repayment", amount="3"), "47.00"),
        (event("dividend"), event("capital-repayment", amount="3"), "47.00"),
        (event("capital-repayment", amount="0.10"), {"type": "extraordinary-dividend", "amount": "3"}, "47.00"),
    ],
)
def test_event_that_is_not_adjusted_for_has_no_part_in_the_adjustment_for_another(
    tmp_path, passed_over, adjusted, strike
):
    assert first(write_us(tmp_path, event=[passed_over, adjusted]), "new_price") == strike


def test_method_none_of_one_product_leaves_the_others_adjusted(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", by_product={"future": {"methods": {"dividend": "none"}}})
    keys = {"venue": venue, "event": [SIX, IN_TWO], "price": "120", "products": ["options", "futures"]}
    parts = calculated(write("ticker,price\nEXF4L80,\nEXF4X,120\n", **keys)).to_dict()["adjustments"]
    assert [part["series"][0]["new_price"] for part in parts] == ["38.00", "60.00"]


def test_method_none_is_refused_for_a_split(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", methods={"split": "none"})
    assert '"none" does not apply to the event split' in refusal(write(venue=venue))
    assert '"none" does not apply to the event split' in refusal(write(event=IN_TWO, method="none"))


@pytest.mark.parametrize("table", [{}, {"series": None}, {"series": None, "sizes": {"standard": "500"}}])
def test_hong_kong_contract_needs_a_new_symbol(tmp_path, table):
    assert "new_symbol: is missing" in refusal(write_hong_kong(tmp_path, event=event("bonus-issue"), **table))


@pytest.mark.parametrize(
    ("day", "size", "warnings"),
    [("2007-05", "1100", []), ("2009-05", "1100", ["unsure-rule"]), ("2010-11", "1099.9756", [])],
)
def test_hong_kong_sizes_were_whole_numbers_at_first(tmp_path, day, size, warnings):
    dates = {"date": f"{day}-14", "ex_date": f"{day}-15"}
    path = write_hong_kong(tmp_path, event=event("bonus-issue", held="10"), new_symbol="EXA", **dates)
    assert (first(path, "new_size"), checks(path)) == (size, warnings)


@pytest.mark.parametrize("company", [{}, {"company": "Example Fjord Inc."}])
def test_merger_for_nothing_takes_a_lapsed_right_out_of_the_deliverable(tmp_path, company):
    keys = {"event": {"type": "merger", "cash": "0", **company}, "new_symbol": "EXF1"}
    rights = {"name": "Example Fjord rights", "symbol": "EXFR"}
    path = write_us(tmp_path, basket("100 EXF + 25 EXFR + cash for 0.5 EXFR"), underlying=rights, **keys)
    assert first(path, "new_deliverable") == "100 EXF"
    assert "neither shares nor cash" in text_of(calculated(path), "md")
    assert "would deliver nothing" in refusal(write_us(tmp_path, **keys))


@pytest.mark.parametrize(("before", "deliverable"), [("40", "3 EXF"), ("20", "5 EXF"), ("1000", "1 EXF")])
def test_split_that_rounds_up_delivers_the_next_whole_share(tmp_path, before, deliverable):
    path = write_us(tmp_path, event=event("split", before=before, after="1", round_up="true"), new_symbol="EXF1")
    assert first(path, "new_deliverable") == deliverable
    assert "rounded up to a whole share" in text_of(calculated(path), "md")


@pytest.mark.parametrize(
    ("table", "events", "deliverable"),
    [
        (f"ticker\n{CALL}\n", [TAKES_THE_SYMBOL, RENAMED], "100 EXG + 200 EXF"),
        (f"ticker\n{CALL}\n", [TAKES_THE_SYMBOL, event("split", before="2", after="1"), RENAMED], "50 EXG + 200 EXF"),
        (f"ticker\n{CALL}\n", [TAKES_THE_SYMBOL, event("merger", new="1", held="2")], "200 EXF + 50 EXS"),
        (basket("50 EXF + 20 EXS"), [TAKES_THE_SYMBOL, RENAMED], "50 EXG + 20 EXS + 100 EXF"),
        (
            basket("100 EXF + 20 XF0000070023"),
            event(
                "merger", new="2", held="1", company={"name": "Example Sea", "symbol": "EXF", "isin": "XF0000070023"}
            ),
            "200 EXF + 20 XF0000070023",
        ),
    ],
)
def test_company_that_takes_the_old_symbol_stays_apart_from_the_share(tmp_path, table, events, deliverable):
    assert first(write_us(tmp_path, table, event=events, new_symbol="EXG2"), "new_deliverable") == deliverable


def test_company_that_takes_the_old_symbol_stays_apart_under_the_basket_method(write):
    assert first(write(event=[TAKES_THE_SYMBOL, RENAMED]), "new_deliverable") == "100 EXG + 200 EXF"


@pytest.mark.parametrize("write_on_venue", [write_us, write_event])
@pytest.mark.parametrize(
    "events",
    [
        [TAKES_THE_SYMBOL],
        [SPIN_OFF, event("identifier-change", company={"symbol": "EXS"})],
        [SPIN_OFF, SPIN_OFF | {"company": {"name": "Example Lake", "symbol": "EXS"}}],
    ],
)
def test_two_shares_are_never_added_up_under_one_name(tmp_path, write_on_venue, events):
    assert "would stand for both" in refusal(write_on_venue(tmp_path, event=events, new_symbol="EXG2"))


def test_share_cannot_be_renamed_to_another_in_its_basket(tmp_path):
    path = write_us(tmp_path, basket("100 EXF + 20 EXG"), event=RENAMED)
    assert "already delivers another share that is called EXG" in refusal(path)


@pytest.mark.parametrize(
    ("stated", "deliverable"),
    [
        (RIGHTS, "100 EXF + 100 EXFR"),
        (event("split", before="40", after="1", round_up="true"), "3 EXF"),
        ([TAKES_THE_SYMBOL, RENAMED], "100 EXG + 200 EXF"),
    ],
)
def test_pdf_without_an_annex_verifies_and_its_stored_rule_gives_the_deliverable(cli, tmp_path, stated, deliverable):
    cli("render", write_us(tmp_path, event=stated, series=None, new_symbol="EXF1"), "-o", "out", "-f", "pdf")
    (pdf,) = tmp_path.glob("out/*.pdf")
    cli("verify", pdf)
    (tmp_path / "book.csv").write_text(f"ticker,quantity\n{CALL},7\n")
    assert f",{deliverable}," in cli("apply", pdf, "book.csv").stdout


def test_next_notice_asks_for_the_rights_that_were_not_yet_known(cli, tmp_path):
    path = write_us(tmp_path, event=event("rights-issue"), stage="anticipated", series=None)
    assert "\n  rights:" in cli("next", path).stdout


def test_marker_that_would_read_as_an_options_style_is_refused(write):
    assert first(write("ticker,size\nEXF415L80ED,100\n"), "new_ticker") == "EXF415L78.13EE"
    assert "would read as the option's style" in refusal(write("ticker,size\nEXF415L80D,100\n"))
