"""The desk's instrument list is updated by the notices that go out."""

import csv
import io
import json

import pytest

from tests.market import FROM_LIST, ISIN, LIST, OTHER_ISIN
from tests.samples import SEA, event, placeholder_isin

CURRENT = FROM_LIST | {"instruments": "current", "products": "all"}
JUNE = {"date": "2024-06-10", "ex_date": "2024-06-11"}
WHOLE_SEA = SEA | {"currency": "NOK", "market": "XOSL", "dividend_class": "full"}
AS_LOADED, ADJUSTED = [("EXF4L80", "100"), ("EXF4X", "100")], [("EXF4L78.13X", "102"), ("EXF4XX", "102")]


@pytest.fixture
def load(team, tmp_path):
    def load(text=LIST, *options, venue="nasdaq"):
        (tmp_path / "list.csv").write_text(text)
        return team.desk("instruments", "list.csv", "--venue", venue, *options).stderr

    load()
    return load


def rows(team, *columns, on=(), venue="nasdaq"):
    """Without those that have expired or are of other shares."""
    printed = team.desk("contracts", "--venue", venue, *(on and ("--on", on))).stdout
    live = (row for row in csv.DictReader(io.StringIO(printed)) if row["ticker"] not in ("EXF4C80", "EXD4L900", "???"))
    return [tuple(row[column] for column in columns or ("ticker", "size")) for row in live]


def series(team, notice, tmp_path, *fields):
    team.desk("export", notice, "-o", "export")
    result = json.loads((tmp_path / f"export/nasdaq-{notice}-24.json").read_text())
    return [tuple(line[field] for field in fields) for line in result["adjustments"][0]["series"]]


def test_list_is_updated_once_a_notice_has_gone_out_and_gone_ex(team, load, tmp_path):
    first = team.approved(**CURRENT)
    assert rows(team) == AS_LOADED
    team.send(first)
    assert (rows(team, on="2024-05-06"), rows(team, on="2024-05-07")) == (AS_LOADED, ADJUSTED)
    second = team.sent(**CURRENT | JUNE)
    assert series(team, second, tmp_path, "old_ticker", "new_ticker")[0] == ("EXF4L78.13X", "EXF4L76.30Y")
    assert rows(team) == [("EXF4L76.30Y", "104"), ("EXF4XY", "104")]


def test_basket_is_in_the_list_for_a_dividend_on_the_new_share(team, load, tmp_path):
    team.sent(
        **CURRENT, event={"type": "demerger", "company": SEA, "new": "1", "held": "5"}, method="basket", price=None
    )
    assert rows(team, "ticker", "deliverable")[0] == ("EXF4L80.00X", "100 EXF + 20 EXS")
    notice = team.submit(**CURRENT | JUNE | {"underlying": WHOLE_SEA, "price": "40"})
    assert series(team, notice, tmp_path, "new_ticker", "new_deliverable")[1] == ("EXF4XY", "100 EXF + 21.05263158 EXS")


def test_new_isins_corrections_and_reversals_update_the_list(team, load, tmp_path):
    first = team.sent(**CURRENT)
    table = f"ticker,size,new isin\nEXF4L80,100,{placeholder_isin(1)}\nEXF4X,100,{placeholder_isin(2)}\n"
    isins = team.sent(stage="new-series", follows=first, table=table)
    assert rows(team, "ticker", "isin")[0] == ("EXF4L78.13X", placeholder_isin(1))
    team.sent(corrects=isins, stage="new-series", table=table, price="86")
    assert rows(team)[0] == ("EXF4L78.14X", "102")
    team.sent(stage="cancellation", reverses="3.yaml", table=table)
    assert rows(team) == AS_LOADED


def test_list_that_is_loaded_later_shows_the_notice_but_not_its_later_correction(team, load):
    first = team.sent(**CURRENT)
    relisted = LIST.splitlines()[2]
    assert "still has" not in load(team.desk("contracts", "--venue", "nasdaq").stdout + relisted)
    assert rows(team) == rows(team, on="2024-01-01") == [*ADJUSTED, AS_LOADED[0]]
    team.sent(corrects=first, price="86")
    assert rows(team) == [("EXF4L78.14X", "102"), ADJUSTED[1], AS_LOADED[0]]


def test_old_list_is_loaded_as_of_its_day(team, load):
    team.sent(**CURRENT)
    assert "still has EXF4L80, EXF4X, which 1/24 replaced" in load()
    assert "stale-instruments" in team.submit(**CURRENT | JUNE, status=1)
    assert "still has" not in load(LIST, "--as-of", "6 May 2024")
    assert rows(team) == ADJUSTED
    load(LIST, "--as-of", "2024-05-07")
    assert rows(team) == AS_LOADED


