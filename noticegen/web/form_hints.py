"""This module has the hints under a form's fields that depend on the draft. Other fields show their key's own help."""

from noticegen.core.calculation.result import Result
from noticegen.core.events import ANY_EVENT
from noticegen.core.notices.draft import Draft
from noticegen.core.notices.notice import NOTICE
from noticegen.desk.records.drafts import StoredDraft
from noticegen.web.form_fields import Field, nearest

_FOR_ANY_NOTICE = {
    "number": "Leave “next” to get the desk's next number",
    "adjustments": "One notice can have several adjustments, such as one for each share with this ex-date",
    "reword": "To change a sentence in this notice only, click its paragraph in the preview, or go to it with Tab and "
    "press Enter. Remove the rewording to take it back",
}
_WITHOUT_EVENT = {
    "title": "The notice's heading",
    "notes": "The text of the notice. An empty line starts a paragraph, and Markdown can be used",
    "underlying": "Leave this empty unless the notice is about one share",
}
_CASH_DAY = "The first day on which the contracts deliver the cash"
_BY_EVENT_TYPE = {
    "": {"type": "For a bankruptcy, choose “Close out”. For a split with mandatory redemption, choose “Redemption”"},
    "close-out": {
        "type": "For a bankruptcy, leave “Fair value” empty, and give 0 as the cum price",
        "ex_date": "The first day on which the series no longer trade",
    },
    "cash-in-lieu": {"ex_date": _CASH_DAY},
    "cash-takeover-in-basket": {
        "type": "Under “Share”, name the share that is bought, and not the basket",
        "ex_date": _CASH_DAY,
        "series": "The series of the baskets that contain the share, with the columns ticker, size, underlying (the "
        "basket's symbol) and deliverable (such as 100 ABC + 50 DEF)",
    },
}


def hint_for(part: Draft, name: str) -> str | None:
    """Return the hint for a key of this part of a draft, or None if the key's own help says enough."""
    hints: dict[str, str] = {}
    if part.shape is NOTICE:
        hints |= _FOR_ANY_NOTICE if part.kind.has_event else _FOR_ANY_NOTICE | _WITHOUT_EVENT
    events = part.parts("event") if "event" in part.section.keys else []
    if part.shape is ANY_EVENT:
        events = [part]
    if len(events) == 1:
        event_type = events[0].event_type
        hints |= _BY_EVENT_TYPE.get(event_type.type if event_type else "", {})
    return hints.get(name)


def name_sources(root: Field, stored: StoredDraft, listed: dict[str, dict[str, str]], result: Result | None) -> None:
    """Say under a field if its value comes from the message, the instrument list or the venue."""
    for path, given in stored.context.get("sources", {}).items():
        node, steps_without_field = nearest(root, path)
        is_from_message = given["source"] not in ("", "today", "fill in, or write next")
        if is_from_message and not steps_without_field and node.value == given["text"]:
            node.help = f"From the message: {given['source'].removeprefix('fill in: ')}"

    shares = [node for node in root.walk() if node.name.endswith("underlying") and node.kind == "section"]
    if len(shares) > 1:
        shares = [share for share in shares if share.name != "underlying"]  # each adjustment has its own
    adjustments = result.notice.adjustments if result else ()
    for index, share in enumerate(shares):
        fields = {node.name.rpartition(".")[2]: node for node in share.walk()}
        _show_listed_details(fields, listed)
        if index < len(adjustments) and not fields["market"].value and "market" not in adjustments[index].from_list:
            market = adjustments[index].underlying.market
            fields["market"].notes.append(("info", f"Left empty, it is the venue's own market, {market}."))

    outcomes = result.outcomes if result else ()
    if count := sum(len(outcome.listed) for outcome in outcomes if outcome.adjustment.instruments):
        for node in root.walk():
            if node.name == "instruments":
                node.help = f"Series in this notice: {count}"


def _show_listed_details(fields: dict[str, Field], listed: dict[str, dict[str, str]]) -> None:
    """Show in a share's empty fields what the instrument list has for its symbol, or else for its ISIN."""
    fields["symbol"].suggestions = "underlyings" if listed else ""
    symbol, isin = fields["symbol"].value.strip().upper(), fields["isin"].value.strip().upper()
    if isin and not symbol:
        symbol = next((code for code, details in listed.items() if details["isin"].upper() == isin), "")
    if symbol not in listed:
        return
    for name, value in ({"symbol": symbol} | listed[symbol]).items():
        if value and name in fields and not fields[name].value:
            fields[name].placeholder, fields[name].help = value, f"From the instrument list: {value}"
