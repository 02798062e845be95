"""Templates read a few keys as a venue file or an event file writes them, and not as the core holds them.

`venue.products` gives the labels, for instance, and `venue.rounding.price` gives the number of decimals.
"""

from collections.abc import Callable
from typing import Any

from noticegen.core.contracts.products import labels_of
from noticegen.core.notices.venue import Venue
from noticegen.core.values.money import ExchangeRate
from noticegen.core.values.rounding import Rounding

AS_WRITTEN: dict[tuple[type, str], Callable[[Any], object]] = {
    (Venue, "products"): lambda venue: labels_of(venue.products),
    (ExchangeRate, "pair"): lambda fx: str(fx.pair),
    (Rounding, "factor"): lambda rounding: rounding.factor.places,
    (Rounding, "price"): lambda rounding: rounding.price.places,
    (Rounding, "size"): lambda rounding: rounding.size.places,
    (Rounding, "amount"): lambda rounding: rounding.amount.places,
}
