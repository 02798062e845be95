"""A missed delivery stays on the agenda until the firm has the notice, or somebody gives up on it."""

import json

import pytest

from tests.mail_server import report
from tests.samples import write_members

SEND = ("send", "1", "--as", "drafter")
FIRMS = [f"firm{number}@example.com" for number in range(4)]
DENIED = "554 5.7.1 Relay access denied"


def shown(desk):
    return json.loads(desk("show", 1, "--json").stdout)


def give_up(desk, address, **options):
    return desk("give-up", 1, "--as", "drafter", "--to", address, "--reason", "Sent by courier.", **options)


@pytest.mark.parametrize("reply", [DENIED, "550 5.7.1 Unable to relay", "550 5.7.1 Authentication required"])
def test_denied_access_for_one_address_fails_that_firm_alone(desk, approve, server, statuses, reply):
    approve()
    server.at_rcpt[FIRMS[0]] = [reply] * 2
    for retry in ((), ("--retry-failed",)):
        output = desk(*SEND, *retry, status=1).stderr
        assert f"failed: {FIRMS[0]} (Firm 0): {reply}" in output
        assert "NOTICEGEN" not in output
        assert list(statuses().values()) == ["failed", "sent", "sent"]


def test_denied_access_for_every_address_blames_the_settings(desk, approve, server, statuses):
    approve()
    for firm in FIRMS:
        server.at_rcpt[firm] = [DENIED]
    assert f"NOTICEGEN_SMTP_URL: the server refuses every address ({DENIED})" in desk(*SEND, status=1).stderr
    assert list(statuses().values()) == ["pending"] * 3
    assert "No firm is known to have" in give_up(desk, FIRMS[0], status=1).stderr
    desk(*SEND)
    assert server.counts() == dict.fromkeys(FIRMS[:3], 1)
    desk("audit")


@pytest.mark.parametrize("replies", [["451 Later"] * 3, ["550 No such user"], [DENIED]])
@pytest.mark.parametrize("gives_up", [False, True])
def test_late_firm_is_a_task_from_the_first_attempt(desk, approve, server, tmp_path, replies, gives_up):
    approve()
    desk(*SEND)
    desk("members", write_members(tmp_path, 4))
    assert "Firm 3" not in desk("agenda").stdout
    server.at_rcpt[FIRMS[3]] = list(replies)
    desk(*SEND, "--to", FIRMS[3], status=1)
    agenda = desk("agenda").stdout
    assert "Get 12/24 to Firm 3" in agenda
    assert replies[0] in agenda
    if gives_up:
        give_up(desk, FIRMS[3])
        assert f"Gave up on {FIRMS[3]}: Sent by courier." in desk("show", 1).stdout
    desk(*SEND, "--retry-failed")
    assert server.counts()[FIRMS[3]] == (0 if gives_up else 1)
    assert "Firm 3" not in desk("agenda").stdout
    desk("audit")


def test_giving_up_on_the_last_firm_finishes_the_sending(desk, approve, server):
    approve()
    server.at_rcpt[FIRMS[0]] = ["550 No such user"]
    desk(*SEND, status=1)
    assert "is not owed to" in give_up(desk, FIRMS[1], status=1).stderr
    give_up(desk, FIRMS[0])
    assert shown(desk)["state"] == "sent"
    desk(*SEND, "--to", FIRMS[0])
    assert server.counts() == dict.fromkeys(FIRMS[:3], 1)
    desk("audit")


@pytest.mark.parametrize("again", [(), ("--to", FIRMS[2])])
def test_deferred_copy_is_tried_again(desk, approve, server, again):
    approve()
    desk(*SEND)
    server.at_rcpt[FIRMS[2]] = ["451 Later"] * 3
    assert "Run send again" in desk(*SEND, "--to", FIRMS[2], status=1).stderr
    desk(*SEND, *again)
    desk(*SEND)
    assert [server.counts()[firm] for firm in FIRMS[:3]] == [1, 1, 2]
    assert [copy["status"] for copy in shown(desk)["copies"]] == ["sent"]
    desk("audit")


def test_deferred_copy_is_dropped_with_its_address(desk, approve, server, statuses, tmp_path):
    approve()
    desk(*SEND)
    server.at_rcpt[FIRMS[2]] = ["451 Later"] * 3
    desk(*SEND, "--to", FIRMS[2], status=1)
    desk("members", write_members(tmp_path, 2))
    desk(*SEND)
    assert [copy["status"] for copy in shown(desk)["copies"]] == ["dropped"]
    assert (statuses()[FIRMS[2]], server.counts()[FIRMS[2]]) == ("sent", 1)


def test_firm_that_was_left_out_and_put_back_lacks_the_notice(desk, approve, server, tmp_path):
    approve()
    server.at_rcpt[FIRMS[2]] = ["550 No such user"]
    desk(*SEND, status=1)
    desk("members", write_members(tmp_path, 2))
    desk(*SEND)
    assert shown(desk)["owed"] == []
    desk("members", "--undo")
    assert shown(desk)["owed"] == [FIRMS[2]]
    assert f"Firms that lack it\n  Firm 2 ({FIRMS[2]})" in desk("show", 1).stdout
    assert "Get 12/24 to Firm 2" in desk("agenda").stdout
    assert f"{FIRMS[2]} (Firm 2) has come back" in desk(*SEND).stderr
    desk(*SEND, "--to", FIRMS[2])
    assert shown(desk)["owed"] == []


def test_bounce_stays_a_task_when_the_firm_gets_a_new_address(desk, approve, server, tmp_path):
    approve()
    desk(*SEND)
    (tmp_path / "bounce.eml").write_text(report(server.messages()[0]["Message-ID"]))
    desk("bounces", "bounce.eml")
    members = tmp_path / "members.csv"
    members.write_text(members.read_text().replace("firm0@", "new@"))
    desk("members", members)
    assert "Get 12/24 to Firm 0" in desk("agenda").stdout
    give_up(desk, "new@example.com")
    assert "Firm 0" not in desk("agenda").stdout
    desk(*SEND, "--to", "new@example.com")
    assert server.messages()[-1]["Message-ID"].endswith("@example.com>")
    desk("audit")
