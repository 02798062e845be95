"""A venue has a colour, which is darkened where text in it would be hard to read."""

from dataclasses import dataclass

_LEAST_CONTRAST = 4.5
"""The contrast that WCAG 2 requires of ordinary text at level AA."""


@dataclass(frozen=True)
class Colour:
    red: int
    green: int
    blue: int

    def __str__(self) -> str:
        return f"#{self.red:02x}{self.green:02x}{self.blue:02x}"

    @property
    def for_text(self) -> "Colour":
        """The colour itself if text in it can be read on white, or else the first darker shade that can."""
        shade = self
        while shade._contrast_with_white() < _LEAST_CONTRAST:
            shade = Colour(shade.red * 95 // 100, shade.green * 95 // 100, shade.blue * 95 // 100)
        return shade

    def _contrast_with_white(self) -> float:
        luminance = 0.2126 * _linear(self.red) + 0.7152 * _linear(self.green) + 0.0722 * _linear(self.blue)
        return 1.05 / (luminance + 0.05)


def _linear(channel: int) -> float:
    part = channel / 255
    return part / 12.92 if part <= 0.04045 else float(((part + 0.055) / 1.055) ** 2.4)
