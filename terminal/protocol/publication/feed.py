"""The public feed: five levels and the last trade, with no names (EBM 6.4, BV 6.1)."""

from datetime import datetime, timedelta
from decimal import Decimal

from msgspec import Struct

from terminal.protocol.base import listing_key
from terminal.protocol.book import Level
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.trades import RepoPrint
from terminal.protocol.trades import Print

DELAY = timedelta(minutes=15)
LEVELS = 5


class PublicBook(Struct, frozen=True, omit_defaults=True):
    """On BondVision the levels are executable quotes and orders.

    Of those between the size-specific and large-in-scale thresholds, only the simple average shows.
    """

    market: str
    isin: str
    bids: tuple[Level, ...] = ()
    asks: tuple[Level, ...] = ()
    average_bid: Decimal | None = None
    average_ask: Decimal | None = None
    last: Print | None = None

    @property
    def key(self) -> str:
        return listing_key(self.market, self.isin)


class PublicContract(Struct, frozen=True, omit_defaults=True):
    """A repo contract. Its levels are rates, and a bid gives cash."""

    market: str
    contract: Contract
    bids: tuple[Level, ...] = ()
    asks: tuple[Level, ...] = ()
    last: RepoPrint | None = None

    @property
    def key(self) -> str:
        return self.contract.key_on(self.market)


class PublicMarket(Struct, frozen=True):
    """One market as it stood at `as_of`. Trades are in the order of publication.

    A cash market fills `books` and `trades`, and a repo market `contracts` and `repo_trades`.
    """

    market: str
    as_of: datetime
    books: tuple[PublicBook, ...]
    trades: tuple[Print, ...]
    contracts: tuple[PublicContract, ...] = ()
    repo_trades: tuple[RepoPrint, ...] = ()
