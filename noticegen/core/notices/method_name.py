"""An event file or a venue file asks for a method by one of these names. The package `methods` has the methods."""

from enum import StrEnum


class MethodName(StrEnum):
    RATIO = "ratio"
    REDUCTION = "reduction"
    BASKET = "basket"
    DELIVERABLE = "deliverable"
    CLOSE_OUT = "close-out"
    REPLACEMENT = "replacement"
    RENAMING = "renaming"
    NONE = "none"
