"""Notices that come after another: updates, reversals, and corrections of one share among several."""

import csv
import io

import pytest
import yaml

import noticegen
from noticegen.pdf_text import page_texts
from tests.samples import NOTICES, calculated, event, placeholder_isin, refusal, text_of, write_venue

LATER = {"number": "13/24", "date": "2024-05-08", "stage": "cancellation", "price": None, "reason": "It is off."}
ANTICIPATED = {"stage": "anticipated", "date": "2024-04-02", "price": None}
EUREX = {"venue": "eurex", "underlying": {"currency": "EUR", "market": None}, "sizes": None}


@pytest.fixture
def reverse(write):
    def run(*table, later=None, **keys):
        write(*table, name="final.yaml", **keys)
        return write(*table, **keys | LATER | {"reverses": "final.yaml"} | (later or {}))

    return run


def series_of(path):
    return [line for adjustment in calculated(path).to_dict()["adjustments"] for line in adjustment["series"]]


@pytest.mark.parametrize("kind", ["dividend", "split", "rights-issue", "merger", "demerger", "identifier-change"])
def test_reversal_leads_each_series_back_and_verifies(cli, reverse, tmp_path, kind):
    table = f"ticker,price,isin,new_isin\nEXF4L80,,{placeholder_isin(1)},{placeholder_isin(2)}\nEXF4X,86.10,,\n"
    path = reverse(table, event=event(kind))
    for there, back in zip(series_of(tmp_path / "final.yaml"), series_of(path), strict=True):
        for name in ("ticker", "price", "size", "isin", "marker", "deliverable"):
            assert (back[f"old_{name}"], back[f"new_{name}"]) == (there[f"new_{name}"], there[f"old_{name}"])
    cli("render", path, "-f", "pdf,xlsx,csv")
    cli("verify", "out/event.pdf")
    row = next(csv.DictReader(io.StringIO((tmp_path / "out/event-annex.csv").read_text())))
    assert (row["stage"], row["reverses"], row["expires"]) == ("cancellation", "12/24", "2024-12")


def test_reversal_says_when_and_what_happens_to_positions_and_trades(reverse):
    result = calculated(reverse())
    text = text_of(result, "html")
    assert "before trading opens on May 10, 2024" in text  # the 9th is a holiday in Oslo
    assert "opened in the adjusted series since May 7, 2024 move" in text
    assert "Exchange Notice 12/24 no longer applies to Example Fjord ASA (EXF)." in text
    assert "stands" not in text
    assert [result.to_dict()[key] for key in ("follows", "reverses", "effective_date")] == [
        ["12/24"],
        "12/24",
        "2024-05-10",
    ]


def test_reversal_before_the_ex_date_has_no_trades_in_between(reverse):
    assert "opened in the adjusted" not in text_of(calculated(reverse(later={"date": "2024-05-06"})), "md")


def test_reversed_split_divides_positions(reverse):
    path = reverse(event=event("split"))
    assert {line["position_multiplier"] for line in series_of(path)} == {"1/3"}
    assert "are divided by 3" in text_of(calculated(path), "html")


def test_reversal_without_an_annex_gives_the_sizes(reverse):
    assert "from 102 (X) to 100 and from 110 (Y) to 107 (X)" in text_of(calculated(reverse(series=None)), "html")


def test_reversed_close_out_lists_the_series_again(reverse):
    text = text_of(calculated(reverse("ticker,price\nEXF4L80,5\n", event=event("close-out"))), "html")
    assert ("are listed again from May 10" in text, "ex-date" in text) == (True, False)


def test_reversal_of_product_codes_repays_the_equalisation(cli, reverse):
    path = reverse(
        "ticker,kind,expiry,strike,price,size\nEXF,call,2026-12,80,7.5,100\n",
        **EUREX | {"event": event("capital-repayment"), "ex_date": "2026-05-12", "date": "2026-05-11"},
        later={"date": "2026-05-13"},
    )
    (there,), (back,) = series_of(path.with_name("final.yaml")), series_of(path)
    assert there["equalisation"].lstrip("-") == back["equalisation"].lstrip("-") != "0.00"
    assert there["equalisation"] != back["equalisation"]
    cli("render", path, "-f", "pdf")
    cli("verify", "out/event.pdf")


def test_reversal_of_some_products_leaves_the_others(reverse):
    path = reverse(later={"products": ["options"]})
    assert [line["new_ticker"] for line in series_of(path)] == ["EXF4L80", "EXF4X92.50X"]
    text = text_of(calculated(path), "html")
    assert "no longer applies to options on Example Fjord ASA (EXF). For its other underlyings and products" in text


@pytest.mark.parametrize(
    ("later", "says"),
    [
        ({"stage": "final", "price": "85.50"}, "only a cancellation reverses"),
        ({"underlying": {"symbol": "OTH"}, "series": None}, "adjusts nothing on"),
        ({"products": ["dividend futures"], "series": None}, "adjusts none of these"),
        ({"ex_date": "2024-05-08"}, "not the ex-date of the reversed notice"),
        ({"effective_date": "2024-05-07"}, "Give 2024-05-08 or later"),
        ({"reverses": "event.yaml"}, "leads back to this file"),
    ],
)
def test_reversal_that_does_not_fit_is_refused(reverse, later, says):
    assert says in str(refusal(reverse(later=later)))


