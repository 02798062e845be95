"""These are the kinds of contract, as the column `kind` of a table names them."""

from enum import StrEnum

from noticegen.core.values.rounding import FUTURES


class ContractKind(StrEnum):
    CALL = "call"
    PUT = "put"
    OPTION = "option"
    """A call or a put, where the table does not say which."""
    LEPO = "lepo"
    """A low-exercise-price option, which is a call that keeps its strike."""
    FUTURE = "future"
    """A future or a forward."""
    DIVIDEND_FUTURE = "dividend-future"

    @property
    def is_future(self) -> bool:
        return self in FUTURES

    def may_be(self, other: "ContractKind") -> bool:
        """Return whether two tables could give these two kinds to the same contract."""
        if self.is_future or other.is_future:
            return self.is_future and other.is_future
        return ContractKind.OPTION in (self, other) or (self is ContractKind.PUT) == (other is ContractKind.PUT)
