"""What members read and load when a correction or a reversal comes after another adjustment of the same series."""

import csv
import io
import shutil
from pathlib import Path

import pytest
import yaml
from lxml import etree

import noticegen
from noticegen.verification import verify_pdf
from tests.samples import NOTICES, calculated, text_of

SAME_RULES = {"earlier-recalculated": "The venue file is unchanged."}


@pytest.fixture
def chain(tmp_path):
    """A copy of the specimens, and a function that changes the keys of one and returns its path."""
    for path in (*NOTICES.glob("late-*.yaml"), *NOTICES.glob("adjusted-*.yaml")):
        shutil.copy(path, tmp_path)
    shutil.copytree(NOTICES / "series", tmp_path / "series")

    def change(name, table=None, **keys):
        path = tmp_path / f"{name}.yaml"
        if table:
            keys["series"] = f"{name}.csv"
            (tmp_path / keys["series"]).write_text(table)
        stated = yaml.load(path.read_text(), yaml.BaseLoader) | keys
        path.write_text(yaml.safe_dump({key: value for key, value in stated.items() if value is not None}))
        return path

    return change


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def updates_of(result):
    batch = etree.fromstring(noticegen.render(result, "fixml"))[-1]
    return [(update.get("UpdActn"), update[0].get("Sym"), update[1].get("Issr")) for update in batch]


@pytest.mark.parametrize("layout", ["nasdaq", "lse"])
@pytest.mark.parametrize(("name", "right"), [("late-correction", "SMP5F67.68Y"), ("late-reversal", "SMP5F72.00X")])
def test_late_notice_lists_the_series_that_members_hold_and_its_pdf_verifies(chain, tmp_path, layout, name, right):
    venue = "own.yaml"
    (tmp_path / venue).write_text(f"extends: nasdaq\nlayout: {layout}\n")
    for earlier in ("adjusted-first", "adjusted-again"):
        chain(earlier, venue=venue)
    result = calculated(chain(name, venue=venue, accept=SAME_RULES))
    text = text_of(result, "md")
    assert f"SMP5F68.40Y {right} XF0000070213 117" in text
    assert "62/25" in text and "whose terms stand" in text
    assert not any(gone in text for gone in ("SMP5F76.00X", "SMP5F75.20X", "SMP5F63.00X", "former terms"))
    assert len(verify_pdf(noticegen.render(result, "pdf"), "late.pdf").result.entries) == 3


def test_ordinary_correction_after_the_ex_date_gives_its_day(chain):
    text = text_of(calculated(chain("late-correction", since=None, date="2025-03-13")), "md")
    assert "The corrected terms apply from March 14, 2025." in text


@pytest.mark.parametrize("name", ["late-correction", "late-reversal"])
def test_later_notice_is_named_where_there_is_no_annex(chain, name):
    for each in ("adjusted-first", "adjusted-again"):
        chain(each, series=None, sizes={"standard": "100"})
    text = text_of(calculated(chain(name, series=None)), "md")
    assert "62/25" in text and "April 11, 2025" in text and "return to their former" not in text


def test_correction_that_later_roundings_undo_lists_no_series(chain):
    chain("adjusted-first", "ticker,size\nSMP5F80,100\n")
    chain("adjusted-again", "ticker,size\nSMP5F76.00X,105\n", event={"type": "capital-repayment", "amount": "72"})
    event = {"type": "capital-repayment", "amount": "5.01"}
    text = text_of(calculated(chain("late-correction", "ticker,size\nSMP5F80,100\n", event=event)), "md")
    assert "The series that members now hold keep their terms" in text
    assert "SMP5F75.99X" not in text


