"""This module tells from a mail server's refusal whether the desk is at fault, or one firm's address."""

import re

_ABOUT_THE_SENDER = re.compile(
    r"\b5\.(1\.[78]|3\.4|2\.252|7\.(8|57|60))\b|sender (address )?(rejected|denied|verify)|send ?as ?denied"
    r"|\b5\.(4\.5|1\.90|7\.23[23])\b|(sending|submission|relay) ?(quota|limit|rate)|daily .{0,30}limit",
    re.I,
)
_ACCESS_DENIED = re.compile(
    r"relay(ing)? (access )?(denied|not permitted)|unable to relay|authentication required|client host rejected", re.I
)


def is_about_the_desk(code: int, reply: str, step: str) -> bool:
    """Return whether a refusal is about the sender, its quota, its login or the size, and so applies to every firm.

    `step` is what the server refused: "sender", "recipient" or "message".
    """
    if code < 500:
        return False
    is_about_mailbox = re.search(r"\b5\.2\.[23]\b|mailbox|quota", reply, re.I)
    is_too_large = step == "message" and code == 552 and not is_about_mailbox
    return step == "sender" or code in (530, 535) or is_too_large or bool(_ABOUT_THE_SENDER.search(reply))


def denies_access(reply: str) -> bool:
    """Return whether the server refuses to pass mail on. It may say so of one address, or of all if a login is due."""
    return bool(_ACCESS_DENIED.search(reply))
