"""A factor or sizes that the exchange has decided. The sample's dividend of 2 on 85.50 calculates to 0.9766082."""

import pytest

import noticegen
from noticegen.rendering.worksheet import worksheet
from noticegen.verification import verify_pdf
from tests.samples import SEA, adjustment, calculated, event, refusal, text_of, write_venue

WHO = {"by": "the Adjustment Committee", "reason": "The closing auction was disrupted."}
FACTOR, SIZES = WHO | {"factor": "0.97"}, WHO | {"sizes": {"standard": "104"}}
OTHER_SHARE = SEA | {"currency": "NOK", "market": "XOSL", "dividend_class": "full"}
US = {"venue": "occ", "underlying": {"currency": "USD", "market": "XNYS"}, "new_symbol": "EXF1", "sizes": None}
OSI = "ticker\nEXF 241220C00080000\n"
GROSS_RETURN = {"products": ["options", "gross return futures"]}
WITH_GROSS_RETURN = "ticker,price\nEXF4L80,\n4EXF4X,90\n"


def terms(result):
    return [(series["new_price"], series["new_size"]) for series in result["series"]]


@pytest.mark.parametrize(
    ("override", "factor", "new_terms"),
    [
        (FACTOR, "0.9700000", [("77.60", "103"), ("89.73", "110"), (None, "103")]),
        (SIZES, "0.9766082", [("78.13", "104"), ("90.34", "110"), (None, "104")]),
        (FACTOR | {"sizes": {"x": "111"}}, "0.9700000", [("77.60", "103"), ("89.73", "111"), (None, "103")]),
        (WHO | {"factor": "0.970062499"}, "0.970062499", [("77.60", "103"), ("89.73", "110"), (None, "103")]),
    ],
)
def test_decided_figures_take_the_place_of_the_calculated_ones(write, override, factor, new_terms):
    result = adjustment(write(override=override))
    assert (result["factor"], result["calculated_factor"], result["override"]) == (factor, "0.9766082", WHO)
    assert terms(result) == new_terms


@pytest.mark.parametrize("venue", ["nasdaq", "lse"])
@pytest.mark.parametrize("format", ["md", "html", "pdf"])
def test_notice_gives_both_figures_with_who_and_why_as_plain_text(write, venue, format):
    words = {"by": "the *Committee* <b>", "reason": "See [this](https://example.com) & {{ 7 * 7 }} | $x$."}
    result = calculated(write(venue=venue, rounding={"factor": "7"}, override=FACTOR | SIZES | words))
    expected = (
        "The formula gives a factor of 0.9766082. The *Committee* <b> has set the factor at 0.9700000, and the new "
        f"contract size at 104 (X) where that factor gives 103 (X), for the following reason: {words['reason']}"
    )
    assert "".join(expected.split()) in "".join(text_of(result, format).split())


def test_worksheet_points_out_the_override_and_does_not_call_it_rounding(write):
    text = worksheet(calculated(write(override=FACTOR | SIZES)))
    assert "Factor: calculated 0.9766082, decided 0.9700000" in text
    assert "New size (from 100): calculated 103, decided 104" in text
    assert "Decision and rounding" in text


def test_value_of_a_contract_without_a_table_is_checked_at_its_decided_size(write):
    text = worksheet(calculated(write(override=WHO | {"factor": "0.97", "sizes": {"standard": "104"}}, series=None)))
    assert "58.24" in text  # 104 × (83.50 − 82.94)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"override": WHO}, "it decides nothing"),
        ({"override": {"factor": "0.97", "by": "the board"}}, "override.reason"),
        ({"override": {"factor": "0.97", "reason": "A halt."}}, "override.by"),
        ({"override": WHO | {"factor": "0"}}, "must be more than zero"),
        ({"override": FACTOR, "stage": "anticipated", "price": None}, "Keep this for the final notice"),
        ({"override": FACTOR, "method": "reduction"}, "the method here is reduction"),
        ({"override": SIZES, "method": "reduction"}, "the method here is reduction"),
        ({"override": FACTOR, "underlying": {"dividend_class": "extraordinary-only"}}, "the method here is none"),
        ({"override": FACTOR, "event": event("demerger", value="")}, "the method here is basket"),
        ({"override": FACTOR, "event": event("stated-factor")}, "the event states its own factor"),
        ({"override": WHO | {"factor": "0.34"}, "event": event("split")}, "positions are multiplied by 3"),
        ({"override": SIZES, "event": event("split")}, "positions are multiplied by 3"),
        ({"override": WHO | {"sizes": {"Y": "104"}}}, "marked Y. Name the marker before the adjustment: standard"),
        ({"override": WHO | {"sizes": {"big": "104"}}}, "must be standard, or"),
        ({"override": WHO | {"sizes": {"standard": "103.5"}}}, "103.5 is finer than the venue rounds its sizes"),
        ({"override": SIZES, "table": "ticker\nEXF4X92.50X\n"}, "no series that gets a new size is marked standard"),
        ({"override": SIZES, "table": "ticker,size\nEXF4L80,100\nEXF4L90,1000\n"}, "have the sizes 100"),
        ({"override": FACTOR, "event": event("split", before="2"), "table": OSI, **US}, "there is no factor"),
    ],
)
def test_override_that_cannot_be_applied_is_refused(write, keys, message):
    assert message in refusal(write(**keys))


@pytest.mark.parametrize("rule", [{"sizes_from_prices": "true"}, {"keep_size_below": "5%"}])
def test_size_cannot_be_decided_where_the_venue_calculates_none_by_marker(write, tmp_path, rule):
    venue = write_venue(tmp_path, extends="nasdaq", **rule)
    assert "none to decide by marker" in refusal(write("ticker\nEXF4L80\n", venue=venue, override=SIZES))


