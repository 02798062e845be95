"""These routes start a draft, show and save its form, preview it, and submit it."""

import io
import zipfile

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.calculation.result import Result
from noticegen.core.notices.kind import ANTICIPATED, FINAL, STAGES
from noticegen.core.values.findings import Finding, NoticeError
from noticegen.desk.records import drafts, instruments, notices, venues
from noticegen.desk.records.drafts import StoredDraft
from noticegen.desk.register import drafting, messages, submission
from noticegen.desk.register.draft_holds import draft_holds
from noticegen.desk.store import blobs
from noticegen.reading.tables.instrument_list import CURRENT
from noticegen.reading.values.products import ALL
from noticegen.rendering import render
from noticegen.rendering.pdf.printing import printing_faults
from noticegen.web import form_removals, form_state
from noticegen.web.context import desk, download, error_lines, flash_warnings, uploads, user, user_or_auditor
from noticegen.web.form import build_form
from noticegen.web.form_fields import nearest
from noticegen.web.form_input import read_form
from noticegen.web.form_labels import with_form_labels

pages = Blueprint("drafts", __name__, url_prefix="/drafts")
_PREVIEW_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'self'; sandbox allow-same-origin"
)


def _draft(draft_id: int) -> StoredDraft:
    """Return anybody's draft, for a drafter or an auditor to read."""
    user_or_auditor("drafter")
    return drafts.load(desk(), draft_id)


def _calculate(stored: StoredDraft) -> tuple[Result, list[Finding]]:
    return submission.examine(desk(), stored.event_file, stored.files(desk()), stored.revises)


def _check(stored: StoredDraft) -> tuple[Result | None, list[Finding]]:
    """Return the draft's result and findings. The result is None if the draft cannot be calculated."""
    try:
        result, findings = _calculate(stored)
        return result, [*findings, *printing_faults(result)]
    except NoticeError as error:
        return None, list(error.findings)


def _page(
    stored: StoredDraft, problems: list[str] | None = None, checked: tuple[Result | None, list[Finding]] | None = None
) -> str:
    reviewed = [revision for revision in notices.revisions(desk(), stored.revises or 0) if revision.verdict][-1:]
    rejection = next((revision for revision in reviewed if revision.verdict == "rejected"), None)
    result, findings = checked or _check(stored)
    form = build_form(desk(), stored, result, findings)
    if since := stored.context.get("since"):
        changes = [(nearest(form.root, path)[0].label, was, now) for path, was, now in since["changes"]]
        since = since | {"changes": changes}
    holds = draft_holds(desk(), stored, result)
    values = {"form": form, "problems": problems, "rejection": rejection, "since": since, "tab": form_state.tab_id()}
    return render_template("draft.html", stored=stored, result=result, holds=holds, **values)


def _start_page(problems: list[str] | None = None) -> str:
    return render_template("start.html", venues=venues.choices(desk()), problems=problems)


def _redirect_if_submitted(draft_id: int) -> ResponseReturnValue | None:
    """Return a redirect to the notice that the draft was submitted as, or None if it has not been submitted."""
    if notice_id := drafts.submitted_as(desk(), draft_id):
        flash("This draft has been submitted. Here is the notice.")
        return redirect(url_for("notices.show", notice_id=notice_id), 303)
    return None


def _save_and_open(stored: StoredDraft) -> ResponseReturnValue:
    drafts.save(desk(), user("drafter"), stored)
    return redirect(url_for(".edit", draft_id=stored.id), 303)


@pages.get("/new")
def choose_start() -> str:
    user("drafter")
    return _start_page()


