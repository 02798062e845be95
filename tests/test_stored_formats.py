"""What users stored in an earlier format still opens. Each folder data/format-N was made by that release."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import noticegen
from noticegen.core.calculation.result import Outcome
from noticegen.core.notices.venue import Layout
from noticegen.rendering.data import csv_tables, xlsx
from noticegen.rendering.documents.own_parts import OwnParts
from noticegen.web import create_app
from tests.samples import PASSWORD, calculated, long_table, rendered, text_of, write_event, write_venue
from tests.web.visiting import Visitor, form_values

FORMAT_1 = Path(__file__).parent / "data/format-1"
FORMAT_2 = FORMAT_1.with_name("format-2")
FORMAT_3 = FORMAT_1.with_name("format-3")
PARTS = sorted(FORMAT_1.glob("templates/**/*.j2"))
PARTS_2 = sorted(FORMAT_2.glob("templates/**/*.j2"))
PARTS_3 = sorted(FORMAT_3.glob("templates/**/*.j2"))
RETIRED_SENTENCE = re.compile(r"{% block rounding_differs %}.*")
CHOSEN_OTHERWISE = {
    "nasdaq-49-15": {
        "Contracts on Marine Harvest are adjusted in full for every dividend.": "Marine Harvest belongs to the class "
        "“100% dividend adjustment”, in which every dividend is adjusted for in full."
    },
    "reversal": {"The ex-date was to be": "Its ex-date was"},
    "rights-issue-anticipated": {
        "- New ISINs will be published in a separate notice.\n\n": "",
        "Exercise, forward and futures prices": "If an adjustment is made, exercise, forward and futures prices",
        "before. The factor": "before. New ISINs will be published in a separate notice. The factor",
    },
    "offer": {
        "NASDAQ Derivatives Markets will": "If the condition above is met, NASDAQ Derivatives Markets will",
        "- New ISINs will be published in a separate notice.\n\nShares": "If an adjustment is made, shares",
        "changes to MDL. ": "changes to MDL. New ISINs will be published in a separate notice. ",
    },
}
"""The samples for which this release chooses other sentences than formats 2 and 3 did, whatever their parts."""
CHOSEN_OTHERWISE["update"] = CHOSEN_OTHERWISE["offer"]
REMOVED_NAME = re.compile(
    r"\ba\.(terms|given)|attr..annex|say\.(tense|resolved)|only_close_outs|series_changed|rounding_differs|macro tense"
)
WITH_REMOVED_NAMES = [part for part in PARTS + PARTS_2 + PARTS_3 if REMOVED_NAME.search(part.read_text("utf-8"))]


@pytest.fixture
def notices(tmp_path):
    return Path(shutil.copytree(FORMAT_1 / "notices", tmp_path / "notices"))


@pytest.fixture
def busy_desk(cli, tmp_path, monkeypatch):
    """Six notices: an anticipated one and its cancellation, euro.yaml, a tender, its correction, and one unsent."""
    (tmp_path / "desk").mkdir()
    shutil.copy(FORMAT_1 / "busy-desk.sqlite3", tmp_path / "desk/desk.sqlite3")
    monkeypatch.setenv("NOTICEGEN_PASSWORD", PASSWORD)
    return lambda *arguments, **options: cli("desk", *arguments, **options)


def test_desk_is_copied_as_it_was_before_it_is_migrated(busy_desk, tmp_path):
    def dump(path):
        with closing(sqlite3.connect(path)) as file:
            return file.execute("PRAGMA user_version").fetchone(), list(file.iterdump())

    before = dump(tmp_path / "desk/desk.sqlite3")
    for _ in range(2):
        busy_desk("list")
    (copy,) = tmp_path.glob("desk/desk-before-upgrade-*.sqlite3")
    assert dump(copy) == before != dump(tmp_path / "desk/desk.sqlite3")
    assert not copy.stat().st_mode & 0o077


@pytest.fixture
def grown(monkeypatch):
    """Simulate a later release, with one more JSON field and one more CSV column."""
    to_dict, fields, rows = Outcome.to_dict, csv_tables.annex_fields, csv_tables.annex_rows
    monkeypatch.setattr(Outcome, "to_dict", lambda *arguments: to_dict(*arguments) | {"later": "1"})
    for module in (csv_tables, xlsx):
        monkeypatch.setattr(module, "annex_fields", lambda result: (*fields(result), "later"))
        monkeypatch.setattr(module, "annex_rows", lambda *args, **named: [[*row, "1"] for row in rows(*args, **named)])


@pytest.mark.parametrize("pdf", sorted(FORMAT_1.parent.glob("format-*/**/*.pdf")), ids=lambda path: path.stem)
def test_pdf_verifies_although_the_formats_have_grown(cli, grown, pdf):
    assert "consistent" in cli("verify", pdf).stdout


def test_desk_opens_with_its_notice_its_log_and_its_draft(cli, grown, tmp_path):
    (tmp_path / "desk").mkdir()
    shutil.copy(FORMAT_1 / "desk.sqlite3", tmp_path / "desk")
    cli("desk", "audit")
    assert "State: sent, revision 2" in cli("desk", "show", 1).stdout
    drafter = Visitor(create_app(tmp_path / "desk"), "drafter")
    draft = drafter.get("/drafts/1")
    assert form_values(draft.text)["price"] == "66.50"
    assert "CA-2025-08" in drafter.change(draft, {"date": "2025-05-12", "reason": "A slip."}, action="submit").text


def test_desk_of_format_2_opens_with_a_notice_and_its_correction(cli, grown, tmp_path):
    (tmp_path / "desk").mkdir()
    shutil.copy(FORMAT_2 / "desk.sqlite3", tmp_path / "desk")
    cli("desk", "audit")
    standings = [json.loads(cli("desk", "show", notice, "--json").stdout)["standing"] for notice in (1, 2)]
    assert standings == ["corrected", "current"]
    assert "corrected by" in Visitor(create_app(tmp_path / "desk"), "drafter").get("/notices/1").text


def test_desk_shows_every_notice(busy_desk, tmp_path):
    busy_desk("audit")
    reviewer = Visitor(create_app(tmp_path / "desk"), "reviewer")
    for notice in range(1, 7):
        assert "cannot be worked out" not in busy_desk("show", notice).stdout
        assert reviewer.get(f"/notices/{notice}").status_code == 200


def correction_of_euro(notices, corrects):
    text = (notices / "euro.yaml").read_text().replace("30/25", "31/25").replace("1.000", "2").replace(".250", ".25")
    (notices / "fix.yaml").write_text(f"{text}corrects: {corrects}\nreason: Two new shares, not one.\n")
    return notices / "fix.yaml"


def test_stored_notice_is_corrected_from_the_figures_that_went_out(busy_desk, grown, notices, tmp_path):
    notice = busy_desk("submit", correction_of_euro(notices, "euro.yaml"), "--as", "drafter").stdout.strip()
    busy_desk("export", notice, "-o", "export")
    changes = json.loads((tmp_path / "export/nasdaq-31-25.json").read_text())["changes"]
    assert next(change["was"] for change in changes if change["what"] == "SMP5F60") == "SMP5F52.50X"


def test_published_pdf_can_be_corrected_without_its_files(notices):
    changes = calculated(correction_of_euro(notices, "euro.pdf")).to_dict()["changes"]
    assert next(change["was"] for change in changes if change["what"] == "SMP5F60") == "SMP5F52.50X"


def in_layout(part):
    """Return the folder that a part of a release is in, and its name there."""
    folder, *name = part.parts[len(FORMAT_1.parts) + 1 :]
    return folder, Path(*name)


def with_parts(notices, name, parts, edit=str):
    """Return the sample on a venue that has these parts of a release as its own."""
    path = notices / f"{name}.yaml"
    venue = noticegen.load(path).venue
    for part in (part for part in parts if in_layout(part)[0] in ("shared", venue.layout.base)):
        own = notices / f"{name}-parts" / in_layout(part)[1]
        own.parent.mkdir(parents=True, exist_ok=True)
        own.write_text(edit(part.read_text("utf-8")), "utf-8")
    (notices / f"{name}-venue.yaml").write_text(f"extends: {venue.id}\nid: {venue.id}\nlayout: {name}-parts\n")
    own_venue = path.with_name(f"{name}-own.yaml")
    own_venue.write_text(path.read_text().replace(f"venue: {venue.id}", f"venue: {name}-venue.yaml"))
    return calculated(own_venue)


def part_id(part):
    return str(part.relative_to(FORMAT_1.parent))


def as_now_chosen(notices, name):
    text = (notices / f"{name}.md").read_text("utf-8")
    for then, now in CHOSEN_OTHERWISE.get(name, {}).items():
        text = text.replace(then, now)
    return text


def upgraded(notices, name, parts):
    """Return the sample under a full set of parts, after the upgrade steps of docs/changelog.md."""
    if name == "merger-with-cash":
        with (notices / f"{name}.yaml").open("a") as file:
            file.write("rounding: {dividend_futures_price: 4}\n")
    kept = [part for part in parts if part.name != "released.md.j2"]
    return with_parts(notices, name, kept, lambda source: RETIRED_SENTENCE.sub("", source))


@pytest.mark.parametrize("part", [part for part in PARTS + PARTS_2 if part not in WITH_REMOVED_NAMES], ids=part_id)
def test_any_one_part_without_removed_names_works_among_the_built_in_ones(notices, part):
    lse = ("lse-2014-091", "correction", "close-out", "reverse-split")
    nasdaq = ("two-adjustments", "demerger-basket", "merger", "rights-issue-anticipated", "cancellation", "bonus-issue")
    for name in {"lse": lse, "nasdaq": nasdaq, "shared": lse + nasdaq}[in_layout(part)[0]]:
        result = with_parts(notices, name, [part])
        text, first = text_of(result, "html"), result.to_dict()["adjustments"][0]
        assert (first["factor"] or first["underlying"]["symbols"][0]) in text


@pytest.mark.parametrize("part", WITH_REMOVED_NAMES, ids=part_id)
def test_part_with_a_removed_name_is_refused_at_its_line(notices, part):
    name = "lse-2014-091" if in_layout(part)[0] == "lse" else "bonus-issue"
    place = f"{part.name}:" if part.name == "released.md.j2" else f"{part.name}:[0-9]+:"
    with pytest.raises(noticegen.NoticeError, match=f"{place} (there is no|.* has no attribute 'annex')"):
        noticegen.render(with_parts(notices, name, [part]), "md")


def test_desk_with_removed_names_in_its_parts_opens_whole_and_refuses_only_new_notices(cli, tmp_path, monkeypatch):
    """The desk has a venue with all the parts of format 1, and a notice that was approved under them."""
    (tmp_path / "desk").mkdir()
    shutil.copy(FORMAT_3 / "old-parts-desk.sqlite3", tmp_path / "desk/desk.sqlite3")
    monkeypatch.setenv("NOTICEGEN_PASSWORD", PASSWORD)
    cli("desk", "audit")
    assert "State: approved" in cli("desk", "show", 1).stdout
    reviewer = Visitor(create_app(tmp_path / "desk"), "reviewer")
    assert [reviewer.get(page).status_code for page in ("/", "/notices/1")] == [200, 200]

    cli("desk", "export", 1, "-o", "export")
    (conditions,) = tmp_path.glob("export/**/conditions.md.j2")
    assert conditions.read_bytes() == (FORMAT_1 / "templates/nasdaq/conditions.md.j2").read_bytes()
    (pdf,) = tmp_path.glob("export/*.pdf")
    assert "consistent" in cli("verify", pdf).stdout

    new = write_event(tmp_path / "new", venue="old", number="13/24", underlying={"symbol": "EXG"}, series=None)
    refused = cli("desk", "submit", new, "--as", "drafter", status=1).stderr
    assert 'conditions.md.j2:1: there is no placeholder "a.terms"' in refused


@pytest.mark.parametrize(
    "name", sorted(path.stem for path in FORMAT_3.glob("notices/*.md") if path.stem not in ("own-venue", "montreal"))
)
def test_full_set_of_parts_of_format_3_gives_the_notice_that_it_gave(name, tmp_path):
    notices = Path(shutil.copytree(FORMAT_3 / "notices", tmp_path / "notices"))
    now, then = rendered(upgraded(notices, name, PARTS_3), "md").decode(), as_now_chosen(notices, name)
    # An annex now gives each amount its currency's decimals.
    assert now.replace(".00 |", " |") == then.replace(".00 |", " |")


@pytest.mark.parametrize("name", sorted(path.stem for path in FORMAT_2.glob("notices/*.md")))
def test_full_set_of_parts_of_format_2_says_all_that_it_said_in_that_order(name, tmp_path):
    def words(text):
        return re.findall(r"\w+", text.partition("## Annex")[0])

    notices = Path(shutil.copytree(FORMAT_2 / "notices", tmp_path / "notices"))
    now = iter(words(rendered(upgraded(notices, name, PARTS_2), "md").decode()))
    wrong_then = "Prices of dividend futures are rounded to three decimals."
    assert all(word in now for word in words(as_now_chosen(notices, name).replace(wrong_then, "")))


@pytest.mark.parametrize("part", [part for part in PARTS_2 + PARTS_3 if "{% block" in part.read_text()], ids=part_id)
def test_each_single_block_of_formats_2_and_3_is_accepted(part):
    folder, name = in_layout(part)
    blocks = re.findall(
        r"{% block (\w+) %}(.*?){% endblock %}", RETIRED_SENTENCE.sub("", part.read_text("utf-8")), re.S
    )
    for block, words in blocks:
        source = f"{{% block {block} %}}{words}{{% endblock %}}"
        layout = Layout(folder.replace("shared", "lse"), {name.as_posix(): ("own", source)})
        assert list(OwnParts(layout).unknown_names()) == []
    assert blocks


def test_verify_says_what_it_cannot_check_in_an_old_pdf(cli):
    assert "order and the words between them could not be checked" in cli("verify", FORMAT_1 / "correction.pdf").stdout


def test_long_annex_renders_and_verifies_with_the_template_parts_of_format_1(write, cli, tmp_path):
    shutil.copytree(FORMAT_1 / "templates/shared", tmp_path / "parts", ignore=shutil.ignore_patterns("*.md.j2"))
    cli("render", write(long_table(520), venue=write_venue(tmp_path, extends="nasdaq", layout="parts")), "-f", "pdf")
    assert "the 520 series" in cli("verify", "out/event.pdf").stdout
