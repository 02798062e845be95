"""This module runs the `validators` on a YAML tree, and turns their errors into findings with line numbers."""

from collections.abc import Iterable, Iterator
from typing import Any

from pydantic_core import ErrorDetails, ValidationError

from noticegen.core.values.findings import Finding, quoted, suggestion
from noticegen.core.values.keys import Section, as_key
from noticegen.core.values.message import THIS_KEY
from noticegen.reading.definitions.finding_collector import AlreadyReported, FindingCollector
from noticegen.reading.definitions.validators import validator_of
from noticegen.reading.definitions.yaml_tree import Map, Seq
from noticegen.reading.values.stated import StatedValues


def validate(section: Section, tree: Map, collector: FindingCollector) -> StatedValues | None:
    """Return a section's parsed values, or None if the section as a whole is invalid.

    Each invalid value is reported and removed from the tree, so that later checks can still run on the rest.
    """
    while True:
        try:
            stated: StatedValues = validator_of(section).validate_python(tree, context=collector)
            return stated
        except ValidationError as error:
            removals = [step for problem in error.errors() for step in _report(problem, tree, collector)]
            if not removals:
                return None
            for parent, name in removals:
                parent.pop(name, None)


def _report(problem: ErrorDetails, tree: Map, collector: FindingCollector) -> Iterator[tuple[Map, str]]:
    """Add the finding for one of pydantic's errors, and yield the mapping and the key that must be removed, if any."""
    node: Any = tree
    where, key_to_remove = tree.where, None
    for step in problem["loc"]:
        if isinstance(node, Map) and step in node:
            where, key_to_remove, node = node.wheres[str(step)], (node, str(step)), node[str(step)]
        elif isinstance(node, Seq) and isinstance(step, int):
            where, node = node.wheres[step], node[step]
    cause = problem.get("ctx", {}).get("error")
    if problem["type"] == "missing":
        name = str(problem["loc"][-1])
        blank = node.wheres.get(name) if isinstance(node, Map) else None
        collector.add(Finding.missing(blank or where.at(f"{where.key}.{name}" if where.key else name), "Add it."))
    elif isinstance(cause, AlreadyReported):
        pass
    elif cause:
        collector.add(Finding.error(getattr(cause, "check", "bad-value"), where, getattr(cause, "text", cause.args[0])))
    elif problem["type"] == "too_long":
        message = THIS_KEY + f"has more entries than the limit of {problem['ctx']['max_length']}. Use several notices."
        collector.add(Finding.error("limit", where, message))
    else:
        needs_keys = 'must have keys of its own. Write them indented below it, each as "key: value".'
        shape = "is empty. Fill it in or remove it." if problem["type"] == "too_short" else needs_keys
        subject = f"{quoted(where.value)} " if where.value else THIS_KEY
        collector.add(Finding.error("bad-value", where, subject + shape))
    if key_to_remove:
        yield key_to_remove


def unknown_key_errors(node: Map | None, known: Iterable[str]) -> Iterator[Finding]:
    """Report each unknown key of a mapping whose keys must be event types, checks or the like."""
    if node is None:
        return
    spellings = {as_key(name): name for name in known}
    for name, where in node.wheres.items():
        if name not in spellings:
            message = f"{quoted(node.spellings[name])} is not a key here. {suggestion(name, spellings.values())}"
            yield Finding.error("unknown-key", where, message)