@pages.post("/new")
def start() -> ResponseReturnValue:
    drafter = user("drafter")
    try:
        if "upload" in request.form:
            return _save_and_open(drafting.from_uploads(desk(), uploads("files")))
        if "message" not in request.form:
            stage = request.form.get("stage", "")
            return _save_and_open(drafts.blank(stage if stage in STAGES else FINAL.stage))
        stage = FINAL.stage if request.form.get("stage") == FINAL.stage else ANTICIPATED.stage
        venue = request.form.get("venue", "")
        started, left_out = messages.start_drafts(desk(), drafter, venue, stage, uploads("messages"))
    except NoticeError as error:
        return _start_page(error_lines(error)), 422
    if not started:
        return _start_page(["No draft was started. Any announcement in the files has been loaded.", *left_out]), 422
    if len(started) == 1 and not left_out:
        return redirect(url_for(".edit", draft_id=started[0].id), 303)
    flash(f"Drafts started: {len(started)}. Events that were only loaded, under Announcements: {len(left_out)}.")
    flash_warnings(left_out)
    return redirect(url_for("board.index"), 303)


@pages.post("/from/<int:notice_id>")
def start_from_notice(notice_id: int) -> ResponseReturnValue:
    """Start a draft from a notice, such as its revision, its follow-up or its correction."""
    user("drafter")
    if request.form["purpose"] not in drafting.PURPOSES:
        abort(400)
    if existing := drafting.evenings_draft_after(desk(), notice_id, request.form["purpose"]):
        return redirect(url_for(".edit", draft_id=existing.id), 303)
    return _save_and_open(drafting.from_notice(desk(), notice_id, request.form["purpose"]))


@pages.get("/<int:draft_id>")
def edit(draft_id: int) -> ResponseReturnValue:
    if to_notice := _redirect_if_submitted(draft_id):
        return to_notice
    stored = _draft(draft_id)
    if stored.owner == user().name and user().may_change:
        return _page(stored)
    return render_template("colleagues_draft.html", stored=stored)


@pages.post("/<int:draft_id>/take-over")
def take_over(draft_id: int) -> ResponseReturnValue:
    drafter = user("drafter")
    if to_notice := _redirect_if_submitted(draft_id):
        return to_notice
    drafts.take_over(desk(), drafter, draft_id)
    flash("The draft is now yours.")
    return redirect(url_for(".edit", draft_id=draft_id), 303)


def _apply_form(stored: StoredDraft, action: str) -> None:
    """Read the posted form into the draft. A newly chosen venue brings its instrument list, with all its products."""
    before = stored.event_text()
    # These come from the page and not from the draft, since somebody who types on has not seen the last answer.
    venue = request.form.get("venue:shown", stored.draft.text("venue"))
    had_list = bool(request.form.get("list:shown", stored.draft.text("instruments")))
    had_event = stored.draft.kind.has_event
    read_form(stored, form_state.posted_values(stored, action), action)
    draft = stored.draft
    may_change_list = draft.text("venue") != venue or draft.kind.has_event != had_event
    if may_change_list and draft.text("instruments") in ("", CURRENT) and not draft.has("series"):
        has_list = draft.kind.has_event and venues.id_of(desk(), draft.text("venue")) in instruments.loaded(desk())
        draft.set(instruments=CURRENT if has_list else "")
    names_products = draft.without_blanks().entries("products") not in ([], [ALL])
    if draft.has("instruments") != had_list and not names_products:
        draft.set(products="" if had_list else ALL)
    if stored.event_text() != before:
        form_state.record_change(stored)


def _save_as_new_draft(stale: StoredDraft) -> ResponseReturnValue:
    """Save an out-of-date tab's form as a new draft, so that neither its work nor the newer work is lost."""
    stored = form_state.copy_of(stale)
    _apply_form(stored, "")
    fate = "deleted in another tab" if "gone" in stale.context else "changed in another tab"
    kept_as = "a draft of its own"
    if notice_id := drafts.submitted_as(desk(), stale.id):
        if stored.event_text() == stale.event_text() and (to_notice := _redirect_if_submitted(stale.id)):
            return to_notice
        fate, notice = "submitted in another tab", notices.notice(desk(), notice_id)
        if notice.state != "withdrawn" and not notice.is_issued:
            stored.revises, stored.revises_revision = notice.id, notice.revision
            kept_as = f"a draft of a new revision of {notice.number}"
    if stale.owner != user().name:
        fate = f"taken over by {stale.owner}"
    flash(f"The draft had been {fate}. This tab's work is kept here, as {kept_as}.")
    return _save_and_open(stored)


