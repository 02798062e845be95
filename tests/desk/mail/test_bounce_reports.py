"""These tests cover the forms of a bounce report, and the limits on its size."""

import mailbox

import pytest
from hypothesis import given
from hypothesis import strategies as st

from noticegen.desk.mail.bounce_reports import Failure, PastLimit, failure_in
from tests.mail_server import report

ID = "<1@example.com>"
WITHOUT_HEADERS = report(ID).replace("Message-ID", "Subject")
FAILED = "X-Failed-Recipients: alias@example.com\n"
PLAIN = "\nDelivery failed.\n  alias@example.com\n    host mx.example.com: 550 No such user\n"


def nested(levels):
    return "Content-Type: message/rfc822\n\n" * levels + "Subject: Hello\n\nHello"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "text",
    [
        report(ID),
        report(f"\n {ID}"),
        f"In-Reply-To: {ID}\n{WITHOUT_HEADERS}",
        f"References: <0@example.com>\n {ID}\n{WITHOUT_HEADERS}",
        f"In-Reply-To: {ID}\n{FAILED}{PLAIN}",
        f"{FAILED}{PLAIN}\n------ This is a copy of the message ------\n\nTo: alias@example.com\nMessage-Id: {ID}\n",
    ],
)
def test_report_names_the_message_in_any_of_the_usual_ways(text, line_end):
    assert failure_in(text.replace("\n", line_end).encode()) == Failure("alias@example.com", "550 No such user", [ID])


@pytest.mark.parametrize("text", [f"In-Reply-To: {ID}\n{PLAIN}", f"In-Reply-To: {ID}\n{FAILED}{report(ID, 'delayed')}"])
def test_reply_or_delay_is_no_failure(text):
    assert failure_in(text.encode()) is None


@pytest.mark.parametrize(
    "text",
    [
        nested(21),
        nested(5000),
        "".join(f"Content-Type: multipart/mixed; boundary={level}\n\n--{level}\n" for level in range(5000)),
        "Content-Type: multipart/mixed; boundary=B\n\n" + "--B\n\nHello\n" * 1001,
    ],
    ids=["just too deep", "messages in messages", "parts in parts", "many parts"],
)
def test_message_with_too_many_parts_is_refused(text):
    assert failure_in(nested(20).encode()) is None
    with pytest.raises(PastLimit, match="1,000 parts, nested 20 deep"):
        failure_in(text.encode())


@pytest.mark.parametrize("content", [b"\n" * 200_001, b'Content-Type: multipart/mixed; a="' + b";" * 5000], ids=len)
def test_message_that_would_be_slow_to_parse_is_refused(content):
    with pytest.raises(PastLimit, match=r"200,000 lines|5,000 characters"):
        failure_in(content)


def test_returned_message_may_be_cut_short():
    returned = f"message/rfc822\n\nContent-Type: multipart/mixed; boundary=C\nMessage-ID: {ID}\n\nHälsningar"
    text = report(ID).replace(f"text/rfc822-headers\n\nMessage-ID: {ID}", returned)
    assert failure_in(text.encode()).message_ids == [ID]


@given(st.lists(st.sampled_from([*report(ID).encode().splitlines(), FAILED.encode().strip(), b"\xe5: \xff", b" \xff"])))
def test_garbled_report_gives_a_printable_failure_or_none(lines):
    failure = failure_in(b"\n".join([*report(ID).encode().splitlines()[:5], *lines]))
    assert failure is None or (failure.recipient + failure.reason).isprintable()


@pytest.mark.parametrize("kind", [mailbox.mbox, mailbox.Maildir])
def test_message_past_a_limit_is_named_and_the_others_are_read(desk, approve, server, statuses, tmp_path, kind):
    approve()
    desk("send", 1, "--as", "drafter")
    first, second, _ = (message["Message-ID"] for message in server.messages())
    box = kind(tmp_path / "box")
    for text in (
        nested(5000),
        "Subject: Large\n\n" + "a" * 10 * 2**20,
        f"In-Reply-To: {first}\n{report('<rewritten@example.org>')}",
        f"In-Reply-To: {second}\n{FAILED}{PLAIN}",
        f"X-Failed-Recipients: firm2@example.com\n{PLAIN}",
    ):
        box.add(text.encode())
    box.close()
    output = desk("bounces", "box", status=1).stderr
    assert "limit of 10 MB" in output
    assert "nested 20 deep" in output
    assert "This report matches no message that the desk sent: firm2@example.com" in output
    assert list(statuses().values()) == ["bounced", "bounced", "sent"]
    assert "New bounces: 0" in desk("bounces", "box", status=1).stderr
