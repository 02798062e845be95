import re
from pathlib import Path

import jinja2
import pytest
from jinja2 import nodes

from noticegen.rendering.documents.templates import TEMPLATES
from tests.samples import calculated, event, text_of
from tests.test_docs import words_in_code

PARTS = sorted(TEMPLATES.rglob("*.j2"))
OF_JINJA = {"first", "last", "index", "all", "items", "get", "split", "endswith", "email", "phone", "role"}


def parsed(path: Path):
    return jinja2.Environment().parse(path.read_text("utf-8"))


def test_built_in_parts_read_only_what_is_documented():
    trees = list(map(parsed, PARTS))
    read = {node.attr for tree in trees for node in tree.find_all(nodes.Getattr)}
    macros = {node.name for tree in trees for node in tree.find_all(nodes.Macro)}
    documented = words_in_code("templates.md", "event-file.md", "calculation.md", "venues.md")
    assert read - macros - documented - OF_JINJA == set()
    assert not [path for path in PARTS if re.search(r"\ba\.(terms|given|outcome)\b", path.read_text("utf-8"))]


@pytest.mark.parametrize(
    ("terms", "direction"),
    [
        (event("dividend"), "decrease"),
        ({"type": "rights-issue"}, "decrease"),
        (event("stated-factor", factor="3.53"), "increase"),
        ({"type": "split"}, None),
        ({"type": "stated-factor", "reason": "warrants"}, None),
    ],
)
def test_notice_says_which_way_prices_go_only_where_that_is_certain(write, terms, direction):
    text = text_of(calculated(write(event=terms, stage="anticipated", price=None, venue="lse")), "md")
    said = re.search(r"prices will (decrease|increase)", text)
    assert (said and said[1]) == direction
