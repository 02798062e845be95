"""A random history of one venue, with each notice calculated by noticegen and followed by the model."""

import csv
import datetime
import io
import json
import random
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import floor

from noticegen.core.calculation.calculate import calculate
from noticegen.core.values.findings import NoticeError
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.files import MemoryFiles
from tests.core.ledger.model import (
    SHARE_PRICE,
    CannotCarry,
    Contract,
    Event,
    Terms,
    right_holding,
    settlement_price,
)
from tests.samples import placeholder_isin

FIRST_DAY = datetime.date(2026, 7, 8)
CURRENCIES = {"nasdaq": "SEK", "eurex": "EUR", "hkex": "HKD", "occ": "USD"}
MONTHS = {"EXA": 6, "EXB": 9}
KINDS = {
    "nasdaq": ["factor", "factor", "factor", "split", "merger", "demerger", "close-out"],
    "eurex": ["factor", "factor", "factor", "factor", "split", "close-out"],
    "hkex": ["factor", "factor", "split"],
    "occ": ["split", "repayment", "reverse-split", "merger", "cash-in-lieu", "cash-in-lieu"],
}
FIGURES = {
    "factor": ["0.95", "0.9", "0.9437", "0.8812", "0.9999"],
    "split": ["2", "3", "4"],
    "reverse-split": ["1/3", "1/4", "2/7"],
    "merger": ["7/4", "2/3", "1.3275"],
    "demerger": ["1/5", "1/3"],
    "repayment": ["0.25", "0.13"],
    "cash-in-lieu": ["41.18", "5.33"],
    "close-out": ["12.50", "95.25"],
}


def text(figure):
    """Three decimals get a fourth, since 113.482 could also be read as thousands."""
    written = "" if figure is None else f"{Decimal(figure.numerator) / figure.denominator:f}"
    return written + "0" * (written[-4:-3] == ".")


def ticker(venue, terms):
    if venue == "occ":
        return f"{terms.root:6}27{terms.month:02}18C{int(terms.strike * 1000):08}"
    if venue != "nasdaq":
        return terms.root
    month = chr(ord("A" if terms.strike else "M") + terms.month - 1)
    return f"{terms.root}7{month}{text(terms.strike)}{' XYZQRSTUVW'[terms.marker]}".strip()


def deliverable(venue, terms):
    if venue != "occ":
        return " + ".join(f"{text(quantity)} {share}" for share, quantity in terms.basket)
    shares = [(share, quantity) for share, quantity in terms.basket if share != "USD"]
    parts = [f"{floor(quantity)} {share}" for share, quantity in shares if quantity >= 1]
    parts += [f"{text(amount)} USD" for name, amount in terms.basket if name == "USD"]
    parts += [f"cash for {text(quantity % 1)} {share}" for share, quantity in shares if quantity % 1]
    return " + ".join(parts)


def cells(venue, terms, isin):
    """Return the row that a table has for a contract."""
    row = {"ticker": ticker(venue, terms), "isin": isin or "", "size": text(terms.size)}
    row |= {"underlying": terms.share or terms.root, "deliverable": deliverable(venue, terms)}
    if venue in ("eurex", "hkex"):
        row |= {"kind": terms.kind, "expiry": f"2027-{terms.month:02}", "strike": text(terms.strike)}
    return row | ({"version": str(terms.marker)} if venue == "eurex" else {})


