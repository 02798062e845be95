"""What a draft remembers between two postings of its form, so that nothing is lost and nothing outlives its reason."""

import json
import re
import secrets
from dataclasses import replace

from flask import request

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import Finding
from noticegen.desk.records.drafts import Draft
from noticegen.desk.store.log import digest


def tab() -> str:
    """A page keeps its name while it saves itself, and gets a new one whenever it is loaded."""
    return request.form.get("tab", "") if request.form.get("action") == "autosave" else secrets.token_hex(8)


def is_stale(draft: Draft) -> bool:
    """Whether another tab has changed, submitted or deleted the draft since the posted form was loaded."""
    if "gone" in draft.memory:
        return True
    seen = request.form.get("version", type=int)
    return seen not in (None, draft.memory.get("version", 0)) and request.form.get("tab") != draft.memory.get("tab")


def copy_of(draft: Draft) -> Draft:
    memory = {name: value for name, value in draft.memory.items() if name != "gone"}
    return replace(draft, id=0, memory=json.loads(json.dumps(memory)), added=dict(draft.added))


def note_change(draft: Draft) -> None:
    draft.memory.pop("companies", None)  # it may be about others now
    draft.memory |= {"version": draft.memory.get("version", 0) + 1, "tab": request.form.get("tab")}


def posted(draft: Draft, action: str) -> dict[str, str]:
    """The form's values, with the terms that an earlier choice of event type has taken off the page."""
    values: dict[str, str] = draft.memory.get("terms", {}) | request.form.to_dict()
    # Rows that move would take each other's terms.
    moves = action.startswith("remove ") or action == "add adjustments"
    draft.memory["terms"] = {} if moves else {k: v for k, v in values.items() if re.search(r"event\[\d+\]\.", k) and v}
    return values


def bases(result: Result | None, findings: list[Finding]) -> dict[str, str]:
    """For each check, a hash of what accepting it would be about: its findings, and the notice's figures."""
    figures = [
        (result.notice.ex_date, outcome.terms.factor and outcome.terms.factor.figure, outcome.to_dict()["figures"])
        for outcome in (result.outcomes if result else ())
        if result
    ]
    messages: dict[str, list[str]] = {}
    for finding in findings:
        messages.setdefault(finding.check, []).append(finding.message)
    return {check: digest(repr((said, figures)).encode())[:12] for check, said in messages.items()}


def drop_outdated_reasons(draft: Draft, result: Result | None, findings: list[Finding]) -> bool:
    """A reason holds for the figures that it was given for. Gives whether any has gone."""
    accept, now = draft.keys.get("accept") or {}, bases(result, findings)
    seen = {name.removeprefix("basis."): value for name, value in request.form.items() if name.startswith("basis.")}
    given = draft.memory["bases"] = draft.memory.get("bases", {}) | seen
    # While the notice cannot be calculated, it is not known which warnings it has.
    outdated = [
        check for check, why in accept.items() if why and result and now.get(check) != given.get(check, now.get(check))
    ]
    for check in outdated:
        del accept[check]
    return bool(outdated)
