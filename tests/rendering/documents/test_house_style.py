"""The rules of wording that hold for every notice, tried on all the examples and on the cases that those lack."""

import re
from collections import Counter
from functools import cache

import pytest
from babel.numbers import get_currency_precision, is_currency
from bs4 import BeautifulSoup

from tests.samples import NOTICES, SEA, calculated, event, rendered, text_of

EXAMPLES = sorted(path.stem for path in NOTICES.glob("*.yaml"))
LAYOUTS = pytest.mark.parametrize("venue", ["lse", "nasdaq"])
ANTICIPATED = {"stage": "anticipated", "price": None, "series": None, "sizes": None}
BASKET = "EXFB4L80X,100,EXFB,100 EXF + 33.34 EXS"


@cache
def example(name):
    result = calculated(NOTICES / f"{name}.yaml")
    return result, BeautifulSoup(rendered(result, "html"), "html.parser").main


def breaches(find):
    """Return what `find` finds in each example, given its result and its page."""
    return {name: found for name in EXAMPLES if (found := find(*example(name)))}


def sentences_in(page):
    paragraphs = (
        each.text for each in page.select("p:not(.formula), .watch li") if not each.find_parent(class_="annex")
    )
    return [sentence for text in paragraphs for sentence in re.findall(r"\S.*?\.(?= [A-Z]|\s*$)", text)]


def test_no_example_says_before_rounding():
    assert breaches(lambda result, page: "before rounding" in page.text) == {}
    assert "The number of shares per contract will increase." in example("nasdaq-39-17")[1].text


def test_no_example_states_a_conditional_adjustment_as_certain():
    def certainties(result, page):
        is_conditional = any(each.subject_to for each in result.notice.adjustments) or "is due only if" in page.text
        if not (is_conditional and result.notice.kind.is_anticipated):
            return []
        claims = r"outstanding|decrease|increase|take the place|new ISIN|New ISINs|expire early|Adjusted series"
        blocks = [each.text for each in page.select("p, li") if re.search(claims, each.text)]
        assert blocks
        return [text for text in blocks if not re.search(r"\b(If|In that case)\b", re.split(claims, text)[0])]

    assert breaches(certainties) == {}


def test_conditional_notice_does_not_promise_figures():
    assert "The outcome, and any final figures, will be published" in example("offer")[1].text
    assert "The outcome, and any settlement values, will be published" in example("cash-offer")[1].text
    assert "The final figures will be published" in example("nasdaq-39-17")[1].text


@pytest.mark.parametrize(
    ("rows", "keys", "said"),
    [
        ([BASKET], {}, ["EXFB (Y) now delivers 100 shares in EXF and NOK 4017.47 in cash."]),
        ([BASKET], {"date": "2024-04-30"}, ["EXFB (Y) will then deliver 100 shares in EXF and NOK 4017.47 in cash."]),
        ([BASKET, "EXFB4L90X,100,EXFB,100 EXF + 20 EXS"], {}, []),
    ],
    ids=["done", "ahead", "series differ"],
)
def test_cash_takeover_says_what_the_basket_delivers_where_that_holds_for_each_contract(write, rows, keys, said):
    takeover = {"type": "cash-takeover-in-basket", "company": "Example Holdings", "cash": "120.50"}
    table = "\n".join(["ticker,size,underlying,deliverable", *rows])
    text = text_of(calculated(write(table, underlying=SEA, event=takeover, price=None, sizes=None, **keys)), "html")
    assert re.findall(r"Each contract on the basket (.*? in cash\.)", text) == said


@LAYOUTS
def test_condition_opens_the_action_and_the_effects(write, venue):
    text = text_of(calculated(write(venue=venue, subject_to="a vote", **ANTICIPATED)), "html")
    assert re.search("If the condition above is met, (all outstanding|NASDAQ Derivatives Markets will)", text)
    assert re.search(r"If an adjustment is made, exercise(, forward)? and futures prices will decrease\.", text)
    assert "If " not in text_of(calculated(write(venue=venue, **ANTICIPATED)), "html")