def test_own_part_cannot_drop_the_later_notice_or_the_day(chain, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/correction.md.j2").write_text("This is a correction.")
    (tmp_path / "own.yaml").write_text("extends: nasdaq\nlayout: parts\n")
    for name in ("adjusted-first", "adjusted-again", "late-correction"):
        path = chain(name, venue="own.yaml")
    chain("late-correction", accept=SAME_RULES)
    with pytest.raises(noticegen.NoticeError, match=r"later notice for SMP \(62/25\)"):
        noticegen.render(calculated(path), "md")
    with pytest.raises(noticegen.NoticeError, match=r"day of the change for SMP \(April.11,.2025\)"):
        noticegen.render(calculated(chain("late-correction", since=None)), "md")


def test_csv_has_a_row_for_a_series_that_is_no_longer_adjusted(chain):
    result = calculated(chain("late-correction", "ticker,size\nSMP5F80,100\nSMP5R,100\n"))
    names = ("old_ticker", "new_ticker", "current_ticker", "resulting_ticker", "resulting_price", "resulting_size")
    assert [tuple(row[name] for name in names) for row in rows_of(noticegen.render(result, "csv"))] == [
        ("SMP5F80", "SMP5F75.20X", "SMP5F68.40Y", "SMP5F67.68Y", "67.68", "118"),
        ("SMP5R", "SMP5RX", "SMP5RY", "SMP5RY", "", "118"),
        ("SMP5R110", "", "SMP5R94.05Y", "SMP5R99.00X", "99.00", "111"),
    ]
    assert verify_pdf(noticegen.render(result, "pdf"), "late.pdf").unchecked is None


@pytest.mark.parametrize(("name", "right"), [("late-correction", "SMP5F67.68Y"), ("late-reversal", "SMP5F72.00X")])
def test_new_series_file_and_worksheet_have_the_contracts_that_members_will_hold(chain, cli, name, right):
    worksheet = cli("calc", chain(name), "--new-series", "next.csv").stdout
    assert rows_of(Path("next.csv").read_bytes())[0]["ticker"] == right
    assert f"SMP5F68.40Y -> {right}, size 117 ->" in worksheet
    assert "62/25 of 2025-04-08" in worksheet


def test_fixml_does_not_add_a_contract_that_exists(chain):
    chain("adjusted-first", "ticker,size\nSMP5F80,100\n")
    chain("adjusted-again", "ticker,size\nSMP5F76.00X,105\nSMP5F80,100\n")
    assert updates_of(calculated(chain("late-reversal"))) == [("D", "SMP5F68.40Y", "Sample Industries")]


def test_fixml_names_the_acquirer_that_a_contract_delivers(chain):
    merger = {"type": "merger", "company": {"name": "Sample Holding", "symbol": "SHO"}, "new": "2", "held": "3"}
    chain("adjusted-again", event=merger, price=None)
    assert {company for *_, company in updates_of(calculated(chain("late-correction")))} == {"Sample Holding"}


def test_basket_is_followed_through_two_adjustments_of_one_notice(chain, cli):
    table = "ticker,size,underlying,deliverable\nSMPB5F80,100,SMPB,100 SMP + 20 SSE\n"
    shares = [{"name": name, "symbol": code, "currency": "SEK"} for name, code in (("Sample", "SMP"), ("Sea", "SSE"))]
    adjustments = [{"underlying": share, "event": {"type": "split", "before": "1", "after": "2"}} for share in shares]
    path = chain("adjusted-first", table, adjustments=adjustments, underlying=None, event=None, price=None)
    text = text_of(calculated(path), "md")
    assert text.index("change again in another annex") < text.index("start here from the terms")
    cli("calc", path, "--new-series", "next.csv")
    assert [row["deliverable"] for row in rows_of(Path("next.csv").read_bytes())] == ["200 SMP + 40 SSE"]


def test_next_draft_has_since_and_effective_date_only_as_comments(chain, cli):
    draft = cli("next", chain("late-correction", effective_date="2025-04-14"), "--correct").stdout
    assert "# since: " in draft and "# effective_date: " in draft
    assert not {"since", "effective_date"} & yaml.safe_load(draft).keys()
