"""This module collects the mistakes in an event or venue file, so that all are reported at once and none twice."""

from dataclasses import dataclass, field

from noticegen.core.values.findings import Finding
from noticegen.core.values.message import Text


@dataclass
class FindingCollector:
    """The findings on one file so far."""

    findings: list[Finding] = field(default_factory=list)
    refused_keys: set[str] = field(default_factory=set)
    """The keys whose values were invalid and have been removed. Each part of a dotted key is there by itself."""

    def add(self, finding: Finding, key: str = "") -> None:
        """Add a finding, and count its key as refused.

        A finding that a refused key is missing is dropped. So `price: abc` is reported as not a number, but not also as
        a missing price.
        """
        if finding.lacks not in self.refused_keys or not finding.lacks:
            self.findings.append(finding)
            self.refused_keys.update(part.partition("[")[0] for part in (key or finding.where.key).split("."))


class AlreadyReported(ValueError):
    """A validator raises this to reject a value for which it has added a finding itself."""


class WrongShape(ValueError):
    """A key has one value where it needs keys of its own, or the other way round."""

    def __init__(self, text: Text) -> None:
        super().__init__(str(text))
        self.text = text