def test_next_writes_a_reversal_which_can_itself_be_corrected(cli, write, tmp_path):
    def finished(name, *arguments, **blanks):
        keys = yaml.load(cli("next", *arguments).stdout, yaml.BaseLoader) | blanks
        (tmp_path / name).write_text(yaml.dump(keys))
        cli("render", name, "-f", "pdf")
        cli("verify", f"out/{name.removesuffix('yaml')}pdf")
        return calculated(tmp_path / name).to_dict()

    blanks = {"date": "2024-05-08", "reason": "It is off."}
    assert finished("back.yaml", write(), "--stage", "cancellation", number="13/24", **blanks)["reverses"] == "12/24"
    fixed = finished("fix.yaml", "back.yaml", "--correct", number="14/24", effective_date="2024-05-13", **blanks)
    assert (fixed["corrects"], fixed["reverses"], len(fixed["adjustments"][0]["series"])) == ("13/24", "12/24", 3)
    assert "reverses" not in cli("next", "fix.yaml", "--stage", "anticipated").stdout


def test_update_opens_with_what_changed_and_why():
    result = calculated(NOTICES / "update.yaml")
    text = text_of(result, "html")
    order = (
        "Update: ",
        "have changed",
        "acceptance period",
        "June 11, 2025",
        "June 25, 2025",
        "has made a takeover offer",
    )
    assert sorted(order, key=text.index) == list(order)
    assert "conditional on acceptances for more than 90%" in text
    stated = result.to_dict()
    assert (stated["updates"], stated["follows"], stated["corrects"]) == ("42/25", ["42/25"], None)
    first = stated["adjustments"][0]
    assert first["new_underlying"] == {"name": "Model Holdings", "symbol": "MDL", "isin": None}
    assert first["terms"][0] == {
        **{"type": "merger", "company": {"name": "Model Holdings", "symbol": "MDL"}},
        **{"new": "3", "held": "4", "cash": "SEK 12", "offer": True},
    }


def test_only_an_anticipated_notice_is_updated(cli, write):
    write(name="earlier.yaml", **ANTICIPATED)
    assert "only an anticipated notice updates" in str(refusal(write(updates="earlier.yaml")))
    assert "updates: earlier.yaml" in cli("next", "earlier.yaml", "--update").stdout
    assert "Use --correct" in cli("next", write(), "--update", status=1).stderr


def test_correction_of_one_share_names_it_and_lists_only_its_series(cli):
    text = text_of(calculated(NOTICES / "day-corrected.yaml"), "html")
    assert "2 series on Sample Pulp (SPU)" in text
    assert "Sample Pulp (SPU) Dividend SEK 3.00 SEK 3.50" in text
    assert ("4SPU5FX" in text, "4SIR5FX" in text, "new series are listed" in text) == (True, False, False)
    cli("render", NOTICES / "day-corrected.yaml", "-f", "pdf")
    cli("verify", "out/day-corrected.pdf")


def test_notice_of_several_dividends_states_the_time_and_has_one_sentence_on_rounding():
    text = text_of(calculated(NOTICES / "day.yaml"), "html")
    assert "took place after 19.30 CET on May 19, 2025" in text
    assert "Prices are rounded to two decimals, or to three decimals for contracts in EUR." in text


def test_cancellation_without_the_earlier_file_claims_nothing_of_other_shares(write):
    text = text_of(calculated(write(**LATER, follows=["1/24", "12/24"])), "html")
    assert (
        "1/24 and 12/24 no longer apply to Example Fjord ASA (EXF). Where they cover other underlyings, they stand"
        in text
    )


def test_old_isin_is_labelled_old_when_the_ticker_changes(write):
    assert "Old ISIN" in text_of(calculated(write(f"ticker,isin\nEXF4L80,{placeholder_isin(1)}\n")), "md")


def test_share_that_is_only_in_a_basket_names_the_basket():
    text = text_of(calculated(NOTICES / "basket-split.yaml"), "html")
    assert "for contracts on the basket SMPB" in text
    assert "futures on Sample Energy" not in text


@pytest.mark.parametrize("venue", ["lse", "nasdaq"])
@pytest.mark.parametrize("keys", [{"ex_date": None}, {"ex_date_provisional": "true"}, {}])
def test_close_out_has_a_last_trading_day_and_no_ex_date(write, venue, keys):
    terms = event("close-out", fair_value={"rate": "3%"})
    text = text_of(calculated(write(venue=venue, event=terms, subject_to="acceptance", **ANTICIPATED | keys)), "html")
    assert ("last trading day" in text, "ex-date" in text.lower(), "If that condition is met" in text) == (
        True,
        False,
        True,
    )


@pytest.mark.parametrize("layout", ["lse", "nasdaq"])
def test_points_for_members_to_note_are_listed_separately_and_once(write, tmp_path, layout):
    keys = {"resting_orders": "cancelled", "standard_series": "listed", "disclaimer": "No *advice*."}
    result = calculated(write(venue=write_venue(tmp_path, extends=layout, **keys)))
    text = noticegen.render(result, "md").decode()
    assert ("\n- Resting orders in" in text, text.count("Resting orders in")) == (True, 1)
    assert "\n- New series with the standard contract size" in text
    assert "No *advice*." in text_of(result, "html")


def test_venue_with_its_own_name_does_not_inherit_the_adjustment_time(write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq", name="Example Exchange")
    assert "19.30" not in text_of(calculated(write(venue=venue)), "md")


@pytest.mark.parametrize("name", ["two-adjustments", "lse-2014-065", "lse-2014-091"])
def test_every_page_has_the_number_and_none_has_only_the_closing_lines(name):
    result = calculated(NOTICES / f"{name}.yaml")
    for page in page_texts(noticegen.render(result, "pdf"), name):
        assert result.notice.number in page
        assert "Members are asked" not in page or len(page.partition("Members are asked")[0]) > 150