def test_series_go_over_to_an_acquirer_and_back(team, load, tmp_path):
    load(LIST + f"EXS4L50,options,100,,EXS,EXAMPLE SEA,{placeholder_isin(9)},NOK,XOSL,full\n")
    team.sent(**CURRENT, event=event("merger"), price=None)
    columns = ("ticker", "underlying", "underlying_name", "underlying_isin")
    assert rows(team, *columns)[0] == ("EXS4L45.71X", "EXS", "EXAMPLE SEA", placeholder_isin(9))
    later = team.submit(**CURRENT | JUNE | {"underlying": CURRENT["underlying"] | {"symbol": "EXS"}, "price": "48"})
    assert series(team, later, tmp_path, "old_ticker") == [("EXS4L45.71X",), ("EXS4XX",), ("EXS4L50",)]
    load(team.desk("contracts", "--venue", "nasdaq").stdout)
    team.sent(stage="cancellation", reverses="1.yaml", event=event("merger"), series=None)
    assert rows(team, *columns)[0] == ("EXF4L80", "EXF", "Example Fjord ASA", ISIN)


def test_renamed_share_has_its_new_details_in_every_row(team, load):
    renaming = event("identifier-change", company={"name": "Example Nord ASA", "isin": placeholder_isin(9)})
    team.sent(**CURRENT, event=renaming, price=None)
    team.submit(
        **CURRENT | JUNE | {"underlying": CURRENT["underlying"] | {"symbol": None, "isin": placeholder_isin(9)}}
    )
    assert "Example Nord ASA" in team.shown(2)["title"]


def test_closed_out_series_leave_the_list(team, load):
    team.sent(event=event("close-out"), price=None, series=None)
    assert rows(team) == []
    assert OTHER_ISIN in team.desk("contracts", "--venue", "nasdaq").stdout


def test_series_that_the_annex_lacks_is_reported(team, load):
    team.sent(table="ticker\nEXF4L80\n")
    assert "still has EXF4X as before 1/24" in team.desk("contracts", "--venue", "nasdaq").stderr
    assert "still has EXF4X as before 1/24" in team.submit(**CURRENT | JUNE, status=1)


def test_list_keeps_its_own_decimal_mark_and_gains_the_columns_that_it_needs(team, load):
    text = "Product code;Underlying;Type;Strike;Expiry\nEXF;EXF;call;92,50;2024-12\nEXF;EXF;call;1.000;2024-12\n"
    load(text, venue="eurex")
    keys = {"venue": "eurex", "series": None, "instruments": "current", "sizes": {"standard": "100"}, "price": None}
    team.sent(**keys, event=event("split", after="2"))
    assert rows(team, "strike", "marker", "size", venue="eurex") == [
        ("46,25", "1", "200,0000"),
        ("500,00", "1", "200,0000"),
    ]


def test_dry_run_checks_and_writes_a_draft_but_stores_nothing(team, load, tmp_path):
    path, head = team.write(**CURRENT, number="next"), team.desk("audit").stdout
    team.desk("submit", path, "--as", "drafter", "--dry-run", "-o", "draft")
    assert "DRAFT" in (tmp_path / "draft/nasdaq-1-24.md").read_text()
    assert team.desk("audit").stdout == head
    team.sent()
    assert "second-final-notice" in team.desk("submit", path, "--as", "drafter", "--dry-run", status=1).stderr
    assert not (tmp_path / "out").exists()


def test_installed_venue_is_named_by_its_id(team, cli, tmp_path):
    (tmp_path / "own/parts").mkdir(parents=True)
    (tmp_path / "own/parts/signature.md.j2").write_text("Our own signature")
    (tmp_path / "own/north.yaml").write_text("extends: nasdaq\nname: Example North\nlayout: parts\n")
    team.desk("add-venue", "own/north.yaml")
    first = team.sent(venue="north")
    (tmp_path / "own/north.yaml").write_text("extends: nasdaq\nname: Example North\nrounding: {price: 3}\n")
    team.desk("add-venue", "own/north.yaml")
    team.sent(venue="north", corrects=first, price="86")
    team.desk("export", first, "-o", "export")
    cli("render", "export/inputs/1.yaml", "-f", "md")
    assert "Our own signature" in (tmp_path / "out/1.md").read_text()
    assert team.shown(2)["venue"] == "north"


def test_series_that_is_listed_ahead_is_neither_taken_nor_adjusted_by_the_notice_of_its_first_day(team, load, tmp_path):
    header, *lines = LIST.splitlines()
    standard = next(line for line in lines if line.startswith("EXF4L80"))
    load(f"{header},first_trade_date\n{standard},2024-01-02\n{standard.replace('EXF4L80', 'EXF4L75')},2024-05-07\n")
    assert series(team, team.sent(**CURRENT), tmp_path, "old_ticker") == [("EXF4L80",)]
    assert rows(team) == [ADJUSTED[0], ("EXF4L75", "100")]
    assert "still has" not in team.desk("contracts", "--venue", "nasdaq").stderr
