"""The moment that ends every negotiation and quote (BV 4.3, 4.4.5)."""

from terminal.protocol.day import MarketStatus
from terminal.protocol.rulebook import Phase

CLOSED = "The market closed"
RESTARTED = "The venue restarted"


def trading_is_over(status: MarketStatus) -> bool:
    return status.phase in (Phase.SPLIT_ONLY, Phase.CLOSED)
