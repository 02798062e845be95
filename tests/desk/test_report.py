"""The report lists the notices that were sent, and says whether each was on time."""

import csv
import datetime
import io
import time

import pytest

from noticegen.desk.store import log
from noticegen.web import create_app
from tests.desk.actions.conftest import Team
from tests.desk.issuing import issue
from tests.earlier import row, write_table
from tests.mail_server import report as delivery_report
from tests.samples import write_members
from tests.web.visiting import Visitor


@pytest.fixture
def at(monkeypatch):
    """Sets the time that the log gives its entries."""
    return lambda moment: monkeypatch.setattr(log, "now", lambda: moment)


@pytest.fixture(autouse=True)
def time_zone():
    with pytest.MonkeyPatch.context() as patch:

        def choose(zone):
            patch.setenv("TZ", zone)
            time.tzset()

        choose("UTC0")
        yield choose
    time.tzset()


@pytest.fixture
def team(desk, write, server):
    return Team(desk, write)


def report(desk, first="2024-01-01", last="2024-12-31"):
    return list(csv.DictReader(io.StringIO(desk("report", "--from", first, "--to", last).stdout)))


def outcomes(desk):
    return [(line["sent"], line["on_time"]) for line in report(desk)]


def test_each_sent_notice_has_a_row_with_its_deadline_and_times(desk, team, at, tmp_path):
    at("2024-05-06T15:00:00Z")
    team.submit()
    assert "2024-05-06  Overdue" in desk("agenda").stdout
    at("2024-05-06T16:00:00Z")
    desk("approve", 1, "--as", "reviewer")
    at("2024-05-06T17:00:00Z")
    team.send(1)
    at("2024-05-08T09:00:00Z")
    team.approved(corrects=1, price="86")
    assert [line["corrected"] for line in report(desk)] == ["no"]
    at("2024-05-09T08:00:00Z")
    team.send(2)
    desk("earlier", write_table(tmp_path, row(tmp_path, "90/23", "2024-01-02")), "--venue", "nasdaq")
    assert desk("report", "--from", "2024-01-01", "--to", "2024-05-09").stdout.splitlines() == [
        "number,kind,ex_date,due,submitted,approved,sent,on_time,corrected",
        "1/24,final,2024-05-07,2024-05-06,"
        "2024-05-06T15:00:00+00:00,2024-05-06T16:00:00+00:00,2024-05-06T17:00:00+00:00,yes,yes",
        "2/24,correction,2024-05-07,2024-05-08,"
        "2024-05-08T09:00:00+00:00,2024-05-08T09:00:00+00:00,2024-05-09T08:00:00+00:00,no,no",
    ]
    assert [line["number"] for line in report(desk, "2024-05-06", "2024-05-06")] == ["1/24"]
    assert report(desk, "2024-05-07", "2024-05-08") == []


def test_day_ends_at_midnight_in_the_machines_time_zone(desk, team, at, time_zone):
    at("2024-05-07T01:30:00Z")
    team.sent()
    assert outcomes(desk) == [("2024-05-07T01:30:00+00:00", "no")]
    time_zone("EDT4")
    assert outcomes(desk) == [("2024-05-06T21:30:00-04:00", "yes")]
    assert report(desk, "2024-05-07") == []


def test_notice_is_sent_when_the_last_firm_has_it(desk, team, server, at, tmp_path):
    at("2024-05-06T17:00:00Z")
    server.at_rcpt["firm2@example.com"] = ["550 No such user"]
    team.send(team.approved(), status=1)
    assert outcomes(desk) == [("", "no")]
    members = tmp_path / "members.csv"
    members.write_text(members.read_text().replace("Firm 2,firm2@", "Firm Two,right@"))
    desk("members", members)
    at("2024-05-07T07:00:00Z")
    team.send(1)
    assert outcomes(desk) == [("2024-05-07T07:00:00+00:00", "no")]
    assert len(report(desk, last="2024-05-06")) == 1


def test_late_joiners_and_copies_do_not_make_a_notice_late_but_a_bounce_does(desk, team, server, at, tmp_path):
    at("2024-05-06T17:00:00Z")
    team.sent()
    at("2024-06-01T10:00:00Z")
    desk("members", write_members(tmp_path, 4))
    for address in ("firm3@example.com", "firm1@example.com"):
        desk("send", 1, "--as", "drafter", "--to", address)
    assert outcomes(desk) == [("2024-05-06T17:00:00+00:00", "yes")]
    (tmp_path / "bounce").write_text(delivery_report(server.messages()[0]["Message-ID"]))
    desk("bounces", "bounce")
    assert outcomes(desk) == [("", "no")]
    desk("give-up", 1, "--as", "drafter", "--to", "firm0@example.com", "--reason", "Nobody answers.")
    assert outcomes(desk) == [("", "no")]


def test_on_time_is_blank_while_a_partly_sent_notice_can_still_be_in_time(desk, team, server):
    today = datetime.date.today()
    server.at_rcpt["firm2@example.com"] = ["550 No such user"]
    team.send(team.approved(stage="anticipated", date=str(today), ex_date=None, series=None), status=1)
    [line] = report(desk, today, today)
    assert [line[column] for column in ("kind", "ex_date", "due", "sent", "on_time")] == [
        "anticipated", "", str(today), "", ""
    ]  # fmt: skip


def test_browser_gives_the_same_report_and_a_number_is_no_formula(desk, server, write, at, time_zone, tmp_path):
    time_zone("CEST-2")
    at("2024-05-06T17:00:00Z")
    issue(desk, write(number="=SUM(1)"))
    assert report(desk)[0]["number"] == "'=SUM(1)"
    desk("add-user", "audrey", "--role", "auditor")
    auditor = Visitor(create_app(tmp_path / "desk"), "audrey")
    period = "/report?from=2024-05-01&to=2024-05-31"
    assert "Notices: 1. Late: 0." in auditor.get(period).text
    assert "2024-05-06 19:00:00+02:00" in auditor.get(period).text
    printed = desk("report", "--from", "2024-05-01", "--to", "2024-05-31").stdout
    assert auditor.get(f"{period}&download=csv").text == printed
    assert "From: &#34;soon&#34;" in auditor.get("/report?from=soon").text
    assert "Swap the dates" in desk("report", "--from", "2024-05-31", "--to", "2024-05-01", status=1).stderr
