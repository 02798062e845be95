"""These tests register notices from before the desk, and then follow and correct them."""

import csv
import io
import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import tests
from tests.desk.issuing import issue
from tests.earlier import row, write_table
from tests.samples import placeholder_isin

ANTICIPATED = {"stage": "anticipated", "price": None}
REPAYMENT = {
    "event": {"type": "capital-repayment", "amount": "5"},
    "price": "100",
    "table": "ticker,size\nEXF4L80,100\n",
}
EXF = {"underlying": "EXF", "ex_date": "2024-05-07"}


@pytest.fixture
def old(tmp_path):
    return partial(row, tmp_path / "old")


@pytest.fixture
def register(desk, tmp_path):
    def run(*rows, options=(), status=0):
        table = write_table(tmp_path / "old", *rows)
        return desk("earlier", table, "--venue", "nasdaq", *options, status=status).stderr

    return run


@pytest.fixture
def applied(desk, cli, tmp_path):
    """Publishes the archive, and gives the new tickers of a book's rows or the refusal."""

    def run(*rows, options=(), status=0, header="ticker,trade_date"):
        desk("publish", "-o", "site", "--url", "https://example.com/n")
        (tmp_path / "book.csv").write_text("\n".join([header, *rows]))
        done = cli("apply", "site", "book.csv", *options, status=status)
        return done.stderr if status else [line["new_ticker"] for line in csv.DictReader(io.StringIO(done.stdout))]

    return run


def shown(desk, notice):
    return json.loads(desk("show", notice, "--json").stdout)


def test_earlier_notice_is_found_counted_and_published_but_never_owed(desk, register, old, write, tmp_path):
    isin = placeholder_isin(3)
    output = register(old("41/24", title="Split in Example Sea", underlying=f"EXS, {isin}"), old("9/24", event={}))
    assert "registered: 2." in output and "adjust nothing: 41/24" in output
    for words in ("example sea", "41/2024", "exs", isin):
        assert "41/24" in desk("list", words).stdout and "9/24" not in desk("list", words).stdout
    assert "9/24" in desk("list", "EXF4L80").stdout
    assert "/24" not in desk("agenda").stdout and "Draft" not in desk("agenda").stdout
    assert "from before the desk" in desk("show", "41/24").stdout
    desk("export", "9/24", "-o", "exported")
    other = write("ticker\nOTH4L80\n", number="next", underlying={"name": "Other ASA", "symbol": "OTH"})
    assert shown(desk, desk("submit", other, "--as", "drafter").stdout.strip())["number"] == "42/24"

    desk("publish", "-o", "site", "--url", "https://example.com/n")
    site = tmp_path / "site"
    newest, oldest = json.loads((site / "index.json").read_text())["notices"]
    assert (newest["number"], newest["earlier"], newest["published"]) == ("41/24", True, "2024-05-06T00:00:00Z")
    assert (site / oldest["files"][0]).read_bytes() == (tmp_path / "old/9-24.pdf").read_bytes()
    for page in ("index.html", "feed.xml", newest["path"], oldest["path"]):
        assert "before the desk" in (site / page).read_text()
    desk("audit")


def test_earlier_notice_is_neither_reviewed_nor_mailed(desk, server, register, old):
    register(old(event={}), old("13/24"))
    for number in ("12/24", "13/24"):
        for command in (["approve"], ["reject", "--reason", "No"], ["send"], ["send", "--to", "firm0@example.com"]):
            assert "went out before the desk" in desk(*command, number, "--as", "reviewer", status=1).stderr
        assert shown(desk, number)["state"] == "sent"


def test_one_bad_row_stops_all_and_every_fault_is_named(desk, register, old, tmp_path):
    rows = [old(f"{count}/24") for count in range(1, 5)]
    (tmp_path / "old/2-24.pdf").unlink()
    (tmp_path / "old/3-24.pdf").write_text("<html>Not found</html>")
    head = desk("audit").stdout
    output = register(*rows, old("004/24"), old("6/24", date="2124-05-06"), status=1)
    assert 'earlier.csv:3: file: "2-24.pdf" does not exist' in output
    assert 'earlier.csv:4: file: "3-24.pdf" is not a readable PDF' in output
    assert 'earlier.csv:6: number: "004/24" is also in line 5' in output
    assert "earlier.csv:7: date: 2124-05-06 is still to come" in output
    assert desk("audit").stdout == head


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"number": "Dec-24"}, "is a date, which a spreadsheet"),
        ({"number": "2024-12-01"}, "is a date, which a spreadsheet"),
        ({"underlying": "Example Fjord ASA"}, "is neither a symbol nor"),
        ({"underlying": placeholder_isin(1)}, "Write the symbol"),
        ({"date": "05/06/2024"}, "could be 2024-06-05 or 2024-05-06"),
        ({"title": ""}, "has no title"),
    ],
)
def test_doubtful_cell_is_refused(register, old, cells, message):
    assert message in register(old() | cells, status=1)


