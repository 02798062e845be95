"""A member's book tells bought from sold by a signed quantity, by a side, or by a long and a short column."""

from functools import lru_cache

from noticegen.core.ledger.position import PositionQuantity
from noticegen.core.values.findings import NoticeError, Where, refusal
from noticegen.core.values.keys import as_key
from noticegen.reading.values.text import BadValue

BOUGHT, SOLD = 1, -1
_WORDS = {
    BOUGHT: "b l buy buyi buyer bought bot long buy_to_open buy_to_close "
    "k köp köpt kjøp kjøpt køb osto kauf achat koop",
    SOLD: "s sell seller sold sld sale short sell_to_open sell_to_close sell_short short_sell "
    "v sälj såld salg selg solgt sælg myynti verkauf vente verkoop",
}
_SIDES = {word: side for side, words in _WORDS.items() for word in words.split()}


@lru_cache(maxsize=256)
def is_side(text: str) -> bool:
    return as_key(text) in _SIDES


def parse_side(text: str) -> int:
    if not is_side(text):
        remedy = "Write buy or sell, long or short, or B or S. If the column is something else, give --column side="
        raise BadValue(text, f"is not a side. {remedy}")
    return _SIDES[as_key(text)]


def quantity_of(quantity: int | None, side: int | None, long: int | None, short: int | None) -> PositionQuantity | None:
    """Return the position that a row's cells state, or raise NoticeError if they contradict each other.

    Some books write a sale as "Sell, 10" and others as "Sell, -10". The same goes for the column of short contracts.
    """
    if side == BOUGHT and quantity and quantity < 0:
        raise _contradiction(f"the row is bought, but has {quantity} contracts. Correct the side or the sign.")
    if side and quantity:
        quantity = side * abs(quantity)
    if long is None and short is None:
        return None if quantity is None else PositionQuantity(quantity, is_signed=not side)
    net = (long or 0) - abs(short or 0)
    if quantity not in (None, net):
        remedy = "Correct it or, if the column is something else, give --column quantity="
        raise _contradiction(f"the row has {quantity} contracts, but long less short is {net}. {remedy}")
    if side and side * net < 0:
        raise _contradiction(f"long less short is {net}, which contradicts the side. Correct one of the two.")
    return PositionQuantity(net)


def _contradiction(message: str) -> NoticeError:
    return refusal("contradiction", Where(key="quantity"), message)
