"""This module drafts the notice that follows, corrects or cancels another, for a person to finish."""

from itertools import product
from pathlib import PurePath

from noticegen.core.calculation.calculate import calculate
from noticegen.core.calculation.needs import add_blanks_for_unknown_inputs, lacks_price
from noticegen.core.calculation.open_fractions import CASH_IN_LIEU, companies_with_open_fractions
from noticegen.core.calculation.result import Outcome, Result
from noticegen.core.contracts.underlying import Company
from noticegen.core.notices.draft import Draft, Given
from noticegen.core.notices.kind import CORRECTS, FINAL, LINKS, REVERSAL, NoticeKind
from noticegen.core.notices.notice import EVENT_KEYS, PRICE_KEYS, Notice
from noticegen.core.values.findings import Where, refusal
from noticegen.reading.definitions.draft_file import read_draft
from noticegen.reading.definitions.event_file import read_notice
from noticegen.reading.definitions.venue_file import is_built_in, read_venue
from noticegen.reading.files import IssuedFiles
from noticegen.reading.pdf_file import EVENT_FILE


def follow_up(result: Result, earlier: Draft, name: str, stage: str | None, link: str | None) -> Draft:
    """Return the draft of the next notice, with a blank for each input that a person must give.

    `earlier` has the keys of the earlier notice's event file, which is called `name` and gave `result`. `link` is
    `corrects`, `updates` or `reverses`, or None for a notice that only follows the earlier one.
    """
    notice = result.notice
    adjusting = {outcome.adjustment_index for outcome in result.outcomes if outcome.adjusts}
    kind = _kind_after(notice, stage, link)
    if kind.cancels and not notice.kind.has_event:
        return _cancellation_without_event(result, earlier, name)
    if not link and kind.cancels and notice.kind.gives_figures and adjusting:
        kind, link = REVERSAL, REVERSAL.link
    draft = earlier.only(["venue"]) | _heading_keys(notice, kind, name, link) | _carried_over(earlier, kind)
    if not kind.has_event:
        return _without_event(draft, notice)
    if not notice.kind.has_event:
        draft.set(event={"type": ""})
    for level in draft.levels:
        if "sizes" in level:  # keys are read in small letters, but tickers have their markers in capitals
            sizes = level.named("sizes")
            level.set(sizes={key if key == "standard" else key.upper(): size for key, size in sizes.items()})
        if not kind.gives_figures:
            level.remove("override")
        if not kind.gives_figures and not kind.is_correction:
            level.remove(*PRICE_KEYS, "prices", "isins")
    if kind.is_reversal and "adjustments" in draft:
        draft.set(adjustments=[entry for index, entry in enumerate(draft.adjustments) if index in adjusting])
    if kind.gives_figures:
        _add_blanks_for_unknown_inputs(draft, result)
    return draft


def cash_in_lieu(result: Result, earlier: Draft, name: str) -> tuple[Draft, dict[str, Outcome]]:
    """Return the draft that gives the price of the fractions which `result` leaves open.

    The draft names tables of series. With it comes, for each of those names, the outcome whose new series it must have.
    """
    notice, adjustments, tables = result.notice, [], {}
    for number, outcome in enumerate(result.outcomes, 1):
        drafted = earlier.adjustments[outcome.adjustment_index]
        for company in companies_with_open_fractions(outcome):
            table = f"{PurePath(name).stem}-new-series-{number}.csv"
            tables[table] = outcome
            adjustment = drafted.source_of("products").only(["products"])
            adjustment.set(underlying=_share_of(company, outcome), series=table)
            adjustment.set(event={"type": CASH_IN_LIEU, "amount": ""})
            adjustments.append(adjustment)
    if not adjustments:
        message = "this notice leaves no fraction of a share open, so there is no cash in lieu to fix."
        raise refusal("no-follow-up", notice.places["stage"], message)
    draft = earlier.only(["venue"]) | _heading_keys(notice, FINAL, name, None) | earlier.only(["specimen", "contacts"])
    draft.set(ex_date="")
    return draft | (Draft.of(adjustments=adjustments) if len(adjustments) > 1 else adjustments[0]), tables


def _share_of(company: Company, outcome: Outcome) -> dict[str, str]:
    """Return the keys of `underlying` for a company whose shares the outcome's contracts deliver."""
    first = outcome.adjustment.underlying
    share = {"name": company.name, "symbol": company.symbol or "", "currency": first.currency, "market": first.market}
    return share | {"isin": company.isin} if company.isin else share


def notice_in_pdf(issued: IssuedFiles) -> tuple[Result, Draft]:
    """Return the result and the event file of a PDF's notice, for a follow-up to start from.

    The PDF has its venue's rules but not its templates, so a venue file of the user's own is left as a blank.
    """
    result, earlier = calculate(read_notice(EVENT_FILE, issued)), read_draft(EVENT_FILE, issued)
    notice = result.notice
    extends_nothing = len(read_venue(earlier.text("venue"), issued, EVENT_FILE, Where()).layers) == 1
    earlier.set(venue=notice.venue.id if extends_nothing and is_built_in(notice.venue.id) else "")
    if notice.reverses:  # a blank would count as absent, and so make a correction reverse nothing
        earlier.set(reverses=f"the PDF of notice {notice.reverses.number}")
    for entry, adjustment in zip(earlier.adjustments, notice.adjustments, strict=True):
        calendar, ex_date = adjustment.calendar, notice.ex_date
        if calendar and ex_date and adjustment.adjustment_date == calendar.last_before(ex_date):
            entry.remove("adjustment_date")  # so that it moves with the ex-date
    return result, earlier.without("format")


