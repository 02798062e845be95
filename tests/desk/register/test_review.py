import json
import subprocess
import sys

import pytest

import noticegen
from noticegen.desk.opening import open_desk
from noticegen.desk.records import accounts
from noticegen.desk.register import submission
from tests.samples import calculated, event, placeholder_isin

ISINS = f"ticker,new isin\nEXF4L80,{placeholder_isin(7)}\n"


@pytest.fixture
def submit(desk, write):
    def run(*options, user="drafter", status=0, **keys):
        result = desk("submit", write(**keys), "--as", user, *options, status=status)
        return result.stderr if status else result.stdout.strip()

    return run


@pytest.fixture
def shown(desk):
    return lambda notice: json.loads(desk("show", notice, "--json").stdout)


def at_once(*commands):
    started = [
        subprocess.Popen([sys.executable, "-m", "noticegen", "desk", *map(str, command)], stderr=subprocess.DEVNULL)
        for command in commands
    ]
    return sorted(process.wait() for process in started)


def test_rejected_notice_can_be_revised_and_then_approved(desk, submit, shown):
    notice = submit(price="58.50")
    desk("reject", notice, "--as", "reviewer", "--reason", "The price is wrong.")
    assert shown(notice)["state"] == "rejected"
    desk("approve", notice, "--as", "both", status=1)
    assert submit("--revises", notice, notes="Mind the new size.") == notice

    review = desk("show", notice).stdout
    for line in (
        "factor: 0.9658120 -> 0.9766082",
        "+ Mind the new size.",
        "The price is wrong.",
        "(85.50 − 2) / 85.50",
    ):
        assert line in review
    assert "replaced by revision 2" in desk("approve", notice, "--as", "reviewer", "--revision", 1, status=1).stderr
    desk("approve", notice, "--as", "reviewer", "--revision", 2)
    assert (shown(notice)["state"], shown(notice)["revision"]) == ("approved", 2)

    submit("--revises", notice)
    assert shown(notice)["state"] == "in-review"
    desk("audit")


def test_nobody_approves_a_notice_of_which_they_submitted_any_revision(desk, submit):
    notice = submit(user="both")
    submit("--revises", notice)
    assert "another reviewer" in desk("approve", notice, "--as", "BOTH", status=1).stderr
    assert "exists already" in desk("add-user", "Both", "--role", "reviewer", status=1).stderr


def test_each_action_needs_its_role_its_password_and_an_enabled_account(desk, submit):
    assert "role drafter" in submit(user="reviewer", status=1)
    notice = submit()
    assert "role reviewer" in desk("approve", notice, "--as", "drafter", status=1).stderr
    assert "wrong" in desk("approve", notice, "--as", "nobody", status=1).stderr
    desk("reset-password", "reviewer", env={"NOTICEGEN_PASSWORD": "another password"})
    assert "wrong" in desk("approve", notice, "--as", "reviewer", status=1).stderr
    desk("disable-user", "both")
    assert "disabled" in desk("approve", notice, "--as", "both", status=1).stderr
    desk("approve", notice, "--as", "reviewer", env={"NOTICEGEN_PASSWORD": None}, input="another password\n")


def test_user_without_the_role_is_told_to_ask_an_administrator(desk, tmp_path):
    with open_desk(tmp_path / "desk") as opened, pytest.raises(noticegen.NoticeError, match="Ask an administrator"):
        accounts.set_disabled(opened, "reviewer", True, by=accounts.existing(opened, "drafter"))


def test_of_two_reviewers_at_once_only_one_decides(desk, submit):
    notice = submit()
    statuses = at_once(["approve", notice, "--as", "reviewer"], ["reject", notice, "--as", "both", "--reason", "No."])
    assert statuses == [0, 1]
    desk("audit")


def test_warning_must_be_accepted_and_the_reviewer_sees_the_reason(desk, submit):
    large = event("dividend", amount="30")
    assert "large-adjustment" in submit(event=large, status=1)
    notice = submit(event=large, accept={"large-adjustment": "It sold its fleet."})
    assert "It sold its fleet." in desk("show", notice).stdout


def test_reviewer_sees_what_differs_from_the_notice_that_it_follows(desk, submit):
    submit(number="11/24", stage="anticipated", price=None, event=event("dividend", amount="2.10"))
    assert "Dividend: 2.10 -> 2" in desk("show", submit(follows="11/24")).stdout