@pytest.mark.parametrize(
    "figure", [{"factor": "0.097"}, {"factor": "0.79"}, {"factor": "1.02"}, {"sizes": {"standard": "140"}}]
)
def test_decided_figure_far_from_the_calculated_one_gets_a_warning(write, figure):
    assert [finding.check for finding in calculated(write(override=WHO | figure)).findings] == ["large-override"]


def test_size_is_decided_beside_an_exact_divisor(write):
    result = calculated(
        write(OSI, event=event("split", before="2"), override=WHO | {"sizes": {"standard": "151"}}, **US)
    )
    assert terms(result.to_dict()["adjustments"][0]) == [("53.33", "151")]
    assert "The formula gives a new contract size of 150." in text_of(result, "md")


def test_decided_factor_also_gives_the_sizes_where_the_venue_goes_by_a_theoretical_size(write):
    keys = {"rounding": {"theoretical_size": "4"}, "override": WHO | {"factor": "0.95"}}
    assert terms(adjustment(write("ticker\nEXF4L80\n", **keys))) == [("76.00", "105")]


def test_basket_follows_a_decided_factor_and_not_the_exact_terms(write):
    table = "ticker,size,deliverable\nEXF4L80X,100,100 EXF + 20 EXS\n"
    result = adjustment(write(table, event=event("bonus-issue"), override=WHO | {"factor": "0.78125"}))
    assert result["series"][0]["new_deliverable"] == "128 EXF + 20 EXS"


def test_products_without_a_factor_are_left_to_their_own_method(write):
    result = calculated(write(WITH_GROSS_RETURN, override=FACTOR, **GROSS_RETURN))
    options, futures = result.to_dict()["adjustments"]
    assert (terms(options), terms(futures)) == ([("77.60", "103")], [("88.00", "100")])
    assert "override" not in futures
    assert text_of(result, "md").count("The formula gives") == 1


def test_one_override_cannot_replace_two_factors(write):
    events = [event("dividend"), event("bonus-issue")]
    assert "different factors" in refusal(write(WITH_GROSS_RETURN, event=events, override=FACTOR, **GROSS_RETURN))
    both = [{"series": "series.csv"}, {"underlying": OTHER_SHARE, "price": "40"}]
    assert "several shares" in refusal(write(adjustments=both, series=None, override=FACTOR))


def test_one_of_many_adjustments_has_its_override_in_a_section_of_its_own(write, tmp_path):
    rows = [f"Example {letter},EX{letter},NOK,full,85.50,,,," for letter in "ABCD"]
    header = (
        "name,symbol,currency,dividend_class,price,override.factor,override.sizes.standard,override.by,override.reason"
    )
    (tmp_path / "day.csv").write_text(
        "\n".join([header, *rows, "Example E,EXE,NOK,full,85.50,0.97,104,the board,A halt."])
    )
    result = calculated(write(adjustments="day.csv", series=None, price=None))
    assert [each["factor"] for each in result.to_dict()["adjustments"]] == [*["0.9766082"] * 4, "0.9700000"]
    assert "The board has set the factor at 0.9700000, and the new contract size at 104" in text_of(result, "md")


@pytest.mark.parametrize(
    ("was", "now", "rows"),
    [
        (None, FACTOR, ["Adjustment factor 0.9766082 0.9700000", "Decided by – the Adjustment Committee"]),
        (FACTOR, WHO | {"factor": "0.96"}, ["Adjustment factor 0.9700000 0.9600000", "New size (from 100) 103 104"]),
        (FACTOR, None, ["Adjustment factor 0.9700000 0.9766082", "Decided by the Adjustment Committee –"]),
        (None, SIZES, ["New size (from 100) 102 104", "Calculated size (from 100) – 102"]),
        (
            FACTOR,
            FACTOR | {"reason": "A halt."},
            ["Reason for the decision The closing auction was disrupted. A halt."],
        ),
    ],
)
def test_correction_lists_an_override_that_it_adds_changes_or_drops(write, was, now, rows):
    write(name="first.yaml", override=was)
    text = text_of(calculated(write(corrects="first.yaml", reason="A mistake.", override=now)), "md")
    assert [row for row in rows if row in text] == rows


@pytest.mark.parametrize(
    ("options", "is_kept"),
    [(["--correct"], True), (["--stage", "new-series"], True), (["--stage", "cancellation"], False)],
)
def test_next_notice_keeps_the_override_if_it_gives_figures(write, cli, options, is_kept):
    assert ("Adjustment Committee" in cli("next", write(override=FACTOR), *options).stdout) == is_kept


def test_notice_of_new_series_also_states_the_override(write):
    text = text_of(calculated(write(stage="new-series", follows="11/24", override=FACTOR)), "md")
    assert "The formula gives a factor of 0.9766082. The Adjustment Committee has set the factor at 0.9700000" in text


def test_pdf_verifies_with_the_decided_figures(write):
    pdf = noticegen.render(calculated(write(override=FACTOR | SIZES)), "pdf")
    assert terms(verify_pdf(pdf, "notice.pdf").result.to_dict()["adjustments"][0])[0] == ("77.60", "104")


def test_custom_template_cannot_leave_out_the_decision(write, tmp_path):
    (tmp_path / "wording").mkdir()
    (tmp_path / "wording/workings.md.j2").write_text("")
    path = write(venue=write_venue(tmp_path, extends="nasdaq", layout="wording"), override=FACTOR)
    with pytest.raises(noticegen.NoticeError, match=r"leaves out the decision for EXF \(the Adjustment Committee\)"):
        noticegen.render(calculated(path), "md")
