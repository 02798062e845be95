"""A notice's page shows its PDF, its checks and its log. These routes also review, withdraw and download it."""

import io
from dataclasses import replace

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from noticegen.core.calculation.result import Result
from noticegen.core.values.findings import NoticeError
from noticegen.desk.actions import keying, overview
from noticegen.desk.records import comments, notices
from noticegen.desk.register import comparing, review
from noticegen.desk.store import log
from noticegen.pdf_text import opened_pdf
from noticegen.rendering import value_table
from noticegen.rendering.worksheet import decided_figures, entry_outcome
from noticegen.web.context import desk, download, error_lines, uploaded_table, user
from noticegen.web.form_labels import with_form_labels

pages = Blueprint("notices", __name__, url_prefix="/notices/<int:notice_id>")
_PAGES_SHOWN = 10


def _revision(notice_id: int, number: int) -> notices.Revision:
    return notices.revision(desk(), notices.notice(desk(), notice_id), number)


def _result(revision: notices.Revision) -> Result | None:
    try:
        return revision.result(desk())
    except NoticeError:
        return None  # the comparisons say why


def _accepted_warnings(revision: notices.Revision, result: Result | None) -> list[tuple[str, str]]:
    """Return each accepted warning with its reason. One that the calculation does not give again is shown as stored."""
    texts = {finding.message: finding.text for finding in result.findings} if result else {}
    return [(with_form_labels(texts.get(w["message"], w["message"])), w["reason"]) for w in revision.accepted]


def _has_file(field: str) -> bool:
    return any(file.filename for file in request.files.getlist(field))


def _page(notice_id: int, problems: list[str] | None = None) -> str:
    notice = notices.notice(desk(), notice_id)
    revision = notices.revision(desk(), notice, request.args.get("revision", type=int))
    with opened_pdf(revision.content(desk(), "outputs", ".pdf"), "the notice") as pdf:
        page_count = len(pdf)
    history, is_latest = log.history(desk(), notice.id), revision.revision == notice.revision
    submitted = [entry.details["summary"] for entry in history if "summary" in entry.details][revision.revision - 1]
    result = _result(revision)
    outcomes = result.outcomes if result and result.notice.kind.gives_figures else ()
    amends_contracts = result and result.notice.effective_date and result.notice.kind.amends_contracts
    return render_template(
        "notice.html",
        notice=notice if is_latest else replace(notice, **submitted, state=revision.verdict or "not-reviewed"),
        latest=is_latest,
        overview=overview.overview(desk(), notice.id),
        figures_to_key_in=keying.figures(result) if result and notice.state == "in-review" else {},
        has_prices=any(outcome.terms.price.known for outcome in outcomes),
        values=list(filter(None, map(value_table.value_table, outcomes))),
        overridden=[outcome for outcome in outcomes if outcome.override],
        decided_figures=decided_figures,
        may_withdraw=review.may_withdraw(desk(), notice),
        revision=revision,
        accepted=_accepted_warnings(revision, result),
        amendment_result=result if amends_contracts else None,
        entry_outcome=entry_outcome,
        page_count=page_count,
        pages_shown=min(page_count, _PAGES_SHOWN),
        worksheet=revision.content(desk(), "review", "worksheet.txt").decode(),
        comparisons=list(comparing.comparisons(desk(), notice, revision)),
        obstacle=review.obstacle_to_approving(desk(), notice, user()),
        discussion=comments.discussion(desk(), notice.id),
        history=history,
        problems=problems,
    )


@pages.get("")
def show(notice_id: int) -> str:
    return _page(notice_id)


@pages.post("/review")
def give_verdict(notice_id: int) -> ResponseReturnValue:
    reviewer, seen = user("reviewer"), request.form.get("revision", 0, type=int)
    try:
        if request.form["verdict"] == "approve":
            keyed = {name.removeprefix("key."): text for name, text in request.form.items() if name.startswith("key.")}
            prices = uploaded_table("prices") if _has_file("prices") else None
            review.approve(desk(), reviewer, notice_id, seen, keyed, prices)
            flash(f"You approved revision {seen}.")
        else:
            take_back = request.form["verdict"] == "take-back"
            review.reject(desk(), reviewer, notice_id, request.form.get("reason", ""), seen, take_back)
            flash(f"You {'took back the approval of' if take_back else 'rejected'} revision {seen}.")
    except NoticeError as error:
        return _page(notice_id, error_lines(error)), 409
    return redirect(url_for(".show", notice_id=notice_id), 303)


@pages.post("/withdraw")
def withdraw(notice_id: int) -> ResponseReturnValue:
    reason, seen = request.form.get("reason", ""), request.form.get("revision", type=int)
    try:
        flash(f"You withdrew {review.withdraw(desk(), user(), notice_id, reason, seen).number}.")
    except NoticeError as error:
        return _page(notice_id, error_lines(error)), 409
    return redirect(url_for(".show", notice_id=notice_id), 303)


@pages.post("/comments")
def comment(notice_id: int) -> ResponseReturnValue:
    try:
        comments.add(desk(), user(), notice_id, request.form.get("comment", ""))
    except NoticeError as error:
        return _page(notice_id, error_lines(error)), 422
    return redirect(url_for(".show", notice_id=notice_id, _anchor="discussion"), 303)


@pages.get("/<int:revision>/pages/<int:number>")
def picture(notice_id: int, revision: int, number: int) -> Response:
    """Answer with a picture of one page of the stored PDF, which looks the same in every browser."""
    out = io.BytesIO()
    with opened_pdf(_revision(notice_id, revision).content(desk(), "outputs", ".pdf"), "the notice") as pdf:
        if not 1 <= number <= len(pdf):
            abort(404)
        pdf[number - 1].render(scale=2).to_pil().save(out, "PNG", compress_level=3)
    return Response(out.getvalue(), mimetype="image/png")


@pages.get("/<int:revision>/<any(inputs, outputs):kind>")
def file(notice_id: int, revision: int, kind: str) -> Response:
    stored, name = _revision(notice_id, revision), request.args.get("name", "")
    if name not in stored.files[kind]:
        abort(404)
    return download(name, stored.read(desk(), kind, name)[name])
