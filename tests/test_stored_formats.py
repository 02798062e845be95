"""What users stored in an earlier format still opens. Each folder data/format-N was made by that release."""

import json
import re
import shutil
from pathlib import Path

import pytest

import noticegen
from noticegen.core.calculation.result import Outcome
from noticegen.core.notices.venue import Layout
from noticegen.rendering.data import sheets, xlsx
from noticegen.rendering.documents.own_parts import OwnParts
from noticegen.web import create_app
from tests.samples import PASSWORD, calculated, event, long_table, text_of, write_venue
from tests.web.visiting import Visitor, form_values

FORMAT_1 = Path(__file__).parent / "data/format-1"
FORMAT_2 = FORMAT_1.with_name("format-2")
PARTS = sorted(FORMAT_1.glob("templates/**/*.j2"))
PARTS_2 = sorted(FORMAT_2.glob("templates/**/*.j2"))
FOOTNOTE_MARK = re.compile(r"\[\^[0-9]\](?!:)")  # these now keep clear of digits
AS_RELEASED = sorted(path.stem for path in FORMAT_1.glob("notices/*.md") if not path.stem.startswith("euro"))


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


@pytest.fixture
def grown(monkeypatch):
    """A later release, with one more JSON field and one more CSV column."""
    to_dict, rows = Outcome.to_dict, sheets.annex_rows
    monkeypatch.setattr(Outcome, "to_dict", lambda *arguments: to_dict(*arguments) | {"later": "1"})
    for module in (sheets, xlsx):
        monkeypatch.setattr(module, "ANNEX_FIELDS", (*module.ANNEX_FIELDS, "later"))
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
    """The folder that a part of a release is in, and its name there."""
    folder, *name = part.parts[len(FORMAT_1.parts) + 1 :]
    return folder, Path(*name)


def with_parts(notices, name, parts):
    """The sample, on a venue that has these parts of a release as its own."""
    path = notices / f"{name}.yaml"
    venue = noticegen.load(path).venue
    for part in (part for part in parts if in_layout(part)[0] in ("shared", venue.layout.base)):
        own = notices / f"{name}-parts" / in_layout(part)[1]
        own.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(part, own)
    (notices / f"{name}-venue.yaml").write_text(f"extends: {venue.id}\nid: {venue.id}\nlayout: {name}-parts\n")
    own_venue = path.with_name(f"{name}-own.yaml")
    own_venue.write_text(path.read_text().replace(f"venue: {venue.id}", f"venue: {name}-venue.yaml"))
    return calculated(own_venue)


@pytest.mark.parametrize("name", AS_RELEASED)
def test_full_set_of_parts_gives_the_notice_that_it_gave(cli, notices, name, tmp_path):
    result = with_parts(notices, name, PARTS)
    now, released = noticegen.render(result, "md").decode(), (notices / f"{name}.md").read_text("utf-8")
    assert FOOTNOTE_MARK.sub("", now) == FOOTNOTE_MARK.sub("", released)
    (tmp_path / "notice.pdf").write_bytes(noticegen.render(result, "pdf"))
    cli("verify", "notice.pdf")


@pytest.mark.parametrize("part", PARTS + PARTS_2, ids=lambda part: str(part.relative_to(FORMAT_1.parent)))
def test_any_one_part_works_among_the_built_in_ones(notices, part):
    lse = ("lse-2014-091", "correction", "close-out", "reverse-split")
    nasdaq = ("two-adjustments", "demerger-basket", "merger", "rights-issue-anticipated", "cancellation", "bonus-issue")
    for name in {"lse": lse, "nasdaq": nasdaq, "shared": lse + nasdaq}[in_layout(part)[0]]:
        result = with_parts(notices, name, [part])
        text, first = text_of(result, "html"), result.to_dict()["adjustments"][0]
        assert (first["factor"] or first["underlying"]["symbols"][0]) in text


