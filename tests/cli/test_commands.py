import errno
import json
import re
import subprocess
import sys
from unittest import mock

import pytest

from tests.samples import EVENT, EVENTS, adjustment, calculated, event, placeholder_isin


def test_render_writes_three_formats_by_default(cli, write, tmp_path):
    cli("render", write())
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["event.html", "event.md", "event.pdf"]


def test_bad_file_does_not_stop_the_others_in_a_folder(cli, write, tmp_path):
    for name in "acd":
        write(name=f"{name}.yaml")
    write(name="b.yaml", price="1,300")
    result = cli("render", ".", "-f", "pdf", status=1)
    assert "b.yaml:16: price" in result.stderr
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.pdf", "c.pdf", "d.pdf"]


def test_notice_that_cannot_be_printed_does_not_stop_the_others(cli, write, tmp_path):
    write(name="a.yaml", title="株")
    write(name="b.yaml")
    assert "[error: missing-character]" in cli("render", ".", status=1).stderr
    assert {path.stem for path in (tmp_path / "out").iterdir()} == {"b"}


def test_nothing_is_written_when_one_format_fails(cli, write, tmp_path):
    cli("render", write(title="株"), status=1)
    assert not (tmp_path / "out").exists()


def test_no_input_is_overwritten(cli, write, tmp_path):
    (tmp_path / "event-annex.csv").write_text("EXF4L80\n")
    path = write(series="event-annex.csv")
    assert "is an input" in cli("render", path, "-o", ".", "-f", "md,csv", status=1).stderr
    assert "is an input" in cli("calc", path, "--new-series", "event-annex.csv", status=1).stderr
    assert (tmp_path / "event-annex.csv").read_text() == "EXF4L80\n"
    assert not (tmp_path / "event.md").exists()


def test_input_of_a_later_notice_in_the_folder_is_not_overwritten(cli, write, tmp_path):
    (tmp_path / "a-annex.csv").write_text("EXF4L80\n")
    write(name="a.yaml")
    write(name="b.yaml", series="a-annex.csv")
    assert "is an input" in cli("render", ".", "-o", ".", "-f", "pdf,csv", status=1).stderr
    assert (tmp_path / "a-annex.csv").read_text() == "EXF4L80\n"
    assert [path.name for path in tmp_path.glob("*.pdf")] == ["b.pdf"]


def test_missing_file_is_refused_and_a_wrong_format_is_wrong_usage(cli, write):
    assert "does not exist" in cli("calc", "nothing.yaml", status=1).stderr
    assert 'Did you mean "html"' in cli("render", write(), "-f", "htm", status=2).stderr


def test_worksheet_shows_each_step_unrounded_and_rounded(cli, write):
    sheet = cli("calc", write()).stdout
    assert "A = (85.50 − 2) / 85.50 = 0.9766081871345... -> 0.9766082" in sheet
    assert "EXF4L80 -> EXF4L78.13X" in sheet


def test_json_goes_to_standard_output_and_warnings_to_standard_error(cli, write):
    result = cli("calc", write(contacts=None), "--json")
    assert json.loads(result.stdout)["findings"][0]["check"] == "no-contact"
    assert "no-contact" in result.stderr


def test_check_writes_nothing(cli, write, tmp_path):
    assert "no errors, 1 warning" in cli("check", write(contacts=None)).stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["event.yaml", "series.csv"]


@pytest.mark.parametrize("name", ["next.csv", "next.xlsx"])
def test_table_from_new_series_can_be_used_for_the_next_event(cli, write, name):
    cli("calc", write(), "--new-series", name)
    series = adjustment(write(series=name, sizes=None))["series"]
    assert [(one["new_ticker"], one["new_size"]) for one in series] == [
        ("EXF4L76.30Y", "104"),
        ("EXF4X88.23Z", "113"),
        ("EXF4XY", "104"),
    ]


@pytest.mark.parametrize("venue", ["lse", "nasdaq", "eurex", "occ", "hkex"])
@pytest.mark.parametrize("kind", EVENTS)
def test_event_file_from_new_is_valid_once_its_blanks_are_filled(cli, tmp_path, kind, venue):
    values = EVENT | EVENT["underlying"] | event(kind) | {"sizes": "{standard: 100}", "phone": "", "company": ""}
    values |= {"isin": ""} if kind != "identifier-change" else {"isin": placeholder_isin(1)}
    values |= {"email": "operations@example.com", "new_symbol": "EXA", "announcement_price": "60"}
    values |= {"held": "1"} if kind == "bonus-issue" else {}  # any other ratio needs a new root on occ
    lines = []
    for line in cli("new", kind, "--venue", venue).stdout.splitlines():
        key, _, rest = line.partition(":")
        value = "EXS" if key == "    symbol" else values.get(key.strip(" -"), "")
        blank = not rest.partition("#")[0].strip() and isinstance(value, str)
        lines.append(f"{key}: {value}" if blank and not key.startswith("#") else line)
    (tmp_path / "new.yaml").write_text("\n".join(lines))
    assert adjustment(tmp_path / "new.yaml")["events"] == [kind]


