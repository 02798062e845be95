"""This module chooses the sentences that open and close a notice, and those of a brief notice of new series."""

from collections.abc import Iterator

from noticegen.core.notices.venue import Contact
from noticegen.rendering.sentences.contracts import for_ordinary, override
from noticegen.rendering.sentences.sentence import Alternatives, Sentence, choose
from noticegen.rendering.view.adjustment import AdjustmentView
from noticegen.rendering.view.notice import NoticeView
from noticegen.rendering.view.sections import MAX_SEPARATE_SECTIONS

_TITLES = {
    "anticipated": "title_anticipated",
    "final": "title_final",
    "new-series": "title_new_series",
    "cancellation": "title_cancellation",
}
"""The usual title for each stage."""
_TITLES_BY_METHOD = {
    ("anticipated", "close-out"): "title_anticipated_close_out",
    ("final", "close-out"): "title_final_close_out",
    ("new-series", "close-out"): "title_new_series_close_out",
    ("cancellation", "close-out"): "title_cancellation_close_out",
    ("anticipated", "renaming"): "title_anticipated_renaming",
    ("final", "renaming"): "title_final_renaming",
}
"""The titles of a notice in which every adjustment has this method."""
_TITLES_OF_REPLACEMENTS = {"corrects": "title_of_correction", "updates": "title_of_update"}
_CONTACTS = {
    (True, True, True): "contact_name_phone_email",
    (True, True, False): "contact_name_phone",
    (True, False, True): "contact_name_email",
    (True, False, False): "contact_name",
    (False, True, True): "contact_phone_email",
    (False, True, False): "contact_phone",
    (False, False, True): "contact_email",
}
"""The sentence for a contact, by whether it has a name or role, a phone number, and an e-mail address."""


def title(view: NoticeView) -> Iterator[Sentence]:
    kind = view.notice.kind
    companies = len({a.underlying.name for a in view.adjustments})
    name = "many_underlyings" if companies > MAX_SEPARATE_SECTIONS else "title_underlyings"
    underlyings = choose(None, name, count=companies)
    title = choose(None, _title_name(view), underlyings=underlyings)
    if all(a.basket_names for a in view.adjustments):
        baskets = [basket for a in view.adjustments for basket in a.basket_names]
        title = choose(None, "title_on_baskets", title=title, baskets=baskets)
    if kind.replaces:
        title = choose(None, _TITLES_OF_REPLACEMENTS[kind.replaces], title=title)
    yield title


def _title_name(view: NoticeView) -> str:
    kind = view.notice.kind
    if not kind.cancels and not any(a.adjusts and not a.adjusts_no_series for a in view.adjustments):
        return "title_none"
    method, *other_methods = {a.chosen_method for a in view.adjustments}
    if not other_methods and (kind.stage, method) in _TITLES_BY_METHOD:
        return _TITLES_BY_METHOD[kind.stage, method]
    return _TITLES[kind.stage]


def series_location(view: NoticeView) -> Iterator[Sentence]:
    """Say under the title where the new series are."""
    if view.result.amendment.is_carried and not view.result.entries:
        return
    restated = [a for a in view.adjustments if a.restates and not a.adjusts_no_series]
    if any(a.lists_series for a in restated):
        yield choose(None, "series_attached" if any(a.annex_has_all for a in restated) else "series_in_files")
    elif len({a.series_url for a in restated}) == 1 and restated[0].series_url:
        yield choose(restated[0], "series_elsewhere")


def basis(view: NoticeView) -> Iterator[Sentence]:
    """Name the earlier notices and a share that no adjustment names, and warn that anticipated terms may change."""
    notice = view.notice
    if notice.underlyings and not notice.adjustments:
        yield choose(None, "concerns", underlying=notice.underlyings[0])
    # An update has already named the notice that it replaces, which is the first one that it follows.
    unnamed = notice.follows[1:] if notice.updates and notice.updates.number else notice.follows
    if unnamed:
        yield choose(None, "follows")
    if notice.kind.is_anticipated:
        yield choose(None, "subject_to_change")


def announcement(view: NoticeView) -> Iterator[Sentence]:
    """Cite or quote the company's announcement."""
    source = view.notice.announcement
    if source and source.quote:
        yield choose(None, "quoted_with_date" if source.date else "quoted")
    elif source and (source.date or source.url):
        yield choose(None, "cited_with_date" if source.date else "cited")


def contacts(view: NoticeView) -> Iterator[Sentence]:
    people = list(map(_contact_details, view.notice.contacts))
    if people:
        yield choose(None, "contacts", people=Alternatives(people))


def enclosures(view: NoticeView) -> Iterator[Sentence]:
    """Say what is attached to the e-mail."""
    listings = [listing for a in view.with_withdrawn for listing in (a.listed.main, a.listed.unadjusted) if listing]
    has_annex = any(listing.printed_rows for listing in listings)
    yield choose(None, "pdf_with_annex" if has_annex else "pdf_attached")
    if any(a.lists_series for a in view.adjustments):
        is_complete = all(a.annex_has_all for a in view.with_withdrawn if a.lists_series)
        yield choose(None, "csv_attached" if is_complete else "csv_has_all")


def _contact_details(contact: Contact) -> Sentence:
    known = (bool(contact.name or contact.role), bool(contact.phone), bool(contact.email))
    details = choose(None, _CONTACTS[known], contact=contact)
    return choose(None, "the_team", team=details) if contact.is_team else details


def brief(a: AdjustmentView) -> Iterator[Sentence]:
    """Introduce an adjustment's new series, in a notice that leaves the terms to an earlier one."""
    if a.is_carried:
        yield choose(a, "brief_carried")
    else:
        yield choose(a, "brief_with_isins" if a.new_isins_listed != "none" else "brief")
    if a.factor and a.factor.known and not a.calculated_factor:
        yield choose(a, "brief_factor")
    yield from override(a)
    if a.multiplies:
        yield for_ordinary(a, choose(a, "brief_multiplier"))
    if a.basket_isin:
        yield choose(a, "basket_isin")
    if a.new_isins_listed == "some" and not a.is_carried:
        yield choose(a, "isins_separate_notice_remaining")
    if a.series_url:
        yield choose(a, "series_url_ahead" if a.ahead else "series_url")
