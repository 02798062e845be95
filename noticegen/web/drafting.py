"""The pages of a draft: starting one, its form, its preview and handing it in."""

import io
import zipfile

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.calculation.result import Result
from noticegen.core.notices.kind import STAGES
from noticegen.core.values.findings import Finding, NoticeError
from noticegen.desk.records import drafts, instruments, notices, venues
from noticegen.desk.records.drafts import Draft
from noticegen.desk.register import drafting, messages, submission
from noticegen.desk.store import blobs
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.values.products import ALL
from noticegen.rendering import render
from noticegen.rendering.pdf.printing import printing_faults
from noticegen.web import form_memory
from noticegen.web.context import desk, download, sentences, uploads, user
from noticegen.web.form import build_form
from noticegen.web.form_fields import nearest
from noticegen.web.form_input import read_form
from noticegen.web.form_words import in_form_words

pages = Blueprint("drafts", __name__, url_prefix="/drafts")
_PREVIEW_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'self'; sandbox allow-same-origin"
)


def _draft(draft_id: int) -> Draft:
    return drafts.load(desk(), user("drafter"), draft_id)


def _examined(draft: Draft) -> tuple[Result, list[Finding]]:
    return submission.examine(desk(), draft.event_file, draft.files(desk()), draft.revises)


def _outcome(draft: Draft) -> tuple[Result | None, list[Finding]]:
    try:
        result, findings = _examined(draft)
        return result, [*findings, *printing_faults(result)]
    except NoticeError as error:
        return None, list(error.findings)


def _page(
    draft: Draft, problems: list[str] | None = None, outcome: tuple[Result | None, list[Finding]] | None = None
) -> str:
    reviewed = [revision for revision in notices.revisions(desk(), draft.revises or 0) if revision.verdict][-1:]
    rejection = next((revision for revision in reviewed if revision.verdict == "rejected"), None)
    form = build_form(desk(), draft, *(outcome or _outcome(draft)))
    if since := draft.memory.get("since"):
        changes = [(nearest(form.root, path)[0].label, was, now) for path, was, now in since["changes"]]
        since = since | {"changes": changes}
    values = {"form": form, "problems": problems, "rejection": rejection, "since": since, "tab": form_memory.tab()}
    return render_template("draft.html", draft=draft, **values)


def _start_page(problems: list[str] | None = None) -> str:
    return render_template("start.html", venues=venues.choices(desk()), problems=problems)


def _to_its_notice(draft_id: int) -> ResponseReturnValue | None:
    """A second click on Submit, or an old tab, leads to the notice that the draft became."""
    if notice_id := drafts.submitted_as(desk(), user("drafter"), draft_id):
        flash("This draft has been submitted. Here is the notice.")
        return redirect(url_for("notices.show", notice_id=notice_id), 303)
    return None


def _started(draft: Draft) -> ResponseReturnValue:
    drafts.save(desk(), user("drafter"), draft)
    return redirect(url_for(".edit", draft_id=draft.id), 303)


@pages.get("/new")
def choose() -> str:
    user("drafter")
    return _start_page()


@pages.post("/new")
def start() -> ResponseReturnValue:
    drafter = user("drafter")
    try:
        if "message" not in request.form:
            return _started(
                drafting.from_uploads(desk(), uploads("files")) if "upload" in request.form else drafts.blank()
            )
        stage = "final" if request.form.get("stage") == "final" else "anticipated"
        first, *more = messages.start_drafts(desk(), drafter, request.form.get("venue", ""), stage, uploads("messages"))
    except NoticeError as error:
        return _start_page(sentences(error)), 422
    if more:
        flash(f"Each of the {1 + len(more)} messages has started a draft.")
    return redirect(url_for("board.index") if more else url_for(".edit", draft_id=first.id), 303)


@pages.post("/from/<int:notice_id>")
def derive(notice_id: int) -> ResponseReturnValue:
    user("drafter")
    if request.form["purpose"] not in ("revision", "correction", "update", *STAGES):
        abort(400)
    return _started(drafting.from_notice(desk(), notice_id, request.form["purpose"]))


@pages.get("/<int:draft_id>")
def edit(draft_id: int) -> ResponseReturnValue:
    return _to_its_notice(draft_id) or _page(_draft(draft_id))


def _take_form(draft: Draft, action: str) -> None:
    before, venue = draft.event_text(), draft.keys.get("venue")
    had_list = bool(draft.keys.get("instruments"))
    read_form(draft, form_memory.posted(draft, action), action)
    keys = draft.keys
    if keys["venue"] != venue and keys.get("instruments") in ("", CURRENT) and not keys.get("series"):
        keys["instruments"] = CURRENT if venues.id_of(desk(), keys["venue"]) in instruments.loaded(desk()) else ""
    names_products = drafts.without_blanks(keys.get("products", "")) not in ([], "", ALL)
    if bool(keys.get("instruments")) != had_list and not names_products:
        keys["products"] = "" if had_list else ALL
    if draft.event_text() != before:
        form_memory.note_change(draft)


