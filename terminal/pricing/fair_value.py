"""Fair value, and the band that a price must leave for one party alone to cancel a trade."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from terminal.pricing.rounding import half_up
from terminal.protocol.errors import PlainError

TwoWay = tuple[Decimal, Decimal]  # A bid and an offer.

TICK = Decimal("0.01")
_SHORT_BOND_YEARS = 6.5
_RATE_REACH = Decimal("0.5")
_HIGHEST = 1_000_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Band:
    """A price on either edge still stands."""

    low: Decimal
    high: Decimal

    def is_off(self, price: Decimal, *, requester_bought: bool) -> bool:
        """Whether `price` is off fair value against the party who asks to cancel."""
        return price > self.high if requester_bought else price < self.low


@dataclass(frozen=True, slots=True, kw_only=True)
class PollBand(Band):
    """The discarded bids and offers are positions in the poll, from 0."""

    bid: Decimal
    ask: Decimal
    discarded_bids: tuple[int, ...]
    discarded_offers: tuple[int, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class DealerBand(Band):
    """BondVision asks for a distance of *at least* `ticks`, so a price on an edge is off."""

    fair_value: Decimal
    ticks: int
    discarded: tuple[int, ...]

    def is_off(self, price: Decimal, *, requester_bought: bool) -> bool:
        return price >= self.high if requester_bought else price <= self.low


@dataclass(frozen=True, slots=True, kw_only=True)
class RateBand(Band):
    """A repo's buyer earns the rate, so it is a low one that is against the buyer."""

    fair_value: Decimal

    def is_off(self, price: Decimal, *, requester_bought: bool) -> bool:
        return price < self.low if requester_bought else price > self.high


def poll_2018(quotes: Sequence[TwoWay]) -> PollBand:
    """Drop the whole quote with the best bid, and the whole quote with the best offer."""
    _check_quotes(quotes)
    positions = range(len(quotes))
    # Among ties the tightest goes. A quote that is best on both sides is picked twice.
    best_bid = min(positions, key=lambda n: (-quotes[n][0], quotes[n][1]))
    best_offer = min(positions, key=lambda n: (quotes[n][1], -quotes[n][0]))
    discarded = tuple(sorted({best_bid, best_offer}))
    return _poll_band(quotes, discarded, discarded)


def poll_2020(quotes: Sequence[TwoWay]) -> PollBand:
    """Drop the highest and lowest bid and, separately, the highest and lowest offer."""
    _check_quotes(quotes)
    bids, offers = zip(*quotes, strict=True)
    return _poll_band(quotes, _extremes(bids), _extremes(offers))


POLLS = {"poll-2018": poll_2018, "poll-2020": poll_2020}


def bv_mid(mid: Decimal, average_spread: Decimal, factor: Decimal) -> Band:
    """Centre the average best spread, times the cancellation factor, on the BondVision mid."""
    _check_number("mid", mid)
    _check_number("average spread", average_spread, may_be_zero=True)
    _check_number("cancellation factor", factor)
    reach = average_spread * factor / 2
    return Band(low=mid - reach, high=mid + reach)


def bv_cash(prices: Sequence[Decimal], bpv: Decimal, years_to_maturity: float) -> DealerBand:
    """Average the dealers' prices without the extremes, and allow 10 or 7 basis points of yield."""
    _check_count(len(prices), "prices")
    for position, price in enumerate(prices, start=1):
        _check_number(f"price of dealer {position}", price)
    _check_number("BPV", bpv)
    if not years_to_maturity > 0:
        raise PlainError(f"The years to maturity must be above 0, not {years_to_maturity}.")
    discarded = _extremes(prices)
    fair_value = half_up(_mean(prices, discarded), 5)
    basis_points = 10 if years_to_maturity <= _SHORT_BOND_YEARS else 7
    # With no ticks, as on a bill about to mature, a trade at fair value itself would be off.
    ticks = max(int(half_up(basis_points * bpv, 0)), 1)
    return DealerBand(
        low=fair_value - ticks * TICK,
        high=fair_value + ticks * TICK,
        fair_value=fair_value,
        ticks=ticks,
        discarded=discarded,
    )


def bv_gcm(rates: Sequence[Decimal]) -> RateBand:
    """Average one side of a poll, or take one trade's rate, and allow 50 basis points."""
    fair_value = half_up(_mean(rates, ()), 4)
    return RateBand(
        low=fair_value - _RATE_REACH, high=fair_value + _RATE_REACH, fair_value=fair_value
    )


def _poll_band(
    quotes: Sequence[TwoWay], discarded_bids: tuple[int, ...], discarded_offers: tuple[int, ...]
) -> PollBand:
    bids, offers = zip(*quotes, strict=True)
    bid = half_up(_mean(bids, discarded_bids), 2)
    ask = half_up(_mean(offers, discarded_offers), 2)
    reach = (ask - bid) / 2
    return PollBand(
        low=bid - reach,
        high=ask + reach,
        bid=bid,
        ask=ask,
        discarded_bids=discarded_bids,
        discarded_offers=discarded_offers,
    )


def _extremes(prices: Sequence[Decimal]) -> tuple[int, ...]:
    """The positions of one lowest and one highest price, which differ even if all are equal."""
    ranked = sorted(range(len(prices)), key=prices.__getitem__)
    return tuple(sorted((ranked[0], ranked[-1])))


def _mean(prices: Sequence[Decimal], discarded: tuple[int, ...]) -> Fraction:
    kept = [Fraction(price) for n, price in enumerate(prices) if n not in discarded]
    return sum(kept, Fraction(0)) / len(kept)


def _check_quotes(quotes: Sequence[TwoWay]) -> None:
    _check_count(len(quotes), "quotes")
    for position, (bid, offer) in enumerate(quotes, start=1):
        _check_number(f"bid of quote {position}", bid)
        _check_number(f"offer of quote {position}", offer)
        if bid > offer:
            raise PlainError(f"The bid of quote {position}, {bid}, is above its offer, {offer}.")


def _check_count(count: int, what: str) -> None:
    if not 3 <= count <= 5:
        raise PlainError(f"A poll needs three to five {what}, not {count}.")


def _check_number(field: str, value: Decimal, *, may_be_zero: bool = False) -> None:
    if may_be_zero and value.is_zero():
        return
    if not value.is_finite() or not 0 < float(value) <= _HIGHEST:
        raise PlainError(f"The {field} must be above 0 and at most {_HIGHEST:,}, not {value}.")
