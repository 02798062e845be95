"""noticegen writes the notices in which an exchange adjusts its options and futures for a corporate action.

`load` reads an event file, `calculate` gives its result, and `render` turns that into a file. Each raises `NoticeError`
for bad input. These four names are the whole public interface. docs/development.md describes the packages.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from noticegen.core.calculation.calculate import calculate
    from noticegen.core.values.findings import NoticeError
    from noticegen.reading.definitions.event_file import load
    from noticegen.rendering import render

__all__ = ["NoticeError", "calculate", "load", "render"]

_MODULES = {
    "NoticeError": "core.values.findings",
    "calculate": "core.calculation.calculate",
    "load": "reading.definitions.event_file",
    "render": "rendering",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `noticegen --help` starts at once.
    if name not in _MODULES:
        raise AttributeError(f"module 'noticegen' has no attribute {name!r}")
    return getattr(import_module(f"noticegen.{_MODULES[name]}"), name)
