"""A form is a tree of fields. This module defines it, and finds the field for a key or a finding."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from noticegen.core.values.findings import Finding
from noticegen.web.controls import Control
from noticegen.web.form_labels import label_of, with_form_labels

_FIELD_FOR_LACKING = {"dividend_class": "underlying.dividend_class", "fx": "fx.pair"}
"""A finding that an event lacks one of these keys is shown at the field where it can be filled in."""


@dataclass
class Field:
    """An input, or a group of them."""

    kind: Control | Literal["choice", "card"]
    name: str
    label: str
    help: str = ""
    value: str = ""
    placeholder: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    file: str = ""
    """The name of the file that a table is stored in."""
    entry_name: str = ""
    """What one of its rows or pairs is called, in the button or the input that adds one."""
    warning_hash: str = ""
    """In a reason for accepting a warning, the hash of the warning and figures that it is given for."""
    suggestions: str = ""
    """The id of a list of values to offer."""
    is_blank: bool = False
    """Whether this row is empty. The event file leaves such a row out, so its later rows have lower numbers."""
    main: list["Field"] = field(default_factory=list)
    more: list["Field"] = field(default_factory=list)
    """The fields that are folded away under "More"."""
    notes: list[tuple[str, str]] = field(default_factory=list)
    """The level and the text of each finding about this field. The level "info" also marks what is still needed."""
    reasons: list["Field"] = field(default_factory=list)
    """The inputs for the reasons that accept this field's warnings."""

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in (*self.main, *self.more):
            yield from child.walk()

    @property
    def more_in_use(self) -> bool:
        return any(node.value or node.file or node.notes for child in self.more for node in child.walk())


def nearest(root: Field, key: str) -> tuple[Field, list[str]]:
    """Return the field for a key's path, and the steps of the path that the form has no field for.

    If the form has `event[2]` but not its amount, `event[2].amount` gives that row and `["amount"]`.
    """
    node, steps = root, re.findall(r"\[[0-9]+\]|[^.\[]+", key)
    while steps:
        if node.kind == "rows":  # a list of one is written without its brackets
            rows = [row for row in node.main if not row.is_blank] or node.main
            number = int(steps[0][1:-1]) if steps[0].startswith("[") else 0
            if not rows[max(number - 1, 0) :]:
                break
            node, steps = rows[max(number - 1, 0)], steps[bool(number) :]
        elif child := next(
            (inner for inner in node.walk() if inner.name == f"{node.name}.{steps[0]}".lstrip(".")), None
        ):
            node, steps = child, steps[1:]
        else:
            break
    return node, steps


def field_and_text(root: Field, finding: Finding, event_file: str) -> tuple[Field, str]:
    """Return the field that a finding is about, and the finding's text with the form's labels in place of keys."""
    where, message = finding.where, with_form_labels(finding.text)
    if where.file != event_file:
        for node in root.walk():
            if node.file and re.fullmatch(rf"{re.escape(node.file)}(\[.*\])?", where.file):
                cell = ", ".join(filter(None, (f"Line {where.line}" if where.line else "", where.key)))
                return node, ": ".join(filter(None, (cell, message)))
        return root, f"{where}: {message}".removeprefix(": ")
    key = where.key
    if finding.lacks in _FIELD_FOR_LACKING:
        key = "".join(re.findall(r"^adjustments\[[0-9]+\]\.", key)) + _FIELD_FOR_LACKING[finding.lacks]
    target, steps = nearest(root, key)
    text = message[:1].upper() + message[1:]
    named_steps = [step for step in steps if not step.startswith("[")]
    return target, f"{label_of(named_steps[-1])}: {text}" if named_steps else text
