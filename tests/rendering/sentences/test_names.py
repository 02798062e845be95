"""A search for a sentence's name finds the place that chooses it, and every name that is chosen has its words."""

import ast
import re
from dataclasses import fields
from functools import cache
from pathlib import Path

import jinja2
import pytest
from jinja2 import nodes

import noticegen
from noticegen.core.contracts.underlying import NewIdentifiers
from noticegen.core.events import EVENT_TYPES
from noticegen.core.methods.choice import METHODS
from noticegen.core.notices.kind import KINDS
from noticegen.core.notices.venue import Layout
from noticegen.rendering.documents.templates import TEMPLATES, catalogue
from noticegen.rendering.sentences import notice
from noticegen.rendering.sentences.methods import METHOD_SENTENCE_NAMES, METHOD_SENTENCES, method_parts
from noticegen.rendering.view.notice import NoticeView
from tests.samples import NOTICES, calculated, event

SOURCE = Path(noticegen.__file__).parent
CHOOSERS = [
    path for path in sorted(SOURCE.glob("rendering/sentences/*.py")) if path.stem not in ("methods", "special_cases")
]
LAYOUTS = ("lse", "nasdaq")


def blocks(pattern):
    sources = (path.read_text("utf-8") for path in TEMPLATES.glob(pattern))
    return {name for source in sources for name in re.findall(r"{% block (\w+) %}", source)}


def parsed(paths):
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def strings_in(code):
    return {node.value for node in code if isinstance(node, ast.Constant) and isinstance(node.value, str)}


def names_in(expression):
    """Return the names that an argument of `choose` or a value in a table writes out."""
    if isinstance(expression, ast.IfExp):
        return names_in(expression.body) | names_in(expression.orelse)
    if isinstance(expression, ast.Tuple):
        return names_in(expression.elts[0])
    return strings_in([expression])


@cache
def chosen_by_parts():
    trees = (jinja2.Environment().parse(path.read_text("utf-8")) for path in TEMPLATES.rglob("*.md.j2"))
    calls = (call for tree in trees for call in tree.find_all(nodes.Call) if getattr(call.node, "name", "") == "phrase")
    first = [call.args[0] for call in calls]
    cases = [
        case for name in first for case in ([name.expr1, name.expr2] if isinstance(name, nodes.CondExpr) else [name])
    ]
    return {case.value for case in cases}


@cache
def chosen_in_code():
    """Return the names in the calls of `choose` and `Sentence`, in the tables of names, and in variables `name`."""
    names = set()
    for node in parsed([*CHOOSERS, SOURCE / "rendering/documents/wording.py"]):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "choose":
            names.update(*map(names_in, node.args[1:]))
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Sentence":
            names |= names_in(node.args[0])
    for node in parsed(CHOOSERS):
        target = getattr(node.targets[0], "id", "") if isinstance(node, ast.Assign) else ""
        if target.isupper() and isinstance(node.value, ast.Dict):
            names.update(*map(names_in, node.value.values))
        elif target == "name":
            names |= names_in(node.value)
    return names


def test_every_general_sentence_and_every_methods_sentence_is_chosen_by_its_name():
    written_out = strings_in(parsed(CHOOSERS)) | chosen_in_code() | chosen_by_parts()
    assert (blocks("*/sentences/*") | blocks("shared/methods/*")) - written_out == set()


def test_every_events_sentence_is_chosen_by_its_name_or_by_the_rule_for_events():
    words = strings_in(parsed(SOURCE.glob("core/events/*.py"))) | {field.name for field in fields(NewIdentifiers)}
    of_core = "|".join(filter(str.isidentifier, words))
    keys = "|".join(key for event_type in EVENT_TYPES.values() for key in event_type.own_keys())
    rule = re.compile(
        rf"(noun|announced|resolved|terms|remark|undecided|(passed_over_|meaning_)?({of_core}|{keys}))"
        rf"(_({of_core})(_and_({of_core}))*)*(_open|_without_({keys})(_and_({keys}))*)?"
    )
    unnamed = blocks("shared/events/*") - strings_in(parsed(CHOOSERS))
    assert [name for name in unnamed if not rule.fullmatch(name)] == []


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_name_that_is_chosen_has_a_block(layout):
    shared = blocks("shared/sentences/*") | blocks("shared/methods/*") | blocks("shared/events/*")
    lacking = (chosen_in_code() | chosen_by_parts()) - shared - blocks(f"{layout}/sentences/*")
    # These are optional, because the layout `lse` gives the moment within its sentence on the action.
    assert lacking == ({"moment_ahead", "moment_done"} if layout == "lse" else set())


def test_every_event_and_method_has_its_part_and_every_kind_of_notice_its_title():
    assert {path.name for path in TEMPLATES.glob("shared/events/*")} == {f"{name}.md.j2" for name in EVENT_TYPES}
    assert {f"{name}.md.j2" for name in METHODS} <= {path.name for path in TEMPLATES.glob("shared/methods/*")}
    assert {kind.stage for kind in KINDS if kind.has_event} == set(notice._TITLES)


def test_methods_have_only_the_declared_sentences_and_general_ones():
    assert blocks("shared/methods/*") - blocks("*/sentences/*") <= METHOD_SENTENCE_NAMES <= blocks("shared/methods/*")


def test_each_method_has_the_sentences_that_it_needs(write):
    """A new method needs an example in notices/ to pass."""
    combined = write(event=[event("dividend"), event("split")], products="gross return futures", series=None)
    sentences, used = catalogue(Layout("lse")), set()
    for path in [*sorted(NOTICES.glob("*.yaml")), combined]:
        for a in NoticeView.of(calculated(path)).adjustments:
            parts = [part for first in method_parts(a) for part in (first, *sentences.fallbacks(first))]
            has = {name for part in parts for name in sentences.of_part(part)}
            needs = {name for group in METHOD_SENTENCES if group.applies_to(a) for name in group.required}
            assert needs - has == set(), parts
            used.update(parts)
    assert used == {f"methods/{path.name}" for path in TEMPLATES.glob("shared/methods/*")}
