"""A file of trades often has rows with totals or averages, which would distort a VWAP.

This module finds them by their figures, whatever their labels say and in whichever language.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from noticegen.core.notices.adjustment import Trade
from noticegen.core.values.keys import as_key
from noticegen.core.values.rounding import decimals_of

SUM_LABELS = frozenset(("total", "totals", "totalt", "grand_total", "subtotal", "sub_total", "summa", "summe", "sum"))
_SUMMARY_LABELS = SUM_LABELS | {"average", "vwap"}
_BEYOND_CHANCE = 5
"""From this many trades on, it is no chance if their volumes add up to that of one more row."""


def sums_among(trades: Sequence[Trade], labels: Sequence[Sequence[str]]) -> Iterator[int]:
    """Yield the index of each row that sums up others. `labels` has each row's cells other than price and volume."""
    unusual = _unusual_rows(labels)
    usual_trades = [trade for index, trade in enumerate(trades) if index not in unusual]
    volumes = (Decimal(0) if index in unusual else trade.volume for index, trade in enumerate(trades))
    running_volume = list(accumulate(volumes, initial=Decimal(0)))
    boundaries = {running_volume[index] for index in unusual | {0, -1}}
    for index, trade in enumerate(trades):
        if any(as_key(cell).rstrip(":") in _SUMMARY_LABELS for cell in labels[index]):
            yield index
        elif index in unusual:
            # A subtotal covers the rows as far as another unusual row, or as far as an end of the table.
            ends = {running_volume[index] - trade.volume, running_volume[index] + trade.volume}
            if ends & boundaries or trade.volume == running_volume[-1] or _is_average(trade, usual_trades):
                yield index
        elif index in (0, len(trades) - 1) and 2 * trade.volume == running_volume[-1]:
            others = [other for other in usual_trades if other is not trade]
            if len(others) >= _BEYOND_CHANCE or (len(others) > 1 and _summarises_prices(trade.price, others)):
                yield index


def _unusual_rows(labels: Sequence[Sequence[str]]) -> set[int]:
    """Return the rows whose other cells differ from the rest.

    Such a row has no digits in a column where most have some, or is the only one with another text in a column.
    """
    unusual: set[int] = set()
    for column in zip(*labels, strict=True):
        without_digits = {index for index, cell in enumerate(column) if not re.search("[0-9]", cell)}
        if 2 * len(without_digits) <= len(column):
            unusual |= without_digits
        usual, count = Counter(column).most_common(1)[0]
        if count == len(column) - 1 > 1:
            unusual |= {index for index, cell in enumerate(column) if cell != usual}
    return unusual


def _is_near(figure: Decimal, value: Fraction) -> bool:
    """Return whether the value would be rounded to this figure."""
    return abs(Fraction(figure) - value) <= Fraction(1, 2 * 10 ** decimals_of(figure))


def _summarises_prices(price: Decimal, trades: Sequence[Trade]) -> bool:
    """Return whether the price is the turnover, the sum, the VWAP or the mean of these trades."""
    prices = [Fraction(trade.price) for trade in trades]
    turnover = sum(Fraction(trade.price) * Fraction(trade.volume) for trade in trades)
    volume = sum(Fraction(trade.volume) for trade in trades)
    summaries = (turnover, sum(prices), Fraction(turnover, volume), Fraction(sum(prices), len(prices)))
    if set(prices) == {Fraction(price)}:
        return False  # One more row at the only price changes nothing.
    return any(_is_near(price, Fraction(summary)) for summary in summaries)


def _is_average(trade: Trade, trades: Sequence[Trade]) -> bool:
    if len(trades) < 2:
        return False
    mean_volume = sum(Fraction(trade.volume) for trade in trades) / Fraction(len(trades))
    return _is_near(trade.volume, mean_volume) and _summarises_prices(trade.price, trades)
