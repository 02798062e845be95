"""Corporate action notifications, ISO 15022 MT564 and ISO 20022 seev.031 and 039, as the keys of event files."""

from collections.abc import Mapping

from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements import mt564, seev
from noticegen.reading.announcements.message import Message
from noticegen.reading.limits import MEGABYTE, MESSAGE_BYTES, MESSAGES
from noticegen.reading.values.text import decode


def read_messages(content: bytes, file: str, remarks: list[str]) -> list[Message]:
    """`remarks` takes a line for each message of the file that is passed over."""
    if len(content) > MESSAGE_BYTES:
        raise refusal("limit", Where(file), f"the file is over the limit of {MESSAGE_BYTES // MEGABYTE} MB. Split it.")
    text = decode(content, file)
    messages = list((seev if text.lstrip().startswith("<") else mt564).read(text, file, remarks))
    if not messages and not remarks:
        raise refusal(
            "syntax", Where(file), "there is no MT564 or seev.031 message in it. Check that it is the right file."
        )
    if len(messages) > MESSAGES:
        raise refusal("limit", Where(file), f"it has more than the limit of {MESSAGES:,} messages. Split it.")
    return messages


def messages_in(files: Mapping[str, bytes], remarks: list[str]) -> list[Message]:
    return [message for name, content in files.items() for message in read_messages(content, name, remarks)]
