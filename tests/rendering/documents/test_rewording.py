"""`reword` changes the words of one notice in every format, and never its figures."""

import random
import re

import pytest
from bs4 import BeautifulSoup

from noticegen import NoticeError
from noticegen.rendering.documents.composing import compose
from noticegen.rendering.documents.figures import lost_figure
from noticegen.rendering.documents.mail import mail_files
from noticegen.verification import verify_pdf
from tests.samples import calculated, rendered, text_of

CLIENTS = "Members are asked to bring this notice to the attention of their clients."
MARKUP = r"1. <b>Tell</b> *them* _now_ [here](https://example.com) | `a` $b$ &amp; ~~c~~ \ [^x] {{ x }} #"


@pytest.fixture
def reworded(write):
    def run(*pairs, **keys):
        return calculated(write(reword=[{"from": old, "to": new} for old, new in pairs], **keys))

    return run


def refusal_of(result):
    with pytest.raises(NoticeError) as caught:
        compose(result, draft=False)
    return str(caught.value)


def test_new_wording_is_plain_text_in_every_format_and_the_pdf_verifies(reworded):
    result = reworded((CLIENTS, MARKUP), ("Mind this.", MARKUP), notes="Mind *this*.")
    mail = mail_files(result, compose(result, draft=False))
    texts = [text_of(result, format) for format in ("md", "html", "pdf")]
    for text in (*texts, BeautifulSoup(mail["html"], "html.parser").text):
        assert text.count(MARKUP) == 2
        assert CLIENTS not in text
    assert mail["text"].decode().count(MARKUP) == 2
    assert verify_pdf(rendered(result, "pdf"), "notice.pdf").result.notice.reword == result.notice.reword


def test_reworded_title_is_the_subject_of_the_mail(reworded):
    result = reworded(("Adjustment in Example", "New terms in Example"))
    subject = mail_files(result, compose(result, draft=False))["subject"].decode()
    assert subject.endswith("12/24: New terms in Example Fjord ASA due to dividend")


@pytest.mark.parametrize(
    "copied",
    [
        "the company's ex-date is May 7, 2024, as agreed.",
        "the company’s ex‑date is May\u00a07,\u00a02024, as agreed.",
        "the company's ex-\ndate is May 7,\n2024, as agreed.",
    ],
)
def test_text_to_reword_is_found_however_it_was_copied(reworded, copied):
    notes = "> Here the **company’s** ex-date\n> is _May 7, 2024_, as [agreed](https://example.com)."
    result = reworded((copied, "the ex-date is 7 May 2024."), notes=notes)
    assert "Here the ex-date is 7 May 2024. Members" in text_of(result, "html")


def test_words_that_stay_keep_their_links_and_emphasis(reworded):
    contact = ("contact Operations at operations@example.com.", "write to operations@example.com today.")
    markdown = rendered(reworded(contact, ("102 (X) and 110 (Y)", "102 (X) or 110 (Y)")), "md").decode()
    assert "write to [operations@example.com](mailto:operations@example.com) today." in markdown
    assert "| **102 (X) or 110 (Y)** |" in markdown


def test_reworded_web_address_does_not_keep_the_old_link(reworded):
    assert b"mailto" not in rendered(reworded(("operations@example.com", "desk@example.com")), "html")


@pytest.mark.parametrize("mark", ["", "[1]", " [1]"])
def test_footnote_survives_and_can_be_reworded_too(reworded, mark):
    company = (f"Example Fjord ASA{mark} (EXF) has announced", f"The issuer{mark} (EXF) has declared")
    text = text_of(reworded(company, ("Formerly Sea.", "Once Sea."), footnotes={"name": "Formerly *Sea*."}), "html")
    assert "The issuer[1] (EXF) has declared" in text
    assert "Once Sea." in text


def test_table_cell_in_a_note_can_be_reworded(reworded):
    result = reworded(("| or this", "| and | that"), notes="| a | b |\n|---|---|\n| c | \\| or this |\n\n- d\n  e")
    cells = BeautifulSoup(rendered(result, "html"), "html.parser").select(".note td")
    assert [cell.text for cell in cells] == ["c", "| and | that"]


