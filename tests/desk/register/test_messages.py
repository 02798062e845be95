"""These tests load messages, and check which are about one event and which of those is the latest."""

import shutil
import sqlite3
from itertools import permutations
from pathlib import Path

import pytest

from noticegen.desk.opening import open_desk
from noticegen.desk.records import announcements
from noticegen.desk.register import messages
from noticegen.desk.store import log
from tests.desk.actions.test_announced import SPECIAL, dividend
from tests.market import ISIN, mt564, seev039, with_header


@pytest.fixture
def events_after(desk, tmp_path):
    """Gives a function that loads messages one by one on an empty desk, and describes each event that they make."""

    def events_after(*texts):
        with open_desk(tmp_path / "desk") as opened:
            opened.run("DELETE FROM messages")
            for text in texts:
                messages.load(opened, None, "nasdaq", {"message": text.encode()})
            return sorted(map(described, announcements.events_about(opened, "nasdaq", [ISIN], [])))

    return events_after


def described(event):
    if event.withdrawal:
        return "withdrawn"
    if event.latest.problem:
        return "not read"
    return "nothing" if event.latest.pays_nothing else " + ".join(each.text("amount") for each in event.latest.events)


def at(hour, text):
    return with_header(text, f"M{hour}", prepared=f"20240502{hour}0000")


FIRST = at(10, dividend("1,30"))
WITHDRAWAL = at(11, dividend("1,30", function="WITH"))


@pytest.mark.parametrize(
    ("texts", "events"),
    [
        ([FIRST, with_header(dividend("4,70", function="REPL"), "R", "M10")], ["NOK 4.70"]),
        ([FIRST, with_header(dividend("4,70", "C2", function="REPL"), "R", "M10")], ["NOK 4.70"]),
        ([FIRST, at(11, dividend("4,70", function="REPL")), at(12, dividend("1,30", function="REPL"))], ["NOK 1.30"]),
        ([FIRST, at(11, dividend("1,3", "C2")), at(12, dividend("4,70", function="REPL"))], ["NOK 4.70"]),
        ([FIRST, at(11, dividend(None, function="REPL"))], ["nothing"]),
        ([FIRST, at(11, dividend("4,7O", function="REPL"))], ["not read"]),
        ([FIRST, at(11, dividend("1,30", function="CANC"))], ["withdrawn"]),
        ([FIRST, at(11, dividend("1,3O", "C2", function="WITH"))], ["withdrawn"]),
        ([FIRST, WITHDRAWAL, at(12, dividend("2,", function="REPL"))], ["NOK 2"]),
        ([FIRST, WITHDRAWAL, at(12, dividend("2,", "C2"))], ["NOK 2"]),
        ([FIRST, WITHDRAWAL, at(12, dividend("2,O", function="REPL"))], ["withdrawn"]),
        ([FIRST, WITHDRAWAL, at(12, dividend("2,", "C2", "20241107"))], ["NOK 2", "withdrawn"]),
        ([FIRST, WITHDRAWAL, at(12, dividend("5,", "C2", details=SPECIAL))], ["NOK 5", "withdrawn"]),
        ([FIRST, at(11, mt564("SPLF", function="WITH").replace("//C1", "//C2"))], ["NOK 1.30", "withdrawn"]),
        ([dividend("1,30", "NONREF"), dividend("2,", "NONREF", "20241107")], ["NOK 1.30", "NOK 2"]),
    ],
    ids=range(15),
)
def test_events_are_the_same_in_any_order_of_loading(events_after, texts, events):
    for loaded in permutations(texts):
        assert events_after(*loaded) == events


@pytest.mark.parametrize("withdrawal", [seev039("DVCA"), seev039("DVCA", "PROC"), dividend("1,30", function="CANC")])
def test_message_that_is_loaded_again_does_not_revive_its_event(events_after, withdrawal):
    assert events_after(dividend("1,30"), withdrawal, dividend("1,30")) == ["withdrawn"]


def test_cancellation_that_an_earlier_release_could_not_read_is_a_withdrawal(tmp_path):
    (tmp_path / "old").mkdir()
    shutil.copy(Path(__file__).parents[2] / "data/format-3/desk.sqlite3", tmp_path / "old")
    with sqlite3.connect(tmp_path / "old/desk.sqlite3") as old:
        columns = "venue, isin, reference, terms, received_at, code, problem"
        problem = "CANC voids an earlier message. It does not call off the event."
        old.execute(f"INSERT INTO messages ({columns}) VALUES ('x', ?, 'C1', '{{}}', '', 'DVCA', ?)", (ISIN, problem))
    old.close()
    with open_desk(tmp_path / "old") as opened:
        assert list(map(described, announcements.events_about(opened, "x", [ISIN], []))) == ["withdrawn"]


def test_withdrawal_without_an_isin_is_joined_to_its_event_by_the_reference(events_after):
    nameless = seev039("DVCA").replace(f"<FinInstrmId><ISIN>{ISIN}</ISIN></FinInstrmId>", "")
    assert events_after(FIRST, nameless, nameless) == ["withdrawn"]


@pytest.mark.parametrize("written", [ISIN.lower(), f"{ISIN[:2]} {ISIN[2:]}"])
def test_message_belongs_to_its_share_however_the_isin_is_written(events_after, written):
    assert events_after(FIRST.replace(ISIN, written)) == ["NOK 1.30"]
    assert events_after(FIRST, WITHDRAWAL.replace(ISIN, written)) == ["withdrawn"]


def test_log_says_that_a_withdrawal_had_no_isin(events_after, tmp_path):
    events_after(seev039("DVCA").replace(f"<FinInstrmId><ISIN>{ISIN}</ISIN></FinInstrmId>", ""))
    with open_desk(tmp_path / "desk") as opened:
        line = log.in_words(log.history(opened, None)[-1])
    assert line == "Loaded announcements for nasdaq: 1 new, with withdrawals for a share without an ISIN"


def test_unread_event_on_a_monday_is_due_on_the_friday_before(desk, tmp_path):
    (tmp_path / "message.txt").write_text(dividend("4,7O", day="20350507"))
    desk("announcements", "message.txt", "--venue", "nasdaq", status=1)
    assert "2035-05-04" in desk("agenda").stdout
