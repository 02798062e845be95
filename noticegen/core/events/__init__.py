"""The corporate actions. A new type is a class in this list, and its sentences in templates/shared/events."""

from noticegen.core.events.base import Company, Effect, Event, Setting, Term, Underlying
from noticegen.core.events.cash import CapitalRepayment, Dividend, ExtraordinaryDividend
from noticegen.core.events.shares import (
    BonusIssue,
    CloseOut,
    Demerger,
    Merger,
    PartialTender,
    RightsIssue,
    Split,
    StatedFactor,
)

_ALL: tuple[type[Event], ...] = (
    Dividend,
    ExtraordinaryDividend,
    CapitalRepayment,
    Split,
    BonusIssue,
    RightsIssue,
    PartialTender,
    Demerger,
    Merger,
    CloseOut,
    StatedFactor,
)
EVENT_TYPES = {event.type: event for event in _ALL}

__all__ = ["EVENT_TYPES", "Company", "Effect", "Event", "Setting", "Term", "Underlying"]
