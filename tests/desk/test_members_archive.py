"""A member firm restates its positions from a copy of the archive."""

import csv
import io
import json
import shutil
from xml.etree import ElementTree

import pytest

from noticegen.web import create_app
from tests.desk.issuing import issue
from tests.mail_server import attachments
from tests.samples import NOTICES, event, placeholder_isin
from tests.web.visiting import Visitor

EXAMPLE = NOTICES / "member"
ISIN = placeholder_isin(5)


@pytest.fixture
def archive(tmp_path):
    return shutil.copytree(EXAMPLE / "archive", tmp_path / "archive")


def test_book_goes_through_a_merger_the_acquirers_split_and_a_close_out(desk, server, cli, write, tmp_path):
    sea = {"underlying": {"name": "Example Sea ASA", "symbol": "EXS"}, "number": "next", "sizes": None, "price": None}
    issue(desk, write("ticker\nEXF4L80\nEXF4X\nEXF4E80\n", event=event("merger", new="2", held="1"), price=None))
    days = {"date": "2024-06-10", "ex_date": "2024-06-11"}
    issue(
        desk,
        write(
            f"ticker,size,new_isin\nEXS4L40.00X,200,{ISIN}\nEXS4XX,200,\n",
            event=event("split", after="2"),
            **sea,
            **days,
        ),
    )
    days = {"date": "2024-09-09", "ex_date": "2024-09-10"}
    issue(desk, write("ticker,size,price\nEXS4L20.00Y,200,3\nEXS4XY,200,23\n", event=event("close-out"), **sea, **days))
    issue(desk, write("ticker\nOTH4L80\n", number="next", underlying={"name": "Other ASA", "symbol": "OTH"}))
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    (tmp_path / "book.csv").write_text("ticker,quantity,price\nEXF4L80,3,\nEXF4X,1,84\nEXF4E80,1,\n")

    def applied(*options):
        done = cli("apply", "site", "book.csv", "--as-of", "2024-05-01", *options)
        return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr

    rows, output = applied()
    assert [(row["adjusted"], row["cash"]) for row in rows] == [
        ("closed", "3600.00"),
        ("closed", "800.00"),
        ("yes", ""),
    ]
    assert (rows[0]["notices"], output.count("is a specimen")) == ("12/24 13/24 14/24", 3)
    option = applied("--until", "2024-06-11")[0][0]
    assert [option[f"new_{name}"] for name in ("ticker", "isin", "quantity", "underlying")] == [
        "EXS4L20.00Y",
        ISIN,
        "6",
        "EXS",
    ]
    assert "--as-of" in cli("apply", "site", "book.csv", status=1).stderr

    (contract,) = json.loads(cli("history", "site", ISIN, "--json").stdout)["contracts"]
    assert (contract["first"]["ticker"], len(contract["steps"]), contract["current"]) == ("EXF4L80", 3, None)
    assert desk("history", "exf4l80").stdout == cli("history", "site", "EXS4L40X").stdout
    assert "closed out at 3" in Visitor(create_app(tmp_path / "desk"), "drafter").get(f"/history?name={ISIN}").text


def test_fixml_is_mailed_and_published_with_every_deletion_first(desk, server, write, tmp_path):
    issue(desk, write(event=event("split"), price=None))
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    published = (tmp_path / "site/nasdaq-12-24/nasdaq-12-24.fixml").read_bytes()
    assert attachments(server.messages()[0])["nasdaq-12-24.fixml"] == published
    updates = ElementTree.fromstring(published).findall("{*}Batch/{*}SecDefUpd")
    assert "".join(update.get("UpdActn") for update in updates) == "DDDAAA"
    assert {name: updates[3][0].get(name) for name in ("Sym", "MMY", "PutCall", "StrkPx", "Mult")} == {
        "Sym": "EXF4L26.67X",
        "MMY": "202412",
        "PutCall": "1",
        "StrkPx": "26.67",
        "Mult": "100",
    }
    assert (updates[3].get("CorpActn"), updates[3].get("EfctvBizDt")) == ("J", "2024-05-07")
    assert "multiplier 3" in updates[3].get("Txt")


def test_example_book_has_the_corrected_figures_and_not_the_reversed(cli):
    done = cli("apply", EXAMPLE / "archive", EXAMPLE / "trades.csv", "--column", "quantity=Net Qty")
    rows = csv.DictReader(io.StringIO(done.stdout))
    assert [(row["new_ticker"], row["new_price"]) for row in rows] == [
        ("4SPU5FX", "208.35"),
        ("", ""),
        ("4SIR5F", "62.60"),
        ("4SLI5FX", "49.215"),
        ("", ""),
    ]


@pytest.mark.parametrize("number", ["45/25", "46/25", "47/25"])
def test_apply_refuses_an_archive_that_lacks_a_notice_of_the_chain(cli, archive, number):
    index = json.loads((archive / "index.json").read_text())
    index["notices"] = [entry for entry in index["notices"] if entry["number"] != number]
    (archive / "index.json").write_text(json.dumps(index))
    assert f"notice {number}, which the archive lacks" in cli("apply", archive, EXAMPLE / "trades.csv", status=1).stderr


@pytest.mark.parametrize(
    ("file", "spoil", "says"),
    [
        ("nasdaq-46-25/nasdaq-46-25.pdf", lambda content: content[:9000], "nasdaq-46-25.pdf"),
        (
            "nasdaq-46-25/nasdaq-46-25.json",
            lambda content: content.replace(b"208.90", b"208.09"),
            "not the result of its PDF",
        ),
        ("nasdaq-46-25/nasdaq-46-25.json", lambda content: content[:99], "cut off"),
        ("index.json", lambda content: content.replace(b'"nasdaq-46-25/', b'"../'), "damaged"),
        ("index.json", lambda content: content.replace(b'"nasdaq"', b'"lse"', 1), "--venue"),
    ],
)
def test_apply_refuses_an_archive_with_a_damaged_file(cli, archive, tmp_path, file, spoil, says):
    (archive / file).write_bytes(spoil((archive / file).read_bytes()))
    assert says in cli("apply", archive, EXAMPLE / "trades.csv", "-o", "new.csv", status=1).stderr
    assert not (tmp_path / "new.csv").exists()
