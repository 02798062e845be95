"""Whoever changes a sentence sees it changed, and a misspelt name is refused before a notice reaches it."""

import re
import shutil
from pathlib import Path

import pytest

import noticegen
from noticegen.rendering.documents.templates import built_in_parts
from tests.samples import calculated, event, text_of, write_venue

LEPO = "ticker,kind\nEXF4L0.01,lepo\nEXF4L80,call\n"


def own_sentence(folder: Path, part, source):
    (folder / "parts" / part).parent.mkdir(parents=True, exist_ok=True)
    (folder / "parts" / part).write_text(source)
    return write_venue(folder, extends="nasdaq", layout="parts")


@pytest.mark.parametrize(
    ("part", "block"),
    [
        ("sentences/results.md.j2", "trade_by_trade"),
        ("events/dividend.md.j2", "in_full"),
        ("methods/ratio.md.j2", "sizes"),
        ("methods/ratio.md.j2", "prices"),
        ("sentences/opening.md.j2", "ex_date"),
    ],
)
def test_one_sentence_can_be_changed_by_itself(write, tmp_path, part, block):
    before = text_of(calculated(write()), "html")
    venue = own_sentence(tmp_path, part, f"{{% block {block} %}}Our words on {{{{ share }}}}.{{% endblock %}}")
    after = text_of(calculated(write(venue=venue)), "html")
    start, end = after.split("Our words on Example Fjord ASA (EXF).")
    assert (before.startswith(start), before.endswith(end)) == (True, True)


def test_general_sentence_does_not_replace_one_that_says_something_else(write, tmp_path):
    venue = own_sentence(tmp_path, "sentences/opening.md.j2", "{% block ex_date %}Our words.{% endblock %}")
    assert "Our words" not in text_of(calculated(write(venue=venue, event=event("identifier-change"))), "md")


@pytest.mark.parametrize(
    ("part", "source", "says"),
    [
        ("methods/ratio", "{% block size %}A.{% endblock %}", 'Did you mean "sizes"'),
        (
            "methods/ratio",
            "\n{% block sizes_kept %}{{ shair }}{% endblock %}",
            'ratio.md.j2:2: there is no placeholder "shair"',
        ),
        ("methods/basket", "{% block prices %}{{ amount }}{% endblock %}", 'no placeholder "amount"'),
        ("events/split", "{% block announced %}{{ subscription_price }}{% endblock %}", "no placeholder"),
        ("events/split", "{% block announced %}{{ a.underlying.nmae }}{% endblock %}", 'mean "a.underlying.name"'),
        ("events/split", "{% block announced %}{{ say.nmae(a) }}{% endblock %}", 'mean "name"'),
        ("events/split", "{% block announced %}{{ name | opning }}{% endblock %}", 'mean "opening"'),
        ("events/split", "{% block announced %}{{ name }{% endblock %}", "split.md.j2:1"),
        ("cancellation", '{{ tell("canceled", a) }}', 'mean "cancelled"'),
        ("cancellation", '{{ phrase("row_exdate", a) }}', 'mean "row_ex_date"'),
        ("cancellation", "{{ notise.date }}", 'mean "notice"'),
        ("cancellation", '{% include "note.md.j2" %}', 'mean "notes.md.j2"'),
        ("phrases", "{% macro nmae(a) %}A{% endmacro %}", 'mean "name"'),
        ("client", "A.", 'mean "clients.md.j2"'),
    ],
)
def test_unknown_name_is_refused_although_this_notice_does_not_reach_it(cli, write, tmp_path, part, source, says):
    venue = own_sentence(tmp_path, f"{part}.md.j2", source)
    with pytest.raises(noticegen.NoticeError, match=re.escape(says)):
        noticegen.render(calculated(write(venue=venue)), "md")
    assert says in cli("venues", venue, status=1).stderr


def test_one_changed_phrase_shows_wherever_it_is_used(write, tmp_path):
    venue = own_sentence(tmp_path, "phrases.md.j2", "{% macro name(a) %}Our {{ unit(a) }}{% endmacro %}")
    assert "on Our share (EXF)" in text_of(calculated(write(venue=venue)), "md")


def test_replacing_one_macro_of_an_event_keeps_its_other_macros(write, tmp_path):
    venue = own_sentence(tmp_path, "events/dividend.md.j2", "{% macro noun(event) %}payout{% endmacro %}")
    assert "has announced a payout of NOK 2.00" in text_of(calculated(write(venue=venue)), "md")


@pytest.mark.parametrize("layout", ["lse", "nasdaq"])
def test_copies_of_the_built_in_parts_give_the_same_notice(write, tmp_path, layout):
    for name, path in built_in_parts(layout).items():
        (tmp_path / "parts" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, tmp_path / "parts" / name)
    keys = {"record_date": "2024-05-08", "rounding": {"price": {"step": "0.05"}}}
    own = write_venue(tmp_path, extends=layout, id=layout, layout="parts")
    texts = [text_of(calculated(write(LEPO, venue=venue, **keys)), "md") for venue in (layout, own)]
    assert texts[0] == texts[1]


def test_part_may_state_a_key_in_its_own_words(write, tmp_path):
    venue = own_sentence(tmp_path, "decision.md.j2", "On record: {{ a.record_date | date }}.")
    assert "On record: May 8, 2024." in text_of(calculated(write(venue=venue, record_date="2024-05-08")), "html")


def test_parts_read_keys_in_the_form_that_venue_and_event_files_use(write, tmp_path):
    source = '{{ venue.products[0] }}; {{ a.venue.rounding.price | decimals }}; {{ a.fx.pair.split("/")[0] }}.'
    keys = {"event": event("dividend", amount="USD 0.20"), "fx": {"pair": "USD/NOK", "rate": "10.5"}}
    path = write(venue=own_sentence(tmp_path, "decision.md.j2", source), **keys)
    assert "options; two decimals; USD." in text_of(calculated(path), "html")
