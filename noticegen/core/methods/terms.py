"""From an adjustment's events to its terms: the factor, and the formulas for new prices and sizes."""

from dataclasses import dataclass, replace
from fractions import Fraction

from noticegen.core.contracts.change import ContractChange
from noticegen.core.contracts.deliverable import Deliverable
from noticegen.core.contracts.schemes import PRODUCT_CODES
from noticegen.core.contracts.series import Series
from noticegen.core.events import Effect, Setting
from noticegen.core.methods import CANCELLED, Method, method_for, method_given
from noticegen.core.methods.base import Revised
from noticegen.core.methods.formulas import OLD_PRICE, Formulas
from noticegen.core.notices.adjustment import Adjustment
from noticegen.core.values.findings import refusal
from noticegen.core.values.formula import Number, Quantity, at_least, derived
from noticegen.core.values.money import major
from noticegen.core.values.rounding import FINE_DECIMALS, Precision, printed, trimmed


@dataclass(frozen=True, kw_only=True)
class Terms(Formulas):
    method: Method
    """The adjustment's, unless it is cancelled or the events turn out to need none."""
    effects: tuple[Effect, ...]
    prices: tuple[Quantity, ...]
    """The price that each event is applied to."""

    @property
    def complete(self) -> bool:
        """Whether every figure is known that a series' new terms rest on."""
        if self.unset or (self.needs_price and not self.price.known):
            return False
        if any(formula.value() is None for handout in self.handouts for formula in handout.formulas):
            return False
        return not self.new_price or self.new_price.value({OLD_PRICE.name: Fraction(1)}) is not None

    @property
    def converts(self) -> bool:
        """Whether an amount is in a currency that takes an exchange rate."""
        own = self.adjustment.underlying.currency
        amounts = (amount for event in self.adjustment.events for amount in event.amounts().values())
        return any(major(amount.currency or own) != major(own) for amount in amounts)

    @property
    def awaits_rate(self) -> bool:
        fx = self.adjustment.fx
        return fx is not None and fx.rate is None and (self.converts or bool(self.unset))

    @property
    def unset(self) -> list[str]:
        return [key for event in self.adjustment.events for key in event.unset(method_for(self.adjustment).by_factor)]

    @property
    def direction(self) -> str | None:
        """Whether prices "fall" or "rise"; None where they stay or it is not yet certain."""
        if self.factor and self.factor.figure is not None:
            if self.factor.figure == 1:
                return None
            return "rise" if self.factor.figure > 1 else "fall"
        all_lower = all(effect.event.lowers_prices for effect in self.effects if effect.factor)
        return "fall" if self.new_price and all_lower else None

    def unchanged(self, series: Series) -> ContractChange:
        return ContractChange(self.adjustment.underlying, self.adjustment.ex_date, series)

    def restate(self, series: Series) -> ContractChange:
        adjustment, method, basket = self.adjustment, self.method, series.deliverable
        revised = method.revise_basket(self, series, basket) if basket else method.revise(self, series)
        return ContractChange(
            adjustment.underlying,
            adjustment.ex_date,
            series,
            None if method.closes_out else self._new(series, revised),
            revised.multiplier,
            revised.cash,
            revised.settlement,
            revised.volatility,
            revised.steps,
            rule=self,
            pricing=revised.pricing and _renamed(revised.pricing, adjustment),
        )

    def _new(self, old: Series, revised: Revised) -> Series:
        adjustment = self.adjustment
        new = replace(
            old,
            price=revised.price,
            marker=self.method.marker_after(adjustment, old.marker) or "",
            size=revised.size,
            underlying=old.underlying if old.deliverable else adjustment.successor_code or old.underlying,
            isin=old.row.new_isin,
            deliverable=revised.deliverable and _renamed(revised.deliverable, adjustment),
        )
        symbol = adjustment.symbol_for(old, self.method.renames_baskets(adjustment.venue) and self.method.marks_series)
        return (adjustment.venue.tickers if old.is_spelt else PRODUCT_CODES).renamed(new, symbol)

    def figures(self) -> dict[str, Quantity]:
        found = {"price": self.price}
        for number, effect in enumerate(self.effects if self.method.calculates else (), 1):
            found |= {numbered(name, number): quantity for name, quantity in effect.figures.items()}
        if self.theoretical_size:
            found["theoretical_size"] = self.theoretical_size
        return found


