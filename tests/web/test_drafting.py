import io
import json
import random
import re
import zipfile

import pytest
from bs4 import BeautifulSoup

import noticegen
from noticegen.core.events import EVENT_TYPES
from tests.samples import NOTICES, adjustment, calculated, event
from tests.web.visiting import form_values


@pytest.fixture
def drafter(visitor):
    return visitor("drafter")


def upload(drafter, *paths):
    return drafter.post("/drafts/new", upload="yes", files=[(io.BytesIO(p.read_bytes()), p.name) for p in paths])


def notes(page, name):
    return BeautifulSoup(page.text, "html.parser").find(id=f"{name}:notes").text.strip()


def exported(desk, tmp_path, notice):
    desk("export", notice, "-o", f"export-{notice}")
    return json.loads(next(tmp_path.glob(f"export-{notice}/*.json")).read_text())


@pytest.mark.parametrize("path", sorted(NOTICES.glob("*.yaml")), ids=lambda path: path.stem)
def test_example_comes_through_the_form_unchanged(desk, drafter, path):
    for venue in NOTICES.glob("venues/*.yaml"):
        desk("add-venue", venue)
    earlier = [path]
    for file in earlier:
        earlier += [
            NOTICES / name
            for name in re.findall(r"(?m)^(?:corrects|updates|reverses|since): \[?([^\s\]]+)", file.read_text())
        ]
    page = drafter.change(upload(drafter, *earlier, *NOTICES.glob("series/*")))
    preview = drafter.get(f"{page.request.path}/preview").data
    assert preview == noticegen.render(calculated(path), "html", draft=True)


@pytest.mark.parametrize("kind", EVENT_TYPES)
def test_form_asks_for_the_terms_of_the_chosen_event_and_no_others(drafter, kind):
    page = drafter.change(drafter.post("/drafts/new"), {"venue": "lse", "event[1].type": kind})
    names = form_values(page.text)
    terms = {name.split(".")[1] for name in names if name.startswith("event[1].")}
    own = set(EVENT_TYPES[kind].own_keys()) - ({"value"} if kind == "merger" else set())  # which waits for cash
    assert terms - {"type", "currency", "resolved_by", "description"} == own
    assert ("price" in names) == (EVENT_TYPES[kind].uses_price or kind == "close-out")  # 0 for a bankruptcy
    assert ("underlying.dividend_class" in names) == ("dividend" in kind)


def test_each_finding_stands_beside_its_field_and_nothing_typed_is_lost(drafter, write, tmp_path):
    typed = {"price": "1,300", "event[1].amount": "<b>", "series": "EXF4L80\nOTH4L80"}
    page = drafter.change(upload(drafter, write(), tmp_path / "series.csv"), typed, action="submit")
    assert page.status_code == 422
    assert "could be 1.3 or 1300" in notes(page, "price")
    assert '"<b>" is not a number' in notes(page, "event[1].amount")
    assert notes(page, "series").startswith("Line 2, ticker")
    assert typed.items() <= form_values(drafter.get(page.request.path).text).items()


def test_warning_is_accepted_beside_its_field_and_a_draft_is_submitted_once(desk, drafter, write, tmp_path):
    page = upload(drafter, write(event=event("dividend", amount="30"), number="next"), tmp_path / "series.csv")
    assert drafter.change(page, action="submit").status_code == 422
    accepted = {"accept.large-adjustment": "It sold its fleet."}
    assert "It sold its fleet." in drafter.change(page, accepted, action="submit").text
    assert drafter.change(page, accepted, action="submit").request.path == "/notices/1"


@pytest.mark.parametrize(
    ("check", "keys", "field", "says"),
    [
        ("backdated", {"specimen": None}, "date", "the day on which the notice goes out"),
        ("market-assumed", {"underlying": {"market": None}}, "underlying.market", "Set “Market” to"),
        ("shared-marker", {"new_marker": "Z"}, "new_marker", "sizes 102, 110"),
    ],
)
def test_form_says_how_to_go_on_from_a_warning(drafter, write, tmp_path, check, keys, field, says):
    page = upload(drafter, write(**keys), tmp_path / "series.csv")
    assert says in notes(page, field)
    assert drafter.change(page, action="submit").status_code == 422
    assert drafter.change(page, {f"accept.{check}": "It is meant."}, action="submit").request.path == "/notices/1"


@pytest.mark.parametrize("key", ["series", "price_trades", "venue", "corrects"])
def test_draft_cannot_read_a_file_on_the_server(drafter, write, tmp_path, key):
    (tmp_path / "private.yaml").write_text("PRIVATE: 1\n")
    for path in (str(tmp_path / "private.yaml"), "private.yaml", "../private.yaml"):
        page = upload(drafter, write(**{"series": None, "price": None, key: path}))
        assert "does not exist" in page.text
        assert "PRIVATE" not in page.text


def test_upload_with_a_key_that_the_form_lacks_is_refused(drafter, write):
    assert "Did you mean &#34;notes&#34;" in upload(drafter, write(note="Mind this.")).text


