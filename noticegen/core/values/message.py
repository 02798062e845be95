"""A message is the text of a finding, in which the keys that it mentions are kept apart from the other words.

A command prints a key as it is written in a file, and the browser prints its label. Neither searches the text for it.

    "Check it, or set " + mention("new_marker") + "."
"""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Mention:
    """A key of an event file, by its path, as `rounding.price`. It may have the value that the key should be given."""

    path: str
    value: str = ""

    def __str__(self) -> str:
        return f"{self.path}: {self.value}" if self.value else self.path


@dataclass(frozen=True)
class Instruction:
    """Words that depend on whether the reader edits a file or fills in a form."""

    in_file: str
    in_form: str

    def __str__(self) -> str:
        return self.in_file


@dataclass(frozen=True)
class Message:
    parts: tuple[str | Mention | Instruction, ...]

    @staticmethod
    def of(text: "Text") -> "Message":
        return text if isinstance(text, Message) else Message((text,))

    def __add__(self, other: "Text") -> "Message":
        return Message(self.parts + Message.of(other).parts)

    def __radd__(self, other: str) -> "Message":
        return Message((other, *self.parts))

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def in_form(self, labels: Callable[[Mention], tuple[str, str]]) -> str:
        """Return the text for somebody who fills in a form. `labels` returns the labels of a key and of its value."""
        text = ""
        for part in self.parts:
            if isinstance(part, Mention):
                key, value = labels(part)
                # "Set stage: final" reads "Set “Stage” to “Final”", and "Use stage: final" needs the verb added.
                joint = " to " if text.lower().endswith("set ") else " set to "
                text += f"“{key}”{joint}“{value}”" if value else f"“{key}”"
            else:
                text += part.in_form if isinstance(part, Instruction) else part
        return text


Text = str | Message


def mention(path: str, value: str = "") -> Message:
    return Message((Mention(path, value),))


def instruction(in_file: str, in_form: str) -> Message:
    return Message((Instruction(in_file, in_form),))


REMOVE_THE_KEY = instruction("Remove the key.", "Leave it empty.")
UNDER_ACCEPT = instruction("under accept", "beside the warning")
THIS_KEY = instruction("", "This ")
"""The start of a message whose subject is the key that it is placed at, as in "price: is missing"."""
