import json

import jsonschema
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import noticegen
from tests.samples import NOTICES, adjustment, calculated, refusal, text_of

NOTEPAD = """Venue:\tNASDAQ
Number: 12/24
Date: 6 May 2024
Stage: Final
Underlying:
\tName: Example Fjord ASA
\tSymbol: exf
\tCurrency: nok
\tMarket: xosl
\tDividend class: Full
Ex-date:\u00a0Tuesday 07.05.2024
Event: {Type: Dividend, Amount: NOK 2}
Price: 85,50
Sizes: {Standard: 100, x: 107}
Series: series.csv
"""


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be"), ("", "cp1252")],
)
def test_file_from_notepad_gives_the_same_result_as_a_plain_one(write, mark, encoding):
    path = write()
    clean = adjustment(path)
    path.write_bytes((mark + NOTEPAD).replace("\n", "\r\n").encode(encoding))
    assert adjustment(path) == clean


def test_no_is_a_symbol_and_not_a_boolean(write):
    assert adjustment(write("NO4L80\n", underlying={"symbol": "NO"}))["series"][0]["new_ticker"] == "NO4L78.13X"


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("price: 85.50", "prise: 85.50", 'event.yaml:16: prise: "prise" is not a key here. Did you mean "price"?'),
        ("type: dividend", "type: divident", 'Did you mean "dividend"?'),
        ("price: 85.50", "price: 85.50\nPrice: 86", "given twice: in line 16"),
        ("price: 85.50", "price:85.50", "Put a space after the colon"),
        ("price: 85.50", "price: !!python/name:os.system", "marks a tag"),
        ("series.csv", "seris.csv", 'Did you mean "series.csv"?'),
        ("venue: nasdaq", "venue: nasdak", 'Did you mean "nasdaq"?'),
        ("stage: final", "stage: final\nformat: 2", "upgrade"),
        ("stage: final", "stage: final\nreason: x\ncorrects: event.yaml", "leads back to this file"),
        ("stage: final", "stage: final\nnotes: " + "[" * 30 + "]" * 30, "limit of 20 levels"),
        ("stage: final", "stage: final\nnotes: " + "[" * 5000 + "]" * 5000, "limit of 20 levels"),
        ("stage: final", "stage: final\n#" + "x" * 2**20, "limit of 1 MB"),
        (
            "stage: final",
            "a0: &a0 [x, x]\n" + "\n".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]" for n in range(12)),
            "aliases expand",
        ),
    ],
    ids=range(13),
)
def test_mistake_is_named_with_its_remedy(write, old, new, says):
    path = write()
    path.write_text(path.read_text().replace(old, new))
    assert says in refusal(path)


@given(data=st.data())
def test_any_edit_gives_a_result_or_our_own_error(write, data):
    path = write()
    lines = path.read_text().splitlines()
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(lines) - 1))
        value = data.draw(st.sampled_from(["", "[]", "{}", "[a, {b: c}]", "0", "*x", "'", "{a: [1]}", "split", "-"]))
        lines[at] = data.draw(st.sampled_from(["", f"{lines[at].partition(':')[0]}: {value}", f" {lines[at]}"]))
    path.write_text("\n".join(lines))
    try:
        assert noticegen.render(calculated(path), "md")
    except noticegen.NoticeError as error:
        assert all(finding.where.file for finding in error.findings)


def test_schema_takes_every_example_and_refuses_an_unknown_key(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    for path in NOTICES.glob("*.yaml"):
        keys = json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")), default=str))
        validator.validate(keys)
        assert not validator.is_valid(keys | {"prise": 1})


def test_own_venue_sets_rules_wording_and_logo():
    result = calculated(NOTICES / "own-venue.yaml")
    text = text_of(result, "html")
    assert result.to_dict()["adjustments"][0]["series"][0]["new_ticker"] == "SMP5F57.745X"
    assert "Members of Example Exchange must tell every client" in text
    assert "rule 7.2" in text
    assert "London" not in text
    assert b"data:image/svg+xml" in noticegen.render(result, "html")


@pytest.mark.parametrize(
    ("venue", "says"),
    [
        ("extends: lse\nroundng: {price: 3}", 'venue.yaml:2: roundng: "roundng" is not a key here'),
        ("extends: venue.yaml", "in a circle"),
        ("name: Example Exchange", "markers: is missing"),
        ("extends: lse\nlogo: series.csv", "cannot be used"),
    ],
)
def test_faulty_venue_file_is_refused(write, tmp_path, venue, says):
    (tmp_path / "venue.yaml").write_text(venue)
    assert says in refusal(write(venue="venue.yaml"))


@pytest.mark.parametrize(
    ("name", "source", "says"),
    [
        ("client.md.j2", "Tell them.", 'Did you mean "clients.md.j2"'),
        ("clients.md.j2", "\n{{ venue.nam }}", "clients.md.j2:2"),
        ("clients.md.j2", "{{ venue.__class__.__init__ }}", "cannot be filled"),
    ],
)
def test_faulty_template_part_is_refused(write, tmp_path, name, source, says):
    (tmp_path / "venue.yaml").write_text("extends: lse\nlayout: wording")
    (tmp_path / "wording").mkdir()
    (tmp_path / "wording" / name).write_text(source)
    with pytest.raises(noticegen.NoticeError, match=says):
        noticegen.render(calculated(write(venue="venue.yaml")), "md")