@pytest.mark.parametrize(
    ("pairs", "complaint"),
    [
        ([("No such words.", "Other words.")], r'event.yaml:\d+: reword\[1\].from: "No such words." is not in the'),
        ([("SPECIMEN", "Notice")], "is not in the notice"),
        ([("Ex-date May 7, 2024", "Day May 7, 2024")], "from one paragraph or cell"),
        ([(CLIENTS, "Be brief."), ("Be brief.", "Be short.")], r"reword\[2\].from: .* is not in the notice"),
        ([("options, forwards and futures", "contracts")], "is in the notice 2 times"),
        ([(CLIENTS, "Be brief."), ("their clients. For", "them. For")], r"reword\[2\].from: .* overlaps"),
        ([("ratio of 1.2", "ratio of 1.2 or ")], r'reword\[1\].to: .* "1.25"'),
        ([("It has a ratio of", "It has a ratio of 1")], '"1.25"'),
        ([("It has a ratio of 1.", "It has 1.")], None),
        ([("102 (X) and 110 (Y)", "110 (X) and 102 (Y)")], r'"102 \(X\)"'),
    ],
)
def test_rewording_that_is_unclear_or_changes_a_figure_is_refused(reworded, pairs, complaint):
    result = reworded(*pairs, notes="It has a ratio of 1.25.")
    if complaint:
        assert re.search(complaint, refusal_of(result))
    else:
        assert "It has 1.25." in text_of(result, "md")


@pytest.mark.parametrize(
    ("before", "after", "lost"),
    [
        ("from 100 to 102", "from 102 to 100", "102"),
        ("100 and 100", "100", "100"),
        ("NOK 2.00", "SEK 2.00", "NOK 2.00"),
        ("2.00 NOK", "2.00", "2.00 NOK"),
        ("NOK 2.00", "NOK 2.005", "NOK 2.00"),
        ("NOK 2.00", "NOK -2.00", "NOK 2.00"),
        ("NOK 2.00", "NOK 2.00 million", "NOK 2.00"),
        ("by −2", "by 2", "−2"),
        ("of 100", "of 100 000", "100"),
        ("of 25", "of .25", "25"),
        ("of 10", "of 10²", "10"),
        ("of 15%", "of 15", "15%"),
        ("two decimals", "three decimals", "two"),
        ("on 7 May 2024", "on 7 June 2024", "7 May 2024"),
        ("on May 7, 2024", "on May 17, 2024", "May 7, 2024"),
        ("7 May, paid 9 May", "9 May, paid 7 May", "9 May"),
        ("in June", "in July", "June"),
        ("on Monday", "on Friday", "Monday"),
        ("EXF4L80", "EXF4X80", "EXF4L80"),
        ("on Fjord (EXF)", "on Fjord (EXS)", "EXF"),
        ("an X, or a Y", "a Y, or an X", "Y"),
        ("NOK 2.00 on May 7, 2024", "On 7 May 2024, NOK 2.00", None),
        ("two decimals", "2 decimals", None),
        ("NASDAQ has 1.25.", "It has 1.25, within 2 days.", None),
    ],
)
def test_figure_is_kept_with_its_sign_unit_and_order(before, after, lost):
    assert lost_figure(before, after) == lost


@pytest.mark.parametrize("venue", ["nasdaq", "lse"])
def test_any_rewording_prints_as_typed_with_the_old_numbers_or_is_refused(reworded, venue):
    chance = random.Random(38)
    keys = {"venue": venue, "notes": "- A **bold** _claim_ of 1.25\n- See [this](https://example.com)."}

    def page_of(result):
        page = BeautifulSoup(rendered(result, "html"), "html.parser")
        for other in page.select(".series, .math, .call, .footnotes"):
            other.replace_with("¶")
        return page

    def numbers_in(page):
        return re.findall(r"\d+(?:\.\d+)?", page.main.text)

    plain, accepted = page_of(reworded(**keys)), 0
    blocks = [block.text for block in plain.select("main :is(h1, h2, p, li, td, th)") if "¶" not in block.text]
    for _ in range(40):
        block = chance.choice(blocks)
        start = chance.randrange(len(block) // 2 + 1)
        old = block[start : start + chance.randint(15, 120)].strip()
        at = chance.randrange(len(old))
        new = (old[:at] + chance.choice([*"0.-*_<|[]#\\`", "**", " x "]) + old[at + chance.randint(0, 2) :]).strip()
        try:
            page = page_of(reworded((old, new), **keys))
        except NoticeError:
            continue
        accepted += 1
        assert page.main.text.split() == plain.main.text.replace(old, new).split()
        remaining = iter(numbers_in(page))
        assert all(number in remaining for number in numbers_in(plain))
    assert 10 < accepted < 40
