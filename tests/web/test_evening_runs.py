"""The evening, run more than once and with messages that change, from the board and from the command line."""

import datetime
import io
import threading

import pytest
from bs4 import BeautifulSoup

from noticegen.desk.register import submission
from tests.desk.actions.conftest import Team
from tests.desk.actions.test_announced import dividend
from tests.desk.actions.test_contracts import CURRENT
from tests.market import ISIN, LIST, OTHER_ISIN, mt564, with_header
from tests.samples import event, placeholder_isin

FJORD = with_header(dividend("2,"), "A")
SUND = mt564("DVCA", ":92F::GRSS//DKK18,").replace(ISIN, OTHER_ISIN)
SUND_REPAYS = SUND.replace("DVCA", "CAPD")
INDICATIVE = mt564("DVCA", ":92H::GRSS//NOK2,/INDI")
ISINS = "new_ticker,new_isin\n" + "".join(
    f"{ticker},{placeholder_isin(70 + number)}\n" for number, ticker in enumerate(("EXF4L78.13X", "EXF4XX"))
)
AT_85_50, AT_80, SUND_AT_900 = "0.9766082", "0.9750000", "0.9800000"  # 83.50 / 85.50, 78 / 80 and 882 / 900


def prices(**by_symbol):
    return "underlying,date,price\n" + "".join(f"{symbol},2024-05-06,{price}\n" for symbol, price in by_symbol.items())


@pytest.fixture
def team(desk, write, server, tmp_path, monkeypatch):
    """A desk with a list, on the evening of 6 May 2024."""

    class Evening(datetime.date):
        today = classmethod(lambda _: datetime.date(2024, 5, 6))

    for module in ("cli.desk_market", "desk.register.conflicts", "desk.register.evening_drafts"):
        monkeypatch.setattr(f"noticegen.{module}.datetime", type("Clock", (), {"date": Evening}))
    (tmp_path / "contacts.yaml").write_text("id: nasdaq\nextends: nasdaq\ncontacts: {email: desk@example.com}\n")
    (tmp_path / "list.csv").write_text(LIST)
    desk("add-venue", "contacts.yaml")
    desk("instruments", "list.csv", "--venue", "nasdaq")
    yield Team(desk, write)
    desk("audit")


@pytest.fixture
def drafter(team, visitor):
    return visitor("drafter")


@pytest.fixture
def command(team, tmp_path):
    def command(text, *options, key="prices", status=0):
        (tmp_path / "table.csv").write_text(text)
        arguments = (f"--{key}", "table.csv", "--venue", "nasdaq", "--as", "drafter", *options)
        return team.desk("evening", *arguments, status=status)

    return command


def announce(visitor, *texts, path="/announcements", **fields):
    return visitor.post(path, venue="nasdaq", messages=[(io.BytesIO("\n".join(texts).encode()), "day.txt")], **fields)


def run(visitor, text, key="prices"):
    return visitor.post("/evening", venue="nasdaq", **{key: (io.BytesIO(text.encode()), f"{key}.csv")})


def drafts(visitor):
    links = BeautifulSoup(visitor.get("/").text, "html.parser").select("a[href^='/drafts/']:not([href$=new])")
    return sorted(link["href"] for link in links)


def preview(visitor):
    return "".join(visitor.get(f"{path}/preview").text for path in drafts(visitor))


def test_replacement_counts_although_it_is_filed_first(team, drafter, command):
    announce(drafter, with_header(dividend("4,70", function="REPL"), "B", "A"), FJORD)
    command(prices(EXF="85.50"))
    assert "0.9450292" in team.desk("show", 1).stdout  # 80.80 / 85.50


@pytest.mark.parametrize("unconfirmed", [INDICATIVE, with_header(dividend("2,"), status="PREU")], ids=["INDI", "PREU"])
def test_anticipated_notice_is_not_made_final_until_a_message_confirms_it(team, drafter, command, unconfirmed):
    announce(drafter, unconfirmed)
    team.sent(stage="anticipated", **CURRENT)
    assert "Load the message that confirms it" in command(prices(EXF="85.50"), status=1).stderr
    announce(drafter, dividend("2,", function="REPL"))
    assert command(prices(EXF="85.50")).stdout.split() == ["2"]


