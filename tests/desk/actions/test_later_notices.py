"""These tests cover updates and reversals, on the desk and in its archive."""

import json

from noticegen.web import create_app
from tests.desk.issuing import issue
from tests.samples import NOTICES
from tests.web.visiting import Visitor

ANTICIPATED = {"stage": "anticipated", "date": "2024-04-02", "price": None}
CANCELLED = {"number": "next", "date": "2024-05-08", "stage": "cancellation", "price": None, "reason": "It is off."}


def standing(desk, notice):
    return json.loads(desk("show", notice, "--json").stdout)["standing"]


def archive(desk, tmp_path):
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    return {entry["number"]: entry for entry in json.loads((tmp_path / "site/index.json").read_text())["notices"]}


def test_event_that_is_postponed_twice_leaves_one_current_notice(desk, server, write, tmp_path):
    issue(desk, write(name="first.yaml", **ANTICIPATED | {"number": "next"}))
    issue(desk, write(name="second.yaml", **ANTICIPATED, number="next", updates="first.yaml", ex_date="2024-05-14"))
    third = {**ANTICIPATED, "number": "next", "ex_date": "2024-05-21"}
    assert (
        "Update the update instead"
        in desk("submit", write(**third, updates="first.yaml"), "--as", "drafter", status=1).stderr
    )
    issue(desk, write(**third, updates="second.yaml"))
    assert [standing(desk, notice) for notice in (1, 2, 3)] == ["updated", "updated", "current"]
    listed = archive(desk, tmp_path)
    assert (listed["1/24"]["standing"], listed["3/24"]["updates"]) == ("updated", "2/24")
    desk("audit")


def test_one_of_a_days_dividends_is_reversed_for_its_company_only(desk, server, tmp_path):
    for name in ("day", "day-corrected", "reversal"):
        issue(desk, NOTICES / f"{name}.yaml")
    corrected = archive(desk, tmp_path)["46/25"]
    assert corrected["standing"] == "current"
    assert [(by["how"], [share["name"] for share in by["underlyings"]]) for by in corrected["replaced_by"]] == [
        ("cancelled", ["Sample Iron"])
    ]
    assert "The part on Sample Iron has been cancelled by" in (tmp_path / "site" / corrected["path"]).read_text()


def test_reversal_must_start_from_the_terms_that_members_have(desk, server, write):
    issue(desk, write(name="final.yaml"))
    issue(desk, write(name="fix.yaml", number="next", corrects="final.yaml", reason="A mistake.", price="80"))
    stale = desk("submit", write(**CANCELLED, reverses="final.yaml"), "--as", "drafter", status=1)
    assert "Members have other terms from 13/24" in stale.stderr
    issue(desk, write(**CANCELLED, reverses="fix.yaml"))
    assert standing(desk, 2) == "cancelled"


def test_reversal_of_the_futures_leaves_the_options_their_isin_notice(desk, server, write):
    issue(desk, write(name="final.yaml"))
    issue(desk, write(**CANCELLED, reverses="final.yaml", products=["forwards", "futures"], series=None))
    assert standing(desk, 1) == "current"
    table = "ticker,new_isin\nEXF4L80,XF0000000012\n"
    issue(desk, write(table, number="next", stage="new-series", follows="12/24", products=["options"]))
    assert [standing(desk, notice) for notice in (1, 2, 3)] == ["current"] * 3


def test_review_warns_that_a_cancellation_does_not_reverse_the_adjustment(desk, server, write):
    issue(desk, write())
    desk("submit", write(**CANCELLED, follows="12/24"), "--as", "drafter")
    assert "does not lead them back" in desk("show", 2).stdout
    desk("approve", 2, "--as", "reviewer")


def test_form_writes_a_reversal_and_an_update(desk, server, write, tmp_path):
    issue(desk, write())
    issue(desk, write(**ANTICIPATED, number="next", underlying={"name": "Other ASA", "symbol": "OTH"}, series=None))
    drafter = Visitor(create_app(tmp_path / "desk"), "drafter")
    for notice, purpose, typed, link in (
        (1, "cancellation", {"date": "2024-05-08"}, "reverses"),
        (2, "update", {"date": "2024-04-09", "ex_date": "2024-05-14"}, "updates"),
    ):
        draft = drafter.post(f"/drafts/from/{notice}", purpose=purpose)
        drafter.change(draft, typed | {"reason": "The meeting is off."}, action="submit")
        desk("export", notice + 2, "-o", purpose)
        assert json.loads(next((tmp_path / purpose).glob("nasdaq*.json")).read_text())[link] == f"{11 + notice}/24"