def _is_unchanged(stored: StoredDraft) -> bool:
    """Return whether no other request has changed the saved draft since this one loaded it."""
    saved = (own for own in drafts.owned_by(desk(), user()) if own.id == stored.id)
    return any(own.context.get("version") == stored.context.get("version") for own in saved)


def _submit(stored: StoredDraft) -> ResponseReturnValue:
    try:
        notice = drafting.submit(desk(), user(), stored)
    except NoticeError as error:
        own = [with_form_labels(finding.text) for finding in error.findings if not finding.where.file]
        problems = own or ["Not submitted. Fix each error, and give a reason for each warning."]
        return _page(stored, problems), 422
    flash(f"Revision {notice.revision} of {notice.number} now waits for a reviewer.")
    return redirect(url_for("notices.show", notice_id=notice.id), 303)


@pages.post("/<int:draft_id>")
def save(draft_id: int) -> ResponseReturnValue:
    """Save the form, and then do what the pressed button asks for."""
    user("drafter")
    action = request.form.get("action", "")
    with desk().transaction():
        stored = drafts.load(desk(), draft_id, even_if_closed=True)
        put_back = form_removals.last_path(stored) if action == "undo" else None
        if form_state.is_stale(stored):
            return abort(409) if action == "autosave" else _save_as_new_draft(stored)
        _apply_form(stored, action)
        drafts.save(desk(), user(), stored)
    checked = _check(stored)
    if stored.draft.named("accept"):
        if form_state.drop_outdated_reasons(stored, *checked):
            checked = _check(stored)
        with desk().transaction():
            if _is_unchanged(stored):
                drafts.save(desk(), user(), stored)
    if action == "autosave":
        return _page(stored, checked=checked)
    if action == "submit":
        return _submit(stored)
    if action == "event-file":
        return download("event.yaml", stored.event_text())
    if action == "all-files":
        return _download_zip(stored)
    anchor = put_back or _scroll_target(stored, action)
    return redirect(url_for(".edit", draft_id=stored.id, _anchor=anchor or None), 303)


def _scroll_target(stored: StoredDraft, action: str) -> str:
    """Return the id of the element that the button was about, so that the page can scroll to it."""
    verb, _, name = action.partition(" ")
    if verb == "remove":
        return name.rpartition("[")[0] if name.endswith("]") else f"{name}:field"
    if name == "adjustments":
        return f"{name}[{len(stored.draft.adjustments)}]"
    if verb != "add":
        return name and f"{name}:field"
    rows = request.form.get(f"{name}:rows", type=int)
    return name if rows is None else f"{name}[{rows + 1}]"


def _download_zip(stored: StoredDraft) -> Response:
    """Answer with a zip file of the draft's event file and the files that it uses."""
    files, out = stored.files(desk()), io.BytesIO()
    try:
        submission.examine(desk(), stored.event_file, files, stored.revises)
        contents = files.contents_read | {stored.event_file: stored.event_text()}
    except NoticeError:
        contents = dict(files.contents)  # which of them it needs is not known yet
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, path in blobs.inside("draft", contents).items():
            archive.writestr(path, contents[name])
    return download("draft.zip", out.getvalue())


@pages.get("/<int:draft_id>/files")
def all_files(draft_id: int) -> Response:
    return _download_zip(_draft(draft_id))


@pages.get("/<int:draft_id>/preview")
def preview(draft_id: int) -> Response:
    stored = _draft(draft_id)
    try:
        page = render(_calculate(stored)[0], "html", draft=True)
    except NoticeError:
        page = render_template("no_preview.html").encode()
    return Response(page, mimetype="text/html", headers={"Content-Security-Policy": _PREVIEW_POLICY})


@pages.post("/<int:draft_id>/delete")
def delete(draft_id: int) -> ResponseReturnValue:
    with desk().transaction():
        drafts.delete(desk(), drafts.load_own(desk(), user("drafter"), draft_id))
    flash("The draft is deleted.")
    return redirect(url_for("board.index"), 303)