def test_notice_that_awaits_confirmation_is_left_out_although_its_message_was_never_filed(team, command):
    team.sent(stage="anticipated", subject_to="confirmation of the indicative amount, which is awaited", **CURRENT)
    assert "only indicative" in command(prices(EXF="85.50"), status=1).stderr


def test_final_notice_waits_for_the_update_that_has_the_new_amount(team, drafter, command):
    team.sent(stage="anticipated", **CURRENT)
    announce(drafter, dividend("2,5"))
    update = {"updates": "1.yaml", "reason": "It was raised.", "event": event("dividend", amount="2.5")}
    team.submit(stage="anticipated", **CURRENT | update)
    assert "send or withdraw the update 2/24 first" in command(prices(EXF="85.50"), status=1).stderr


@pytest.mark.parametrize("was_cancelled", [False, True])
def test_event_that_is_withdrawn_and_announced_under_a_new_reference_is_drafted(team, drafter, command, was_cancelled):
    announce(drafter, FJORD)
    if was_cancelled:
        team.sent(stage="cancellation", follows=team.sent(stage="anticipated", **CURRENT), **CURRENT)
    announce(drafter, dividend("2,", function="WITH"))
    assert command(prices(EXF="85.50")).stdout == ""
    announce(drafter, dividend("2,5", "C2"))
    notice = command(prices(EXF="85.50")).stdout.strip()
    assert "0.9707602" in team.desk("show", notice).stdout  # 83.00 / 85.50
    assert team.shown(notice)["holds"] == []


def test_dividend_of_nothing_does_not_spoil_the_days_notice(team, drafter, command):
    announce(drafter, FJORD, SUND, dividend(None, function="REPL"))
    command(prices(EXF="85.50", EXD="900"))
    shown = team.desk("show", 1).stdout
    assert SUND_AT_900 in shown
    assert "Fjord" not in shown


def test_event_whose_latest_message_cannot_be_read_is_named(drafter, command):
    announce(drafter, FJORD, dividend("4,7O", function="REPL"))
    outcome = command(prices(EXF="85.50"), status=1)
    assert "Left out: Example Fjord ASA: its announcement could not be read" in outcome.stderr
    assert outcome.stdout == ""


def test_corrected_price_file_renews_the_draft_and_an_old_tab_cannot_undo_that(drafter, visitor):
    announce(drafter, FJORD)
    run(drafter, prices(EXF="85.50"))
    (path,) = drafts(drafter)
    old_tab = drafter.get(path)
    run(drafter, prices(EXF="80"))
    assert drafts(drafter) == [path]
    assert drafter.change(old_tab, action="autosave").status_code == 409
    assert AT_80 in preview(drafter)
    run(visitor("both"), prices(EXF="85.50"))
    assert len(drafts(drafter)) == 1
    assert AT_85_50 in preview(drafter)


def test_draft_that_was_worked_on_is_kept_and_says_that_the_price_differs(drafter):
    announce(drafter, FJORD)
    run(drafter, prices(EXF="85.50"))
    (path,) = drafts(drafter)
    drafter.change(drafter.get(path), {"record_date": "2024-05-08"})
    difference = "The cum price of Example Fjord ASA, 85.50, differs from 80 in prices.csv."
    assert difference in run(drafter, prices(EXF="80")).text
    assert drafts(drafter) == [path]
    assert difference in drafter.get(path).text


def test_corrected_price_file_names_the_submitted_notice_that_has_the_old_price(team, drafter, command):
    announce(drafter, FJORD)
    command(prices(EXF="85.50"))
    command(prices(EXF="85.5"))
    assert "85.50, differs from 80 in table.csv. Revise" in command(prices(EXF="80"), status=1).stderr


def test_second_run_into_a_folder_keeps_the_files_of_the_first(drafter, command, tmp_path):
    announce(drafter, FJORD)
    for price in ("85.50", "80"):
        command(prices(EXF=price), "-o", "out")
    assert [(tmp_path / f"out/{run}/table.csv").read_text().split(",")[-1] for run in (1, 2)] == ["85.50\n", "80\n"]


