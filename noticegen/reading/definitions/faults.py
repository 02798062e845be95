"""What one reading of an event or venue file has found."""

from dataclasses import dataclass, field

from noticegen.core.values.findings import Finding
from noticegen.core.values.message import Text


@dataclass
class Faults:
    """What one reading has found so far, and the keys that it had to set aside."""

    findings: list[Finding] = field(default_factory=list)
    refused_keys: set[str] = field(default_factory=set)

    def add(self, finding: Finding, key: str = "") -> None:
        if finding.lacks not in self.refused_keys or not finding.lacks:
            self.findings.append(finding)
            self.refused_keys.update(part.partition("[")[0] for part in (key or finding.where.key).split("."))


class AlreadyReported(ValueError):
    """Stands for a fault that is already among the findings."""


class WrongShape(ValueError):
    """A key has one value where it needs keys of its own, or the other way round."""

    def __init__(self, text: Text) -> None:
        super().__init__(str(text))
        self.text = text
