"""A notice's kind says what it needs, which earlier notice it replaces, and which later one it promises.

An event file does not name its kind. It states a stage, and may name earlier notices under the keys in `LINKS`.
`NoticeKind.of` turns those into a kind, and all other code asks the kind.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

CORRECTS = "corrects"
LINKS = (CORRECTS, "updates", "reverses")
"""The keys that name the file of an earlier notice."""


@dataclass(frozen=True, kw_only=True)
class NoticeKind:
    stage: str
    """The stage that its event file states."""
    name: str
    link: str | None = None
    """The key of `LINKS` that tells this kind from the plain one at its stage."""
    needs: tuple[str, ...] = ()
    """The keys that its event file must have, beyond those that every notice has."""
    has_event: bool = True
    """Whether it is about an event, and so has adjustments. A notice without one is in the drafter's own words."""
    gives_figures: bool = False
    """Whether members can trade on its figures, so that all its terms must be known."""
    cancels: bool = False
    """Whether it tells members that the event is off, so that nothing is calculated."""
    replaces: str | None = None
    """The key that names the earlier notice that it replaces."""
    promises: str | None = None
    """The stage of the notice that usually follows it."""
    is_correction: bool = False
    is_follow_up: bool = False
    """Whether it makes sense only after an earlier notice, so that its drafter is asked which one that is."""

    @staticmethod
    def of(stage: str, links: Collection[str] = ()) -> "NoticeKind":
        """Return the kind of a notice at this stage that has these links.

        A link that does not go with the stage is ignored here, and is refused by the checks.
        """
        fitting = [kind for kind in (*KINDS, UNRECORDED) if kind.stage == stage and kind.link in (None, *links)]
        return fitting[-1].as_correction() if CORRECTS in links else fitting[-1]

    def as_correction(self) -> "NoticeKind":
        """Return the kind of a notice that corrects one of this kind, and so takes its place."""
        needs = self.needs if "reason" in self.needs else (*self.needs, "reason")
        return replace(self, name="correction", needs=needs, replaces=CORRECTS, is_correction=True)

    @property
    def is_anticipated(self) -> bool:
        """Whether it announces an adjustment whose figures will come in a later notice."""
        return self.promises == FINAL.stage

    @property
    def affects_contracts(self) -> bool:
        """Whether it can change the contracts that members hold, by giving figures or by taking them back."""
        return self.gives_figures or self.cancels

    @property
    def lists_new_series(self) -> bool:
        """Whether its purpose is to list the new series, with their ISINs, of an adjustment that is already known."""
        return "series" in self.needs

    @property
    def amends_contracts(self) -> bool:
        """Whether it changes terms that members already have, and so is carried through the notices since."""
        return self.is_reversal or (self.is_correction and self.gives_figures)

    @property
    def is_reversal(self) -> bool:
        """Whether it undoes an adjustment whose figures members already have."""
        return self.link == REVERSAL.link

    @property
    def has_reason(self) -> bool:
        """Whether it changes what members were told, and so prints the drafter's reason."""
        return self.cancels or self.replaces is not None


ANTICIPATED = NoticeKind(stage="anticipated", name="anticipated", promises="final")
UPDATE = replace(ANTICIPATED, name="update", link="updates", replaces="updates")
FINAL = NoticeKind(stage="final", name="final", needs=("ex_date",), gives_figures=True, promises="new-series")
NEW_SERIES = NoticeKind(
    stage="new-series", name="new-series", needs=("ex_date", "series"), gives_figures=True, is_follow_up=True
)
CANCELLATION = NoticeKind(stage="cancellation", name="cancellation", needs=("reason",), cancels=True, is_follow_up=True)
REVERSAL = replace(CANCELLATION, name="reversal", link="reverses")
INFORMATION = NoticeKind(stage="information", name="information", needs=("title", "notes"), has_event=False)

KINDS = (ANTICIPATED, UPDATE, FINAL, NEW_SERIES, CANCELLATION, REVERSAL, INFORMATION)
"""At each stage, the plain kind stands before those that need a link."""

UNRECORDED = NoticeKind(stage="earlier", name="earlier")
"""The kind of a notice that was sent before the desk was in use, and of which there is only a PDF."""

STAGES = {kind.stage: kind.stage.replace("-", " ").capitalize() for kind in KINDS}
"""The label of each stage."""
