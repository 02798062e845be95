"""A notice in the drafter's own words, through the commands that need no desk."""

import json

import jsonschema
import pytest
import yaml

import noticegen
from tests.samples import NOTICES, calculated, refusal, text_of

SUSPENSION = NOTICES / "suspension.yaml"
HEAD = "venue: nasdaq\nnumber: 20/24\ndate: 2024-05-07\nspecimen: true\ncontacts: {email: desk@example.com}\n"
WORDS = "stage: information\ntitle: Suspension\nnotes: Trading is suspended.\n"


@pytest.fixture
def notice(tmp_path):
    def write(text, name="information.yaml"):
        (tmp_path / name).write_text(HEAD + text)
        return tmp_path / name

    return write


def test_information_notice_is_written_in_every_format_verified_and_followed(cli, tmp_path):
    result = calculated(SUSPENSION)
    files = {format: noticegen.render(result, format) for format in noticegen.rendering.FORMATS}
    stated = json.loads(files["json"])
    assert (stated["adjustments"], stated["entries"], stated["underlyings"][0]["symbols"]) == ([], [], ["SMP"])
    assert files["csv"].count(b"\n") == 1
    assert b'TotMsg="0"' in files["fixml"]
    (tmp_path / "notice.pdf").write_bytes(files["pdf"])
    cli("verify", "notice.pdf")
    following = yaml.safe_load(cli("next", "notice.pdf").stdout)
    assert (following["stage"], following["follows"], following["title"]) == ("information", "70/25", None)
    (tmp_path / "book.csv").write_text("ticker,quantity\nSMP5L80,1\n")
    assert "changes no contract" in cli("apply", "notice.pdf", "book.csv", status=1).stderr


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("stage: information\nnotes: Text.\n", "title"),
        ("stage: information\ntitle: Suspension\n", "notes"),
        (WORDS + "event: {type: split, before: 1, after: 2}\n", "event"),
        (WORDS + "ex_date: 2024-05-08\n", "ex_date"),
        (WORDS + "series: series.csv\n", "series"),
        (WORDS + "adjustments: [{price: 5}]\n", "adjustments"),
        (WORDS + "underlying: {symbol: EXF}\n", "underlying.name"),
    ],
)
def test_missing_keys_and_keys_that_would_not_be_printed_are_refused(notice, text, key):
    with pytest.raises(noticegen.NoticeError) as refused:
        calculated(notice(text))
    assert [finding.where.key for finding in refused.value.findings] == [key]


def test_new_information_asks_for_a_title_and_notes_and_fits_the_schema(cli):
    starter = yaml.safe_load(cli("new", "information", "--venue", "lse").stdout)
    assert list(starter) == ["venue", "number", "date", "stage", "title", "notes", "contacts"]
    schema, stated = json.loads(cli("schema").stdout), yaml.load(HEAD + WORDS, yaml.BaseLoader)
    jsonschema.validate(stated, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(stated | {"stage": "final"}, schema)


def test_information_notice_drafted_after_an_adjustment_keeps_only_the_underlying(cli, write):
    following = yaml.safe_load(cli("next", write(), "--stage", "information").stdout)
    assert following["underlying"] == {"name": "Example Fjord ASA", "symbol": "EXF"}
    assert not following.keys() & {"event", "ex_date", "price", "series", "sizes"}


def test_cancelling_an_information_notice_replaces_it(cli, notice):
    cancelling = yaml.safe_load(cli("next", notice(WORDS), "--stage", "cancellation").stdout)
    assert (cancelling["corrects"], cancelling["title"]) == ("information.yaml", "Cancellation: Suspension")


def test_information_notice_that_corrects_an_adjustment_leaves_its_terms_in_force(write, notice):
    write()
    result = calculated(notice(WORDS + "corrects: event.yaml\nreason: The phone number was wrong.\n"))
    assert (result.changes, result.entries) == ((), ())
    assert "It changes no contract, and the terms in that notice stand." in text_of(result, "md")


def test_adjustment_cannot_correct_a_notice_without_an_event(write, notice):
    notice(WORDS)
    assert "has no event" in str(refusal(write(corrects="information.yaml", reason="It is a dividend.")))