def _renamed(basket: Deliverable, adjustment: Adjustment) -> Deliverable:
    """A holding goes by the same kind of name as before."""
    old, new = adjustment.underlying, adjustment.renaming
    if new is None:
        return basket
    for holding in (*basket.holdings_of(old), *basket.fractions_of(old)):
        name = holding.share.upper()
        share = new.symbol if name in old.symbols else new.isin if name == old.isin else new.name
        if share in (major(old.currency), old.currency.upper()):  # which would read as cash
            share = new.isin or old.isin or new.name or old.name
        basket = basket.with_one_name_for([holding.share], share or holding.share)
    return basket


def numbered(name: str, event: int) -> str:
    """What a result calls a figure of the first, second or a later event."""
    return f"{name}_{event}" if event > 1 else name


def terms_of(adjustment: Adjustment, stage: str) -> Terms:
    price, is_cancelled = _cum_price(adjustment, stage), stage == "cancellation"
    effects, prices = _effects(adjustment, price, check=not is_cancelled)
    method = CANCELLED if is_cancelled else method_given(adjustment, effects)
    formulas = method.formulas(adjustment, effects, price)
    return Terms(**vars(formulas), method=method, effects=effects, prices=prices)


def _cum_price(adjustment: Adjustment, stage: str) -> Quantity:
    name, currency = adjustment.venue.price_basis, adjustment.underlying.currency
    if stage in ("anticipated", "cancellation"):
        return Quantity(name, unit=currency)
    if not adjustment.trades:
        return Quantity(name, adjustment.price, currency)
    turnover = sum((Fraction(t.price) * Fraction(t.volume) for t in adjustment.trades), Fraction())
    volume = sum((Fraction(t.volume) for t in adjustment.trades), Fraction())
    # A number has at most 30 digits, so 60 decimals lose nothing.
    return derived(
        name, Number(trimmed(turnover, 60)) / Number(trimmed(volume, 60)), Precision(FINE_DECIMALS), unit=currency
    )


def _effects(adjustment: Adjustment, price: Quantity, check: bool) -> tuple[tuple[Effect, ...], tuple[Quantity, ...]]:
    effects, prices = [], []
    for number, event in enumerate(adjustment.events, 1):
        rounding, by_factor = adjustment.venue.rounding, method_for(adjustment).takes_factor(event)
        by_class = by_factor or _goes_by_class(adjustment)
        effect = event.effect(
            Setting(adjustment.underlying, price, adjustment.fx, rounding, by_factor, number, by_class)
        )
        effect = _against_minimum(effect, adjustment) if by_class and not adjustment.stated_method else effect
        if check:
            _require_possible_amounts(adjustment, effect, price)
        effects.append(effect)
        prices.append(price)
        if effect.price_after is not price:
            price = Quantity("theoretical", None, price.unit, number + 1, effect.price_after, carried=True)
    return tuple(effects), tuple(prices)


def _goes_by_class(adjustment: Adjustment) -> bool:
    """A reduction that the drafter asks for, or that a product has of its own, is by the whole dividend."""
    venue = adjustment.venue
    if any(product.gross_return for product in venue.products[:1]):
        return False
    return method_for(adjustment).changes_deliverable or bool(venue.methods and not adjustment.stated_method)


def _against_minimum(effect: Effect, adjustment: Adjustment) -> Effect:
    rule, currency = adjustment.venue.minimum.get(effect.event.type), adjustment.underlying.currency
    if not (rule and effect.counted_cash) or effect.passed_over:
        return effect
    part = Quantity("threshold", rule.part, "%") * Quantity(
        "announcement_price", adjustment.announcement_price, currency
    )
    least = Quantity("minimum", rule.amount, currency) if rule.amount else part
    if (counts := at_least(effect.counted_cash, least)) is False:
        return replace(effect, factor=None, handout=None, passed_over="minimum", minimum=least)
    return replace(effect, undecided=effect.undecided or counts is None, minimum=least)


def _require_possible_amounts(adjustment: Adjustment, effect: Effect, price: Quantity) -> None:
    places = effect.event.places
    where = places[next(iter(effect.event.amounts()), "type")]
    if any(step.figure is not None and step.figure < 0 for step in effect.workings):
        message = "its extraordinary part rounds to more than the whole. Raise rounding.amount."
        raise refusal("bad-value", where, message)
    before, after = price.value(), effect.price_after.value()
    if before is not None and after is not None and after <= 0:
        figures = (q for q in effect.figures.values() if q not in effect.workings)
        amounts = " and ".join(f"{q.unit} {printed(q.figure)}" for q in figures if q.figure)
        shown = printed(price.figure or trimmed(before))
        where, remedy = adjustment.blamed_beside_price(where)
        message = f"{amounts} would leave nothing of the price of {price.unit} {shown}. {remedy}"
        raise refusal("amount-reaches-price", where, message)
