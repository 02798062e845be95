"""A draft keeps what was typed, refuses keys that nobody declared, and survives being written and read."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from noticegen.core.notices.draft import Draft
from noticegen.core.notices.kind import REVERSAL
from noticegen.core.notices.notice import NOTICE
from noticegen.core.values.keys import Section, Variants
from noticegen.reading.definitions.draft_file import as_event_file, as_json, from_json, read_draft, with_changes
from noticegen.reading.files import MemoryFiles

AWKWARD = ["null", "~", "no", "007", "1,300", "a: b", "# one", "- x", "{a}", "*b", "!c", "it's", "two\nlines", "Øst"]
TEXTS = st.sampled_from(AWKWARD) | st.text("ab1 .,:#'\"-[]{}%å", min_size=1, max_size=8).filter(str.strip)


@st.composite
def parts(draw, shape):
    part = Draft.of(shape)
    if isinstance(shape, Variants):
        part.set(type=draw(st.sampled_from(list(shape.sections))))
    keys = {name: key for name, key in part.section.keys.items() if name not in part}
    for name in draw(st.lists(st.sampled_from(list(keys)), min_size=1, max_size=6, unique=True)):
        key = keys[name]
        value = parts(key.kind) if isinstance(key.kind, Section | Variants) else TEXTS
        if key.shape == "list":
            value = value | st.lists(value, min_size=1, max_size=2)
        elif key.shape == "named":
            value = st.dictionaries(st.sampled_from(["standard", "x", "price"]), value, min_size=1)
        part.set(**{name: draw(value)})
    return part


@settings(max_examples=100, derandomize=True, deadline=None)
@given(parts(NOTICE))
def test_draft_survives_being_written_and_read(draft):
    files = MemoryFiles({"event.yaml": as_event_file(draft).encode()})
    assert list(read_draft("event.yaml", files).by_path().items()) == list(draft.by_path().items())
    assert read_draft("event.yaml", files) == draft
    assert from_json(as_json(draft)) == draft


@pytest.mark.parametrize("values", [{"exdate": "1"}, {"underlying": {"ticker": "A"}}, {"event": {"amount": "1"}}])
def test_key_that_is_not_declared_cannot_be_set(values):
    with pytest.raises(KeyError):
        Draft.of(**values)


def test_key_that_the_user_misspelt_is_kept_for_the_reader_to_report():
    draft = read_draft("event.yaml", MemoryFiles({"event.yaml": b"exdate: soon\n"}))
    assert as_event_file(draft) == "exdate: soon\n"


def test_kind_is_known_however_the_stage_is_spelt():
    assert Draft.of(stage=" Cancellation", reverses="final.yaml", corrects="").kind == REVERSAL
    assert Draft.of(stage="New series").kind.lists_new_series


def test_adjustment_with_trades_does_not_take_the_shared_price():
    draft = Draft.of(price="10", subject_to="approval", adjustments=[{"price_trades": "trades.csv"}, {}])
    draft.move_into_adjustments(["price", "subject_to"])
    assert draft.values == {
        "adjustments": [
            {"subject_to": "approval", "price_trades": "trades.csv"},
            {"price": "10", "subject_to": "approval"},
        ]
    }


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b"# Checked.\nNumber: next\nvenue: lse  # London\n", b"# Checked.\nnumber: 7/24\nvenue: lse  # London\n"),
        (b"{number: next, venue: lse}\n", b"number: 7/24\nvenue: lse\n"),
    ],
)
def test_changed_file_keeps_its_comments_where_the_key_has_its_own_line(before, after):
    assert with_changes(before, Draft.of(number="7/24")) == after