def test_table_is_read_as_a_spreadsheet_saves_it(desk, old, tmp_path):
    old()
    text = "Notices 2024\r\n\r\nNotice no.;Date;Subject;PDF;Ex-date;Remark\r\n"
    text += "12/24;06.05.2024;Bjørn ASA;.\\12-24.pdf;07.05.2024;\r\n"
    (tmp_path / "old/list.csv").write_bytes(text.encode("utf-16"))
    desk("earlier", "old/list.csv", "--venue", "Nasdaq")
    assert (shown(desk, "12/24")["title"], shown(desk, "12/24")["ex_date"]) == ("Bjørn ASA", "2024-05-07")


def test_second_run_changes_nothing_and_a_changed_row_is_replaced_only_on_request(
    desk, register, old, applied, tmp_path
):
    rows = [old("11/24", event=ANTICIPATED | {"number": None}), old(**EXF)]
    register(*rows)
    head = desk("audit").stdout
    assert "registered: 0. Already on the desk: 2." in register(*rows)
    assert "12/24 was registered with another title" in register(rows[0], rows[1] | {"title": "Other"}, status=1)
    (tmp_path / "old/11-24/series.csv").write_text("ticker\nEXF4L90\n")
    assert "11/24 was registered with another event" in register(*rows, status=1)
    assert desk("audit").stdout == head
    assert "only the PDF" in applied("EXF4L80,2024-05-01", status=1)
    assert "Replaced: 1." in register(old(event=REPAYMENT), options=["--replace"])
    assert applied("EXF4L80,2024-05-01") == ["EXF4L76.00X"]
    assert "Replaced it" in desk("show", "12/24").stdout
    desk("audit")


def test_number_of_the_desks_own_notice_is_not_taken(desk, register, old, write):
    desk("submit", write(), "--as", "drafter")
    assert "went to the desk's own notice" in register(old(), options=["--replace"], status=1)


@pytest.mark.parametrize(
    ("keys", "cells", "message"),
    [
        ({"number": "13/24"}, {}, 'number: the row has 12/24, but "12-24/12-24.yaml" has 13/24'),
        ({"date": "2024-05-03"}, {}, "date: the row has 2024-05-06, but"),
        ({}, {"ex_date": "2024-05-08"}, "ex_date: the row has 2024-05-08, but"),
        ({}, {"underlying": "EXS"}, "underlying: the row has EXS, but"),
        ({"event": {"type": "dividend", "amount": "60"}}, {}, "large-adjustment"),
    ],
)
def test_event_file_that_disagrees_with_its_row_or_is_implausible_is_refused(register, old, keys, cells, message):
    assert message in register(old(event=keys, **cells), status=1)


def test_warnings_about_sending_do_not_stop_a_notice_that_has_gone_out(register, old):
    register(old(date="2024-05-08", event={"specimen": None, "contacts": None, "number": "next"}))


def test_one_event_is_not_registered_twice(register, old):
    assert "second-final-notice" in register(old(event={}), old("13/24", event={}), status=1)


def test_anticipated_notice_is_owed_its_final_one_until_the_table_has_that(desk, register, old):
    register(old("11/24", "2024-04-29", ANTICIPATED))
    assert "Draft the final notice" in desk("agenda").stdout
    register(old(**EXF))
    assert "Draft" not in desk("agenda").stdout


def test_notices_count_by_their_dates_in_whichever_order_they_are_registered(desk, register, old, applied):
    later = REPAYMENT | {"ex_date": "2024-06-04", "price": "50", "table": "ticker,size\nEXF4L76.00X,105\n"}
    register(old("14/24", "2024-06-03", later))
    register(old(event=REPAYMENT | {"follows": "11/24"}))
    register(old("11/24", "2024-04-29", REPAYMENT | ANTICIPATED))
    assert "Draft" not in desk("agenda").stdout
    assert applied("EXF4L80,2024-05-01", "EXF4L76.00X,2024-05-20") == ["EXF4L68.40Y", "EXF4L68.40Y"]
    assert "14/24 rests on" in register(old(event=REPAYMENT | {"price": "99"}), options=["--replace"], status=1)


