"""Several people work on one action in any order. What the firms have in their mailboxes must stay consistent."""

import itertools
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass, replace

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from noticegen import NoticeError
from noticegen.desk.actions.overview import overview
from noticegen.desk.mail import delivering, sending
from noticegen.desk.mail.message import Sender
from noticegen.desk.mail.smtp import Server
from noticegen.desk.opening import open_desk
from noticegen.desk.records import accounts, notices
from noticegen.desk.register import review, submission
from noticegen.desk.store.audit import audit
from noticegen.reading.files import DiskFiles
from noticegen.rendering import FORMATS
from tests.market import ISIN
from tests.samples import event, placeholder_isin, write_event

FIRMS = [f"firm{number}@example.com" for number in range(3)]
TABLES = {
    "options": f"ticker,new isin\nEXF4L80,{placeholder_isin(1)}\n",
    "gross": f"ticker,new isin\nEXF4X,{placeholder_isin(2)}\n",
}
PRODUCTS = {"options": {"products": "options"}, "gross": {"method": "reduction", "products": "gross return futures"}}


@dataclass(frozen=True)
class NoticeTerms:
    stage: str
    products: str
    amount: str
    follows: int | None = None
    corrects: int | None = None


NOTICE_TERMS = st.builds(
    NoticeTerms,
    st.sampled_from(["final", "new-series", "cancellation", "new-series", "anticipated"]),
    st.sampled_from(["options", "options", "gross"]),
    st.sampled_from(["2", "3"]),
)


