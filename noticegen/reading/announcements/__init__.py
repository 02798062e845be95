"""This package reads corporate action notifications (ISO 15022 MT564, and ISO 20022 seev.031 and seev.039).

`mt564` and `seev` turn a file into `Message`s, which are the same for both standards. `proposal` turns a message into
the keys of an event file, with the help of `entitlement` and `events`. `order` says which message is the latest. Start
at `proposal.propose`.
"""

from collections.abc import Mapping

from noticegen.core.values.findings import Where, refusal
from noticegen.reading.announcements import mt564, seev
from noticegen.reading.announcements.message import Message
from noticegen.reading.limits import MEGABYTE, MESSAGE_BYTES, MESSAGES
from noticegen.reading.values.text import decode


def read_messages(content: bytes, file: str, remarks: list[str]) -> list[Message]:
    """Return the notifications in a file, and add a line to `remarks` for each message of another kind.

    A file that is cut off is refused. A complete message is returned even if it has a value that cannot be read.
    """
    if len(content) > MESSAGE_BYTES:
        raise refusal("limit", Where(file), f"the file is over the limit of {MESSAGE_BYTES // MEGABYTE} MB. Split it.")
    text, skipped = decode(content, file), list[str]()
    messages = list(seev.read(text, file) if text.lstrip().startswith("<") else mt564.read(text, file, skipped))
    if not messages and not skipped:
        problem = "there is no MT564 or seev.031 message in it. Check that it is the right file."
        raise refusal("syntax", Where(file), problem)
    if len(messages) > MESSAGES:
        raise refusal("limit", Where(file), f"it has more than the limit of {MESSAGES:,} messages. Split it.")
    remarks += skipped
    return messages


def messages_in(files: Mapping[str, bytes], remarks: list[str]) -> list[Message]:
    return [message for name, content in files.items() for message in read_messages(content, name, remarks)]