def table(rows):
    out = io.StringIO()
    writer = csv.DictWriter(out, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().encode()


def company(share):
    return {"name": f"Example {share}", "symbol": share}


def event_keys(event):
    new, held = event.figure.numerator, event.figure.denominator
    if event.company:
        return {"type": event.kind, "company": company(event.company), "new": new, "held": held}
    return {
        "factor": {"type": "stated-factor", "factor": text(event.figure), "reason": "a distribution"},
        "split": {"type": "split", "before": held, "after": new},
        "reverse-split": {"type": "split", "before": held, "after": new},
        "repayment": {"type": "capital-repayment", "amount": text(event.figure)},
        "cash-in-lieu": {"type": "cash-in-lieu", "amount": text(event.figure)},
        "close-out": {"type": "close-out", "reason": "a cash takeover"},
    }[event.kind]


@dataclass(eq=False)
class Action:
    """The events of one notice, and the notices that have gone out on them."""

    events: list
    tables: list
    """For each event, the contracts of its table, each with the terms and the ISIN that the table gives it."""
    numbers: list
    stage: str = "final"


@dataclass(frozen=True)
class Moment:
    """What members held once some notices had taken effect."""

    day: datetime.date
    notices: int
    held: dict


class History:
    def __init__(self, venue, seed):
        self.venue, self.chance, self.day = venue, random.Random(f"{venue} {seed}"), FIRST_DAY
        self.has_isins, self.serials = self.chance.random() < 0.5, count(1)
        self.files, self.results, self.story = {}, [], []
        self.contracts, self.events, self.actions, self.moments = [], [], [], []
        for share in MONTHS:
            self.list_standard_series(share)
        self.note_moment()
        for _ in range(self.chance.randint(4, 8)):
            self.step()

    def step(self):
        chance, is_same_day = self.chance, bool(self.results) and self.chance.random() < 0.2
        self.day += datetime.timedelta(0 if is_same_day else 7)
        standing = [action for action in self.actions if action.events[0].stands]
        steps = [self.adjust] * 4 + [self.correct, self.correct, self.reverse] * bool(standing)
        steps += [self.give_isins] * 2 * (self.has_isins and self.venue == "nasdaq" and bool(standing))
        if chance.choice(steps)(standing):
            self.note_moment()

    def note_moment(self):
        self.moments.append(Moment(self.day, len(self.results), self.held()))

    def held(self):
        return {contract: right_holding(self.venue, contract, self.events) for contract in self.contracts}

    def new_isin(self):
        return placeholder_isin(next(self.serials)) if self.has_isins else None

    def list_standard_series(self, share):
        live = {holding.terms for holding in self.held().values()}
        series = [("call", Fraction(80)), ("call", Fraction(40)) if self.venue == "occ" else ("future", None)]
        series += [("lepo", Fraction("0.01"))] * (self.venue == "eurex")
        for kind, strike in series:
            if (terms := Terms(share, kind, MONTHS[share], strike, share)) not in live:
                self.contracts.append(Contract(terms, self.new_isin(), len(self.events)))

    def new_event(self, share, held):
        """Return a random event that fits the contracts on this share, or None."""
        kind = self.chance.choice(KINDS[self.venue])
        event = Event(kind, share, Fraction(self.chance.choice(FIGURES[kind])), self.day)
        event.company = {"merger": "EXB", "demerger": "EXS"}.get(kind)
        event.listed = {contract: each.terms for contract, each in held.items() if each.terms}
        event.listed = {contract: terms for contract, terms in event.listed.items() if event.concerns(terms)}
        has_baskets = any(terms.basket for terms in event.listed.values())
        is_repeated = kind == "demerger" and any(earlier.kind == kind for earlier in self.events)
        if not event.listed or (event.company and share != "EXA") or is_repeated:
            return None
        if kind == "close-out" and has_baskets:
            return None
        if self.venue in ("occ", "hkex") and kind != "cash-in-lieu":
            keeps_root = self.venue == "occ" and kind in ("split", "repayment")
            roots = sorted({terms.root for terms in event.listed.values() if terms.basket or not keeps_root})
            event.roots = {root: f"{event.company or share}{next(self.serials)}" for root in roots}
        event.states_tickers = self.venue == "eurex" and kind == "factor" and self.chance.random() < 0.15
        return event

    def adjust(self, standing):
        before, events = self.held(), []
        shares = ["EXA", "EXA", "EXA", "EXB"] + ["EXS"] * any(event.company == "EXS" for event in self.events)
        for share in dict.fromkeys(self.chance.choices(shares, k=self.chance.choice([1, 1, 2]))):
            event = self.new_event(share, before)
            if event and not (events and (event.company or events[0].company or self.venue == "occ")):
                events.append(event)
        if not events:
            return False
        if self.chance.random() < 0.6:
            self.give_new_isins(events)
        # Of contracts that have become one, the table has the one that was listed last.
        tables = [{terms: (c, terms, before[c].isin) for c, terms in event.listed.items()} for event in events]
        self.events += events
        self.actions.append(Action(events, [list(rows.values()) for rows in tables], []))
        self.issue(self.actions[-1])
        for event in events:
            if event.share in MONTHS and event.kind not in ("merger", "close-out") and self.chance.random() < 0.4:
                self.list_standard_series(event.share)
        return True

    def give_new_isins(self, events):
        by_terms = {}
        for event in (event for event in events if event.kind not in ("close-out", "cash-in-lieu")):
            event.isins = {c: by_terms.setdefault(terms, self.new_isin()) for c, terms in event.listed.items()}

    def give_isins(self, standing):
        action = self.actions[-1]
        is_untouched = action in standing and action.numbers == [self.results[-1].notice.number]
        if not is_untouched or any(event.isins or event.kind == "close-out" for event in action.events):
            return False
        self.give_new_isins(action.events)
        action.stage = "new-series"
        self.issue(action, follows=action.numbers[-1])
        return True

    def correct(self, standing):
        action = self.chance.choice(standing)
        event = self.chance.choice(action.events)
        was = event.figure
        event.figure = Fraction(self.chance.choice([each for each in FIGURES[event.kind] if Fraction(each) != was]))
        if not (is_issued := self.amend(action, "corrects")):
            event.figure = was
        return is_issued

    def reverse(self, standing):
        action = self.chance.choice(standing)
        for event in action.events:
            event.stands = False
        is_issued = self.amend(action, "reverses", stage="cancellation")
        for event in action.events:
            event.stands = not is_issued
        return is_issued

    def refusal_due(self):
        """Return the texts of which the refusal must have one, or none if the notice must go out."""
        texts, right = [], {}
        for contract, was in self.moments[-1].held.items():
            try:
                now = right_holding(self.venue, contract, self.events)
            except CannotCarry as refusal:
                action = next(action for action in self.actions if refusal.event in action.events)
                texts.append(f"notice {action.numbers[-1]} ")
                continue
            if was.terms and right.setdefault(was.terms, now.terms) != now.terms:
                texts.append("became one")
        return texts

    def amend(self, action, link, **keys):
        numbers = [result.notice.number for result in self.results]
        endings = [".json"] * 3 + [".yaml"] * (len(numbers) < 4)
        since = [file_name(number) + self.chance.choice(endings) for number in numbers]
        keys |= {link: file_name(action.numbers[-1]) + ".yaml", "since": since, "reason": "A mistake."}
        due = self.refusal_due()
        if "became one" in due and any(all(c not in event.listed for event in self.events) for c in self.contracts):
            return False  # the ledger cannot know of a series that no notice has listed
        try:
            self.issue(action, effective_date=str(self.day), **keys)
        except NoticeError as error:
            assert any(words in str(error) for words in due), f"{error}\n{self}"
            self.story[-1] += " is refused"
            return False
        assert not due, f"The refusal {due} did not come.\n{self}"
        return True

    def issue(self, action, **keys):
        result = self.calculated(action, **keys)
        self.results.append(result)
        action.numbers.append(result.notice.number)
        self.files[file_name(result.notice.number) + ".json"] = json.dumps(result.to_dict()).encode()

    def calculated(self, action, **keys):
        serial = len(self.results) + 1
        number = {"nasdaq": "{}/26", "eurex": "{:03}/2026", "hkex": "{:03}/26", "occ": "{}"}[self.venue].format(serial)
        told = [(each.kind, each.share, str(each.figure), each.roots) for each in action.events]
        links = {key: value for key, value in keys.items() if key in ("corrects", "reverses", "follows")}
        self.story.append(f"{number} from {self.day}: {told} {links}")
        adjustments = [
            self.adjustment(event, rows, f"{serial}-{event.share}.csv", "reverses" in keys)
            for event, rows in zip(action.events, action.tables, strict=True)
        ]
        notice = {"venue": self.venue, "number": number, "date": str(self.day - datetime.timedelta(1))}
        notice |= {"stage": action.stage, "ex_date": str(action.events[0].ex_date), "adjustments": adjustments}
        name = file_name(number) + ".yaml"
        self.files[name] = json.dumps(notice | keys).encode()
        return calculate(read_notice(name, MemoryFiles(self.files)))

    def adjustment(self, event, listed, name, is_reversal):
        keys = {"underlying": company(event.share) | {"currency": CURRENCIES[self.venue]}, "event": event_keys(event)}
        if is_reversal:
            return keys
        rows = []
        for contract, terms, isin in listed:
            price = event.figure if event.kind == "close-out" else settlement_price(terms)
            row = cells(self.venue, terms, isin) | {"price": text(price), "new_isin": event.isins.get(contract) or ""}
            rows.append(row | ({"new_ticker": terms.root} if event.states_tickers else {}))
        self.files[name] = table(rows)
        keys |= {"series": name} | ({"new_symbol": event.roots} if event.roots else {})
        keys |= {"price": SHARE_PRICE} if self.venue == "eurex" and event.kind != "close-out" else {}
        return keys | ({"method": "basket", "new_symbol": f"{event.share}B"} if event.kind == "demerger" else {})

    def stale_notice(self):
        """Return a further notice on terms that a contract once had and that no contract has now, or None."""
        live = {ticker_and_terms(self.venue, each.terms) for each in self.moments[-1].held.values() if each.terms}
        former = [(c, each.terms, each.isin) for moment in self.moments for c, each in moment.held.items()]
        former = [row for row in former if row[1] and row[1].share and ticker_and_terms(self.venue, row[1]) not in live]
        if not former:
            return None
        row = self.chance.choice(former)
        self.day += datetime.timedelta(7)
        split = Event("split", row[1].share, Fraction(2), self.day)
        if self.venue == "hkex":
            split.roots = {row[1].root: f"{row[1].share}{next(self.serials)}"}
        return self.calculated(Action([split], [[row]], []))

    def __str__(self):
        return "\n".join(self.story)


def ticker_and_terms(venue, terms):
    return ticker(venue, terms), replace(terms, basket=())


def file_name(number):
    return number.replace("/", "-")