def take_tables_from_pdf(draft: Draft, issued: IssuedFiles, name: str) -> dict[str, bytes]:
    """Rename the tables that the draft takes from the PDF `name`, and return them to be saved beside it."""
    tables = {}
    for entry, key in product(draft.adjustments, ("series", "price_trades")):
        if attached := entry.text(key):
            entry.set(**{key: f"{PurePath(name).stem}-{attached}"})
            tables[entry.text(key)] = issued.contents[attached]
    return tables


def _without_event(draft: Draft, earlier: Notice) -> Draft:
    """Return a draft without an event: it keeps none of the earlier notice's terms, but does name its only share."""
    draft = draft.without(*EVENT_KEYS)
    if earlier.kind.has_event:
        draft.remove("underlying", "title", "notes", "footnotes", "announcement")
        share, *others = earlier.underlyings
        if all(other.name == share.name for other in others):
            named = Draft.of(underlying={"name": share.name, "symbol": share.symbols, "isin": share.isin or ""})
            draft |= named.without_blanks()
    if draft.has("title"):
        draft.set(title=_title_of("Correction", earlier))
    return draft | Draft.of(title="", notes="").without(*draft.values)


def _cancellation_without_event(result: Result, earlier: Draft, name: str) -> Draft:
    """Return the draft that cancels an information notice. It is a correction whose text says so."""
    draft = follow_up(result, earlier.without("footnotes", "reword"), name, None, CORRECTS)
    draft.set(title=_title_of("Cancellation", result.notice), notes="That notice is cancelled, and no longer applies.")
    return draft


def _title_of(purpose: str, earlier: Notice) -> str:
    return f"{purpose}: {(earlier.title or '').removeprefix('Correction: ')}"


def _kind_after(notice: Notice, stage: str | None, link: str | None) -> NoticeKind:
    """Return the kind of the next notice. Without a stage or a link, that is the kind which `notice` promises."""
    stage = stage or (notice.stage if link or not notice.kind.has_event else notice.kind.promises)
    if stage is None:
        message = f"nothing follows a {notice.stage} notice by default. Use --correct, or --stage."
        raise refusal("no-follow-up", notice.places["stage"], message)
    kind = NoticeKind.of(stage, [link] if link else [])
    if link and not kind.is_correction and (kind.link, stage) != (link, notice.stage):
        message = "only an anticipated notice is updated, and by another. Use --correct."
        raise refusal("no-follow-up", notice.places["stage"], message)
    return kind


def _heading_keys(notice: Notice, kind: NoticeKind, name: str, link: str | None) -> Draft:
    """Return the keys that say which notice the draft is, and which ones came before it."""
    is_numbered_by_desk = not notice.number and "number" in notice.places.keys
    if not kind.is_correction and not notice.number and not is_numbered_by_desk:
        message = "the follow-up names this notice by its number. Add the number first."
        raise refusal("no-follow-up", notice.places["number"], message)
    head = Draft.of(number="next" if is_numbered_by_desk else "", date="", stage=kind.stage)
    follows: list[Given] = [{"number": ref.text, "url": ref.url} if ref.url else ref.text for ref in notice.follows]
    if not link:
        follows.append(notice.number or "")
    if follows:
        head.set(follows=follows[0] if len(follows) == 1 and isinstance(follows[0], str) else follows)
    if link:
        head.set(**{link: name})
    if kind.has_reason:
        head.set(reason="")
    return head


def _carried_over(earlier: Draft, kind: NoticeKind) -> Draft:
    """Return the keys of the earlier event file that the next notice keeps."""
    # What was accepted or noted for one notice has to be looked at again for the next.
    carried = earlier.without("number", "date", "stage", "follows", "reason", "accept", "since")
    if not kind.is_correction:
        carried.remove("title", "notes", "reword")
    if kind.is_correction and kind.stage == earlier.kind.stage and earlier.kind.is_reversal:
        return carried.without(*(link for link in LINKS if link != earlier.kind.link))
    return carried.without(*LINKS, "effective_date")


def _add_blanks_for_unknown_inputs(draft: Draft, result: Result) -> None:
    if "ex_date" not in draft:
        draft.set(ex_date="")
    if not result.notice.kind.gives_figures:
        for level in draft.levels:
            level.remove("ex_date_provisional", "subject_to", *PRICE_KEYS)
    adjustments = draft.adjustments
    for outcome in result.outcomes:
        entry = adjustments[outcome.adjustment_index]
        add_blanks_for_unknown_inputs(entry, outcome)
        has_series = any(key in level for key in ("series", "instruments") for level in (entry, draft))
        if draft.kind.lists_new_series and not has_series:
            entry.set(series="")
    for outcome in filter(lacks_price, result.outcomes):
        adjustments[outcome.adjustment_index].source_of("underlying").set(price="")
