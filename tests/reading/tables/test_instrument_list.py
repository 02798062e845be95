"""The market's list of series, and a table of adjustments."""

import json

import pytest

import noticegen
from noticegen.reading.pdf_file import issued_files
from noticegen.verification import verify_pdf
from tests.market import FJORD, FROM_LIST, ISIN, LIST
from tests.samples import EVENT, adjustment, calculated, event, refusal

DATED = "ticker,expiry,size,underlying,underlying_name,currency,market,dividend_class\n"
DATED += "EXF4L80,2024-12-20,100,EXF,Example Fjord ASA,NOK,XOSL,full\n"


@pytest.fixture
def listed(write, tmp_path):
    def run(text=LIST, **keys):
        (tmp_path / "list.csv").write_text(text)
        return write(**FROM_LIST | keys | {"underlying": FROM_LIST["underlying"] | keys.get("underlying", {})})

    return run


def tickers(path):
    return [line["new_ticker"] for line in adjustment(path)["series"]]


@pytest.mark.parametrize("underlying", [{}, {"symbol": None, "isin": ISIN}])
def test_notice_takes_the_live_rows_of_its_share_and_the_baskets_that_hold_it(listed, underlying):
    path = listed(LIST + "EXB4L50X,options,100,100 EXD + 20 EXF,EXB,,,NOK,,\n", underlying=underlying)
    assert tickers(path) == ["EXF4L78.13X", "EXF4XX", "EXB4L50.00Y"]
    assert calculated(path).findings == ()


