"""The pages of a draft: starting one, its form, its preview and handing it in."""

import io
import zipfile

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.findings import Finding, NoticeError
from noticegen.core.notice import STAGES
from noticegen.core.result import Result
from noticegen.desk.register import drafts, notices, submission
from noticegen.desk.register.drafts import Draft
from noticegen.desk.store import blobs
from noticegen.rendering import render
from noticegen.rendering.pdf.printing import printing_faults
from noticegen.web.context import desk, download, sentences, uploads, user
from noticegen.web.form import build_form
from noticegen.web.form_input import read_form

pages = Blueprint("drafts", __name__, url_prefix="/drafts")
_PREVIEW_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'self'; sandbox allow-same-origin"
)


def _draft(draft_id: int) -> Draft:
    return drafts.load(desk(), user("drafter"), draft_id)


def _examined(draft: Draft) -> tuple[Result, list[Finding]]:
    return submission.examine(desk(), draft.event_file, draft.files(desk()), draft.revises)


def _findings(draft: Draft) -> list[Finding]:
    try:
        result, findings = _examined(draft)
        return [*findings, *printing_faults(result)]
    except NoticeError as error:
        return list(error.findings)


def _page(draft: Draft, problems: list[str] | None = None) -> str:
    reviewed = [one for one in notices.revisions(desk(), draft.revises or 0) if one.verdict][-1:]
    rejection = next((one for one in reviewed if one.verdict == "rejected"), None)
    form = build_form(desk(), draft, _findings(draft))
    return render_template("draft.html", draft=draft, form=form, problems=problems, rejection=rejection)


def _started(draft: Draft) -> ResponseReturnValue:
    drafts.save(desk(), user("drafter"), draft)
    return redirect(url_for(".edit", draft_id=draft.id), 303)


@pages.get("/new")
def choose() -> str:
    user("drafter")
    return render_template("start.html")


@pages.post("/new")
def start() -> ResponseReturnValue:
    user("drafter")
    if "upload" not in request.form:
        return _started(drafts.blank())
    try:
        return _started(drafts.from_uploads(desk(), uploads("files")))
    except NoticeError as error:
        return render_template("start.html", problems=sentences(error)), 422


@pages.post("/from/<int:notice_id>")
def derive(notice_id: int) -> ResponseReturnValue:
    user("drafter")
    if request.form["purpose"] not in ("revision", "correction", *STAGES):
        abort(400)
    return _started(drafts.from_notice(desk(), notice_id, request.form["purpose"]))


@pages.get("/<int:draft_id>")
def edit(draft_id: int) -> str:
    return _page(_draft(draft_id))


@pages.post("/<int:draft_id>")
def save(draft_id: int) -> ResponseReturnValue:
    """Every button of the form saves it first."""
    draft, action = _draft(draft_id), request.form.get("action", "")
    read_form(draft, action)
    drafts.save(desk(), user(), draft)
    if action == "autosave":
        return _page(draft)
    if action == "submit":
        try:
            notice = drafts.submit(desk(), user(), draft)
        except NoticeError as error:
            own = [finding.message for finding in error.findings if not finding.where.file]
            return _page(draft, own or ["Not submitted. Mend each error, and give a reason for each warning."]), 422
        flash(f"Revision {notice.revision} of {notice.number} now waits for a reviewer.")
        return redirect(url_for("notices.show", notice_id=notice.id), 303)
    if action in ("event-file", "all-files"):
        return download("event.yaml", draft.event_text()) if action == "event-file" else _archive(draft)
    anchor = action.partition(" ")[2].rpartition("[")[0] if action.startswith("remove ") else action.partition(" ")[2]
    return redirect(url_for(".edit", draft_id=draft.id, _anchor=anchor or None), 303)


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