def test_number_goes_to_one_notice_only(submit, shown):
    anticipated = {"stage": "anticipated", "price": None}
    assert "write next" in submit(number=None, status=1)
    first = submit(**anticipated)
    assert "number-taken" in submit(number="012/24", status=1)
    second = submit(number="next", **anticipated)
    submit("--revises", second, number="next", **anticipated)
    assert shown(second)["number"] == "13/24"
    submit("--revises", first, number="20/24", **anticipated)
    assert "number-taken" in submit(number="12/24", status=1)
    assert shown(submit(number="next", date="2025-01-02", ex_date="2025-01-03", series=None))["number"] == "1/25"
    assert shown(submit(number="next", venue="lse"))["number"] == "2024/001"


def test_drafters_at_once_get_different_numbers(desk, write, shown):
    command = ["submit", write(number="next", stage="anticipated", price=None), "--as", "drafter"]
    assert at_once(command, command, command) == [0, 0, 0]
    assert sorted(shown(notice)["number"] for notice in (1, 2, 3)) == ["1/24", "2/24", "3/24"]


def test_number_that_is_taken_during_rendering_gives_way_to_the_next(submit, shown, monkeypatch):
    keys, rendered = {"number": "next", "stage": "anticipated", "price": None}, submission._rendered

    def overtaken(*arguments):
        monkeypatch.setattr(submission, "_rendered", rendered)
        assert at_once(["submit", "event.yaml", "--as", "both"]) == [0]
        return rendered(*arguments)

    monkeypatch.setattr(submission, "_rendered", overtaken)
    assert shown(submit(**keys))["number"] == "2/24"
    assert shown(1)["number"] == "1/24"


def test_second_final_notice_is_a_warning_but_a_correction_is_not(desk, submit, shown):
    submit(name="first.yaml", number="next")
    assert "second-final-notice" in submit(status=1)
    correction = submit(corrects="first.yaml", reason="A mistake.", price="86")
    assert "price: 85.50 -> 86" in desk("show", correction).stdout
    notice = submit(number="next", accept={"second-final-notice": "Other products."})
    assert shown(notice)["accepted"][0]["reason"] == "Other products."


def test_correction_must_start_from_the_figures_on_the_desk(submit, write):
    submit(name="first.yaml")
    write(name="first.yaml", price="86")
    assert "not-as-published" in submit(number="next", corrects="first.yaml", reason="A mistake.", status=1)


def test_new_isin_serves_one_adjustment_through_all_its_notices(submit):
    submit(table=ISINS, name="first.yaml")
    submit(table=ISINS, number="next", stage="new-series", follows="12/24")
    other = {"table": ISINS, "number": "next", "ex_date": "2024-05-08"}
    assert f"{placeholder_isin(7)} went to EXF4L80 -> EXF4L78.13X in notice 12/24" in submit(**other, status=1)


def test_correction_may_keep_the_new_isins(submit, shown):
    submit(table=ISINS, name="first.yaml")
    assert (
        shown(submit(table=ISINS, number="next", corrects="first.yaml", reason="A mistake.", price="86"))["revision"]
        == 1
    )


def test_export_has_the_rendered_files_and_inputs_that_give_them_again(desk, write, tmp_path):
    (tmp_path / "deep").mkdir()
    write()
    path = write(name="deep/event.yaml", number="next", series="../series.csv")
    path.write_text(path.read_text() + "# A comment.\n")
    desk("export", desk("submit", path, "--as", "drafter").stdout.strip(), "-o", "export")
    stored = tmp_path / "export/inputs/below/event.yaml"
    assert stored.read_text() == path.read_text().replace("number: next", "number: 1/24")
    assert noticegen.render(calculated(stored), "pdf") == (tmp_path / "export/nasdaq-1-24.pdf").read_bytes()
    stored.write_text("edited")
    assert "not overwritten" in desk("export", 1, "-o", "export", status=1).stderr


def test_missing_desk_or_notice_is_refused_and_a_desk_is_never_replaced(desk):
    assert "desk init" in desk("list", "--desk", "elsewhere", status=1).stderr
    assert "There is no notice" in desk("show", "12/24", status=1).stderr
    assert "exists already" in desk("init", status=1).stderr
    assert "exists already" in desk("backup", "members.csv", status=1).stderr
    assert "cannot be used" in desk("list", "--desk", "members.csv", status=1).stderr


def test_reviewer_is_told_when_the_earlier_notice_is_not_on_the_desk(desk, submit):
    assert "11/24, which it follows\n  That notice is not on this desk." in desk("show", submit(follows="11/24")).stdout
