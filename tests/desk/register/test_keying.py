"""A figure that a reviewer has keyed in differently blocks every notice that has it."""

import pytest

from tests.desk.actions.conftest import Team
from tests.desk.actions.test_rules import ISINS


@pytest.fixture
def team(desk, write, server):
    return Team(desk, write)


def approve(team, notice, *options, status=0):
    return team.desk("approve", notice, "--as", "reviewer", *options, status=status).stderr


def test_mismatch_on_a_rejected_notice_blocks_the_same_file_as_a_new_notice(team):
    approve(team, first := team.submit(table=ISINS), "--check", "price=58.50", status=1)
    team.desk("reject", first, "--as", "reviewer", "--reason", "The price.")
    twin = team.submit(table=ISINS)
    assert 'reviewer keyed in "58.50" for Cum price' in approve(team, twin, status=1)
    assert 'keyed in "58.50"' in team.desk("agenda").stdout
    approve(team, twin, "--check", "price=85.50")
    team.send(twin)
    approve(team, team.submit(stage="new-series", follows=twin, table=ISINS))


def test_mismatch_blocks_a_duplicate_that_claims_to_be_about_another_event(team):
    approve(team, team.submit(), "--check", "price=58.50", status=1)
    twin = team.submit(accept={"second-final-notice": "It is another event."})
    assert 'keyed in "58.50"' in approve(team, twin, status=1)


@pytest.mark.parametrize(("in_file", "typed"), [("58.50", "85.50"), ("85.50", "58.50")])
def test_price_file_and_typed_price_are_both_checked(team, tmp_path, in_file, typed):
    (tmp_path / "second.csv").write_text(f"underlying,date,price\nEXF,2024-05-06,{in_file}\n")
    refusal = approve(team, team.submit(), "--prices", "second.csv", "--check", f"price={typed}", status=1)
    assert 'Cum price "58.50"' in refusal
