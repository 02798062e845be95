"""The desk's list, members' books and later corrections all go by the figures that the exchange has decided."""

from tests.desk.actions.test_ledger import APRIL, MARCH, applied, entries, listed, load, repayment, reversal

__all__ = ["load"]

WHO = {"by": "the Adjustment Committee", "reason": "The closing auction was disrupted."}


def test_list_and_book_take_the_decided_figures(team, load, cli, tmp_path):
    team.sent(**repayment(MARCH, 5, override=WHO | {"factor": "0.94", "sizes": {"standard": "107"}}))
    assert listed(team) == [("EXA7F75.20X", "107"), ("EXA7FX", "107")]
    trades = ("2026-03-02,EXA7F80,1,", "2026-03-02,EXA7F,1,50")
    assert applied(team, cli, tmp_path, *trades) == [("EXA7F75.20X", "107", ""), ("EXA7FX", "107", "47.00")]


def test_correction_is_carried_through_a_later_decision(team, load, tmp_path):
    team.sent(**repayment(MARCH, 5))
    team.sent(**repayment(APRIL, 10, override=WHO | {"factor": "0.88", "sizes": {"X": "125"}}))
    assert listed(team)[0] == ("EXA7F66.88Y", "125")
    late = team.sent(**repayment(MARCH, 6, date="2026-04-16", corrects=1))
    # The strike is 80 × 0.94 × 0.88. The size 105 is corrected to 106, and 106 × 125 / 105 is 126.19.
    assert entries(team, late, tmp_path)[0] == ("EXA7F66.88Y", "EXA7F66.18Y", "126")


def test_reversal_leads_back_from_the_decided_figures(team, load):
    team.sent(**repayment(MARCH, 5, override=WHO | {"factor": "0.94", "sizes": {"standard": "107"}}))
    team.sent(**reversal(1, MARCH, "2026-03-12"))
    assert listed(team) == [("EXA7F80", "100"), ("EXA7F", "100")]