@pytest.mark.parametrize("second", [SUND, SUND_REPAYS], ids=["one draft", "two drafts"])
def test_file_with_only_some_prices_keeps_the_others(team, drafter, second):
    announce(drafter, FJORD, second)
    run(drafter, prices(EXF="85.50", EXD="900"))
    paths = drafts(drafter)
    for text in (prices(EXF="80"), prices(EXD=""), "underlying,date,price\nEXF,2024-05-03,70\n"):
        run(drafter, text)
        assert drafts(drafter) == paths
        assert AT_80 in preview(drafter)
        assert SUND_AT_900 in preview(drafter)
    assert "now waits for a reviewer" in drafter.change(drafter.get(paths[-1]), action="submit").text
    assert SUND_AT_900 in team.desk("show", 1).stdout


def test_second_run_takes_a_changed_amount_and_drops_a_withdrawn_event(drafter):
    announce(drafter, FJORD, SUND)
    run(drafter, prices(EXF="85.50", EXD="900"))
    announce(drafter, dividend("2,5", function="REPL"), SUND.replace("NEWM", "WITH"))
    run(drafter, prices(EXF="85.50", EXD="900"))
    assert "0.9707602" in preview(drafter)
    assert "Sund" not in preview(drafter)


def test_links_open_the_draft_that_the_evening_has_made(team, drafter):
    announce(drafter, SUND_REPAYS)
    team.sent(stage="anticipated", **CURRENT)
    run(drafter, prices(EXF="85.50", EXD="900"))
    opened = [drafter.post("/announcements/draft", messages="1"), drafter.post("/drafts/from/1", purpose="final")]
    assert sorted(page.request.path for page in opened) == drafts(drafter)
    assert len(drafts(drafter)) == 2


@pytest.fixture
def awaiting_isins(team, drafter, command):
    announce(drafter, FJORD)
    command(prices(EXF="85.50"))
    team.desk("approve", 1, "--as", "reviewer")
    team.send(1)


def test_run_that_another_overtakes_does_not_double_the_new_series(team, command, awaiting_isins, monkeypatch):
    submit = submission.submit

    def submit_after_another_run(*arguments, **keys):
        monkeypatch.setattr(submission, "submit", submit)
        command(ISINS, key="isins")
        return submit(*arguments, **keys)

    monkeypatch.setattr(submission, "submit", submit_after_another_run)
    assert "has been submitted with these new series already" in command(ISINS, key="isins").stderr
    team.desk("show", 2)
    team.desk("show", 3, status=1)


def test_two_runs_at_once_on_the_board_give_one_draft_and_one_notice(drafter, visitor, command, awaiting_isins):
    runs = [threading.Thread(target=run, args=(each, ISINS, "isins")) for each in (drafter, visitor("drafter"))]
    for thread in runs:
        thread.start()
    for thread in runs:
        thread.join()
    (path,) = drafts(drafter)
    assert "keeps the earlier file" in run(drafter, ISINS.rpartition("EXF4XX")[0], "isins").text
    assert placeholder_isin(71) in preview(drafter)
    command(ISINS, key="isins")
    assert "with these new series already" in drafter.change(drafter.get(path), action="submit").text


def test_busy_days_file_is_taken_by_both_pages(drafter):
    day = [dividend("2,").replace(ISIN, placeholder_isin(number)) for number in range(51)]
    assert "51 new" in announce(drafter, *day).text
    assert "Drafts started: 51." in announce(drafter, *day, path="/drafts/new", message="yes").text


def test_message_that_cannot_be_read_does_not_keep_a_withdrawal_from_being_filed(team, drafter):
    notice = team.approved(underlying={"isin": ISIN})
    day = (SUND.replace("DKK18,", "DKK1B,"), dividend("2,", function="CANC"))
    assert "is not understood" in announce(drafter, *day, path="/drafts/new", message="yes").text
    assert "not read" in team.desk("announcements").stdout
    assert "is held" in team.send(notice, status=1)
