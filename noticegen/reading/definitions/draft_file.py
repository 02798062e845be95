"""This module converts a `Draft` to and from an event file, and to and from the JSON in which a desk stores it."""

import json
import re
from dataclasses import replace

from noticegen.core.notices.draft import Draft, copy_of
from noticegen.core.values.findings import Finding
from noticegen.reading.definitions.adjustment_table import read_adjustments
from noticegen.reading.definitions.yaml_tree import Map, dump_yaml, parse_yaml
from noticegen.reading.files import Files
from noticegen.reading.limits import YAML_BYTES
from noticegen.reading.tables.table import TableSource
from noticegen.reading.values.text import decode


def read_tree(name: str, files: Files, findings: list[Finding]) -> Map:
    """Return an event file's keys with their lines. A table of adjustments is read as if it stood in the file."""
    tree = parse_yaml(files.read(name, YAML_BYTES), files.label(name), findings)
    if isinstance(path := tree.get("adjustments"), str):
        source = TableSource.read(files, files.beside(name, path.strip()), tree.wheres["adjustments"])
        tree["adjustments"] = read_adjustments(source, findings)
    for level in (tree, *tree.entries("adjustments")):
        if isinstance(level, Map) and isinstance(pairs := level.get("new_symbol"), Map):
            # The pairs become one text, which the form can show too.
            level["new_symbol"] = ", ".join(f"{pairs.spellings[old]}: {pairs.get(old, '')}" for old in pairs.wheres)
            level.wheres["new_symbol"] = replace(level.wheres["new_symbol"], value=level["new_symbol"])
    return tree


def draft_of(tree: Map) -> Draft:
    return Draft(copy_of(tree))


def read_draft(name: str, files: Files) -> Draft:
    return draft_of(read_tree(name, files, []))


def from_json(text: str) -> Draft:
    return Draft(json.loads(text))


def as_json(draft: Draft) -> str:
    return json.dumps(draft.values)


def as_event_file(draft: Draft) -> str:
    return dump_yaml(draft.values)


def with_blanks_marked(draft: Draft) -> str:
    """Return the event file with a comment in the place of each blank, for a person to fill in."""
    return re.sub(r"(?m)(:|^ *-) ''$", r"\1  # fill in", as_event_file(draft))


def with_changes(content: bytes, changes: Draft) -> bytes:
    """Return an event file in which these top-level keys have new values.

    If each of them stands alone on a line, only those lines change. Otherwise the file is written afresh, and loses its
    comments.
    """
    tree = parse_yaml(content, "", [])
    changed, lines = draft_of(tree) | changes, decode(content, "").split("\n")
    for name in changes.values:
        index = (tree.places()[name].line or 1) - 1
        if re.fullmatch(rf"""(?i){name}\s*:\s+["']?[^\s#"']*["']?\s*(#.*)?""", lines[index]):
            lines[index] = as_event_file(changes.only([name])).strip()
    edited = "\n".join(lines).encode()
    return edited if draft_of(parse_yaml(edited, "", [])) == changed else as_event_file(changed).encode()
