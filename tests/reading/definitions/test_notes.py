"""Text that would take far too long to set is refused as it is read."""

import pytest

import noticegen
from noticegen.core.values.findings import NoticeError


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({"notes": "[*a " * 100_000}, "characters, and the limit is 50,000"),
        ({"notes": ["a" * 30_000], "footnotes": {"price": "a" * 20_001}}, "characters, and the limit is 50,000"),
        ({"notes": "[*a " * 1001}, "brackets, and the limit is 1,000"),
        ({"notes": ["[*a " * 10] * 101}, "brackets, and the limit is 1,000"),
        ({"footnotes": {"price": "[*a " * 1001}}, "brackets, and the limit is 1,000"),
        ({"notes": "|a" * 200 + "\n" + "|-" * 200 + "\na" * 200}, "cells, and the limit is 5,000"),
        ({"title": "[*a " * 2000}, "limit of 5,000 characters"),
        ({"underlying": {"name": "[*a " * 2000}}, "limit of 5,000 characters"),
    ],
)
def test_text_past_a_limit_is_refused_with_its_line(write, keys, limit):
    with pytest.raises(NoticeError, match=rf"event.yaml:\d+: .*{limit}"):
        noticegen.load(write(**keys))


def test_notes_of_many_pages_are_accepted(write):
    paragraph = "The terms are in [the offer document](https://example.com/offer), which **members** should read."
    table = "| Series | Size |\n|---|---|" + "\n| A | 100 |" * 500
    assert len(noticegen.load(write(notes=[*[paragraph] * 400, table])).notes) == 401