def test_earlier_notice_is_corrected_on_the_desk(desk, server, register, old, applied, write, tmp_path):
    register(old(event=REPAYMENT | {"number": None}))
    other_figures = write(**REPAYMENT | {"number": "next", "price": "125", "stage": "new-series", "follows": "12/24"})
    assert "Members have other figures from 12/24" in desk("submit", other_figures, "--as", "drafter", status=1).stderr
    keys = {"number": "next", "date": "2024-05-08", "corrects": "old/12-24/12-24.yaml", "reason": "A wrong price."}
    issue(desk, write(**REPAYMENT | keys | {"price": "125"}))
    assert shown(desk, "12/24")["standing"] == "corrected"
    assert "may not have" not in " ".join(server.messages()[0].get_body(["plain"]).get_content().split())
    assert applied("EXF4L80,2024-05-01", "EXF4L76.00X,2024-05-07") == ["EXF4L76.80X", "EXF4L76.80X"]
    desk("audit")


def test_table_may_have_a_notice_and_its_reversal(register, old, applied):
    keys = {"stage": "cancellation", "reverses": "../12-24/12-24.yaml", "reason": "It is off.", "price": None}
    rows = old("13/24", "2024-05-08", REPAYMENT | keys), old(event=REPAYMENT)
    register(*rows)
    assert applied("EXF4L80,2024-05-01", "EXF4L76.00X,2024-05-07") == ["", "EXF4L80"]
    assert "Already on the desk: 2" in register(*rows)


def test_list_is_taken_to_reflect_only_the_earlier_notices_that_had_gone_ex(desk, register, old, tmp_path):
    header = "ticker,size,underlying,underlying_name,currency,market,dividend_class\n"
    (tmp_path / "list.csv").write_text(f"{header}EXF4L80,100,EXF,Example Fjord ASA,NOK,XOSL,full\n")
    desk("instruments", "list.csv", "--venue", "nasdaq")
    from_the_list = REPAYMENT | {"series": None, "instruments": "current"}
    assert "Name the series as they were" in register(old(event=from_the_list), status=1)
    register(old(event=REPAYMENT))
    assert "EXF4L80," in desk("contracts", "--venue", "nasdaq").stdout
    desk("instruments", "list.csv", "--venue", "nasdaq", "--as-of", "2024-05-06")
    assert "EXF4L76.00X," in desk("contracts", "--venue", "nasdaq").stdout


def test_list_from_before_a_notice_without_an_event_is_stale(desk, register, old, write, tmp_path):
    (tmp_path / "list.csv").write_text("ticker,size,underlying\nEXF4L80,100,EXF\n")
    desk("instruments", "list.csv", "--venue", "nasdaq", "--as-of", "2024-04-01")
    register(old("3/24", "2024-04-02", underlying="EXF", ex_date="2024-04-03"))
    output = desk("submit", write(series=None, instruments="current"), "--as", "drafter", status=1).stderr
    assert "is from before 3/24 went ex" in output


def test_apply_refuses_only_the_rows_that_a_notice_without_an_event_may_have_changed(register, old, applied):
    register(old(**EXF))
    for ticker in ("EXF4L80", "EXFAD4L"):
        output = applied("OTH4L80,2024-05-01", f"{ticker},2024-05-08", f"{ticker},2024-05-06", status=1)
        assert f'book.csv:4: ticker: "{ticker}" may have been adjusted on 2024-05-07 by notice 12/24' in output
    assert applied("OTH4L80,2024-05-01", "EXF4L80,2024-05-07") == ["", ""]
    assert applied("EXF4L80,2024-05-01", options=["--until", "2024-05-06"]) == [""]


def test_apply_refuses_a_row_that_a_merger_has_put_on_the_share_of_such_a_notice(register, old, applied):
    merger = {"type": "merger", "company": {"name": "Example Sea ASA", "symbol": "EXS"}, "new": "2", "held": "1"}
    before = old("1/24", "2024-05-02", underlying="EXS", ex_date="2024-05-03")
    register(before, old(event={"event": merger, "price": None, "table": "ticker\nEXF4L80\n"}))
    assert applied("EXF4L80,2024-05-01") == ["EXS4L40.00X"]
    register(old("13/24", "2024-06-03", underlying="EXS", ex_date="2024-06-04"))
    assert "by notice 13/24 on EXS" in applied("EXF4L80,2024-05-01", status=1)