@pytest.mark.parametrize(("venue", "line"), [("lse", "\n  value:"), ("occ", "\n  # value:")])
def test_new_asks_for_a_value_only_where_the_venues_method_uses_it(cli, venue, line):
    assert line in cli("new", "demerger", "--venue", venue).stdout


def filled(text, **values):
    for key, value in values.items():
        assert f"{key}:  # fill in" in text
        text = text.replace(f"{key}:  # fill in", f"{key}: {value}")
    return text


def test_next_carries_the_terms_to_the_final_notice_and_to_a_correction(cli, write, tmp_path):
    draft = cli("next", write(stage="anticipated", price=None)).stdout
    (tmp_path / "final.yaml").write_text(filled(draft, number="13/24", date="2024-05-06", price="85.50"))
    final = calculated(tmp_path / "final.yaml")
    assert (final.notice.stage, final.notice.follows[0].text) == ("final", "12/24")
    assert final.to_dict()["adjustments"][0]["factor"] == "0.9766082"

    draft = cli("next", "final.yaml", "--correct").stdout.replace("85.50", "86")
    (tmp_path / "fix.yaml").write_text(filled(draft, number="14/24", date="2024-05-07", reason="A slip."))
    assert {"what": "price", "was": "85.50", "now": "86"} in calculated(tmp_path / "fix.yaml").to_dict()["changes"]


def test_venues_lists_each_venue_with_its_dated_rule_changes(cli):
    listing = cli("venues").stdout
    assert [word for word in ("lse", "nasdaq", "eurex", "2025-11-14", "XOSL") if word not in listing] == []


@pytest.mark.parametrize(
    ("arguments", "unloaded"),
    [
        (["--help"], {"weasyprint", "pandas"}),
        (["calc", "event.yaml"], {"weasyprint", "jinja2", "lxml"}),
        (["check", "event.yaml"], {"weasyprint", "pikepdf", "pypdfium2", "fontTools", "pydantic", "sqlite3"}),
    ],
)
def test_command_loads_only_what_it_needs(write, arguments, unloaded):
    command = [sys.executable, "-X", "importtime", "-m", "noticegen", *arguments]
    done = subprocess.run(command, cwd=write().parent, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & unloaded


def test_key_that_was_left_blank_is_reported_at_its_own_line(cli, write):
    def reported(*blanks):
        path = write()
        lines = [
            f"{line.partition(':')[0]}:" if line.startswith(blanks) else line for line in path.read_text().split("\n")
        ]
        path.write_text("\n".join(lines))
        numbers = re.findall(r"event.yaml:([0-9]+): \S+ is missing", cli("check", path, status=1).stderr)
        return sorted(lines[int(number) - 1].strip() for number in numbers)

    assert reported("date:", "  symbol:") == ["date:", "symbol:"]
    assert reported("ex_date:", "  amount:", "price:") == ["amount:", "ex_date:", "price:"]


def test_next_keeps_markers_in_capitals(cli, write):
    assert "  standard: 100\n  X: 107\n" in cli("next", write()).stdout


def test_help_lists_every_command_with_a_whole_sentence(cli):
    listed = cli("--help").stdout + cli("desk", "--help").stdout
    assert {"apply", "desk", "import", "render", "withdraw"} <= set(listed.split())
    assert not re.search(r"[a-z,]\.\.\.", listed)


def test_message_for_a_full_disk_says_to_free_space(cli, write):
    write()
    with mock.patch("pathlib.Path.write_bytes", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        said = cli("render", "event.yaml", "-f", "md", "-f", "json", status=1).stderr
    assert "No space left on device). Free some space" in said


def test_error_for_an_empty_table_of_adjustments_suggests_columns(cli, write, tmp_path):
    (tmp_path / "day.csv").write_text("\n")
    assert "a header with columns such as" in cli("check", write(adjustments="day.csv"), status=1).output


def test_announcements_of_a_misspelt_venue_are_refused_and_not_listed_as_none(desk):
    assert 'Did you mean "nasdaq"' in desk("announcements", "--venue", "nasdak", status=1).stderr
    assert desk("announcements", "--venue", "NASDAQ").stdout.split() == ["id", "ex-date", "company", "event", "state"]