def test_every_amount_in_the_examples_has_its_currencys_decimals():
    def short_amounts(result, page):
        amounts = re.findall(r"\b([A-Z]{3}) ([0-9]+(?:\.[0-9]+)?)\b", page.text)
        for table in page.select(".series table"):
            currency = result.notice.adjustments[0].underlying.currency
            for number, heading in enumerate(table.select("th"), 1):
                if re.search("(?i)price|strike|value|equalisation|cash", heading.text):
                    amounts += [(currency, cell.text) for cell in table.select(f"td:nth-child({number})")]
        known = [(code, figure) for code, figure in amounts if is_currency(code) and figure != "–"]
        return [
            (code, figure) for code, figure in known if len(figure.partition(".")[2]) < get_currency_precision(code)
        ]

    assert breaches(short_amounts) == {}


def test_no_example_has_a_sentence_twice():
    def repeated(result, page):
        # Each section names the markers of its own series.
        counts = Counter(sentence for sentence in sentences_in(page) if not sentence.startswith("Adjusted series"))
        return [sentence for sentence, count in counts.items() if count > 1]

    assert breaches(repeated) == {}


@pytest.mark.parametrize(
    "topic",
    [
        r"new series[^.]* (attached|listed in the annex|published at)",
        r"has not yet been announced|will be announced|namely[^.]* (ex-date|last trading day)",
        r"ECB reference rates",
    ],
)
def test_each_example_says_a_thing_once(topic):
    assert breaches(lambda result, page: re.findall(topic, page.text)[1:]) == {}


def test_prose_of_the_examples_does_not_repeat_the_table():
    def repeats(result, page):
        table_and_prose = [
            ("Unchanged (", "ontract sizes are unchanged"),
            ("/ Strike divisor", "divided by the strike divisor"),
            ("(X) changes to", "in their designation"),
        ]
        return [prose for table, prose in table_and_prose if table in page.text and prose in page.text]

    assert breaches(repeats) == {}


def test_every_example_puts_the_before_a_team_that_it_asks_members_to_contact():
    assert breaches(lambda result, page: re.findall(r"contact (?!the)[A-Z][\w ]* (?:Desk|Team)", page.text)) == {}


def test_every_example_calls_a_dividend_class_by_the_venues_name_for_it():
    assert breaches(lambda result, page: result.notice.venue.full_class_name and "in full for every" in page.text) == {}
    assert "“100% dividend adjustment”" in example("nasdaq-49-15")[1].text


@LAYOUTS
def test_rate_that_is_still_to_come_is_named_by_its_source(write, venue):
    fx = {"pair": "USD/NOK", "source": "Norges Bank, 13 December 2026"}
    text = text_of(
        calculated(write(venue=venue, event=event("dividend", currency="USD"), fx=fx, **ANTICIPATED)), "html"
    )
    assert "will be converted into NOK at the rate from this source: Norges Bank, 13 December 2026." in text
    assert text.count("Norges Bank") == 1


@pytest.mark.parametrize(
    ("row", "ex_date", "is_said"),
    [
        ("EXF4F80,", "2024-06-21", True),
        ("EXF4F80,", "2024-06-14", False),
        ("EXF4F80,2024-06-14", "2024-06-14", True),
        ("EXF4F80,2024-06-28", "2024-06-21", False),
        ("EXF4L80,", "2024-06-21", False),
    ],
)
def test_series_that_expire_on_the_ex_date_are_pointed_out(write, row, ex_date, is_said):
    text = text_of(calculated(write(f"ticker,expiry\n{row}\n", ex_date=ex_date)), "html")
    sentence = f"Series that expire on June {ex_date[-2:]}, 2024 are adjusted too, and expire on their new terms."
    assert (sentence in text) == is_said


def test_team_that_is_given_as_a_role_has_its_article(write):
    path = write(contacts={"role": "Corporate Actions Desk", "email": "desk@example.com"})
    assert "contact the Corporate Actions Desk at" in text_of(calculated(path), "html")
