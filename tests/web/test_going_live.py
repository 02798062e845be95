"""A new desk takes over from another system, in the middle of a corporate action."""

import csv
import datetime
import io

import pytest
from playwright.sync_api import expect

from tests.earlier import row, write_table
from tests.web.browsing import field, logged_in, look_over, press
from tests.web.visiting import form_values, served

ANTICIPATED = {
    "stage": "anticipated",
    "event": {"type": "capital-repayment", "amount": "5"},
    "price": None,
    "table": "ticker,size\nEXF4L80,100\n",
}


@pytest.fixture
def table(desk, tmp_path):
    desk("add-user", "admin", "--role", "administrator")
    folder = tmp_path / "old"
    rows = [
        row(folder, "40/24", "2024-04-29", ANTICIPATED),
        row(folder, "41/24", "2024-04-30", title="Split in <b>Example Sea</b>", underlying="EXS", ex_date="2024-05-02"),
    ]
    return write_table(folder, *rows)


def files_of(table):
    return [path for path in table.parent.rglob("*.*") if path != table]


def upload(visitor, table, files):
    def chosen(path):
        return io.BytesIO(path.read_bytes()), path.name

    return visitor.post("/earlier", venue="nasdaq", table=chosen(table), files=list(map(chosen, files)))


def test_half_announced_event_is_finished_and_members_can_apply_it(
    browser, desk, server, cli, table, tmp_path, monkeypatch
):
    monkeypatch.setenv("NOTICEGEN_DESK_URL", "https://desk.example.com/")
    desk("set-email", "reviewer", "reviewer@desk.example.com")
    with served(tmp_path / "desk") as address:
        with logged_in(browser, address, "admin") as page:
            page.get_by_role("link", name="Administration").click()
            page.get_by_role("link", name="Register earlier notices").click()
            page.get_by_label("Venue").select_option("nasdaq")
            page.get_by_label("The table").first.set_input_files(table)
            page.get_by_label("The files that it names").set_input_files(files_of(table))
            look_over(page)
            press(page, "Register")
            expect(page.get_by_role("status")).to_contain_text("Earlier notices registered: 2.")
            page.get_by_role("link", name="41/24").click()
            expect(page.get_by_role("heading", level=1)).to_have_text("41/24: Split in <b>Example Sea</b>")
            look_over(page)
        with logged_in(browser, address, "drafter") as page:
            page.get_by_role("link", name="Draft the final notice").click()
            look_over(page)
            press(page, "Start the final notice")
            field(page, "Date").fill("2024-05-06")
            field(page, "Cum price").fill("100")
            press(page, "Submit for review")
            expect(page.get_by_role("status")).to_contain_text("42/24 now waits")
            notice = page.url
        with logged_in(browser, address, "reviewer") as page:
            page.goto(notice)
            expect(page.get_by_role("heading", name="Differences from 40/24")).to_be_visible()
            press(page, "Approve revision 1")
            page.get_by_role("link", name="Send…").click()
            page.get_by_label("I have checked the recipients").check()
            press(page, "Send to 3 addresses")
            expect(page.get_by_text("3 of 3 sent")).to_be_visible()

    subjects = {message["To"]: message["Subject"] for message in server.messages()}
    assert len(server.messages()) == 4 and "42/24" in subjects["reviewer@desk.example.com"]
    assert "Draft the final" not in desk("agenda").stdout
    desk("audit")
    desk("publish", "-o", "site", "--url", "https://example.com/notices/")
    (tmp_path / "book.csv").write_text("ticker,trade_date\nEXF4L80,2024-04-15\nEXS4L40,2024-05-02\n")
    restated, left = csv.DictReader(io.StringIO(cli("apply", "site", "book.csv").stdout))
    assert (restated["new_ticker"], restated["notices"], left["adjusted"]) == ("EXF4L76.00X", "42/24", "no")


def test_only_an_administrator_uploads_and_a_second_click_changes_nothing(visitor, table):
    assert upload(visitor("reviewer"), table, files_of(table)).status_code == 403
    admin = visitor("admin")
    lacking = upload(admin, table, [path for path in files_of(table) if path.name != "series.csv"])
    assert lacking.status_code == 422 and "Nothing was registered." in lacking.text and "series.csv" in lacking.text
    assert "Several files are called" in upload(admin, table, files_of(table) * 2).text
    assert "registered: 2." in upload(admin, table, files_of(table)).text
    assert "Already on the desk: 2." in upload(admin, table, files_of(table)).text


@pytest.mark.parametrize("notice", [1, 2])
def test_every_page_of_an_earlier_notice_opens_but_that_for_sending(desk, visitor, table, notice):
    desk("earlier", table, "--venue", "nasdaq")
    drafter = visitor("drafter")
    for page in ("", "/action", "/1/pages/1", "/dossier"):
        assert drafter.get(f"/notices/{notice}{page}").status_code == 200
    assert "neither reviewed nor mailed" in drafter.get(f"/notices/{notice}/send").text
    assert "/24" not in desk("report", "--from", "2024-01-01", "--to", datetime.date.today()).stdout


def test_notice_without_an_event_can_be_followed_but_not_corrected(desk, visitor, table):
    desk("earlier", table, "--venue", "nasdaq")
    drafter = visitor("drafter")
    values = set(form_values(drafter.post("/drafts/from/2", purpose="final").text).values())
    assert {"41/24", "EXS", "2024-05-02", "next"} <= values
    assert "without an event file" in drafter.post("/drafts/from/2", purpose="correction").text


def test_one_upload_does_not_stand_for_the_tables_of_two_folders(visitor, table):
    files = files_of(table)
    later = row(table.parent, "42/24", "2024-05-03", ANTICIPATED | {"ex_date": "2024-06-04"})
    write_table(table.parent, row(table.parent, "40/24", "2024-04-29", ANTICIPATED), later)
    files += [table.parent / later["file"], table.parent / later["event"]]
    assert "Several files are called &#34;series.csv" in upload(visitor("admin"), table, files).text


@pytest.mark.parametrize(
    ("keys", "purpose", "standing"),
    [({}, "update", "updated"), ({"stage": "final", "price": "100"}, "cancellation", "cancelled")],
)
def test_earlier_notice_is_updated_or_reversed_from_its_page(desk, server, visitor, tmp_path, keys, purpose, standing):
    table = write_table(tmp_path / "old", row(tmp_path / "old", event=ANTICIPATED | keys | {"number": None}))
    desk("earlier", table, "--venue", "nasdaq")
    drafter = visitor("drafter")
    form = drafter.post("/drafts/from/1", purpose=purpose)
    submitted = drafter.change(form, {"date": "2024-05-06", "reason": "The company said so."}, action="submit")
    assert "13/24 now waits" in submitted.text
    desk("approve", "13/24", "--as", "reviewer")
    desk("send", "13/24", "--as", "drafter")
    assert "12/24" in desk("list", "--standing", standing).stdout
