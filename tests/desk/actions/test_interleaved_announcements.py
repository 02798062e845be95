"""Announcements are loaded between the desk's random steps, in any order and any number of times."""

from dataclasses import dataclass
from itertools import takewhile

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from noticegen.desk.actions.hold import WorkflowStep
from noticegen.desk.actions.holds import holds_of
from noticegen.desk.actions.inbox import Inbox
from noticegen.desk.records import announcements, notices
from noticegen.desk.register import messages
from tests.desk.actions.test_interleaving import FIRMS, Desk, run_histories
from tests.market import ISIN, OTHER_ISIN, mt564

WITHDRAWALS = ("WITH", "CANC")


@dataclass(frozen=True)
class Message:
    """One message on the notices' dividend. An amount of None says that nothing is paid."""

    hour: int
    function: str
    amount: str | None

    def text(self, is_linked):
        """Return the message as MT564. It has a time of preparation, and may link to the one before."""
        rate = f":92F::GRSS//NOK{self.amount}," if self.amount else ":92K::GRSS//NILP"
        order = f":98C::PREP//20240501{self.hour:02}0000"
        if is_linked:
            order = f":16R:LINK\r\n:20C::PREV//M{self.hour - 1}\r\n:16S:LINK\r\n{order}"
        text = mt564("DVCA", rate, function=self.function)
        return text.replace(":16S:GENL", f":20C::SEME//M{self.hour}\r\n{order}\r\n:16S:GENL")


def other_event(reference, code, rate, day="20240507", isin=ISIN):
    for function in ("NEWM", *WITHDRAWALS):
        text = mt564(code, rate, function=function, details=f":98A::XDTE//{day}")
        yield text.replace("//C1", f"//{reference}").replace(ISIN, isin)


OTHER_MESSAGES = [
    *other_event("C2", "DVCA", ":92F::GRSS//NOK9,", day="20241107"),
    *other_event("C3", "SPLF", ":92D::NEWO//2,/1,"),
    *other_event("C1", "DVCA", ":92F::GRSS//NOK9,", isin=OTHER_ISIN),
]
LATER_MESSAGES = st.lists(
    st.tuples(st.sampled_from(["REPL", "REPL", "REPL", *WITHDRAWALS]), st.sampled_from(["2", "3", "2", "3", None])),
    min_size=1,
    max_size=4,
)


class DeskWithAnnouncements(Desk):
    @initialize(amount=st.sampled_from(["2", "3"]), later=LATER_MESSAGES)
    def write_the_messages(self, amount, later):
        self.written = [Message(hour, *fields) for hour, fields in enumerate([("NEWM", amount), *later], 1)]
        self.loaded, self.dismissed = {}, set()

    def load(self, text):
        return messages.load(self.desk, None, "nasdaq", {"messages.txt": text.encode()}).ids[0]

    @rule(data=st.data())
    def load_some_messages(self, data):
        for message in data.draw(st.lists(st.sampled_from(self.written), min_size=1, max_size=2)):
            self.loaded[message] = self.load(message.text(is_linked=message.hour % 3 == 0))

    @rule(text=st.sampled_from(OTHER_MESSAGES))
    def load_a_message_on_another_event(self, text):
        self.load(text)

    def message_against(self, notice):
        """Return the message that must put a notice on hold, by the rules as the manual words them."""
        oldest_first = sorted(self.loaded, key=lambda message: message.hour)
        last_withdrawals = list(takewhile(lambda message: message.function in WITHDRAWALS, reversed(oldest_first)))
        withdrawal = next((message for message in last_withdrawals if message not in self.dismissed), None)
        terms = [message for message in oldest_first if message.function not in WITHDRAWALS]
        latest = terms[-1] if terms and terms[-1] not in self.dismissed else None
        agrees = latest and latest.amount == self.submitted[notice].amount
        if self.submitted[notice].stage != "cancellation":
            return withdrawal or (None if agrees else latest)
        was_withdrawn = any(
            message.function in WITHDRAWALS and message not in self.dismissed for message in oldest_first
        )
        has_begun = notice in self.received(FIRMS[0])
        return latest if was_withdrawn and agrees and not (withdrawal or has_begun) else None

    def dismiss(self, message):
        announcements.dismiss(self.desk, self.users["reviewer"], self.loaded[message], "It is mistaken.")
        self.dismissed.add(message)
        if message.function in WITHDRAWALS:
            self.dismissed |= {other for other in self.loaded if other.function in WITHDRAWALS}

    @precondition(lambda self: self.submitted)
    @rule(data=st.data())
    def dismiss_what_holds_a_notice(self, data):
        if message := self.message_against(self.pick(data)):
            self.dismiss(message)

    def deliver(self, notice, deferred=()):
        is_against, before = self.message_against(notice), len(self.server.envelopes)
        went = super().deliver(notice, deferred)
        assert not (is_against and self.server.envelopes[before:])
        return went

    def lift_holds(self, notice):
        """Try to send before each dismissal, since the random steps seldom send a notice that a message is against."""
        while message := self.message_against(notice):
            assert not self.deliver(notice)
            self.dismiss(message)
        super().lift_holds(notice)

    @invariant()
    def only_the_latest_message_on_its_own_event_holds_a_notice(self):
        for notice in self.submitted:
            found = holds_of(self.desk, notice)
            if notices.notice(self.desk, notice).state != "sent" and not any(
                hold.stops == WorkflowStep.SUBMISSION for hold in found
            ):
                holding, expected = (
                    [hold.announcement for hold in found if hold.announcement],
                    self.message_against(notice),
                )
                assert holding == ([self.loaded[expected]] if expected else [])
                for message in holding:
                    entry = Inbox().entry(self.desk, announcements.event_of(self.desk, message))
                    assert entry.message.id == message
                    assert notice in [held.id for held in entry.notices_on_hold]


def test_nothing_goes_out_against_the_latest_announcement_and_nothing_else_is_held(server, tmp_path, monkeypatch):
    run_histories(DeskWithAnnouncements, server, tmp_path, monkeypatch)