@pytest.mark.parametrize(
    ("part", "keys", "feature"),
    [
        ("decision", {"record_date": "2024-05-08"}, "the record date"),
        ("events/merger", {"event": event("merger", cash="5", value="50")}, "a merger's cash"),
        ("markers", {"event": event("identifier-change")}, "a change of identifiers"),
        ("annexes", {"table": "ticker,deliverable\nEXF4L80,100 EXF + 20 EXS\n"}, "contracts on a basket"),
        ("effects", {"table": "ticker,kind\nEXF4L0.01,lepo\n"}, "low-exercise-price options"),
        ("rounding", {"rounding": {"price": {"step": "0.05"}}}, "rounding to a step"),
    ],
)
def test_part_that_would_pass_over_a_later_feature_is_refused_by_name(write, tmp_path, part, keys, feature):
    own = tmp_path / f"parts/{part}.md.j2"
    own.parent.mkdir(parents=True)
    shutil.copy(FORMAT_1 / f"templates/shared/{part}.md.j2", own)
    venue = write_venue(tmp_path, extends="nasdaq", layout="parts")
    assert "0.9766082" in text_of(calculated(write(venue=venue)), "md")
    with pytest.raises(noticegen.NoticeError, match=f"{part}.md.j2: this part passes over {feature}"):
        noticegen.render(calculated(write(venue=venue, **keys)), "md")


def test_venues_own_sentences_of_the_release_are_still_the_ones_printed(write, tmp_path):
    own = tmp_path / "parts/events/dividend.md.j2"
    own.parent.mkdir(parents=True)
    own.write_text((FORMAT_1 / "templates/shared/events/dividend.md.j2").read_text().replace("has announced", "pays"))
    result = calculated(write(venue=write_venue(tmp_path, extends="nasdaq", layout="parts")))
    assert "Example Fjord ASA (EXF) pays a dividend of NOK 2.00 per share." in text_of(result, "md")


@pytest.mark.parametrize("name", sorted(path.stem for path in FORMAT_2.glob("notices/*.md")))
def test_full_set_of_parts_of_format_2_says_all_that_it_said_in_that_order(name, tmp_path):
    def words(text):
        return re.findall(r"\w+", text.partition("## Annex")[0])

    notices = Path(shutil.copytree(FORMAT_2 / "notices", tmp_path / "notices"))
    now = iter(words(noticegen.render(with_parts(notices, name, PARTS_2), "md").decode()))
    wrong_then = "Prices of dividend futures are rounded to three decimals."
    assert all(word in now for word in words((notices / f"{name}.md").read_text("utf-8").replace(wrong_then, "")))


@pytest.mark.parametrize(
    "part", [part for part in PARTS_2 if "{% block" in part.read_text()], ids=lambda part: part.name
)
def test_each_single_block_of_format_2_is_accepted(part):
    folder, name = in_layout(part)
    blocks = re.findall(r"{% block (\w+) %}(.*?){% endblock %}", part.read_text("utf-8"), re.S)
    for block, words in blocks:
        source = f"{{% block {block} %}}{words}{{% endblock %}}"
        layout = Layout(folder.replace("shared", "lse"), {name.as_posix(): ("own", source)})
        assert list(OwnParts(layout).slips()) == []
    assert blocks


def test_table_of_format_2_is_refused_where_it_would_multiply_every_position(write, tmp_path):
    (tmp_path / "parts").mkdir()
    shutil.copy(FORMAT_2 / "templates/nasdaq/conditions.md.j2", tmp_path / "parts")
    keys = {"event": event("split"), "venue": write_venue(tmp_path, extends="nasdaq", layout="parts")}
    assert "Multiplied by" in text_of(calculated(write(**keys)), "md")
    with pytest.raises(noticegen.NoticeError, match=r'Add {{ tell\("exceptions", a\) }}'):
        noticegen.render(calculated(write("ticker,kind\nEXF4L0.01,lepo\nEXF4L80,call\n", **keys)), "md")


def test_verify_says_what_it_cannot_check_in_an_old_pdf(cli):
    assert "order and the words between them could not be checked" in cli("verify", FORMAT_1 / "correction.pdf").stdout


def test_long_annex_is_printed_in_the_styles_of_the_release(write, cli, tmp_path):
    shutil.copytree(FORMAT_1 / "templates/shared", tmp_path / "parts")
    cli("render", write(long_table(520), venue=write_venue(tmp_path, extends="nasdaq", layout="parts")), "-f", "pdf")
    assert "the 520 series" in cli("verify", "out/event.pdf").stdout