def _keep_apart(stale: Draft) -> ResponseReturnValue:
    """What a tab has that another has overtaken."""
    _take_form(draft := form_memory.copy_of(stale), "")
    what, kept_as = "deleted" if "gone" in stale.memory else "changed", "a draft of its own"
    if notice_id := drafts.submitted_as(desk(), user(), stale.id):
        if draft.event_text() == stale.event_text() and (elsewhere := _to_its_notice(stale.id)):
            return elsewhere
        notice, what = notices.notice(desk(), notice_id), "submitted"
        if notice.state != "withdrawn" and not notice.is_issued:
            draft.revises, draft.revises_revision = notice.id, notice.revision
            kept_as = f"a draft of a new revision of {notice.number}"
    flash(f"The draft had been {what} in another tab. This tab's work is kept here, as {kept_as}.")
    return _started(draft)


def _is_unchanged(draft: Draft) -> bool:
    stored = (own for own in drafts.owned_by(desk(), user()) if own.id == draft.id)
    return any(own.memory.get("version") == draft.memory.get("version") for own in stored)


def _submit(draft: Draft) -> ResponseReturnValue:
    try:
        notice = drafting.submit(desk(), user(), draft)
    except NoticeError as error:
        own = [in_form_words(finding.message) for finding in error.findings if not finding.where.file]
        problems = own or ["Not submitted. Mend each error, and give a reason for each warning."]
        return _to_its_notice(draft.id) or (_page(draft, problems), 422)
    flash(f"Revision {notice.revision} of {notice.number} now waits for a reviewer.")
    return redirect(url_for("notices.show", notice_id=notice.id), 303)


@pages.post("/<int:draft_id>")
def save(draft_id: int) -> ResponseReturnValue:
    """Every button of the form saves it first."""
    action = request.form.get("action", "")
    with desk().transaction():
        draft = drafts.load(desk(), user("drafter"), draft_id, even_if_gone=True)
        if form_memory.is_stale(draft):
            return abort(409) if action == "autosave" else _keep_apart(draft)
        _take_form(draft, action)
        drafts.save(desk(), user(), draft)
    outcome = _outcome(draft)
    if draft.keys.get("accept"):
        if form_memory.drop_outdated_reasons(draft, *outcome):
            outcome = _outcome(draft)
        with desk().transaction():
            if _is_unchanged(draft):
                drafts.save(desk(), user(), draft)
    if action == "autosave":
        return _page(draft, outcome=outcome)
    if action == "submit":
        return _submit(draft)
    if action in ("event-file", "all-files"):
        return download("event.yaml", draft.event_text()) if action == "event-file" else _archive(draft)
    return redirect(url_for(".edit", draft_id=draft.id, _anchor=_in_view(draft, action) or None), 303)


def _in_view(draft: Draft, action: str) -> str:
    """The id of what the button was about."""
    verb, _, name = action.partition(" ")
    if verb == "remove":
        return name.rpartition("[")[0]
    if name == "adjustments":
        return f"{name}[{len(draft.keys[name])}]"
    if verb != "add":
        return name and f"{name}:field"
    rows = request.form.get(f"{name}:rows", type=int)
    return name if rows is None else f"{name}[{rows + 1}]"


def _archive(draft: Draft) -> Response:
    files, out = draft.files(desk()), io.BytesIO()
    try:
        submission.examine(desk(), draft.event_file, files, draft.revises)
        contents = files.seen | {draft.event_file: draft.event_text()}
    except NoticeError:
        contents = dict(files.contents)  # which of them it needs is not known yet
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, path in blobs.inside("draft", contents).items():
            archive.writestr(path, contents[name])
    return download("draft.zip", out.getvalue())


@pages.get("/<int:draft_id>/preview")
def preview(draft_id: int) -> Response:
    draft = _draft(draft_id)
    try:
        page = render(_examined(draft)[0], "html", draft=True)
    except NoticeError:
        page = render_template("no_preview.html").encode()
    return Response(page, mimetype="text/html", headers={"Content-Security-Policy": _PREVIEW_POLICY})


@pages.post("/<int:draft_id>/delete")
def delete(draft_id: int) -> ResponseReturnValue:
    drafts.delete(desk(), _draft(draft_id))
    flash("The draft is deleted.")
    return redirect(url_for("board.index"), 303)
