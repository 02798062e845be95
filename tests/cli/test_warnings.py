"""A warning stops everything that gives out a finished notice or its figures."""

import datetime
import io

import pikepdf
import pytest

import noticegen
from noticegen.rendering import FORMATS
from tests.samples import calculated, event, rendered, write_venue

IN_POUNDS = {
    "venue": "lse",
    "underlying": {"currency": "GBP", "market": "XLON"},
    "event": event("capital-repayment", amount="0.68"),
    "price": "450",
    "table": "EXF4L400",
}
ACCEPTED = {"pounds-or-pence": "The share does cost 450 pounds."}
CORRECTION = {"name": "fix.yaml", "number": "13/24", "reason": "The price was wrong.", "price": "86"}


@pytest.fixture(autouse=True)
def book(tmp_path):
    (tmp_path / "book.csv").write_text("ticker,quantity\nEXF4L400,1\n")


def filled(draft, **values):
    for key, value in values.items():
        draft = draft.replace(f"{key}:  # fill in", f"{key}: {value}")
    return draft


@pytest.mark.parametrize(
    "command",
    [
        "check event.yaml",
        "render event.yaml -f md",
        "calc event.yaml --new-series next.csv",
        "apply event.yaml book.csv -o restated.csv",
    ],
)
def test_command_stops_at_a_warning_until_it_is_accepted(cli, write, tmp_path, command):
    write(**IN_POUNDS)
    before, refused = set(tmp_path.iterdir()), cli(*command.split(), status=1)
    assert (refused.stdout, set(tmp_path.iterdir())) == ("", before)
    assert refused.stderr.count("[warning: pounds-or-pence]") == 1
    assert "accept: {pounds-or-pence: your reason}" in refused.stderr
    write(**IN_POUNDS, accept=ACCEPTED)
    assert "[warning" not in cli(*command.split()).stderr


@pytest.mark.parametrize("command", ["render event.yaml -f md --draft", "calc event.yaml", "next event.yaml"])
def test_drafting_commands_report_a_warning_and_do_not_stop(cli, write, command):
    write(**IN_POUNDS)
    assert "[warning: pounds-or-pence]" in cli(*command.split()).stderr


def test_missing_contact_stops_no_command(cli, write):
    write(contacts=None)
    assert "no errors, 1 warning" in cli("check", "event.yaml").stdout
    assert "[warning: no-contact]" in cli("render", "event.yaml", "-f", "md").stderr


def test_notice_with_a_warning_does_not_stop_the_others_in_its_folder(cli, write, tmp_path):
    write(name="doubtful.yaml", date="2024-05-08")
    write()
    cli("render", ".", "-f", "md", status=1)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["event.md"]


@pytest.mark.parametrize("format", FORMATS)
def test_python_render_refuses_every_format_while_a_warning_is_not_accepted(write, format):
    with pytest.raises(noticegen.NoticeError, match="pounds-or-pence"):
        noticegen.render(calculated(write(**IN_POUNDS)), format)


def test_pdf_that_went_out_with_a_warning_is_still_verified_applied_and_corrected(cli, write, tmp_path):
    # Its event file accepts nothing, as with a release under which a warning did not stop it.
    (tmp_path / "old.pdf").write_bytes(rendered(calculated(write(**IN_POUNDS)), "pdf"))
    assert "consistent" in cli("verify", "old.pdf").stdout
    assert "EXF4L399.3956X" in cli("apply", "old.pdf", "book.csv").stdout  # 400 x 0.998489
    write(**IN_POUNDS | CORRECTION | {"price": "90"}, corrects="old.pdf")
    cli("check", "fix.yaml")


def test_draft_is_never_taken_for_a_published_notice(cli, write, tmp_path):
    cli("render", write(), "-f", "pdf", "--draft")
    with pikepdf.open(tmp_path / "out/event.pdf") as draft:
        assert not draft.attachments
        # Drafts of earlier releases carry the same data as the finished notice.
        with pikepdf.open(io.BytesIO(noticegen.render(calculated(write()), "pdf"))) as finished:
            for name, attached in finished.attachments.items():
                draft.attachments[name] = attached.get_file().read_bytes()
        draft.save(tmp_path / "old.pdf")
    for pdf in ("out/event.pdf", "old.pdf"):
        write(**CORRECTION, corrects=pdf)
        for command in (["verify", pdf], ["apply", pdf, "book.csv"], ["next", pdf], ["check", "fix.yaml"]):
            assert "this is a draft" in cli(*command, status=1).stderr


def test_correcting_an_event_file_with_its_own_venue_warns_to_name_the_pdf(cli, write, tmp_path):
    venue = write_venue(tmp_path, extends="nasdaq")
    cli("render", write(venue=venue), "-f", "pdf", "-o", ".")
    write_venue(tmp_path, extends="nasdaq", rounding={"factor": "3"})
    write(**CORRECTION, venue=venue, corrects="event.yaml")
    assert "[warning: earlier-recalculated]" in cli("check", "fix.yaml", status=1).stderr

    draft = cli("next", "event.pdf", "--correct").stdout
    (tmp_path / "fix.yaml").write_text(
        filled(draft, venue=venue, number="13/24", date="2024-05-06", reason="Rounding.")
    )
    result = calculated(tmp_path / "fix.yaml")
    assert (result.findings, len(result.outcomes[0].series)) == ((), 3)
    assert {"what": "factor", "was": "0.9766082", "now": "0.977"} in result.to_dict()["changes"]


def test_next_takes_the_venue_and_the_table_from_a_pdf_and_replaces_no_edited_table(cli, write, tmp_path):
    cli("render", write(), "-f", "pdf")
    draft = cli("next", "out/event.pdf", "--correct").stdout
    assert cli("next", "out/event.pdf", "--correct").stdout == draft
    (tmp_path / "out/fix.yaml").write_text(filled(draft, number="13/24", date="2024-05-06", reason="None."))
    assert calculated(tmp_path / "out/fix.yaml").to_dict()["changes"] == []
    assert "adjustment_date" not in draft

    (table := tmp_path / "out/event-series-1.csv").write_text("ticker\nEXF4L90\n")
    assert "Move or rename it" in cli("next", "out/event.pdf", "--correct", status=1).stderr
    assert table.read_text() == "ticker\nEXF4L90\n"


@pytest.mark.parametrize(("days_ago", "specimen", "status"), [(2, "false", 1), (1, "false", 0), (2, "true", 0)])
def test_desk_stops_a_real_notice_that_is_dated_in_the_past(desk, write, days_ago, specimen, status):
    date = str(datetime.date.today() - datetime.timedelta(days_ago))
    path = write(date=date, specimen=specimen, stage="anticipated", ex_date=None, price=None, series=None)
    assert ("[warning: backdated]" in desk("submit", path, "--as", "drafter", status=status).stderr) == bool(status)