class Desk(RuleBasedStateMachine):
    def __init__(self, empty, folder, server):
        super().__init__()
        self.folder, self.server, self.submitted = folder, server, {}
        self.desk = open_desk(shutil.copytree(empty, folder))
        self.users = {user.name: user for user in accounts.users(self.desk)}
        server.envelopes.clear()

    def teardown(self):
        with self.desk:
            audit(self.desk)

    def attempt(self, action, name, *arguments):
        with suppress(NoticeError):
            action(self.desk, self.users[name], *arguments)
            return True

    def submit_terms(self, terms, number, name="drafter"):
        keys = {"stage": terms.stage, "event": event("dividend", amount=terms.amount), **PRODUCTS[terms.products]}
        keys |= {"number": f"{number}/24", "follows": terms.follows and f"{terms.follows}/24"}
        keys |= {"corrects": terms.corrects and f"{terms.corrects}.yaml", "accept": {"unused-key": "A test."}}
        keys["underlying"] = {"isin": ISIN}
        keys["reason"] = "A reason." if terms.corrects or terms.stage == "cancellation" else None
        path = write_event(self.folder, TABLES[terms.products], name="new.yaml", **keys)
        revises = number if number in self.submitted else None
        if self.attempt(submission.submit, name, path.name, DiskFiles(self.folder), revises):
            path.replace(self.folder / f"{number}.yaml")
            self.submitted[number] = terms
            return True

    def pick(self, data, *states):
        fitting = [one for one in self.submitted if not states or notices.notice(self.desk, one).state in states]
        return data.draw(st.sampled_from(fitting[::-1])) if fitting else None

    def related(self, data, terms):
        how, other = data.draw(st.sampled_from(["follows", "corrects", None])), self.pick(data)
        if how == "corrects" and other:
            return replace(self.submitted[other], amount=terms.amount, corrects=other)
        return replace(terms, follows=other if how or terms.stage == "cancellation" else None)

    @rule(data=st.data(), terms=NOTICE_TERMS, approved=st.booleans())
    def submit(self, data, terms, approved):
        if self.submit_terms(self.related(data, terms), number := len(self.submitted) + 1) and approved:
            self.attempt(review.approve, "reviewer", number)

    @precondition(lambda self: self.submitted)
    @rule(
        data=st.data(),
        terms=NOTICE_TERMS,
        step=st.sampled_from(["approve", "approve", "revise", "withdraw", "take back"]),
    )
    def handle(self, data, terms, step):
        notice, name = self.pick(data), data.draw(st.sampled_from(["reviewer", "both"]))
        if step == "revise":
            self.submit_terms(replace(self.submitted[notice], amount=terms.amount), notice, "both")
        elif step == "approve":
            self.attempt(review.approve, name, notice)
        else:
            self.attempt(review.withdraw if step == "withdraw" else review.reject, name, notice, "A reason.")

    def deliver(self, notice, deferred=()):
        self.server.at_rcpt.clear()
        self.server.at_rcpt.update({firm: ["450 Not now"] for firm in deferred})
        must_wait, before = self.waits_for(notice), len(self.server.envelopes)
        went = self.attempt(sending.send, "drafter", notice, Server.from_environment(), Sender.from_environment())
        assert not (must_wait and self.server.envelopes[before:])
        return went

    def waits_for(self, notice):
        """The notices that must hold it, by the rules as the manual words them."""
        terms, had = self.submitted[notice], self.received(FIRMS[0])
        states = {other: notices.notice(self.desk, other).state for other in self.submitted}
        withdrawn = [other for other in (terms.follows, terms.corrects) if states.get(other) == "withdrawn"]
        found = [] if notice in had else withdrawn
        for number, other in self.submitted.items() if terms.stage != "cancellation" else ():
            is_waiting = number != notice and number not in had and states[number] != "withdrawn"
            corrects_it = other.corrects == notice or (other.corrects and not terms.corrects)
            if is_waiting and (other.stage == "cancellation" or (corrects_it and other.products == terms.products)):
                found.append(number)
        return found

    def lift_holds(self, notice):
        """Each names the notice to withdraw, and none is there without cause."""
        held = overview(self.desk, notice).holds
        assert sorted(hold.other.id for hold in held) == self.waits_for(notice)
        for hold in held:
            assert f"withdraw {hold.other.number}" in hold.remedy
            assert self.attempt(review.withdraw, "drafter", hold.other.id, "It is in the way.")

    @precondition(lambda self: self.submitted)
    @rule(data=st.data(), deferred=st.sets(st.sampled_from(FIRMS[1:])))
    def send(self, data, deferred):
        if notice := self.pick(data, "approved", "sending"):
            self.deliver(notice, deferred)

    @rule(terms=NOTICE_TERMS)
    def valid_notice_goes_out(self, terms):
        """Whatever went before, the last word can be corrected, cancelled or reinstated."""
        order, number = self.received(FIRMS[0]), len(self.submitted) + 1
        if not order:
            terms = replace(terms, stage="anticipated")
        elif self.submitted[order[-1]].stage == "cancellation":
            terms = replace(terms, stage="final", follows=order[-1])
        elif terms.stage == "cancellation":
            terms = replace(terms, follows=order[-1])
        else:
            terms = replace(self.submitted[order[-1]], amount=terms.amount, corrects=order[-1])
        if terms.follows and notices.notice(self.desk, terms.follows).state == "withdrawn":
            terms = replace(terms, follows=None)
        assert self.submit_terms(terms, number)
        assert self.attempt(review.approve, "reviewer", number)
        self.lift_holds(number)
        assert self.deliver(number)

    def received(self, firm):
        mail = (envelope.content for envelope in self.server.envelopes if envelope.rcpt_tos == [firm])
        return [int(re.search(rb'filename="nasdaq-(\d+)-24', content)[1]) for content in mail]

    def descends(self, notice, ancestor, passed=()):
        parents = {self.submitted[notice].follows, self.submitted[notice].corrects} - {None, *passed}
        return ancestor in parents or any(self.descends(one, ancestor, (*passed, notice)) for one in parents)

    @invariant()
    def members_have_one_adjustment_for_each_product(self):
        """The first firm gets every notice, so its mailbox has the order in which they began."""
        order, held = self.received(FIRMS[0]), {}
        for position, notice in enumerate(order):
            terms, before = self.submitted[notice], order[:position]
            assert all(self.descends(notice, one) for one in before if self.submitted[one].stage == "cancellation")
            assert all(self.submitted[one].corrects not in (notice, terms.corrects or 0) for one in before)
            if terms.stage == "cancellation":
                held = {}
            elif terms.stage != "anticipated":
                last = held.get(terms.products)
                assert not last or self.submitted[last].amount == terms.amount or terms.corrects == last
                held[terms.products] = notice
        for firm in FIRMS[1:]:
            # What comes late must not take a firm back to something that a notice before it had replaced.
            for first, second in itertools.combinations(self.received(firm), 2):
                if order.index(second) < order.index(first):
                    one, other = self.submitted[first], self.submitted[second]
                    assert one.corrects != second
                    assert "cancellation" not in (one.stage, other.stage)
                    if one.products == other.products and "anticipated" not in (one.stage, other.stage):
                        assert one.amount == other.amount


def run_histories(machine, server, tmp_path, monkeypatch):
    # Typesetting would take nine tenths of the time, and no rule reads the PDF.
    monkeypatch.setattr(submission, "FORMATS", {"json": FORMATS["json"], "md": FORMATS["pdf"]})
    monkeypatch.setattr(submission, "_issued_as", lambda desk, files, name: None)
    monkeypatch.setattr(delivering, "WAITS", ())
    folders = (tmp_path / f"run-{number}" for number in itertools.count())
    run_state_machine_as_test(
        lambda: machine(tmp_path / "desk", next(folders), server),
        settings=settings(max_examples=25, stateful_step_count=18, phases=[Phase.generate]),
    )


def test_members_never_have_notices_that_contradict_each_other(server, tmp_path, monkeypatch):
    run_histories(Desk, server, tmp_path, monkeypatch)