def test_pdf_has_only_the_rows_taken_and_verifies(listed):
    pdf = noticegen.render(calculated(listed()), "pdf")
    inside = b"".join(issued_files(pdf, "notice.pdf").contents.values())
    assert b"EXF4L80" in inside
    assert not any(text in inside for text in (b"EXD", b"EXF4C80", b"list.csv"))
    assert verify_pdf(pdf, "notice.pdf").result.notice.adjustments[0].underlying.name == "Example Fjord ASA"


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (LIST, {"underlying": {"currency": "SEK"}}, 'the list has "NOK"'),
        (LIST, {"underlying": {"symbol": "NONE"}}, "no series of NONE"),
        (LIST, {"products": "dividend futures"}, "It has futures, options"),
        (LIST + f"EXF4L90,options,100,,{FJORD.replace('XOSL', 'XSTO')}\n", {}, "list.csv:7: market"),
        (LIST + f"EXF4L90,options,many,,{FJORD}\n", {}, "list.csv:7: size"),
        (LIST + f"EXF4L90,options,1,000,,{FJORD}\n", {}, "list.csv:7"),
        (LIST + f"EXF4L90,,100,,{FJORD}\n", {}, "has no product"),
        (LIST + "EXF4L90,options,100,,,,,,,\n", {}, "has no underlying"),
        (LIST + "EXF4L90,options,100,,#N/A,#N/A,#N/A,NOK,XOSL,\n", {}, "EXF4L90 is a series of Example Fjord ASA"),
        (LIST + "4EXF4L,futures,100,,EXD,,,,,\n", {"products": "all"}, 'its underlying is "EXD"'),
        (DATED + "EXF4L90,2024-03-15,100,EXF,Example Fjord ASA,NOK,XOSL,full\n", {}, "contradicts the ticker EXF4L90"),
        (LIST, {"instruments": None, "products": "all", "underlying": EVENT["underlying"]}, "needs a list"),
        (LIST, {"instruments": "current"}, "the list that a desk has"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_mistake_in_a_row_of_the_notices_own_share_is_refused(listed, text, keys, words):
    assert words in refusal(listed(text, **keys))


def test_stated_products_decide_which_rows_of_the_list_are_taken(listed):
    text = LIST.replace("0,options", "0,Stock options") + f"EXFG4X,gross return futures,100,,{FJORD}\n"
    assert [finding.check for finding in calculated(listed(text)).findings] == ["series-left-out"]
    assert tickers(listed(text, products="options")) == ["EXF4L78.13X"]
    both = listed(text, adjustments=[{}, {"method": "reduction", "products": "gross return futures"}])
    assert "series-left-out" not in [finding.check for finding in calculated(both).findings]
    assert tickers(listed(text, stage="anticipated", price=None)) == []


def test_ticker_of_a_longer_symbol_or_another_share_class_is_not_taken(listed):
    assert len(tickers(listed(LIST + "EXF2B4X,futures,100,,EXF2B,,,,,\nEXFB4L90,options,100,,#N/A,,,,,\n"))) == 2


@pytest.mark.parametrize("stage", ["final", "anticipated"])
def test_products_all_takes_every_product_with_live_series_on_the_list(listed, stage):
    text = LIST + f"4EXF4X,Future,100,,{FJORD}\nEXF4A,forwards,100,,{FJORD}\n"
    result = calculated(listed(text, products="all", stage=stage, price="85.50" if stage == "final" else None))
    again = verify_pdf(noticegen.render(result, "pdf"), "notice.pdf").result
    labels = [[product.label for product in outcome.products] for outcome in again.outcomes]
    assert (labels, result.findings) == ([["options", "futures"], ["gross return futures"]], ())


def test_price_in_the_instrument_list_is_not_used_for_a_close_out(listed):
    text = DATED.replace("\n", ",price\n", 1).replace("EXF4L80", "EXF4L").replace("full\n", "full,40.47\n")
    (line,) = adjustment(listed(text, event=event("close-out", fair_value={"rate": "3%"})))["series"]
    assert line["new_price"] == "87.12"  # 85.50 × e^(0.03 × 228 / 365)
    assert "a price in the instrument list does not count" in refusal(listed(text, event=event("close-out")))


def test_blank_event_file_takes_all_products_from_a_list(cli):
    assert (
        "instruments: list.csv\nproducts: all"
        in cli("new", "split", "--venue", "lse", "--instruments", "list.csv").stdout
    )


def test_adjustments_can_be_given_as_the_rows_of_a_table(listed, cli, tmp_path):
    def written(table):
        (tmp_path / "day.csv").write_text(table)
        path = listed(adjustments="day.csv", event=None, price=None)
        path.write_text(path.read_text().replace("underlying:\n  symbol: EXF\n", ""))
        return path

    header = "Symbol;type;amount;event.currency;price;fx.pair;fx.rate\n"
    path = written(header + "EXF;dividend;0,2;USD;85,50;USD/NOK;10\nEXD;dividend;9,000;;900;;\n")
    factors = [one["factor"] for one in calculated(path).to_dict()["adjustments"]]
    assert factors == ["0.9766082", "0.9900000"]
    assert verify_pdf(noticegen.render(calculated(path), "pdf"), "notice.pdf").result.outcomes[1:]
    assert "symbol: EXD" in cli("next", path).stdout
    assert "day.csv:3: event.amount" in refusal(
        written("symbol;type;amount;price\nEXF;dividend;2;85\nEXD;dividend;1.250;900\n")
    )
    assert 'Did you mean "amount"' in refusal(written("symbol,type,amont\nEXF,dividend,2\n"))
    assert "day.csv:2: event.type" in refusal(written("symbol,type,amount\nEXF,divident,2\n"))


def test_desk_keeps_the_rows_that_it_used_and_warns_of_a_stale_list(desk, server, listed, tmp_path):
    def submit(status=0, **keys):
        path = listed(**{"instruments": "current", "number": "next"} | keys)
        return desk("submit", path, "--as", "drafter", status=status).stderr

    assert "desk instruments" in submit(status=1)
    desk("instruments", "list.csv", "--venue", "nasdaq")
    submit(name="first.yaml")
    desk("approve", 1, "--as", "reviewer")
    desk("send", 1, "--as", "drafter")
    desk("export", 1, "-o", "export")
    assert "EXD" not in (tmp_path / "export/inputs/current").read_text()
    stored = json.loads(next(tmp_path.glob("export/*.json")).read_text())
    assert adjustment(tmp_path / "export/inputs/first.yaml") == stored["adjustments"][0]
    submit(corrects="first.yaml", reason="A slip.", price="86")

    later = {"date": "2024-06-10", "ex_date": "2024-06-11"}
    assert "still has EXF4L80" in desk("instruments", "list.csv", "--venue", "nasdaq").stderr
    assert "still has EXF4L80, EXF4X, which 1/24" in submit(status=1, **later)
    (tmp_path / "new.csv").write_text(LIST + f"EXF4L78.13X,options,102,,{FJORD}\nEXF4XX,futures,102,,{FJORD}\n")
    assert "still has" not in desk("instruments", "new.csv", "--venue", "nasdaq").stderr
    submit(**later)
    assert "already has the series that 1/24" in submit(status=1, stage="new-series", follows="first.yaml")
    desk("audit")