def test_any_input_gives_a_page_and_stays_as_it_was_typed(drafter):
    chance, page = random.Random(7), drafter.post("/drafts/new")
    texts = ["", "0", "-", "[a", "a: b", "\x01", "'", "null", "2024-05-07", "NOK", "1", "é#", "next", "../x"]
    for _ in range(12):
        soup = BeautifulSoup(page.text, "html.parser").find(id="fields")
        typed = {one["name"]: chance.choice(texts) for one in chance.sample(soup.select("input[id], textarea"), 6)}
        chosen = {one["name"]: chance.choice(one.select("option"))["value"] for one in soup.select("select")}
        buttons = [one["value"] for one in soup.select("button")]
        page = drafter.change(page, chosen, action=chance.choice(buttons))
        typed = {name: text for name, text in typed.items() if name in form_values(page.text) and text}
        page = drafter.change(page, typed, action="submit")
        assert page.status_code == 422
        assert typed.items() <= form_values(page.text).items()


def test_rows_can_be_added_and_removed(drafter, write):
    page = drafter.change(upload(drafter, write(series=None)), action="add event")
    page = drafter.change(page, {"event[2].type": "split"})
    page = drafter.change(page, {"event[2].before": "1", "event[2].after": "3"}, action="remove event[1]")
    assert "event:\n  type: split\n  before: 1\n  after: 3\n" in drafter.change(page, action="event-file").text


def test_adjustment_that_takes_everything_from_the_top_is_kept(drafter, write):
    page = drafter.change(upload(drafter, write(series=None, adjustments=[{}, {"method": "reduction"}])))
    assert "adjustments:\n- {}\n- method: reduction\n" in drafter.change(page, action="event-file").text


def test_download_with_tables_works_on_the_command_line(drafter, write, tmp_path):
    page = drafter.change(upload(drafter, write(series=None)), {"series": "Ticker\tSize\r\nEXF4L80\t100"})
    zipfile.ZipFile(io.BytesIO(drafter.change(page, action="all-files").data)).extractall(tmp_path)
    assert adjustment(tmp_path / "draft/event.yaml")["series"][0]["new_ticker"] == "EXF4L78.13X"


def test_one_click_starts_the_final_notice_and_then_a_correction(desk, server, drafter, write, tmp_path):
    desk("submit", write(stage="anticipated", price=None), "--as", "drafter")
    final = drafter.post("/drafts/from/1", purpose="final")
    drafter.change(final, {"date": "2024-05-06", "price": "58.50"}, action="submit")
    desk("approve", 2, "--as", "reviewer")
    desk("send", 2, "--as", "drafter")
    fixes = {"date": "2024-05-07", "price": "85.50", "reason": "A slip.", "series": "EXF4L80\nEXF4L90"}
    drafter.change(drafter.post("/drafts/from/2", purpose="correction"), fixes, action="submit")
    result = exported(desk, tmp_path, 3)
    assert result["number"] == "14/24"
    assert {"what": "EXF4L80", "was": "EXF4L77.26X", "now": "EXF4L78.13X"} in result["changes"]
    assert {"what": "EXF4L90", "was": None, "now": "EXF4L87.89X"} in result["changes"]
    desk("audit")


def test_replaced_revision_can_be_neither_approved_nor_revised(desk, drafter, visitor, write):
    desk("submit", write(), "--as", "drafter")
    reviewer, draft = visitor("reviewer"), drafter.post("/drafts/from/1", purpose="revision")
    seen = form_values(reviewer.get("/notices/1").text)
    desk("submit", write(price="86"), "--as", "drafter", "--revises", 1)
    assert "replaced by revision 2" in reviewer.post("/notices/1/review", seen, verdict="approve").text
    assert "has been revised since" in drafter.change(draft, action="submit").text


def test_board_and_search_show_names_as_text(desk, visitor, write):
    desk("submit", write(underlying={"name": "<i>Øst</i> 100%"}), "--as", "drafter")
    reviewer = visitor("reviewer")
    assert reviewer.get("/").text.count("&lt;i&gt;Øst") == 1
    found = {
        q: ">12/24</a>" in reviewer.get(f"/search?{q}").text
        for q in ("words=øST", "words=12/24", "words=_", "state=sent")
    }
    assert list(found.values()) == [True, True, False, False]


def test_member_list_is_edited_whole_or_not_at_all(visitor):
    reviewer = visitor("reviewer")
    page, rows = reviewer.get("/members"), {"firm": ["=A", "", "B"], "venues": ["lse", "", ""]}
    refused = reviewer.change(page, rows | {"email": ["a@example.com", "", "b@"]})
    assert "Row 3, email" in refused.text
    assert 'value="b@"' in refused.text
    reviewer.change(page, rows | {"email": ["a@example.com", "", "b@example.com"]})
    assert reviewer.get("/members/file").text == "\ufefffirm,email,venues\n'=A,a@example.com,lse\nB,b@example.com,\n"
    assert (
        "The list has changed since"
        in reviewer.change(page, rows | {"email": ["c@example.com", "", "d@example.com"]}).text
    )
