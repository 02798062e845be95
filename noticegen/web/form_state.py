"""A draft remembers some things between two saves of its form.

Its version shows when a tab is out of date. The terms of an earlier event type come back if that type is chosen again.
A hash of the figures shows when a reason for accepting a warning no longer applies.
"""

import re
import secrets
from copy import deepcopy
from dataclasses import replace

from flask import request

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import Finding
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.store.log import digest
from noticegen.web.context import user


def tab_id() -> str:
    """Return the id of the browser tab. It stays the same through autosaves, and is new whenever the page is loaded."""
    return request.form.get("tab", "") if request.form.get("action") == "autosave" else secrets.token_hex(8)


def is_stale(stored: StoredDraft) -> bool:
    """Return whether the draft has been changed, taken over, submitted or deleted since the form was loaded."""
    if "gone" in stored.context or stored.owner != user().name:
        return True
    seen = request.form.get("version", type=int)
    return seen not in (None, stored.context.get("version", 0)) and request.form.get("tab") != stored.context.get("tab")


def copy_of(stored: StoredDraft) -> StoredDraft:
    """Return an unsaved copy of a draft. Whoever has had the original still cannot approve the copy's notice."""
    memory = deepcopy(stored.context)
    memory.pop("gone", None)
    memory["earlier_owners"] = stored.drafters
    return replace(stored, id=0, context=memory, added=dict(stored.added))


def record_change(stored: StoredDraft) -> None:
    stored.context.pop("companies", None)  # the draft may now be about other companies
    stored.context |= {"version": stored.context.get("version", 0) + 1, "tab": request.form.get("tab")}


def posted_values(stored: StoredDraft, action: str) -> dict[str, str]:
    """Return the posted values, with the remembered terms of event types that were chosen earlier."""
    values: dict[str, str] = stored.context.get("terms", {}) | request.form.to_dict()
    # Terms are remembered by row number, so they are forgotten when rows move.
    moves = action.startswith("remove ") or action in ("add adjustments", "undo")
    stored.context["terms"] = (
        {} if moves else {k: v for k, v in values.items() if re.search(r"event\[\d+\]\.", k) and v}
    )
    return values


def warning_hashes(result: Result | None, findings: list[Finding]) -> dict[str, str]:
    """Return, for each check, a hash of what a reason would accept: the check's findings and the notice's figures."""
    figures = []
    if result:
        for outcome in result.outcomes:
            factor = outcome.terms.factor and outcome.terms.factor.figure
            figures.append((result.notice.ex_date, factor, outcome.to_dict()["figures"]))
    messages: dict[str, list[str]] = {}
    for finding in findings:
        messages.setdefault(finding.check, []).append(finding.message)
    return {check: digest(repr((texts, figures)).encode())[:12] for check, texts in messages.items()}


def drop_outdated_reasons(stored: StoredDraft, result: Result | None, findings: list[Finding]) -> bool:
    """Remove each reason for accepting a warning whose figures have changed, and return whether there was any."""
    accept, now = stored.draft.named("accept"), warning_hashes(result, findings)
    seen = {name.removeprefix("hash."): value for name, value in request.form.items() if name.startswith("hash.")}
    given = stored.context["bases"] = stored.context.get("bases", {}) | seen
    # While the notice cannot be calculated, it is not known which warnings it has.
    outdated = [
        check for check, why in accept.items() if why and result and now.get(check) != given.get(check, now.get(check))
    ]
    stored.draft.set(accept={check: why for check, why in accept.items() if check not in outdated})
    return bool(outdated)
