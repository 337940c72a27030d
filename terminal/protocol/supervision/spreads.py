"""The running totals behind each book's average best spread. Only the operator sees them."""

from decimal import Decimal

from terminal.protocol.base import Record


class SpreadSamples(Record, frozen=True, tag="spread_samples"):
    """Today's sum of sampled best spreads, and their count, by ISIN."""

    market: str
    totals: dict[str, tuple[Decimal, int]]

    @property
    def key(self) -> str:
        return self.market


class DailySpreads(Record, frozen=True, tag="daily_spreads"):
    """The average best spread on each of the last few days, oldest first, by ISIN."""

    market: str
    days: dict[str, tuple[Decimal, ...]]

    @property
    def key(self) -> str:
        return self.market

    @property
    def lasting(self) -> bool:
        return True