def test_apply_goes_by_the_final_notice_that_follows_one_without_an_event(desk, server, register, old, applied, write):
    register(old("11/24", "2024-04-29", underlying="EXF, EXS", ex_date="2024-05-07"))
    issue(desk, write(**REPAYMENT, number="next", follows="11/24"))
    assert applied("EXF4L80,2024-05-01") == ["EXF4L76.00X"]
    assert "by notice 11/24 on EXS" in applied("EXS4L80,2024-05-01", status=1)


def test_record_of_an_earlier_notice_is_checked_against_the_index(cli, register, old, applied, tmp_path):
    register(old(event=REPAYMENT))
    assert "without --trust" in applied("EXF4L80,2024-05-01", options=["--trust", "any.pem"], status=1)
    (record,) = tmp_path.glob("site/*/*.json")
    record.write_text(record.read_text().replace("76.00", "67.00"))
    assert "not the file that index.json lists" in cli("apply", "site", "book.csv", status=1).stderr


@pytest.mark.parametrize(("follows", "number"), [("7/24", "10/24"), ("10/24", None), ("95/23", "10/24")])
def test_next_number_is_refused_after_a_higher_one_than_the_desk_has(desk, register, old, write, follows, number):
    register(old("9/24"))
    done = desk("submit", write(number="next", follows=follows), "--as", "drafter", status=0 if number else 1)
    assert f"of {number} waits" in done.stderr if number else "the desk has no number that high" in done.stderr


def test_archive_may_lack_a_notice_that_a_final_one_only_follows(desk, server, applied, write):
    issue(desk, write(**REPAYMENT, follows="11/24"))
    assert applied("EXF4L80,2024-05-01") == ["EXF4L76.00X"]


def test_correction_is_not_carried_past_a_notice_without_an_event_in_silence(desk, register, old, write):
    register(old(event=REPAYMENT), old("13/24", "2024-06-03", underlying="EXF", ex_date="2024-06-04"))
    keys = {"number": "next", "date": "2024-06-10", "corrects": "old/12-24/12-24.yaml", "reason": "A wrong price."}
    output = desk("submit", write(**REPAYMENT | keys | {"price": "125"}), "--as", "drafter", status=1).stderr
    assert "notice 13/24, with the ex-date 2024-06-04, may have adjusted these series since" in output


def test_product_code_needs_its_underlying_to_pass_a_notice_without_an_event(desk, old, applied, tmp_path):
    desk("earlier", write_table(tmp_path / "old", old(**EXF)), "--venue", "eurex")
    assert "add a column underlying" in applied("XYZ,2024-05-01", status=1)
    header = "ticker,trade_date,underlying"
    assert applied("XYZ,2024-05-01,OTH", "XYZ,2024-05-07,EXF", header=header) == ["", ""]
    assert "by notice 12/24 on EXF" in applied("XYZ,2024-05-01,EXF", header=header, status=1)


def test_installed_venue_can_have_earlier_notices(desk, old, write, tmp_path):
    (tmp_path / "own.yaml").write_text("id: Own\nextends: nasdaq\nnumber_format: 'CA-{YYYY}-{NNN}'\n")
    desk("add-venue", "own.yaml")
    table = write_table(tmp_path / "old", old("CA-2024-007", event=ANTICIPATED | {"venue": "own"}), old("ca-2024-9"))
    desk("earlier", table, "--venue", "own")
    assert "Already on the desk: 2" in desk("earlier", table, "--venue", "own").stderr
    assert "but the table is for nasdaq" in desk("earlier", table, "--venue", "nasdaq", status=1).stderr
    final = write(venue="own", number="next", follows="CA-2024-007")
    assert "CA-2024-010 waits" in desk("submit", final, "--as", "drafter").stderr
    assert "Draft the final" not in desk("agenda").stdout


@pytest.mark.parametrize("release", ["format-1", "format-2", "format-3"])
def test_desk_of_an_earlier_release_takes_earlier_notices_and_passes_the_audit(cli, old, tmp_path, release):
    (tmp_path / "desk").mkdir()
    shutil.copyfile(Path(tests.__file__).parent / "data" / release / "desk.sqlite3", tmp_path / "desk/desk.sqlite3")
    rows = old("1/13", "2013-05-06"), old("2/13", "2013-05-06", ANTICIPATED | {"ex_date": "2013-05-07", "series": None})
    cli("desk", "earlier", write_table(tmp_path / "old", *rows), "--venue", "nasdaq")
    cli("desk", "audit")
    cli("desk", "publish", "-o", "site", "--url", "https://example.com/n")
    assert json.loads((tmp_path / "site/index.json").read_text())["notices"][-1]["number"] == "1/13"
